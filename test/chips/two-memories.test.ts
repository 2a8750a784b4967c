import { expect, it } from 'vitest';
import { runVerilog } from '../../sim/icarus.js';
import { compiled, expectReferenceBits, failureOf } from '../compile/harness.js';

/** One accumulator, which multiplies a word of each memory and is stored in the same instruction. */
const core = `
format: 1
name: two_memories
word: 16
sequencer: { words: 32, fixed: true }
immediates: { ra: u6, wa: u6, pa: u6 }
inputs: { adc: {} }
outputs: { dac0: { from: clip }, dac1: { from: clip } }
registers:
  acc: { size: 1, type: i40, from: mac }
memories:
  coef: { depth: 64, address: pa }
  data: { depth: 64, rotates: down, ports: 2, address: [ra, wa], data: clip }
units:
  mac: { type: i40, inputs: { s: acc, d: [data, adc], c: coef }, ops: { mul: d * c, mac: s + d * c } }
  clip: { inputs: { s: acc }, ops: { sat: 'sat(s >> 14, i16)' } }
instructions:
  width: 24
  operands:
    ra: { bits: '5:0', immediate: ra }
    pa: { bits: '11:6', immediate: pa }
    wa: { bits: '17:12', immediate: wa }
    dac: { bits: 12, codes: { dac0: 0, dac1: 1 } }
    work:
      choices:
        hold: { syntax: HOLD }
        mul: { bits: 0x40000, syntax: 'MUL <ra>, <pa>', does: 'data(<ra>); coef(<pa>); acc = mac.mul(data, coef)' }
        mac: { bits: 0x80000, syntax: 'MAC <ra>, <pa>', does: 'data(<ra>); coef(<pa>); acc = mac.mac(acc, data, coef)' }
        muli: { bits: 0x140000, syntax: MULI <pa>, does: 'coef(<pa>); acc = mac.mul(adc, coef)' }
        maci: { bits: 0x180000, syntax: MACI <pa>, does: 'coef(<pa>); acc = mac.mac(acc, adc, coef)' }
    store:
      choices:
        none: { syntax: '' }
        ram: { bits: 0x200000, syntax: ', ST <wa>', does: 'clip.sat(acc); data.1(<wa>) = clip' }
        dac: { bits: 0x400000, syntax: ', OUT <dac>', does: '<dac> = clip.sat(acc)' }
  table:
    op: { syntax: '<work><store>', does: '<work>; <store>' }
`;

it('stores each sum beside the first product of the next', () => {
  const kernel = `
fn section(x: q2.14, c: q2.14[3]) -> q2.14 {
  let y: q2.14 = sat(c[0] * x + c[1] * x@1 + c[2] * y@1, q2.14);
  return y;
}
kernel cascade(in x: q2.14, out y: q2.14) {
  const c: q2.14[3][3] = [[0.21, 0.41, 0.37], [0.93, -0.81, 0.79], [0.33, 0.45, -0.11]];
  y = section(section(section(x, c[0]), c[1]), c[2]);
}`;
  const compilation = compiled(kernel, core);
  // Nine products, the input's way into the RAM, and the last sum's two destinations.
  expect(compilation.report.cycles).toBeLessThanOrEqual(9 + 1 + 2);
  expectReferenceBits(compilation, runVerilog, 1, 20);
});

it('counts the outputs of a fixed pass on a port each', () => {
  const outputs = Array.from({ length: 4 }, (_, at) => `dac${at}`);
  const fan = `
format: 1
name: fan
word: 16
sequencer: { words: 8, fixed: true }
inputs: { adc: {} }
outputs: { ${outputs.map((name) => `${name}: { from: r }`).join(', ')} }
registers: { r: { size: 1, from: adc } }
`;
  const kernel = 'kernel k(in x: i16, out a: i16, out b: i16, out c: i16, out d: i16) { a = x; b = x; c = x; d = x; }';
  expect(compiled(kernel, fan).report).toMatchObject({ cycles: 2, floor: 1 });
});

it('sends no word in the instruction that takes it', () => {
  const wire = (registers: string, from: string): string => `
format: 1
name: wire
word: 16
sequencer: { words: 8, fixed: true }
inputs: { adc: {} }
outputs: { dac: { from: ${from} } }
registers: ${registers}
`;
  const kernel = 'kernel k(in x: i16, out y: i16) { y = x; }';
  expectReferenceBits(compiled(kernel, wire('{ r: { size: 1, from: adc } }', '[adc, r]')), runVerilog, 2, 20);
  expect(failureOf(() => compiled(kernel, wire('{}', 'adc'))).diagnostics[0].code).toBe('MF413');
});
