/**
 * A core's conflict graph. A transfer is an issue and, `latency - 1` cycles later, a delivery to each destination, so
 * the vertices are issues and deliveries: what can meet in one instruction.
 */
import { resultNames, type Core } from '../../model/core.js';
import type { Template } from '../../model/transfer.js';
import { clashName, formatClashes } from './resources.js';
import { formatMask } from './templates.js';

export interface Vertex {
  /** `alu.add`, or `alu > alu_bus > acc`. */
  readonly name: string;
  /** Cycles after the issue. */
  readonly offset: number;
  /** The mode in which it takes each resource that has one copy. */
  readonly modes: ReadonlyMap<string, string>;
  readonly formats: bigint;
}

export interface Conflict {
  readonly between: readonly [number, number];
  /** Resources, or `format`. */
  readonly over: readonly string[];
}

export interface ConflictGraph {
  readonly vertices: readonly Vertex[];
  readonly edges: readonly Conflict[];
  /** Maximal cliques that together hold every edge. */
  readonly cliques: readonly (readonly number[])[];
  /** Limits that no set of pairwise edges expresses: at most `copies` different uses in a cycle. */
  readonly limits: readonly { readonly resource: string; readonly copies: number }[];
}

function verticesOf(core: Core, templates: readonly Template[]): Vertex[] {
  const issues = templates
    .filter(({ kind }) => kind !== 'move')
    .map(({ name, part, formats }) => ({
      name,
      offset: 0,
      modes: new Map(resultNames(part).length > 1 ? [] : [[part.name, name]]),
      formats,
    }));
  const deliveries = new Map<string, Vertex>();
  for (const { part, wires, latency, kind } of templates)
    for (const { source, file, bus } of resultNames(part).flatMap((source) =>
      wires.map((wire) => ({ source, ...wire })),
    )) {
      const name = [source, ...(bus === undefined ? [] : [bus]), file.name].join(' > ');
      const modes = new Map(bus === undefined ? [] : [[bus, source]]);
      if (file.writes === 1) modes.set(`${file.name}.write`, name);
      deliveries.set(name, {
        name,
        offset: latency - 1,
        modes,
        formats: kind === 'move' ? formatMask(core, part.name) : -1n,
      });
    }
  return [...issues, ...deliveries.values()];
}

/** Grows each edge that no clique holds yet into a maximal clique. */
export function coverWithCliques(count: number, edges: readonly Conflict[]): number[][] {
  const neighbours = Array.from({ length: count }, () => new Set<number>());
  const uncovered = Array.from({ length: count }, () => new Set<number>());
  for (const { between } of edges)
    for (const [a, b] of [between, between.toReversed()]) {
      neighbours[a].add(b);
      uncovered[a].add(b);
    }
  const cliques: number[][] = [];
  for (const {
    between: [a, b],
  } of edges) {
    if (!uncovered[a].has(b)) continue;
    const clique = [a, b];
    const fresh = (vertex: number): number => +uncovered[a].has(vertex) + +uncovered[b].has(vertex);
    for (const vertex of [...neighbours[a]].sort((x, y) => fresh(y) - fresh(x)))
      if (clique.every((member) => neighbours[member].has(vertex))) clique.push(vertex);
    for (const member of clique) for (const other of clique) uncovered[member].delete(other);
    cliques.push(clique.sort((x, y) => x - y));
  }
  return cliques;
}

export function conflictGraph(core: Core, templates: readonly Template[]): ConflictGraph {
  const vertices = verticesOf(core, templates);
  const edges = vertices.flatMap((later, b) =>
    vertices.slice(0, b).flatMap((earlier, a): Conflict[] => {
      const over = [...earlier.modes]
        .filter(([resource, mode]) => (later.modes.get(resource) ?? mode) !== mode)
        .map(([resource]) => resource);
      if ((earlier.formats & later.formats) === 0n) over.push('format');
      return over.length > 0 ? [{ between: [a, b], over }] : [];
    }),
  );
  const masks = [
    ...templates.map(({ formats }) => formats),
    ...core.immediates.map(({ name }) => formatMask(core, name)),
  ];
  const limits = [
    ...core.files
      .filter(({ writes }) => writes > 1)
      .map(({ name, writes }) => ({ resource: `${name}.write`, copies: writes })),
    ...core.files.flatMap(({ name, reads, size }) =>
      reads !== undefined && reads < size ? [{ resource: `${name}.read`, copies: reads }] : [],
    ),
    ...core.memories.filter(({ ports }) => ports > 1).map(({ name, ports }) => ({ resource: name, copies: ports })),
    ...formatClashes(masks)
      .filter((clash) => clash.length > 2)
      .map((clash) => ({ resource: clashName(core, clash), copies: clash.length - 1 })),
  ];
  return { vertices, edges, cliques: coverWithCliques(vertices.length, edges), limits };
}
