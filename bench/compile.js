// Times a whole compile of portable-audio against Node's own start-up, and takes its peak memory.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';

const ROUNDS = 15;
const MEMORY_RUNS = 3;
const MOST_TIMES = 15;
const MOST_MEGABYTES = 300;

const root = new URL('..', import.meta.url);
const folder = mkdtempSync(join(tmpdir(), 'microfold-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const compile = ['dist/cli/main.js', 'compile', 'kernels/portable-audio.sfg', '--target', 'audio', '--out', folder];

// Either of these slows every start of Node, which would flatter the ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

function runNode(args) {
  const began = performance.now();
  const { status, stderr, output } = spawnSync(process.execPath, args, {
    cwd: root,
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  });
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${stderr}`);
  return { milliseconds: performance.now() - began, probed: output[3] };
}

/** Taken in runs of its own, so that the probe is no part of the time. */
function peakMegabytes() {
  const probe = join(folder, 'probe.cjs');
  writeFileSync(probe, "process.on('exit', () => require('fs').writeSync(3, `${process.resourceUsage().maxRSS}`));");
  const kibibytes = Array.from({ length: MEMORY_RUNS }, () => parseInt(runNode(['-r', probe, ...compile]).probed));
  return (Math.max(...kibibytes) * 1024) / 1e6;
}

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];
const spread = (times) =>
  `${median(times).toFixed(1)} ms (${Math.min(...times).toFixed(1)} to ${Math.max(...times).toFixed(1)})`;

const megabytes = peakMegabytes();
const [baseline, compiles] = [[], []];
for (let round = 0; round < ROUNDS; round++) {
  baseline.push(runNode(['-e', '0']).milliseconds);
  compiles.push(runNode(compile).milliseconds);
}
const ratio = median(compiles) / median(baseline);
const { cycles, status } = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
const [fast, small] = [ratio <= MOST_TIMES, megabytes < MOST_MEGABYTES];

console.log(`Node ${process.version} on ${cpus().length} x ${cpus()[0]?.model}; medians of ${ROUNDS} interleaved runs
  node -e 0    ${spread(baseline)}
  compile      ${spread(compiles)}: ${cycles} cycles, ${status}
  ratio        ${ratio.toFixed(1)}, ${fast ? 'within' : 'OVER'} the limit of ${MOST_TIMES}
  peak memory  ${megabytes.toFixed(0)} MB, ${small ? 'within' : 'OVER'} the limit of ${MOST_MEGABYTES}`);
process.exitCode = fast && small ? 0 : 1;
