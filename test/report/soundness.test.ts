/** No program that is known to run is faster than its kernel's floor. Nothing here compiles. */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Machine } from '../../codegen/machine/machine.js';
import { floorOf } from '../../codegen/report/floor/index.js';
import { coreFrom } from '../../driver/load.js';
import { readKernel } from '../../frontend/kernels.js';
import { rota } from '../witness/cores.js';
import { drawsOf } from '../witness/judge.js';
import { TESTS } from '../witness/trials.js';

interface Known {
  readonly kernel: string;
  readonly target: string;
  readonly cycles: number;
}

function expectNoneBelow(known: readonly Known[]): void {
  const kernels = new Map([...new Set(known.map(({ kernel }) => kernel))].map((path) => [path, readKernel(path)]));
  const machines = new Map(
    [...new Set(known.map(({ target }) => target))].map((name) => [name, new Machine(coreFrom(name))]),
  );
  const floors = known.map((one) => ({ ...one, floor: floorOf(kernels.get(one.kernel)!, machines.get(one.target)!) }));
  expect(floors.filter(({ cycles, floor }) => !(cycles >= floor.cycles))).toEqual([]);
  expect(floors.some(({ cycles, floor }) => cycles === floor.cycles)).toBe(true);
}

it('holds for the listings of the three chips', () => {
  const folder = 'bench/assembly/chips';
  const listings = readdirSync(folder).filter((file) => file.endsWith('.lst'));
  expectNoneBelow(
    listings.map((file) => ({
      kernel: `${folder}/${file.split('.')[0]}.sfg`,
      target: `${folder}/${file.split('.')[1]}.yaml`,
      cycles: Number(readFileSync(`${folder}/${file}`, 'utf8').match(/(\d+) cycles/)![1]),
    })),
  );
});

it('holds for the baseline', () => expectNoneBelow(JSON.parse(readFileSync('cycles.json', 'utf8')).cases));

it('holds for the table of every kernel on every target', () => {
  const lines = readFileSync('docs/results.md', 'utf8').split('\n');
  const first = lines.findIndex((line) => /^\| Kernel +\| audio /.test(line));
  const [[, ...targets], , ...rows] = lines.slice(first, lines.indexOf('', first)).map((line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
  expectNoneBelow(
    rows.flatMap(([name, ...cells]) =>
      cells.flatMap((cell, at) =>
        /^\d/.test(cell) ? { kernel: `kernels/${name}.sfg`, target: targets[at], cycles: parseInt(cell) } : [],
      ),
    ),
  );
});

const { sourceOf } = rota([], true);

it.each(Array.from({ length: 24 }, (_, seed) => seed))('holds for witness %i', (seed) => {
  const [{ kernel, target, rival }] = drawsOf(TESTS.witness, sourceOf(seed), seed);
  const { cycles, reason } = floorOf(readKernel({ path: 'k.sfg', text: kernel }), new Machine(target.core));
  expect(cycles, reason).toBeLessThanOrEqual(rival as number);
});
