/** Seeded small problems with every feature that the scheduler knows. */
import type { Edge, Operation, Problem, RegisterFile, Use } from '../../scheduler/index.js';
import { Random } from '../../scheduler/random.js';

export const KINDS = ['latency', 'one stage', 'two stages', 'any stages'] as const;
export type Kind = (typeof KINDS)[number];

export function randomProblem(seed: number, kind: Kind, size: number): Problem {
  const random = new Random(seed * 7919 + KINDS.indexOf(kind));
  const oneIn = (count: number): boolean => random.below(count) === 0;
  // Each feature is left out of some problems, so that the rules that need its absence are reached too.
  const [modes, longUses, offsets, backEdges, twins] = [2, 2, 3, 2, 3].map(oneIn);
  const resources = Array.from({ length: 1 + random.below(3) }, (_, r) => ({
    name: `r${r}`,
    copies: oneIn(3) ? 2 + random.below(2) : 1,
  }));
  const lengths = resources.map(() => (longUses ? 1 + random.below(3) : 1));
  const randomUse = (resource: number): Use => ({
    resource,
    at: offsets ? random.below(4) - (oneIn(4) ? 1 : 0) : 0,
    cycles: longUses && oneIn(5) ? 1 + random.below(4) : lengths[resource],
    mode: modes && !oneIn(3) ? `m${random.below(3)}` : undefined,
  });
  const count = twins ? size >> 1 : size;
  const operations: Operation[] = Array.from({ length: count }, (_, v) => {
    const uses = resources.flatMap((_, r) => (oneIn(resources.length) || oneIn(5) ? randomUse(r) : []));
    if (oneIn(4 * size)) uses.push(randomUse(random.below(resources.length)));
    return { id: `o${v}`, latency: oneIn(8) ? 0 : 1 + random.below(2), uses };
  });
  const edges: Edge[] = [];
  for (let i = random.below(count + (count >> 1) + 1); i > 0; i--) {
    const [from, to] = [random.below(count), random.below(count)].sort((a, b) => a - b);
    if (from < to)
      edges.push({ from, to, delay: oneIn(4) ? random.below(5) - 1 : operations[from].latency, distance: 0 });
    if (backEdges && oneIn(5)) edges.push({ from: to, to: from, delay: -random.below(size + 1), distance: 0 });
    else if (backEdges && oneIn(2))
      edges.push({ from: to, to: from, delay: random.below(4), distance: 1 + random.below(2) });
  }
  const stores: RegisterFile[] = Array.from({ length: count > 0 && oneIn(2) ? 1 + random.below(2) : 0 }, (_, s) => ({
    name: `s${s}`,
    registers: 1 + random.below(2) + (size >> 3),
    values: Array.from({ length: 1 + random.below(count) }, () => {
      const producer = random.below(count);
      const readers = Array.from({ length: random.below(3) }, () => producer + 1 + random.below(3));
      return { producer, readers: readers.filter((reader) => reader < count) };
    }),
  }));
  const problem: Problem = {
    name: `${kind} ${seed}`,
    goal: kind === 'latency' ? 'latency' : 'period',
    stages: kind === 'one stage' ? 1 : kind === 'two stages' ? 2 : undefined,
    horizon: oneIn(4) ? size + random.below(size + 2) : undefined,
    resources,
    operations,
    edges,
    stores,
  };
  return twins ? doubled(problem, oneIn(3) ? random : undefined) : problem;
}

/** Each operation holds two of a few single resources, so that cliques span resources and many operations are alike. */
export function entangledProblem(seed: number, kind: Kind, size: number): Problem {
  const random = new Random(seed);
  const base = randomProblem(seed, kind, size);
  const resources = Array.from({ length: 3 + (seed % 2) }, (_, r) => ({ name: `r${r}`, copies: 1 }));
  const operations = base.operations.map((operation) => {
    const first = random.below(resources.length);
    const second = (first + 1 + random.below(resources.length - 1)) % resources.length;
    const uses = [first, second].map((resource) => ({
      resource,
      at: random.below(6) === 0 ? 1 : 0,
      cycles: 1,
      mode: random.below(4) === 0 ? `m${random.below(2)}` : undefined,
    }));
    return { ...operation, uses };
  });
  return { ...base, name: `entangled ${base.name}`, resources, operations };
}

/**
 * Straight-line code for a machine with a bus, a memory and files of one register. Most operations write a file over
 * the bus; the others store a value, which may be loaded again before the next iteration overwrites it.
 */
