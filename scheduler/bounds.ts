import type { Clique } from './cliques.js';
import type { Graph } from './graph.js';
import type { Meter } from './meter.js';
import { NO_MODE, spanOf, type Model } from './model.js';
import type { Pairing } from './pairing/pairing.js';
import { edgeWeights, longestPaths, UNFOLDED } from './paths.js';
import type { Bound } from './result.js';

/** Every resource's bound and the strongest of each other kind. A bound of `Infinity` proves the problem infeasible. */
export function findBounds(
  model: Model,
  cliques: readonly Clique[],
  pairing: Pairing | undefined,
  meter: Meter,
): Bound[] {
  const recurrence = recurrenceBound(model, model.graph, 1, meter);
  const spanning = cliques.filter((clique) => clique.resources.length > 1);
  const others = [
    strongest(spanning.map((clique) => cliqueBound(model, clique))),
    recurrence,
    recurrence?.cycles === Infinity ? undefined : pathBound(model, recurrence?.cycles ?? 1, meter),
    strongest(model.stores.map((_, store) => storeBound(model, store))),
    pairing?.bound,
  ];
  return [...model.claimsOn.map((_, r) => resourceBound(model, r)), ...others.filter((bound) => bound !== undefined)];
}

export function strongest(bounds: readonly Bound[]): Bound | undefined {
  return bounds.reduce<Bound | undefined>((best, b) => (best && best.cycles >= b.cycles ? best : b), undefined);
}

function resourceBound(model: Model, resource: number): Bound {
  const { copies } = model.problem.resources[resource];
  const longest = new Map<number, number>();
  let unshared = 0;
  let overhang = 0;
  for (const { operation, at, cycles, mode } of model.claimsOn[resource]) {
    if (mode === NO_MODE) unshared += cycles;
    else longest.set(mode, Math.max(cycles, longest.get(mode) ?? 0));
    overhang = Math.max(overhang, at + cycles - model.latency[operation]);
  }
  // A mode is busy for as long as its longest use, but under folding for no more than the period.
  const busy = (period: number): number => {
    let total = unshared;
    for (const cycles of longest.values()) total += Math.min(cycles, period);
    return total;
  };
  if (busy(1) === 0) return { kind: 'resource', cycles: 0, resource };
  if (copies <= 0) return { kind: 'resource', cycles: Infinity, resource };
  if (!model.periodic) {
    return { kind: 'resource', cycles: Math.max(0, Math.ceil(busy(Infinity) / copies) - overhang), resource };
  }
  let cycles = 1;
  while (busy(cycles) > cycles * copies) cycles = Math.ceil(busy(cycles) / copies);
  return { kind: 'resource', cycles, resource };
}

function cliqueBound(model: Model, { members, resources }: Clique): Bound {
  let overhang = 0;
  for (const { operation, offset } of members) overhang = Math.max(overhang, offset + 1 - model.latency[operation]);
  return { kind: 'clique', cycles: Math.max(0, members.length - (model.periodic ? 0 : overhang)), resources };
}

function totals(graph: Graph, edges: readonly number[]): { delay: number; distance: number } {
  return {
    delay: edges.reduce((sum, e) => sum + graph.edges[e].delay, 0),
    distance: edges.reduce((sum, e) => sum + graph.edges[e].distance, 0),
  };
}

/** The cycle of edges that needs the longest period, if any needs more than `least`. */
export function recurrenceBound(model: Model, graph: Graph, least: number, meter: Meter): Bound | undefined {
  let bound: Bound | undefined;
  for (let period = least; period < Infinity; period = bound.cycles) {
    const { cycle } = longestPaths(graph, edgeWeights(graph, period), model.release, 'forward', meter);
    if (!cycle) break;
    const { delay, distance } = totals(graph, cycle);
    const operations = cycle.reverse().map((e) => graph.edges[e].from);
    const first = operations.indexOf(operations.reduce((a, b) => Math.min(a, b)));
    bound = {
      kind: 'recurrence',
      cycles: distance > 0 ? Math.ceil(delay / distance) : Infinity,
      operations: [...operations.slice(first), ...operations.slice(0, first)],
    };
  }
  return bound;
}

function criticalPath(
  model: Model,
  period: number,
  meter: Meter,
): { operations: number[]; span: number; distance: number } {
  const { graph } = model;
  const { length, via } = longestPaths(graph, edgeWeights(graph, period), model.release, 'forward', meter);
  const span = spanOf(model, length);
  const operations = [length.findIndex((start, v) => start + model.latency[v] === span)];
  let distance = 0;
  for (let e = via[operations[0]]; e >= 0; e = via[graph.edges[e].from]) {
    operations.push(graph.edges[e].from);
    distance += graph.edges[e].distance;
  }
  return { operations: operations.reverse(), span, distance };
}

/** `least` is a period at which no cycle of edges is too long. */
function pathBound(model: Model, least: number, meter: Meter): Bound | undefined {
  const { stages, horizon = Infinity } = model.problem;
  if (model.size === 0 || (model.periodic && stages === undefined && horizon === Infinity)) return undefined;
  const { operations, span } = criticalPath(model, UNFOLDED, meter);
  if (span > horizon) return { kind: 'path', cycles: Infinity, operations };
  if (!model.periodic) return { kind: 'path', cycles: span, operations };
  if (stages === undefined) return undefined;
  let bound: Bound = { kind: 'path', cycles: span === 0 ? 0 : Math.ceil(span / stages), operations };
  while (bound.cycles < Infinity) {
    const period = Math.max(least, bound.cycles);
    const path = criticalPath(model, period, meter);
    if (path.span <= stages * period) break;
    const cycles = Math.ceil((path.span + path.distance * period) / (stages + path.distance));
    bound = { kind: 'path', cycles, operations: path.operations };
  }
  return bound;
}

function storeBound(model: Model, store: number): Bound {
  const { registers, values } = model.stores[store];
  const { begin, edge } = model.graph.successors;
  const reads = new Int32Array(model.size);
  let held = 0;
  let together = Math.min(1, values.length);
  for (const { producer, readers, lags } of values) {
    const distinct = new Set(lags ? readers.filter((_, at) => lags[at] === 0) : readers);
    let lifetime = 1;
    for (let at = begin[producer]; at < begin[producer + 1]; at++) {
      const { to, delay, distance } = model.graph.edges[edge[at]];
      if (distance === 0 && distinct.has(to)) lifetime = Math.max(lifetime, delay - model.latency[producer] + 1);
    }
    held += lifetime;
    for (const reader of distinct) together = Math.max(together, ++reads[reader]);
  }
  if (together > registers) return { kind: 'store', cycles: Infinity, store };
  // Unfolded, a value may still be alive in the cycle at which the schedule ends.
  return { kind: 'store', cycles: held === 0 ? 0 : Math.ceil(held / registers) - (model.periodic ? 0 : 1), store };
}
