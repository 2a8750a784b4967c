/**
 * The area of a core. Every term grows with what it counts and none shrinks with anything, so that a core with less in
 * it is always smaller. For that reason a part that nothing reads still counts, though synthesis would remove it.
 */
import type { Core, Memory, RegisterFile } from '../../model/core.js';
import { listFields } from '../../model/field-list.js';
import { isInFormat, loopCountBits } from '../../model/fields.js';
import { bitsToChoose } from '../../model/integers.js';
import { priceOf, type AreaModel, type Tally } from './model.js';
import { socketsOf, type Socket } from './sockets.js';
import { unitTally } from './units.js';

export interface PartArea {
  readonly name: string;
  readonly kind: 'unit' | 'file' | 'mux' | 'ram' | 'rom' | 'port' | 'program' | 'control';
  readonly area: number;
}

export interface Area {
  readonly total: number;
  readonly parts: PartArea[];
}

export function areaOf(core: Core, model: AreaModel): Area {
  const parts: PartArea[] = [];
  const add = (name: string, kind: PartArea['kind'], tally: Tally): void =>
    void parts.push({ name, kind, area: priceOf(tally, model) });
  const sockets = socketsOf(core);
  const isHosted = (memory: string): boolean => core.host?.memories.includes(memory) ?? false;
  const hostPorts = (memory: string): number => {
    if (!isHosted(memory)) return 0;
    // A host that shares adds only a write to what had none.
    const isRam = core.memories.some(({ name, data }) => name === memory && data.length > 0);
    return core.host!.shared ? +!isRam : 1 + +core.host!.readback;
  };

  for (const unit of core.units) {
    // Logic that two results share is counted for each.
    const results = [unit, ...(unit.results ?? [])];
    const area =
      model.units.get(unit.name) ?? results.reduce((sum, one) => sum + priceOf(unitTally(core, one), model), 0);
    parts.push({ name: unit.name, kind: 'unit', area });
  }
  for (const file of core.files) add(file.name, 'file', fileTally(core, file, sockets));
  for (const socket of sockets) if (socket.sources.length > 0) add(socket.name, 'mux', socketTally(core, socket));
  for (const memory of core.memories)
    add(memory.name, memory.data.length > 0 ? 'ram' : 'rom', memoryTally(memory, hostPorts(memory.name)));
  for (const { name, type } of core.inputs) add(name, 'port', { port: type.bits + 1 });
  for (const { name, type } of core.outputs) add(name, 'port', { port: type.bits / 2 + 1 });
  if (core.host) add('host', 'port', { port: core.host.width });

  const { words, loops } = core.sequencer;
  const { wordBits, fieldBits } = wordOf(core);
  const bits = words * wordBits;
  const writable: Tally = isHosted('program') ? { ram: bits, 'ram-port': bits * hostPorts('program') } : {};
  add('program', 'program', { program: bits, ...writable });
  add('decoder', 'control', { field: fieldBits, op: core.units.reduce((sum, { ops }) => sum + ops.length, 0) });
  const addressBits = Math.max(1, bitsToChoose(words));
  add('sequencer', 'control', { sequencer: addressBits + loops * (2 * addressBits + loopCountBits + 1) });
  return { total: parts.reduce((sum, { area }) => sum + area, 0), parts };
}

function widthOf(core: Core, name: string): number {
  const part = core.parts.get(name)!;
  return part.kind === 'bus' ? Math.max(0, ...part.from.map((source) => widthOf(core, source))) : part.type.bits;
}

/** Every socket that reads a file has a multiplexer of its own over the registers, as in the Verilog. */
function fileTally(core: Core, file: RegisterFile, sockets: readonly Socket[]): Tally {
  const { size, type, writes, reads } = file;
  const views = core.views.filter((view) => view.file === file.name);
  const viewWrites = views.reduce((sum, view) => sum + (view.from.length > 0 ? 1 + view.type.bits : 0), 0);
  let [readers, lanes] = [0, 0];
  for (const { sources, copies, bits } of sockets)
    for (const read of [file, ...views].filter(({ name }) => sources.includes(name))) {
      readers += copies;
      lanes += copies * Math.min(bits, read.type.bits);
    }
  return {
    register: size * type.bits,
    'write-port': size * (writes + (writes - 1) * type.bits + viewWrites),
    'read-port': reads ?? readers,
    'read-mux': (size - 1) * lanes,
  };
}

function socketTally(core: Core, { sources, copies, bits }: Socket): Tally {
  let [inputs, lanes, widest] = [0, 0, 0];
  for (const source of sources) {
    const part = core.parts.get(source)!;
    const results = part.kind === 'memory' ? part.ports : 1;
    const width = Math.min(bits, widthOf(core, source));
    inputs += results;
    lanes += results * width;
    widest = Math.max(widest, width);
  }
  return { wire: copies * inputs, mux: copies * (lanes - widest) };
}

function memoryTally({ depth, type, data, ports, latency, rotates }: Memory, hostPorts: number): Tally {
  const bits = depth * type.bits;
  const baseBits = rotates ? bitsToChoose(depth) : 0;
  const base = rotates && { register: baseBits, adder: (ports + 1) * baseBits };
  const outputs = { ...base, gate: ports * type.bits, pipeline: ports * (latency - 1) * type.bits };
  if (data.length === 0 && hostPorts === 0) return { rom: bits * ports, ...outputs };
  // The first write port is the flip-flops' enable. Each other port, of either kind, is a multiplexer a bit.
  const accesses = ports * (data.length > 0 ? 2 : 1) + hostPorts - 1;
  return { ram: bits, 'ram-port': bits * accesses, ...outputs };
}

/** A derived word is taken to be as wide as its fullest format: the gaps that placing leaves can grow as fields go. */
function wordOf(core: Core): { wordBits: number; fieldBits: number } {
  const { fields } = listFields(core);
  const bitsIn = (format: string | undefined): number =>
    fields.reduce((sum, { needs, formats }) => sum + (!format || isInFormat(formats, format) ? needs : 0), 0);
  const fieldBits = bitsIn(undefined);
  const fullest = core.formats.length > 0 ? Math.max(...core.formats.map(({ name }) => bitsIn(name))) : fieldBits;
  return { wordBits: (core.table ?? core.encoding)?.wordBits ?? fullest, fieldBits };
}
