import { describe, expect, it } from 'vitest';
import { checkProgram } from '../../codegen/check/checker.js';
import { withNoiseInRam } from '../../driver/compile.js';
import { standardFiles } from '../../driver/standard-files.js';
import { runVerilog } from '../../sim/icarus.js';
import { simulate } from '../../sim/simulator.js';
import { judge } from '../fuzz/judge.js';
import { pairOf } from '../fuzz/pairs.js';
import { compiled, expectReferenceBits, failureOf, QUICK } from './harness.js';

const oneMac = ({ words = 64, loops = 1, latency = 1, step = 'p + n' } = {}) => `
format: 1
name: one_mac
word: 16
sequencer: { words: ${words}, loops: ${loops} }
immediates: { nx: i4, ny: i4, at: u10, shift: u5 }
inputs: { rx: {} }
outputs: { tx: { from: x } }
registers:
  x: { size: 4, from: [data, rx, limit] }
  y: { size: 4, from: table }
  acc: { size: 1, type: i40, from: mac }
  px: { size: 3, type: u10, from: [agx, at] }
  py: { size: 2, type: u10, from: [agy, at] }
memories:
  data: { depth: 1024, address: px, data: x, latency: ${latency} }
  table: { depth: 1024, address: py, latency: ${latency} }
units:
  agx: { type: u10, inputs: { p: px, n: nx }, ops: { up: "${step}", down: p - 1 } }
  agy: { type: u10, inputs: { p: py, n: ny }, ops: { up: "${step}", down: p - 1 } }
  mac: { type: i40, inputs: { a: x, b: y, s: acc }, ops: { mul: a * b, mac: s + a * b } }
  limit: { inputs: { s: acc, n: shift }, ops: { clip: "sat(s >> n, i16)" } }
`;

const fir = (taps) => `
const h: q15[${taps}] = [i in 0..${taps}: 0.02 * cos(i * 0.7)];
kernel fir(in x: q15, out y: q15) { y = sat(sum(i in 0..${taps}: h[i] * x@i), q15); }`;

const loopsOf = ({ microcode }) =>
  microcode.instructions.flatMap(({ control }) => (control?.kind === 'loop' ? [control] : []));

describe('a kernel too long to unroll', () => {
  it('fits 1,024 taps in 64 words and 1,040 cycles on a core with one MAC', () => {
    const compilation = compiled('fir1024', oneMac());
    expect(compilation.report.programWords).toBeLessThanOrEqual(64);
    expect(compilation.report.cycles).toBeLessThanOrEqual(1040);
    expectReferenceBits(compilation, simulate, 1, 1100);
    expectReferenceBits(compilation, runVerilog, 2, 6);
  });

  it.each([9, 10, 11, 12, 13, 17])('is right with %i taps, as few as its pipeline is deep', (taps) => {
    expectReferenceBits(compiled(fir(taps), oneMac({ words: 20, latency: 3 })), simulate, taps);
  });

  it('keeps a multiplication in nearly every cycle behind memories of latency 3', () => {
    const compilation = compiled(fir(100), oneMac({ words: 40, latency: 3 }));
    expect(loopsOf(compilation)).not.toEqual([]);
    expect(compilation.report.cycles).toBeLessThanOrEqual(112);
  });

  it('nests loops for a matrix product', () => {
    const kernel = `
      const m: q15[12][24] = [r in 0..12: [c in 0..24: 0.04 * sin(r * 24 + c + 1)]];
      kernel product(in x: q15[24], out y: q15[12]) { for r in 0..12 { y[r] = sat(sum(c in 0..24: m[r][c] * x[c]), q15); } }`;
    const compilation = compiled(kernel, oneMac({ words: 96, loops: 2 }).replace(/i4/g, 'i8'));
    const loops = loopsOf(compilation);
    expect(loops.some((outer, at) => loops[at + 1]?.last <= outer.last)).toBe(true);
    expectReferenceBits(compilation, runVerilog, 3, 8);
  });

  it('is refused on a sequencer with no loops', () => {
    const { diagnostics } = failureOf(() => compiled(fir(100), oneMac({ loops: 0 })));
    expect(diagnostics.map(({ code }) => code)).toContain('MF410');
  });

  it('is rejected by the checker if a loop runs once too often', () => {
    const { core, microcode, startUp, body } = compiled(fir(100), oneMac());
    const check = (instructions) => checkProgram(core, instructions, microcode, startUp, body);
    check(microcode.instructions);
    const longer = microcode.instructions.map(({ control, ...rest }) => ({
      ...rest,
      control: control?.kind === 'loop' ? { ...control, count: control.count + 1 } : control,
    }));
    expect(failureOf(() => check(longer)).fault).toBe('bug');
  });
});

