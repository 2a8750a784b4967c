/**
 * An instruction table: a chip's own machine code. Each entry is a bit pattern with operands, and the actions that it
 * takes in its one cycle. Choices among instructions have been written out, so an entry has one list of actions.
 */
import { gather, scatter, widthOf, type BitRun } from './bit-runs.js';
import { routeOf, type Core, type Immediate, type RegisterFile, type View } from './core.js';
import { wordFaults } from './diagnostics/simulation.js';
import { maxLoopCount } from './fields.js';
import { wrapTo, type IntType } from './integers.js';
import { onPort, portName } from './program.js';
import type { Access, Control, Drive, Instruction, Issue, Send, SetUp, Source, Write } from './program.js';
import type { Span } from './source.js';

interface Bits {
  readonly name: string;
  readonly span: Span;
  readonly runs: readonly BitRun[];
}

/** Its codes name registers, views and ports; or conditions, each as the `part` of a source. */
export interface CodedOperand extends Bits {
  readonly kind: 'part' | 'condition';
  readonly codes: ReadonlyMap<bigint, Source>;
}

/** Its bits, shifted up, are the value of an immediate. */
export interface ImmediateOperand extends Bits {
  readonly kind: 'immediate';
  readonly immediate: Immediate;
  readonly shift: number;
}

/** An address or a count for the sequencer. Its bits hold that number plus `offset`. */
export interface NumberOperand extends Bits {
  readonly kind: 'number';
  readonly offset: number;
}

export type TableOperand = CodedOperand | ImmediateOperand | NumberOperand;

/** A part, with its value if it is an immediate. */
export interface Given {
  readonly source: Source;
  readonly constant?: bigint;
}

export type Argument = Given | { readonly operand: CodedOperand | ImmediateOperand };

export type TableAction =
  /** `args` are for the inputs that the op reads, whose names are `inputs`. */
  | {
      readonly kind: 'issue';
      readonly unit: string;
      readonly op: string;
      readonly inputs: readonly string[];
      readonly args: readonly Argument[];
    }
  /** The address and, for a write, the data. */
  | { readonly kind: 'access'; readonly memory: string; readonly port: number; readonly args: readonly Argument[] }
  /** To a register or an output port, and from where. */
  | { readonly kind: 'move'; readonly args: readonly [to: Argument, from: Argument] };

export interface TableControl {
  readonly kind: Control['kind'] | SetUp['kind'];
  readonly address?: NumberOperand;
  readonly count?: NumberOperand;
}

export interface TableEntry {
  /** Its key, and those of its choices: `dual.add`. */
  readonly name: string;
  readonly span: Span;
  readonly syntax: readonly (string | TableOperand)[];
  /** The bits that no operand has, and their values. */
  readonly mask: bigint;
  readonly bits: bigint;
  readonly operands: readonly TableOperand[];
  readonly actions: readonly TableAction[];
  readonly condition?: Argument;
  readonly control?: TableControl;
}

/** An instruction, or a choice of an operand, as the core writes it. */
export interface Outline {
  readonly name: string;
  readonly syntax: string;
  readonly bits: bigint;
  readonly choiceOf?: string;
}

export interface InstructionTable {
  readonly span: Span;
  readonly outline: readonly Outline[];
  readonly wordBits: number;
  readonly nop: bigint;
  readonly entries: readonly TableEntry[];
}

export const maskOf = ({ runs }: Bits): bigint => scatter(runs, -1n);

export const isCoded = (operand: TableOperand): operand is CodedOperand => 'codes' in operand;

/** Of the bits themselves, before they are shifted. */
export const operandType = ({ runs, immediate }: ImmediateOperand): IntType => ({
  bits: widthOf(runs),
  signed: immediate.type.signed,
});

/** What an argument can be. An immediate's value is left open. */
export function choicesOf(argument: Argument): Source[] {
  if ('source' in argument) return [argument.source];
  const { operand } = argument;
  return isCoded(operand) ? [...operand.codes.values()] : [{ part: operand.immediate.name }];
}

export const hasPattern = ({ mask, bits, operands }: TableEntry, word: bigint): boolean =>
  (word & mask) === bits && operands.every((one) => !isCoded(one) || one.codes.has(gather(one.runs, word)));

/** What an argument is in a word that has the pattern of its entry. */
export function argumentIn(argument: Argument, word: bigint): Given {
  if ('source' in argument) return argument;
  const { operand } = argument;
  const bits = gather(operand.runs, word);
  if (isCoded(operand)) return { source: operand.codes.get(bits)! };
  const constant = wrapTo(bits, operandType(operand)) << BigInt(operand.shift);
  return { source: { part: operand.immediate.name }, constant };
}

export const numberIn = ({ runs, offset }: NumberOperand, word: bigint): number => Number(gather(runs, word)) - offset;

class Conflict extends Error {}

class InstructionBuilder implements Instruction {
  readonly immediates = new Map<string, bigint>();
  readonly issues: Issue[] = [];
  readonly accesses: Access[] = [];
  readonly receives: string[] = [];
  readonly sends: Send[] = [];
  readonly drives: Drive[] = [];
  readonly writes: Write[] = [];

  add(core: Core, action: TableAction, word: bigint): void {
    const given = action.args.map((argument) => argumentIn(argument, word));
    if (action.kind === 'move') return this.move(core, given[0].source, this.read(core, given[1]));
    const sources = given.map((one) => this.read(core, one));
    if (action.kind === 'issue') {
      const operands = new Map(action.inputs.map((input, at) => [input, sources[at]]));
      this.issues.push({ unit: action.unit, op: action.op, operands });
    } else {
      const [address, data] = sources;
      this.accesses.push({ memory: action.memory, ...onPort(action.port), address, ...(data && { data }) });
    }
  }

