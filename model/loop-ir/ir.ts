/**
 * The loop IR: one iteration of a kernel, as blocks of straight code and counted loops. Values pass from block to block
 * only through scalars and arrays. docs/compiler.md follows an example through it.
 */
import type { IntType, Range } from '../integers.js';
import type { KernelArray } from '../kernel.js';
import type { OperatorName } from '../operators.js';
import type { Span } from '../source.js';

interface Stored {
  readonly name: string;
  readonly range: Range;
  readonly span: Span;
  /** On a core with equal multipliers that read different files, the one that it should be near. */
  readonly cluster?: number;
}

/** Addresses of one memory, counted modulo a ring's size, or modulo the memory's depth. */
export interface AddressSpace {
  readonly memory: string;
  readonly modulus: number;
  /** The addresses are counted with their bits in reverse order, as many as the modulus has. */
  readonly isReversed?: boolean;
}

/** A variable of one word: a register, if one can be spared. */
export interface Scalar extends Stored {
  /** Present if it keeps its value from one iteration to the next. */
  readonly initial?: bigint;
  /** Present for a pointer. */
  readonly space?: AddressSpace;
}

export interface LoopArray extends Stored {
  readonly role: 'param' | 'table' | 'data';
  /** One for each word; `undefined` for a word that is stored before it is loaded. */
  readonly initial: readonly (bigint | undefined)[];
  /** For a delay line: between two iterations, word `i + slide` becomes word `i`. */
  readonly slide?: number;
  /** For a param. */
  readonly declared?: KernelArray;
  /** For a table whose words are indices of another array. */
  readonly target?: LoopArray;
}

/** An index into the ops of a block. */
export type OpId = number;

/** Word `base + strides[0] * i0 + strides[1] * i1 + ... + offset`, where `i0` counts the outermost enclosing loop. */
export interface Access {
  readonly array: LoopArray;
  readonly base: number;
  readonly strides: readonly number[];
  readonly offset?: OpId;
  /** The word's address in its memory, once addresses have been made. */
  readonly address?: OpId;
}

export type OpBody =
  | { readonly kind: 'const'; readonly value: bigint }
  | { readonly kind: 'apply'; readonly op: OperatorName; readonly args: readonly OpId[]; readonly type?: IntType }
  /** What the scalar held when the block began: every `set` takes effect at the block's end. */
  | { readonly kind: 'get'; readonly scalar: Scalar }
  | { readonly kind: 'set'; readonly scalar: Scalar; readonly value: OpId }
  | ({ readonly kind: 'load' } & Access)
  | ({ readonly kind: 'store'; readonly value: OpId } & Access)
  /** The next word of a port of the core. `name` is that of the kernel's port. */
  | { readonly kind: 'receive'; readonly port: string; readonly name: string }
  | { readonly kind: 'send'; readonly port: string; readonly name: string; readonly value: OpId }
  /** An address `by` words further on. */
  | { readonly kind: 'advance'; readonly value: OpId; readonly by: number; readonly space: AddressSpace };

export type Op = OpBody & { readonly range: Range; readonly span: Span };
export type AccessOp = Op & Access;

export interface BasicBlock {
  /** Operands come before their users. Accesses and ports take effect in this order. */
  readonly ops: readonly Op[];
}

export interface Loop {
  readonly trips: number;
  readonly body: readonly Statement[];
  readonly span: Span;
}

export type Statement = BasicBlock | Loop;

export interface LoopProgram {
  readonly name: string;
  readonly span: Span;
  readonly body: readonly Statement[];
}

export const isLoop = (statement: Statement): statement is Loop => 'trips' in statement;
export const isAccess = (op: Op): op is AccessOp => op.kind === 'load' || op.kind === 'store';
export const isInnermost = ({ body }: Loop): boolean => !body.some(isLoop);

/** The op with each operand replaced. */
export function mapOperands(op: Op, to: (operand: OpId) => OpId): Op {
  if (op.kind === 'apply') return { ...op, args: op.args.map(to) };
  if (op.kind === 'set' || op.kind === 'send' || op.kind === 'advance') return { ...op, value: to(op.value) };
  if (!isAccess(op)) return op;
  const [offset, address] = [op.offset, op.address].map((operand) => (operand === undefined ? operand : to(operand)));
  return { ...op, offset, address, ...(op.kind === 'store' && { value: to(op.value) }) } as Op;
}

export function operandsOf(op: Op): OpId[] {
  const operands: OpId[] = [];
  mapOperands(op, (operand) => operands.push(operand));
  return operands;
}

/** A block, and where it stands. */
export interface Nested {
  readonly block: BasicBlock;
  /** The enclosing loops, outermost first. */
  readonly loops: readonly Loop[];
  /** How often it runs in one iteration. */
  readonly runs: number;
}

export function blocksOf(body: readonly Statement[], loops: readonly Loop[] = []): Nested[] {
  const runs = loops.reduce((product, { trips }) => product * trips, 1);
  return body.flatMap((one) => (isLoop(one) ? blocksOf(one.body, [...loops, one]) : { block: one, loops, runs }));
}

/** Whether the block is the whole body of a loop. */
export const isLoopBody = ({ loops }: Nested): boolean => loops.length > 0 && isInnermost(loops.at(-1)!);

const opsOf = ({ body }: LoopProgram): Op[] => blocksOf(body).flatMap(({ block }) => block.ops);

export const scalarsOf = (program: LoopProgram): Scalar[] => [
  ...new Set(opsOf(program).flatMap((op) => ('scalar' in op ? [op.scalar] : []))),
];

export const arraysOf = (program: LoopProgram): LoopArray[] => [
  ...new Set(opsOf(program).flatMap((op) => (isAccess(op) ? [op.array] : []))),
];
