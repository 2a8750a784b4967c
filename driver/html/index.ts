/** The page behind `compile --html`: one file that loads nothing, and is the same for the same compilation. */
import { createHash } from 'node:crypto';
import { flatten } from '../../codegen/flatten/index.js';
import { figuresOf } from '../../codegen/report/report.js';
import type { Compilation } from '../compile.js';
import { CHART_SCRIPT } from './browser/chart.js';
import { CONTROLS_SCRIPT } from './browser/controls.js';
import { FIGURE_STYLE } from './browser/figure-style.js';
import { PAGE_STYLE } from './browser/page-style.js';
import { SELECTION_SCRIPT } from './browser/selection.js';
import { Groups } from './groups.js';
import { lanesOf } from './lanes.js';
import { embeddedJson, html, plural, trusted } from './markup.js';
import { conflictSection } from './sections/conflicts.js';
import { datapathSection } from './sections/datapath.js';
import { headlineSection } from './sections/headline.js';
import { loopSection } from './sections/loops.js';
import { recurrenceSection } from './sections/recurrence.js';
import { registerSection } from './sections/registers.js';
import { scheduleSection, STAGE_COLOURS } from './sections/schedule.js';
import { sourcePanel } from './sections/source.js';
import { utilisationSection } from './sections/utilisation.js';
import { shownFiles, transferViews } from './transfers.js';
import { addressesOf } from './words.js';

const CONTENTS = ['Schedule', 'Utilisation', 'Datapath', 'Registers', 'Recurrence', 'Conflicts'];
const SCRIPT = `'use strict'; {${SELECTION_SCRIPT}${CHART_SCRIPT}${CONTROLS_SCRIPT}}`;

export const PAGE_NAME = 'report.html';

export async function reportPage(compilation: Compilation): Promise<string> {
  const { report, found } = compilation;
  // The transfers are those of the flattened core.
  const core = flatten(compilation.core);
  // Below the loops, the page is about one block: a frame's sample, or the body of the busiest loop.
  const block = { ...compilation, core, report: { ...report, ...figuresOf(found, core) } };
  const hasLoops = report.loops.length > 0;
  const groups = new Groups();
  const transfers = transferViews(block);
  const { lanes, copies } = lanesOf(core, found.body);
  const sections = [
    headlineSection(compilation, groups),
    hasLoops && loopSection(compilation),
    scheduleSection(block, groups, hasLoops),
    utilisationSection(block, groups),
    await datapathSection(block, groups),
    registerSection(block, groups),
    recurrenceSection(block, transfers, groups),
    conflictSection(block, copies, groups),
  ];
  const data = {
    period: block.report.cycles,
    latency: block.report.latency,
    limits: block.report.limit.kind === 'search' ? [] : block.report.limit.parts,
    colours: STAGE_COLOURS,
    transfers,
    lanes,
    groups: groups.all,
    addresses: addressesOf(compilation),
  };
  const hash = createHash('sha256').update(SCRIPT).digest('base64');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
  // These stay out of the template, whose white space is free to change: the policy holds the script's hash.
  const style = trusted(`<style>${PAGE_STYLE}${FIGURE_STYLE}</style>`);
  const scripts = trusted(
    `<script type="application/json" id="data">${embeddedJson(data).markup}</script><script>${SCRIPT}</script>`,
  );
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="data:," />
        <title>${report.kernel} on ${report.target}: ${plural(report.cycles, 'cycle')}</title>
        ${style}
      </head>
      <body>
        <header>
          <h1>${report.kernel} <span>on</span> ${report.target}</h1>
          <nav>
            ${[...(hasLoops ? ['Loops'] : []), ...CONTENTS].map((name) => html`<a href="#${name.toLowerCase()}">${name}</a>`)}
          </nav>
        </header>
        <main>${sections}</main>
        ${sourcePanel(shownFiles(compilation), transfers)} ${scripts}
      </body>
    </html>`;
  return `${page.markup}\n`;
}
