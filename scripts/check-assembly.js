// Compiles the kernels in FOLDER through the built command. Each must be as fast as the program that is known for
// it, and give the reference's bits on the simulator and in Icarus, with and without stalls.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { CASES, nameOf, targetOf } from '../bench/assembly/cases.js';
import { root, scratch } from '../bench/measure.js';

/** Icarus runs about this many cycles of each kernel, and never fewer than two iterations. */
const CYCLES = 8000;

const command = new Command('npm run check:assembly --')
  .argument('<FOLDER>', 'holds the kernels')
  .option('--only <REGEXP>', 'the cases to run, by a name such as "fft64 on mac24"', (text) => new RegExp(text), /./)
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();
const pathOf = ({ kernel }) => resolve(join(command.args[0], `${kernel}.sfg`));
const cases = CASES.filter((one) => command.opts().only.test(nameOf(one)));
if (cases.length === 0) command.error('--only matches no case');
for (const one of cases) if (!existsSync(pathOf(one))) command.error(`${pathOf(one)} is missing`);

function microfold(...args) {
  const { stdout, stderr } = spawnSync(process.execPath, ['dist/cli/main.js', ...args, '--json'], {
    cwd: root,
    encoding: 'utf8',
  });
  return { ...JSON.parse(stdout || '{}'), stderr };
}

function verdictOn(one) {
  const pair = [pathOf(one), '-t', targetOf(one, command.args[0], scratch)];
  // A fixed pass takes all its words, and only `compile` says how many of them do anything.
  const compiled = one.isFixed && microfold('compile', ...pair, '-o', scratch);
  const given = compiled ? ['--program', join(scratch, 'program.hex')] : ['-j', 1];
  const iterations = Math.max(2, Math.round(CYCLES / one.known));
  const { runs, skipped, stderr, ...verified } = microfold('verify', ...pair, ...given, '--iterations', iterations);
  const { cycles } = compiled || verified;
  if (!runs) return { fault: stderr };
  const faults = [
    ...runs.flatMap(({ difference }) => difference ?? []),
    ...skipped.map((engine) => `${engine} is not installed`),
    ...(cycles > one.most ? ['too many cycles'] : []),
  ];
  return { cycles, fault: faults[0] };
}

for (const one of cases) {
  const { cycles = '-', fault } = verdictOn(one);
  const figures = `${String(cycles).padStart(6)} cycles, at most ${String(one.most).padEnd(7)}`;
  console.log(`${nameOf(one).padEnd(34)}${figures}${fault ? `FAILED: ${fault}` : 'same bits'}`);
  if (fault) process.exitCode = 1;
}
