// Runs Node as a user would, and takes its time and memory.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';

export const root = new URL('..', import.meta.url);
export const machine = `Node ${process.version} on ${cpus().length} x ${cpus()[0]?.model}`;

export const scratch = mkdtempSync(join(tmpdir(), 'microfold-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

// Either of these slows every start of Node, which would flatter a ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

export function runNode(args, statuses = [0], seconds = 0, variables = {}) {
  const began = performance.now();
  const { status, stderr, output } = spawnSync(process.execPath, args, {
    cwd: root,
    env: { ...env, ...variables },
    timeout: 1000 * seconds,
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  });
  if (!statuses.includes(status)) throw new Error(`node ${args.join(' ')} failed:\n${stderr}`);
  return { milliseconds: performance.now() - began, status, probed: output[3] };
}

/** Taken in runs of its own, so that the probe is no part of any time. */
export function peakMegabytes(args, runs) {
  const probe = join(scratch, 'probe.cjs');
  writeFileSync(probe, "process.on('exit', () => require('fs').writeSync(3, `${process.resourceUsage().maxRSS}`));");
  const kibibytes = Array.from({ length: runs }, () => parseInt(runNode(['-r', probe, ...args]).probed));
  return (Math.max(...kibibytes) * 1024) / 1e6;
}

export const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];
