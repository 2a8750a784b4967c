// Finds the published fronts of the elliptic filter and the fast DCT, whose graphs are in FOLDER, and compares them
// with the known optima. With --all, every graph there is searched too: its points must fall and lie on or above their
// bounds, and a search that the effort cuts short must end the same on one thread.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';

const KNOWN = [
  ['ewf', 'basic', '17:480 18:320 21:176 28:160'],
  ['fdct', 'basic', '8:1216 10:784 11:624 13:608 14:464 18:320 26:304 34:160'],
  ['ewf', 'mixed', '17:1350 18:900 19:750 21:480 28:450 29:330 30:300 55:280'],
  ['fdct', 'extended', '8:1212 9:1206.5 10:774.5 11:622 12:615 13:606 14:462 18:320 19:312.5 26:304 34:160 52:153'],
];

/** What the ExPRESS graphs have besides additions, subtractions and multiplications. */
const FREE = 'imp,exp,lod,str,memr,memw,asr,lsl,lsr,and,bge,bne,les,div,neg';
const LEAST_AGREEMENT = 0.91;

const folder = process.argv[2];
if (!folder) {
  console.error('usage: node scripts/check-fronts.js DOT_FOLDER [--all], after npm run build');
  process.exit(2);
}

const own = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

function explore(file, library, ...flags) {
  const args = ['explore', join(folder, file), '--library', own(`libraries/${library}.yaml`), '--json', ...flags];
  return JSON.parse(execFileSync(process.execPath, [own('dist/cli/main.js'), ...args], { maxBuffer: 1 << 28 }));
}

const areaAt = (steps, budget) => steps.findLast(({ cycles }) => cycles <= budget)?.area ?? Infinity;

const isSound = ({ points, bound }) =>
  points.every(({ cycles, area, lowerBound }, i) => lowerBound <= area && area < areaAt(points.slice(0, i), cycles)) &&
  [...points, ...bound].every(({ cycles }) => areaAt(bound, cycles) <= areaAt(points, cycles));

function say(passed, text) {
  console.log(`${passed ? 'ok  ' : 'FAIL'}  ${text}`);
  if (!passed) process.exitCode = 1;
}

for (const [graph, library, expected] of KNOWN) {
  const front = explore(`${graph}.dot`, library);
  const found = front.points.map(({ cycles, area }) => `${cycles}:${area}`).join(' ');
  const { equal, budgets } = front.agreement;
  const isProved = front.complete && front.points.every(({ status }) => status === 'optimal');
  const passed = found === expected && isProved && isSound(front) && equal / budgets >= LEAST_AGREEMENT;
  say(passed, `${graph}, ${library}: ${found}; the bound is equal at ${equal} of ${budgets} budgets`);
}

if (process.argv.includes('--all')) {
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.dot'))) {
    const front = explore(file, 'basic', '--free', FREE);
    const proved = front.points.filter(({ status }) => status === 'optimal').length;
    const isSame = front.complete || isDeepStrictEqual(front, explore(file, 'basic', '--free', FREE, '--jobs', '1'));
    say(isSound(front) && isSame, `${file}, basic: ${proved} of ${front.points.length} points proved`);
  }
}
