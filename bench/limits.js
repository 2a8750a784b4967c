// Times the refusal of input that is far past a limit, against Node's own start-up.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { machine, median, runNode, scratch } from './measure.js';

const ROUNDS = Number(process.argv[2] ?? 5);
const MOST_SECONDS = 2;

function saved(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

const samples = saved('samples.txt', '1\n');
const kernel =
  (body, prelude = '') =>
  (name) => ['run', saved(`${name}.sfg`, `${prelude} kernel k(in x: i16, out y: i64) { ${body} }`), '--input', samples];
const core = (text) => (name) => [
  'describe',
  saved(`${name}.yaml`, `format: 1\nname: c\nword: 8\nimmediates: { k: u4 }\n${text}\n`),
];
const problem = (extension, text) => (name) => ['schedule', saved(`${name}.${extension}`, text)];
const nested = (open, inner, close) => open.repeat(5000) + inner + close.repeat(5000);
const thousand = (counter, body) => `for ${counter} in 0..1000 { ${body} }`;
const aliases = Array.from({ length: 9 }, (_, n) => `x-${n + 1}: &a${n + 1} [${Array(10).fill(`*a${n}`)}]`);

const cases = {
  'a billion taps: sum': kernel('y = sum(i in 0..1000000000: x@i);'),
  'a billion taps: array': kernel('const h: q15[1000000000] = 0; y = x;'),
  'a billion taps: comprehension': kernel('let h = [i in 0..1000000000: x]; y = x;'),
  'a billion taps: delay': kernel('y = x@1000000000;'),
  'a billion taps: nested loops': kernel(
    `y = 0; ${thousand('i', thousand('j', thousand('k', 'y = wrap(y + x@k, i64);')))}`,
  ),
  'a billion taps: nested sums': kernel(
    'y = sum(i in 0..1000: sum(j in 0..1000: sum(k in 0..1000: x@(1000 * j + k))));',
  ),
  'a billion taps: triangular': kernel('y = sum(i in 0..2000: sum(j in 0..i: sum(k in 0..j: x@k)));'),
  'a billion taps: recursion': kernel('y = f(x, 30);', 'fn f(v, n) { return n ? f(v, n - 1) + f(v@1, n - 1) : v; }'),
  'a 2^32-word memory': core('memories: { m: { depth: 0x100000000, address: k } }'),
  '5,000 brackets: kernel': kernel(`y = ${nested('(', 'x', ')')};`),
  '5,000 brackets: op': core(`units: { u: { inputs: { a: k }, ops: { deep: ${nested('(', 'a', ')')} } } }`),
  '5,000 brackets: YAML': core(`x-deep: ${nested('[', '', ']')}`),
  '5,000 brackets: JSON': problem('json', nested('[', '', ']')),
  '5,000 brackets: DOT': problem('dot', `digraph { ${nested('{', 'a', '}')} }`),
  'an alias bomb': core(['x-0: &a0 [x]', ...aliases].join('\n')),
};

const commands = Object.values(cases).map((write, at) => ['dist/cli/main.js', ...write(`case${at}`)]);
const baseline = [];
const times = commands.map(() => []);
for (let round = 0; round < ROUNDS; round++) {
  commands.forEach((command, at) => {
    baseline.push(runNode(['-e', '0']).milliseconds);
    times[at].push(runNode(command, [2], 60).milliseconds);
  });
}

const row = (name, milliseconds) =>
  `  ${name.padEnd(30)} ${milliseconds.toFixed(0).padStart(5)} ms ${(milliseconds / median(baseline)).toFixed(1).padStart(6)} x`;
console.log(`${machine}; medians of ${ROUNDS} interleaved runs, each of which exits 2`);
console.log(row('node -e 0', median(baseline)));
Object.keys(cases).forEach((name, at) => console.log(row(name, median(times[at]))));
process.exitCode = times.every((each) => median(each) <= 1000 * MOST_SECONDS) ? 0 : 1;
