/** Every operator, on wide values. An operator that is not modular in an operand is given that operand exactly. */
import {
  bitLength,
  hull,
  magnitude,
  point,
  powerOfTwo,
  rangeOf,
  signedBits,
  trailingZeros,
  type IntType,
  type Range,
} from '../../../model/integers.js';
import type { NodeId } from '../../../model/kernel.js';
import { operators, type OperatorName } from '../../../model/operators.js';
import { isPowerOfTwo } from '../../terms/algebra.js';
import { EXACT, type Need } from '../../terms/term.js';
import { bitsOf, Limbs, scaledRange, type Limb, type Wide } from './limbs.js';
import { fitsWord, placesOf } from './widths.js';

const constantOf = ({ range }: Wide): bigint | undefined => (range.lo === range.hi ? range.lo : undefined);

export class Arithmetic extends Limbs {
  /** At least the low `need` bits of the result are valid, if the operands have the bits that those depend on. */
  apply(op: OperatorName, [a, b, c]: readonly Wide[], need: Need, type?: IntType): Wide {
    const { nodes } = this;
    const flag = (node: NodeId, wanted: boolean): Wide =>
      this.exactly(wanted ? node : nodes.apply('xor', [node, nodes.constant(1)]));
    switch (op) {
      case 'add':
      case 'sub':
        return this.linear(op, a, b, need);
      case 'neg':
      case 'not':
        return this.linear('sub', this.constant(op === 'neg' ? 0n : -1n), a, need);
      case 'mul':
        return this.product(a, b, need);
      case 'and':
      case 'or':
      case 'xor':
        return this.digitwise(a, b, operators[op].range([a.range, b.range]), need, (x, y) => nodes.apply(op, [x, y]));
      case 'shl':
        return this.shiftedLeft(a, b, need);
      case 'shr':
        return this.shiftedRight(a, b);
      case 'lt':
        return flag(this.less(a, b), true);
      case 'le':
        return flag(this.less(b, a), false);
      case 'eq':
      case 'ne':
        return this.exactly(nodes.apply(op, [this.truth(this.linear('sub', a, b)), nodes.constant(0)]));
      case 'min':
        return this.choice(this.less(a, b), a, b, need);
      case 'max':
        return this.choice(this.less(a, b), b, a, need);
      case 'abs':
        return this.choice(this.less(a, this.constant(0n)), this.apply('neg', [a], need), a, need);
      case 'select':
        return this.choice(this.truth(a), b, c, need);
      case 'wrap':
        return need <= type!.bits ? this.truncated(a, need, true) : this.wrapped(a, type!);
      case 'sat':
        return this.saturated(a, type!, need);
      case 'clz':
        return this.exactly(this.leadingZeros(a, type!.bits));
      case 'reverse':
        return this.reversed(a, type!.bits);
    }
  }

  private exactly(node: NodeId): Wide {
    return this.of(node, this.nodes.range(node));
  }

  private linear(op: 'add' | 'sub', a: Wide, b: Wide, need: Need = EXACT): Wide {
    const limbs = [...a.limbs, ...b.limbs.map((limb) => ({ ...limb, subtracted: op === 'sub' }))];
    return this.sum(limbs, operators[op].range([a.range, b.range]), Math.min(need, a.valid, b.valid));
  }

  private raised({ limbs, range, valid }: Wide, count: number): Wide {
    return {
      limbs: limbs.map(({ node, place }) => ({ node, place: place + count })),
      range: scaledRange(range, count),
      valid: valid + count,
    };
  }

  /** Digits that suit the multiplier. */
  private factors(value: Wide): Limb[] {
    const { limb } = this.widths;
    const places = placesOf(bitsOf(value), limb, limb + 1);
    return this.digits(value, places, limb + 1).map((node, at) => ({ node, place: places[at] }));
  }

  private product(a: Wide, b: Wide, need: Need): Wide {
    for (const [one, other] of [
      [a, b],
      [b, a],
    ]) {
      const factor = constantOf(other);
      if (factor === undefined || !isPowerOfTwo(magnitude(factor))) continue;
      const scaled = this.raised(one, trailingZeros(factor));
      return factor > 0n ? scaled : this.apply('neg', [scaled], need);
    }
    const valid = Math.min(need, a.valid, b.valid);
    const others = this.factors(b);
    const products = this.factors(a).flatMap((x) =>
      others
        .filter((y) => x.place + y.place < valid)
        .map((y) => ({ node: this.nodes.apply('mul', [x.node, y.node]), place: x.place + y.place })),
    );
    return this.sum(products, operators.mul.range([a.range, b.range]), valid);
  }

  private digitwise(a: Wide, b: Wide, range: Range, need: Need, combine: (x: NodeId, y: NodeId) => NodeId): Wide {
    const whole = signedBits(hull(a.range, b.range));
    const valid = Math.min(need < whole ? need : EXACT, a.valid, b.valid);
    const places = placesOf(valid === EXACT ? whole : valid, this.digit, this.widths.word);
    const [left, right] = [a, b].map((value) => this.digits(this.truncated(value, valid), places));
    return this.fromDigits(
      left.map((digit, at) => combine(digit, right[at])),
      places,
      range,
      valid,
    );
  }

  private choice(test: NodeId, yes: Wide, no: Wide, need: Need): Wide {
    const known = this.nodes.valueOf(test);
    if (known !== undefined) return known === 0n ? no : yes;
    return this.digitwise(yes, no, hull(yes.range, no.range), need, (x, y) => this.nodes.apply('select', [test, x, y]));
  }

