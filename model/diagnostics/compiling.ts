/** Why a sound kernel does not run on a sound core, or not fast enough. */
import type { Core, Memory, Part, RegisterFile } from '../core.js';
import type { Span } from '../source.js';
import { counted } from './counted.js';
import type { Diagnostic } from './diagnostic.js';

export const noPort = (span: Span, core: string, direction: string, name: string): Diagnostic => ({
  code: 'MF401',
  message: `\`${name}\` needs an ${direction} port, and \`${core}\` has none`,
  span,
  hint: `add a port to the core under \`${direction}s\``,
});

export const portTooNarrow = (
  span: Span,
  name: string,
  type: string,
  bits: number,
  port: string,
  portBits: number,
): Diagnostic => ({
  code: 'MF402',
  message: `\`${name}\` is ${type}, ${bits} bits wide, and the core's port \`${port}\` has ${portBits}`,
  span,
  hint: 'narrow the kernel port, or widen the core port',
});

type Named = { readonly name?: string; readonly span: Span };

/** What keeps a core from applying an operator: it has no op for it, or one that cannot read or cannot get an operand. */
export type Obstacle =
  | {
      readonly kind: 'op';
      readonly types: string;
      readonly expression: string;
      readonly result: string;
      readonly files: readonly string[];
    }
  | {
      readonly kind: 'width';
      readonly unit: string;
      readonly operand: Named;
      readonly type: string;
      readonly holder: string;
      readonly limit: string;
    }
  | {
      readonly kind: 'route';
      readonly unit: string;
      readonly operand: Named;
      readonly file: string;
      readonly from: readonly string[];
      readonly source: string;
      /** The operand comes straight from the parts in `from`, and `file` is no part of the core. */
      readonly isChain?: boolean;
    };

const quoted = (names: readonly string[]): string => named([...new Set(names)].map((name) => `\`${name}\``));

function reasonAndHint(obstacle: Obstacle): [string, string] {
  if (obstacle.kind === 'op')
    return [
      `no op does \`${obstacle.types}\`, alone or with others`,
      `add the op \`${obstacle.expression}\` to a unit whose \`type\` holds ${obstacle.result}${obstacle.files.length > 0 ? ` and whose inputs read ${quoted(obstacle.files)}` : ''}`,
    ];
  const [unit, operand] = [`\`${obstacle.unit}\``, valueName(obstacle.operand)];
  if (obstacle.kind === 'width')
    return [
      `${operand} is ${obstacle.type}, and ${unit} reads it from \`${obstacle.holder}\`, which is ${obstacle.limit}`,
      `narrow it to ${obstacle.limit} with \`sat\` or \`wrap\`, or widen \`${obstacle.holder}\` and the parts before it`,
    ];
  if (obstacle.isChain)
    return [
      `${unit} would read ${operand} from ${quoted(obstacle.from)}, which it cannot reach`,
      `give that input of ${unit} another source, such as a register file`,
    ];
  return [
    `${unit} would read ${operand} from \`${obstacle.file}\`, which is fed by ${quoted(obstacle.from) || 'nothing'}`,
    `add \`${obstacle.source}\` to the \`from\` of \`${obstacle.file}\``,
  ];
}

export function cannotApply(span: Span, core: string, obstacle: Obstacle): Diagnostic {
  const [reason, hint] = reasonAndHint(obstacle);
  return { code: 'MF403', message: `\`${core}\` cannot compute ${valueName({ span })}: ${reason}`, span, hint };
}

export const cannotFetch = (span: Span, core: string, what: string): Diagnostic => ({
  code: 'MF403',
  message: `\`${core}\` cannot ${what}`,
  span,
  hint: 'add an immediate or a memory that is wide enough, with an address and a wire to a register file; `microfold describe` lists the wires',
});

export const tooWide = (span: Span, core: string, type: string, widest: number): Diagnostic => ({
  code: 'MF404',
  message: `${valueName({ span })} needs ${type}, and the widest register of \`${core}\` has ${widest} bits`,
  span,
  hint: 'narrow its operands with `sat`, `wrap` or `round`, or widen a register file; a sum that cannot overflow may be wrapped whole',
});

/** For a sum that is too wide, on a core whose multiply-accumulate saturates to `bits`. */
export function stepByStep(diagnostic: Diagnostic, core: string, bits: number): Diagnostic {
  const type = `q${bits - 1}`;
  return {
    ...diagnostic,
    hint: `\`${core}\` saturates after each product, so write the sum in the same steps: \`sat(sat(a * x, ${type}) + b * y, ${type})\` for \`sat(a * x + b * y, ${type})\``,
  };
}

