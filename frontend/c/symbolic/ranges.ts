/** What an operator's result can be. These rules are tighter than the kernel language's, which users must be able to follow. */
import { bitLength, greatest, hull, least, point, powerOfTwo, rangeOf, wrapTo } from '../../../model/integers.js';
import type { IntType, Range } from '../../../model/integers.js';
import { operators, type OperatorName } from '../../../model/operators.js';
import { gcd, isPoint } from './intervals.js';

const bySign = (range: Range): Range[] =>
  range.lo < 0n && range.hi >= 0n
    ? [
        { lo: range.lo, hi: -1n },
        { lo: 0n, hi: range.hi },
      ]
    : [range];

/** The bits that may differ among the values of a range of one sign. */
export const openBits = ({ lo, hi }: Range): bigint => powerOfTwo(bitLength(lo ^ hi)) - 1n;

function bitwise(op: 'and' | 'or' | 'xor', a: Range, b: Range): Range {
  if (isPoint(b) && (b.lo === 0n || b.lo === -1n))
    return op === 'xor' && b.lo === -1n
      ? { lo: ~a.hi, hi: ~a.lo }
      : (op === 'and') === (b.lo === 0n) && op !== 'xor'
        ? b
        : a;
  const flipsAll = op === 'xor' && isPoint(b) && (b.lo & (b.lo + 1n)) === 0n && a.lo >= 0n && a.hi <= b.lo;
  if (flipsAll) return { lo: b.lo - a.hi, hi: b.lo - a.lo };
  const [openA, openB] = [openBits(a), openBits(b)];
  const [onesA, onesB] = [a.lo & ~openA, b.lo & ~openB];
  if (op === 'xor') return { lo: (onesA ^ onesB) & ~(openA | openB), hi: (onesA ^ onesB) | openA | openB };
  if (op === 'or') {
    const [lo, hi] = [onesA | onesB, onesA | onesB | openA | openB];
    return { lo: [a, b].reduce((most, one) => (one.lo < 0n === lo < 0n ? greatest(most, one.lo) : most), lo), hi };
  }
  const [lo, hi] = [onesA & onesB, (onesA | openA) & (onesB | openB)];
  return { lo, hi: [a, b].reduce((most, one) => (one.hi < 0n === hi < 0n ? least(most, one.hi) : most), hi) };
}

export function rangeOfResult(op: OperatorName, args: readonly Range[], type?: IntType): Range {
  const [a, b] = args;
  switch (op) {
    case 'and':
    case 'or':
    case 'xor':
      return bySign(a)
        .flatMap((one) => bySign(b).map((other) => bitwise(op, one, other)))
        .reduce(hull);
    case 'add':
      return { lo: a.lo + b.lo, hi: a.hi + b.hi };
    case 'wrap': {
      const lo = wrapTo(a.lo, type!);
      return lo + a.hi - a.lo <= rangeOf(type!).hi ? { lo, hi: lo + a.hi - a.lo } : rangeOf(type!);
    }
    case 'lt':
      return { lo: BigInt(a.hi < b.lo), hi: BigInt(a.lo < b.hi) };
    case 'le':
      return { lo: BigInt(a.hi <= b.lo), hi: BigInt(a.lo <= b.hi) };
    case 'eq':
    case 'ne':
      if (a.hi < b.lo || b.hi < a.lo) return point(BigInt(op === 'ne'));
      return isPoint(a) && isPoint(b) ? point(BigInt(op === 'eq')) : { lo: 0n, hi: 1n };
    case 'clz':
      return operators.clz.range([rangeOfResult('wrap', args, type)], type);
    default:
      return operators[op].range(args, type);
  }
}

const lowestBit = (value: bigint): bigint => value & -value;

/** A number that the result is a multiple of, given such a number for each operand. Only 0 is a multiple of 0. */
export function stepOfResult(
  op: OperatorName,
  [a, b]: readonly bigint[],
  ranges: readonly Range[],
  type?: IntType,
): bigint {
  switch (op) {
    case 'add':
    case 'sub':
    case 'min':
    case 'max':
      return gcd(a, b);
    case 'neg':
    case 'abs':
      return a;
    case 'mul':
      return a * b;
    case 'shl':
      return a << ranges[1].lo;
    case 'shr':
      return lowestBit(a) >> ranges[1].hi || 1n;
    case 'and':
      return greatest(lowestBit(a), lowestBit(b));
    case 'or':
    case 'xor':
      return lowestBit(a | b);
    case 'wrap':
      return ranges[0].lo >= rangeOf(type!).lo && ranges[0].hi <= rangeOf(type!).hi
        ? a
        : gcd(a, powerOfTwo(type!.bits));
    default:
      return 1n;
  }
}
