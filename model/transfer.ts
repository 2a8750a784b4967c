/**
 * Register transfers. A *template* is something that a core can do in one issue; a *transfer* is a template with its
 * operands and destinations chosen. A *block* is a list of transfers that means what it would do run one at a time.
 */
import type { RegisterFile, Unit, UnitOp, Memory, InputPort, OutputPort, Immediate, UnitInput } from './core.js';
import type { Span } from './source.js';

/** A way from a part's result into a register file: over a bus, or a private wire. */
export interface Wire {
  readonly file: RegisterFile;
  readonly bus?: string;
  /** Behind an instruction table, the formats that have it. */
  readonly formats?: bigint;
}

export type Action =
  | { readonly kind: 'op'; readonly part: Unit; readonly op: UnitOp }
  | { readonly kind: 'read'; readonly part: Memory }
  | { readonly kind: 'write'; readonly part: Memory }
  | { readonly kind: 'receive'; readonly part: InputPort }
  | { readonly kind: 'send'; readonly part: OutputPort }
  | { readonly kind: 'move'; readonly part: RegisterFile | Immediate };

export type Template = Action & {
  /** `alu.add`, `ram.read`, `adc.receive`, `r.move`. */
  readonly name: string;
  /** An op's inputs; `address` and `data` for a memory; `data` for a send or a move. */
  readonly inputs: readonly UnitInput[];
  readonly latency: number;
  /** Where the result can go. */
  readonly wires: readonly Wire[];
  /** A bit for each of the core's formats that can issue it; all bits when it is free. */
  readonly formats: bigint;
  /** The rest is only for a flattened core. The resource that it takes, where that is not its part; and any further ones. */
  readonly resource?: string;
  readonly occupies?: readonly string[];
  /** It overwrites a register of each of these files, whether or not that is wanted. */
  readonly spoils?: readonly RegisterFile[];
  readonly isConditional?: boolean;
  /** A receive that gives the same word all through an iteration. */
  readonly isRepeatable?: true;
};

/** The fewest cycles from a read of one of a template's operands to the first read of its result. */
export const shortestLatency = ({ latency, inputs, wires }: Template): number =>
  wires.some(({ file }) => file.isChain) ? 0 : latency - Math.max(0, ...inputs.map(({ cycle = 0 }) => cycle));

/** A value in one register. */
export interface Value {
  readonly file: RegisterFile;
  /** Its own register, for a value that outlives an iteration. The scheduler chooses for the others. */
  readonly reserved?: number;
}

export interface RegisterOperand {
  readonly kind: 'register';
  readonly value: Value;
  /**
   * 1 for what a reserved register held when the block began, even if an earlier transfer has written it since; and -n
   * for what a later iteration will leave in it.
   */
  readonly distance: number;
}

export type Operand =
  RegisterOperand | { readonly kind: 'immediate'; readonly part: Immediate; readonly constant: bigint };

export interface Destination {
  readonly value: Value;
  readonly bus?: string;
  /** A register that is spoilt. */
  readonly isDead?: true;
}

/**
 * Which word an access touches, as far as is known at compile time: in iteration i, word `(offset + i) mod ring` of
 * its area. Different areas never overlap.
 */
export interface Place {
  readonly area: string;
  /** `undefined` for a run-time index, which may touch any word of the area. */
  readonly offset: number | undefined;
  /** The words in a circular area; `undefined` for an area that stands still. */
  readonly ring?: number;
  /** For an access of a loop program: the word moves on with the counters of its loops, and between iterations. */
  readonly steps?: Steps;
}

/** Whether two accesses of one iteration might touch the same word. One with no place reads a constant. */
const mayAlias = (a: Place | undefined, b: Place | undefined): boolean =>
  a !== undefined &&
  a.area === b?.area &&
  (a.offset === b.offset || a.offset === undefined || b.offset === undefined || a.steps !== undefined);

export interface Steps {
  /** For each enclosing loop, outermost first. */
  readonly strides: readonly number[];
  readonly trips: readonly number[];
  /** What each iteration adds. */
  readonly slide: number;
  /** The words in a circular area. */
  readonly modulus?: number;
}

export interface Transfer {
  readonly template: Template;
  /** One for each of the template's inputs. */
  readonly operands: readonly Operand[];
  readonly destinations: readonly Destination[];
  /** For accesses to words that the program writes. */
  readonly place?: Place;
  /** For an address that may be made from a later value of its ring's pointer: that pointer's step. */
  readonly pointerStep?: 1 | -1;
  /** In a bundle: it is issued together with the next transfer, and with `isImplied` by the op of an earlier one. */
  readonly joined?: true;
  readonly isImplied?: true;
  /** The formats that can issue its bundle; and on the bundle's last transfer, the further resources that it takes. */
  readonly formats?: bigint;
  readonly occupies?: readonly string[];
  readonly span: Span;
  /** What the transfer yields or disposes of, in the kernel's words where it has any. */
  readonly note: string;
}

export const registersRead = ({ operands }: Transfer): RegisterOperand[] =>
  operands.filter((operand) => operand.kind === 'register');

export const valuesRead = (transfer: Transfer): Value[] => registersRead(transfer).map(({ value }) => value);

/** Or in the same reserved register. */
export const isSameValue = (a: Value, b: Value): boolean =>
  a === b || (a.file === b.file && a.reserved !== undefined && a.reserved === b.reserved);

/** Whether a transfer would do the same on the other side of these. */
export function canPass(transfer: Transfer, others: readonly Transfer[]): boolean {
  const { template } = transfer;
  const isOrdered = template.kind === 'receive' && !template.isRepeatable;
  return others.every(
    (other) =>
      !(isOrdered && other.template === template) &&
      !(template.kind === 'read' && other.template.kind === 'write' && mayAlias(transfer.place, other.place)) &&
      !other.destinations.some(
        ({ value }) => !value.file.isChain && valuesRead(transfer).some((read) => isSameValue(read, value)),
      ),
  );
}

/** For each transfer, the place of the last of its bundle, which stands for them all in a schedule. */
export function leadersOf(transfers: readonly Transfer[]): number[] {
  const leaders = [...transfers.keys()];
  for (let at = transfers.length - 2; at >= 0; at--) if (transfers[at].joined) leaders[at] = leaders[at + 1];
  return leaders;
}

export interface Block {
  readonly transfers: readonly Transfer[];
  /** How many registers of each file are reserved: always the first ones. */
  readonly reserved: ReadonlyMap<RegisterFile, number>;
}

export interface TransferLoop {
  readonly trips: number;
  readonly body: Code;
}

/** Blocks and loops, which mean what they would do run one transfer at a time. */
export type Code = readonly (Block | TransferLoop)[];
