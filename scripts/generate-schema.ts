/**
 * Writes targets/core.schema.json. Keys, bounds, defaults and what is required come from the loader's own schema; this
 * file adds the descriptions, and the shapes of what the loader reads from its located tree.
 */
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as z from 'zod/mini';
import { coreSchema, type CoreSchema, type Keys } from '../frontend/core/schema.js';

export type Json = Record<string, unknown>;

/** A description, and a shape unless the key is one of the loader's numbers. */
export type Note = string | readonly [description: string, shape: Json];

export const ref = (name: string): Json => ({ $ref: `#/definitions/${name}` });
export const anyOf = (...shapes: Json[]): Json => ({ anyOf: shapes });
const text = (pattern: string): Json => ({ type: 'string', pattern });
export const oneOrMore = (item: Json): Json => anyOf(item, { type: 'array', items: item, minItems: 1 });
export const orNothing = (shape: Json): Json => anyOf(shape, ref('nothing'));
export const mapOf = (value: Json, key = '[A-Za-z_]\\w*'): Json => ({
  type: 'object',
  propertyNames: { pattern: `^(${key}|<<)$` },
  properties: { '<<': true },
  additionalProperties: value,
});
const section = (entry: Json): Json => orNothing(mapOf(entry));

const names = oneOrMore(ref('name'));
/** A further result of a unit is `unit.result`. */
const sources = oneOrMore(anyOf(ref('name'), text('^[A-Za-z_]\\w*\\.[A-Za-z_]\\w*$')));
const expression = anyOf({ type: 'string' }, { type: 'number' });
const flag = (description: string): Note => [description, { type: 'boolean', default: false }];
const some = (shape: Json): Json => ({ ...shape, minProperties: 1 });
const type: Note = ['iN, uN, qF or qM.F. The default is the signed type of `word` bits.', ref('type')];
const operands = (of: string): Note => [
  `The files, views and immediates that can give ${of}. A unit, memory or input gives it within the same instruction.`,
  sources,
];
const bits: Note = [
  'A bit, a range such as 7:4, or a list of these with the most significant first.',
  oneOrMore(ref('run')),
];

const notes: { [Entry in keyof CoreSchema]: Record<keyof CoreSchema[Entry], Note> } = {
  core: {
    format: ['The version of this file format.', { const: 1 }],
    name: ['The name of the core, and of its Verilog module.', ref('name')],
    word: 'N makes iN the type of every part that gives none.',
    sequencer: ['Program memory and hardware loops.', orNothing(ref('sequencer'))],
    immediates: [
      'Constants carried by the instruction, each with its type.',
      section(orNothing(anyOf(ref('type'), ref('typed')))),
    ],
    registers: ['Register files.', section(ref('file'))],
    buses: ['Buses. Each carries one value a cycle, to any number of files.', section(ref('bus'))],
    units: ['Functional units.', section(ref('unit'))],
    memories: ['RAMs and ROMs.', section(ref('memory'))],
    inputs: ['Input streams.', section(orNothing(anyOf(ref('type'), ref('typed'))))],
    outputs: ['Output streams.', section(ref('output'))],
    formats: [
      'For each kind of instruction, the units, `unit.op`s, memories, ports and immediates that it can steer.',
      section(orNothing(sources)),
    ],
    encoding: [
      'Pins the instruction word. `microfold describe CORE --encoding` prints one to start from.',
      ref('encoding'),
    ],
    conditions: [
      'What a conditional instruction can test: expressions over files of one register.',
      section(expression),
    ],
    instructions: ["A chip's own machine code, in place of `formats` and `encoding`.", ref('instructions')],
    host: [
      'A port through which a host loads the program and memories. `{}` takes the defaults.',
      orNothing(ref('host')),
    ],
  },
  sequencer: {
    words: 'Words of program memory.',
    loops: 'How deep hardware loops nest.',
    fixed: flag('Whether each pass runs through all the words, and wraps round with no jump.'),
    distinctEnds: flag('Whether two loops are forbidden to end at the same word.'),
  },
  typed: { type },
  file: {
    size: 'Registers in the file.',
    type,
    from: ['The units, memories, inputs, immediates, files, views and buses that can write it.', orNothing(sources)],
    writes: 'Write ports.',
    reads: 'Different registers that one instruction may read. There is no limit by default.',
    views: ['Names for some bits of each register.', section(ref('view'))],
  },
  view: {
    bits: ['A bit, or a range such as 31:16.', ref('run')],
    type: ['As wide as `bits`. The default is signed, but for a single bit.', ref('type')],
    from: ['What can write it. Without any, it can only be read.', orNothing(sources)],
    extend: flag('Whether a write fills the bits above it too, with its sign or with zeros.'),
  },
  bus: { from: ['The units, memories, inputs, immediates, files and views that can drive it.', sources] },
  unit: {
    inputs: [
      'For each input, the parts that can give it; or `from` and `cycle`, if it is read late.',
      section(anyOf(sources, ref('lateInput'))),
    ],
    type,
    latency: 'Cycles from issue until the result can be read from a file.',
    interval: 'The fewest cycles between two issues.',
    ops: [
      'For each op, an integer expression over the inputs. The result wraps to the type of the unit. With `results`, an op may give an expression for `result` and for each of those.',
      some(
        mapOf(anyOf(expression, { ...mapOf(expression), ...anyOf({ required: ['result'] }, { required: ['<<'] }) })),
      ),
    ],
    results: [
      'Further results, such as a carry, each with its type. Other parts name one as `unit.result`.',
      section(orNothing(anyOf(ref('type'), ref('typed')))),
    ],
  },
  lateInput: {
    from: ['The parts that can give it. After cycle 0, only register files can.', sources],
    cycle: 'Cycles from the issue until it is read: less than the latency.',
  },
  memory: {
    depth: 'Words in the memory: a power of two.',
    type,
    address: operands('the address'),
    data: ['The parts whose words can be stored. Without any, it is a ROM.', orNothing(sources)],
    latency: 'Cycles from a read until its word can be read from a file.',
    ports: 'Accesses in one cycle.',
    rotates: [
      'Its base steps by one word after each pass. With `down`, a word written at a is next read at a + 1.',
      { enum: ['down', 'up'] },
    ],
  },
  output: { type, from: operands('the word') },
  encoding: {
    width: 'Bits in the instruction word.',
    fields: ['Every field of the word, by name.', mapOf(ref('field'), '[A-Za-z_][\\w.]*')],
    fixed: ['Bits that steer nothing and are not 0.', orNothing(oneOrMore(ref('fixed')))],
    nop: ['The word that does nothing, as a check on the fields.', ref('value')],
  },
  field: {
    bits,
    idle: ['What the field holds when it is not used. A field that sets a part going must give it.', ref('value')],
    codes: ['The code of each op, source or action that the field chooses.', mapOf(ref('value'), '[A-Za-z_][\\w.]*')],
  },
  fixed: {
    bits,
    value: ['What these bits hold.', ref('value')],
    formats: ['The formats in which they do. The default is all.', names],
  },
  instructions: {
    width: 'Bits in the instruction word.',
    operands: ['What `<name>` stands for in an instruction.', section(ref('operand'))],
    table: ['Every instruction, by name.', some(mapOf(orNothing(ref('instruction'))))],
    nop: ['The word that does nothing. The default is the first instruction with no `does`.', ref('value')],
  },
  operand: {
    bits,
    codes: [
      'The code of each port, file, view, or range such as `r[4:7]`. Further registers count up from it.',
      some(mapOf(ref('value'), '[A-Za-z_]\\w*( *\\[[0-9]+( *: *[0-9]+)?\\])?')),
    ],
    conditions: ['The code of each condition.', some(mapOf(ref('value')))],
    immediate: ['The immediate whose value these bits are.', ref('name')],
    shift: 'How far these bits are shifted up, to give the immediate.',
    offset: 'What is added to an address or a count for the sequencer, to give these bits.',
    choices: ['Pieces of an instruction, one of which takes its place.', some(mapOf(orNothing(ref('instruction'))))],
  },
  instruction: {
    syntax: [
      "How a listing writes it, with operands in angle brackets. The default is an instruction's name.",
      orNothing(expression),
    ],
    bits: ['The word, with zeros for every operand and every choice.', ref('value')],
    does: ['Its transfers, as in a listing, with `;` between them.', orNothing({ type: 'string' })],
    if: [
      'The condition, or the operand with `conditions`, under which it writes its registers.',
      orNothing({ type: 'string' }),
    ],
  },
  host: {
    width: 'Bits in the data signals. A wider word is written in slices.',
    memories: [
      'What the host reaches, in the order of the address map. The default is `program` and every memory.',
      names,
    ],
    readback: flag('Whether the host can read too.'),
    shared: flag("Whether the host uses the core's own port of each memory, and stalls it meanwhile."),
  },
};