describe('a frame', () => {
  const sample = 'const h: q15[12] = [i in 0..12: 0.05 * cos(i)];';
  const frame = `${sample} kernel k(in x: q15[20], out y: q15[20]) {
    state line: q15[12] = 0;
    for n in 0..20 {
      for i in 1..12 { line[12 - i] = line[11 - i]; }
      line[0] = x[n];
      y[n] = sat(sum(i in 0..12: h[i] * line[i]), q15);
    }
  }`;

  it('takes the cycles of its samples, even on a sequencer with no loops', () => {
    const core = oneMac({ loops: 0 });
    const one = compiled(
      `${sample} kernel k(in x: q15, out y: q15) { y = sat(sum(i in 0..12: h[i] * x@i), q15); }`,
      core,
    );
    const all = compiled(frame, core);
    expect(all.report.cycles).toBe(20 * one.report.cycles);
    expect(all.report.loops).toMatchObject([{ kind: 'frame', trips: 20, period: one.report.cycles }]);
    expectReferenceBits(all, runVerilog, 1, 6);
  });
});

it('a correlation from one RAM shares its loads between two lags', () => {
  const kernel = `kernel k(in a: i12[40], in b: i12[120], out r: i32[80]) {
    for lag in 0..80 { r[lag] = sum(n in 0..40: a[n] * b[n + lag]); }
  }`;
  const compilation = compiled(kernel, 'voice', {});
  expect(compilation.report.cycles).toBeLessThan(1.1 * 40 * 80);
  expectReferenceBits(compilation, simulate, 1, 8);
});

it('the listing names each loop with its figures', () => {
  const compilation = compiled(fir(100), oneMac());
  expect(compilation.report.loops).toMatchObject([{ kind: 'hardware', line: 3, trips: 99, period: 1, lowerBound: 1 }]);
  expect(standardFiles(compilation).get('program.lst')).toMatch(
    /^\/\/ loop line 3: 99 trips, period 1, bound 1; .*mac/m,
  );
});

it('--self-init clears a long delay line with a loop', () => {
  const kernel = 'kernel echo(in x: q15, out y: q15) { y = sat(x + 0.5 * y@900, q15); }';
  const compilation = compiled(kernel, 'voice', { ...QUICK, selfInit: true });
  expect(compilation.report.programWords).toBeLessThan(30);
  expectReferenceBits(withNoiseInRam(compilation), simulate, 1, 2000);
});

it('the adaptive filter of seed 2216 fits its 64 words', () => expect(judge(pairOf(2216))).toEqual({ kind: 'pass' }));

it('an accumulator is left free, though its results can be addresses (seed 2620)', () =>
  expect(judge(pairOf(2620))).toEqual({ kind: 'pass' }));

it('products that would be built bit by bit, far past the program memory, are refused with that reason', () => {
  const [{ code, hint }] = failureOf(() => compiled('dspstone/matrix', 'audio')).diagnostics;
  expect([code, hint]).toEqual(['MF410', expect.stringContaining('no multiplier for two signals')]);
});

describe('an address unit that only counts', () => {
  const counting = oneMac({ words: 256, step: 'p + 1' });

  it('walks along a delay line at a tap a cycle', () => {
    const compilation = compiled(fir(24), counting, { effort: 100_000 });
    expect(compilation.report.cycles).toBeLessThanOrEqual(27);
    expectReferenceBits(compilation, simulate, 4);
  });

  it('gives a distant tap a pointer of its own', () => {
    const compilation = compiled(
      'const g: q15 = 0.4; kernel echo(in x: q15, out y: q15) { y = sat(g * x + g * y@300, q15); }',
      counting,
    );
    expect(compilation.report.cycles).toBeLessThanOrEqual(6);
    expectReferenceBits(compilation, simulate, 5, 700);
  });
});
