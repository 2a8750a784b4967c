// The simulator's speed on portable-audio, from the difference between a long run and a short one.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { machine, median, runNode, scratch } from './measure.js';

const LEAST_CYCLES_A_SECOND = 2e6;
const CYCLES_A_SAMPLE = 58;
const ROUNDS = 3;
const [SHORT, LONG] = [100, 300_000];

function milliseconds(samples) {
  const input = join(scratch, 'samples.txt');
  writeFileSync(
    input,
    Array.from({ length: samples }, (_, at) => `${(at * 7919) % 4000001} ${-((at * 104729) % 3000001)}\n`).join(''),
  );
  const args = [
    'dist/cli/main.js',
    'run',
    'kernels/portable-audio.sfg',
    '-t',
    'audio',
    '-i',
    input,
    '-o',
    join(scratch, 'out.txt'),
  ];
  return median(Array.from({ length: ROUNDS }, () => runNode(args).milliseconds));
}

const speed = (1000 * CYCLES_A_SAMPLE * (LONG - SHORT)) / (milliseconds(LONG) - milliseconds(SHORT));
console.log(
  `${machine}: ${(speed / 1e6).toFixed(1)} million cycles a second, reading and writing samples included; the goal is ${LEAST_CYCLES_A_SECOND / 1e6}.`,
);
process.exitCode = speed >= LEAST_CYCLES_A_SECOND ? 0 : 1;
