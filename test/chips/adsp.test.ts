import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { standardFiles } from '../../driver/standard-files.js';
import { runVerilog } from '../../sim/icarus.js';
import { simulate } from '../../sim/simulator.js';
import { compiled, expectReferenceBits } from '../compile/harness.js';

const SMALL = { effort: 1000 };
const listingOf = (compilation) => standardFiles(compilation).get('program.lst');

it('adds 32 bits with the carry', () => {
  const kernel = `
kernel add32(in ah: i16, in al: u16, in bh: i16, in bl: u16, out sh: i16, out sl: u16) {
  let s = wrap((ah << 16) + al + ((bh << 16) + bl), i32);
  sh = s >> 16;
  sl = wrap(s, u16);
}`;
  const compilation = compiled(kernel, 'adsp', SMALL);
  expect(listingOf(compilation)).toMatch(/ \+ \w+ \+ C\b/);
  expect(compilation.report.cycles).toBeLessThanOrEqual(9);
  expectReferenceBits(compilation, simulate, 1);
});

it('chooses with a conditional instruction', () => {
  const kernel = 'kernel pick(in a: i16, in b: i16, out y: i16) { y = a < b ? a : b; }';
  const compilation = compiled(kernel, 'adsp', SMALL);
  expect(listingOf(compilation)).toMatch(/IF (LT|GE)/);
  expectReferenceBits(compilation, simulate, 2);
});

it('reads a frame in bit-reversed order with two instructions a word', () => {
  const kernel = `
kernel shuffle(in x: q15[64], out y: q15[64]) {
  for i in 0..64 { y[i] = x[reverse(i, 6)]; }
}`;
  const tooSmallToUnroll = readFileSync('targets/adsp.yaml', 'utf8').replace('words: 2048', 'words: 32');
  const compilation = compiled(kernel, tooSmallToUnroll, SMALL);
  expect(listingOf(compilation)).toContain('(REV)');
  expect(compilation.report.cycles).toBeLessThanOrEqual(4 * 64 + 8);
  expectReferenceBits(compilation, runVerilog, 3, 2);
});
