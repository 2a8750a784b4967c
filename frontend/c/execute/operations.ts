/** LLVM's instructions on integers, floats and pointers, as exact arithmetic. */
import { certainFailure, floatAtRunTime } from '../../../model/diagnostics/c.js';
import { fits, wrapTo } from '../../../model/integers.js';
import type { OperatorName } from '../../../model/operators.js';
import { compareFloats, floatBits, floatValue, realFunctions, roundingFunctions } from '../floats.js';
import { usesSignMask, type Idioms } from '../idioms/recognise.js';
import type { Instruction } from '../llvm/code.js';
import { indexed } from '../llvm/layout.js';
import { addressOf, choose, comparePointers, distance, moved } from '../memory/pointers.js';
import type { Entry } from '../state/entry.js';
import { divide } from '../symbolic/division.js';
import { ALWAYS } from '../symbolic/guards.js';
import { isInteger, isWord, type Integer, type Pair, type Value } from '../symbolic/values.js';
import type { Run } from './run.js';

/** The operator, and whether its operands change places. The first letter of an order says if they have signs. */
const RELATIONS: Readonly<Record<string, readonly [OperatorName, boolean]>> = {
  eq: ['eq', false],
  ne: ['ne', false],
  lt: ['lt', false],
  le: ['le', false],
  gt: ['lt', true],
  ge: ['le', true],
};

export class Operations {
  constructor(
    private readonly run: Run,
    private readonly entry: Entry,
    private readonly idioms: Idioms,
  ) {}

  /** Nothing if it is no such instruction. */
  apply({ op, layout, bits, predicate }: Instruction, args: readonly Value[]): Value | undefined {
    const { math } = this.run;
    const [a, b] = args;
    switch (op) {
      case 'getelementptr':
        return indexed(
          layout,
          args.slice(1).map((index, at) => this.view(index, Math.min(32, bits[at + 1]), true)),
        ).reduce((pointer: Value, { count, stride }) => moved(math, pointer, count, stride), a);
      case 'sext':
        return bits[0] === 1 ? math.apply('neg', [a as Integer]) : this.view(a, bits[0], true);
      case 'zext':
        return this.view(a, bits[0], false);
      case 'trunc':
      case 'ptrtoint':
        // With fewer bits to match, `x & ~255 ? ~x >> 31 : x` is a saturation.
        if (isWord(a) && a.op === 'select' && layout.bits > 1 && !fits(a.range, { bits: layout.bits, signed: true }))
          return this.idioms.simplest(math, this.run.path.facts, a, layout.bits);
        return layout.bits === 1 ? this.view(a, 1, false) : layout.bits === 32 ? a : addressOf(math, a);
      case 'inttoptr':
      case 'bitcast':
        return isInteger(a) && bits[0] <= layout.bits ? math.eitherView(a, bits[0]) : a;
      case 'icmp':
        return this.compare(predicate, a, b, bits[0]);
      case 'select':
        return choose(math, a as Integer, b, args[2]);
      case 'extractvalue':
        return (a as Pair).items?.[Number(b)];
      case 'add':
      case 'sub':
        if (isInteger(a) && isInteger(b)) return this.modular(op, a, b, bits[0]);
        if (op === 'sub' && !isInteger(b)) return distance(math, b, a);
        return isInteger(a)
          ? moved(math, b, this.view(a, 32, true), 1)
          : moved(math, a, op === 'add' ? this.view(b, 32, true) : math.apply('neg', [this.view(b, 32, true)]), 1);
      case 'and':
        // Rounding an address down, to align it.
        if (!isInteger(a) && a.kind === 'pointer' && !a.index && typeof b === 'bigint' && b < 0n && b >= -64n)
          return { ...a, offset: a.offset & Number(b) };
        return this.modular(op, addressOf(math, a), addressOf(math, b), bits[0]);
      case 'or':
      case 'xor':
      case 'mul':
      case 'shl':
        return this.modular(op, addressOf(math, a), addressOf(math, b), bits[0]);
      case 'ashr':
      case 'lshr':
        return math.apply('shr', [this.view(a, bits[0], op === 'ashr'), math.count(addressOf(math, b), bits[0])]);
      case 'sdiv':
      case 'udiv':
      case 'srem':
      case 'urem':
        return this.divided(op, a, b, bits[0]);
      case 'sitofp':
      case 'uitofp': {
        const known = math.known(this.view(a, bits[0], op === 'sitofp'));
        return known === undefined ? this.unknownFloat(layout.bits) : floatBits(Number(known), layout.bits);
      }
      case 'fcmp':
        return BigInt(compareFloats(predicate, ...(this.floats(args, bits) as [number, number])));
      default:
        return this.onFloats(op, args, bits, layout.bits);
    }
  }

