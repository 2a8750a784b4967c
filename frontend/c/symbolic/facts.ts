/** What the tests on the way to a place tell about values there. */
import {
  point,
  powerOfTwo,
  rangeOf,
  trailingZeros,
  within,
  wrapTo,
  type IntType,
  type Range,
} from '../../../model/integers.js';
import type { NodeId } from '../../../model/kernel.js';
import {
  aligned,
  ceilDivide,
  floorDivide,
  hullOf,
  intersection,
  isPoint,
  negated,
  overlap,
  shifted,
  union,
} from './intervals.js';
import type { Intervals } from './intervals.js';
import { isComparison, type Nodes } from './nodes.js';
import { isWord, type Integer, type Word } from './values.js';

interface Fact {
  readonly set: Intervals;
  /** What was known without it. */
  readonly before: Range;
}

/** The oldest are forgotten beyond this, which only loses precision. */
const MOST_FACTS = 256;
/** How many operators back a test is followed. */
const DEPTH = 6;
const FAR = powerOfTwo(300);

const atMost = (hi: bigint): Range => ({ lo: -FAR, hi });
const atLeast = (lo: bigint): Range => ({ lo, hi: FAR });
const mirrored = (set: Intervals): Intervals => set.map(negated).reverse();
const differenceKey = (a: Word, b: Word): string => `${a.node} - ${b.node}`;

export class Facts {
  constructor(
    private readonly nodes: Nodes,
    /** By node, or for the difference of two that were compared. */
    private readonly known = new Map<NodeId | string, Fact>(),
  ) {}

  copy(): Facts {
    return new Facts(this.nodes, new Map(this.known));
  }

  /** What holds on both ways. */
  commonWith(other: Facts): Facts {
    const both = new Map<NodeId | string, Fact>();
    for (const [key, fact] of this.known) {
      const second = other.known.get(key);
      if (second) both.set(key, second === fact ? fact : { ...fact, set: union([...fact.set, ...second.set]) });
    }
    return new Facts(this.nodes, both);
  }

  /** Where every way has come together again, the tests have told nothing. */
  dropIdle(isEveryWay: boolean): void {
    if (isEveryWay) this.known.clear();
    for (const [key, { set, before }] of this.known)
      if (set.length === 1 && within(before, set[0])) this.known.delete(key);
  }

  setOf(value: Integer): Intervals {
    if (typeof value === 'bigint') return [point(value)];
    const range = overlap(value.range, this.nodes.range(value.node));
    const fact = this.known.get(value.node);
    // Nothing is left only on a way that the program never takes.
    const set = fact ? intersection(fact.set, [range]) : [];
    return set.length > 0 ? set : [range.lo <= range.hi ? range : value.range];
  }

  rangeOf(value: Integer): Range {
    return hullOf(this.setOf(value));
  }

  difference(a: Word, b: Word): Range | undefined {
    const fact = this.known.get(differenceKey(a, b));
    return fact && hullOf(fact.set);
  }

  /** Records that a value lies in a set. False if it cannot. */
  assume(value: Integer, allowed: Intervals, depth = DEPTH): boolean {
    const before = this.setOf(value);
    const step = isWord(value) ? value.step : 1n;
    const set = union(
      intersection(before, allowed)
        .map((range) => aligned(range, step))
        .filter(({ lo, hi }) => lo <= hi),
    );
    if (set.length === 0) return false;
    if (!isWord(value) || (set.length === before.length && set.every((range, at) => within(before[at], range))))
      return true;
    // The guard knows of the test itself.
    if (depth < DEPTH || !isComparison(value.op)) this.note(value.node, set, hullOf(before));
    return depth === 0 || this.assumeOfOperands(value, set, depth - 1);
  }

  /** Passes on to a wrap what is known of its operand, which may be two ranges there though it is one here. */
  carryOver(value: Word, wrapped: Word, type: IntType): void {
    if (!this.known.has(value.node)) return;
    const all = rangeOf(type);
    const images = this.setOf(value).flatMap(({ lo, hi }) => {
      const [first, last] = [wrapTo(lo, type), wrapTo(hi, type)];
      if (hi - lo > all.hi - all.lo) return [all];
      return first <= last
        ? [{ lo: first, hi: last }]
        : [
            { lo: first, hi: all.hi },
            { lo: all.lo, hi: last },
          ];
    });
    this.assume(wrapped, union(images), 0);
  }

  private note(key: NodeId | string, set: Intervals, before: Range): void {
    this.known.set(key, { set, before: this.known.get(key)?.before ?? before });
    if (this.known.size > MOST_FACTS) this.known.delete(this.known.keys().next().value!);
  }

