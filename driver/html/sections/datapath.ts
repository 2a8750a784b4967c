/** The core's parts and wires, with those that the loop uses picked out. */
import type { Compilation } from '../../compile.js';
import type { Part } from '../../../model/core.js';
import { formatExpression } from '../../../model/expression.js';
import { typeName } from '../../../model/integers.js';
import type { Transfer } from '../../../model/transfer.js';
import { indicesByKey, type Groups } from '../groups.js';
import { layOut, type Point, type Size } from '../layout.js';
import { html, percent, plural, section, type Markup } from '../markup.js';

const MARGIN = 10;

function sourcesOf(part: Part): readonly string[] {
  if (part.kind === 'unit') return part.inputs.flatMap(({ sources }) => sources);
  if (part.kind === 'memory') return [...part.address, ...part.data];
  return 'from' in part ? part.from : [];
}

const wireName = (from: string, to: string): string => `${from} → ${to}`;

/** The names of the parts and wires that a transfer goes through. */
function pathOf({ template: { part }, operands, destinations }: Transfer): string[] {
  const holders = operands.map((operand) => (operand.kind === 'register' ? operand.value.file : operand.part));
  const hop = (from: string, to: string): string[] => [from, to, wireName(from, to)];
  return [
    part.name,
    ...holders.flatMap((holder) => (holder.name === part.name ? [] : hop(holder.name, part.name))),
    ...destinations.flatMap(({ value: { file }, bus }) =>
      bus === undefined ? hop(part.name, file.name) : [...hop(part.name, bus), ...hop(bus, file.name)],
    ),
  ];
}

function captionOf(part: Part): string {
  if (part.kind === 'bus') return '';
  const type = typeName(part.type);
  if (part.kind === 'file') return `${part.size} × ${type}`;
  if (part.kind === 'unit') return part.latency > 1 ? `${type}, ${part.latency} cycles` : type;
  if (part.kind !== 'memory') return type;
  return `${part.data.length > 0 ? 'RAM' : 'ROM'} ${part.depth} × ${type}${part.ports > 1 ? `, ${part.ports} ports` : ''}`;
}

function sizeOf(part: Part): Size {
  const text = Math.max(part.name.length * 7.9, captionOf(part).length * 6.1);
  if (part.kind === 'bus') return { width: text + 40, height: 22 };
  return { width: Math.max(46, text + (part.kind === 'unit' ? 34 : 18)), height: 38 };
}

function outline(kind: Part['kind'], { width, height }: Size): Markup {
  const [x, y] = [width / 2, height / 2];
  if (kind === 'unit') return html`<path class="shape" d="M${-x} ${-y}H${x}L${x - 9} ${y}H${9 - x}Z" />`;
  const radius = { file: 0, view: 0, memory: 6, bus: y, immediate: 3, input: 14, output: 14 }[kind];
  return html`<rect class="shape" x="${-x}" y="${-y}" width="${width}" height="${height}" rx="${radius}" />`;
}

const curve = ([[x, y], ...rest]: readonly Point[]): Markup =>
  html`M${x} ${y}C${rest.map((point) => html`${point[0]} ${point[1]} `)}`;

const KEY = { file: 'registers', unit: 'unit', memory: 'memory', bus: 'bus', input: 'port', immediate: 'immediate' };

export async function datapathSection({ core, found, report }: Compilation, groups: Groups): Promise<Markup> {
  const users = indicesByKey(found.body.block.transfers, pathOf);
  const atStartUp = new Set(found.startUp.block.transfers.flatMap(pathOf));
  const useOf = (name: string): string => (users.has(name) ? 'used' : atStartUp.has(name) ? 'once' : 'unused');
  const titleOf = (name: string): string => (useOf(name) === 'once' ? `${name}, in the start-up code only` : name);

  const parts = [core.inputs, core.immediates, core.files, core.memories, core.units, core.buses, core.outputs].flat();
  const numbers = new Map(parts.map(({ name }, index) => [name, index]));
  const wires = parts.flatMap((part, to) =>
    [...new Set(sourcesOf(part))].map((source) => ({
      name: wireName(source, part.name),
      from: numbers.get(source)!,
      to,
      weight: part.kind === 'file' ? 1 : 2,
    })),
  );
  const sizes = parts.map(sizeOf);
  const layout = await layOut(sizes, wires);

  const drawnWires = wires.map(({ name }, index) => {
    const transfers = users.get(name) ?? [];
    return html`<path
      class="wire ${useOf(name)}"
      d="${curve(layout.curves[index])}"
      stroke-width="${1.2 + 1.8 * Math.min(1, transfers.length / report.cycles)}"
      ${groups.link(titleOf(name), transfers)}
      ><title>${titleOf(name)}: ${plural(transfers.length, 'transfer')}</title></path
    >`;
  });
  const drawnParts = parts.map((part, index) => {
    const { name, kind } = part;
    const [[x, y], caption] = [layout.centres[index], captionOf(part)];
    const load = report.resources.find((resource) => resource.name === name);
    const ops = kind === 'unit' ? part.ops.map((op) => `\n${op.name}: ${formatExpression(op.expression)}`) : [];
    return html`<g
      class="part ${kind} ${useOf(name)} ${report.limit.kind !== 'search' && report.limit.parts.includes(name) && 'limit'}"
      transform="translate(${x} ${y})"
      ${groups.shape(titleOf(name), users.get(name) ?? [])}
    >
      <title>${titleOf(name)}${load && `: ${percent(load.cycles, report.cycles)} busy`}${ops}</title>
      ${outline(kind, sizes[index])}
      <text class="name" y="${caption ? -2 : 4}">${name}</text>
      <text class="caption" y="12">${caption}</text>
    </g>`;
  });
  const [width, height] = [layout.width + 2 * MARGIN, layout.height + 2 * MARGIN];
  return section(
    'datapath',
    'Datapath',
    'A thicker wire carries more transfers. What is dashed and faint is unused, and what is dotted serves only the start-up code.',
    html`<p class="key">
        ${Object.entries(KEY).map(([kind, label]) => html`<span class="chip ${kind}">${label}</span>`)}
        <span class="chip limit">limit</span>
      </p>
      <div class="drawing">
        <svg
          viewBox="${-MARGIN} ${-MARGIN} ${width} ${height}"
          style="max-width:${width * 1.15}px;min-width:${width * 0.65}px"
        >
          <marker
            id="head"
            viewBox="0 0 9 8"
            refX="8"
            refY="4"
            markerWidth="9"
            markerHeight="8"
            markerUnits="userSpaceOnUse"
            orient="auto"
          >
            <path d="M0 0L9 4L0 8Z" />
          </marker>
          ${drawnWires}${drawnParts}
        </svg>
      </div>`,
  );
}