export const cannotRoute = (
  span: Span,
  core: string,
  name: string,
  type: string,
  holders: readonly string[],
): Diagnostic => ({
  code: 'MF405',
  message: `\`${core}\` has no path that brings \`${name}\` (${type}) to ${holders.map((holder) => `\`${holder}\``).join(' or ') || 'where it is needed'}`,
  span,
  hint: 'add a wire or a bus, or widen a file on the way',
});

/** For a constant that would have come from the image of a RAM. */
export const withoutImage = (diagnostic: Diagnostic): Diagnostic => ({
  ...diagnostic,
  hint: 'under --self-init no constant can come from the image of a RAM: add an immediate or a ROM that reaches the adder',
});

const named = (names: readonly string[], most = 6): string =>
  [...names.slice(0, most), ...(names.length > most ? [`${names.length - most} more`] : [])].join(', ');

const sizeOf = (home: Memory | RegisterFile): number => (home.kind === 'file' ? home.size : home.depth);

/** `homes` are the places that are wide enough, and `used` the words that others have taken of each. */
export function noHome(
  span: Span,
  core: string,
  name: string,
  type: string,
  words: number,
  written: boolean,
  lack: 'width' | 'room' | 'route',
  homes: readonly (Memory | RegisterFile)[] = [],
  used: ReadonlyMap<Memory | RegisterFile, number> = new Map(),
): Diagnostic {
  const kind = written ? 'RAM or register file' : 'memory';
  const free = (home: Memory | RegisterFile): number => sizeOf(home) - (used.get(home) ?? 0);
  const roomiest = homes.toSorted((a, b) => free(b) - free(a));
  const memories = roomiest.filter((home) => home.kind === 'memory');
  const shown = (memories.length > 0 ? memories : roomiest).map(
    (home) => `\`${home.name}\` has ${free(home)} of ${counted(sizeOf(home), 'word')} free`,
  );
  const [reason, hint] = {
    width: [
      'that wide',
      `give the core a ${written ? 'RAM' : 'memory'} whose \`type\` holds ${type}, or ${written || words > 1 ? 'narrow the value' : 'write the value as a `const`'}`,
    ],
    room: [
      'with that much room left',
      memories.length > 0
        ? `raise the \`depth\` of \`${memories[0].name}\`, or keep less`
        : 'give the core a RAM, or keep less',
    ],
    route: [
      'with wires to and from its users',
      'add wires for its `address` and `data`, and from it to a register file',
    ],
  }[lack];
  return {
    code: 'MF406',
    message: `\`${name}\` needs ${counted(words, 'word')} of ${type}, and \`${core}\` has no ${kind} ${reason}${shown.length > 0 ? `: ${named(shown)}` : ''}`,
    span,
    hint,
  };
}

export const noPointer = (span: Span, core: string, name: string, memory: string): Diagnostic => ({
  code: 'MF407',
  message: `the delay line of \`${name}\` needs a pointer into \`${memory}\`, and \`${core}\` cannot keep one and add to it`,
  span,
  hint: `give \`${memory}\` an address from a register file that an adder writes`,
});

export const noAddress = (span: Span, core: string, name: string, memory: string): Diagnostic => ({
  code: 'MF407',
  message: `\`${name}\` needs an address in \`${memory}\`, and \`${core}\` has no pointer left that can get there`,
  span,
  hint: `give \`${memory}\` more address registers, longer steps, or an address from an immediate`,
});

export const noInstruction = (span: Span, core: string, template: string): Diagnostic => ({
  code: 'MF413',
  message: `no instruction of \`${core}\` does \`${template}\` on the registers that it would have for ${valueName({ span })}`,
  span,
  hint: '`microfold describe` lists the instructions; one that moves a value between those registers may be missing',
});

export const wordsInOnePass = (span: Span, core: string, port: string, words: number): Diagnostic => ({
  code: 'MF414',
  message: `\`${port}\` of \`${core}\` carries one word a pass, and the kernel has ${words} for it`,
  span,
  hint: 'write the kernel for one sample, with a port of its own for each channel',
});

export const startsAtZero = (span: Span, core: string, what: string): Diagnostic => ({
  code: 'MF415',
  message: `the kernel needs a value other than 0 in ${what} at power-up, and \`${core}\` has no way to put it there`,
  span,
  hint: 'let state start at 0, and add its first value where it is read; write a `param` as a `const`',
});

