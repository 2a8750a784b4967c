import type { Clique } from '../cliques.js';
import type { Frame } from '../frame.js';
import type { Meter } from '../meter.js';
import { NO_MODE, type Claim, type Model } from '../model.js';
import { FAR, UNFOLDED } from '../paths.js';
import { lastRead, type Lifetime } from '../problem.js';
import { Domains } from './domains.js';
import { Matching } from './matching.js';
import { Network } from './network.js';
import type { Propagator } from './propagator.js';
import { ScheduleGraph } from './schedule-graph.js';
import { Timetable, type Tenure } from './timetable.js';

/** What a propagator stands for. */
export interface Subject {
  readonly resources: readonly number[];
  readonly stores: readonly number[];
}

/** A frame as constraints. Variable `v` is the start of operation `v`; the rest are deaths of values. */
export interface Encoding {
  readonly network: Network;
  /** For each propagator. */
  readonly subjects: readonly Subject[];
  /** For each store, the tenure of each of its values. */
  readonly lifetimes: readonly (readonly Tenure[])[];
  /** The operations that some timetable holds, in the graph's order. */
  readonly constrained: readonly number[];
}

/** Variables and constraints beyond those of a `Problem`. */
export interface Extension {
  /** Appends its variables to the starts. `addEdge` makes `to` at least `from + weight`. */
  declare(lower: number[], upper: number[], addEdge: (from: number, to: number, weight: number) => void): void;
  /** Appends its propagators, each named by its index, and their triples of variable, propagator and item. */
  attach(domains: Domains, propagators: Propagator[], listeners: number[]): void;
  /** All the variables that a search must fix, in order. */
  decisions(): readonly number[];
  /** A value for every variable, to go with these starts. */
  steering(start: ArrayLike<number>): ArrayLike<number>;
}

export function encode(
  model: Model,
  frame: Frame,
  cliques: readonly Clique[],
  meter: Meter,
  extension?: Extension,
): Encoding {
  const { period } = frame;
  const lower = Array.from(frame.earliest);
  const upper = Array.from(frame.latest);
  const arcs: number[] = [];
  const addEdge = (from: number, to: number, weight: number): void => {
    if (upper[from] + weight > lower[to]) arcs.push(2 * from, 2 * to, weight, 2 * to + 1, 2 * from + 1, weight);
  };
  frame.graph.edges.forEach(({ from, to }, e) => frame.weight[e] > -FAR && addEdge(from, to, frame.weight[e]));

  const lifetimeOf = (value: Lifetime): Tenure => {
    const { producer, readers, lags } = value;
    const latency = model.latency[producer];
    let [last, lastOffset] = readers.length === 0 ? [producer, latency] : [readers[0], lags?.[0] ?? 0];
    if (readers.length > 1) {
      [last, lastOffset] = [lower.push(lastRead(value, lower, 0)) - 1, 0];
      upper.push(lastRead(value, upper, 0));
      readers.forEach((reader, at) => addEdge(reader, last, lags?.[at] ?? 0));
      if (period !== UNFOLDED) addEdge(last, producer, 1 - latency - period);
    }
    return { first: producer, firstOffset: latency, last, lastOffset, mode: NO_MODE };
  };
  const lifetimes = model.stores.map(({ values }) => values.map(lifetimeOf));
  extension?.declare(lower, upper, addEdge);

  const domains = new Domains(lower, upper);
  const slots =
    period !== UNFOLDED ? period : frame.latest.reduce((n, t, v) => Math.max(n, t + model.extent[v]), 0) + 1;
  const propagators: Propagator[] = [];
  const subjects: Subject[] = [];
  const listeners: number[] = [];
  const isConstrained = new Uint8Array(model.size);
  const addTimetable = (tenures: readonly Tenure[], copies: number, subject: Subject): void => {
    const id = propagators.length;
    propagators.push(new Timetable(id, tenures, copies, slots, domains, meter));
    subjects.push(subject);
    tenures.forEach(({ first, last }, item) => {
      listeners.push(first, id, item);
      if (last !== first) listeners.push(last, id, item);
      isConstrained[first] = 1;
    });
    meter.steps += 400 + 10 * tenures.length + ((slots * copies) >> 2);
  };
  for (const r of independentResources(model)) {
    addTimetable(model.claimsOn[r].map(tenureOf), model.problem.resources[r].copies, { resources: [r], stores: [] });
  }
  lifetimes.forEach((tenures, s) => {
    const { registers, values } = model.stores[s];
    if (values.length <= registers) return;
    addTimetable(tenures, registers, { resources: [], stores: [s] });
    for (const { readers } of values) for (const reader of readers) isConstrained[reader] = 1;
  });

  extension?.attach(domains, propagators, listeners);
  while (subjects.length < propagators.length) subjects.push({ resources: [], stores: [] });

  // A window under folding spans three periods at most, and so holds each member up to four times.
  const largest = Math.max(0, ...cliques.map((clique) => clique.members.length));
  const matching = period === UNFOLDED ? new Matching(largest, slots) : new Matching(4 * largest, 3 * period);
  for (const clique of cliques) {
    const id = propagators.length;
    propagators.push(new ScheduleGraph(id, clique, period, matching, domains, meter));
    subjects.push({ resources: clique.resources, stores: [] });
    for (const { operation } of clique.members) listeners.push(operation, id, 0);
  }
  const network = new Network(domains, arcs, propagators, listeners, meter);
  const constrained = extension?.decisions() ?? Array.from(model.graph.order).filter((v) => isConstrained[v]);
  return { network, subjects, lifetimes, constrained };
}

function tenureOf({ operation, at, cycles, mode }: Claim): Tenure {
  return { first: operation, firstOffset: at, last: operation, lastOffset: at + cycles - 1, mode };
}

/** The scarce resources, less those that can be overused only if another of these is: a unit's own write port, say. */
export function independentResources(model: Model): number[] {
  const kept: number[] = [];
  for (const r of [...model.scarce].sort((a, b) => model.claimsOn[b].length - model.claimsOn[a].length || a - b)) {
    if (!kept.some((other) => shadows(model, other, r))) kept.push(r);
  }
  return kept;
}

/** Whether each claim on `small` has an unshared claim of its own on `large`, as long and a fixed time away. */
function shadows(model: Model, large: number, small: number): boolean {
  if (model.problem.resources[large].copies > model.problem.resources[small].copies) return false;
  let shift: number | undefined;
  return model.claimsOn[small].every((claim, i, claims) => {
    const twin = model.claimsOf[claim.operation].find((other) => other.resource === large && other.mode === NO_MODE);
    if (!twin || twin.cycles < claim.cycles || (i > 0 && claims[i - 1].operation === claim.operation)) return false;
    return twin.at - claim.at === (shift ??= twin.at - claim.at);
  });
}
