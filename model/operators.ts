/**
 * The one table of operators on exact integers. Kernels and the ops of a core are both made of these, so this table
 * gives meaning to the interpreter, the simulator, range analysis and selection alike.
 */
import {
  bitLength,
  clampTo,
  fits,
  greatest,
  hull,
  least,
  magnitude,
  narrowestType,
  rangeOf,
  wrapTo,
  type IntType,
  type Range,
} from './integers.js';

export interface Operator {
  /** How the operator is written in the kernel language. */
  readonly symbol: string;
  readonly arity: 1 | 2 | 3;
  readonly commutative: boolean;
  /** The low n bits of the result follow from the low n bits of these operands, and all bits of the others. */
  readonly modular: readonly number[];
  /** `type` is the second argument of `sat` and `wrap`, and `uN` for `clz(e, N)` and `reverse(e, N)`. The others ignore it. */
  evaluate(args: readonly bigint[], type?: IntType): bigint;
  /** The language's interval rule, which decides what provably fits. */
  range(args: readonly Range[], type?: IntType): Range;
}

type Scalar = (a: bigint, b: bigint) => bigint;

/** The range of a function that is monotone in each argument when the other is held. */
function corners(apply: Scalar): Operator['range'] {
  return ([a, b]) => {
    const values = [apply(a.lo, b.lo), apply(a.lo, b.hi), apply(a.hi, b.lo), apply(a.hi, b.hi)];
    return { lo: values.reduce(least), hi: values.reduce(greatest) };
  };
}

function binary(
  symbol: string,
  commutative: boolean,
  modular: number[],
  apply: Scalar,
  range: Operator['range'] = corners(apply),
): Operator {
  return { symbol, arity: 2, commutative, modular, evaluate: (args) => apply(args[0], args[1]), range };
}

function unary(
  symbol: string,
  modular: number[],
  apply: (a: bigint, type: IntType) => bigint,
  range: (a: Range, type: IntType) => Range,
): Operator {
  return {
    symbol,
    arity: 1,
    commutative: false,
    modular,
    evaluate: (args, type) => apply(args[0], type!),
    range: (args, type) => range(args[0], type!),
  };
}

function comparison(symbol: string, commutative: boolean, test: (a: bigint, b: bigint) => boolean): Operator {
  return binary(
    symbol,
    commutative,
    [],
    (a, b) => (test(a, b) ? 1n : 0n),
    () => ({ lo: 0n, hi: 1n }),
  );
}

const bitwiseRange = ([a, b]: readonly Range[]): Range => rangeOf(narrowestType(hull(a, b)));

function andRange(args: readonly Range[]): Range {
  const tops = args.filter((arg) => arg.lo >= 0n).map((arg) => arg.hi);
  return tops.length > 0 ? { lo: 0n, hi: tops.reduce(least) } : bitwiseRange(args);
}

function absRange({ lo, hi }: Range): Range {
  return { lo: lo > 0n ? lo : hi < 0n ? -hi : 0n, hi: greatest(magnitude(lo), magnitude(hi)) };
}

const leadingZeros = (a: bigint, type: IntType): bigint => BigInt(type.bits - bitLength(BigInt.asUintN(type.bits, a)));

function clzRange(a: Range, type: IntType): Range {
  return fits(a, type)
    ? { lo: leadingZeros(a.hi, type), hi: leadingZeros(a.lo, type) }
    : { lo: 0n, hi: BigInt(type.bits) };
}

const reversed = (a: bigint, { bits }: IntType): bigint =>
  BigInt(`0b${[...BigInt.asUintN(bits, a).toString(2).padStart(bits, '0')].reverse().join('')}`);

const saturate = (a: bigint, type: IntType): bigint => clampTo(a, rangeOf(type));

export const operators = {
  add: binary('+', true, [0, 1], (a, b) => a + b),
  sub: binary('-', false, [0, 1], (a, b) => a - b),
  mul: binary('*', true, [0, 1], (a, b) => a * b),
  min: binary('min', true, [], least),
  max: binary('max', true, [], greatest),
  and: binary('&', true, [0, 1], (a, b) => a & b, andRange),
  or: binary('|', true, [0, 1], (a, b) => a | b, bitwiseRange),
  xor: binary('^', true, [0, 1], (a, b) => a ^ b, bitwiseRange),
  shl: binary('<<', false, [0], (a, b) => a << b),
  shr: binary('>>', false, [], (a, b) => a >> b),
  lt: comparison('<', false, (a, b) => a < b),
  le: comparison('<=', false, (a, b) => a <= b),
  eq: comparison('==', true, (a, b) => a === b),
  ne: comparison('!=', true, (a, b) => a !== b),
  neg: unary(
    '-',
    [0],
    (a) => -a,
    (a) => ({ lo: -a.hi, hi: -a.lo }),
  ),
  not: unary(
    '~',
    [0],
    (a) => ~a,
    (a) => ({ lo: ~a.hi, hi: ~a.lo }),
  ),
  abs: unary('abs', [], magnitude, absRange),
  sat: unary('sat', [], saturate, (a, type) => ({ lo: saturate(a.lo, type), hi: saturate(a.hi, type) })),
  wrap: unary('wrap', [0], wrapTo, (a, type) => (fits(a, type) ? a : rangeOf(type))),
  clz: unary('clz', [], leadingZeros, clzRange),
  reverse: unary('reverse', [], reversed, (_, type) => rangeOf(type)),
  /** `c ? a : b`, where any `c` but 0 is true. */
  select: {
    symbol: '?:',
    arity: 3,
    commutative: false,
    modular: [1, 2],
    evaluate: (args) => (args[0] !== 0n ? args[1] : args[2]),
    range: (args) => hull(args[1], args[2]),
  } satisfies Operator as Operator,
} as const;

export type OperatorName = keyof typeof operators;

/** Whether an operator reads just the low bits of its operand, as many as its type has. */
export const readsLowBits = (op: OperatorName): boolean => op === 'clz' || op === 'reverse';
