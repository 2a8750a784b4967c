/** A core as sockets and wires. A *socket* is anything that chooses among sources: a file, a bus, or an operand. */
import type { Core, Part } from '../../model/core.js';
import { operandsOf } from '../../model/expression.js';

export interface Socket {
  /** `r`, `main`, `alu.a`, `ram.address`, `ram.data` or `dac`. */
  readonly name: string;
  readonly owner: Part;
  readonly sources: readonly string[];
}

export const wireName = (source: string, socket: string): string => `${source} > ${socket}`;

/** A pinned encoding describes other hardware, so it is dropped. */
export function edited(core: Core, changes: Partial<Core>): Core {
  const next = { ...core, ...changes };
  const { immediates, files, buses, units, memories, inputs, outputs } = next;
  const parts = [...immediates, ...files, ...buses, ...units, ...memories, ...inputs, ...outputs];
  return { ...next, encoding: undefined, parts: new Map(parts.map((part) => [part.name, part])) };
}

const LISTS = {
  immediate: 'immediates',
  file: 'files',
  view: 'views',
  bus: 'buses',
  unit: 'units',
  memory: 'memories',
  input: 'inputs',
  output: 'outputs',
} as const;

/** Adds a part, or replaces the one of that name. */
export function withPart(core: Core, part: Part): Core {
  const list: readonly Part[] = core[LISTS[part.kind]];
  const parts = core.parts.has(part.name) ? list.map((one) => (one.name === part.name ? part : one)) : [...list, part];
  return edited(core, { [LISTS[part.kind]]: parts });
}

/** Changes a part as it is in this core, if it still is. */
export function changing<Kind extends Part>(core: Core, { name }: Kind, change: (part: Kind) => Partial<Kind>): Core {
  const part = core.parts.get(name) as Kind | undefined;
  return part ? withPart(core, { ...part, ...change(part) }) : core;
}

export function rewired(core: Core, change: (socket: Socket) => readonly string[]): Core {
  const fed = <Fed extends Part & { from: readonly string[] }>(owner: Fed): Fed => ({
    ...owner,
    from: change({ name: owner.name, owner, sources: owner.from }),
  });
  const operand = (owner: Part, name: string, sources: readonly string[]): readonly string[] =>
    change({ name: `${owner.name}.${name}`, owner, sources });
  return edited(core, {
    files: core.files.map(fed),
    buses: core.buses.map(fed),
    outputs: core.outputs.map(fed),
    units: core.units.map((unit) => ({
      ...unit,
      inputs: unit.inputs.map((input) => ({ ...input, sources: operand(unit, input.name, input.sources) })),
    })),
    memories: core.memories.map((memory) => ({
      ...memory,
      address: operand(memory, 'address', memory.address),
      data: memory.data.length > 0 ? operand(memory, 'data', memory.data) : [],
    })),
  });
}

export function socketsOf(core: Core): Socket[] {
  const sockets: Socket[] = [];
  rewired(core, (socket) => (sockets.push(socket), socket.sources));
  return sockets;
}

export const wiresOf = (core: Core): string[] =>
  socketsOf(core).flatMap(({ name, sources }) => sources.map((source) => wireName(source, name)));

/** Without the ops that lack an operand, and the parts from which nothing reaches an output. Ports always stay. */
export function tidied(core: Core): Core {
  for (let before = Infinity; ;) {
    const units = core.units.map((unit) => {
      const fed = unit.inputs.filter(({ sources }) => sources.length > 0);
      const ops = unit.ops.filter((op) =>
        operandsOf(op.expression).every((one) => fed.some(({ name }) => name === one)),
      );
      return {
        ...unit,
        ops,
        inputs: fed.filter(({ name }) => ops.some((op) => operandsOf(op.expression).includes(name))),
      };
    });
    core = edited(core, {
      units: units.filter(({ ops }) => ops.length > 0),
      files: core.files.map((file) => ((file.reads ?? 0) >= file.size ? { ...file, reads: undefined } : file)),
      buses: core.buses.filter(({ from }) => from.length > 0),
      memories: core.memories.filter(({ address }) => address.length > 0),
    });
    const sockets = socketsOf(core);
    const needed = new Set(core.outputs.map(({ name }) => name));
    for (const name of needed)
      for (const { owner, sources } of sockets) if (owner.name === name) for (const one of sources) needed.add(one);
    const kept = <Kept extends Part>(parts: readonly Kept[]): Kept[] => parts.filter(({ name }) => needed.has(name));
    const { immediates, files, buses, memories } = core;
    const rest = edited(core, {
      immediates: kept(immediates),
      files: kept(files),
      buses: kept(buses),
      units: kept(core.units),
      memories: kept(memories),
    });
    core = rewired(rest, ({ sources }) => sources.filter((source) => rest.parts.has(source)));
    const size = core.parts.size + wiresOf(core).length;
    if (size === before) return withoutStaleNames(core);
    before = size;
  }
}

function withoutStaleNames(core: Core): Core {
  const ops = core.units.flatMap((unit) => unit.ops.map((op) => `${unit.name}.${op.name}`));
  const exists = (name: string): boolean => core.parts.has(name) || ops.includes(name) || name === 'program';
  const formats = core.formats.map((format) => ({ ...format, steers: format.steers.filter(exists) }));
  const host = core.host && { ...core.host, memories: core.host.memories.filter(exists) };
  return edited(core, {
    formats: formats.filter(({ steers }) => steers.length > 0),
    host: host?.memories.length ? host : undefined,
  });
}
