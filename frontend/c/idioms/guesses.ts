/** What an expression may be, in the operators that cores have. The guesses are fitted to its values at a few points. */
import {
  bitLength,
  fits,
  hull,
  narrowestType,
  point,
  rangeOf,
  signedBits,
  within,
  wrapTo,
  type Range,
} from '../../../model/integers.js';
import { hullOf, type Intervals } from '../symbolic/intervals.js';
import { applied, partsOf, valueAt, VARIABLES, type Expression } from './expression.js';

export interface Guess {
  readonly expression: Expression;
  /** With two variables: whether it turns on their sum or their difference. */
  readonly sign: bigint;
}

export interface Sample {
  readonly variables: readonly bigint[];
  readonly value: bigint;
}

const [A, B] = VARIABLES;

/** The ends of a set, and its powers of two at every `stride` bits. */
function pointsOf(set: Intervals, stride: number): bigint[] {
  const points = [0n, -1n, ...set.flatMap(({ lo, hi }) => [lo, hi, (lo + hi) >> 1n])];
  for (let bit = 0; bit < signedBits(hullOf(set)); bit += stride) points.push(1n << BigInt(bit), ~(1n << BigInt(bit)));
  return [...new Set(points)].filter((one) => set.some(({ lo, hi }) => one >= lo && one <= hi));
}

export function samplesOf(expression: Expression, [as, bs]: readonly Intervals[]): Sample[] {
  const all = bs
    ? pointsOf(as, 99).flatMap((a) => pointsOf(bs, 99).map((b) => [a, b]))
    : pointsOf(as, 1).map((a) => [a]);
  return all.map((variables) => ({ variables, value: valueAt(expression, variables) }));
}

const spanOf = (values: readonly bigint[]): Range => values.map(point).reduce(hull);

/** With only the limits that its values pass; as a `sat` if those are a type's. */
function clamped(inner: Expression, limits: Range, samples: readonly Sample[]): Expression {
  const range = spanOf(samples.map(({ variables }) => valueAt(inner, variables)));
  const [isRaised, isLowered] = [range.lo < limits.lo, range.hi > limits.hi];
  const { bits } = narrowestType(limits);
  const type = [
    { bits: signedBits(limits), signed: true },
    { bits, signed: false },
  ].find(
    (one) =>
      one.bits >= 8 &&
      (isRaised ? limits.lo === rangeOf(one).lo : one.signed) &&
      (isLowered ? limits.hi === rangeOf(one).hi : one.signed && isRaised) &&
      within(limits, rangeOf(one)),
  );
  if (type) return applied('sat', [inner], type);
  const raised = isRaised ? applied('max', [inner, limits.lo]) : inner;
  return isLowered ? applied('min', [raised, limits.hi]) : raised;
}

/** What the expression's choices and casts choose among, and also the first operand of each limit. */
function armsOf(top: Expression): Expression[] {
  const seen = new Set([top]);
  const arms: Expression[] = [];
  for (const part of seen) {
    if (typeof part === 'bigint' || part.op === 'variable') continue;
    if (!['select', 'wrap', 'min', 'max', 'sat'].includes(part.op)) arms.push(part);
    else for (const arg of part.args.slice(Number(part.op === 'select'))) seen.add(arg);
  }
  return arms.filter((arm) => arm !== top && partsOf(arm).every(({ op }) => op !== 'lookup')).slice(0, 3);
}

/** The line through two samples that lie between the limits, unless it is the variable itself. */
function lineThrough(samples: readonly Sample[], { lo, hi }: Range): Expression[] {
  const [one, other] = samples.filter(({ value }) => value > lo && value < hi);
  if (!other) return [];
  const slope = (other.value - one.value) / (other.variables[0] - one.variables[0]);
  const [scaled, offset] = [slope === 1n ? A : applied('mul', [A, slope]), one.value - slope * one.variables[0]];
  return slope === 0n ? [] : offset !== 0n ? [applied('add', [scaled, offset])] : scaled === A ? [] : [scaled];
}

function* limited(expression: Expression, samples: readonly Sample[]): Generator<Guess> {
  const limits = spanOf(samples.map(({ value }) => value));
  if (samples.every(({ value }) => value === limits.lo || value === limits.hi)) return;
  const isPair = samples[0].variables.length > 1;
  const [sum, difference] = [applied('add', [A, B]), applied('sub', [A, B])];
  const inner = isPair
    ? [
        applied('min', [A, B]),
        applied('max', [A, B]),
        sum,
        difference,
        applied('sub', [B, A]),
        applied('abs', [difference]),
      ]
    : [
        A,
        applied('abs', [A]),
        applied('neg', [applied('abs', [A])]),
        ...armsOf(expression),
        ...lineThrough(samples, limits),
      ];
  for (const one of inner) yield { expression: clamped(one, limits, samples), sign: one === sum ? 1n : -1n };
}

