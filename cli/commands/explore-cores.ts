import { basename, dirname, join } from 'node:path';
import { exploreCores, type Budgeted } from '../../driver/explore/cores.js';
import { frontPlot } from '../../explore/plot.js';
import { refuseToOverwrite, writeFiles } from '../../driver/write-files.js';
import type { Exploration, Offer } from '../../model/sizing.js';
import type { KernelFlags } from '../kernel-flags.js';
import { sourcesOf } from '../kernel-sources.js';
import { whileCounting } from '../progress.js';
import { formatTable } from '../table.js';

interface Flags extends KernelFlags {
  readonly target?: string;
  readonly budget?: number;
  readonly require?: readonly string[];
  readonly out?: string;
  readonly plot?: string;
  readonly areaModel?: string;
  readonly json?: boolean;
}

const total = ({ kernels }: Offer, figure: 'cycles' | 'lowerBound' = 'cycles'): number =>
  kernels.reduce((sum, kernel) => sum + (kernel[figure] ?? 0), 0);

/** Past this many, a core's changes are counted, and listed only in its file. */
const CHANGES_SHOWN = 12;

function notesOn(offer: Offer, { question, base }: Exploration): string[] {
  const { changes, edits, covers } = offer;
  const [area, cycles] = base ? [offer.area - base.area, total(base) - total(offer)] : [0, 0];
  const shown =
    changes.length > CHANGES_SHOWN
      ? [...changes.slice(0, CHANGES_SHOWN), `and ${changes.length - CHANGES_SHOWN} more`]
      : changes;
  if (question === 'trim')
    return [
      `saves ${base!.muxInputs - offer.muxInputs} multiplexer inputs, ${base!.wordBits - offer.wordBits} instruction bits and ${-area} of area`,
      ...shown,
    ];
  if (question === 'wire') return changes.length > 0 ? [...changes] : ['needs no new wire'];
  const added = edits?.length ? [`add ${edits.join(', and ')}`] : [];
  if (question === 'advise') return [...added, `saves ${cycles} cycle${cycles === 1 ? '' : 's'} for ${area} more area`];
  return covers ? [...added, `covers ${covers.join(', ') || 'nothing'}`] : [];
}

function summary(exploration: Exploration): string {
  const { base, cores } = exploration;
  const all = [...(base ? [base] : []), ...cores];
  const heading = all[0].kernels.map(
    ({ kernel, budget }) => basename(kernel) + (budget === undefined ? '' : `:${budget}`),
  );
  const rows = all.map(({ name, area, muxInputs, wordBits, kernels }) => [
    name,
    area,
    muxInputs,
    wordBits,
    ...kernels.map(({ cycles }) => cycles ?? '-'),
  ]);
  const notes = cores.map((offer) => [offer.name, ...notesOn(offer, exploration)]).filter(({ length }) => length > 1);
  return [
    formatTable([['core', 'area', 'mux inputs', 'word bits', ...heading], ...rows], ''),
    ...notes.map((lines) => lines.join('\n  ')),
    ...(cores.length === 0 ? ['No addition that was tried saves a cycle.'] : []),
  ].join('\n\n');
}

function plotOf({ question, base, cores }: Exploration): string {
  const all = [...(base && question !== 'cover' ? [base] : []), ...cores];
  if (question === 'cover') {
    const points = all.map(({ name, area, covers }) => ({ x: covers!.length, y: area, label: name }));
    return frontPlot({ title: 'Coverage', xLabel: 'kernels within budget', yLabel: 'area', points, bound: [] });
  }
  const running = all
    .filter(({ kernels }) => kernels.every(({ cycles }) => cycles !== null))
    .sort((a, b) => total(a) - total(b));
  return frontPlot({
    title: all[0].kernels.map(({ kernel }) => basename(kernel)).join(', '),
    xLabel: 'cycles',
    yLabel: 'area',
    points: running.map((offer) => ({ x: total(offer), y: offer.area, label: offer.name })),
    bound: running.map((offer) => ({ x: total(offer, 'lowerBound'), y: offer.area })),
  });
}

export async function exploreCoresCommand(
  question: Exploration['question'],
  named: readonly string[],
  flags: Flags,
): Promise<void> {
  const budgeted =
    (required: boolean) =>
    (text: string): Budgeted & { kernel: string } => {
      const [, kernel = text, budget] = /^(.+):(\d+)$/.exec(text) ?? [];
      return { kernel, budget: budget === undefined ? flags.budget : Number(budget), required };
    };
  const kernels = [...(flags.require ?? []).map(budgeted(true)), ...named.map(budgeted(false))];
  const { out, plot, json } = flags;
  const inputs = [flags.target, flags.areaModel, ...kernels.map(({ kernel }) => kernel)];
  if (plot !== undefined) refuseToOverwrite(plot, inputs);
  const sources = sourcesOf(
    kernels.map(({ kernel }) => kernel),
    flags,
  );
  const workloads = kernels.map((one, at) => ({ ...one, kernel: sources[at] }));
  const exploration = await whileCounting('compiles', (onProgress) =>
    exploreCores({ ...flags, question, kernels: workloads, onProgress }),
  );
  console.log(json ? JSON.stringify(exploration) : summary(exploration));
  const files = new Map(exploration.cores.map(({ name, yaml }) => [`${name}.yaml`, yaml]));
  if (out !== undefined && files.size > 0) {
    for (const name of files.keys()) refuseToOverwrite(join(out, name), inputs);
    writeFiles(out, files);
  }
  if (plot !== undefined) writeFiles(dirname(plot), new Map([[basename(plot), plotOf(exploration)]]));
  if (!json && files.size > 0)
    console.error(
      out === undefined
        ? '\nAdd --out DIR to get these cores as YAML.'
        : `\nWrote ${[...files.keys()].join(', ')} to ${out}`,
    );
}
