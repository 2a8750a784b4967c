/** Makes the parts and templates of a flattened core from its forms. */
import type { Core, Memory, Part, RegisterFile, Unit, UnitInput, UnitOp } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import type { Action, Template } from '../../model/transfer.js';
import { sequencingEntry } from '../encoding/table.js';
import { expressionOf, inputsOf } from './expressions.js';
import { wireKey, type Form, type Meaning } from './forms.js';
import type { Holders } from './holders.js';
import type { InstructionSet } from './instruction-set.js';

type OpForm = Form & { readonly action: Meaning };

export interface Built {
  readonly core: Core;
  /** By the name of each op's template. */
  readonly meanings: ReadonlyMap<string, Meaning>;
}

const resultName = (meaning: Meaning): string =>
  meaning.kind === 'op'
    ? meaning.result.name
    : `${meaning.view.name} ${meaning.kind === 'view read' ? 'read' : 'write'}`;

/** The loops that a kernel can have. An endless one takes a level, and no loop program can use a rotating memory. */
function loopsOf(real: Core): number {
  const has = (kind: Parameters<typeof sequencingEntry>[1]): boolean => sequencingEntry(real, kind) !== undefined;
  if (real.memories.some(({ rotates }) => rotates)) return 0;
  if (!real.table) return real.sequencer.loops;
  return has('loop') || (has('count') && has('counted')) ? real.sequencer.loops - +has('forever') : 0;
}

class Builder {
  readonly meanings = new Map<string, Meaning>();
  readonly templates: Template[] = [];
  readonly files: Map<string, RegisterFile & { from: string[] }>;
  /** What drives each bus. */
  readonly drivers = new Map<string, Set<string>>();

  constructor(
    private readonly real: Core,
    holders: Holders,
  ) {
    this.files = new Map([...holders.files].map(([name, file]) => [name, { ...file, from: [] }]));
  }

  /** All ops of a unit have the same wires, so a real unit whose ops do not is several, which take turns. */
  units(forms: readonly OpForm[]): Unit[] {
    return groupBy(forms, ({ action }) => resultName(action)).flatMap((same) =>
      groupBy(
        same,
        ({ wires, action }) => `${wires.map(wireKey).sort()} ${action.kind === 'op' && !action.condition}`,
      ).map((own, at) => this.unit(own, resultName(own[0].action) + (at > 0 ? ` ${at + 1}` : ''))),
    );
  }

  add(action: Action, form: Form, inputs: readonly UnitInput[], extra: Partial<Template> = {}): void {
    const { part } = action;
    const wires = groupBy(form.wires, wireKey)
      .map(([{ file, bus, formats }]) => ({ file: this.files.get(file)!, bus, formats }))
      .sort((a, b) => +!b.bus - +!a.bus);
    for (const { file, bus } of wires) {
      if (!file.from.includes(bus ?? part.name)) file.from.push(bus ?? part.name);
      if (bus) this.drivers.set(bus, (this.drivers.get(bus) ?? new Set<string>()).add(part.name));
    }
    const name = `${part.name}.${action.kind === 'op' ? action.op.name : action.kind}`;
    const latency = action.kind === 'op' || action.kind === 'read' ? action.part.latency : 1;
    const spoils = form.spoils.map((file) => this.files.get(file)!);
    this.templates.push({
      ...extra,
      ...action,
      name,
      inputs,
      latency,
      wires,
      formats: form.formats,
      ...(spoils.length > 0 && { spoils }),
    });
  }