/** Counts that follow the leading zeros of a word, or of its magnitude, and are held between limits. */
function* counts(samples: readonly Sample[], range: Range): Generator<Expression> {
  const values = [...new Set(samples.map(({ value }) => value))].sort((a, b) => Number(a - b));
  const limits = spanOf(values);
  if (values.length < 4 || limits.hi - limits.lo > 64n) return;
  const type = { bits: narrowestType(range).bits > 32 ? 64 : 32, signed: false };
  const folded = applied('xor', [A, applied('shr', [A, BigInt(signedBits(range) - 1)])]);
  const words = range.lo >= 0n ? [A] : [A, applied('max', [A, 0n]), applied('not', [A]), folded, applied('abs', [A])];
  const middle = samples.find(({ value }) => value === values[values.length >> 1])!;
  for (const word of words) {
    const zeros = applied('clz', [word], type);
    const there = valueAt(zeros, middle.variables);
    const rising = there === middle.value ? zeros : applied('add', [zeros, middle.value - there]);
    for (const count of [rising, applied('sub', [middle.value + there, zeros])]) yield clamped(count, limits, samples);
  }
}

/** The count by which each sample is its variable shifted, where it is. */
function shiftsOf(op: 'shl' | 'shr', samples: readonly Sample[]): Sample[] {
  const length = (value: bigint): number => bitLength(value < 0n ? ~value : value);
  return samples.flatMap(({ variables, value }) => {
    const count = BigInt((length(value) - length(variables[0])) * (op === 'shl' ? 1 : -1));
    return count >= 0n &&
      variables[0] !== 0n &&
      variables[0] !== -1n &&
      valueAt(applied(op, [A, count]), variables) === value
      ? [{ variables, value: count }]
      : [];
  });
}

function* normalising(samples: readonly Sample[], range: Range): Generator<Expression> {
  yield* counts(samples, range);
  // Such functions often give 0 and what is below it an answer of their own.
  const atZero = samples.find(({ variables }) => variables[0] === 0n)?.value;
  for (const op of atZero === undefined ? [] : (['eq', 'le'] as const)) {
    const rest = samples.filter(({ variables: [a] }) => (op === 'eq' ? a !== 0n : a > 0n));
    for (const count of rest.length > 0 ? counts(rest, range) : [])
      yield applied('select', [applied(op, [A, 0n]), atZero!, count]);
  }
  for (const op of ['shl', 'shr'] as const) {
    const shifts = shiftsOf(op, samples);
    if (shifts.length < samples.length - 2 || shifts.length === 0) continue;
    const limits = spanOf(shifts.map(({ value }) => value));
    for (const count of counts(shifts, range))
      yield* [count, clamped(count, limits, samples)].map((one) => applied(op, [A, one]));
  }
}

export const costOf = (expression: Expression): number =>
  partsOf(expression).reduce((total, { op }) => total + (op === 'select' ? 1.5 : 1), 0);

/** Those that are cheaper, and right at every sample. Only the low `bits` of the expression count. */
export function guessesFor(expression: Expression, sets: readonly Intervals[], bits: number): Guess[] {
  const given = samplesOf(expression, sets);
  const isUnsigned = fits(spanOf(given.map(({ value }) => wrapTo(value, { bits, signed: true }))), {
    bits,
    signed: false,
  });
  const guesses = (isUnsigned ? [true] : [true, false]).flatMap((signed): Guess[] => {
    const samples = given.map(({ variables, value }) => ({ variables, value: wrapTo(value, { bits, signed }) }));
    const others = sets.length === 1 ? [...normalising(samples, hullOf(sets[0]))] : [];
    return [...limited(expression, samples), ...others.map((one) => ({ expression: one, sign: 1n }))];
  });
  const cost = costOf(expression);
  return guesses
    .filter((guess) =>
      given.every(({ variables, value }) => BigInt.asUintN(bits, valueAt(guess.expression, variables) - value) === 0n),
    )
    .filter((guess) => costOf(guess.expression) < cost)
    .sort((a, b) => costOf(a.expression) - costOf(b.expression));
}
