/**
 * The fields that a core's instruction word must have, with their derived codes and as yet no positions.
 *
 * FROZEN for `format: 1`: cores built from this derivation exist in silicon, and pinned encodings use these names. No
 * change here may rename or reorder a field, or alter a code. docs/encoding.md is the specification.
 */
import { formatsOf, hasRegisters, resultNames, writePortsOf } from './core.js';
import type { Core, Memory, RegisterFile, Unit, View } from './core.js';
import {
  idle,
  loopCountBits,
  type Field,
  type FieldGroups,
  type Formats,
  type MemoryFields,
  type Selector,
  type UnitFields,
  type WritePort,
} from './fields.js';
import { bitsToChoose, typeName } from './integers.js';

/** `fields` is in the order of the derived word, and holds every field that could be given bits. */
export function listFields(core: Core): { fields: Field[]; groups: FieldGroups } {
  const make = new FieldMaker(core);
  const { words, loops } = core.sequencer;
  const each = <P extends { name: string }, F>(parts: readonly P[], fieldsOf: (part: P) => F): Map<string, F> =>
    new Map(parts.map((part) => [part.name, fieldsOf(part)]));
  const formatNames = core.formats.map(({ name }) => name);
  const actions = [
    idle,
    'jump',
    ...(loops > 0 ? ['loop'] : []),
    ...(core.table ? ['count', 'counted', 'forever'] : []),
  ];
  const groups = {
    format: make.choice('format', formatNames, 'kind of instruction'),
    next: make.choice('next', actions, 'sequencer action'),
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
    outputs: each(core.outputs, ({ name, from }) => make.selector(name, make.results(from), make.formatsOfPart(name))),
    buses: each(core.buses, ({ name, from }) => make.selector(name, make.results(from))),
    files: each([...core.files, ...core.views], (file) => make.writePorts(file)),
  };
  const isVoid = (field: Field): boolean => field.codes?.size === 0 || (field === groups.count && loops === 0);
  return { fields: make.fields.filter((field) => !isVoid(field)), groups };
}

class FieldMaker {
  readonly fields: Field[] = [];

  constructor(private readonly core: Core) {}

  number(name: string, needs: number, meaning: string, formats?: Formats, codes?: Field['codes']): Field {
    const field = { name, needs, formats, meaning, runs: [], codes, unused: 0n };
    this.fields.push(field);
    return field;
  }

  choice(name: string, choices: readonly string[], meaning: string, formats?: Formats): Field {
    const codes = new Map(choices.map((choice, code) => [choice, BigInt(code)]));
    return this.number(name, bitsToChoose(codes.size), meaning, formats, codes);
  }

  selector(name: string, sources: readonly string[], formats?: Formats): Selector {
    const registers = sources.map((source) => {
      const part = this.core.parts.get(source);
      return part && hasRegisters(part) ? part.size : 1;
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
        inputs.map((input) => [
          input.name,
          this.selector(`${name}.${input.name}`, this.operands(input.sources), formats),
        ]),
      ),
    };
  }

  /** The choices of a bus or a write port: idle, then its sources, with a memory's ports one after another. */
  results(sources: readonly string[]): string[] {
    return [idle, ...this.operands(sources)];
  }

  operands(sources: readonly string[]): string[] {
    return sources.flatMap((source) => resultNames(this.core.parts.get(source)!));
  }

  memory(memory: Memory): MemoryFields[] {
    const { address, data } = memory;
    const formats = this.formatsOfPart(memory.name);
    const codes = data.length > 0 ? [idle, 'read', 'write'] : [idle, 'read'];
    return resultNames(memory).map((name) => ({
      access: this.choice(`${name}.access`, codes, 'memory access', formats),
      address: this.selector(`${name}.address`, this.operands(address), formats),
      data: this.selector(`${name}.data`, this.operands(data), formats),
    }));
  }

  writePorts(file: RegisterFile | View): WritePort[] {
    const { name, from, size } = file;
    const ports = this.core.table
      ? this.operands(from).map((source) => [idle, source])
      : new Array<string[]>(from.length === 0 ? 0 : writePortsOf(this.core, file)).fill(this.results(from));
    return ports.map((sources, port) => ({
      ...this.selector(`${name}.w${port}`, sources),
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
