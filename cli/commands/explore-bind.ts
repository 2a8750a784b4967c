import { bindGraph, type BindRequest, type Bound } from '../../driver/explore/binding.js';
import type { KernelFlags } from '../kernel-flags.js';
import { sourcesOf } from '../kernel-sources.js';
import { counted } from '../../model/diagnostics/counted.js';
import { defaultUnitNote } from '../../model/diagnostics/problems.js';
import { formatTable } from '../table.js';

function bindingText(bound: Bound & { area?: number }): string {
  const { name, steps, registers, muxInputs, unitMuxInputs, status, area } = bound;
  const held = (['inputs', 'states', 'outputs'] as const)
    .filter((role) => bound[role].length > 0)
    .map((role) => [role, bound[role].map((value) => `${value.name} in ${value.register}`).join(', ')]);
  const facts = [
    [
      'multiplexers',
      `${bound.multiplexers.length}: ${unitMuxInputs} inputs at units, ${muxInputs - unitMuxInputs} at registers`,
    ],
    ['wires', String(bound.wires)],
    [
      'units',
      (bound.units.map((unit) => unit.name).join(', ') || 'none') + (area === undefined ? '' : `; area ${area}`),
    ],
    ...held,
  ];
  const operations = bound.operations
    .toSorted((a, b) => a.step - b.step)
    .map(({ step, unit, id, op, from, to }) => [
      step,
      unit ?? '-',
      id,
      `${to ? `${to} = ` : ''}${op}(${from.join(', ')})`,
    ]);
  const multiplexers = bound.multiplexers.map(({ at, sources }) => [at, sources.length, sources.join(', ')]);
  const heading = `${name}: ${counted(steps, 'step')}, ${counted(registers, 'register')}, ${muxInputs} multiplexer inputs, ${status}`;
  return [
    `${heading}\n${formatTable(facts)}`,
    formatTable([['step', 'unit', 'operation', 'transfer'], ...operations]),
    ...(multiplexers.length > 0 ? [formatTable([['multiplexer', 'inputs', 'sources'], ...multiplexers])] : []),
  ].join('\n\n');
}

export async function bindCommand(graph: string, flags: BindRequest & KernelFlags & { json?: boolean }): Promise<void> {
  const bound = await bindGraph(sourcesOf([graph], flags)[0], flags, (ops) =>
    console.error(defaultUnitNote(graph, ops)),
  );
  console.log(flags.json ? JSON.stringify({ format: 1, ...bound }) : bindingText(bound));
}
