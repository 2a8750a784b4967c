// The kernels of the assembly folder, each with the cycles of a program that is known to run. The figures are those of
// that folder's README: a listing's cycles, or a count worked out on paper.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const listing = (kernel, core, cycles) => ({ kernel, core, known: cycles, most: Math.floor(1.05 * cycles + 1) });
const onPaper = (kernel, core, cycles, rest) => ({ kernel, core, known: cycles, most: cycles, ...rest });

export const CASES = [
  listing('autocorr', 'vliw', 969),
  listing('blockbiquad', 'audio', 1280),
  listing('blockbiquad', 'mac24', 1344),
  listing('blockfir', 'vliw', 1360),
  listing('blockfir', 'voice', 2560),
  listing('fir1024', 'vliw', 506),
  listing('matmul16', 'vliw', 2696),
  onPaper('fft64', 'mac24', 2944),
  onPaper('fft1024', 'mac24', 75776, { mostTimes: 200 }),
  onPaper('lms256', 'mac24', 777, { words: 64 }),
  onPaper('highpass', 'mac24', 310, { words: 64 }),
  onPaper('matmul16', 'voice', 5200),
  ...[
    listing('adsp21-fir', 'adsp21', 37),
    onPaper('adsp21-biquad', 'adsp21', 64),
    listing('dsp48-lms', 'dsp48', 52),
    listing('fv1-biquad', 'fv1', 43),
    listing('fv1-limiter', 'fv1', 6),
    onPaper('fv1-biquad', 'fv1', 44, { isBundled: true, isFixed: true }),
    onPaper('fv1-limiter', 'fv1', 6, { isBundled: true, isFixed: true }),
    // The vendor's figure for N taps is N + 6.
    onPaper('adsp21-fir', 'adsp', 38),
    // Only the loop kernels have a goal for their compile time.
  ].map((one) => ({ ...one, mostTimes: Infinity })),
];

/** The cycles that a folder's README.md states for its listings, in rows `| KERNEL | CORE | CYCLES |`. */
export function listingsIn(folder) {
  const rows = readFileSync(join(folder, 'README.md'), 'utf8').matchAll(/^\| *(\S+) *\| *(\S+) *\| *([\d,.]+) *\|/gm);
  return [...rows].map(([, kernel, core, cycles]) => listing(kernel, core, Number(cycles.replaceAll(',', ''))));
}

export const nameOf = ({ kernel, core, words, isBundled }) =>
  `${kernel} on ${isBundled ? 'bundled ' : ''}${core}${words ? ` with ${words} words` : ''}`;

/**
 * The core's file in `folder`, or else a bundled core's name, or a copy of that in `scratch` with another size of program
 * memory or of every data memory.
 */
export function targetOf({ core, words, depth, isBundled }, folder, scratch) {
  const own = resolve(folder, `${core}.yaml`);
  if (!isBundled && existsSync(own)) return own;
  if (!words && !depth) return core;
  let text = readFileSync(new URL(`../../targets/${core}.yaml`, import.meta.url), 'utf8');
  if (words) text = text.replace(/words: \d+/, `words: ${words}`);
  if (depth) text = text.replace(/depth: \d+/g, `depth: ${depth}`).replace(/\bu1[012]\b/g, `u${Math.log2(depth)}`);
  const path = join(scratch, `${core}-${words}-${depth}.yaml`);
  writeFileSync(path, text);
  return path;
}