/** What YAML 1.2 leaves as text and the loader reads as a number, such as 0b101 and 65_536. */
const numeral = text('^(0x[0-9a-fA-F_]+|0o[0-7_]+|0b[01_]+|[0-9][0-9_]*)$');

export const shapes: Record<string, Json> = {
  name: text('^[A-Za-z_]\\w*$'),
  type: text('^([iu][1-9][0-9]*|q[0-9]+(\\.[0-9]+)?)$'),
  run: anyOf({ type: 'integer', minimum: 0 }, text('^[0-9]+( *: *[0-9]+)?$')),
  numeral,
  value: anyOf({ type: 'integer', minimum: 0 }, ref('numeral')),
  nothing: { enum: [null, 'none', []] },
};

function property(key: string, schema: z.ZodMiniType, note: Note): Json {
  if (typeof note !== 'string')
    return { description: note[0], ...('$ref' in note[1] ? { allOf: [note[1]] } : note[1]) };
  const { minimum, maximum, default: fallback } = z.toJSONSchema(schema, { io: 'input' });
  const powersOfTwo = Array.from({ length: Math.log2(maximum!) + 1 }, (_, power) => 2 ** power);
  const number = key === 'depth' ? { enum: powersOfTwo } : { type: 'integer', minimum, maximum };
  return { description: note, default: fallback, ...anyOf(number, ref('numeral')) };
}

export function entry(keys: Keys, about: Record<string, Note>): Json {
  const required = Object.keys(keys).filter((key) => !z.safeParse(keys[key], undefined).success);
  const properties = Object.entries(keys).map(([key, schema]) => [key, property(key, schema, about[key])]);
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    // An editor that does not resolve merge keys cannot know what they supply.
    patternProperties: { '^<<$': true },
    additionalProperties: false,
    ...(required.length > 0 && anyOf({ required }, { required: ['<<'] })),
  };
}

export function generateSchema(): Json {
  const { core, ...entries } = Object.fromEntries(
    Object.entries(coreSchema()).map(([name, keys]) => [name, entry(keys, notes[name as keyof CoreSchema])]),
  );
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'A microfold core',
    description:
      'Register files, units, memories, buses and ports of a DSP core. Generated by scripts/generate-schema.ts.',
    ...core,
    patternProperties: { '^(x-|<<$)': true },
    definitions: { ...entries, ...shapes },
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const path = fileURLToPath(new URL('../targets/core.schema.json', import.meta.url));
  const { format } = await import('prettier');
  writeFileSync(path, await format(JSON.stringify(generateSchema()), { parser: 'json', printWidth: 120 }));
}
