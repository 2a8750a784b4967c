/** A core as RT templates: everything that it can issue, with the wires that each result can take. */
import {
  formatsOf,
  type Core,
  type Immediate,
  type Part,
  type RegisterFile,
  type UnitInput,
} from '../../model/core.js';
import { operandsOf } from '../../model/expression.js';
import type { Action, Template, Wire } from '../../model/transfer.js';

/** What an operand is read from. */
export type Holder = RegisterFile | Immediate;

/** A field that no core has. It stands for an address that is known at compile time, until pointers are assigned. */
export const ANY_ADDRESS = { kind: 'immediate', name: 'any address', type: { bits: 32, signed: false } } as Immediate;

export const ALL_FORMATS = -1n;

export function formatMask(core: Core, part: string, op?: string): bigint {
  if (core.flattened?.hasTable) return core.flattened.fieldFormats.get(part) ?? ALL_FORMATS;
  const formats = formatsOf(core, part, op);
  if (!formats || formats.length === core.formats.length) return ALL_FORMATS;
  return formats.reduce((mask, format) => mask | (1n << BigInt(core.formats.indexOf(format))), 0n);
}

/** Private wires come first, since they cost no bus. */
export function wiresFrom(core: Core, part: Part): Wire[] {
  const into = (source: string): RegisterFile[] => core.files.filter((file) => file.from.includes(source));
  const buses = core.buses.filter((bus) => bus.from.includes(part.name));
  return [
    ...into(part.name).map((file) => ({ file })),
    ...buses.flatMap((bus) => into(bus.name).map((file) => ({ file, bus: bus.name }))),
  ];
}

function templateOf(core: Core, action: Action, inputs: readonly UnitInput[], latency = 1): Template {
  const op = action.kind === 'op' ? action.op.name : undefined;
  const formats = formatMask(core, action.part.name, op);
  const steerable = (source: string): boolean => (formatMask(core, source) & formats) !== 0n;
  return {
    ...action,
    name: `${action.part.name}.${op ?? action.kind}`,
    inputs: inputs.map((input) => ({ ...input, sources: input.sources.filter(steerable) })),
    latency,
    wires: action.kind === 'write' || action.kind === 'send' ? [] : wiresFrom(core, action.part),
    formats,
  };
}

/** Of a core that is flat. */
export function deriveTemplates(core: Core): readonly Template[] {
  if (core.flattened) return core.flattened.templates;
  const ops = core.units.flatMap((part) =>
    part.ops.map((op) => {
      const used = operandsOf(op.expression);
      const inputs = part.inputs.filter((input) => used.includes(input.name));
      return templateOf(core, { kind: 'op', part, op }, inputs, part.latency);
    }),
  );
  const accesses = core.memories.flatMap((part) => {
    const address = { name: 'address', sources: part.address };
    const read = templateOf(core, { kind: 'read', part }, [address], part.latency);
    if (part.data.length === 0) return [read];
    return [read, templateOf(core, { kind: 'write', part }, [address, { name: 'data', sources: part.data }])];
  });
  const receives = core.inputs.map((part) => templateOf(core, { kind: 'receive', part }, []));
  const sends = core.outputs.map((part) =>
    templateOf(core, { kind: 'send', part }, [{ name: 'data', sources: part.from }]),
  );
  const moves = [...core.files, ...core.immediates]
    .map((part) => templateOf(core, { kind: 'move', part }, [{ name: 'data', sources: [part.name] }]))
    .filter((move) => move.wires.length > 0);
  return [...ops, ...accesses, ...receives, ...sends, ...moves];
}
