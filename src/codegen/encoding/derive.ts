/**
 * The instruction word of a core, from its YAML alone.
 *
 * FROZEN for `format: 1`: cores built from this derivation exist in silicon, so no change here or in placement.ts may
 * move a field or alter a code. The order in which fields are made is their order in the word. docs/encoding.md is the
 * specification.
 */
import { formatsOf, type Core, type Memory, type RegisterFile, type Unit } from '../../model/core.js';
import { bitsToChoose, typeName } from '../../model/integers.js';
import {
  idle,
  loopCountBits,
  type Encoding,
  type Field,
  type MemoryFields,
  type Selector,
  type UnitFields,
  type WritePort,
} from './fields.js';
import { placeFields, type UnplacedField } from './placement.js';

type Formats = Field['formats'];

export function deriveEncoding(core: Core): Encoding {
  const make = new FieldMaker(core);
  const { words, loops } = core.sequencer;
  const each = <P extends { name: string }, F>(parts: readonly P[], fieldsOf: (part: P) => F): Map<string, F> =>
    new Map(parts.map((part) => [part.name, fieldsOf(part)]));
  const formatNames = core.formats.map(({ name }) => name);
  const groups = {
    format: make.choice('format', formatNames, 'kind of instruction'),
    next: make.choice('next', loops > 0 ? [idle, 'jump', 'loop'] : [idle, 'jump'], 'sequencer action'),
    target: make.number(
      'target',
      bitsToChoose(words),
      loops > 0 ? "jump target, or a loop's last word" : 'jump target',
    ),
    count: make.number('count', loops > 0 ? loopCountBits : 0, 'passes of a loop, less one'),
    immediates: each(core.immediates, ({ name, type }) =>
      make.number(`${name}.value`, type.bits, `immediate ${typeName(type)}`, make.formatsOfPart(name)),
    ),
    units: each(core.units, (unit) => make.unit(unit)),
    memories: each(core.memories, (memory) => make.memory(memory)),
    inputs: each(core.inputs, ({ name }) =>
      make.choice(`${name}.receive`, [idle, 'receive'], 'take a word', make.formatsOfPart(name)),
    ),
    outputs: each(core.outputs, ({ name, from }) => make.selector(name, [idle, ...from], make.formatsOfPart(name))),
    buses: each(core.buses, ({ name, from }) => make.selector(name, [idle, ...from])),
    files: each(core.files, (file) => make.writePorts(file)),
  };
  const fields = make.fields.filter(({ width }) => width > 0);
  const wordBits = placeFields(fields);
  return { core, wordBits, nop: 0n, fields: fields.sort((a, b) => a.position - b.position), ...groups };
}

class FieldMaker {
  readonly fields: UnplacedField[] = [];

  constructor(private readonly core: Core) {}

  number(name: string, width: number, meaning: string, formats?: Formats, codes?: readonly string[]): Field {
    const field = { name, position: 0, width, formats, codes, meaning };
    this.fields.push(field);
    return field;
  }

  choice(name: string, codes: readonly string[], meaning: string, formats?: Formats): Field {
    return this.number(name, bitsToChoose(codes.length), meaning, formats, codes);
  }

  selector(name: string, sources: readonly string[], formats?: Formats): Selector {
    const registers = sources.map((source) => {
      const part = this.core.parts.get(source);
      return part?.kind === 'file' ? part.size : 1;
    });
    return {
      from: this.choice(`${name}.from`, sources, 'source', formats),
      register: this.number(`${name}.reg`, bitsToChoose(Math.max(1, ...registers)), 'register read', formats),
    };
  }

  /** What the ops compute plays no part, so that no change in how expressions are simplified can move a field. */
  unit({ name, ops, inputs }: Unit): UnitFields {
    const formats = this.union(ops.map((op) => formatsOf(this.core, name, op.name)));
    return {
      op: this.choice(`${name}.op`, [idle, ...ops.map((op) => op.name)], 'op issued', formats),
      inputs: new Map(
        inputs.map((input) => [input.name, this.selector(`${name}.${input.name}`, input.sources, formats)]),
      ),
    };
  }

  memory({ name, address, data }: Memory): MemoryFields {
    const formats = this.formatsOfPart(name);
    const codes = data.length > 0 ? [idle, 'read', 'write'] : [idle, 'read'];
    return {
      access: this.choice(`${name}.access`, codes, 'memory access', formats),
      address: this.selector(`${name}.address`, address, formats),
      data: this.selector(`${name}.data`, data, formats),
    };
  }

  writePorts({ name, from, size, writes }: RegisterFile): WritePort[] {
    return Array.from({ length: from.length > 0 ? writes : 0 }, (_, port) => ({
      ...this.selector(`${name}.w${port}`, [idle, ...from]),
      to: this.number(`${name}.w${port}.to`, bitsToChoose(size), 'register written'),
    }));
  }

  formatsOfPart(part: string): Formats {
    return this.union([formatsOf(this.core, part)]);
  }

  private union(sets: readonly ReturnType<typeof formatsOf>[]): Formats {
    const all = this.core.formats;
    const some = all.filter((format) => sets.some((set) => !set || set.includes(format)));
    return some.length < all.length ? some.map(({ name }) => name) : undefined;
  }
}
