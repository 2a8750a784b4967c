/**
 * Other ways to compute a term, for cores that lack its operator or the width for it. Each is an exact identity on the
 * ranges. None knows the core: selection prices them all, and expands their parts in turn.
 */
import {
  bitLength,
  fits,
  hull,
  narrowestType,
  powerOfTwo,
  rangeOf,
  signedBits,
  trailingZeros,
  type IntType,
} from '../../model/integers.js';
import type { Idioms } from '../machine/machine.js';
import { isPowerOfTwo, type Algebra } from '../terms/algebra.js';
import { constantOf, isBoolean, narrow, type Term } from '../terms/term.js';
import { expandConstant, expandProduct } from './expand-products.js';

/** -1 for a negative value, else 0. */
const signMask = (t: Algebra, x: Term): Term => t.shr(x, signedBits(x.range) - 1);
const bit = (t: Algebra, x: Term, index: number): Term => t.low(t.shr(x, index), 1);
const inverted = (t: Algebra, flag: Term): Term[] => [t.xor(flag, 1), t.sub(1, flag)];

/** A shift by a run-time count, one bit of the count at a time. */
function barrel(t: Algebra, op: 'shl' | 'shr', x: Term, count: Term): Term[] {
  const stages = bitLength(count.range.hi);
  if (stages > 8) return [];
  for (let stage = 0; stage < stages; stage++) x = t.select(bit(t, count, stage), t[op](x, 1 << stage), x);
  return [x];
}

/** `x >> count` with no shifter: the quotient's bits one at a time, from comparisons. */
function longDivision(t: Algebra, x: Term, count: number): Term {
  const bits = signedBits(x.range) - 1;
  const negative = t.lt(x, 0);
  let rest = narrow(t.add(x, t.mul(negative, powerOfTwo(bits))), { lo: 0n, hi: powerOfTwo(bits) - 1n });
  let quotient = t.neg(negative);
  for (let index = bits - 1; index >= count; index--) {
    const weight = powerOfTwo(index);
    const set = t.lt(weight - 1n, rest);
    quotient = t.add(t.mul(quotient, 2), set);
    rest = narrow(t.sub(rest, t.mul(set, weight)), { lo: 0n, hi: weight - 1n });
  }
  return quotient;
}

function shiftRight(t: Algebra, x: Term, count: Term, idioms: Idioms): Term[] {
  const k = constantOf(count);
  const longest = signedBits(x.range) - 1;
  const twice = (first: Term, second: Term): Term => t.literally('shr', [t.literally('shr', [x, first]), second]);
  if (k === undefined) {
    const limited = count.range.hi > longest ? [t.shr(x, t.min(count, longest))] : [];
    if (bitLength(count.range.hi) > bitLength(BigInt(longest))) return limited;
    return [...limited, ...barrel(t, 'shr', x, count), twice(t.shr(count, 1), t.shr(t.add(count, 1), 1))];
  }
  if (k > longest) return [t.shr(x, longest)];
  const found = k > 1n ? [twice(t.constant(k >> 1n), t.constant(k - (k >> 1n)))] : [];
  for (const step of idioms.fixedShifts.filter((fixed) => fixed < k)) {
    let chain = t.shr(x, k % BigInt(step));
    for (let left = k / BigInt(step); left > 0n; left--) chain = t.literally('shr', [chain, t.constant(step)]);
    found.push(chain);
    // The built-in shift first, which may bring the value within reach of a narrower shifter.
    if (step > 1) found.push(twice(t.constant(step), t.constant(k - BigInt(step))));
  }
  if (k === BigInt(longest)) found.push(t.neg(t.lt(x, 0)));
  // An unsigned value in a signed word: shift it arithmetically, and clear what the sign dragged in.
  if (x.range.lo >= 0n && k < longest)
    found.push(t.low(t.shr(t.wrap(x, { bits: longest, signed: true }), k), longest - Number(k)));
  return k < longest && !idioms.shiftsFreely && idioms.fixedShifts.length === 0
    ? [...found, longDivision(t, x, Number(k))]
    : found;
}

