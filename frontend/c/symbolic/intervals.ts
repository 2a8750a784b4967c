/** Sets of integers, as a few ranges in rising order with gaps between them. */
import { greatest, least, magnitude, type Range } from '../../../model/integers.js';

export type Intervals = readonly Range[];

/** Enough for `x != 0 && x != -1`. More are joined, which only loses precision. */
const MOST_RANGES = 4;

export const isPoint = ({ lo, hi }: Range): boolean => lo === hi;
export const hullOf = (set: Intervals): Range => (set.length === 1 ? set[0] : { lo: set[0].lo, hi: set.at(-1)!.hi });
export const shifted = ({ lo, hi }: Range, by: bigint): Range => ({ lo: lo + by, hi: hi + by });
export const negated = ({ lo, hi }: Range): Range => ({ lo: -hi, hi: -lo });

/** Its `lo` is above its `hi` if they have nothing in common. */
export const overlap = (a: Range, b: Range): Range =>
  a.lo >= b.lo && a.hi <= b.hi ? a : { lo: greatest(a.lo, b.lo), hi: least(a.hi, b.hi) };

export const intersection = (a: Intervals, b: Intervals): Intervals =>
  a.flatMap((one) => b.map((other) => overlap(one, other))).filter(({ lo, hi }) => lo <= hi);

export function union(ranges: readonly Range[]): Intervals {
  const set: Range[] = [];
  for (const range of ranges.toSorted((a, b) => (a.lo < b.lo ? -1 : 1))) {
    const last = set.at(-1);
    if (last && (range.lo <= last.hi + 1n || set.length === MOST_RANGES))
      set[set.length - 1] = { lo: last.lo, hi: greatest(last.hi, range.hi) };
    else set.push(range);
  }
  return set;
}

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return magnitude(a);
}

/** Both for a positive divisor. */
export const floorDivide = (a: bigint, b: bigint): bigint => (a >= 0n ? a / b : -((b - 1n - a) / b));
export const ceilDivide = (a: bigint, b: bigint): bigint => -floorDivide(-a, b);

/** The range with its ends moved in to multiples of `step`. */
export const aligned = (range: Range, step: bigint): Range =>
  step <= 1n ? range : { lo: ceilDivide(range.lo, step) * step, hi: floorDivide(range.hi, step) * step };
