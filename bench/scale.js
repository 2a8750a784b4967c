// Compiles kernels of about 300 and about 3,000 transfers at default effort, and compares their times.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { machine, median, peakMegabytes, root, runNode, scratch } from './measure.js';

const ROUNDS = 3;
const MOST_EXCESS = 0.02;
const MOST_TIMES = 20;
const MOST_MEGABYTES = 1000;

const fir = (taps) => `
const h: q23[${taps}] = [i in 0..${taps}: 0.001 * cos(i * 0.37) + 0.0002];
kernel fir(in x: q23, out y: q23) { y = sat(sum(i in 0..${taps}: h[i] * x@i), q23); }`;

const biquads = (sections) => `
const c: q2.22[${sections}][5] = [s in 0..${sections}: [i in 0..5: 0.3 * cos(5 * s + i + 1)]];
fn biquad(x: q23, c: q2.22[5]) -> q23 {
  let y: q23 = sat(c[0]*x + c[1]*x@1 + c[2]*x@2 - c[3]*y@1 - c[4]*y@2, q23);
  return y;
}
kernel cascade(in x: q23, out y: q23) {
  var s: q23 = x;
  for i in 0..${sections} { s = biquad(s, c[i]); }
  y = s;
}`;

const lattice = (stages) => `
const k: q15[${stages}] = [i in 0..${stages}: 0.4 * sin(i + 1)];
kernel lattice(in x: q15, out y: q15) {
  var f: q15 = x;
  var g: q15 = x;
  for i in 0..${stages} {
    let b: q15 = g;
    g = sat(b@1 + k[i] * f, q15);
    f = sat(f + k[i] * b@1, q15);
  }
  y = f;
}`;

const families = [
  { name: 'FIR', target: 'audio', kernel: fir, sizes: [60, 600] },
  { name: 'Biquad cascade', target: 'audio', kernel: biquads, sizes: [14, 143] },
  { name: 'Lattice', target: 'voice', kernel: lattice, sizes: [26, 258] },
];

/** A bundled core with room for a long program and its data. The datapath is the same. */
function enlarged(target) {
  const text = readFileSync(new URL(`targets/${target}.yaml`, root), 'utf8');
  const path = join(scratch, `${target}.yaml`);
  writeFileSync(
    path,
    text
      .replace(/words: \d+/, 'words: 8192')
      .replace(/depth: \d+/g, 'depth: 4096')
      .replace(/\bu(8|10)\b/g, 'u12'),
  );
  return path;
}

function measure({ target, kernel }, size) {
  const path = join(scratch, 'kernel.sfg');
  writeFileSync(path, kernel(size));
  const args = ['dist/cli/main.js', 'compile', path, '--target', enlarged(target), '--out', scratch];
  const seconds = median(Array.from({ length: ROUNDS }, () => runNode(args).milliseconds)) / 1000;
  return {
    ...JSON.parse(readFileSync(join(scratch, 'report.json'), 'utf8')),
    seconds,
    megabytes: peakMegabytes(args, 1),
  };
}

console.log(`${machine}; medians of ${ROUNDS} runs

| Kernel | Core | Transfers | Cycles | Bound | Seconds | Times the small one | Peak MB | Goals |
| --- | --- | --: | --: | --: | --: | --: | --: | --- |`);
for (const family of families) {
  const [small, large] = family.sizes.map((size) => measure(family, size));
  const times = large.seconds / small.seconds;
  const met =
    large.cycles <= large.lowerBound * (1 + MOST_EXCESS) && times <= MOST_TIMES && large.megabytes < MOST_MEGABYTES;
  const row = ({ transfers, cycles, lowerBound, seconds, megabytes }, ratio, verdict) =>
    `| ${[family.name, family.target, transfers, cycles, lowerBound, seconds.toFixed(2), ratio, megabytes.toFixed(0), verdict].join(' | ')} |`;
  console.log(`${row(small, '', '')}\n${row(large, times.toFixed(1), met ? 'met' : 'MISSED')}`);
  if (!met) process.exitCode = 1;
}