export function crampedProblem(seed: number, kind: Kind, size: number): Problem {
  const random = new Random(seed * 31 + KINDS.indexOf(kind));
  const files = Array.from({ length: 2 + (seed % 2) }, (): { producer: number; readers: number[] }[] => []);
  const stored: number[] = [];
  const edges: Edge[] = [];
  const operations = Array.from({ length: size }, (_, v): Operation => {
    const read = (): void => {
      const readers = files[random.below(1 + random.below(files.length))].at(-1)?.readers;
      if (readers && !readers.includes(v)) readers.push(v);
    };
    const memory: Use = { resource: 1, at: 0, cycles: 1, mode: random.below(8) === 0 ? 'shared' : undefined };
    const [store, load] = [0, 1].map((choice) => random.below(3) === choice);
    if (store || !load) read();
    if (store) {
      stored.push(v);
      return { id: `store${v}`, latency: 1, uses: [memory] };
    }
    if (!load && random.below(2) === 0) read();
    if (load && stored.length > 0) {
      const from = stored[random.below(stored.length)];
      edges.push({ from, to: v, delay: 1, distance: 0 }, { from: v, to: from, delay: random.below(2), distance: 1 });
    }
    if (v > 2 && random.below(4) === 0)
      edges.push({ from: v - 1 - random.below(3), to: v, delay: 1, distance: seed % 2 });
    files[random.below(1 + random.below(files.length))].push({ producer: v, readers: [] });
    const latency = seed % 4 === 3 ? 1 + random.below(2) : 1;
    const bus: Use = { resource: 0, at: latency - 1, cycles: 1 };
    return { id: `o${v}`, latency, uses: load || random.below(3) === 0 ? [bus, memory] : [bus] };
  });
  return {
    ...randomProblem(seed, kind, 0),
    name: `cramped ${kind} ${seed}`,
    horizon: undefined,
    resources: ['bus', 'memory'].map((name) => ({ name, copies: 1 })),
    operations,
    edges,
    stores: files.map((values, s) => ({ name: `s${s}`, registers: 1, values })),
  };
}

/** Slow operations that read few registers, most of them late. In twins, the copies may differ in their lags alone. */
export function laggingProblem(seed: number, kind: Kind, size: number): Problem {
  const random = new Random(seed * 131 + KINDS.indexOf(kind));
  const isTwins = seed % 4 === 3;
  const count = isTwins ? size >> 1 : size;
  const operations = Array.from({ length: count }, (_, v): Operation => {
    const uses = [{ resource: random.below(2), at: 0, cycles: 1 }];
    return { id: `o${v}`, latency: 1 + random.below(3), uses };
  });
  const files = Array.from({ length: 1 + random.below(2) }, (): { producer: number; readers: number[] }[] => []);
  for (let producer = 0; producer < count - 1; producer++) {
    const readers = Array.from(
      { length: 1 + random.below(2) },
      () => producer + 1 + random.below(count - producer - 1),
    );
    files[random.below(files.length)].push({ producer, readers });
  }
  const single: Problem = {
    ...randomProblem(seed, kind, 0),
    name: `lagging ${kind} ${seed}`,
    horizon: undefined,
    resources: ['r0', 'r1'].map((name) => ({ name, copies: 1 })),
    operations,
    edges: random.below(3) === 0 ? [{ from: count - 1, to: 0, delay: random.below(3), distance: 1 }] : [],
    stores: files.map((values, s) => ({ name: `s${s}`, registers: 1 + random.below(2), values })),
  };
  const problem = isTwins ? doubled(single) : single;
  const stores = problem.stores!.map((store) => ({
    ...store,
    values: store.values.map((value) => ({
      ...value,
      lags: value.readers.map((reader) => random.below(problem.operations[reader].latency)),
    })),
  }));
  return { ...problem, stores };
}

/** Two copies of a problem on the same resources: symmetric, unless `flaw` changes one detail of the second. */
export function doubled(problem: Problem, flaw?: Random): Problem {
  const size = problem.operations.length;
  const [flawedEdge, flawedValue] = [flaw?.below(2 * size), flaw?.below(size + 1)];
  const copies = problem.edges.map((edge, e) => ({
    ...edge,
    from: edge.from + size,
    to: edge.to + size,
    delay: edge.delay + (e === flawedEdge ? 1 : 0),
  }));
  const stores = problem.stores?.map(({ name, registers, values }) => {
    const more = values.map(({ producer, readers }) => ({
      producer: producer + size,
      readers: readers.map((v) => v + size),
    }));
    return { name, registers, values: [...values, ...more.filter((_, i) => i !== flawedValue)] };
  });
  const operations = [...problem.operations, ...problem.operations.map((op) => ({ ...op, id: `${op.id}'` }))];
  return { ...problem, operations, edges: [...problem.edges, ...copies], stores };
}
