// Runs each NAME.c in FOLDER on NAME.in, through the built command, and compares the outputs with NAME.out: on the
// reference interpreter, and for each target on the simulator and in Icarus. `step` is the entry, and `setup` the set-up.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';

/** The most cycles allowed, where there is a goal. */
const BUDGETS = { 'fir.c on voice': 845 };

const command = new Command('npm run check:c --')
  .argument('<FOLDER>', 'holds the C files, with their .in and .out files')
  .option('--targets <CORES>', 'separated by commas', (text) => text.split(','), ['voice', 'vliw'])
  .option('--effort <N>', 'of each compile', '0')
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();
const [[folder], { targets, effort }] = [command.args, command.opts()];
const programs = readdirSync(folder).filter((name) => name.endsWith('.c'));
if (programs.length === 0) command.error(`${folder} has no C files`);

const scratch = mkdtempSync(join(tmpdir(), 'microfold-c-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
const main = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const env = { ...process.env, MICROFOLD_CACHE: scratch };
const numbersIn = (text) => text.replace(/#.*/g, '').trim().split(/\s+/).join();

function microfold(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [main, ...args], { env, encoding: 'utf8' });
  if (status !== 0) console.error(stderr);
  return status === 0 ? stdout : undefined;
}

function report(what, isRight, detail = '') {
  console.log(`${isRight ? 'ok    ' : 'FAILED'} ${what}${detail}`);
  if (!isRight) process.exitCode = 1;
}

for (const name of programs) {
  const [path, input, output] = ['.c', '.in', '.out'].map((ending) => join(folder, name.replace(/\.c$/, ending)));
  const kernel = [
    path,
    '--entry',
    'step',
    ...(/\bsetup\(/.test(readFileSync(path, 'utf8')) ? ['--init', 'setup'] : []),
  ];
  const run = (what, ...flags) =>
    report(
      what,
      numbersIn(microfold('run', ...kernel, '--input', input, ...flags) ?? '') ===
        numbersIn(readFileSync(output, 'utf8')),
    );
  run(`${name} on the reference`);
  for (const target of targets) {
    const pair = `${name} on ${target}`;
    const { cycles } = JSON.parse(
      microfold('compile', ...kernel, '-t', target, '-o', scratch, '--effort', effort, '--json') ?? '{}',
    );
    report(pair, cycles <= (BUDGETS[pair] ?? Infinity), `: ${cycles} cycles`);
    for (const engine of ['simulator', 'verilog'])
      run(`${pair}, ${engine}`, '-t', target, '--program', join(scratch, 'program.bin'), '--engine', engine);
  }
}