function extreme(t: Algebra, op: 'min' | 'max', a: Term, b: Term, idioms: Idioms): Term[] {
  const gap = t.sub(a, b);
  const shortfall = t.and(gap, signMask(t, gap));
  const [yes, no] = op === 'min' ? [a, b] : [b, a];
  const other = op === 'min' ? 'max' : 'min';
  const found = [
    t.literally('select', [t.lt(a, b), yes, no]),
    op === 'min' ? t.add(b, shortfall) : t.sub(a, shortfall),
    t.sub(a, t[other](gap, 0)),
    t.neg(t[other](t.neg(a), t.neg(b))),
  ];
  if (b.op !== 'const') found.push(t.shr(t[op === 'min' ? 'sub' : 'add'](t.add(a, b), t.abs(gap)), 1));
  if (b.op !== 'const') return [...found, t.add(b, t[op](gap, 0))];
  // Slide the value until the limit meets the edge of a saturating op.
  for (const type of idioms.saturations) {
    const slide = (op === 'min' ? rangeOf(type).hi : rangeOf(type).lo) - b.value;
    if (fits(t.add(t[op](a, b), slide).range, type)) found.push(t.sub(t.sat(t.add(a, slide), type), slide));
  }
  return found;
}

function saturation(t: Algebra, x: Term, type: IntType, idioms: Idioms): Term[] {
  const { lo, hi } = rangeOf(type);
  const floored = t.max(x, lo);
  const found = [floored.range.hi <= hi ? floored : t.literally('min', [floored, t.constant(hi)])];
  found.push(t.select(t.lt(x, lo), lo, t.select(t.lt(hi, x), hi, x)));
  if (x.op === 'abs') found.push(t.max(t.sat(x.args[0], type), t.sat(t.neg(x.args[0]), type)));
  const half = powerOfTwo(type.bits - 1);
  // In an accumulator that words enter and leave at its upper end. The bits that a shift dropped ride along.
  for (const count of idioms.shiftsFreely
    ? []
    : idioms.fixedShifts.filter((fixed) => fixed + 1 >= signedBits(x.range))) {
    const dropped = x.op === 'shr' ? Number(constantOf(x.args[1]) ?? 0n) : 0;
    const raised = dropped > 0 && dropped <= count ? t.shl(x.args[0], count - dropped) : t.shl(x, count);
    const clamped = t.literally('min', [t.max(raised, lo << BigInt(count)), t.constant(hi << BigInt(count))]);
    found.push(t.literally('shr', [clamped, t.constant(count)]));
  }
  if (!type.signed) return [...found, t.add(t.sat(t.sub(x, half), { ...type, signed: true }), half)];
  for (const wider of idioms.saturations.filter(({ bits, signed }) => signed && bits > type.bits)) {
    const spare = wider.bits - type.bits;
    // The bits that a shift dropped may as well ride along below the result.
    const dropped = x.op === 'shr' ? Number(constantOf(x.args[1]) ?? 0n) : 0;
    const raised = dropped > 0 ? t.shr(t.shl(x.args[0], spare), dropped) : t.shl(x, spare);
    const kept = dropped >= spare ? t.shr(x.args[0], dropped - spare) : raised;
    found.unshift(t.shr(t.sat(kept, wider), spare));
  }
  return found;
}

function truncation(t: Algebra, x: Term, type: IntType, idioms: Idioms): Term[] {
  const half = type.signed ? powerOfTwo(type.bits - 1) : 0n;
  const found = [t.sub(x, t.shl(t.shr(t.add(x, half), type.bits), type.bits))];
  if (type.signed)
    found.push(t.sub(t.xor(t.low(x, type.bits), half), half), t.sub(t.low(t.add(x, half), type.bits), half));
  for (const wider of idioms.truncations.filter(({ bits }) => bits >= type.bits)) {
    const spare = wider.bits - type.bits;
    const through = (value: Term): Term => t.shr(t.wrap(t.shl(value, spare), wider), spare);
    const bias = powerOfTwo(type.bits - 1) * (wider.signed ? 1n : -1n);
    found.push(wider.signed === type.signed ? through(x) : t.add(through(t.sub(x, bias)), bias));
  }
  return found;
}

