import { describe, expect, it } from 'vitest';
import { runVerilog } from '../../sim/icarus.js';
import { simulate } from '../../sim/simulator.js';
import { compiled, expectReferenceBits } from '../compile/harness.js';

/** Its program memory is too small for any kernel here to be unrolled. */
const coreOf = ({ unit = '', step = '', alu = 'pass: b' }) => `
format: 1
name: shuffler
word: 16
sequencer: { words: 24, loops: 1 }
immediates: { k: u8, n: i16 }
inputs: { rx: {} }
outputs: { tx: { from: r } }
registers:
  r: { size: 6, from: [rx, ram, alu] }
  p: { size: 4, type: u8, from: [agu, ram, k] }
memories:
  ram: { depth: 256, address: [p${unit && ', mirror'}], data: r }
units:
  alu: { inputs: { a: r, b: [r, n] }, ops: { ${alu} } }
  agu: { type: u8, inputs: { p: p, k: k }, ops: { add: p + k${step && `, reversed: '${step}'`} } }
  ${unit && `mirror: { type: u8, inputs: { p: p }, ops: { reversed: '${unit}' } }`}
`;

const ways = {
  'on its way to the memory': coreOf({ unit: 'reverse(p, 8)' }),
  'by a carry that runs backwards': coreOf({ step: 'reverse(reverse(p, 8) + reverse(k, 8), 8)' }),
};

const shuffle = (index: string, others = ''): string => `
kernel shuffle(in x: i16[32], out y: i16[32]) {
  ${others}
  var v: i16[32] = x;
  for i in 0..32 { y[i] = v[${index}]; }
}`;

const opsOf = ({ microcode }) => microcode.instructions.flatMap(({ issues }) => issues.map(({ op }) => op));
const tableWords = ({ images }) => images.memories.get('ram').filter((word) => word !== 0n).length;

describe.each(Object.entries(ways))('a core that reverses an address %s', (_, core) => {
  it('stores no table of indices', () => {
    const compilation = compiled(shuffle('reverse(i, 5)'), core);
    expect(opsOf(compilation)).toContain('reversed');
    expect(tableWords(compilation)).toBe(0);
    expect(compilation.report.cycles).toBeLessThanOrEqual(2 * 32 + 6);
    expectReferenceBits(compilation, simulate, 1, 4);
    expectReferenceBits(compilation, runVerilog, 2, 3);
  });

  it('aligns an array that comes after a ring', () => {
    const kernel = `
kernel late(in x: i16[16], in u: i16, out y: i16[16], out z: i16) {
  z = u@5;
  for i in 0..16 { y[i] = x[sum(b in 0..4: ((i >> b) & 1) << (3 - b))]; }
}`;
    const compilation = compiled(kernel, core);
    expect(opsOf(compilation)).toContain('reversed');
    expectReferenceBits(compilation, simulate, 3, 12);
  });

  it('keeps a table for any other order', () => {
    const compilation = compiled(shuffle('reverse(i, 5) ^ (i >> 4 << 2)'), core);
    expect(opsOf(compilation)).not.toContain('reversed');
    expect(tableWords(compilation)).toBe(31);
    expectReferenceBits(compilation, simulate, 4, 4);
  });
});

it('reverses a value at run time on a core with no op for it', () => {
  const kernel = 'kernel k(in x: i12, out y: u6) { y = reverse(x, 6); }';
  expectReferenceBits(compiled(kernel, 'vliw'), simulate, 5);
});

it('reverses a value that is wider than any register', () => {
  const kernel = `
kernel k(in x: i16, out y: u8) {
  y = wrap(reverse((x << 32) + (x@1 << 16) + x@2, 45) >> 9, u8);
}`;
  const core = coreOf({ alu: 'rev: "reverse(a, 16)", add: a + b, and: a & b, shl: a << (b & 15), shr: a >> (b & 15)' });
  expectReferenceBits(compiled(kernel, core.replace('words: 24', 'words: 512')), simulate, 6);
});
