/**
 * Builds terms in one normal form, so that a kernel and an op that mean the same look the same: constants on the
 * right, every scaling by a constant a `mul`, low-bit masks a `wrap`, clamps to a type a `sat`, and nothing left that
 * the ranges decide.
 */
import {
  bitLength,
  fits,
  narrowestType,
  powerOfTwo,
  rangeOf,
  trailingZeros,
  type IntType,
  type Range,
} from '../../model/integers.js';
import { operators, type OperatorName } from '../../model/operators.js';
import { constantOf, isBoolean, TermStore, type Term } from './term.js';

/** A term, or a number that stands for a constant one. */
export type Argument = Term | bigint | number;

/** A term as `factor * base`. */
export function scaling(term: Term): { base: Term; factor: bigint } {
  const factor = term.op === 'mul' ? constantOf(term.args[1]) : undefined;
  return factor === undefined ? { base: term, factor: 1n } : { base: term.args[0], factor };
}

/** What a term clamps, if it only holds an operand between constants. The term's range then gives the limits. */
export function clamped(term: Term): Term | undefined {
  const limited = (t: Term): boolean =>
    t.op === 'sat' || ((t.op === 'min' || t.op === 'max') && t.args[1].op === 'const');
  return limited(term) ? term.args[0] : undefined;
}

export const isPowerOfTwo = (value: bigint): boolean => value > 0n && (value & (value - 1n)) === 0n;
export const sameRange = (a: Range, b: Range): boolean => a.lo === b.lo && a.hi === b.hi;

export class Algebra extends TermStore {
  private readonly lossless = new Set<Term>();

  /** `term >> count`, for a term whose low bits are known to be zeros. Scaling it up again gives the term back. */
  unscaled(term: Term, count: number): Term {
    const shifted = this.shr(term, count);
    if (shifted.args[0] === term) this.lossless.add(shifted);
    return shifted;
  }

  term(argument: Argument): Term {
    return typeof argument === 'object' ? argument : this.constant(argument);
  }

  apply(op: OperatorName, operands: readonly Argument[], type?: IntType): Term {
    const args = operands.map((operand) => this.term(operand));
    const values = args.map(constantOf);
    if (values.every((value) => value !== undefined)) return this.constant(operators[op].evaluate(values, type));
    const swap = values[0] !== undefined || (values[1] === undefined && args[0].id > args[1]?.id);
    if (operators[op].commutative && swap) args.reverse();
    const term = this.simplified(op, args, type) ?? this.literally(op, args, type);
    return term.range.lo === term.range.hi ? this.constant(term.range.lo) : term;
  }

  add = (a: Argument, b: Argument): Term => this.apply('add', [a, b]);
  sub = (a: Argument, b: Argument): Term => this.apply('sub', [a, b]);
  mul = (a: Argument, b: Argument): Term => this.apply('mul', [a, b]);
  shl = (a: Argument, b: Argument): Term => this.apply('shl', [a, b]);
  shr = (a: Argument, b: Argument): Term => this.apply('shr', [a, b]);
  and = (a: Argument, b: Argument): Term => this.apply('and', [a, b]);
  or = (a: Argument, b: Argument): Term => this.apply('or', [a, b]);
  xor = (a: Argument, b: Argument): Term => this.apply('xor', [a, b]);
  min = (a: Argument, b: Argument): Term => this.apply('min', [a, b]);
  max = (a: Argument, b: Argument): Term => this.apply('max', [a, b]);
  lt = (a: Argument, b: Argument): Term => this.apply('lt', [a, b]);
  le = (a: Argument, b: Argument): Term => this.apply('le', [a, b]);
  eq = (a: Argument, b: Argument): Term => this.apply('eq', [a, b]);
  ne = (a: Argument, b: Argument): Term => this.apply('ne', [a, b]);
  neg = (a: Argument): Term => this.mul(a, -1);
  not = (a: Argument): Term => this.apply('not', [a]);
  abs = (a: Argument): Term => this.apply('abs', [a]);
  sat = (a: Argument, type: IntType): Term => this.apply('sat', [a], type);
  wrap = (a: Argument, type: IntType): Term => this.apply('wrap', [a], type);
  low = (a: Argument, bits: number): Term => this.wrap(a, { bits, signed: false });
  select = (c: Argument, a: Argument, b: Argument): Term => this.apply('select', [c, a, b]);

