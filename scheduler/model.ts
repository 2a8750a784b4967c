import { buildGraph, type Graph } from './graph.js';
import type { Edge, Problem, RegisterFile } from './problem.js';

export const NO_MODE = -1;

/** A use with its operation. Modes are numbered across all resources, and one that nobody can share is `NO_MODE`. */
export interface Claim {
  readonly operation: number;
  readonly resource: number;
  readonly at: number;
  readonly cycles: number;
  readonly mode: number;
}

/** A problem in the form that every strategy reads. */
export interface Model {
  readonly problem: Problem;
  readonly size: number;
  readonly periodic: boolean;
  readonly latency: Int32Array;
  /** The least start of each operation: no use comes before cycle 0. */
  readonly release: Int32Array;
  /** The cycles from an operation's start until it has ended and holds no resource; at least 1. */
  readonly extent: Int32Array;
  /** The problem's edges and those that the stores imply. */
  readonly graph: Graph;
  readonly stores: readonly RegisterFile[];
  /** For each resource. */
  readonly claimsOn: readonly (readonly Claim[])[];
  /** The resources that have too few copies to serve all their claims at once. */
  readonly scarce: readonly number[];
  /** For each operation, its claims on scarce resources. */
  readonly claimsOf: readonly (readonly Claim[])[];
}

export function buildModel(problem: Problem): Model {
  const size = problem.operations.length;
  const periodic = problem.goal === 'period';
  const latency = new Int32Array(size);
  const release = new Int32Array(size);
  const extent = new Int32Array(size);
  problem.operations.forEach((operation, v) => {
    latency[v] = operation.latency;
    extent[v] = Math.max(1, operation.latency);
    for (const use of operation.uses) {
      if (use.cycles <= 0) continue;
      release[v] = Math.max(release[v], -use.at);
      extent[v] = Math.max(extent[v], use.at + use.cycles);
    }
  });
  const claimsOn = collectClaims(problem);
  const scarce = claimsOn.flatMap((claims, r) => (peakDemand(claims, periodic) > problem.resources[r].copies ? r : []));
  const claimsOf = problem.operations.map((): Claim[] => []);
  for (const r of scarce) for (const claim of claimsOn[r]) claimsOf[claim.operation].push(claim);
  const graph = buildGraph(size, collectEdges(problem));
  const stores = problem.stores ?? [];
  return { problem, size, periodic, latency, release, extent, graph, stores, claimsOn, scarce, claimsOf };
}

function collectEdges(problem: Problem): Edge[] {
  const size = problem.operations.length;
  const edges: Edge[] = [];
  const latest = new Map<number, Edge>();
  const add = (from: number, to: number, delay: number, distance: number): void => {
    if (distance > 0 && problem.goal === 'latency') return;
    const parallel = latest.get(from * size + to);
    if (parallel && parallel.delay >= delay && parallel.distance <= distance) return;
    edges.push({ from, to, delay, distance });
    latest.set(from * size + to, edges[edges.length - 1]);
  };
  for (const edge of problem.edges) add(edge.from, edge.to, edge.delay, edge.distance);
  for (const store of problem.stores ?? []) {
    for (const { producer, readers, lags } of store.values) {
      const { latency } = problem.operations[producer];
      readers.forEach((reader, at) => {
        const lag = lags?.[at] ?? 0;
        add(producer, reader, latency - lag, 0);
        add(reader, producer, 1 - latency + lag, 1);
      });
    }
  }
  return edges;
}

function collectClaims(problem: Problem): Claim[][] {
  const claimsOn = problem.resources.map((): { -readonly [K in keyof Claim]: Claim[K] }[] => []);
  const modes = problem.resources.map(() => new Map<string, number>());
  const sharers: number[] = [];
  problem.operations.forEach(({ uses }, operation) => {
    for (const { resource, at, cycles, mode: name } of uses) {
      if (cycles <= 0) continue;
      let mode = NO_MODE;
      if (name !== undefined) {
        mode = modes[resource].get(name) ?? sharers.push(0) - 1;
        modes[resource].set(name, mode);
        sharers[mode]++;
      }
      claimsOn[resource].push({ operation, resource, at, cycles, mode });
    }
  });
  claimsOn.forEach((claims, r) => {
    // A use longer than the period shares with itself, unless it would thereby shut others out of the only copy.
    const cannotWrap = problem.goal === 'latency' || (problem.resources[r].copies === 1 && claims.length > 1);
    for (const claim of claims) {
      if (claim.mode !== NO_MODE && sharers[claim.mode] === 1 && (claim.cycles === 1 || cannotWrap)) {
        claim.mode = NO_MODE;
      }
    }
  });
  return claimsOn;
}

function peakDemand(claims: readonly Claim[], periodic: boolean): number {
  const modes = new Set<number>();
  let unshared = 0;
  for (const { mode, cycles } of claims) {
    if (mode === NO_MODE) unshared += periodic ? cycles : 1;
    else modes.add(mode);
  }
  return unshared + modes.size;
}

/** The largest `start + latency`. */
export function spanOf(model: Model, start: ArrayLike<number>): number {
  let span = 0;
  for (let v = 0; v < model.size; v++) span = Math.max(span, start[v] + model.latency[v]);
  return span;
}
