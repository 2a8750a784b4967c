/** How busy each resource is. */
import type { Compilation } from '../../library/compile.js';
import { indicesByKey, type Groups } from '../groups.js';
import { html, percent, section, type Markup } from '../markup.js';

export function utilisationSection({ report, found: { problem } }: Compilation, groups: Groups): Markup {
  const users = indicesByKey(problem.operations, ({ uses }) =>
    uses.map(({ resource }) => problem.resources[resource].name),
  );
  const bars = report.resources.map(({ name, copies, cycles }) => {
    const share = percent(cycles, report.cycles);
    const isLimit = report.limit.kind === 'resource' && report.limit.parts.includes(name);
    return html`<button class="load ${isLimit && 'limit'}" title="${name}" ${groups.link(name, users.get(name) ?? [])}>
      <code>${name}${copies > 1 && ` ×${copies}`}</code>
      <span class="bar"><span style="width:${share}">${isLimit && 'limit'}</span></span>
      <span>${cycles}</span><span>${share}</span>
    </button>`;
  });
  return section(
    'utilisation',
    'Utilisation',
    `The fewest cycles in which each resource could do its work, out of ${report.cycles}.`,
    html`<div class="loads">${bars}</div>`,
  );
}
