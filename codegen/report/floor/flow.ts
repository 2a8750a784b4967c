/** Where data can go in a core, and how soon. An address is not data: it does not flow into the word that it reads. */
import type { Part } from '../../../model/core.js';
import { shortestLatency, type Template } from '../../../model/transfer.js';
import type { Machine } from '../../machine/machine.js';

/** From a file or a memory to a file, a memory or an output. */
export interface Hop {
  readonly from: Part;
  readonly to: Part;
  readonly template: Template;
}

export const filesAfter = ({ wires }: Template): Part[] => wires.map(({ file }) => file);

export function hopsOf(machine: Machine): Hop[] {
  return machine.templates.flatMap((template) => {
    const { kind, part } = template;
    const operands = machine.sources(template).slice(kind === 'write' ? 1 : 0);
    const sources = kind === 'read' ? [part] : [...new Set<Part>(operands.flat())];
    const targets = kind === 'write' || kind === 'send' ? [part] : filesAfter(template);
    return sources.flatMap((from) => targets.map((to) => ({ from, to, template })));
  });
}

export const reversed = (hops: readonly Hop[]): Hop[] => hops.map((hop) => ({ ...hop, from: hop.to, to: hop.from }));

/** The parts that data can reach from these, each with the fewest cycles. */
export function reach(hops: readonly Hop[], starts: readonly Part[]): Map<Part, number> {
  const cycles = new Map(starts.map((part) => [part, 0]));
  for (let isSettled = false; !isSettled;) {
    isSettled = true;
    for (const { from, to, template } of hops) {
      const arrival = (cycles.get(from) ?? Infinity) + shortestLatency(template);
      if (arrival >= (cycles.get(to) ?? Infinity)) continue;
      cycles.set(to, arrival);
      isSettled = false;
    }
  }
  return cycles;
}