function bitwise(t: Algebra, op: 'and' | 'or' | 'xor', a: Term, b: Term): Term[] {
  const sum = t.add(a, b);
  const flags = isBoolean(a) && isBoolean(b);
  if (op === 'or')
    return [
      t.sub(sum, t.and(a, b)),
      t.not(t.and(t.not(a), t.not(b))),
      ...(flags ? [t.max(a, b), t.shr(t.add(sum, 1), 1)] : []),
    ];
  if (op === 'xor') {
    const flip = flags && b.op === 'const' ? [t.sub(1, a)] : [];
    return [t.sub(t.or(a, b), t.and(a, b)), t.sub(sum, t.shl(t.and(a, b), 1)), ...flip];
  }
  const found = [t.sub(sum, t.or(a, b)), t.not(t.or(t.not(a), t.not(b))), t.shr(t.sub(sum, t.xor(a, b)), 1)];
  if (flags) found.push(t.mul(a, b), t.shr(sum, 1));
  const isMask = ({ range }: Term): boolean => range.lo === -1n && range.hi === 0n;
  if (isMask(a) || isMask(b)) return [...found, isMask(a) ? t.select(t.neg(a), b, 0) : t.select(t.neg(b), a, 0)];
  const mask = constantOf(b);
  if (mask === undefined) {
    // With no logic at all: two bits are both set when their sum carries.
    const { bits, signed } = narrowestType(hull(a.range, b.range));
    let total = t.constant(0);
    for (let index = 0; index < bits && !flags; index++) {
      const both = t.shr(t.add(bit(t, a, index), bit(t, b, index)), 1);
      total = t.add(total, t.mul(both, powerOfTwo(index) * (signed && index === bits - 1 ? -1n : 1n)));
    }
    return flags || bits > 32 ? found : [...found, total];
  }
  // A constant mask, one run of ones at a time.
  const gap = trailingZeros(mask);
  const ones = mask >> BigInt(gap);
  if (ones === -1n) return [...found, t.shl(t.shr(a, gap), gap)];
  const run = trailingZeros(ones + 1n);
  const rest = isPowerOfTwo(ones + 1n) ? 0 : t.and(a, mask - ((powerOfTwo(run) - 1n) << BigInt(gap)));
  return [...found, t.add(t.shl(t.low(t.shr(a, gap), run), gap), rest)];
}

function less(t: Algebra, a: Term, b: Term): Term[] {
  const gap = t.sub(a, b);
  const halved = t.sub(t.sub(t.shr(a, 1), t.shr(b, 1)), t.low(t.and(t.not(a), b), 1));
  const found = [
    t.neg(signMask(t, gap)),
    ...inverted(t, t.le(b, a)),
    t.le(t.add(a, 1), b),
    t.lt(gap, 0),
    t.lt(halved, 0),
  ];
  if (a.range.lo < 0n || b.range.lo < 0n) return found;
  // Unsigned values as wide as a signed word compare rightly once their top bits are flipped.
  const half = powerOfTwo(Math.max(bitLength(a.range.hi), bitLength(b.range.hi)) - 1);
  return [...found, t.lt(t.sub(a, half), t.sub(b, half))];
}

function choice(t: Algebra, test: Term, yes: Term, no: Term): Term[] {
  const flag = isBoolean(test) ? test : t.ne(test, 0);
  const gap = t.sub(yes, no);
  const mask = t.neg(flag);
  const found = [
    t.add(no, t.mul(flag, gap)),
    t.add(no, t.and(mask, gap)),
    t.xor(no, t.and(mask, t.xor(yes, no))),
    t.add(
      no,
      t.max(
        t.min(gap, t.mul(flag, gap.range.hi < 0n ? 0n : gap.range.hi)),
        t.mul(flag, gap.range.lo > 0n ? 0n : gap.range.lo),
      ),
    ),
  ];
  if (flag !== test) found.push(t.literally('select', [flag, yes, no]));
  if (test.op === 'ne') found.push(t.select(t.sub(test.args[0], test.args[1]), yes, no));
  if (test.op === 'eq') found.push(t.select(t.sub(test.args[0], test.args[1]), no, yes));
  return found;
}

/** The low bits of a value in reverse order. */
function bitByBit(t: Algebra, x: Term, bits: number): Term {
  const moved = (bit: number): Term => t.shl(t.apply('and', [t.shr(x, bit), t.constant(1)]), bits - 1 - bit);
  return Array.from({ length: bits }, (_, bit) => moved(bit)).reduce((sum, part) => t.add(sum, part));
}

function zeroCount(t: Algebra, x: Term, type: IntType, idioms: Idioms): Term[] {
  const word = t.low(x, type.bits);
  const own = signedBits(x.range) - 1;
  const found = idioms.zeroCounts
    .filter(({ bits }) => bits > type.bits)
    .map((wider) => t.sub(t.apply('clz', [word], wider), wider.bits - type.bits));
  // Above the value's own bits there are only copies of its sign.
  if (own > 0 && own < type.bits) {
    const count = t.add(t.apply('clz', [x], { bits: own, signed: false }), type.bits - own);
    return [...found, t.select(t.lt(x, 0), 0, count)];
  }
  // Halve the bits still in question until one is left.
  let [rest, length] = [word, t.constant(0)];
  for (let step = 1 << (31 - Math.clz32(type.bits)); step >= 1; step >>= 1) {
    const upper = t.shr(rest, step);
    const more = t.lt(0, upper);
    rest = narrow(t.select(more, upper, rest), { lo: 0n, hi: powerOfTwo(step) - 1n });
    length = t.add(length, t.mul(more, step));
  }
  return [...found, t.sub(type.bits, t.add(length, rest))];
}

