import { expect, it } from 'vitest';
import { runVerilog } from '../../sim/icarus.js';
import { compiled, expectReferenceBits } from '../compile/harness.js';

it('takes one cycle for each tap of a FIR filter, and one more', () => {
  const kernel = `
const h: q17[32] = [i in 0..32: sin(1.7 * i + 0.3) / 8];
kernel fir(in x: q23, out y: q23) { y = sat(sum(i in 0..32: h[i] * x@i), q23); }`;
  const compilation = compiled(kernel, 'dsp48', {});
  expect(compilation.report.cycles).toBeLessThanOrEqual(33);
  expectReferenceBits(compilation, runVerilog, 1);
});
