/**
 * Adds nodes to the graph, and undoes on the way what C makes people write: truth values that are tested again, casts
 * of casts, words that are packed and unpacked. An operator on a constant stays, even `x * 1`, so that a loop's passes stay alike.
 */
import { fits, point, powerOfTwo, sameType, signedBits, within, wrapTo } from '../../../model/integers.js';
import type { IntType, Range } from '../../../model/integers.js';
import type { Node, NodeId } from '../../../model/kernel.js';
import { operators, type OperatorName } from '../../../model/operators.js';
import type { Span } from '../../../model/source.js';
import { Graph } from '../../kernel/graph.js';
import { isPoint, overlap } from './intervals.js';
import { rangeOfResult } from './ranges.js';

export type Application = Node & { kind: 'apply' };

export const isComparison = (op: string | undefined): boolean =>
  op === 'lt' || op === 'le' || op === 'eq' || op === 'ne';

export class Nodes {
  readonly graph = new Graph('kernel');

  /** `span` is given to each new node. */
  constructor(public span: Span) {}

  range(node: NodeId): Range {
    return this.graph.range(node);
  }

  constant(value: bigint): NodeId {
    return this.graph.constant(value, this.span);
  }

  /** The node, if it applies an operator; or that one, if `op` is given. */
  application(id: NodeId, op?: OperatorName): Application | undefined {
    const node = this.graph.nodes[id];
    return node.kind === 'apply' && (!op || node.op === op) ? node : undefined;
  }

  isBoolean(node: NodeId): boolean {
    return this.range(node).lo >= 0n && this.range(node).hi <= 1n;
  }

  /** Records that a node never leaves a range, whichever way the program goes. */
  narrow(id: NodeId, range: Range): NodeId {
    const node = this.graph.nodes[id];
    const both = overlap(node.range, range);
    if (both !== node.range && both.lo <= both.hi) this.graph.nodes[id] = { ...node, range: both };
    return id;
  }

  apply(op: OperatorName, args: readonly NodeId[], type?: IntType): NodeId {
    const simpler = this.simplified(op, args, type);
    if (simpler !== undefined) return simpler;
    const node = this.graph.apply(op, args, this.span, type);
    if (op !== 'and' && op !== 'or' && op !== 'xor' && op !== 'wrap') return node;
    return this.narrow(
      node,
      rangeOfResult(
        op,
        args.map((arg) => this.range(arg)),
        type,
      ),
    );
  }

  /** 1 for 0, and 0 for 1. */
  opposite(test: NodeId): NodeId {
    const { op, args: [a, b] = [] } = this.application(test) ?? {};
    if (op === 'lt' || op === 'le') return this.apply(op === 'lt' ? 'le' : 'lt', [b, a]);
    if (op === 'eq' || op === 'ne') return this.apply(op === 'eq' ? 'ne' : 'eq', [a, b]);
    return this.graph.apply('eq', [test, this.constant(0n)], this.span);
  }

  /** `[a, k]`, if the node is `a op k` for a constant k. */
  private byConstant(id: NodeId, op: OperatorName): [NodeId, bigint] | [] {
    const args = this.application(id, op)?.args;
    const value = args && this.graph.valueOf(args[1]);
    return value === undefined ? [] : [args![0], value];
  }

  private simplified(op: OperatorName, args: readonly NodeId[], type?: IntType): NodeId | undefined {
    const [a, b] = args;
    const [j, k] = [this.graph.valueOf(a), b === undefined ? undefined : this.graph.valueOf(b)];
    if (op === 'select') return this.choice(a, b, args[2]);
    if (op === 'wrap') return this.wrapped(a, type!);
    if (op === 'shr' && k !== undefined) return this.shifted(a, k);
    if (op === 'sub' && j === 0n) return this.apply('neg', [b]);
    if (op === 'xor' && k === -1n) return this.apply('not', [a]);
    if (op === 'not') return this.inverted(a);
    if (op === 'mul') return this.scaled(a, b) ?? this.scaled(b, a);
    if (op === 'xor' && k === 1n && this.isBoolean(a)) return this.opposite(a);
    if (op === 'add') return this.rounded(a, b) ?? this.rounded(b, a);
    if (op === 'and' && k !== undefined && k < 0n)
      return -k <= powerOfTwo(Number(this.byConstant(a, 'shl')[1] ?? 0)) ? a : undefined;
    if (!isComparison(op) || k === undefined) return undefined;
    if (this.isBoolean(a) && (op === 'eq' || op === 'ne') && (k === 0n || k === 1n))
      return (op === 'ne') === (k === 0n) ? a : this.opposite(a);
    return this.onConstantArms(a, (arm) => operators[op].evaluate([arm, k]));
  }

  /** `~(~x >> n)` is how portable code shifts a negative number. */
  private inverted(a: NodeId): NodeId | undefined {
    const [shifted, count] = this.application(a, 'shr')?.args ?? [a];
    const [inner] = this.application(shifted, 'not')?.args ?? [];
    return inner === undefined || count === undefined ? inner : this.apply('shr', [inner, count]);
  }

  /** `x * (1 << n)`. */
  private scaled(a: NodeId, factor: NodeId): NodeId | undefined {
    const [one, count] = this.application(factor, 'shl')?.args ?? [];
    return one !== undefined && this.graph.valueOf(one) === 1n ? this.apply('shl', [a, count]) : undefined;
  }

