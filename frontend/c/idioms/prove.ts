/**
 * Proves that two expressions have the same low bits for all values of their variables. The values are cut into cells in
 * which every test is decided. There both are sums of the same few terms, and the sums are compared.
 *
 * With two variables `a` and `b`, a cell also bounds `a + b` or `a - b`, since that is where overflow and order show.
 */
import {
  bitLength,
  hull,
  point,
  powerOfTwo,
  rangeOf,
  within,
  wrapTo,
  type IntType,
  type Range,
} from '../../../model/integers.js';
import { operators, type OperatorName } from '../../../model/operators.js';
import { ceilDivide, floorDivide, isPoint, negated, overlap, shifted, type Intervals } from '../symbolic/intervals.js';
import { openBits, rangeOfResult } from '../symbolic/ranges.js';
import { COUNTS, type Expression } from './expression.js';

/** The ranges of `a`; or of `a`, `b` and their sum or difference. */
type Cell = readonly Range[];

/** A constant, and multiples of terms. Terms 0 and 1 are the variables. */
interface Sum {
  readonly factors: ReadonlyMap<number, bigint>;
  readonly constant: bigint;
  readonly range: Range;
}

/** An operator that is not linear. */
interface Term {
  readonly op: string;
  readonly args: readonly Sum[];
  readonly type?: IntType;
  readonly range: Range;
}

/** Thrown when a test is not decided: cut this range of the cell just below `at`, or if none is given, somewhere. */
class Undecided {
  constructor(readonly cut?: { readonly side: number; readonly at: bigint }) {}
}

const MOST_CELLS = 600;

const constant = (value: bigint): Sum => ({ factors: new Map(), constant: value, range: point(value) });
const times = (range: Range, factor: bigint): Range => operators.mul.range([range, point(factor)]);
const plus = (a: Range, b: Range): Range => ({ lo: a.lo + b.lo, hi: a.hi + b.hi });
const keyOf = (sum: Sum): string => `${[...sum.factors].sort(([a], [b]) => a - b).join(' ')} ${sum.constant}`;

class Evaluation {
  private readonly terms: Term[];
  private readonly numbers = new Map<string, number>();
  private readonly sums = new Map<Expression, Sum>();

  constructor(
    private readonly cell: Cell,
    private readonly sign: bigint,
  ) {
    this.terms = [0, 1].map((index) => ({ op: 'variable', args: [], range: cell[index] }));
  }

  agree(one: Expression, other: Expression, bits: number): boolean {
    let difference = this.combined([this.of(one), 1n], [this.of(other), -1n]);
    for (let term = this.terms.length - 1; term > 1; term--) {
      const [{ op, args, type }, factor] = [this.terms[term], difference.factors.get(term)];
      if (factor && op === 'wrap' && type!.bits >= bits)
        difference = this.combined([difference, 1n], [this.single(term), -factor], [args[0], factor]);
    }
    return [difference.constant, ...difference.factors.values()].every((value) => BigInt.asUintN(bits, value) === 0n);
  }

  private single(term: number): Sum {
    const { range } = this.terms[term];
    return isPoint(range) ? constant(range.lo) : { factors: new Map([[term, 1n]]), constant: 0n, range };
  }

  private combined(...parts: (readonly [Sum, bigint])[]): Sum {
    const factors = new Map<number, bigint>();
    let total = 0n;
    for (const [sum, by] of parts) {
      total += sum.constant * by;
      for (const [term, factor] of sum.factors) factors.set(term, (factors.get(term) ?? 0n) + factor * by);
    }
    const [a = 0n, b = 0n] = [factors.get(0), factors.get(1)];
    let range = point(total);
    for (const [term, factor] of factors)
      if (factor === 0n) factors.delete(term);
      else if (term > 1) range = plus(range, times(this.terms[term].range, factor));
    const { cell, sign } = this;
    const ways =
      cell.length === 1
        ? [[a]]
        : [
            [a, b, 0n],
            [0n, b - a * sign, a],
            [a - b * sign, 0n, b * sign],
          ];
    range = plus(range, ways.map((way) => way.map((by, side) => times(cell[side], by)).reduce(plus)).reduce(overlap));
    return isPoint(range) ? constant(range.lo) : { factors, constant: total, range };
  }

  private offset(sum: Sum, by: bigint): Sum {
    return { factors: sum.factors, constant: sum.constant + by, range: shifted(sum.range, by) };
  }