  private read(core: Core, { source, constant }: Given): Source {
    const { part } = source;
    if (core.parts.get(part)!.kind === 'input' && !this.receives.includes(part)) this.receives.push(part);
    if (constant === undefined) return source;
    if ((this.immediates.get(part) ?? constant) !== constant) throw new Conflict(wordFaults.usedTwice(part));
    this.immediates.set(part, constant);
    return source;
  }

  private move(core: Core, { part: name, register }: Source, source: Source): void {
    if (register === undefined) {
      if (this.sends.some(({ port }) => port === name)) throw new Conflict(wordFaults.usedTwice(name));
      return void this.sends.push({ port: name, from: source });
    }
    const route = routeOf(core, source.part, core.parts.get(name) as RegisterFile | View)!;
    const drive = this.drives.find(({ bus }) => bus === route);
    if (drive && sourceKey(drive.from) !== sourceKey(source)) throw new Conflict(wordFaults.usedTwice(route));
    if (!drive && route !== source.part) this.drives.push({ bus: route, from: source });
    const from = route === source.part ? source : { part: route };
    for (const other of this.writes) {
      if (other.register === register && overlap(core, other.file, name))
        throw new Conflict(wordFaults.writtenTwice(name, register));
      if (other.file === name && other.from.part === from.part && other.from.port === from.port)
        throw new Conflict(wordFaults.usedTwice(`${route} > ${name}`));
    }
    this.writes.push({ file: name, register, from });
  }
}

export const sourceKey = ({ part, port, register }: Source): string => `${portName(part, port)}[${register}]`;

/** Whether writes to two files or views can meet in one bit. */
function overlap({ parts }: Core, first: string, second: string): boolean {
  const [a, b] = [first, second].map((name) => {
    const part = parts.get(name) as RegisterFile | View;
    if (part.kind === 'file') return { file: name, low: 0, end: Infinity };
    return { file: part.file, low: part.low, end: part.extend ? Infinity : part.low + part.type.bits };
  });
  return a.file === b.file && a.low < b.end && b.low < a.end;
}

function sequencing({ words }: Core['sequencer'], control: TableControl, word: bigint): Partial<Instruction> {
  const within = (operand: NumberOperand | undefined, least: number, most: number): number => {
    const value = operand ? numberIn(operand, word) : least;
    if (value < least || value > most) throw new Conflict(wordFaults.outOfRange(operand!.name, value));
    return value;
  };
  const [address, count] = [within(control.address, 0, words - 1), within(control.count, 1, maxLoopCount)];
  const { kind } = control;
  if (kind === 'jump') return { control: { kind, target: address } };
  if (kind === 'loop') return { control: { kind, last: address, count } };
  return { setUp: kind === 'count' ? { kind, count } : { kind, last: address } };
}

/** What a word with an entry's pattern does, or why its operands do not go together. */
export function instructionOf(core: Core, entry: TableEntry, word: bigint): Instruction | { readonly fault: string } {
  const builder = new InstructionBuilder();
  try {
    for (const action of entry.actions) builder.add(core, action, word);
    return {
      ...builder,
      word,
      ...(entry.condition && { condition: argumentIn(entry.condition, word).source.part }),
      ...(entry.control && sequencing(core.sequencer, entry.control, word)),
    };
  } catch (error) {
    if (error instanceof Conflict) return { fault: error.message };
    throw error;
  }
}

/** Some bits of a word, and their values. */
export interface Setting {
  readonly mask: bigint;
  readonly bits: bigint;
}

/** A setting with an operand's bits added; `undefined` if it has some of them otherwise. */
export function withOperand({ mask, bits }: Setting, operand: Bits, value: bigint): Setting | undefined {
  const [own, ownMask] = [scatter(operand.runs, value), maskOf(operand)];
  return ((own ^ bits) & mask & ownMask) === 0n ? { mask: mask | ownMask, bits: bits | own } : undefined;
}

/** Each way to give these operands codes that agree with a setting and with each other. */
export function* settingsOf(operands: readonly CodedOperand[], setting: Setting): Generator<Setting> {
  const [first, ...rest] = operands;
  if (!first) return yield setting;
  const own = maskOf(first);
  const tied = rest.filter((other) => maskOf(other) & own);
  // A code that leaves a later operand none is dropped now, and not after every choice of those between.
  const isOpen = (next: Setting): boolean =>
    tied.every((other) => [...other.codes.keys()].some((code) => withOperand(next, other, code)));
  for (const code of first.codes.keys()) {
    const next = withOperand(setting, first, code);
    if (next && isOpen(next)) yield* settingsOf(rest, next);
  }
}

/** So many choices of operands are tried for a word whose actions do not conflict. */
const MOST_TRIED = 256;

/** A legal word of an entry that has a setting's bits. Without one, the reason why the first that was tried is none. */
export function completed(core: Core, entry: TableEntry, setting: Setting): Instruction | { readonly fault: string } {
  const withLeast = (sofar: Setting, operand: NumberOperand | undefined, least: number): Setting =>
    (operand && withOperand(sofar, operand, BigInt(Math.max(0, least + operand.offset)))) || sofar;
  const start = withLeast(withLeast(setting, entry.control?.count, 1), entry.control?.address, 0);
  let [first, tried]: [{ fault: string } | undefined, number] = [undefined, 0];
  for (const { bits } of settingsOf(entry.operands.filter(isCoded), start)) {
    const instruction = instructionOf(core, entry, bits);
    if (!('fault' in instruction)) return instruction;
    first ??= instruction;
    if (++tried === MOST_TRIED) break;
  }
  return first ?? { fault: wordFaults.noPattern() };
}