  private unit(forms: readonly OpForm[], name: string): Unit {
    const [{ action: first, wires }] = forms;
    const file = this.files.get(wires[0]?.file);
    const owner =
      first.kind === 'op' ? (this.real.parts.get(first.result.owner ?? first.result.name) as Unit) : undefined;
    const own = first.kind === 'op' ? first.result : first.view;
    const type = first.kind === 'view write' || (first.kind === 'op' && first.condition) ? file!.type : own.type;
    const [inputs, ops]: [UnitInput[], UnitOp[]] = [[], []];
    const { latency = 1, interval = 1 } = owner ?? {};
    const unit: Unit = { kind: 'unit', name, span: own.span, type, inputs, ops, latency, interval };
    for (const form of forms) {
      const { action } = form;
      const stem = action.kind === 'op' ? action.op + (action.condition ? ` if ${action.condition.name}` : '') : 'bits';
      const earlier = ops.filter((op) => op.name.replace(/ \d+$/, '') === stem).length;
      const real =
        action.kind === 'op' ? inputsOf(action, owner).filter((_, at) => typeof action.inputs[at] === 'number') : [];
      const read = form.inputs.map((sources, at): UnitInput => {
        const { name: input = 'in', cycle } = real[at] ?? {};
        return { name: `${input}'${inputs.length + at}`, sources, ...(cycle && { cycle }) };
      });
      const expression = renamed(expressionOf(action, owner, file), read);
      const op = { name: earlier > 0 ? `${stem} ${earlier + 1}` : stem, span: own.span, expression };
      inputs.push(...read);
      ops.push(op);
      const bus = action.kind === 'view write' && action.bus;
      this.add({ kind: 'op', part: unit, op }, form, read, {
        resource: owner?.name,
        isConditional: action.kind === 'op' && action.condition && true,
        ...(bus && { occupies: [bus] }),
      });
      this.meanings.set(`${name}.${op.name}`, action);
    }
    return unit;
  }
}

function renamed(expression: UnitOp['expression'], inputs: readonly UnitInput[]): UnitOp['expression'] {
  if (expression.kind === 'operand') return { kind: 'operand', name: inputs[Number(expression.name)].name };
  return expression.kind === 'const'
    ? expression
    : { ...expression, args: expression.args.map((arg) => renamed(arg, inputs)) };
}

export function build(real: Core, holders: Holders, forms: readonly Form[], set: InstructionSet | undefined): Built {
  const builder = new Builder(real, holders);
  const formOf = (kind: string, part: string, inputs: number): Form =>
    forms.find(({ action }) => action.kind === kind && 'part' in action && action.part === part) ?? {
      action: { kind: 'move', part },
      inputs: new Array<string[]>(inputs).fill([]),
      wires: [],
      spoils: [],
      formats: 0n,
    };
  const named = ({ inputs }: Form, ...names: string[]): UnitInput[] =>
    inputs.map((sources, at) => ({ name: names[at], sources }));
  const units = builder.units(forms.filter((form): form is OpForm => !('part' in form.action)));
  const memories = real.memories.map((memory): Memory => {
    const [read, write] = [formOf('read', memory.name, 1), formOf('write', memory.name, 2)];
    const [[address], [, data]] = [read.inputs, write.inputs];
    const part = { ...memory, address, data, ...(set?.dumps.has(memory.name) && { hasDump: true as const }) };
    builder.add({ kind: 'read', part }, read, named(read, 'address'));
    if (data.length > 0) builder.add({ kind: 'write', part }, write, named(write, 'address', 'data'));
    return part;
  });
  // In a fixed pass a port is read like a register, as often as is wanted.
  for (const part of real.inputs)
    builder.add(
      { kind: 'receive', part },
      formOf('receive', part.name, 0),
      [],
      real.sequencer.fixed && { resource: `${part.name} read`, isRepeatable: true },
    );
  const outputs = real.outputs.map((port) => {
    const form = formOf('send', port.name, 1);
    const part = { ...port, from: form.inputs[0] };
    builder.add({ kind: 'send', part }, form, named(form, 'data'));
    return part;
  });
  const [files, immediates] = [[...builder.files.values()], [...holders.immediates.values()]];
  for (const part of [...files, ...immediates]) {
    const form = formOf('move', part.name, 1);
    if (form.wires.length > 0) builder.add({ kind: 'move', part }, form, named(form, 'data'));
  }
  const buses = real.buses.map((bus) => ({ ...bus, from: [...(builder.drivers.get(bus.name) ?? [])] }));
  const lists = { immediates, files, buses, units, memories, inputs: real.inputs, outputs };
  const parts: Part[] = Object.values(lists).flat();
  const fieldFormats = new Map(
    set ? immediates.map(({ name }) => [name, set.formatsWith(holders.fields.get(name)!.part)]) : [],
  );
  const core: Core = {
    name: real.name,
    span: real.span,
    sequencer: { ...real.sequencer, loops: loopsOf(real) },
    ...lists,
    views: [],
    conditions: [],
    formats: set
      ? [...set.entries, { name: 'alone', span: real.span }].map(({ name, span }) => ({ name, span, steers: [] }))
      : real.formats,
    parts: new Map(parts.map((part) => [part.name, part])),
    flattened: { templates: builder.templates, fieldFormats, hasTable: set !== undefined },
  };
  return { core, meanings: builder.meanings };
}
