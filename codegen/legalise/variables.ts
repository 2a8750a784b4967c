/** What a kernel keeps from one iteration to the next, or at an address: the things that need a home. */
import type { Core, Memory, RegisterFile } from '../../model/core.js';
import { hull, narrowestType, point, rangeOf, type Range } from '../../model/integers.js';
import type { Kernel, KernelArray, NodeId } from '../../model/kernel.js';
import type { Span } from '../../model/source.js';

export type Home = RegisterFile | Memory;

interface Stored {
  readonly name: string;
  readonly range: Range;
  readonly span: Span;
}

/** The past values of a node. A state is a line of length 1 that starts with its own value. */
export interface Line extends Stored {
  readonly kind: 'line';
  readonly node: NodeId;
  readonly initial: bigint;
  /** The distances at which it is read, rising. */
  readonly taps: readonly number[];
  /** Its words are kept shifted up this far, as `range` is. */
  readonly scale?: number;
}

export interface Table extends Stored {
  readonly kind: 'array';
  readonly array: KernelArray;
}

export type Variable = Line | Table;

export const lengthOf = (line: Line): number => line.taps[line.taps.length - 1];
export const isWritten = (variable: Variable): boolean =>
  variable.kind === 'line' || variable.array.role === 'state' || variable.array.role === 'scratch';
export const holds = (home: Home, { range }: Variable): boolean => home.type.bits >= narrowestType(range).bits;

export interface Variables {
  /** The nodes on which some output depends. */
  readonly live: readonly boolean[];
  /** By the kernel's own indices, with gaps for those that no output depends on. Every param is present. */
  readonly signals: readonly (Line | undefined)[];
  readonly states: readonly (Line | undefined)[];
  readonly arrays: readonly (Table | undefined)[];
  /** Lines in the order in which they are written, then arrays. */
  readonly all: readonly Variable[];
}

export function operandsOfNode(kernel: Kernel, id: NodeId): readonly NodeId[] {
  const node = kernel.nodes[id];
  if (node.kind === 'apply') return node.args;
  return node.kind === 'load' ? [node.index] : node.kind === 'store' ? [node.index, node.value] : [];
}

function liveNodes(kernel: Kernel): boolean[] {
  const live = kernel.nodes.map(() => false);
  const stores = kernel.arrays.map((): NodeId[] => []);
  kernel.nodes.forEach((node, id) => node.kind === 'store' && stores[node.array].push(id));
  for (const pending = kernel.outputs.map((output) => output.node); pending.length > 0;) {
    const id = pending.pop()!;
    if (live[id]) continue;
    live[id] = true;
    const node = kernel.nodes[id];
    pending.push(...operandsOfNode(kernel, id));
    if (node.kind === 'delay') pending.push(kernel.signals[node.signal].node);
    if (node.kind === 'state') pending.push(kernel.states[node.state].next);
    if (node.kind === 'load') for (const store of stores[node.array].splice(0)) pending.push(store);
  }
  return live;
}

export function findVariables(kernel: Kernel): Variables {
  const live = liveNodes(kernel);
  const taps = kernel.signals.map(() => new Set<number>());
  const [states, loaded] = [new Set<number>(), new Set<number>()];
  kernel.nodes.forEach((node, id) => {
    if (!live[id]) return;
    if (node.kind === 'delay') taps[node.signal].add(node.distance);
    if (node.kind === 'state') states.add(node.state);
    if (node.kind === 'load') loaded.add(node.array);
  });
  const line = (name: string, node: NodeId, initial: bigint, distances: number[], span: Span): Line => {
    const range = hull(kernel.nodes[node].range, point(initial));
    return { kind: 'line', name, node, initial, taps: distances.sort((a, b) => a - b), range, span };
  };
  const found = {
    signals: kernel.signals.map(({ name, node }, index) =>
      taps[index].size > 0 ? line(name, node, 0n, [...taps[index]], kernel.nodes[node].span) : undefined,
    ),
    states: kernel.states.map(({ name, next, initial, span }, index) =>
      states.has(index) ? line(name, next, initial, [1], span) : undefined,
    ),
    arrays: kernel.arrays.map((array, index): Table | undefined => {
      const range = array.role === 'table' ? array.initial.map(point).reduce(hull) : rangeOf(array.type);
      return loaded.has(index) || array.role === 'param'
        ? { kind: 'array', name: array.name, array, range, span: array.span }
        : undefined;
    }),
  };
  const lines = [...found.signals, ...found.states].filter((one) => one !== undefined).sort((a, b) => a.node - b.node);
  return { live, ...found, all: [...lines, ...found.arrays.filter((one) => one !== undefined)] };
}

/** The parts wide enough for a variable, and writable if it must be. */
export function possibleHomes(core: Core, variable: Variable): Home[] {
  const memories = core.memories.filter(
    ({ data, rotates }) => (data.length > 0 || !isWritten(variable)) && (!rotates || variable.kind === 'line'),
  );
  return [...(variable.kind === 'line' ? core.files.filter(({ isChain }) => !isChain) : []), ...memories].filter(
    (home) => holds(home, variable),
  );
}
