import type { Clique } from '../cliques.js';
import type { Frame } from '../frame.js';
import { buildModel, type Model } from '../model.js';
import { edgeWeights, FAR } from '../paths.js';
import type { Edge, Lifetime } from '../problem.js';
import type { Context } from '../search/search.js';

/** A few operations of a problem as a problem of their own, so that searching it costs nothing for the rest. */
export interface Excerpt {
  readonly context: Context;
  readonly frame: Frame;
  /** For each operation of the excerpt, its index in the whole. */
  readonly operations: readonly number[];
}

/**
 * Cuts out the operations that are `near`, and the values that `matter`. Everything that is not near must be fixed
 * by `whole`, and must use no resource in a cycle that a movable operation can reach. Gives nothing if the fixed
 * operations leave no room.
 */
export function excerptOf(
  context: Context,
  whole: Frame,
  near: Uint8Array,
  matters: (value: Lifetime) => boolean,
): Excerpt | undefined {
  const { model, meter } = context;
  const { earliest, latest, weight, period } = whole;
  const inner: Edge[] = [];
  meter.steps += 2 * (model.size + weight.length);
  for (let e = 0; e < weight.length; e++) {
    const edge = model.graph.edges[e];
    if (weight[e] === -FAR) continue;
    earliest[edge.to] = Math.max(earliest[edge.to], earliest[edge.from] + weight[e]);
    latest[edge.from] = Math.min(latest[edge.from], latest[edge.to] - weight[e]);
    if (earliest[edge.to] > latest[edge.to] || earliest[edge.from] > latest[edge.from]) return undefined;
    if (latest[edge.from] + weight[e] > earliest[edge.to]) inner.push(edge);
  }

  const operations: number[] = [];
  const index = new Int32Array(model.size).fill(-1);
  const include = (v: number): number => (index[v] >= 0 ? index[v] : (index[v] = operations.push(v) - 1));
  for (const v of model.graph.order) if (near[v]) include(v);
  const edges = inner.map(({ from, to, delay, distance }) => ({
    from: include(from),
    to: include(to),
    delay,
    distance,
  }));
  const stores = model.stores.map(({ name, registers, values }) => ({
    name,
    registers,
    values: values.filter(matters).map((value) => ({
      producer: include(value.producer),
      readers: value.readers.map(include),
      lags: value.lags,
    })),
  }));
  const all = model.problem.operations;
  const part: Model = buildModel({
    ...model.problem,
    operations: operations.map((v) => (near[v] ? all[v] : { id: all[v].id, latency: all[v].latency, uses: [] })),
    edges,
    stores,
  });
  const cliques = context.cliques.flatMap((clique): Clique[] => {
    const members = clique.members
      .filter(({ operation }) => near[operation])
      .map(({ operation, offset }) => ({ operation: index[operation], offset }));
    return members.length > clique.copies ? [{ ...clique, members }] : [];
  });
  meter.steps += 200 * operations.length + 4 * model.size;
  const frame = {
    graph: part.graph,
    period,
    weight: edgeWeights(part.graph, period),
    earliest: Int32Array.from(operations, (v) => earliest[v]),
    latest: Int32Array.from(operations, (v) => latest[v]),
  };
  return { context: { ...context, model: part, cliques }, frame, operations };
}
