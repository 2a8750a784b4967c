/** Exact arithmetic on integers that may be known only at run time. It folds whatever the facts decide. */
import { fits, hull, magnitude, point, signedBits, within, wrapTo } from '../../../model/integers.js';
import type { IntType, Range } from '../../../model/integers.js';
import type { NodeId } from '../../../model/kernel.js';
import { operators, type OperatorName } from '../../../model/operators.js';
import type { Facts } from './facts.js';
import { ALWAYS, type Guard } from './guards.js';
import { aligned, gcd, hullOf, isPoint, overlap, type Intervals } from './intervals.js';
import { isComparison, type Nodes } from './nodes.js';
import { rangeOfResult, stepOfResult } from './ranges.js';
import { isWord, word, type Integer, type Word } from './values.js';

/** What is known at the place that the program has reached. */
export interface Knowledge {
  readonly facts: Facts;
  readonly guard: Guard;
}

export const stepOf = (value: Integer): bigint => (typeof value === 'bigint' ? magnitude(value) : value.step);

function rangeOverPieces(op: OperatorName, sets: readonly Intervals[], type?: IntType): Range {
  const ranges = sets.map(hullOf);
  const split = sets.findIndex(({ length }) => length > 1);
  if (split < 0) return rangeOfResult(op, ranges, type);
  return sets[split].map((piece) => rangeOfResult(op, ranges.with(split, piece), type)).reduce(hull);
}

export class Arithmetic {
  /** The type that each node was last wrapped to. */
  private readonly wraps = new Map<NodeId, IntType>();
  private suppositions = 0;

  constructor(
    readonly nodes: Nodes,
    private readonly here: () => Knowledge,
  ) {}

  /** Whether what is known of values here holds whichever way the program goes, and so holds of their nodes. */
  private get isCertain(): boolean {
    return this.suppositions === 0 && this.here().guard === ALWAYS;
  }

  /** For work on values whose ranges hold only if some test does, such as the arms of a choice among pointers. */
  supposing<Result>(action: () => Result): Result {
    this.suppositions++;
    const result = action();
    this.suppositions--;
    return result;
  }

  rangeOf(value: Integer): Range {
    return this.here().facts.rangeOf(value);
  }

  /** Whichever way the program goes. Both arms of a branch are always computed. */
  widestRange(value: Integer): Range {
    return typeof value === 'bigint' ? this.rangeOf(value) : this.nodes.range(value.node);
  }

  known(value: Integer): bigint | undefined {
    if (typeof value === 'bigint') return value;
    const range = this.rangeOf(value);
    return isPoint(range) ? range.lo : undefined;
  }

  nodeOf(value: Integer): NodeId {
    return typeof value === 'bigint' ? this.nodes.constant(value) : value.node;
  }

  ofNode(node: NodeId): Integer {
    return this.nodes.graph.valueOf(node) ?? word(node, this.nodes.range(node));
  }

  /** The value with all that the facts say of it, to be taken to a place where they are not known. */
  settled(value: Integer): Integer {
    return isWord(value) ? { ...value, range: this.rangeOf(value) } : value;
  }

  /** Records what the caller knows of a value at this place. */
  narrowed(value: Integer, range: Range, step = 1n): Integer {
    if (!isWord(value)) return value;
    const both = overlap(this.rangeOf(value), range);
    if (both.lo > both.hi) return value;
    if (this.isCertain) this.nodes.narrow(value.node, both);
    return { ...value, range: both, step: value.step > step ? value.step : step };
  }

