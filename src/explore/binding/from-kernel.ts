/**
 * A kernel as a flow. Each operator is an operation, but for `wrap`, which is wiring. A delay line is a chain of states.
 * Params are constants, and an array that is indexed at run time is reached by `load` and `store` operations.
 */
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { tooLargeToBind } from '../../model/diagnostics/hardware.js';
import type { Kernel, Node } from '../../model/kernel.js';
import { operators } from '../../model/operators.js';
import { bindingLimits, type Flow, type FlowOperation, type Value, type ValueId } from './flow.js';

export function flowOfKernel(kernel: Kernel): Flow {
  const values: Value[] = [];
  const operations: FlowOperation[] = [];
  const orders: [number, number][] = [];
  const add = (name: string, kind: Value['kind']): ValueId => {
    if (values.length < bindingLimits.values) return values.push({ name, kind }) - 1;
    throw badInput(tooLargeToBind(kernel.name, 'values', bindingLimits.values, kernel.span));
  };
  const inputs = kernel.inputs.map(({ name }) => add(name, 'input'));
  const states = kernel.states.map(({ name }) => add(name, 'state'));
  const lines = kernel.signals.map((): ValueId[] => []);
  const accesses = kernel.arrays.map((): { store?: number; loads: number[] } => ({ loads: [] }));
  const valueOf: ValueId[] = [];

  const operation = (op: string, args: readonly number[], commutative = false): ValueId => {
    const id = `${op}#${operations.length + 1}`;
    const result = op === 'store' ? undefined : add(id, 'result');
    operations.push({ id, op, args: args.map((arg) => valueOf[arg]), commutative, result });
    return result ?? -1;
  };
  const access = (node: Extract<Node, { kind: 'load' | 'store' }>): ValueId => {
    const { store, loads } = accesses[node.array];
    const own = operations.length;
    if (store !== undefined) orders.push([store, own]);
    if (node.kind === 'load') {
      loads.push(own);
      return operation('load', [node.index]);
    }
    for (const load of loads) orders.push([load, own]);
    accesses[node.array] = { store: own, loads: [] };
    return operation('store', [node.index, node.value]);
  };
  const convert = (node: Node): ValueId => {
    switch (node.kind) {
      case 'const':
        return add(String(node.value), 'constant');
      case 'input':
        return inputs[node.word];
      case 'state':
        return states[node.state];
      case 'delay': {
        const [line, { name }] = [lines[node.signal], kernel.signals[node.signal]];
        while (line.length < node.distance) line.push(add(`${name}@${line.length + 1}`, 'state'));
        return line[node.distance - 1];
      }
      case 'apply':
        if (node.op === 'wrap') return valueOf[node.args[0]];
        return operation(node.op, node.args, operators[node.op].commutative);
      default: {
        const [{ name, role, shape }, index] = [kernel.arrays[node.array], kernel.nodes[node.index]];
        if (role !== 'param' || index.kind !== 'const') return access(node);
        return add(shape.length > 0 ? `${name}[${index.value}]` : name, 'constant');
      }
    }
  };
  for (const node of kernel.nodes) valueOf.push(convert(node));

  const follow = (state: ValueId, next: ValueId): void => void (values[state] = { ...values[state], next });
  kernel.states.forEach(({ next }, state) => follow(states[state], valueOf[next]));
  lines.forEach((line, signal) =>
    line.forEach((state, at) => follow(state, line[at - 1] ?? valueOf[kernel.signals[signal].node])),
  );
  const outputs = kernel.outputs.map(({ name, node }) => ({ name, value: valueOf[node] }));
  return { name: kernel.name, values, operations, orders, outputs };
}
