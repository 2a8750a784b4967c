/** Two that are quick to compile are compared for cycles here. bench/c.js compares all of them, on three cores. */
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { compile } from '../../driver/compile.js';
import { stimulus } from '../../driver/differences.js';
import { kernelSource, readKernel } from '../../frontend/kernels.js';
import { loadCore } from '../../frontend/targets.js';
import { interpret } from '../../sim/interpreter.js';

const twins: { c: string; init?: string; twin: string; samples?: number }[] = JSON.parse(
  readFileSync('kernels/c/twins.json', 'utf8'),
);

it.each(twins)('$c agrees with its twin', ({ c, init, twin, samples = 1 }) => {
  const [own, other] = [readKernel(kernelSource([`kernels/c/${c}`], { init })), readKernel(`kernels/c/${twin}`)];
  const rows = stimulus(own, 64, 1);
  expect(interpret(own, rows).flat()).toEqual(
    interpret(other, samples === 1 ? rows : rows.flat().map((word) => [word])).flat(),
  );
  if (!['fir.c', 'g711.c'].includes(c)) return;
  const [cycles, twinCycles] = [own, other].map(
    (kernel) => compile(kernel, loadCore('voice'), { effort: 5000 }).report.cycles,
  );
  expect(cycles).toBeLessThanOrEqual(1.1 * samples * twinCycles);
});