  view(value: Value, bits: number, signed: boolean): Integer {
    return this.run.math.view(addressOf(this.run.math, value), bits, signed);
  }

  /** They must be known now. */
  floats(args: readonly Value[], bits: readonly number[]): number[] {
    return args.map((arg, at) => {
      const known = this.run.math.known(arg as Integer);
      if (known === undefined) throw this.run.error(floatAtRunTime(this.run.span));
      return floatValue(known, bits[at]);
    });
  }

  /** A float of run-time data is an error only once something depends on it, so it may be printed. */
  onFloats(name: string, args: readonly Value[], bits: readonly number[], resultBits: number): Integer | undefined {
    const [real, rounding] = [realFunctions.get(name), roundingFunctions.get(name)];
    if (rounding) {
      const whole = rounding(...this.floats(args, bits));
      return Number.isFinite(whole) ? BigInt(whole) : 1n << BigInt(resultBits - 1);
    }
    if (!real) return undefined;
    const isKnown = args.every((arg) => this.run.math.known(arg as Integer) !== undefined);
    return isKnown ? floatBits(real(...this.floats(args, bits)), resultBits) : this.unknownFloat(resultBits);
  }

  private unknownFloat(bits: number): Integer {
    return this.run.unknown(bits, floatAtRunTime(this.run.span));
  }

  private modular(
    op: 'add' | 'sub' | 'mul' | 'shl' | 'and' | 'or' | 'xor',
    first: Integer,
    second: Integer,
    bits: number,
  ): Integer {
    const { math, path } = this.run;
    const type = { bits, signed: bits > 1 };
    if (!isWord(first) && !isWord(second))
      return wrapTo(math.apply(op, [first, op === 'shl' ? math.count(second, bits) : second]) as bigint, type);
    if (op === 'shl') return math.apply(op, [math.eitherView(first, bits), math.count(second, bits)]);
    const operands = [first, second].map((one) =>
      op === 'mul' ? math.eitherView(one, bits) : math.lowBits(one, bits),
    );
    const isBitwise = op === 'and' || op === 'or' || op === 'xor';
    const signed = type.signed && !(isBitwise && operands.some((one) => math.isUnsigned(one, bits)));
    const args = operands.map((one) => (isWord(one) ? one : wrapTo(one, { bits, signed })));
    const result = math.apply(op, op !== 'sub' && !isWord(args[0]) && op !== 'mul' ? args.reverse() : args);
    const mayBeIdiom = isWord(result) && op !== 'mul' && args.every(isWord) && usesSignMask(result);
    return mayBeIdiom ? this.idioms.simplest(math, path.facts, result, bits) : result;
  }

  private compare(predicate: string, first: Value, second: Value, bits: number): Integer {
    const { math } = this.run;
    const [op, isTurned] = RELATIONS[predicate.slice(-2)];
    const operands = isTurned ? [second, first] : [first, second];
    let sides: Integer[];
    if (!operands.every(isInteger))
      return comparePointers(math, operands[0], operands[1], (a, b) => this.compared(op, a, b));
    if (predicate.length > 2) sides = operands.map((one) => math.view(one, bits, predicate[0] === 's'));
    else {
      const words = operands.map((one) => math.lowBits(one, bits));
      const isUnsigned =
        bits === 1 ||
        (words.some((one) => math.isUnsigned(one, bits)) &&
          words.every((one) => !isWord(one) || math.rangeOf(one).lo >= 0n));
      sides = words.map((one) => math.view(one, bits, !isUnsigned));
    }
    return this.compared(op, sides[0], sides[1]);
  }

  compared(op: OperatorName, a: Integer, b: Integer): Integer {
    const isEquality = op === 'eq' || op === 'ne';
    const [value, constant] = isWord(b) ? [b, a] : [a, b];
    if (!isWord(constant) && isEquality) this.entry.noteEquality(value, constant);
    else if (!isWord(constant)) this.entry.noteOrder(value, constant + BigInt((op === 'le') === (value === a)));
    return this.run.math.apply(op, !isWord(a) && isEquality ? [b, a] : [a, b]);
  }

  private divided(op: string, a: Value, b: Value, bits: number): Integer {
    const { run } = this;
    const [value, divisor] = [a, b].map((one) => this.view(one, bits, op[0] === 's'));
    if (divisor === 0n && run.path.guard === ALWAYS) run.fault(certainFailure(run.span, 'divides by 0'));
    const { quotient, remainder } = divide(run.math, value, divisor);
    return op.endsWith('div') ? quotient : remainder;
  }
}
