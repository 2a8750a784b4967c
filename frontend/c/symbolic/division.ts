/** C's `/` and `%`, which no core has. A quotient is rounded towards zero. */
import { bitLength, greatest, least, magnitude, powerOfTwo, type Range } from '../../../model/integers.js';
import { stepOf, type Arithmetic } from './arithmetic.js';
import { gcd } from './intervals.js';
import { isWord, type Integer } from './values.js';

export interface Division {
  readonly quotient: Integer;
  readonly remainder: Integer;
}

const sizeOf = ({ lo, hi }: Range): bigint => greatest(magnitude(lo), magnitude(hi));

/** For a divisor above 0. A multiplication by its reciprocal, with as few bits as are exact over the range. */
function quotientByConstant(math: Arithmetic, value: Integer, divisor: bigint): Integer {
  const range = math.rangeOf(value);
  const isNegative = math.apply('lt', [value, 0n]);
  const count = BigInt(bitLength(divisor) - 1);
  if (divisor === 1n << count && stepOf(value) % divisor === 0n) return math.apply('shr', [value, count]);
  if (divisor === 1n << count)
    return math.apply('shr', [
      isNegative === 0n ? value : math.select(isNegative, math.apply('add', [value, divisor - 1n]), value),
      count,
    ]);
  for (let shift = count; ; shift++) {
    const factor = (1n << shift) / divisor + 1n;
    if ((factor * divisor - (1n << shift)) * sizeOf(range) >= 1n << shift) continue;
    const floor = math.apply('shr', [math.apply('mul', [value, factor]), shift]);
    return isNegative === 0n ? floor : math.apply('add', [floor, isNegative]);
  }
}

function byConstant(math: Arithmetic, value: Integer, divisor: bigint): Division {
  const [range, size] = [math.rangeOf(value), magnitude(divisor)];
  const quotient = math.narrowed(quotientByConstant(math, value, size), { lo: range.lo / size, hi: range.hi / size });
  let remainder: Integer;
  if (sizeOf(range) < size) remainder = value;
  else if (range.lo >= 0n && (size & (size - 1n)) === 0n) remainder = math.apply('and', [value, size - 1n]);
  else if (range.lo >= 0n && range.hi < 2n * size)
    remainder = math.select(math.apply('lt', [value, size]), value, math.apply('sub', [value, size]));
  else remainder = math.apply('sub', [value, math.apply('mul', [quotient, size])]);
  const step = gcd(stepOf(value), size);
  return {
    quotient: divisor < 0n ? math.apply('neg', [quotient]) : quotient,
    remainder: math.narrowed(
      remainder,
      { lo: range.lo < 0n ? step - size : 0n, hi: range.hi > 0n ? size - step : 0n },
      step,
    ),
  };
}

/** Restoring division, a bit at a time. Neither operand is ever negative, and the divisor is never 0. */
function longDivision(math: Arithmetic, value: Integer, divisor: Integer): Division {
  const { nodes } = math;
  const [most, divisors] = [math.rangeOf(value).hi, math.rangeOf(divisor)];
  const room = { lo: 0n, hi: math.widestRange(value).hi };
  const inRoom = (one: Integer): Integer => (isWord(one) ? math.ofNode(nodes.narrow(one.node, room)) : one);
  const bits = bitLength(most / divisors.lo);
  let [quotient, remainder]: Integer[] = [0n, value];
  for (const pass of nodes.graph.tracer.loop(bits, nodes.span)) {
    const place = BigInt(bits - 1 - pass);
    // On the nodes alone, so that what is taken away fits whichever way the program goes.
    const [rest, by] = [remainder, divisor].map((one) => math.nodeOf(one));
    const goes = nodes.apply('le', [by, nodes.apply('shr', [rest, nodes.constant(place)])]);
    const taken = nodes.apply('shl', [nodes.apply('select', [goes, by, nodes.constant(0n)]), nodes.constant(place)]);
    remainder = inRoom(math.ofNode(nodes.apply('sub', [rest, nodes.narrow(taken, room)])));
    quotient = math.apply('add', [math.apply('shl', [quotient, 1n]), math.ofNode(goes)]);
  }
  return {
    quotient: math.narrowed(quotient, { lo: 0n, hi: least(most / divisors.lo, powerOfTwo(bits) - 1n) }),
    remainder: math.narrowed(remainder, { lo: 0n, hi: least(most, divisors.hi - 1n) }),
  };
}

/** C leaves a division by 0 undefined. Here it divides by 1. */
export function divide(math: Arithmetic, value: Integer, divisor: Integer): Division {
  const [top, bottom] = [math.known(value), math.known(divisor)];
  if (bottom !== undefined)
    return top === undefined
      ? byConstant(math, value, bottom || 1n)
      : { quotient: top / (bottom || 1n), remainder: top % (bottom || 1n) };
  const size = (one: Integer): Integer => (math.widestRange(one).lo < 0n ? math.apply('abs', [one]) : one);
  const positive = math.widestRange(size(divisor)).lo > 0n ? size(divisor) : math.apply('max', [size(divisor), 1n]);
  const { quotient, remainder } = longDivision(math, size(value), positive);
  const signed = (test: Integer, one: Integer): Integer => math.select(test, math.apply('neg', [one]), one);
  const [isNegative, byNegative] = [value, divisor].map((one) => math.apply('lt', [one, 0n]));
  const differ =
    isNegative === 0n ? byNegative : byNegative === 0n ? isNegative : math.apply('xor', [isNegative, byNegative]);
  return { quotient: signed(differ, quotient), remainder: signed(isNegative, remainder) };
}