  /** The cut at which a sum passes from below `value` to `value` or above, if it follows one range of the cell. */
  private crossing({ factors, constant: offset }: Sum, value: bigint): Undecided {
    const [a = 0n, b = 0n] = [factors.get(0), factors.get(1)];
    if (factors.size > Number(a !== 0n) + Number(b !== 0n) || (a && b && b !== a * this.sign)) return new Undecided();
    const [side, factor] = a && b ? [2, a] : a ? [0, a] : [1, b];
    const at = factor > 0n ? ceilDivide(value - offset, factor) : floorDivide(offset - value, -factor) + 1n;
    return new Undecided(at > this.cell[side].lo && at <= this.cell[side].hi ? { side, at } : undefined);
  }

  private isBelow(a: Sum, b: Sum, gap = 0n): boolean {
    const difference = this.combined([a, 1n], [b, -1n]);
    if (difference.range.hi < gap || difference.range.lo >= gap) return difference.range.hi < gap;
    throw this.crossing(difference, gap);
  }

  private isEqual(a: Sum, b: Sum): boolean {
    return !this.isBelow(a, b) && this.isBelow(a, b, 1n);
  }

  private of(part: Expression): Sum {
    if (typeof part === 'bigint') return constant(part);
    if (part.op === 'variable') return this.single(part.index);
    if (!this.sums.has(part)) {
      const first = this.of(part.args[0]);
      let sum: Sum;
      if (part.op === 'select') sum = this.of(part.args[this.isEqual(first, constant(0n)) ? 2 : 1]);
      else if (part.op === 'lookup') sum = this.lookup(part.words, first);
      else
        sum = this.applied(
          part.op,
          part.args.map((arg) => this.of(arg)),
          part.type,
        );
      this.sums.set(part, sum);
    }
    return this.sums.get(part)!;
  }

  private lookup(words: readonly bigint[], { range }: Sum): Sum {
    const isInside = range.lo >= 0n && range.hi < words.length;
    const all =
      isInside &&
      words
        .slice(Number(range.lo), Number(range.hi) + 1)
        .map(point)
        .reduce(hull);
    if (!all || !isPoint(all)) throw new Undecided();
    return constant(all.lo);
  }

  private applied(op: OperatorName, args: readonly Sum[], type?: IntType): Sum {
    const [a, b] = operators[op].commutative && isPoint(args[0].range) ? args.toReversed() : args;
    const k = b && isPoint(b.range) ? b.range.lo : undefined;
    // A constant that changes only bits which are the same throughout the cell adds a constant.
    const isMask =
      k !== undefined && (op === 'and' || op === 'or' || op === 'xor') && a.range.lo < 0n === a.range.hi < 0n;
    if (isMask && ((op === 'and' ? ~k : k) & openBits(a.range)) === 0n)
      return this.offset(a, operators[op].evaluate([a.range.lo, k]) - a.range.lo);
    switch (op) {
      case 'add':
      case 'sub':
        return this.combined([a, 1n], [b, op === 'add' ? 1n : -1n]);
      case 'neg':
      case 'not':
        return this.offset(this.combined([a, -1n]), op === 'not' ? -1n : 0n);
      case 'lt':
      case 'le':
        return constant(BigInt(this.isBelow(a, b, BigInt(op === 'le'))));
      case 'eq':
      case 'ne':
        return constant(BigInt(this.isEqual(a, b) === (op === 'eq')));
      case 'min':
      case 'max':
        return this.isBelow(a, b) === (op === 'min') ? a : b;
      case 'abs':
        return this.isBelow(a, constant(0n)) ? this.combined([a, -1n]) : a;
      case 'sat':
        return this.applied('min', [
          this.applied('max', [a, constant(rangeOf(type!).lo)]),
          constant(rangeOf(type!).hi),
        ]);
      case 'wrap':
        return this.wrapped(a, type!);
      case 'shl':
      case 'shr':
        if (k === undefined || !within(b.range, COUNTS)) throw new Undecided();
        return op === 'shl' ? this.combined([a, 1n << k]) : this.shiftedDown(a, k);
      case 'mul':
        return k === undefined ? this.term(op, args) : this.combined([a, k]);
      case 'and':
        if (k !== undefined && k > 0n && (k & (k + 1n)) === 0n)
          return this.wrapped(a, { bits: bitLength(k), signed: false });
        return k === -1n ? a : (this.maskedAgain(a, k) ?? this.term(op, [a, b]));
      case 'or':
        return k === 0n ? a : this.term(op, [a, b]);
      case 'xor':
        return k === 0n
          ? a
          : k === -1n
            ? this.applied('not', [a])
            : (this.undone(a, b) ?? this.undone(b, a) ?? this.term(op, [a, b]));
      default:
        return this.term(op, args, type);
    }
  }

  /** If the sum is just one term. */
  private termOf({ factors, constant: offset }: Sum): Term | undefined {
    const [[term, factor] = []] = factors;
    return factors.size === 1 && factor === 1n && offset === 0n ? this.terms[term!] : undefined;
  }

