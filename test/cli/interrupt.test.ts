/** Long searches as a terminal sees them. Ctrl-C is pressed once a bound has been shown, so nothing here is timed. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { chain, packing } from '../problems/samples.js';
import { packageFolder, Workspace } from './workspace.js';

const ERASE = '\r\x1b[K';

const work = new Workspace({
  'chain.json': chain,
  'hard.json': packing(1),
  'terminal.cjs': 'process.stderr.isTTY = true;',
  'long.sfg': `kernel long(in x: q23, out y: q23) {
    var peak: q23 = x;
    for i in 1..16 { peak = max(peak, sat(abs(x@i) - peak * 0.25, q23)); }
    y = peak;
  }`,
});

/** Waits for the line to be drawn a few times, by when the command is listening for the signal under any load. */
async function interrupt(line: string) {
  const args = ['-r', './terminal.cjs', join(packageFolder, 'dist/cli/main.js'), ...line.split(' ')];
  const child = spawn(process.execPath, args, {
    cwd: work.folder,
    env: { ...process.env, TERM: 'xterm' },
    timeout: 60_000,
  });
  let [stdout, stderr] = ['', ''];
  child.stdout.on('data', (data) => (stdout += data));
  child.stderr.on('data', (data) => {
    stderr += data;
    if (!child.killed && stderr.split('cycles, lower bound').length > 5) child.kill('SIGINT');
  });
  const [status] = await once(child, 'close');
  return { status, stdout, left: stderr.split(ERASE).at(-1) };
}

it.each([1, 2])('schedule --jobs %i prints what it has reached', async (jobs) => {
  const { status, stdout, left } = await interrupt(
    `schedule chain.json hard.json hard.json hard.json --json --time-limit 600 -j ${jobs}`,
  );
  const [finished, ...cut] = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(status).toBe(130);
  expect(finished.status).toBe('optimal');
  expect(cut.map(({ status, start }) => [status, Object.keys(start).length])).toEqual(
    Array(jobs).fill(['feasible', 60]),
  );
  expect(left).toMatch(`Interrupted: hard: best ${cut[0].cycles} cycles, lower bound ${cut[0].lowerBound};`);
  expect(left).toMatch(`${3 - jobs} of 4 problems not begun`);
});

it('compile says what it has reached, and writes nothing', async () => {
  expect(await interrupt('compile long.sfg -t audio -o out --time-limit 600')).toEqual({
    status: 130,
    stdout: '',
    left: expect.stringMatching(
      /^Interrupted: long on audio: best \d+ cycles, lower bound \d+\. Nothing was written\.\n$/,
    ),
  });
  expect(existsSync(work.path('out'))).toBe(false);
});
