import type { Graph } from '../graph.js';
import type { Meter } from '../meter.js';
import { spanOf, type Model } from '../model.js';
import { edgeWeights, modulo, UNFOLDED } from '../paths.js';
import type { Schedule } from '../result.js';
import { bindingOf } from './binding.js';
import { Reservations } from './reservations.js';

const MAX_ROUNDS = 4;

/**
 * Keeps every potential and gives each operation its earliest stage. The starts must keep the edges within each
 * strongly connected component; they may be negative and may break the other edges.
 */
export function earliestStages(model: Model, period: number, potentials: ArrayLike<number>, meter: Meter): Int32Array {
  const { graph } = model;
  const { begin, edge, other } = graph.successors;
  const weight = edgeWeights(graph, period);
  const start = model.release.map((release, v) => release + modulo(potentials[v] - release, period));
  for (let moved = true; moved; meter.steps += graph.size + weight.length) {
    moved = false;
    for (const v of graph.order) {
      for (let at = begin[v]; at < begin[v + 1]; at++) {
        const lack = start[v] + weight[edge[at]] - start[other[at]];
        if (lack <= 0) continue;
        start[other[at]] += Math.ceil(lack / period) * period;
        moved = true;
      }
    }
  }
  return start;
}

/** Moves the whole schedule as early as it goes. */
export function alignToZero(model: Model, start: Int32Array): Int32Array {
  const slack = start.reduce((least, cycle, v) => Math.min(least, cycle - model.release[v]), Infinity);
  return start.map((cycle) => cycle - slack);
}

/**
 * Forward-backward improvement: moves each operation in turn as late as it goes, then each as early. Every step keeps
 * the schedule valid, with the same registers, and the span never grows.
 */
export function compact(model: Model, schedule: Schedule, meter: Meter, graph?: Graph): Schedule {
  const { successors, predecessors } = (graph ??= bindingOf(model, schedule, meter).graph);
  const period = model.periodic ? schedule.cycles : UNFOLDED;
  const weight = edgeWeights(graph, period);
  let start = alignToZero(model, Int32Array.from(schedule.start));
  let span = spanOf(model, start);
  const order = graph.order.slice();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const table = new Reservations(model, period, span, meter);
    for (let v = 0; v < model.size; v++) table.reserve(v, start[v]);
    const slide = (v: number, cycle: number, step: number): void => {
      if (cycle === start[v]) return;
      table.release(v, start[v]);
      while (!table.reserve(v, cycle)) cycle += step;
      start[v] = cycle;
    };
    order.sort((a, b) => start[b] + model.latency[b] - start[a] - model.latency[a] || b - a);
    for (const v of order) {
      let last = span - model.latency[v];
      for (let at = successors.begin[v]; at < successors.begin[v + 1]; at++) {
        const w = successors.other[at];
        if (w !== v) last = Math.min(last, start[w] - weight[successors.edge[at]]);
      }
      slide(v, last, -1);
    }
    order.sort((a, b) => start[a] - start[b] || a - b);
    const origin = start.reduce((least, cycle, v) => Math.min(least, cycle - model.release[v]), Infinity);
    for (const v of order) {
      let first = origin + model.release[v];
      for (let at = predecessors.begin[v]; at < predecessors.begin[v + 1]; at++) {
        const w = predecessors.other[at];
        if (w !== v) first = Math.max(first, start[w] + weight[predecessors.edge[at]]);
      }
      slide(v, first, 1);
    }
    meter.steps += 60 * model.size + 2 * weight.length;
    start = alignToZero(model, start);
    const before = span;
    span = spanOf(model, start);
    if (span === before) break;
  }
  return { cycles: model.periodic ? period : span, start: Array.from(start), registers: schedule.registers };
}
