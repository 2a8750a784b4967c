/** What the compiler makes of a core. */
import { deriveEncoding } from '../codegen/encoding/index.js';
import { encodingNotation, type EncodingNotation } from '../codegen/encoding/notation.js';
import type { ConflictGraph } from '../codegen/machine/conflict-graph.js';
import { unusableParts, type Unreachable } from '../codegen/machine/unreachable.js';
import { hostMap, type HostMap } from '../hardware/verilog/index.js';
import { memoryMappings, type MemoryMapping } from '../hardware/verilog/memory-mapping.js';
import { lowestBit, runName, widthOf } from '../model/bit-runs.js';
import type { Core } from '../model/core.js';
import { formatExpression } from '../model/expression.js';
import { typeName } from '../model/integers.js';
import type { Template, Wire } from '../model/transfer.js';
import { describeTable, type TableDescription } from './description/table.js';
import { OwnTemplates } from './description/templates.js';

/** Where a result can go. */
interface Destinations {
  /** Files and views. */
  readonly destinations: readonly { readonly file: string; readonly bus?: string }[];
  /** The parts that can read it within the same instruction. */
  readonly chained?: readonly string[];
}

export interface Description {
  readonly format: 1;
  readonly name: string;
  readonly templates: readonly (Destinations & {
    readonly name: string;
    readonly expression?: string;
    readonly inputs: readonly {
      readonly name: string;
      readonly sources: readonly string[];
      /** How long after the issue it is read; absent for at once. */
      readonly cycle?: number;
    }[];
    readonly latency: number;
    readonly interval: number;
    /** The further results of an op. */
    readonly results?: readonly (Destinations & { readonly name: string; readonly expression: string })[];
  })[];
  readonly views?: readonly {
    readonly name: string;
    readonly file: string;
    readonly bits: string;
    readonly type: string;
    readonly writable: boolean;
    readonly extend: boolean;
  }[];
  readonly conditions?: readonly { readonly name: string; readonly expression: string }[];
  readonly rotating?: readonly { readonly memory: string; readonly direction: 'up' | 'down' }[];
  /** The words of every pass, if the sequencer is fixed. */
  readonly fixedPass?: number;
  readonly distinctEnds?: true;
  readonly conflicts: {
    readonly vertices: readonly { readonly name: string; readonly offset: number }[];
    readonly edges: readonly { readonly between: readonly string[]; readonly over: readonly string[] }[];
    readonly limits: ConflictGraph['limits'];
  };
  readonly cliques: readonly (readonly string[])[];
  readonly wordBits: number;
  /** Empty if there is a `table`, as are those of `encoding`. */
  readonly fields: readonly {
    readonly name: string;
    /** Of its lowest bit. */
    readonly position: number;
    readonly width: number;
    readonly formats?: readonly string[];
    /** The choices; `encoding` has the code of each. */
    readonly codes?: readonly string[];
    readonly meaning: string;
  }[];
  readonly encoding: EncodingNotation;
  readonly table?: TableDescription;
  readonly memories: readonly MemoryMapping[];
  readonly host?: HostMap;
  readonly unreachable: readonly Unreachable[];
}

const unlessEmpty = <Item>(items: readonly Item[]): readonly Item[] | undefined =>
  items.length > 0 ? items : undefined;

function describeTemplate(own: OwnTemplates, template: Template): Description['templates'][number] {
  const { kind, name, part, inputs, latency } = template;
  const going = (wires: readonly Wire[], chained: readonly string[]): Destinations => ({
    destinations: wires.map(({ file, bus }) => ({ file: file.name, bus })),
    ...(chained.length > 0 && { chained }),
  });
  const results =
    kind === 'op'
      ? (part.results ?? []).flatMap((result) =>
          result.ops
            .filter((op) => op.name === template.op.name)
            .map((op) => ({
              name: result.name,
              expression: formatExpression(op.expression),
              ...going(own.wiresFrom(result.name), own.chainedTo(result.name)),
            })),
        )
      : [];
  return {
    name,
    expression: kind === 'op' ? formatExpression(template.op.expression) : undefined,
    inputs,
    ...going(template.wires, kind === 'write' ? [] : own.chainedTo(part.name)),
    latency,
    interval: kind === 'op' ? part.interval : 1,
    ...(results.length > 0 && { results }),
  };
}

/** Each is absent from a core that does not have it. */
function featuresOf({ views, conditions, memories, sequencer }: Core): Partial<Description> {
  const features: Partial<Description> = {
    views: unlessEmpty(
      views.map(({ name, file, low, type, from, extend }) => ({
        name,
        file,
        bits: runName({ position: low, width: type.bits }),
        type: typeName(type),
        writable: from.length > 0,
        extend,
      })),
    ),
    conditions: unlessEmpty(
      conditions.map(({ name, expression }) => ({ name, expression: formatExpression(expression) })),
    ),
    rotating: unlessEmpty(
      memories.flatMap(({ name, rotates }) =>
        rotates ? { memory: name, direction: rotates > 0 ? ('up' as const) : ('down' as const) } : [],
      ),
    ),
    fixedPass: sequencer.fixed && sequencer.words,
    distinctEnds: sequencer.distinctEnds,
  };
  return Object.fromEntries(Object.entries(features).filter(([, value]) => value !== undefined));
}

export function describe(core: Core): Description {
  const own = new OwnTemplates(core);
  const { vertices, edges, cliques, limits } = own.conflicts();
  const encoding = deriveEncoding(core);
  const { wordBits } = encoding;
  // Behind a table the fields are the decoder's outputs, and no part of the word.
  const fields = core.table ? [] : encoding.fields;
  const names = (indices: readonly number[]): string[] => indices.map((index) => vertices[index].name);
  return {
    format: 1,
    name: core.name,
    templates: own.templates.map((template) => describeTemplate(own, template)),
    ...featuresOf(core),
    conflicts: {
      vertices: vertices.map(({ name, offset }) => ({ name, offset })),
      edges: edges.map(({ between, over }) => ({ between: names(between), over })),
      limits,
    },
    cliques: cliques.map(names),
    wordBits,
    fields: fields.map(({ name, runs, formats, codes, meaning }) => ({
      name,
      position: lowestBit(runs),
      width: widthOf(runs),
      formats,
      codes: codes && [...codes.keys()],
      meaning,
    })),
    encoding: encodingNotation({ ...encoding, fields }),
    ...(core.table && { table: describeTable(core, core.table) }),
    memories: memoryMappings(encoding),
    host: core.host && hostMap(encoding, core.host),
    unreachable: unusableParts(core),
  };
}
