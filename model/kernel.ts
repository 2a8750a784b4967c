/**
 * A kernel as a dataflow graph: one iteration, in exact integers. Fixed-point formats survive only on ports and
 * arrays, where users see them; functions and conditionals are gone, and loops survive only in the trace.
 */
import type { FixedType, IntType, Range } from './integers.js';
import type { OperatorName } from './operators.js';
import type { Span } from './source.js';
import type { Trace } from './trace.js';

/** An index into `Kernel.nodes`. */
export type NodeId = number;

export type NodeBody =
  | { readonly kind: 'const'; readonly value: bigint }
  /** This iteration's word of `inputs[word]`. */
  | { readonly kind: 'input'; readonly word: number }
  /** `states[state]` on entry to the iteration. */
  | { readonly kind: 'state'; readonly state: number }
  /** `signals[signal]` as it was `distance` iterations ago (at least 1), and 0 before the start. */
  | { readonly kind: 'delay'; readonly signal: number; readonly distance: number }
  | { readonly kind: 'apply'; readonly op: OperatorName; readonly args: readonly NodeId[]; readonly type?: IntType }
  /** Loads and stores take effect in the order of `Kernel.nodes`. The index is provably in range. */
  | { readonly kind: 'load'; readonly array: number; readonly index: NodeId }
  | { readonly kind: 'store'; readonly array: number; readonly index: NodeId; readonly value: NodeId };

export type Node = NodeBody & { readonly range: Range; readonly span: Span };

/** One column of a sample file: a scalar port, or one element of an array port. */
export interface PortWord {
  /** The port's declared name, which chooses the core port. */
  readonly port: string;
  /** `x`, or `x[3]`. */
  readonly name: string;
  readonly type: FixedType;
  readonly span: Span;
}

/** A value that is read with `@`. Its node may come after the delays that read it. */
export interface Signal {
  readonly name: string;
  readonly node: NodeId;
}

/** A scalar `state`, or an element of a state array that is only ever indexed at compile time. */
export interface State {
  readonly name: string;
  readonly type: FixedType;
  readonly initial: bigint;
  readonly next: NodeId;
  readonly span: Span;
}

/**
 * Words that need an address, flattened in index order:
 * - `param`: every param, a scalar too, since a host may patch it;
 * - `table`: constants indexed at run time;
 * - `state`: state indexed at run time;
 * - `scratch`: a `var` or `let` indexed at run time. Each word is stored in an iteration before it is loaded.
 */
export interface KernelArray {
  readonly name: string;
  readonly role: 'param' | 'table' | 'state' | 'scratch';
  /** The declared dimensions, outermost first; none for a scalar. */
  readonly shape: readonly number[];
  readonly type: FixedType;
  /** One raw value for each word. */
  readonly initial: readonly bigint[];
  readonly span: Span;
}

export interface Kernel {
  readonly name: string;
  /** The name in the kernel's header. */
  readonly span: Span;
  /** Operands come before their users. */
  readonly nodes: readonly Node[];
  /** In declaration order, arrays in index order. */
  readonly inputs: readonly PortWord[];
  readonly outputs: readonly (PortWord & { readonly node: NodeId })[];
  readonly signals: readonly Signal[];
  readonly states: readonly State[];
  readonly arrays: readonly KernelArray[];
  /** Absent once a pass has rewritten the nodes. */
  readonly trace?: Trace;
  /** For C with a bound that a pragma gives, and that nothing proves. It makes no code. */
  readonly bounds?: GivenBounds;
}

export interface GivenBounds {
  /** Has the same inputs. Output `i` is 1 in an iteration that passes `pragmas[i]`. */
  readonly monitor: Kernel;
  readonly pragmas: readonly { readonly bound: number; readonly span: Span }[];
}

/** Raw values, one row for each iteration and one column for each port word. */
export type Samples = readonly (readonly bigint[])[];