export const tooManyTrips = (span: Span, core: string, trips: number, most: number): Diagnostic => ({
  code: 'MF416',
  message: `a loop would run ${trips} times, and \`${core}\` counts to ${most}`,
  span,
  hint: 'write it as two loops, one inside the other',
});

export const outOfTime = (span: Span, seconds: number): Diagnostic => ({
  code: 'MF412',
  message: `no program was found within ${counted(seconds, 'second')}`,
  span,
  hint: 'raise --time-limit, or leave it out',
});

/** The kernel's name for a value, or else its text. */
function valueName({ name, span: { file, start, end } }: { name?: string; span: Span }): string {
  const text = name ?? file.text.slice(start, end).replace(/\s+/g, ' ');
  return `\`${text.length > 40 ? `${text.slice(0, 37)}...` : text}\``;
}

/** `sources` are where the operands could be read from, and `live` the values that are made and still needed. */
export function outOfRegisters(
  span: Span,
  core: Core,
  type: string,
  sources: readonly Part[] = [],
  live: readonly { name?: string; span: Span }[] = [],
): Diagnostic {
  const read = core.files.filter((file) => sources.includes(file));
  const files = (read.length > 0 ? read : core.files).map(
    ({ name, size }) => `\`${name}\` has ${counted(size, 'register')}`,
  );
  const hasRam = core.memories.some(({ data }) => data.length > 0);
  const values = [...new Set(live.map(valueName))];
  return {
    code: 'MF409',
    message: `\`${core.name}\` runs out of registers or constants for ${valueName({ span })} (${type})${hasRam ? ', even with spilling' : ''}: ${named(files) || 'it has no register file'}`,
    span,
    hint:
      (values.length > 0 ? `live here: ${named(values, 12)}; ` : '') +
      `raise the \`size\` of a file, or ${hasRam ? 'give it a path to and from a RAM' : 'add a RAM'}`,
  };
}

export const programTooLong = (
  span: Span,
  core: string,
  needed: number,
  words: number,
  exact: boolean,
): Diagnostic => ({
  code: 'MF410',
  message: `the shortest program found takes ${exact ? '' : 'about '}${needed} words, and \`${core}\` has ${words}`,
  span,
  hint: 'raise `sequencer.words`',
});

export const tooLongToUnroll = (
  span: Span,
  { name: core, sequencer: { words, loops } }: Core,
  needed: number,
  lacksMultiplier: boolean,
): Diagnostic => ({
  code: 'MF410',
  message: `the kernel's ops alone would take about ${needed} words, and \`${core}\` has ${words}`,
  span,
  hint:
    `raise \`sequencer.words\`${loops === 0 ? ', or set `sequencer.loops` if the kernel has loops' : ''}` +
    (lacksMultiplier
      ? '; with no multiplier for two signals, each such product is built from shifts and additions'
      : ''),
});

export function budgetMissed(
  span: Span,
  budget: number,
  cycles: number,
  lowerBound: number,
  limit: string,
): Diagnostic {
  const verdict =
    budget < lowerBound
      ? `cannot be met: ${limit}`
      : `was not met, though the lower bound of ${lowerBound} allows it (${limit}); more --effort may meet it`;
  return {
    code: 'MF411',
    message: `the budget of ${budget} cycle${budget === 1 ? '' : 's'} ${verdict}`,
    span,
    hint: `the smallest budget that works is ${cycles}`,
  };
}

const WORK_ROUND = 'until this is mended, `--stages 1` or another `--effort` may give a sound program';

export const checkFailed = (word: number, reason: string): Diagnostic => ({
  code: 'MF901',
  message: `the checker rejects word ${word} of the program: ${reason}`,
  hint: WORK_ROUND,
});

export const wrongOutput = (difference: string): Diagnostic => ({
  code: 'MF902',
  message: `the compiled program differs from the kernel: ${difference}`,
  hint: WORK_ROUND,
});

export const tasksInCircle = (): Diagnostic => ({
  code: 'MF903',
  message: 'the selected transfers wait for each other in a circle',
  hint: WORK_ROUND,
});

export const unsoundLoops = (fault: string): Diagnostic => ({
  code: 'MF906',
  message: `a pass broke a rule of the loop IR: ${fault}`,
  hint: WORK_ROUND,
});

export const noSchedule = (status: string): Diagnostic => ({
  code: 'MF904',
  message: `the scheduler answered \`${status}\` for transfers that have a serial order`,
  hint: WORK_ROUND,
});
