/** The forms that `--dump` prints, other than the loop IR. */
import { formatApplication } from '../../model/expression.js';
import type { Kernel, Node } from '../../model/kernel.js';
import { kernelLineOf, lineLabel } from '../../model/source.js';
import type { Operand, Transfer, Value } from '../../model/transfer.js';
import { isBlock, type Nest } from '../layout/nest.js';
import { findVariables } from '../legalise/variables.js';
import type { ScheduledBlock } from '../schedule/problem.js';

export function printKernel(kernel: Kernel, samples: number): string {
  const { nodes, inputs, outputs, signals, states, arrays } = kernel;
  const { live, all } = findVariables(kernel);
  const texts: string[] = [];
  const textOf = (node: Node): string => {
    if (node.kind === 'const') return String(node.value);
    if (node.kind === 'input') return inputs[node.word].name;
    if (node.kind === 'state') return states[node.state].name;
    if (node.kind === 'delay') return `${signals[node.signal].name}@${node.distance}`;
    if (node.kind !== 'apply')
      return `${arrays[node.array].name}[${texts[node.index]}]${node.kind === 'store' ? ` <- ${texts[node.value]}` : ''}`;
    return formatApplication(
      node.op,
      node.args.map((arg) => texts[arg]),
      node.args.map((arg) => texts[arg]),
      node.type,
    );
  };
  const lines = samples > 1 ? [`// One of ${samples} samples`] : [];
  let temporaries = 0;
  nodes.forEach((node, id) => {
    const isNamed = node.kind === 'apply' || node.kind === 'load';
    texts.push(isNamed && live[id] ? `%${temporaries++}` : textOf(node));
    if (live[id] && (isNamed || node.kind === 'store'))
      lines.push(isNamed ? `${texts[id]} = ${textOf(node)}` : texts[id]);
  });
  const kept = all.flatMap((one) =>
    one.kind === 'line' && one.name !== texts[one.node] ? `${one.name} <- ${texts[one.node]}` : [],
  );
  return [...lines, ...kept, ...outputs.map(({ name, node }) => `send ${name} ${texts[node]}`), ''].join('\n');
}

/** `acc[0]@alu_bus = alu.add(acc[1], product[0])`. */
export function printTransfer(
  { template, operands, destinations }: Transfer,
  nameOf: (value: Value) => string,
): string {
  const operandName = (operand: Operand): string =>
    operand.kind === 'register' ? nameOf(operand.value) : `${operand.part.name}#${operand.constant}`;
  const [part, sources] = [template.part.name, operands.map(operandName)];
  const action = {
    op: `${template.name}(${sources.join(', ')})`,
    read: `${part}(${sources[0]})`,
    write: `${part}(${sources[0]}) = ${sources[1]}`,
    receive: part,
    send: `${part} = ${sources[0]}`,
    move: sources[0],
  }[template.kind];
  const targets = destinations.map(({ value, bus }) => nameOf(value) + (bus ? `@${bus}` : ''));
  return targets.length > 0 ? `${targets.join(', ')} = ${action}` : action;
}

export const registerName = (body: ScheduledBlock, value: Value): string =>
  `${value.file.name}[${body.register(value)}]`;

/** Before scheduling a value is `file.n`, or `file$n` if it has a register to itself. After, each transfer has its cycle. */
export function printNest(nest: Nest, scheduled: boolean): string {
  const names = new Map<Value | string, string>();
  const unallocated = (value: Value): string => {
    const key = value.reserved === undefined ? value : `${value.file.name} ${value.reserved}`;
    return names.get(key) ?? names.set(key, `${value.file.name}${key === value ? '.' : '$'}${names.size}`).get(key)!;
  };
  const blockLines = (body: ScheduledBlock): string[] => {
    const { transfers } = body.block;
    if (!scheduled) return transfers.map((transfer) => printTransfer(transfer, unallocated));
    const inTime = [...transfers.keys()].sort((a, b) => body.start[a] - body.start[b]);
    return inTime.map(
      (at) => `${body.start[at]}: ${printTransfer(transfers[at], (value) => registerName(body, value))}`,
    );
  };
  const lines = (steps: Nest, depth: number): string[] =>
    steps.flatMap((step, at) => {
      if (isBlock(step)) return [...(at > 0 && isBlock(steps[at - 1]) ? ['--'] : []), ...blockLines(step.body)];
      const [first] = step.body;
      const period = scheduled && step.body.length === 1 && isBlock(first) ? `, period ${first.body.cycles}` : '';
      return [
        `for i${depth} in 0..${step.trips} {  // line ${lineLabel(kernelLineOf(step.span))}${period}`,
        ...lines(step.body, depth + 1).map((line) => `  ${line}`),
        '}',
      ];
    });
  return [...lines(nest, 0), ''].join('\n');
}
