// Runs microfold and the peer, each in a process of its own with one thread, and gives their answers in order.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isProved } from './judge.js';
import { quit, warmUpOf } from './problems.js';
import { FLOOR_SECONDS } from './report.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const cwd = here('..');

function jsonLines(args, count, input) {
  const options = { cwd, input, encoding: 'utf8', maxBuffer: Infinity, stdio: ['pipe', 'pipe', 'inherit'] };
  const { status, stdout } = spawnSync(process.execPath, args, options);
  const lines = stdout.split('\n').filter(Boolean);
  // Exit code 1 is ours for a problem left without a schedule, which is for the judge.
  if (status > 1 || lines.length !== count)
    quit(`${args[0]} exited with ${status} after ${lines.length} of ${count} answers`);
  return lines.map((line) => JSON.parse(line));
}

export function runOurs(entries, flags) {
  const paths = entries.map(({ path }) => path);
  return jsonLines(
    [here('../../dist/cli/main.js'), 'schedule', '--json', '--jobs', '1', ...flags, ...paths],
    paths.length,
  );
}

export function installPeer() {
  if (existsSync(here('../node_modules/or-tools-wasm/package.json'))) return;
  const { status } = spawnSync('npm ci --no-audit --no-fund', { cwd, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) quit('`npm ci` failed in bench/');
}

/**
 * For each problem, the peer's answers with presolve off and on. The second run ends once it has taken as long as a
 * proof in the first, and is left out if that proof was under the floor: neither can change the lesser time.
 */
export function runPeer(entries, limit) {
  const warmUp = warmUpOf(entries).map(({ path }) => path);
  const run = (presolve, runs) =>
    jsonLines([here('cpsat.js')], runs.length, JSON.stringify({ limit, presolve, warmUp, runs }));
  const plain = run(
    false,
    entries.map(({ path }) => ({ path })),
  );
  const again = entries
    .map(({ path }, index) => ({ path, index, cutoff: isProved(plain[index]) ? plain[index].seconds : undefined }))
    .filter(({ cutoff = Infinity }) => cutoff > FLOOR_SECONDS);
  const answers = plain.map((answer) => [answer]);
  run(true, again).forEach((answer, at) => answers[again[at].index].push(answer));
  return answers;
}
