/** A part of the graph, cut out as a function of one or two variables. */
import { clampTo, type IntType } from '../../../model/integers.js';
import type { NodeId } from '../../../model/kernel.js';
import { operators, type OperatorName } from '../../../model/operators.js';
import type { Nodes } from '../symbolic/nodes.js';

export type Expression =
  | bigint
  | { readonly op: 'variable'; readonly index: number }
  | { readonly op: 'lookup'; readonly args: readonly Expression[]; readonly words: readonly bigint[] }
  | { readonly op: OperatorName; readonly args: readonly Expression[]; readonly type?: IntType };

export const VARIABLES: readonly Expression[] = [0, 1].map((index) => ({ op: 'variable', index }));

export const applied = (op: OperatorName, args: readonly Expression[], type?: IntType): Expression => ({
  op,
  args,
  type,
});

/** Enough for a loop that normalises 64 bits. */
const MOST_NODES = 400;
const LONGEST_TABLE = 256;
const MOST_PAIRS = 4;
const MOST_SINGLES = 4;

function operandsOf(nodes: Nodes, id: NodeId): readonly NodeId[] | undefined {
  const { graph } = nodes;
  const node = graph.nodes[id];
  if (node.kind === 'load') {
    const { role, initial } = graph.arrays[node.array];
    return role === 'table' && initial.length <= LONGEST_TABLE ? [node.index] : undefined;
  }
  if (node.kind !== 'apply') return undefined;
  const operands = node.args.filter((arg) => graph.valueOf(arg) === undefined);
  return node.op === 'mul' && operands.length > 1 ? undefined : operands;
}

/** The sets of one or two nodes through which alone a node depends on the rest of the graph, nearest first. */
export function* cutsOf(nodes: Nodes, top: NodeId, mostPairs = MOST_PAIRS): Generator<NodeId[]> {
  // The newest node is replaced by its operands, so that a node is met only once all its users have been.
  const [open, leaves]: NodeId[][] = [[top], []];
  let [cuts, meetings] = [0, 0];
  for (let count = 0; count < MOST_NODES && open.length > 0 && leaves.length <= 2; count++) {
    if (cuts >= mostPairs + MOST_SINGLES || meetings > 3 * mostPairs) return;
    const newest = open.pop()!;
    const operands = operandsOf(nodes, newest);
    if (!operands) {
      leaves.push(newest);
      continue;
    }
    // Arithmetic on two values widens the cut, where tests and selects of one value do not.
    if (operands.length === 2 && !nodes.isBoolean(newest) && !nodes.application(newest, 'select')) meetings++;
    for (const operand of operands)
      if (!open.includes(operand)) open.splice(open.findLastIndex((other) => other < operand) + 1, 0, operand);
    const cut = open.length + leaves.length <= 2 ? [...open, ...leaves] : [];
    if (cut.length === 0 || (cut.length === 2 && cuts >= mostPairs) || cut.some((node) => nodes.isBoolean(node)))
      continue;
    cuts++;
    yield cut;
  }
}

export interface CutOut {
  readonly expression: Expression;
  /** Equal for equal expressions. */
  readonly key: string;
}

export function cutOut(nodes: Nodes, top: NodeId, cut: readonly NodeId[]): CutOut {
  const { graph } = nodes;
  const made = new Map(cut.map((node, index) => [node, { expression: VARIABLES[index], name: `v${index}` }]));
  const lines: string[] = [];
  const visit = (id: NodeId): { expression: Expression; name: string } => {
    const node = graph.nodes[id];
    if (node.kind === 'const') return { expression: node.value, name: `${node.value}` };
    if (!made.has(id)) {
      const parts = (node.kind === 'apply' ? node.args : operandsOf(nodes, id)!).map(visit);
      const args = parts.map(({ expression }) => expression);
      const words = node.kind === 'load' ? graph.arrays[node.array].initial : [];
      const label =
        node.kind === 'apply' ? `${node.op}${node.type ? `${node.type.bits}${node.type.signed}` : ''}` : words.join();
      const name = `n${lines.push(`${label} ${parts.map((part) => part.name).join()}`)}`;
      made.set(id, {
        expression: node.kind === 'apply' ? applied(node.op, args, node.type) : { op: 'lookup', args, words },
        name,
      });
    }
    return made.get(id)!;
  };
  return { expression: visit(top).expression, key: lines.join(';') };
}

/** Each operator once, users first. */
export function partsOf(top: Expression): Extract<Expression, { args: unknown }>[] {
  const seen = new Set([top]);
  for (const part of seen) if (typeof part === 'object' && 'args' in part) for (const arg of part.args) seen.add(arg);
  return [...seen].filter((part) => typeof part === 'object' && 'args' in part);
}

/** Variables that are cut loose can give counts and indices that the program never has. */
export const COUNTS = { lo: 0n, hi: 256n };

export function valueAt(top: Expression, variables: readonly bigint[]): bigint {
  const values = new Map<Expression, bigint>();
  const visit = (part: Expression): bigint => {
    if (typeof part === 'bigint') return part;
    if (part.op === 'variable') return variables[part.index];
    let value = values.get(part);
    if (value !== undefined) return value;
    if (part.op === 'select') value = visit(part.args[visit(part.args[0]) === 0n ? 2 : 1]);
    else if (part.op === 'lookup') value = part.words[Number(visit(part.args[0]))] ?? 0n;
    else {
      const args = part.args.map(visit);
      if (part.op === 'shl' || part.op === 'shr') args[1] = clampTo(args[1], COUNTS);
      value = operators[part.op].evaluate(args, part.type);
    }
    values.set(part, value);
    return value;
  };
  return visit(top);
}
