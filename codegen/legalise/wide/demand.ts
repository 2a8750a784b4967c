/** What is wide in a kernel: the bits that matter of each node, and the variables that take several words. */
import { bitLength, narrowestType, signedBits, type Range } from '../../../model/integers.js';
import type { Kernel, Node, NodeId } from '../../../model/kernel.js';
import { operators, readsLowBits } from '../../../model/operators.js';
import { EXACT, type Need } from '../../terms/term.js';
import { findVariables, type Variable, type Variables } from '../variables.js';
import { fitsWord, type Widths } from './widths.js';

export type Application = Node & { kind: 'apply' };

/** The rule of `terms/needs.ts`, so that what is narrow here is narrow to selection too. */
export function neededOf({ nodes }: Kernel, { op, args, type }: Application, index: number, need: Need): Need {
  if (op === 'wrap') return Math.min(need, type!.bits);
  if (readsLowBits(op)) return type!.bits;
  if (op === 'shr' && index === 0) return need + Number(nodes[args[1]].range.hi);
  const other = op === 'and' ? nodes[args[1 - index]] : undefined;
  if (other?.kind === 'const' && other.value > 0n) return Math.min(need, bitLength(other.value));
  return operators[op].modular.includes(index) ? need : EXACT;
}

export class Demand {
  readonly variables: Variables;
  /** For each node: `EXACT`, or fewer bits than its range has; 0 if no output depends on it. */
  readonly needs: Need[];

  constructor(
    private readonly kernel: Kernel,
    private readonly widths: Widths,
  ) {
    const { nodes } = kernel;
    this.variables = findVariables(kernel);
    const needs = (this.needs = nodes.map(() => 0));
    const ask = (id: NodeId, need: Need): void => {
      needs[id] = Math.max(needs[id], need >= signedBits(nodes[id].range) ? EXACT : need);
    };
    const deliver = (id: NodeId, to?: Variable): void =>
      ask(id, to && this.isSplit(to) ? EXACT : this.toDeliver(nodes[id].range));
    for (const { node } of kernel.outputs) deliver(node);
    for (const line of this.variables.all) if (line.kind === 'line') deliver(line.node, line);
    for (let id = nodes.length - 1; id >= 0; id--) {
      const node = nodes[id];
      if (!this.variables.live[id]) continue;
      if (node.kind === 'apply') node.args.forEach((arg, at) => ask(arg, neededOf(kernel, node, at, needs[id])));
      if (node.kind === 'load' || node.kind === 'store') deliver(node.index);
      if (node.kind === 'store') deliver(node.value, this.variables.arrays[node.array]);
    }
  }

  /** A port or a memory can take an unsigned value that fills a word as its bits. */
  private toDeliver(range: Range): Need {
    return narrowestType(range).bits <= this.widths.word ? this.widths.word : EXACT;
  }

  isWide(id: NodeId, need = this.needs[id]): boolean {
    return need > this.widths.word && !fitsWord(this.kernel.nodes[id].range, this.widths);
  }

  /** `clz` and `reverse` see their operand as so many bits, whatever its range. */
  countsWideZeros(id: NodeId): boolean {
    const node = this.kernel.nodes[id];
    return this.needs[id] > 0 && node.kind === 'apply' && readsLowBits(node.op) && node.type!.bits > this.widths.word;
  }

  /** A param stays one word, for a host to patch. */
  isSplit(variable: Variable): boolean {
    if (variable.kind === 'array' && variable.array.role === 'param') return false;
    return narrowestType(variable.range).bits > this.widths.stored;
  }

  get anythingWide(): boolean {
    return (
      this.needs.some((_, id) => this.isWide(id) || this.countsWideZeros(id)) ||
      this.variables.all.some((one) => this.isSplit(one))
    );
  }
}
