// Compiles every bundled kernel for each general target at default effort, and prints the table of docs/results.md.
// usage: npm run bench:targets -- [--only REGEXP] [--targets REGEXP] [--seconds LIMIT]
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { machine, median, root, runNode, scratch } from './measure.js';

const LEAST_SHARE_AT_BOUND = 0.9;
const MOST_TIMES_FOR_G722 = 100;
const MOST_MEDIAN_TIMES = 20;
const REFUSED = 1;
const STOPPED = null;

const options = {
  only: { type: 'string', default: '' },
  // The goals are for the general cores. Those that follow a chip are measured when they are named.
  targets: { type: 'string', default: '^(audio|mac24|minimal|vliw|voice)$' },
  seconds: { type: 'string', default: '120' },
};
const { only, targets: chosen, seconds } = parseArgs({ options }).values;
const namesIn = (folder, ending) =>
  readdirSync(new URL(folder, root), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => file.slice(0, -ending.length).replaceAll('\\', '/'))
    .sort();
const targets = namesIn('targets', '.yaml').filter((name) => new RegExp(chosen).test(name));
const kernels = namesIn('kernels', '.sfg').filter((name) => new RegExp(only).test(name));

function compile(kernel, target) {
  const args = [
    'dist/cli/main.js',
    'compile',
    `kernels/${kernel}.sfg`,
    '--target',
    target,
    '--out',
    scratch,
    '-j',
    '1',
  ];
  const { milliseconds, status } = runNode(args, [0, REFUSED, STOPPED], Number(seconds));
  if (status === STOPPED) return STOPPED;
  return status === REFUSED
    ? { milliseconds }
    : { ...JSON.parse(readFileSync(join(scratch, 'report.json'), 'utf8')), milliseconds };
}

const baseline = () => median(Array.from({ length: 5 }, () => runNode(['-e', '0']).milliseconds));
function cell(report) {
  if (report === STOPPED) return `over ${seconds} s`;
  const figures = report.cycles ? [report.cycles, report.lowerBound, report.programWords] : ['-'];
  return [...figures, (report.milliseconds / 1000).toFixed(1)].join(' / ');
}

console.log(
  `${machine}. Each cell is cycles / bound / words / seconds.\n\n| Kernel | ${targets.join(' | ')} |\n|${' --- |'.repeat(targets.length + 1)}`,
);
const fitting = [];
const ratios = [];
const times = [];
for (const kernel of kernels) {
  const reports = targets.map((target) => compile(kernel, target));
  console.log(`| ${kernel} | ${reports.map(cell).join(' | ')} |`);
  fitting.push(...reports.filter((report) => report?.cycles));
  const start = baseline();
  times.push(...reports.map((report) => (report ? report.milliseconds / start : Infinity)));
  const codec = kernel.startsWith('g722') ? reports.filter((report) => ['voice', 'vliw'].includes(report?.target)) : [];
  for (const { milliseconds } of codec) ratios.push(milliseconds / baseline());
}
const met = fitting.filter(({ status }) => status === 'optimal').length;
const slowest = Math.max(0, ...ratios);
console.log(
  `\n${met} of the ${fitting.length} pairs that fit meet their bound; the goal is ${100 * LEAST_SHARE_AT_BOUND}%.`,
);
console.log(
  `The median compile takes ${Math.round(median(times))} times \`node -e 0\`; the goal is ${MOST_MEDIAN_TIMES}.`,
);
if (ratios.length > 0)
  console.log(
    `G.722 compiles in ${ratios.map((ratio) => ratio.toFixed(0)).join(', ')} times node -e 0; the goal is ${MOST_TIMES_FOR_G722}.`,
  );
const isQuick = slowest <= MOST_TIMES_FOR_G722 && median(times) <= MOST_MEDIAN_TIMES;
process.exitCode = met >= LEAST_SHARE_AT_BOUND * fitting.length && isQuick ? 0 : 1;
