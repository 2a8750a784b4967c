import { unfoldedReach } from '../frame.js';
import { buildGraph, type Graph } from '../graph.js';
import type { Meter } from '../meter.js';
import type { Model } from '../model.js';
import { modulo, UNFOLDED } from '../paths.js';
import type { Edge, Lifetime } from '../problem.js';
import type { Random } from '../random.js';
import type { Schedule } from '../result.js';
import { Reservations } from './reservations.js';

/** A register for each value and an order of the values in each register, which turns the stores into plain edges. */
export interface Binding {
  readonly registers: readonly (readonly number[])[];
  readonly graph: Graph;
}

/** A value's place in its register's order: it is there `stage` iterations after its own began. */
interface Tenant {
  readonly value: Lifetime;
  readonly stage: number;
}

function bind(model: Model, registers: Binding['registers'], queues: readonly Tenant[][], meter: Meter): Binding {
  if (queues.length === 0) return { registers, graph: model.graph };
  const edges: Edge[] = [...model.graph.edges];
  for (const queue of queues) {
    queue.forEach(({ value, stage }, i) => {
      const wraps = i === queue.length - 1;
      if (wraps && !model.periodic) return;
      const next = queue[wraps ? 0 : i + 1];
      const to = next.value.producer;
      const delay = 1 - model.latency[to];
      const distance = stage - next.stage + (wraps ? 1 : 0);
      value.readers.forEach((from, at) => edges.push({ from, to, delay: delay + (value.lags?.[at] ?? 0), distance }));
      if (value.readers.length === 0) {
        edges.push({ from: value.producer, to, delay: delay + model.latency[value.producer], distance });
      }
    });
  }
  meter.steps += 20 * edges.length;
  return { registers, graph: buildGraph(model.size, edges) };
}

function emptyQueues(model: Model): Tenant[][][] {
  return model.stores.map(({ registers, values }) =>
    Array.from({ length: Math.min(registers, values.length) }, (): Tenant[] => []),
  );
}

/** The binding that a schedule already keeps. */
export function bindingOf(model: Model, { cycles, start, registers }: Schedule, meter: Meter): Binding {
  const birth = (value: Lifetime): number => start[value.producer] + model.latency[value.producer];
  const potential = ({ value }: Tenant): number => (model.periodic ? modulo(birth(value), cycles) : birth(value));
  const queues = emptyQueues(model);
  model.stores.forEach(({ values }, s) =>
    values.forEach((value, i) => {
      queues[s][registers[s][i]].push({ value, stage: model.periodic ? Math.floor(birth(value) / cycles) : 0 });
    }),
  );
  const sorted = queues.flat().map((queue) => queue.sort((a, b) => potential(a) - potential(b)));
  return bind(model, registers, sorted, meter);
}

/**
 * Walks the operations in the problem's order and gives each result the register that has been free for longest. All
 * new edges then run along that order or into the next iteration, so they cannot deadlock. `timed` measures "longest"
 * in the cycles of a list schedule made on the way, and otherwise in positions; `random` blurs the choice.
 * Gives nothing if the order does not fit the stores.
 */
export function bindInOrder(model: Model, timed: boolean, meter: Meter, random?: Random): Binding | undefined {
  const queues = emptyQueues(model);
  const registers = model.stores.map(({ values }) => values.map(() => -1));
  if (model.stores.length === 0) return bind(model, registers, [], meter);
  const results = Array.from({ length: model.size }, (): { store: number; index: number }[] => []);
  model.stores.forEach(({ values }, store) => values.forEach((v, index) => results[v.producer].push({ store, index })));
  const start = new Int32Array(model.size);
  const clock = timed ? listClock(model, start, meter) : undefined;

  /** The last cycle in which the register is held, or `Infinity` if it still is when `v` writes. */
  const heldUntil = (queue: readonly Tenant[], v: number): number => {
    if (queue.length === 0) return -model.size;
    const { producer, readers } = queue[queue.length - 1].value;
    let until = producer === v ? Infinity : start[producer] + (timed ? model.latency[producer] : 0);
    for (const reader of readers) {
      if (reader > v || (reader === v && model.latency[v] === 0)) return Infinity;
      until = Math.max(until, start[reader]);
    }
    return until;
  };

  for (let v = 0; v < model.size; v++) {
    start[v] = clock ? clock.ready(v) : v;
    let ready = start[v];
    for (const { store, index } of results[v]) {
      const held = queues[store].map((queue) => heldUntil(queue, v));
      const blurred = random ? held.map((until) => until + random.below(3)) : held;
      const register = blurred.indexOf(Math.min(...blurred));
      if (register < 0 || held[register] === Infinity) return undefined;
      ready = Math.max(ready, held[register] + 1 - model.latency[v]);
      registers[store][index] = register;
      queues[store][register].push({ value: model.stores[store].values[index], stage: 0 });
      meter.steps += 20 + 4 * held.length;
    }
    if (clock) start[v] = clock.place(v, ready);
  }
  return bind(model, registers, queues.flat(), meter);
}

interface ListClock {
  ready(operation: number): number;
  place(operation: number, ready: number): number;
}

/** An unfolded list schedule in the problem's order. It only guides choices, so it ignores edges that point back. */
function listClock(model: Model, start: Int32Array, meter: Meter): ListClock {
  const deadline = unfoldedReach(model, model.graph);
  const table = new Reservations(model, UNFOLDED, deadline, meter);
  const { begin, edge } = model.graph.predecessors;
  return {
    ready(operation) {
      let ready = model.release[operation];
      for (let at = begin[operation]; at < begin[operation + 1]; at++) {
        const { from, delay, distance } = model.graph.edges[edge[at]];
        if (distance === 0 && from < operation) ready = Math.max(ready, start[from] + delay);
      }
      return ready;
    },
    place(operation, ready) {
      while (ready < deadline && !table.reserve(operation, ready)) ready++;
      return ready;
    },
  };
}
