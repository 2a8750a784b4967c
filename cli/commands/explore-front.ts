import { existsSync } from 'node:fs';
import { basename, dirname, parse } from 'node:path';
import {
  exploreFront,
  type Front,
  type FrontOptions,
  type FrontPoint,
  type GraphSchedule,
} from '../../driver/explore/front.js';
import { frontPlot } from '../../explore/plot.js';
import { refuseToOverwrite, writeFiles } from '../../driver/write-files.js';
import type { SearchFlags } from '../flags.js';
import type { KernelFlags } from '../kernel-flags.js';
import { sourcesOf } from '../kernel-sources.js';
import { whileCounting } from '../progress.js';
import { formatTable } from '../table.js';

interface FrontFlags extends SearchFlags, Pick<FrontOptions, 'budget' | 'maxArea' | 'maxUnits' | 'free'>, KernelFlags {
  readonly library: string;
  readonly plot?: string;
}

/** `a.dot:17` is a graph and its budget, unless a file has that very name. */
function graphOf(argument: string): { source: string; budget?: number } {
  const [, source, budget] = /^(.+):(\d+)$/.exec(argument) ?? [];
  return source && !existsSync(argument) ? { source, budget: Number(budget) } : { source: argument };
}

const unitsOf = ({ units }: FrontPoint): string =>
  Object.entries(units)
    .map(([name, copies]) => `${copies} ${name}`)
    .join(', ');

/** A row for each budget at which either curve steps. */
function frontTable({ points, bound }: Front): string {
  const budgets = [...new Set([...points, ...bound].map(({ cycles }) => cycles))].sort((a, b) => a - b);
  const rows = budgets.map((cycles) => {
    const point = points.findLast((one) => one.cycles <= cycles);
    const least = bound.findLast((step) => step.cycles <= cycles)?.area ?? '';
    if (point?.cycles !== cycles) return [cycles, point?.area ?? '-', least, '', ''];
    const gap = point.lowerBound < point.area ? `, at least ${point.lowerBound}` : '';
    return [cycles, point.area, least, point.status + gap, unitsOf(point)];
  });
  return formatTable([['cycles', 'area', 'bound', 'status', 'units'], ...rows], '');
}

function scheduleTable({ graph, cycles, operations }: GraphSchedule): string {
  const starts = [...new Set(operations.map(({ start }) => start))].sort((a, b) => a - b);
  const rows = starts.map((cycle) => {
    const begun = operations.filter(({ start }) => start === cycle);
    return [cycle, begun.map(({ id, module, unit }) => `${id} on ${module}[${unit}]`).join(', ')];
  });
  return `${graph} takes ${cycles} cycle${cycles === 1 ? '' : 's'}:\n${formatTable([['cycle', 'starts'], ...rows])}`;
}

function remarksOn({ agreement: { equal, budgets }, complete, free }: Front, isOnePoint: boolean): string {
  const share = `${equal} of ${budgets} budgets (${Math.floor((100 * equal) / budgets)}%)`;
  const remarks = [
    !isOnePoint && `The bound needs no search, and equals the front at ${share}. Timmer's thesis has 91% to 100%.`,
    !complete && 'The search was cut short, so a better design may exist. Raise --effort or --time-limit.',
    free.length > 0 && `Ops that were given no unit: ${free.join(', ')}.`,
  ];
  return remarks.filter(Boolean).join('\n');
}

function plotOf({ points, bound }: Front, library: string): string {
  return frontPlot({
    title: `${points[0].schedules.map(({ graph }) => graph).join(', ')} with ${parse(library).name}`,
    xLabel: 'cycles',
    yLabel: 'area',
    points: points.map((point) => {
      const label = unitsOf(point) + (point.status === 'optimal' ? '' : ' (not proved)');
      return { x: point.cycles, y: point.area, label };
    }),
    bound: bound.map(({ cycles, area }) => ({ x: cycles, y: area })),
  });
}

export async function frontCommand(paths: readonly string[], flags: FrontFlags): Promise<void> {
  const { library, plot } = flags;
  const named = paths.map(graphOf);
  if (plot) refuseToOverwrite(plot, [library, ...named.map(({ source }) => source)]);
  const sources = sourcesOf(
    named.map(({ source }) => source),
    flags,
  );
  const graphs = named.map((graph, at) => ({ ...graph, source: sources[at] }));
  const front = await whileCounting('budgets proved', (onProgress) =>
    exploreFront(graphs, library, { ...flags, timeLimitSeconds: flags.timeLimit, onProgress }),
  );
  if (plot) writeFiles(dirname(plot), new Map([[basename(plot), plotOf(front, library)]]));
  const isOnePoint = flags.budget !== undefined || graphs.every(({ budget }) => budget !== undefined);
  const schedules = isOnePoint ? front.points[0].schedules.map(scheduleTable) : [];
  const sections = [frontTable(front), ...schedules, remarksOn(front, isOnePoint)];
  console.log(flags.json ? JSON.stringify(front) : sections.filter(Boolean).join('\n\n'));
}
