// Compiles each kernel of kernels/c and its twin in the kernel language: the cycles on three cores, and the time that
// reading C adds, with clang's output cached and without.
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { machine, median, root, runNode, scratch } from './measure.js';

const TARGETS = ['voice', 'vliw', 'mac24'];
const ROUNDS = 3;
const MOST = { cycles: 1.1, first: 5, cached: 0.5 };

const out = join(scratch, 'out');
const newCache = () => ({ MICROFOLD_CACHE: mkdtempSync(join(scratch, 'cache-')) });

function compile(kernel, target, env) {
  const { milliseconds } = runNode(['dist/cli/main.js', 'compile', ...kernel, '-t', target, '-o', out], [0], 0, env);
  return { seconds: milliseconds / 1000, cycles: JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')).cycles };
}

const mark = (isWithin) => (isWithin ? '' : ((process.exitCode = 1), ' OVER'));

console.log(`${machine}; cycles of C / of its twin; seconds on ${TARGETS[0]}, medians of ${ROUNDS}`);
for (const { c, init, twin, samples = 1 } of JSON.parse(readFileSync(new URL('kernels/c/twins.json', root), 'utf8'))) {
  const [inC, inSfg] = [[`kernels/c/${c}`, ...(init ? ['--init', init] : [])], [`kernels/c/${twin}`]];
  let cache;
  const rounds = Array.from({ length: ROUNDS }, () => [
    compile(inSfg, TARGETS[0]),
    compile(inC, TARGETS[0], (cache = newCache())),
    compile(inC, TARGETS[0], cache),
  ]);
  const [plain, first, cached] = [0, 1, 2].map((at) => median(rounds.map((round) => round[at].seconds)));
  const cycles = TARGETS.map((target, at) => {
    const [other, own] = at === 0 ? rounds[0] : [compile(inSfg, target), compile(inC, target, cache)];
    return `${target} ${own.cycles} / ${samples * other.cycles}${mark(own.cycles <= MOST.cycles * samples * other.cycles)}`;
  });
  const more = (seconds, most) =>
    `${seconds < plain ? '' : '+'}${(seconds - plain).toFixed(2)}${mark(seconds - plain <= most)}`;
  console.log(
    `${c.padEnd(9)} ${cycles.join(', ')}; twin ${plain.toFixed(2)}, first ${more(first, MOST.first)}, cached ${more(cached, MOST.cached)}`,
  );
}
