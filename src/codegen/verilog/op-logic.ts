/**
 * The logic of a unit's ops: one wire for each operator, shared between ops where it is the same.
 *
 * Ops are exact, but a consumer often needs only low bits. `build(node, needed)` gives a value that is right in its low
 * `needed` bits once extended by its sign. It is as wide as the node's range, or `needed` if that is less.
 */
import type { Expression } from '../../model/expression.js';
import { bitLength, hull, narrowestType, rangeOf, signedBits, type Range } from '../../model/integers.js';
import { operators } from '../../model/operators.js';
import {
  rangedConstant,
  withRanges,
  type RangedApplication,
  type RangedExpression,
} from '../../model/ranged-expression.js';
import { constant, firstOf, literal, unsigned, type Netlist, type Slice, type Value } from './netlist.js';

/** Verilator multiplies wider numbers only as unsigned. The low bits of a product are the same either way. */
const widestSignedProduct = 512;

export class OpLogic {
  private readonly wires = new Map<string, Slice>();
  private readonly wholes = new Map<RangedExpression, Value>();
  private prefix = '';

  constructor(
    private readonly net: Netlist,
    private readonly operands: ReadonlyMap<string, { readonly value: Value; readonly range: Range }>,
  ) {}

  /** A Verilog expression for the low `width` bits of an op. The names of new wires start with `prefix`. */
  lowBits(prefix: string, expression: Expression, width: number): string {
    this.prefix = prefix;
    return this.low(withRanges(expression, this.operands, width), width);
  }

  private low(node: RangedExpression, width: number): string {
    return this.net.bits(this.build(node, width), width);
  }

  private build(node: RangedExpression, needed = Infinity): Value {
    if (node.kind === 'const') return constant(node.value);
    if (node.kind === 'operand') return this.operands.get(node.name)!.value;
    const { bits, signed } = narrowestType(node.range);
    const width = Math.min(bits, needed);
    const made = this.operator(node, width);
    return { ...(typeof made === 'string' ? this.wire(node.op, width, made) : made), bits: width, signed };
  }

  /** An expression of `width` bits, or a wire whose low `width` bits are the result. */
  private operator({ op, args, type }: RangedApplication, width: number): string | Slice {
    const [a, b, c] = args;
    const { symbol } = operators[op];
    const low = (node: RangedExpression): string => this.low(node, width);
    switch (op) {
      case 'add':
      case 'sub':
      case 'and':
      case 'or':
      case 'xor':
        return `${low(a)} ${symbol} ${low(b)}`;
      case 'mul':
        // Synthesis trims the sign extensions of a signed product, and the zero extensions of an unsigned one.
        return (a.range.lo < 0n || b.range.lo < 0n) && width <= widestSignedProduct
          ? `$signed(${low(a)}) * $signed(${low(b)})`
          : `${low(a)} * ${low(b)}`;
      case 'neg':
      case 'not':
        return symbol + low(a);
      case 'wrap':
        return low(a);
      case 'shl':
        return `${low(a)} << ${this.count(b)}`;
      case 'shr':
        return this.shiftRight(a, b, width);
      case 'lt':
      case 'le':
      case 'eq':
      case 'ne':
        return this.compare(a, symbol, b);
      case 'min':
      case 'max':
        return firstOf([[this.compare(a, op === 'min' ? '<' : '>', b), this.reuse(a, width)]], this.reuse(b, width));
      case 'abs':
        return firstOf([[this.compare(a, '<', rangedConstant(0n)), `-${this.reuse(a, width)}`]], this.reuse(a, width));
      case 'sat':
        return this.saturate(a, rangeOf(type!), width);
      case 'clz':
        return this.net.bits(this.leadingZeros(a, type!.bits), width);
      case 'select':
        return firstOf([[`(|${this.net.bits(this.whole(a))})`, low(b)]], low(c));
    }
  }

  /** The exact value, built once however many times an operator looks at it. */
  private whole(node: RangedExpression): Value {
    if (!this.wholes.has(node)) this.wholes.set(node, this.build(node));
    return this.wholes.get(node)!;
  }

  private reuse(node: RangedExpression, width: number): string {
    return this.net.bits(this.whole(node), width);
  }

  /** Order is always compared as signed, so that no linter finds a comparison with a bound of the type. */
  private compare(a: RangedExpression, symbol: string, b: RangedExpression): string {
    const range = hull(a.range, b.range);
    const isEquality = symbol === '==' || symbol === '!=';
    const width = isEquality ? narrowestType(range).bits : signedBits(range);
    const [left, right] = [this.reuse(a, width), this.reuse(b, width)];
    return isEquality ? `${left} ${symbol} ${right}` : `$signed(${left}) ${symbol} $signed(${right})`;
  }

  private count(node: RangedExpression): string {
    return node.kind === 'const' ? String(node.value) : this.reuse(node, narrowestType(node.range).bits);
  }

  private shiftRight(a: RangedExpression, count: RangedExpression, width: number): string | Slice {
    const value = this.build(a, width + Number(count.range.hi));
    if (count.kind === 'const') return this.net.bits(value, width, Number(count.value));
    const span = Math.max(value.bits, width);
    const bits = this.net.bits(value, span);
    return this.wire('shr', span, `${value.signed ? `$signed(${bits}) >>>` : `${bits} >>`} ${this.count(count)}`);
  }

  private saturate(a: RangedExpression, { lo, hi }: Range, width: number): string {
    const cases: [string, string][] = [];
    if (a.range.hi > hi) cases.push([this.compare(a, '>', rangedConstant(hi)), literal(hi, width)]);
    if (a.range.lo < lo) cases.push([this.compare(a, '<', rangedConstant(lo)), literal(lo, width)]);
    return firstOf(cases, this.reuse(a, width));
  }

  /** A binary search, one bit of the count at a time, in the word with ones appended up to a power of two. */
  private leadingZeros(a: RangedExpression, bits: number): Slice {
    const countBits = bitLength(BigInt(bits));
    let size = 2 ** countBits;
    let rest = this.wire('clz_word', size, `{${this.low(a, bits)}, ${literal(-1, size - bits)}}`);
    const count: string[] = [];
    for (size /= 2; size >= 1; size /= 2) {
      const upper = this.net.bits(rest, size, size);
      const isZero = this.net.bits(this.wire(`clz_zero${size}`, 1, `~|${upper}`));
      count.push(isZero);
      if (size > 1) rest = this.wire(`clz_rest${size}`, size, firstOf([[isZero, this.net.bits(rest, size)]], upper));
    }
    return this.wire('clz_count', countBits, `{${count.join(', ')}}`);
  }

  private nameOf(role: string): string {
    return this.prefix.endsWith(`_${role}`) ? this.prefix : `${this.prefix}_${role}`;
  }

  private wire(role: string, width: number, driver: string): Slice {
    const key = `${width} ${driver}`;
    if (!this.wires.has(key)) this.wires.set(key, this.net.wire(this.nameOf(role), unsigned(width), driver));
    return this.wires.get(key)!;
  }
}
