/** The project that `init` writes: a kernel, a core, samples and a manifest that work together. */
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { badInput } from '../model/diagnostics/diagnostic.js';
import { wouldReplace } from '../model/diagnostics/regression.js';
import { writeFiles } from './write-files.js';

const kernel = `// An 8-tap low-pass filter, and a gain that a host can change.
const N = 8;
const h: q15[N] = [i in 0..N: 0.19 * sin(pi * (i + 0.5) / N)];

kernel filter(in x: q15, out y: q15) {
  param gain: q15 = 0.75;
  let smooth: q15 = sat(round(sum(i in 0..N: h[i] * x@i), 15), q15); // x@i is x, i samples ago
  y = sat(gain * smooth, q15);
}
`;

const kernelInC = `// A low-pass filter whose coefficients are computed at compile time, and a gain that a host can change.
#include <math.h>
#include <stdint.h>

#ifndef TAPS
#define TAPS 8
#endif

volatile int16_t gain = 24576; // a param: 0.75
static int16_t h[TAPS];        // a constant, since only setup writes it
static int16_t history[TAPS];  // state

static int16_t saturate(int64_t value) {
  if (value > INT16_MAX) return INT16_MAX;
  if (value < INT16_MIN) return INT16_MIN;
  return (int16_t)value;
}

// Runs once, in the compiler.
void setup(void) {
  for (int i = 0; i < TAPS; i++) h[i] = (int16_t)lround(32768 * 1.52 / TAPS * sin(M_PI * (i + 0.5) / TAPS));
}

// One call is one iteration.
int16_t step(int16_t x) {
  for (int i = TAPS - 1; i > 0; i--) history[i] = history[i - 1];
  history[0] = x;
  int64_t sum = 1 << 14;
  for (int i = 0; i < TAPS; i++) sum += h[i] * history[i];
  return saturate(gain * saturate(sum >> 15) >> 15);
}
`;

const core = `# yaml-language-server: $schema=node_modules/microfold/targets/core.schema.json
# A 16-bit core: a multiply-accumulate unit, a small ALU, a RAM for samples and a ROM for coefficients.
# \`microfold describe core.yaml\` shows what the compiler makes of it.
format: 1
name: mycore
word: 16
sequencer: { words: 512, loops: 1 }

# Fields of the instruction.
immediates:
  offset: u8
  index: u8
  shift: u5

inputs:
  adc: {}
outputs:
  dac: { from: r }

# \`from\` lists what can write a file.
registers:
  r: { size: 8, writes: 2, from: [result, ram] }
  c: { size: 4, from: [result, rom] }
  acc: { size: 2, type: i40, from: mac }
  pointer: { size: 4, type: u8, from: [agu, result] }

buses:
  result: { from: [adc, alu, scale] }

memories:
  ram: { depth: 256, address: [pointer, offset], data: r }
  rom: { depth: 256, address: [pointer, index] }

# An op is an expression of its unit's inputs. Its name means nothing to the compiler.
units:
  agu:
    type: u8
    inputs: { p: pointer, n: offset }
    ops:
      step: p + n
  mac:
    type: i40
    inputs: { a: r, b: c, s: acc }
    ops:
      mul: a * b
      mac: s + a * b
  scale:
    inputs: { s: acc, n: shift }
    ops:
      take: s >> n
      clip: sat(s >> n, i16)
  alu:
    inputs: { a: r, b: [r, c] }
    ops:
      add: a + b
      sub: a - b
      and: a & b
      min: min(a, b)
      max: max(a, b)
`;

const manifestFor = (
  kernel: string,
): string => `# \`microfold regress\` checks these cases against the baseline, and \`--update\` records them.
format: 1
baseline: cycles.json
cases:
  - kernel: ${kernel}
    targets: [core.yaml, voice] # a path, or the name of a bundled target
    budget: 12
    input: filter.in # with no \`expect\`, the outputs must be the reference interpreter's
`;

/** An impulse, then a step. */
const samples = [32767, ...Array<number>(9).fill(0), ...Array<number>(10).fill(-16384)].join('\n') + '\n';

/** Replaces nothing. Returns the paths written. */
export function writeStarter(folder: string, isC = false): string[] {
  const files = new Map([
    isC ? ['filter.c', kernelInC] : ['filter.sfg', kernel],
    ['filter.in', samples],
    ['core.yaml', core],
    ['microfold.yaml', manifestFor(isC ? 'filter.c\n    entry: step\n    init: setup' : 'filter.sfg')],
  ]);
  const paths = [...files.keys()].map((name) => join(folder, name));
  const isFolder = lstatSync(folder, { throwIfNoEntry: false })?.isFile() === false;
  const taken = paths.filter((path) => isFolder && lstatSync(path, { throwIfNoEntry: false }));
  if (taken.length > 0) throw badInput(wouldReplace(taken));
  writeFiles(folder, files);
  return paths;
}
