/** The forms of a core with no instruction table: whatever its wires and its formats allow. */
import { routeOf, unitsAndResults, type Core, type Part, type Unit } from '../../model/core.js';
import { operandsOf } from '../../model/expression.js';
import { groupBy } from '../../model/group-by.js';
import { ALL_FORMATS, formatMask, wiresFrom } from '../machine/templates.js';
import { keepsBits } from './expressions.js';
import type { Form } from './forms.js';
import type { Holders } from './holders.js';

export function wiredForms(core: Core, holders: Holders): Form[] {
  const chains = new Map<string, string>();
  const ownerOf = (unit: Unit): Unit => core.parts.get(unit.owner ?? unit.name) as Unit;
  const formatsOf = (part: Part): bigint =>
    part.kind === 'unit'
      ? part.ops.reduce((mask, op) => mask | formatMask(core, ownerOf(part).name, op.name), 0n)
      : formatMask(core, part.name);
  const holdersOf = (sources: readonly string[], formats: bigint): string[] =>
    sources.flatMap((name) => {
      const part = core.parts.get(name)!;
      if ((formatsOf(part) & formats) === 0n || ('latency' in part && part.latency > 1)) return [];
      return part.kind === 'file' || part.kind === 'immediate'
        ? name
        : chains.set(name, holders.chain(name)).get(name)!;
    });
  const forms: (Omit<Form, 'wires' | 'spoils'> & { readonly from?: Part; readonly wires?: Form['wires'] })[] = [];
  const add = (action: Form['action'], operands: readonly (readonly string[])[], formats: bigint, from?: Part): void =>
    void forms.push({ action, inputs: operands.map((sources) => holdersOf(sources, formats)), formats, from });

  for (const result of unitsAndResults(core))
    for (const { name: op } of result.ops) {
      const owner = ownerOf(result);
      const read = operandsOf(owner.ops.find(({ name }) => name === op)!.expression);
      const operands = owner.inputs.filter(({ name }) => read.includes(name)).map(({ sources }) => sources);
      add(
        { kind: 'op', result, op, inputs: operands.map(() => 0) },
        operands,
        formatMask(core, owner.name, op),
        result,
      );
    }
  for (const memory of core.memories) {
    add({ kind: 'read', part: memory.name }, [memory.address], formatsOf(memory), memory);
    if (memory.data.length > 0)
      add({ kind: 'write', part: memory.name }, [memory.address, memory.data], formatsOf(memory));
  }
  for (const port of core.inputs) add({ kind: 'receive', part: port.name }, [], formatsOf(port), port);
  for (const port of core.outputs) add({ kind: 'send', part: port.name }, [port.from], formatsOf(port));
  for (const part of [...core.files, ...core.immediates])
    add({ kind: 'move', part: part.name }, [[part.name]], formatsOf(part), part);
  for (const view of core.views) {
    add({ kind: 'view read', view }, [[view.file]], ALL_FORMATS, view);
    const sources = [...core.parts.values()].filter(({ kind, name }) => kind !== 'bus' && routeOf(core, name, view));
    const busOf = ({ name }: Part): string | undefined =>
      view.from.includes(name) ? undefined : routeOf(core, name, view);
    for (const same of view.size === 1 ? groupBy(sources, busOf) : []) {
      const kept = keepsBits(view, holders.files.get(view.file)!) ? [[view.file]] : [];
      const inputs = [holdersOf(same.map(({ name }) => name), ALL_FORMATS), ...kept]; // prettier-ignore
      forms.push({
        action: { kind: 'view write', view, bus: busOf(same[0]) },
        inputs,
        formats: ALL_FORMATS,
        wires: [{ file: view.file }],
      });
    }
  }
  return forms.flatMap(({ from, wires = [], ...form }) => {
    const own = from ? wiresFrom(core, from).map(({ file, bus }) => ({ file: file.name, bus })) : wires;
    const chain = from && chains.get(from.name);
    const all = chain ? [...own, { file: chain }] : own;
    return all.length === 0 && (form.action.kind === 'move' || form.action.kind === 'view read')
      ? []
      : { ...form, wires: all, spoils: [] };
  });
}
