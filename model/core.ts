/**
 * A checked core: register files, then units, then buses, then register files. Parts name each other, in one name
 * space, and every name resolves. Defaults are filled in, and lists keep the order of the YAML.
 */
import type { Expression } from './expression.js';
import type { PinnedEncoding } from './fields.js';
import type { InstructionTable } from './instruction-table.js';
import type { IntType } from './integers.js';
import { portName } from './program.js';
import type { Span } from './source.js';
import type { Template } from './transfer.js';

interface Named {
  readonly name: string;
  readonly span: Span;
}

export interface Immediate extends Named {
  readonly kind: 'immediate';
  readonly type: IntType;
}

export interface RegisterFile extends Named {
  readonly kind: 'file';
  readonly type: IntType;
  readonly size: number;
  /** Units, memories, input ports, immediates, files and buses. */
  readonly from: readonly string[];
  readonly writes: number;
  /** Distinct registers a cycle; `undefined` for no limit. */
  readonly reads: number | undefined;
  /** Only in a flattened core: no register, but a wire that holds a value within one instruction. */
  readonly isChain?: true;
}

/** Some bits of each register of a file, under a name of their own. */
export interface View extends Named {
  readonly kind: 'view';
  readonly type: IntType;
  readonly file: string;
  readonly size: number;
  /** Its lowest bit. */
  readonly low: number;
  /** Empty if it can only be read. */
  readonly from: readonly string[];
  /** A write fills the bits above it too, with its sign or with zeros. */
  readonly extend: boolean;
}

export interface Bus extends Named {
  readonly kind: 'bus';
  /** Units, memories, input ports, immediates and files. */
  readonly from: readonly string[];
}

export interface UnitInput {
  readonly name: string;
  /** Files, views and immediates; and units, memories and input ports, which are then *chained* to it. */
  readonly sources: readonly string[];
  /** How long after the issue it is read; absent for at once. */
  readonly cycle?: number;
}

export interface UnitOp extends Named {
  /** Exact; the unit wraps it to its own type. */
  readonly expression: Expression;
}

export interface Unit extends Named {
  readonly kind: 'unit';
  readonly type: IntType;
  readonly inputs: readonly UnitInput[];
  readonly ops: readonly UnitOp[];
  readonly latency: number;
  readonly interval: number;
  /** Its further results, such as `alu.carry`. Each is a unit with the same inputs, and those of the ops that give it. */
  readonly results?: readonly Unit[];
  /** For a further result, the unit whose issues make it. */
  readonly owner?: string;
}

export interface Memory extends Named {
  readonly kind: 'memory';
  readonly type: IntType;
  readonly depth: number;
  readonly address: readonly string[];
  /** Empty for a ROM. */
  readonly data: readonly string[];
  readonly latency: number;
  /** Accesses a cycle. Every port has the same wiring. */
  readonly ports: number;
  /** What its base gains after each pass of the program. The base is added to every address. */
  readonly rotates?: 1 | -1;
  /** Only in a flattened core: its last word takes the stores that an instruction cannot leave out. */
  readonly hasDump?: true;
}

export interface InputPort extends Named {
  readonly kind: 'input';
  readonly type: IntType;
}

export interface OutputPort extends Named {
  readonly kind: 'output';
  readonly type: IntType;
  readonly from: readonly string[];
}

export type Part = Immediate | RegisterFile | View | Bus | Unit | Memory | InputPort | OutputPort;

/** One kind of instruction. */
export interface Format extends Named {
  /** Units, `unit.op`s, memories, ports and immediates. */
  readonly steers: readonly string[];
}

/** A port through which another processor loads memories. */
export interface Host {
  /** Bits in its data signals. */
  readonly width: number;
  /** `program` and memories, in the order of the address map. */
  readonly memories: readonly string[];
  readonly readback: boolean;
  /** Whether it takes turns with the core on each memory's port, and has none of its own. */
  readonly shared: boolean;
}

/** What a conditional instruction tests. Its operands are files of one register. */
export interface Condition extends Named {
  readonly expression: Expression;
}

export interface Sequencer {
  readonly words: number;
  readonly loops: number;
  /** Each pass runs through all the words, and wraps round with no jump. An input gives one word a pass. */
  readonly fixed?: true;
  /** No two loops may end at the same word. */
  readonly distinctEnds?: true;
}

/** What a flattened core has in place of wires and formats that say it all. codegen/flatten makes one. */
export interface Flattened {
  readonly templates: readonly Template[];
  /** With a table, the formats of each immediate. */
  readonly fieldFormats: ReadonlyMap<string, bigint>;
  readonly hasTable: boolean;
}

export interface Core extends Named {
  readonly sequencer: Sequencer;
  readonly immediates: readonly Immediate[];
  readonly files: readonly RegisterFile[];
  readonly views: readonly View[];
  readonly buses: readonly Bus[];
  readonly units: readonly Unit[];
  readonly memories: readonly Memory[];
  readonly inputs: readonly InputPort[];
  readonly outputs: readonly OutputPort[];
  readonly formats: readonly Format[];
  /** Absent when the instruction word is derived. */
  readonly encoding?: PinnedEncoding;
  readonly conditions: readonly Condition[];
  /** If present, its instructions are the only ones. */
  readonly table?: InstructionTable;
  readonly host?: Host;
  readonly flattened?: Flattened;
  /** Every part above, by name. */
  readonly parts: ReadonlyMap<string, Part>;
}

export const hasRegisters = (part: Part): part is RegisterFile | View => part.kind === 'file' || part.kind === 'view';

/** Behind an instruction table, each source has a port to itself. */
export const writePortsOf = ({ table }: Core, part: RegisterFile | View): number =>
  table ? part.from.length : part.kind === 'file' ? part.writes : 1;

/** The units, each followed by its further results. */
export const unitsAndResults = ({ units }: Pick<Core, 'units'>): Unit[] =>
  units.flatMap((unit) => [unit, ...(unit.results ?? [])]);

/** The units, memories and input ports whose results are operands within the same instruction. */
export function chainedParts({ units, memories, outputs, parts }: Core): (Unit | Memory | InputPort)[] {
  const operands = [
    ...units.flatMap(({ inputs }) => inputs.flatMap(({ sources }) => sources)),
    ...memories.flatMap(({ address, data }) => [...address, ...data]),
    ...outputs.flatMap(({ from }) => from),
  ];
  return [...new Set(operands)]
    .map((name) => parts.get(name)!)
    .filter((part) => part.kind === 'unit' || part.kind === 'memory' || part.kind === 'input');
}

/** How a value gets from one part to another that has a `from`: directly if it can, or else over the first bus. */
export function routeOf(
  { buses }: Core,
  source: string,
  { from }: { readonly from: readonly string[] },
): string | undefined {
  return from.includes(source)
    ? source
    : buses.find((bus) => bus.from.includes(source) && from.includes(bus.name))?.name;
}

/** What a part's results go by: its own name, and for a memory that of each further port. */
export function resultNames(part: Part): string[] {
  return Array.from({ length: part.kind === 'memory' ? part.ports : 1 }, (_, port) => portName(part.name, port));
}

/**
 * The formats in which a part, or one op of a unit, can be steered; `undefined` when no format names it, which leaves
 * it free in all.
 */
export function formatsOf(core: Core, part: string, op?: string): Format[] | undefined {
  const naming = core.formats.filter(
    ({ steers }) => steers.includes(part) || (op !== undefined && steers.includes(`${part}.${op}`)),
  );
  return naming.length > 0 ? naming : undefined;
}
