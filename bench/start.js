// Times `microfold --help` against Node's own start-up.
import { machine, median, runNode } from './measure.js';

const ROUNDS = 31;
const MOST_TIMES = 2;

const [baseline, helps] = [[], []];
for (let round = 0; round < ROUNDS; round++) {
  baseline.push(runNode(['-e', '0']).milliseconds);
  helps.push(runNode(['dist/cli/main.js', '--help']).milliseconds);
}
const ratio = median(helps) / median(baseline);
console.log(`${machine}; medians of ${ROUNDS} interleaved runs
  node -e 0  ${median(baseline).toFixed(1)} ms
  --help     ${median(helps).toFixed(1)} ms
  ratio      ${ratio.toFixed(2)}, ${ratio <= MOST_TIMES ? 'within' : 'OVER'} the limit of ${MOST_TIMES}`);
process.exitCode = ratio <= MOST_TIMES ? 0 : 1;
