/** What `compile` prints of its report. */
import { shownLoads, shownNames } from '../codegen/report/clashes.js';
import { linesPhrase } from '../codegen/report/phrases.js';
import { loopName, type Report } from '../codegen/report/report.js';
import { CAUSES, scopeOf, trafficPhrase, verdictOf } from '../codegen/report/verdict.js';
import { passCycles } from '../driver/compile.js';
import type { Core } from '../model/core.js';
import { formatTable } from './table.js';

const BAR = 20;

export function summary(report: Report, core?: Core): string {
  const { cycles, lowerBound, limit } = report;
  const load = (name: string, busy: number, limiting: boolean): (string | number)[] => [
    name,
    busy,
    `${String(Math.round((100 * busy) / cycles)).padStart(3)}%`,
    '#'.repeat(Math.round((BAR * busy) / cycles)).padEnd(BAR, '.'),
    limiting ? '<- limit' : '',
  ];
  const loads = shownLoads(report.resources).map(({ name, names, copies, cycles: busy }) =>
    load(
      copies > 1 ? `${name} (${copies})` : name,
      busy,
      limit.kind !== 'search' && names.some((one) => limit.parts.includes(one)),
    ),
  );
  if (report.recurrenceBound > 0)
    loads.push(load('longest recurrence', report.recurrenceBound, limit.kind === 'recurrence'));
  const attempts = report.shorterPeriods.map(({ cycles: period, outcome, parts }) => [
    period,
    (outcome === 'refuted' ? 'impossible' : 'undecided at this effort') +
      (parts.length > 0 ? `; stuck mostly on ${shownNames(parts).join(', ')}` : ''),
  ]);
  const loops = report.loops.map((loop) => [
    loopName(loop),
    loop.trips,
    loop.period,
    loop.lowerBound,
    loop.limit.reason,
  ]);
  const extras = report.overhead.map(({ kind, transfers, lines, files }) => [
    kind,
    transfers,
    linesPhrase(lines, files),
    CAUSES[kind],
  ]);
  return [
    `${report.kernel} on ${report.target}: ${cycles} cycle${cycles === 1 ? '' : 's'} an iteration, ${verdictOf(report)}`,
    formatTable([
      ...(core?.sequencer.fixed
        ? [
            [
              'fixed pass',
              `a pass takes all ${core.sequencer.words} words, so on the core an iteration takes ${passCycles(core, report)} cycles`,
            ],
          ]
        : []),
      ['lower bound', `${lowerBound}, ${scopeOf(report)}`],
      ['limited by', limit.reason],
      ['floor', report.floorReason],
      ['traffic', trafficPhrase(report.traffic)],
      [
        'pipeline',
        `${report.stages} stage${report.stages === 1 ? '' : 's'}, latency ${report.latency}, ${report.transfers} transfers`,
      ],
      ['program', `${report.programWords} words of ${report.wordBits} bits`],
      ['registers', report.registers.map(({ file, used, size }) => `${file} ${used}/${size}`).join(', ')],
      ...report.params.map(({ name, type, memory, address }) => ['param', `${name}: ${type} at ${memory}(${address})`]),
    ]),
    ...(extras.length > 0 ? ['', formatTable([['extra', 'transfers', 'mostly for', 'what they do'], ...extras])] : []),
    ...(loops.length > 0 ? ['', formatTable([['loop', 'trips', 'period', 'bound', 'limited by'], ...loops])] : []),
    '',
    formatTable([['resource', 'cycles', 'load'], ...loads]),
    ...(attempts.length > 0 ? ['', formatTable([['period', 'why not'], ...attempts.slice(-8)])] : []),
  ].join('\n');
}
