import type { Meter } from '../meter.js';
import { NO_MODE, type Model } from '../model.js';

export interface Link {
  readonly label: number;
  readonly to: number;
}

/**
 * A problem as a labelled graph whose automorphisms map schedules to schedules. Its vertices are the operations, then
 * the shared modes and the values. Each link is listed at both its ends, with different labels.
 */
export interface Structure {
  /** Vertices of the same kind are alike but for their links. */
  readonly kind: readonly number[];
  readonly links: readonly (readonly Link[])[];
}

export function structureOf(model: Model): Structure {
  const numbers = new Map<string, number>();
  const numberOf = (text: string): number => numbers.get(text) ?? numbers.set(text, numbers.size).size - 1;
  const kind: number[] = [];
  const links: Link[][] = [];
  const addVertex = (text: string): number => {
    links.push([]);
    return kind.push(numberOf(text)) - 1;
  };
  const link = (from: number, to: number, text: string): void => {
    links[from].push({ label: 2 * numberOf(text), to });
    links[to].push({ label: 2 * numberOf(text) + 1, to: from });
  };

  model.claimsOf.forEach((claims, v) => {
    const unshared = claims.filter(({ mode }) => mode === NO_MODE).map((c) => `${c.resource} ${c.at} ${c.cycles}`);
    addVertex(`operation ${model.latency[v]} ${model.release[v]} ${unshared.sort()}`);
  });
  for (const { from, to, delay, distance } of model.graph.edges) link(from, to, `edge ${delay} ${distance}`);
  const modes: number[] = [];
  for (const { operation, resource, at, cycles, mode } of model.claimsOf.flat()) {
    if (mode !== NO_MODE) link(operation, (modes[mode] ??= addVertex(`mode ${resource}`)), `use ${at} ${cycles}`);
  }
  model.stores.forEach(({ values }, s) => {
    for (const { producer, readers, lags } of values) {
      const value = addVertex(`value ${s}`);
      link(producer, value, 'write');
      for (const reader of new Set(readers))
        link(value, reader, `read${lags?.filter((_, at) => readers[at] === reader).sort() ?? ''}`);
    }
  });
  return { kind, links };
}

const MAX_ROUNDS = 40;

/** Colour refinement: no automorphism exchanges vertices of different colours. A clash of hashes only wastes time. */
export function refinedColours({ kind, links }: Structure, meter: Meter): Int32Array {
  let colours = Int32Array.from(kind);
  for (let round = 0, classes = 0; round < MAX_ROUNDS; round++) {
    const old = colours;
    colours = old.map((own, v) =>
      links[v].reduce((sum, { label, to }) => (sum + mix(label, old[to])) | 0, mix(-1, own)),
    );
    meter.steps += 15 * kind.length;
    const before = classes;
    classes = new Set(colours).size;
    if (classes <= before) break;
  }
  return colours;
}

function mix(a: number, b: number): number {
  const product = Math.imul(Math.imul(a + 1, 0x9e3779b1) ^ b, 0x85ebca6b);
  return Math.imul(product ^ (product >>> 15), 0xc2b2ae35) ^ (product >>> 13);
}
