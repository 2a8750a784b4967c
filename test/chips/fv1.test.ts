import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { summary } from '../../cli/compile-summary.js';
import { compiledFiles, parseFormats, type Files } from '../../driver/artefacts.js';
import type { Compilation } from '../../driver/compile.js';
import { stimulus } from '../../driver/differences.js';
import { disassemble } from '../../driver/disassemble.js';
import { interpret } from '../../sim/interpreter.js';
import { compiled, failureOf } from '../compile/harness.js';
import { assembled, folderWith } from '../listings/harness.js';
import { NOP, OPCODES, runFv1 } from './fv1-interpreter.js';

const limiter = `kernel duck(in x: q23, in side: q23, out y: q23, out level: q23) {
  state peak: q23 = 0;
  const release: q2.14 = 0.97;
  const depth: q2.14 = -0.75;
  const unity: q10 = 0.99;
  peak = sat(max(abs(wrap(release * peak, q2.23)), abs(side)), q23);
  let gain = sat(depth * peak + unity, q23);
  y = sat(gain * x, q23);
  level = peak;
}`;

const wordsIn = (files: Files): number[] =>
  String(files.get('program.hex'))
    .trim()
    .split('\n')
    .map((line) => parseInt(line, 16));

/** The chip starts with zeros, and loads nothing but its words. */
function expectChipAgrees(compilation: Compilation, iterations: number): void {
  const { kernel } = compilation;
  const rows = stimulus(kernel, iterations, 5);
  const outputs = runFv1(wordsIn(compiledFiles(compilation)), rows).map((row) => row.slice(0, kernel.outputs.length));
  expect(outputs).toEqual(interpret(kernel, rows));
  expect(new Set(outputs.flat()).size).toBeGreaterThan(iterations / 4);
}

describe('the reverb', () => {
  let [reverb, files]: [Compilation, Files] = [undefined!, undefined!];
  beforeAll(() => {
    reverb = compiled('reverb', 'fv1', { effort: 2000 });
    files = compiledFiles(reverb, { formats: ['eeprom', 'c'] });
  });

  it('gives the bits of the reference, until every comb has gone round twice', () => expectChipAgrees(reverb, 3600));

  it('takes an RDA and a WRAP for each all-pass', () => {
    const steps = wordsIn(files).map((word) => ({ opcode: word & 31, k: word >> 21, address: (word >>> 5) & 0x7fff }));
    const delays = steps.flatMap((read, at) => {
      const write = steps[at + 1];
      const isPair = read.opcode === OPCODES.RDA && read.k === 320 && write.opcode === OPCODES.WRAP && write.k === -320;
      return isPair ? { at, delay: (read.address - write.address) & 0x7fff } : [];
    });
    expect(delays.map(({ delay }) => delay)).toEqual([347, 113]);
    expect(delays[1].at - delays[0].at).toBe(2);
  });

  it('is filled up with the NOP', () => {
    const { programWords } = reverb.report;
    expect(programWords).toBeLessThan(40);
    expect(wordsIn(files).slice(programWords)).toEqual(new Array(128 - programWords).fill(NOP));
  });

  it('has an EEPROM image of 512 big-endian bytes, which reads back', () => {
    const bytes = Buffer.from(files.get('program.eeprom')!);
    expect(bytes).toHaveLength(512);
    expect(Array.from({ length: 128 }, (_, at) => bytes.readUInt32BE(4 * at))).toEqual(wordsIn(files));
    expect([...bytes.subarray(-4)]).toEqual([0, 0, 0, NOP]);
    const { listing } = disassemble(join(folderWith(files), 'program.eeprom'), reverb.core);
    expect(assembled(listing, reverb.core).program).toEqual(reverb.images.program);
    expect(parseFormats(['EPROM', '.eep', 'big_endian'])).toEqual(['eeprom']);
  });

  it('is said to take the whole pass', () => {
    expect(summary(reverb.report, reverb.core)).toMatch(/fixed pass +a pass takes all 128 words/);
    expect(files.get('program.h')).toMatch(/CYCLES\w* 128\b/);
  });
});

it('a limiter with a side chain gives the bits of the reference on both outputs', () => {
  const compilation = compiled(limiter, 'fv1', { effort: 2000 });
  expectChipAgrees(compilation, 400);
  expect(compilation.report.programWords).toBeLessThanOrEqual(9);
});

it('says how to write a sum that the chip cannot hold', () => {
  const kernel = 'kernel k(in x: q23, in z: q23, out y: q23) { y = sat(0.75 * x + 0.875 * z, q23); }';
  const [{ code, hint }] = failureOf(() => compiled(kernel, 'fv1', { mostFallbacks: 0 })).diagnostics;
  expect([code, hint]).toEqual(['MF404', expect.stringContaining('sat(sat(a * x, q23) + b * y, q23)')]);
});