  private simplified(op: OperatorName, args: readonly Term[], type?: IntType): Term | undefined {
    const [a, b] = args;
    const k = b && constantOf(b);
    switch (op) {
      case 'add':
        if (k === 0n) return a;
        return k !== undefined && a.op === 'add' && a.args[1].op === 'const'
          ? this.add(a.args[0], a.args[1].value + k)
          : undefined;
      case 'sub':
        if (a === b) return this.constant(0);
        return k !== undefined ? this.add(a, -k) : constantOf(a) === 0n ? this.neg(b) : undefined;
      case 'neg':
        return this.neg(a);
      case 'mul': {
        if (k && this.lossless.has(a) && trailingZeros(k) >= a.args[1].range.lo)
          return this.mul(a.args[0], k >> a.args[1].range.lo);
        const { base, factor } = scaling(a);
        return k === 1n ? a : k !== undefined && base !== a ? this.mul(base, factor * k) : undefined;
      }
      case 'shl':
        return k !== undefined ? this.mul(a, 1n << k) : undefined;
      case 'shr':
        return k !== undefined ? this.shifted(a, k) : undefined;
      case 'and':
        if (a === b || k === -1n) return a;
        return k !== undefined && k > 0n && isPowerOfTwo(k + 1n) ? this.low(a, bitLength(k)) : undefined;
      case 'or':
        return a === b || k === 0n ? a : k === -1n ? b : undefined;
      case 'xor':
        return a === b ? this.constant(0) : k === 0n ? a : k === -1n ? this.not(a) : undefined;
      case 'not':
        return a.op === 'not' ? a.args[0] : undefined;
      case 'abs':
        return a.range.lo >= 0n ? a : a.range.hi <= 0n ? this.neg(a) : undefined;
      case 'min':
      case 'max':
        return this.extreme(op, a, b);
      case 'sat':
        return fits(a.range, type!) ? a : undefined;
      case 'wrap':
        if (fits(a.range, type!)) return a;
        return a.op === 'wrap' && a.type!.bits >= type!.bits ? this.wrap(a.args[0], type!) : undefined;
      case 'select':
        return this.choice(a, b, args[2]);
      case 'clz':
      case 'reverse':
        return undefined;
      default:
        return this.comparison(op, a, b);
    }
  }

  private shifted(a: Term, count: bigint): Term | undefined {
    if (count === 0n) return a;
    if (a.op === 'shr' && a.args[1].op === 'const') return this.shr(a.args[0], a.args[1].value + count);
    const { base, factor } = scaling(a);
    const common = Math.min(trailingZeros(factor), Number(count));
    return common > 0 ? this.shr(this.mul(base, factor / powerOfTwo(common)), count - BigInt(common)) : undefined;
  }

  private extreme(op: 'min' | 'max', a: Term, b: Term): Term | undefined {
    if (a === b || a.range.hi <= b.range.lo) return op === 'min' ? a : b;
    if (b.range.hi <= a.range.lo) return op === 'min' ? b : a;
    const inner = clamped(a);
    if (!inner || b.op !== 'const') return undefined;
    const limits = operators[op].range([a.range, b.range]);
    const type = narrowestType(limits);
    const saturated = operators.sat.range([inner.range], type);
    return sameRange(limits, rangeOf(type)) && sameRange(limits, saturated) ? this.sat(inner, type) : undefined;
  }

  private comparison(op: 'lt' | 'le' | 'eq' | 'ne', a: Term, b: Term): Term | undefined {
    const [below, above] = [a.range.hi < b.range.lo, a.range.lo > b.range.hi];
    if (a === b) return this.constant(op === 'le' || op === 'eq' ? 1 : 0);
    if (op === 'lt') return below || a.range.lo >= b.range.hi ? this.constant(+below) : undefined;
    if (op === 'le') return above || a.range.hi <= b.range.lo ? this.constant(+!above) : undefined;
    if (below || above) return this.constant(op === 'ne' ? 1 : 0);
    const k = constantOf(b);
    if (k === undefined || !isBoolean(a)) return undefined;
    return (op === 'ne') === (k === 0n) ? a : this.opposite(a);
  }

  /** The comparison that holds exactly when this one does not. */
  opposite(test: Term): Term | undefined {
    const [a, b] = test.args;
    if (test.op === 'lt' || test.op === 'le') return this.apply(test.op === 'lt' ? 'le' : 'lt', [b, a]);
    if (test.op === 'eq' || test.op === 'ne') return this.apply(test.op === 'eq' ? 'ne' : 'eq', [a, b]);
    return undefined;
  }

  private choice(test: Term, yes: Term, no: Term): Term | undefined {
    if (yes === no || test.range.lo > 0n || test.range.hi < 0n) return yes;
    if (constantOf(test) === 0n) return no;
    if (yes.op === 'select' && yes.args[0] === test) return this.select(test, yes.args[1], no);
    if (no.op === 'select' && no.args[0] === test) return this.select(test, yes, no.args[2]);
    if (isBoolean(test) && constantOf(yes) === 1n && constantOf(no) === 0n) return test;
    const [a, b] = test.args;
    if (test.op === 'ne' && constantOf(b) === 0n) return this.select(a, yes, no);
    if (test.op === 'eq' && constantOf(b) === 0n) return this.select(a, no, yes);
    if (test.op !== 'lt' && test.op !== 'le') return undefined;
    if (yes === a && no === b) return this.min(a, b);
    if (yes === b && no === a) return this.max(a, b);
    const negates = (x: Term, y: Term): boolean => scaling(x).base === y && scaling(x).factor === -1n;
    if (constantOf(b) === 0n && no === a && negates(yes, a)) return this.abs(a);
    if (constantOf(a) === 0n && yes === b && negates(no, b)) return this.abs(b);
    return undefined;
  }
}
