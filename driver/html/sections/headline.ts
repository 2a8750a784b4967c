/** What was reached, what was proved, and what stands in the way of fewer cycles. */
import { shownNames } from '../../../codegen/report/clashes.js';
import { linesPhrase } from '../../../codegen/report/phrases.js';
import type { Report } from '../../../codegen/report/report.js';
import { CAUSES, isOptimal, scopeOf, trafficPhrase, verdictOf } from '../../../codegen/report/verdict.js';
import type { Compilation } from '../../compile.js';
import type { Groups } from '../groups.js';
import { html, plural, row, table, type Content, type Markup } from '../markup.js';

function limitingTransfers({ report: { limit }, found: { problem, result } }: Compilation): readonly number[] {
  for (const bound of result.bounds) if (bound.kind === limit.kind && 'operations' in bound) return bound.operations;
  const isNamed = (name: string): boolean => limit.parts.includes(name) || limit.parts.includes(`${name} registers`);
  const stores = (problem.stores ?? []).filter(({ name }) => isNamed(name));
  const producers = new Set(stores.flatMap(({ values }) => values.map(({ producer }) => producer)));
  return problem.operations.flatMap(({ uses }, index) =>
    producers.has(index) || uses.some(({ resource }) => isNamed(problem.resources[resource].name)) ? [index] : [],
  );
}

/** Every period below the one reached: by a bound, by the search, or not settled. */
function shorterPeriods({ cycles, lowerBound, limit, shorterPeriods }: Report): Markup[] {
  const range = (from: number, to: number): string => (from === to ? `${from}` : `${from} to ${to}`);
  const tried = new Map(shorterPeriods.map((attempt) => [attempt.cycles, attempt]));
  const verdictOn = (period: number): string => {
    const attempt = tried.get(period);
    if (!attempt && period >= lowerBound) return 'Undecided: not searched';
    if (!attempt) return limit.kind === 'search' ? 'Impossible: below a proved bound' : `Impossible: ${limit.reason}`;
    const verdict = attempt.outcome === 'refuted' ? 'Refuted by the search' : 'Undecided at this effort';
    return attempt.parts.length > 0 ? `${verdict}; stuck mostly on ${shownNames(attempt.parts).join(', ')}` : verdict;
  };
  const rows: Markup[] = [];
  for (let period = 1, from = 1; period < cycles; period++) {
    if (period + 1 < cycles && verdictOn(period + 1) === verdictOn(period)) continue;
    rows.push(row(range(from, period), verdictOn(period)));
    from = period + 1;
  }
  return rows;
}

const figure = (label: string, value: Content, detail: Content): Markup =>
  html`<div>
    <dt>${label}</dt>
    <dd><b>${value}</b> ${detail}</dd>
  </div>`;

export function headlineSection(compilation: Compilation, groups: Groups): Markup {
  const { report } = compilation;
  const { sequencer } = compilation.core;
  const { cycles, lowerBound, status, limit, params } = report;
  const extras = report.overhead.map(({ kind, transfers, lines, files }) =>
    row(kind, transfers, linesPhrase(lines, files), CAUSES[kind]),
  );
  const [culprits, periods] = [limitingTransfers(compilation), report.loops.length > 0 ? [] : shorterPeriods(report)];
  const patches = params.map(({ name, type, memory, address }) => row(name, type, `${memory}(${address})`));
  return html`<section id="headline">
    <dl class="figures">
      ${figure('Cycles an iteration', cycles, html`<span class="status ${isOptimal(report) ? 'optimal' : 'feasible'}">${verdictOf(report)}</span>`)}
      ${figure('Lower bound', lowerBound, scopeOf(report))} ${figure('Floor', report.floor, 'whatever is selected')}
      ${figure('Stages', report.stages, `latency ${report.latency}, ${plural(report.transfers, 'transfer')}`)}
      ${figure('Program words', report.programWords, `of ${compilation.core.sequencer.words}, ${report.wordBits} bits each`)}
    </dl>
    <p class="verdict">
      <b>${status === 'optimal' ? 'Limit' : 'What sets the bound'}:</b> ${limit.reason}.
      ${culprits.length > 0 && groups.button('Show these transfers', 'The limit', culprits)}
    </p>
    ${sequencer.fixed && html`<p><b>Fixed pass:</b> a pass takes all ${sequencer.words} words, however many are used.</p>`}
    <p id="floor"><b>Floor:</b> ${report.floorReason}.</p>
    <p id="traffic"><b>Traffic:</b> ${trafficPhrase(report.traffic)} an iteration.</p>
    ${extras.length > 0 && html`<div class="rows" id="overhead">${table(['Extra', 'Transfers', 'Mostly for', 'What they do'], extras)}</div>`}
    ${periods.length > 0 && html`<div class="rows">${table(['Shorter period', 'Why not'], periods)}</div>`}
    ${
      params.length > 0 &&
      html`<details>
        <summary>${plural(params.length, 'param')}</summary>
        ${table(['Name', 'Type', 'Word'], patches)}
      </details>`
    }
  </section>`;
}
