/** What can go wrong with machine code: in encoding it, reading it back, and running it. */
import type { Diagnostic } from './diagnostic.js';

export const icarusMissing = (): Diagnostic => ({
  code: 'MF150',
  message: 'Icarus Verilog is not installed: `iverilog` and `vvp` must both be on the PATH',
  hint: 'install it (the package is usually called iverilog), or use the built-in simulator',
});

export const notAnInstruction = (word: bigint, core: string, reason: string): Diagnostic => ({
  code: 'MF151',
  message: `the word 0x${word.toString(16)} is not an instruction of \`${core}\`: ${reason}`,
  hint: 'was the image made for another core?',
});

export const noTemporaryFolder = (folder: string, reason: string): Diagnostic => ({
  code: 'MF152',
  message: `cannot make temporary files in ${folder}: ${reason}`,
  hint: 'set TMPDIR (on Windows, TEMP) to a folder that exists and can be written',
});

export const notEncodable = (core: string, reason: string): Diagnostic => ({
  code: 'MF950',
  message: `an instruction does not fit the word of \`${core}\`: ${reason}`,
  hint: '`microfold describe` shows the fields of the word',
});

export const imageTooLarge = (image: string, words: number, capacity: number): Diagnostic => ({
  code: 'MF951',
  message: `the image of \`${image}\` has ${words} words, and there is room for ${capacity}`,
  hint: 'a larger `depth` or `sequencer.words` makes room for it',
});

export const outputsNeverCame = (port: string, sent: number, wanted: number, cycles: number): Diagnostic => ({
  code: 'MF952',
  message: `after ${cycles} cycles the port \`${port}\` has sent ${sent} of ${wanted} words`,
  hint: '`microfold run --vcd` writes waveforms that show where the program stops',
});

export const loopsTooDeep = (address: number, loops: number): Diagnostic => ({
  code: 'MF953',
  message: `the loop at word ${address} is nested deeper than the sequencer's ${loops}`,
  hint: 'a larger `sequencer.loops` allows it',
});

export const toolFailed = (tool: string, output: string): Diagnostic => ({
  code: 'MF954',
  message: `${tool} failed on the generated Verilog: ${output}`,
  hint: 'check that Icarus Verilog works on other designs; the built-in simulator does not need it',
});

const portRules = {
  known: 'outputs must never be X or Z',
  registered: 'no output may follow a valid, ready or data input within a cycle',
  reset: 'valid and ready must be low in reset, and valid at the first edge after it too',
  stable: 'valid and data must hold until the word is taken',
};

export type PortRule = keyof typeof portRules;

export const portRuleBroken = (port: string, cycle: number, rule: PortRule): Diagnostic => ({
  code: 'MF955',
  message: `in cycle ${cycle} the Verilog core broke a rule on the port \`${port}\`: ${portRules[rule]}`,
  hint: '`microfold compile --testbench` writes a bench that can record the waveforms',
});

export const noSuchPort = (port: string, core: string): Diagnostic => ({
  code: 'MF956',
  message: `\`${core}\` has no output port \`${port}\``,
  hint: '`microfold describe` lists the ports',
});

/** The reasons that complete `notEncodable` and `notAnInstruction`. */
export const wordFaults = {
  noSuchPart: (kind: string, name: string): string => `there is no ${kind} \`${name}\``,
  noSuchChoice: (field: string, choice: string): string => `\`${field}\` cannot choose \`${choice}\``,
  noSuchCode: (field: string, code: bigint): string => `\`${field}\` has no code ${code}`,
  usedTwice: (field: string): string => `\`${field}\` is used twice`,
  outOfRange: (field: string, value: bigint | number): string => `${value} is out of range for \`${field}\``,
  noSuchRegister: (part: string, register: number | undefined): string =>
    register === undefined ? `\`${part}\` needs a register number` : `\`${part}\` has no register ${register}`,
  missingOperand: (op: string, input: string): string => `\`${op}\` needs its input \`${input}\``,
  missingImmediate: (name: string): string => `the immediate \`${name}\` is read but has no value`,
  notDriven: (bus: string): string => `the bus \`${bus}\` is read but not driven`,
  notReceived: (port: string): string => `the port \`${port}\` is read but takes no word`,
  tooManyWrites: (file: string, ports: number): string => `\`${file}\` takes only ${ports} write(s) a cycle`,
  tooManyReads: (file: string, ports: number): string => `\`${file}\` gives only ${ports} register(s) a cycle`,
  writtenTwice: (file: string, register: number): string => `register ${register} of \`${file}\` is written twice`,
  noCommonFormat: (steered: readonly string[]): string => `no format steers all of ${steered.join(', ')}`,
  notInTable: (): string => 'no instruction of the table does that',
  noPattern: (): string => 'it has the bits of no instruction of the table',
  strayBits: (): string => 'it has bits set or cleared that its controls do not account for',
};