/** `total + part` or `total - part`, where the part is itself a sum: for accumulators that take one product at a time. */
function piecewise(t: Algebra, total: Term, op: 'add' | 'sub', part: Term, idioms: Idioms): Term[] {
  const forms = part.op === 'mul' ? expandProduct(t, part.args[0], part.args[1], idioms) : [part];
  return forms.flatMap((form) => {
    if (form.op !== 'add' && form.op !== 'sub') return [];
    return [t.literally(form.op === op ? 'add' : 'sub', [t.literally(op, [total, form.args[0]]), form.args[1]])];
  });
}

/** `x + constant` in several strides. */
function striding(t: Algebra, x: Term, constant: bigint, { strides }: Idioms): Term[] {
  return strides.flatMap((stride) => {
    const whole = constant / stride;
    if (whole < 1n || whole > 16n || constant === stride) return [];
    let sum = t.add(x, constant % stride);
    for (let count = 0n; count < whole; count++) sum = t.literally('add', [sum, t.constant(stride)]);
    return [sum];
  });
}

/** For an accumulator that words enter and leave at its upper end: the same operator, done up there. */
function raisedForms(t: Algebra, term: Term, { shiftsFreely, fixedShifts }: Idioms): Term[] {
  const { op, args } = term;
  if (shiftsFreely || (op !== 'add' && op !== 'sub' && op !== 'min' && op !== 'max' && op !== 'abs')) return [];
  const counts = fixedShifts.filter((count) => count > 1 && args.every((arg) => signedBits(arg.range) <= count + 1));
  return counts.map((count) =>
    t.literally('shr', [
      t.apply(
        op,
        args.map((arg) => t.shl(arg, count)),
      ),
      t.constant(count),
    ]),
  );
}

function alternatives(t: Algebra, term: Term, idioms: Idioms): Term[] {
  const [a, b] = term.args;
  switch (term.op) {
    case 'const':
      return expandConstant(t, term.value);
    case 'add':
      return [
        t.literally('sub', [a, t.neg(b)]),
        t.literally('sub', [b, t.neg(a)]),
        ...piecewise(t, a, 'add', b, idioms),
        ...piecewise(t, b, 'add', a, idioms),
        ...(b.op === 'const' ? striding(t, a, b.value, idioms) : []),
      ];
    case 'sub':
      return [
        t.add(a, t.neg(b)),
        t.neg(t.sub(b, a)),
        t.add(t.add(a, t.not(b)), 1),
        ...piecewise(t, a, 'sub', b, idioms),
      ];
    case 'mul':
      return expandProduct(t, a, b, idioms);
    case 'shl':
      return [t.mul(a, t.shl(1, b)), ...barrel(t, 'shl', a, b), t.shl(t.shl(a, t.shr(b, 1)), t.shr(t.add(b, 1), 1))];
    case 'shr':
      return shiftRight(t, a, b, idioms);
    case 'not':
      return [t.add(t.neg(a), -1)];
    case 'abs':
      return [
        t.max(a, t.neg(a)),
        t.literally('select', [t.lt(a, 0), t.neg(a), a]),
        t.sub(t.xor(a, signMask(t, a)), signMask(t, a)),
        t.sub(t.shl(t.max(a, 0), 1), a),
      ];
    case 'min':
    case 'max':
      return extreme(t, term.op, a, b, idioms);
    case 'sat':
      return saturation(t, a, term.type!, idioms);
    case 'wrap':
      return truncation(t, a, term.type!, idioms);
    case 'and':
    case 'or':
    case 'xor':
      return bitwise(t, term.op, a, b);
    case 'lt':
      return less(t, a, b);
    case 'le':
      return [...inverted(t, t.lt(b, a)), t.lt(a, t.add(b, 1))];
    case 'eq':
      return [...inverted(t, t.ne(a, b)), t.eq(t.sub(a, b), 0), t.select(t.sub(a, b), 0, 1)];
    case 'ne':
      return [
        ...inverted(t, t.eq(a, b)),
        t.add(t.lt(a, b), t.lt(b, a)),
        t.literally('select', [t.sub(a, b), t.constant(1), t.constant(0)]),
      ];
    case 'select':
      return choice(t, a, b, term.args[2]);
    case 'clz':
      return zeroCount(t, a, term.type!, idioms);
    case 'reverse':
      return [bitByBit(t, a, term.type!.bits)];
    default:
      return [];
  }
}

export function expansions(terms: Algebra, term: Term, idioms: Idioms): Term[] {
  terms.span = term.span;
  return [...new Set([...raisedForms(terms, term, idioms), ...alternatives(terms, term, idioms)])].filter(
    (other) => other !== term,
  );
}