  assumeOfOperands({ op, args, type }: Word, set: Intervals, depth = DEPTH - 1): boolean {
    if (!op || op === 'select') return true;
    const [a, b] = typeof args[0] === 'bigint' && ['add', 'mul', 'and'].includes(op) ? args.toReversed() : args;
    const [all, k] = [hullOf(set), typeof b === 'bigint' ? b : undefined];
    const of = (operand: Integer, ranges: Intervals): boolean => this.assume(operand, ranges, depth);
    const each = (change: (range: Range) => Range): boolean =>
      of(a, union(set.map(change).filter(({ lo, hi }) => lo <= hi)));
    const divided = (by: bigint): boolean =>
      each(({ lo, hi }) => ({ lo: ceilDivide(lo, by), hi: floorDivide(hi, by) }));
    switch (op) {
      case 'lt':
      case 'le':
      case 'eq':
      case 'ne':
        return this.assumeComparison(op, all.lo === 1n, a, b, depth);
      case 'add':
        return k === undefined || each((range) => shifted(range, -k));
      case 'sub':
        if (typeof a === 'bigint')
          return of(
            b,
            mirrored(set).map((range) => shifted(range, a)),
          );
        return k === undefined || each((range) => shifted(range, k));
      case 'neg':
        return of(a, mirrored(set));
      case 'abs':
        return of(a, union([...mirrored(set), ...set]));
      case 'mul':
        return k === undefined || k <= 0n || divided(k);
      case 'shl':
        return k === undefined || divided(1n << k);
      case 'shr':
        return k === undefined || each(({ lo, hi }) => ({ lo: lo << k, hi: ((hi + 1n) << k) - 1n }));
      case 'wrap':
        return this.assumeOfLowBits(a, set, rangeOf(type!).lo, type!.bits, depth);
      case 'xor':
        if (k === -1n) return each(({ lo, hi }) => ({ lo: ~hi, hi: ~lo }));
        return k === undefined || !isPoint(all) || of(a, [point(all.lo ^ k)]);
      case 'or':
        return all.lo < 0n || args.every((arg) => of(arg, [{ lo: 0n, hi: all.hi }]));
      case 'and':
        if ((all.lo > 0n || all.hi < 0n) && !args.every((arg) => of(arg, [atMost(-1n), atLeast(1n)]))) return false;
        return k === undefined || k === 0n || this.assumeOfMasked(a, k, set, depth);
      default:
        return true;
    }
  }

  private assumeComparison(
    op: 'lt' | 'le' | 'eq' | 'ne',
    holds: boolean,
    a: Integer,
    b: Integer,
    depth: number,
  ): boolean {
    let difference: Intervals;
    if (op === 'eq' || op === 'ne') difference = (op === 'eq') === holds ? [point(0n)] : [atMost(-1n), atLeast(1n)];
    else difference = [holds ? atMost(op === 'lt' ? -1n : 0n) : atLeast(op === 'lt' ? 0n : 1n)];
    return [
      [a, b],
      [b, a],
    ].every(([one, other], side) => {
      const allowed = side === 0 ? difference : mirrored(difference);
      if (isWord(one) && isWord(other)) this.note(differenceKey(one, other), allowed, { lo: -FAR, hi: FAR });
      const sums = this.setOf(other).flatMap((base) =>
        allowed.map(({ lo, hi }) => ({ lo: lo + base.lo, hi: hi + base.hi })),
      );
      return this.assume(one, union(sums), depth);
    });
  }

  /** The value's low bits, read as a number from `first` up, are in the set. That trims each end of its range. */
  private assumeOfLowBits(value: Integer, set: Intervals, first: bigint, bits: number, depth: number): boolean {
    const { lo, hi } = this.rangeOf(value);
    const [low, high] = [lo, hi].map((end) => end - first - wrapTo(end - first, { bits, signed: false }));
    const between = { lo: low + first + powerOfTwo(bits), hi: high + first - 1n };
    const ends = [low, high].flatMap((base) => set.map((range) => shifted(range, base)));
    return this.assume(value, union(between.lo <= between.hi ? [...ends, between] : ends), depth);
  }

  /** A mask that is one run of ones keeps a field of the value. */
  private assumeOfMasked(value: Integer, mask: bigint, set: Intervals, depth: number): boolean {
    const below = powerOfTwo(trailingZeros(mask)) - 1n;
    const top = (mask | below) + 1n;
    const fields = set.map(({ lo, hi }) => ({ lo, hi: hi | below }));
    if (top === 0n) return this.assume(value, union(fields), depth);
    const isRun = top > 0n && top === (top & -top);
    return !isRun || this.assumeOfLowBits(value, fields, 0n, trailingZeros(top), depth);
  }
}
