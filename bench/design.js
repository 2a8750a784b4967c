// Designs a core for a kernel at the cycles that it takes on a given core, and counts the cells of both in Yosys.
// usage: npm run bench:design -- [KERNEL CORE]
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { machine, runNode, scratch } from './measure.js';
import { cellCount, writeRandomImages } from './yosys.js';

const [kernel = 'kernels/portable-audio.sfg', given = 'audio'] = process.argv.slice(2);
const microfold = (...args) => runNode(['dist/cli/main.js', ...args]);

function synthesise(core, folder) {
  microfold('compile', kernel, '--target', core, '--out', folder);
  const { cycles, target } = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
  const withProgram = cellCount(folder, target);
  writeRandomImages(folder, target);
  return { core: basename(core, '.yaml'), cycles, withProgram, withNoise: cellCount(folder, target) };
}

const base = synthesise(given, join(scratch, 'given'));
const cores = join(scratch, 'cores');
const { milliseconds } = microfold('explore', 'design', `${kernel}:${base.cycles}`, '--most', '1', '--out', cores);
const designed = synthesise(join(cores, readdirSync(cores)[0]), join(scratch, 'designed'));

console.log(`${machine}. The design took ${(milliseconds / 1000).toFixed(0)} s.\n`);
console.log(
  '| Core | Cycles | Cells, with this program | Cells, with noise in every image |\n| --- | --: | --: | --: |',
);
for (const row of [base, designed]) console.log(`| ${Object.values(row).join(' | ')} |`);
process.exitCode = +(
  designed.cycles > base.cycles ||
  designed.withProgram >= base.withProgram ||
  designed.withNoise >= base.withNoise
);
