/**
 * Replaces small arrays by separate values, and run-time indices by selections: for cores that cannot compute an
 * address, and for arrays so small that an address costs more. Params keep their words, but are read at fixed indices.
 */
import { point, rangeOf } from '../../model/integers.js';
import type { Kernel, Node, NodeBody, NodeId, State } from '../../model/kernel.js';
import { operators, type OperatorName } from '../../model/operators.js';

export function scalarise(kernel: Kernel, longest: number): Kernel {
  const nodes: Node[] = [];
  const renamed: NodeId[] = [];
  const states: State[] = [];
  let { span } = kernel;
  const add = (body: NodeBody, range: Node['range']): NodeId => nodes.push({ ...body, range, span }) - 1;
  const constant = (value: bigint): NodeId => add({ kind: 'const', value }, point(value));
  const apply = (op: OperatorName, ...args: NodeId[]): NodeId =>
    add({ kind: 'apply', op, args }, operators[op].range(args.map((arg) => nodes[arg].range)));

  const firstState = new Map<number, number>();
  const contents = kernel.arrays.map(({ name, role, type, initial, span: declared }, array) => {
    if (initial.length > longest) return undefined;
    span = declared;
    if (role === 'state') firstState.set(array, states.length);
    return initial.map((value, index) => {
      if (role === 'param') return add({ kind: 'load', array, index: constant(BigInt(index)) }, rangeOf(type));
      if (role !== 'state') return constant(value);
      const state =
        kernel.states.length + states.push({ name: `${name}[${index}]`, type, initial: value, next: -1, span }) - 1;
      return add({ kind: 'state', state }, rangeOf(type));
    });
  });

  const pick = (words: readonly NodeId[], index: NodeId, lo: bigint, hi: bigint): NodeId => {
    if (lo === hi) return words[Number(lo)];
    const middle = (lo + hi + 1n) / 2n;
    return apply(
      'select',
      apply('lt', index, constant(middle)),
      pick(words, index, lo, middle - 1n),
      pick(words, index, middle, hi),
    );
  };

  const rewrite = (node: Node): NodeId => {
    if (node.kind === 'apply') return add({ ...node, args: node.args.map((arg) => renamed[arg]) }, node.range);
    if (node.kind !== 'load' && node.kind !== 'store') return add(node, node.range);
    const [words, index] = [contents[node.array], renamed[node.index]];
    const { lo, hi } = kernel.nodes[node.index].range;
    if (node.kind === 'load') return words ? pick(words, index, lo, hi) : add({ ...node, index }, node.range);
    const value = renamed[node.value];
    if (!words) return add({ ...node, index, value }, node.range);
    for (let at = lo; at <= hi; at++)
      words[Number(at)] =
        lo === hi ? value : apply('select', apply('eq', index, constant(at)), value, words[Number(at)]);
    return value;
  };
  for (const node of kernel.nodes) {
    span = node.span;
    renamed.push(rewrite(node));
  }
  for (const [array, first] of firstState)
    contents[array]!.forEach((next, index) => (states[first + index] = { ...states[first + index], next }));
  return {
    ...kernel,
    nodes,
    outputs: kernel.outputs.map((output) => ({ ...output, node: renamed[output.node] })),
    signals: kernel.signals.map((signal) => ({ ...signal, node: renamed[signal.node] })),
    states: [...kernel.states.map((state) => ({ ...state, next: renamed[state.next] })), ...states],
  };
}