  /** Two masks in turn are one. */
  private maskedAgain(a: Sum, mask: bigint | undefined): Sum | undefined {
    const { op, args = [] } = this.termOf(a) ?? {};
    const isMasked = op === 'and' && mask !== undefined && isPoint(args[1].range);
    return isMasked ? this.applied('and', [args[0], constant(mask & args[1].constant)]) : undefined;
  }

  /** `y`, if `both` is `one ^ y`. */
  private undone(both: Sum, one: Sum): Sum | undefined {
    const { op, args = [] } = this.termOf(both) ?? {};
    const same = op === 'xor' ? args.findIndex((arg) => keyOf(arg) === keyOf(one)) : -1;
    return same < 0 ? undefined : args[1 - same];
  }

  private wrapped(a: Sum, type: IntType): Sum {
    const [low, high] = [a.range.lo, a.range.hi].map((end) => end - wrapTo(end, type));
    if (low === high) return this.offset(a, -low);
    const crossing = high - low <= powerOfTwo(type.bits + 1) && this.crossing(a, high + rangeOf(type).lo);
    if (crossing && crossing.cut) throw crossing;
    return this.term('wrap', [a], type);
  }

  private shiftedDown(a: Sum, count: bigint): Sum {
    const { lo, hi } = rangeOfResult('shr', [a.range, point(count)]);
    const crossing = hi - lo === 1n && lo * hi === 0n && this.crossing(a, hi << count);
    if (crossing && crossing.cut) throw crossing;
    if (count === 0n) return a;
    const inner = this.termOf(a);
    if (inner?.op === 'shr') return this.shiftedDown(inner.args[0], count + inner.args[1].constant);
    return this.term('shr', [a, constant(count)]);
  }

  private term(op: OperatorName, args: readonly Sum[], type?: IntType): Sum {
    const ranges = args.map(({ range }) => range);
    if (ranges.every(isPoint))
      return constant(
        operators[op].evaluate(
          ranges.map(({ lo }) => lo),
          type,
        ),
      );
    const key = `${op} ${type?.bits} ${type?.signed} ${args.map(keyOf).join(';')}`;
    if (!this.numbers.has(key))
      this.numbers.set(key, this.terms.push({ op, args, type, range: rangeOfResult(op, ranges, type) }) - 1);
    return this.single(this.numbers.get(key)!);
  }
}

/** Signs come first, then powers of two, since that is where programs differ. */
function anyCut(cell: Cell): Undecided['cut'] {
  const mixed = cell.findIndex(({ lo, hi }) => lo < 0n && hi >= 0n);
  if (mixed >= 0) return { side: mixed, at: 0n };
  const side = cell.length - 1;
  const { lo, hi } = cell[side];
  if (lo === hi) return undefined;
  const [few, many] = lo < 0n ? [bitLength(~hi), bitLength(~lo)] : [bitLength(lo), bitLength(hi)];
  return { side, at: few === many ? ((lo + hi) >> 1n) + 1n : (lo < 0n ? -1n : 1n) << BigInt((few + many) >> 1) };
}

/** Each range narrowed by the other two; nothing if no values are left. */
function tightened(cell: Cell, sign: bigint): Cell[] {
  if (cell.length === 1) return [cell];
  const both = overlap(cell[2], plus(cell[0], times(cell[1], sign)));
  const a = overlap(cell[0], plus(both, times(cell[1], -sign)));
  const ranges = [a, overlap(cell[1], times(plus(both, negated(a)), sign)), both];
  return ranges.every(({ lo, hi }) => lo <= hi) ? [ranges] : [];
}

/** `sign` is that of `b` in the third range of a cell. False if they differ, or if no proof was found. */
export function proveEqual(
  one: Expression,
  other: Expression,
  bits: number,
  [as, bs]: readonly Intervals[],
  sign: bigint,
): boolean {
  const cells: Cell[] = as.flatMap((a) => (bs ? bs.map((b) => [a, b, plus(a, times(b, sign))]) : [[a]]));
  for (let count = 0; cells.length > 0; count++) {
    const cell = cells.pop()!;
    let cut: Undecided['cut'];
    try {
      if (new Evaluation(cell, sign).agree(one, other, bits)) continue;
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
      cut = error.cut;
    }
    cut ??= anyCut(cell);
    if (!cut || count > MOST_CELLS) return false;
    const { lo, hi } = cell[cut.side];
    for (const half of [
      { lo, hi: cut.at - 1n },
      { lo: cut.at, hi },
    ])
      cells.push(...tightened(cell.with(cut.side, half), sign));
  }
  return true;
}