  /** A node that is 0 exactly when the value is. */
  private truth(value: Wide): NodeId {
    const digits = this.digits(value, placesOf(bitsOf(value), this.digit, this.widths.word));
    return digits.reduce((a, b) => this.nodes.apply('or', [a, b]));
  }

  /** The sign of a difference is that of its top word. */
  private less(a: Wide, b: Wide): NodeId {
    const gap = this.linear('sub', a, b);
    if (gap.range.hi < 0n || gap.range.lo >= 0n) return this.nodes.constant(+(gap.range.hi < 0n));
    const top = this.floor(gap, Math.max(bitsOf(gap) - this.widths.word, gap.limbs.at(-1)!.place));
    return this.nodes.apply('lt', [this.joined(top), this.nodes.constant(0)]);
  }

  private saturated(value: Wide, type: IntType, need: Need): Wide {
    const { nodes, widths } = this;
    const { lo, hi } = rangeOf(type);
    const below = type.bits - +type.signed;
    const [upper, least] = [this.floor(value, below), type.signed ? -1n : 0n];
    if (below > 0 && below + 2 <= widths.word && fitsWord(upper.range, widths)) {
      // Two bits of the upper part tell as much as all of them.
      const floored = nodes.apply('max', [this.joined(upper), nodes.constant(-2)]);
      const excess = nodes.shl(nodes.apply('min', [floored, nodes.constant(1)]), below);
      const near = nodes.apply('add', [excess, nodes.wrap(this.lowBits(value, below), below, false)]);
      return this.exactly(nodes.apply('sat', [near], type));
    }
    const [under, over] = [this.less(upper, this.constant(least)), this.less(this.constant(0n), upper)];
    const floored = this.choice(under, this.constant(lo), this.wrapped(value, type), need);
    return this.choice(over, this.constant(hi), floored, need);
  }

  private leadingZeros(value: Wide, bits: number): NodeId {
    const { nodes } = this;
    const places = placesOf(bits, this.digit, this.digit);
    const digits = this.digits(this.wrapped(value, { bits, signed: false }), places);
    return digits.reduce((lower, digit, at) => {
      const type = { bits: Math.min(this.digit, bits - places[at]), signed: false };
      const own = nodes.apply('clz', [digit], type);
      return at === 0
        ? own
        : nodes.apply('select', [digit, own, nodes.apply('add', [lower, nodes.constant(type.bits)])]);
    }, digits[0]);
  }

  private reversed(value: Wide, bits: number): Wide {
    const places = placesOf(bits, this.digit, this.digit);
    return this.digits(this.wrapped(value, { bits, signed: false }), places)
      .map((digit, at) => {
        const type = { bits: (places[at + 1] ?? bits) - places[at], signed: false };
        return this.raised(this.exactly(this.nodes.apply('reverse', [digit], type)), bits - places[at] - type.bits);
      })
      .reduce((sum, part) => this.linear('add', sum, part));
  }

  /** Whether a word has room to shift a factor's limb by any of these counts. */
  private isShort(count: Range): boolean {
    return count.hi < this.widths.word - this.widths.limb;
  }

  private shiftedLeft(value: Wide, count: Wide, need: Need): Wide {
    const fixed = constantOf(count);
    if (fixed !== undefined) return this.raised(value, Number(fixed));
    if (!this.isShort(count.range))
      return this.barrel(value, count, need, (stage, by) => this.truncated(this.raised(stage, by), need));
    const by = this.joined(count);
    const limbs = this.factors(value).map(({ node, place }) => ({ node: this.nodes.apply('shl', [node, by]), place }));
    return this.sum(limbs, operators.shl.range([value.range, count.range]), Math.min(need, value.valid));
  }

  private shiftedRight(value: Wide, count: Wide): Wide {
    const fixed = constantOf(count);
    if (value.valid === EXACT) return this.exactlyShiftedRight(value, count);
    if (fixed !== undefined) return this.floor(value, Number(fixed));
    // The bits that are not valid stay above those that are needed, so any will do.
    const shifted = this.exactlyShiftedRight(this.wrapped(value, { bits: value.valid, signed: true }), count);
    const range = operators.shr.range([value.range, count.range]);
    return this.truncated({ ...shifted, range }, value.valid - Number(count.range.hi), true);
  }

  private exactlyShiftedRight(exact: Wide, count: Wide): Wide {
    const longest = BigInt(bitsOf(exact) - 1);
    const counts = operators.min.range([count.range, point(longest)]);
    if (counts.lo === counts.hi) return this.floor(exact, Number(counts.lo));
    const limited =
      count.range.hi < powerOfTwo(bitLength(longest))
        ? count
        : { ...this.apply('min', [count, this.constant(longest)], EXACT), range: counts };
    const { hi } = limited.range;
    return this.isShort(limited.range)
      ? this.floor(this.shiftedLeft(exact, this.linear('sub', this.constant(hi), limited), EXACT), Number(hi))
      : this.barrel(exact, limited, EXACT, (stage, by) => this.floor(stage, by));
  }

  /** A shift by a run-time count, one bit of the count at a time. */
  private barrel(value: Wide, count: Wide, need: Need, shift: (stage: Wide, by: number) => Wide): Wide {
    for (let bit = 0; bit < bitLength(count.range.hi); bit++) {
      const set = this.nodes.wrap(this.lowBits(this.floor(count, bit), 1), 1, false);
      value = this.choice(set, shift(value, 2 ** bit), value, need);
    }
    return value;
  }
}
