// Runs the G.711 and G.722 kernels on the ITU-T vectors in FOLDER, through the built command: the reference interpreter
// and each target's binary over the whole files, and with --verilog the start of each file in Icarus too.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';

const VERILOG_SAMPLES = 2000;

// `takes` and `gives` count the words of one iteration.
const codecs = [
  { kernel: 'g711-alaw-encode', input: 'g711/sweep.src', expected: 'g711/sweep-r.a' },
  { kernel: 'g711-alaw-decode', input: 'g711/sweep-r.a', expected: 'g711/sweep-r.a-a' },
  { kernel: 'g711-ulaw-encode', input: 'g711/sweep.src', expected: 'g711/sweep-r.u' },
  { kernel: 'g711-ulaw-decode', input: 'g711/sweep-r.u', expected: 'g711/sweep-r.u-u' },
  { kernel: 'g722-encode', input: 'g722/inpsp.bin', expected: 'g722/codspw.cod', takes: 2 },
  { kernel: 'g722-decode', input: 'g722/codspw.cod', expected: 'g722/outsp1.bin', gives: 2 },
];

const list = (text) => text.split(',').filter(Boolean);
const command = new Command('npm run check:vectors --')
  .argument('<FOLDER>', 'holds g711/ and g722/')
  .option('--targets <CORES>', 'separated by commas', list, ['voice', 'vliw'])
  .option('--verilog [CORES]', `also run ${VERILOG_SAMPLES} samples in Icarus: on these targets, or on all`, list)
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();
const [folder] = command.args;
const { targets, verilog = [] } = command.opts();
const inVerilog = verilog === true ? targets : verilog;
for (const name of codecs.flatMap(({ input, expected }) => [input, expected]))
  if (!existsSync(join(folder, name))) command.error(`${join(folder, name)} is missing`);

const bundled = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'microfold-vectors-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

/** A file of little-endian 16-bit words, as the lines of a sample file. */
function linesOf(name, columns) {
  const bytes = readFileSync(join(folder, name));
  return Array.from({ length: bytes.length / 2 / columns }, (_, row) =>
    Array.from({ length: columns }, (_, column) => bytes.readInt16LE(2 * (row * columns + column))).join(' '),
  );
}

/** What went wrong, if anything did. */
function faultOf(kernel, flags, inputs, expected) {
  const samples = join(scratch, 'samples.txt');
  writeFileSync(samples, `${inputs.join('\n')}\n`);
  const args = [bundled('dist/cli/main.js'), 'run', bundled(`kernels/${kernel}.sfg`), '--input', samples, ...flags];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: Infinity });
  if (status !== 0) return `exit ${status}\n${stderr}`;
  const actual = stdout.trimEnd().split('\n');
  if (actual.length !== expected.length) return `${actual.length} lines, and there should be ${expected.length}`;
  const at = expected.findIndex((line, row) => line !== actual[row]);
  return at < 0 ? undefined : `iteration ${at} gives ${actual[at]}, and should give ${expected[at]}`;
}

const faults = codecs.flatMap(({ kernel, input, expected, takes = 1, gives = 1 }) => {
  const [inputs, outputs] = [linesOf(input, takes), linesOf(expected, gives)];
  const runs = [
    ['reference', [], inputs.length],
    ...targets.map((target) => [`${target}, simulator`, ['--target', target], inputs.length]),
    ...inVerilog.map((target) => [
      `${target}, Verilog`,
      ['--target', target, '--engine', 'verilog'],
      VERILOG_SAMPLES / (takes * gives),
    ]),
  ];
  return runs.map(([engine, flags, rows]) => {
    const fault = faultOf(kernel, flags, inputs.slice(0, rows), outputs.slice(0, rows));
    const extent = `${rows === inputs.length ? 'all' : 'first'} ${rows * takes * gives} samples`;
    console.log(`${kernel.padEnd(18)}${engine.padEnd(20)}${extent.padEnd(20)}${fault ? `FAILED: ${fault}` : 'equal'}`);
    return fault;
  });
});

const skipped = targets.filter((target) => !inVerilog.includes(target));
console.log(`\n${faults.filter((fault) => !fault).length} of ${faults.length} runs equal the vectors bit for bit`);
if (skipped.length > 0)
  console.log(`Not run in Verilog, which is slow: ${skipped.join(', ')}. --verilog runs them all.`);
process.exitCode = faults.some(Boolean) ? 1 : 0;
