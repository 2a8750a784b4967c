/**
 * Saturates a sum or a shift of whole words without the wider value, by limiting an operand first:
 *
 *     sat(a + b, i32)      is      min(max(a, MIN - min(b, 0)), MAX - max(b, 0)) + b
 *
 * That is 7 ops, where two limbs take about 20.
 */
import { fits, point, rangeOf, trailingZeros, type IntType, type Range } from '../../../model/integers.js';
import type { Kernel, Node, NodeId } from '../../../model/kernel.js';
import { operators, type OperatorName } from '../../../model/operators.js';
import { isPowerOfTwo } from '../../terms/algebra.js';
import { rewriteKernel, type AddNode } from '../rewrite.js';
import { overlap } from './builder.js';

interface Operand {
  readonly id: NodeId;
  readonly range: Range;
}

/** A saturation to a whole word, of a sum of two words or of a word times `2 ** count`. */
interface Overflow {
  readonly op: 'add' | 'sub' | 'shl';
  readonly args: readonly NodeId[];
  readonly count: bigint;
}

function overflowAt({ nodes }: Kernel, node: Node, word: IntType): Overflow | undefined {
  if (node.kind !== 'apply' || node.op !== 'sat' || node.type!.bits !== word.bits || !node.type!.signed)
    return undefined;
  const inner = nodes[node.args[0]];
  if (inner.kind !== 'apply' || fits(inner.range, word) || !inner.args.every((arg) => fits(nodes[arg].range, word)))
    return undefined;
  const { op, args } = inner;
  if (op === 'add' || op === 'sub') return { op, args, count: 0n };
  const by = nodes[args.at(-1)!];
  if (by.kind !== 'const') return undefined;
  const count = op === 'shl' ? by.value : op === 'mul' && isPowerOfTwo(by.value) ? BigInt(trailingZeros(by.value)) : 0n;
  return count > 0n && count < word.bits ? { op: 'shl', args, count } : undefined;
}

function limitedFirst(
  { op, count }: Overflow,
  [a, b]: readonly Operand[],
  { lo, hi }: Range,
  result: Range,
  add: AddNode,
): NodeId {
  const constant = (value: bigint): Operand => ({
    id: add({ kind: 'const', value }, point(value)),
    range: point(value),
  });
  const apply = (name: OperatorName, args: readonly Operand[], known?: Range): Operand => {
    const rule = operators[name].range(args.map(({ range }) => range));
    const range = known ? overlap(rule, known) : rule;
    return { id: add({ kind: 'apply', op: name, args: args.map(({ id }) => id) }, range), range };
  };
  if (op === 'shl') {
    const top = constant(hi >> count);
    const held = apply('min', [apply('max', [a, constant(lo >> count)]), top]);
    const [scaled, isOver] = [apply('shl', [held, constant(count)]), apply('lt', [top, a])];
    return (
      count === 1n ? apply('add', [scaled, isOver], result) : apply('select', [isOver, constant(hi), scaled], result)
    ).id;
  }
  const [falling, rising] = (op === 'add' ? (['min', 'max'] as const) : (['max', 'min'] as const)).map((side) =>
    apply(side, [b, constant(0n)]),
  );
  const [back, exact] = [op === 'add' ? 'sub' : 'add', operators[op].range([a.range, b.range])] as const;
  const raised = exact.lo < lo ? apply('max', [a, apply(back, [constant(lo), falling])]) : a;
  const held = exact.hi > hi ? apply('min', [raised, apply(back, [constant(hi), rising])]) : raised;
  return apply(op, [held, b], result).id;
}

export function saturateInWords(kernel: Kernel, bits: number): Kernel {
  const word = { bits, signed: true };
  if (!kernel.nodes.some((node) => overflowAt(kernel, node, word))) return kernel;
  const renamed: NodeId[] = [];
  return rewriteKernel(kernel, (node, id, add) => {
    const overflow = overflowAt(kernel, kernel.nodes[id], word);
    const operands = overflow?.args.map((arg) => ({ id: renamed[arg], range: kernel.nodes[arg].range }));
    return (renamed[id] = overflow
      ? limitedFirst(overflow, operands!, rangeOf(word), node.range, add)
      : add(node, node.range));
  });
}
