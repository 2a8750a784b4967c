/** What an iteration asks of a core, and how much of that each template can do in one issue. */
import { counted } from '../../../model/diagnostics/counted.js';
import { groupBy } from '../../../model/group-by.js';
import type { Kernel, PortWord } from '../../../model/kernel.js';
import type { Template } from '../../../model/transfer.js';
import { bindPorts } from '../../legalise/ports.js';
import type { Machine } from '../../machine/machine.js';
import type { Abilities, Ability } from './abilities.js';
import type { Work } from './work.js';

export interface Demand {
  /** In words: `16 products`. */
  readonly what: readonly string[];
  readonly amount: number;
  readonly supply: ReadonlyMap<Template, number>;
}

/** The words on each port and the reads of params, largest first. A port that the core lacks asks for nothing. */
export function wordDemands(kernel: Kernel, machine: Machine, work: Work, { registers }: Abilities): Demand[] {
  const { core, templates } = machine;
  const onPorts = (words: readonly Pick<PortWord, 'port'>[], kind: 'receive' | 'send', noun: string): Demand[] => {
    const ports = templates.filter((template) => template.kind === kind);
    const bound = words.flatMap(({ port }) => ports.find(({ part }) => part.name === port) ?? ports.slice(0, 1));
    return groupBy(bound, (template) => template).map(({ 0: template, length }) => ({
      what: [counted(length, noun)],
      amount: length,
      supply: new Map([[template, 1]]),
    }));
  };
  const reads = work.params - registers;
  const params = {
    what: [`${counted(reads, 'read')} of params`],
    amount: reads,
    supply: new Map(core.memories.map((memory) => [machine.template(memory, 'read')!, memory.ports])),
  };
  // A fixed pass takes a word from each port by itself, so an input that is not used costs nothing.
  const inputs = core.sequencer.fixed ? [] : kernel.inputs;
  const outputs = core.sequencer.fixed
    ? bindPorts(kernel, core).outputs.map(({ name }) => ({ port: name }))
    : kernel.outputs;
  return [...onPorts(inputs, 'receive', 'input word'), ...onPorts(outputs, 'send', 'output word'), params]
    .filter(({ amount }) => amount > 0)
    .sort((a, b) => b.amount - a.amount);
}

/** Several ways to weigh the same arithmetic. Each gives a bound. */
export function arithmeticDemands(work: Work, { ops }: Abilities): Demand[] {
  const { products, scalings, additions } = work;
  const demand = (counts: Record<string, number>, amount: number, supply: (op: Ability) => number): Demand => ({
    what: Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? counted(count, noun) : [])),
    amount,
    supply: new Map(ops.filter((op) => supply(op) > 0).map((op) => [op.template, supply(op)])),
  });
  const all = products + scalings;
  // With no multiplier, a product takes a step to pick each partial product, and another to add it.
  const steps = products > 0 ? 2 * work.factorBits - 1 : 0;
  // If no op can add two products, the first of a sum takes an op of its own.
  const loadsFirst = ops.every((op) => op.additions === 0 || op.productsTaken < 2);
  const starts = work.starts + (ops.some((op) => op.shiftsLeft) ? 0 : work.shiftedStarts);
  return [
    // One addition may be all that a product by a constant takes, given the other products of its signal.
    demand({ product: all }, all, (op) => Math.max(op.products, op.additions)),
    demand({ addition: additions }, additions, (op) => op.additions),
    demand({ product: all, addition: additions }, all + additions, (op) => op.products + op.additions),
    demand({ product: products }, steps * products, (op) => Math.max(steps * op.fullProducts, op.steps)),
    demand(
      { product: products, addition: additions },
      steps * products + additions,
      (op) => steps * op.fullProducts + op.steps,
    ),
    demand({ addend: additions + starts }, loadsFirst ? additions + starts : 0, (op) =>
      Math.max(op.additions, op.productsTaken),
    ),
  ].filter(({ amount, supply }) => amount > 0 && supply.size > 0);
}
