// Times a whole compile of portable-audio against Node's own start-up, and takes its peak memory.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { machine, median, peakMegabytes, runNode, scratch } from './measure.js';

const ROUNDS = 15;
const MEMORY_RUNS = 3;
const MOST_TIMES = 15;
const MOST_MEGABYTES = 300;

const compile = ['dist/cli/main.js', 'compile', 'kernels/portable-audio.sfg', '--target', 'audio', '--out', scratch];

const spread = (times) =>
  `${median(times).toFixed(1)} ms (${Math.min(...times).toFixed(1)} to ${Math.max(...times).toFixed(1)})`;

const megabytes = peakMegabytes(compile, MEMORY_RUNS);
const [baseline, compiles] = [[], []];
for (let round = 0; round < ROUNDS; round++) {
  baseline.push(runNode(['-e', '0']).milliseconds);
  compiles.push(runNode(compile).milliseconds);
}
const ratio = median(compiles) / median(baseline);
const { cycles, status } = JSON.parse(readFileSync(join(scratch, 'report.json'), 'utf8'));
const [fast, small] = [ratio <= MOST_TIMES, megabytes < MOST_MEGABYTES];

console.log(`${machine}; medians of ${ROUNDS} interleaved runs
  node -e 0    ${spread(baseline)}
  compile      ${spread(compiles)}: ${cycles} cycles, ${status}
  ratio        ${ratio.toFixed(1)}, ${fast ? 'within' : 'OVER'} the limit of ${MOST_TIMES}
  peak memory  ${megabytes.toFixed(0)} MB, ${small ? 'within' : 'OVER'} the limit of ${MOST_MEGABYTES}`);
process.exitCode = fast && small ? 0 : 1;