  apply(op: OperatorName, args: readonly Integer[], type?: IntType): Integer {
    if (!args.some(isWord)) return operators[op].evaluate(args as bigint[], type);
    const { facts } = this.here();
    const sets = args.map((arg) => facts.setOf(arg));
    const ranges = sets.map(hullOf);
    if (ranges.every(isPoint))
      return operators[op].evaluate(
        ranges.map(({ lo }) => lo),
        type,
      );
    const [a, b] = args;
    let range = rangeOverPieces(op, sets, type);
    if (isWord(a) && isWord(b)) {
      if (a.node === b.node && ['sub', 'xor', 'lt', 'le', 'eq', 'ne'].includes(op))
        return operators[op].evaluate([0n, 0n]);
      if (op === 'mul' && a.node === b.node && range.lo < 0n) range = { lo: 0n, hi: range.hi };
      if (op === 'sub') range = overlap(range, facts.difference(a, b) ?? range);
    }
    const step = stepOfResult(op, args.map(stepOf), ranges, type);
    range = aligned(range, step);
    // A product with a coefficient of 0 stays, like those of the loop's other passes.
    if (range.lo > range.hi || (isPoint(range) && op !== 'mul')) return range.lo;
    const node = this.nodes.apply(
      op,
      args.map((arg) => this.nodeOf(arg)),
      type,
    );
    if (this.isCertain) this.nodes.narrow(node, range);
    const [result, folded] = [word(node, range, step, op, args, type), this.nodes.graph.valueOf(node)];
    // The nodes have decided a test that the ranges could not, which tells about its operands.
    if (folded !== undefined && isComparison(op) && this.suppositions === 0)
      facts.assumeOfOperands(result, [point(folded)]);
    return folded ?? result;
  }

  /** `test` is 0 or 1. Each arm's own range need hold only when it is chosen. */
  select(test: Integer, yes: Integer, no: Integer): Integer {
    const known = this.known(test);
    if (known !== undefined || yes === no) return known === 0n ? no : yes;
    const range = hull(this.rangeOf(yes), this.rangeOf(no));
    const node = this.nodes.apply(
      'select',
      [test, yes, no].map((arg) => this.nodeOf(arg)),
    );
    if (this.isCertain) this.nodes.narrow(node, range);
    if (isWord(test) && node === test.node) return test;
    return this.nodes.graph.valueOf(node) ?? word(node, range, gcd(stepOf(yes), stepOf(no)), 'select', [yes, no]);
  }

  /** The value of a C type that has these low bits. */
  view(value: Integer, bits: number, signed: boolean): Integer {
    const type = { bits, signed };
    if (!isWord(value)) return wrapTo(value, type);
    if (fits(this.nodes.range(value.node), type)) return value;
    const wrapped = this.apply('wrap', [value], type);
    if (!isWord(wrapped) || wrapped.node === value.node) return wrapped;
    this.wraps.set(value.node, type);
    if (this.suppositions === 0) this.here().facts.carryOver(value, wrapped, type);
    return wrapped;
  }

  /** For an operator that needs only the low bits. A wrap that is computed anyway is used, and keeps the ranges small. */
  lowBits(value: Integer, bits: number): Integer {
    if (!isWord(value) || fits(this.nodes.range(value.node), { bits, signed: true })) return value;
    const wrap = this.wraps.get(value.node);
    if (wrap?.bits === bits) return this.view(value, bits, wrap.signed);
    return signedBits(this.nodes.range(value.node)) > 2 * bits + 16 ? this.view(value, bits, true) : value;
  }

  /** With a sign or without, whichever needs no wrap. */
  eitherView(value: Integer, bits: number): Integer {
    const isUnsigned = isWord(value) && fits(this.nodes.range(value.node), { bits, signed: false });
    return isUnsigned
      ? value
      : this.view(this.lowBits(value, bits), bits, this.wraps.get((value as Word).node)?.signed ?? true);
  }

  /** Whether a word can be read only without a sign. A constant that meets it should be read so too. */
  isUnsigned(value: Integer, bits: number): boolean {
    if (!isWord(value)) return false;
    const range = this.rangeOf(value);
    return !fits(range, { bits, signed: true }) && fits(range, { bits, signed: false });
  }

  /** A shift count for a word of `bits`. C leaves any other count undefined; like most processors, this takes its low bits. */
  count(value: Integer, bits: number): Integer {
    const isShort = bits <= 32 || within(this.rangeOf(value), { lo: 0n, hi: 31n });
    const mask = isShort ? 31n : bits > 64 ? 127n : 63n;
    return within(this.widestRange(value), { lo: 0n, hi: mask }) ? value : this.apply('and', [value, mask]);
  }
}