  private choice(test: NodeId, yes: NodeId, no: NodeId): NodeId | undefined {
    const [known, one, other] = [test, yes, no].map((node) => this.graph.valueOf(node));
    if (known !== undefined || yes === no) return known === 0n ? no : yes;
    if (!this.isBoolean(yes) || !this.isBoolean(no)) return undefined;
    if (one !== undefined && other !== undefined) return one === 1n ? test : this.opposite(test);
    return other === 0n ? this.apply('and', [test, yes]) : one === 1n ? this.apply('or', [test, no]) : undefined;
  }

  /** For a choice among a few constants: the same choice, with a function applied to each. */
  private onConstantArms(node: NodeId, change: (arm: bigint) => bigint): NodeId | undefined {
    const isConstant = (id: NodeId, depth: number): boolean =>
      this.graph.valueOf(id) !== undefined ||
      (depth > 0 &&
        this.application(id, 'select')
          ?.args.slice(1)
          .every((arm) => isConstant(arm, depth - 1)) === true);
    const changed = (id: NodeId): NodeId => {
      const [test, ...arms] = this.application(id)?.args ?? [];
      return test === undefined
        ? this.constant(change(this.graph.valueOf(id)!))
        : this.apply('select', [test, ...arms.map(changed)]);
    };
    return isConstant(node, 2) ? changed(node) : undefined;
  }

  private wrapped(a: NodeId, type: IntType): NodeId | undefined {
    if (fits(this.range(a), type)) return a;
    const inner = this.application(a, 'wrap');
    if (inner && inner.type!.bits >= type.bits && !sameType(inner.type!, type))
      return this.apply('wrap', inner.args, type);
    const [masked, mask] = this.byConstant(a, 'and');
    if (mask !== undefined && BigInt.asIntN(type.bits, mask) === -1n) return this.apply('wrap', [masked!], type);
    const pair = this.packed(a);
    if (pair && pair.lowBits >= type.bits) return this.apply('wrap', [pair.low], type);
    return this.onConstantArms(a, (arm) => wrapTo(arm, type));
  }

  /** A word that is `low + (high << lowBits)`, with no overlap. */
  private packed(id: NodeId): { low: NodeId; high: NodeId; lowBits: number } | undefined {
    const node = this.application(id);
    if (node?.op !== 'add' && node?.op !== 'or') return undefined;
    for (const [low, other] of [node.args, node.args.toReversed()]) {
      const [high, count] = this.byConstant(other, 'shl');
      if (count && within(this.range(low), { lo: 0n, hi: (1n << count) - 1n }))
        return { low, high: high!, lowBits: Number(count) };
    }
    return undefined;
  }

  private shiftedBy(a: NodeId, count: bigint): NodeId {
    return count === 0n ? a : this.apply('shr', [a, this.constant(count)]);
  }

  private shifted(a: NodeId, count: bigint): NodeId | undefined {
    const { op, args: [inner] = [], type } = this.application(a) ?? {};
    if (count === 0n || !op) return undefined;
    const [masked, mask] = this.byConstant(a, 'and');
    if (mask !== undefined && mask >> count === -1n) return this.shiftedBy(masked!, count);
    const pair = this.packed(a);
    if (pair && pair.lowBits <= count) return this.shiftedBy(pair.high, count - BigInt(pair.lowBits));
    // The high half of a saturated sum is what a core's `sat(a >> n, i16)` gives.
    if (op === 'sat' && type!.signed && BigInt(type!.bits) === 2n * count)
      return this.apply('sat', [this.shiftedBy(inner, count)], { bits: Number(count), signed: true });
    if (op === 'wrap' && count < type!.bits) {
      const [field, up] = this.byConstant(inner, 'shl');
      const [rest, gone] =
        up && up <= count
          ? [field!, up]
          : this.packed(inner)?.lowBits === Number(count)
            ? [this.shiftedBy(inner, count), count]
            : [];
      if (gone)
        return this.shiftedBy(this.apply('wrap', [rest!], { ...type!, bits: type!.bits - Number(gone) }), count - gone);
    }
    // Rounding in two steps: `((x >> 14) + 1) >> 1`.
    const [first, half] = this.byConstant(a, 'add');
    const [whole, before] = half === 1n << (count - 1n) ? this.byConstant(first!, 'shr') : [];
    return before ? this.roundedBy(whole!, before + count) : undefined;
  }

  /** `(x >> n) + ((x >> (n - 1)) & 1)`. */
  private rounded(top: NodeId, bit: NodeId): NodeId | undefined {
    const [low, mask] = this.byConstant(bit, 'and');
    if (mask !== 1n) return undefined;
    const [[whole, count], [same = low, less = 0n]] = [this.byConstant(top, 'shr'), this.byConstant(low!, 'shr')];
    return whole === same && count === less + 1n ? this.roundedBy(whole!, count) : undefined;
  }

  /** The usual form, which a MAC can add to its sum. People avoid it where it would overflow a word, and so does this. */
  private roundedBy(node: NodeId, count: bigint): NodeId | undefined {
    const half = 1n << (count - 1n);
    const [before, after] = [this.range(node), rangeOfResult('add', [this.range(node), point(half)])];
    if (isPoint(before) || (signedBits(before) <= 32 && signedBits(after) > 32)) return undefined;
    return this.graph.apply('shr', [this.apply('add', [node, this.constant(half)]), this.constant(count)], this.span);
  }
}
