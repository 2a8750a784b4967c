/** The instruction word of a core: as its `instructions:` or its `encoding:` have it, or else as derived from the rest of its YAML. */
import { lowestBit } from '../../model/bit-runs.js';
import type { Core } from '../../model/core.js';
import { listFields } from '../../model/field-list.js';
import { blankWord, type Field, type FieldGroups, type FixedBits } from '../../model/fields.js';
import type { InstructionTable } from '../../model/instruction-table.js';
import { placeFields } from './placement.js';

export interface Encoding extends FieldGroups {
  readonly core: Core;
  readonly wordBits: number;
  readonly nop: bigint;
  /** Every field that has bits, by its lowest. */
  readonly fields: readonly Field[];
  readonly fixed: readonly FixedBits[];
  /** The word in which no field is used: by format, or under `undefined` for a core that has none. */
  readonly blanks: ReadonlyMap<string | undefined, bigint>;
}

/** The fields are then what the decoder puts out, and have no place in the word. */
function behindTable(
  core: Core,
  { wordBits, nop }: InstructionTable,
  all: readonly Field[],
  groups: FieldGroups,
): Encoding {
  const fields = all.filter(({ needs }) => needs > 0);
  return { core, wordBits, nop, fields, fixed: [], blanks: new Map(), ...groups };
}

export function deriveEncoding(core: Core): Encoding {
  const { fields: all, groups } = listFields(core);
  if (core.table) return behindTable(core, core.table, all, groups);
  const { wordBits, layouts, fixed } = core.encoding ?? placeFields(all.filter(({ needs }) => needs > 0));
  const fields = all.filter(({ name }) => layouts.has(name));
  // The groups hold these same objects.
  for (const field of fields) Object.assign(field, layouts.get(field.name));
  fields.sort((a, b) => lowestBit(a.runs) - lowestBit(b.runs));
  const formats = core.formats.length > 0 ? core.formats.map(({ name }) => name) : [undefined];
  const blanks = new Map(formats.map((format) => [format, blankWord(fields, fixed, format)]));
  return { core, wordBits, nop: blanks.get(formats[0])!, fields, fixed, blanks, ...groups };
}
