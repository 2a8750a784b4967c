/** What the floor counts in a kernel, and what it makes of that on a core. Nothing here compiles. */
import { describe, expect, it } from 'vitest';
import { Machine } from '../../codegen/machine/machine.js';
import { graphOf } from '../../codegen/report/floor/graph.js';
import { floorOf } from '../../codegen/report/floor/index.js';
import { Sums } from '../../codegen/report/floor/sums.js';
import { Values } from '../../codegen/report/floor/values.js';
import { workOf } from '../../codegen/report/floor/work.js';
import { coreFrom } from '../../driver/load.js';
import { readKernel } from '../../frontend/kernels.js';
import { coreFromText } from '../support/random-core.js';

const kernelOf = (body: string, ports = 'in a: i16, in b: i16, in c: i16, in d: i16') =>
  readKernel({ path: 'k.sfg', text: `kernel k(${ports}, out y: i64) {\n${body}\n}` });

describe('the work of a kernel', () => {
  // `^` keeps two results apart, and is not counted itself.
  it.each([
    ['y = 3 * a + 5 * b + 7 * c;', 0, 3, 2],
    ['y = 3 * a + 3 * b - 6 * c;', 0, 1, 2],
    ['y = 3 * a + 5 * a@1 + 7 * a@2 + 5 * a@3 + 3 * a@4;', 0, 3, 4],
    ['y = 3 * a + 3 * a@1 + 5 * a@2 + 5 * a@3;', 0, 2, 2],
    ['y = 4 * a - b + 1000;', 0, 0, 1],
    ['y = 3 * a + 5 * a;', 0, 0, 0],
    ['y = 3 * (5 * a + 7 * b);', 0, 2, 1],
    ['y = (3 * a) ^ (12 * a@5);', 0, 1, 0],
    ['y = (3 * abs(a)) ^ (3 * abs(a@1));', 0, 1, 0],
    ['y = (3 * a + 3 * b) ^ (5 * a + 5 * b);', 0, 2, 1],
    ['y = (a + b + c) ^ (b + a) ^ (d + c + b + a);', 0, 0, 3],
    ['let t = a + b; y = (t - b) ^ t;', 0, 0, 1],
    ['y = wrap(257 * a + 256 * b, i8);', 0, 0, 0],
    ['y = a * b + c * d;', 2, 0, 1],
    ['y = a * b + a * c;', 1, 0, 0],
    ['y = a * c + a * d + b * c + b * d;', 1, 0, 0],
    ['y = a - b * a;', 1, 0, 0],
    ['y = (a * b) ^ (a@2 * b@2);', 1, 0, 0],
    ['y = (a * b) ^ (a@2 * b@1);', 2, 0, 0],
    ['y = a * b * d + a * c * d;', 0, 0, 0],
    ['y = a * (b & 1) + c * (d > 0 ? 1 : -1000);', 0, 0, 0],
    ['y = a * (1 << (b & 31));', 0, 0, 0],
    ['y = a > 0 ? b * c : b * d;', 1, 0, 0],
    ['y = a < 40000 ? b : 3 * c + 5 * d;', 0, 0, 0],
    ['state s: i16 = 0; s = sat(3 * s + a * b, i16); y = c;', 0, 0, 0],
    ['state s: i16 = 4; y = s * a;', 0, 0, 0],
    ['param p: i16 = 3; param q: i16 = 5; y = p * q;', 0, 0, 0],
    ['const t: i8[4] = [5, 1, 9, 7]; y = t[(3 * a + b) >> 4 & 3];', 0, 0, 0],
  ])('%s has %i products, %i by constants, and %i additions', (body, products, scalings, additions) => {
    expect(workOf(new Sums(new Values(graphOf(kernelOf(body)))))).toMatchObject({ products, scalings, additions });
  });
});

describe('the floor', () => {
  const core = (units: string, rest = '') => `format: 1
name: small
word: 64
immediates: { k: i16 }
inputs: { rx: {} }
outputs: { tx: { from: r } }
memories: { ram: { depth: 256, address: k, data: r } }
registers: { r: { size: 4, writes: 4, from: [rx, ram, ${[...units.matchAll(/^(\w+):/gm)].map(([, name]) => name)}] } }
units:
${units.replace(/^(\w+): {/gm, '  $1: { inputs: { p: r, q: [r, k], s: r },')}
${rest}`;
  const floor = (body: string, text: string, ports = 'in x: i16') =>
    floorOf(kernelOf(body, ports), new Machine(coreFromText(text)));
  const MAC = 'mac: { ops: { mul: p * q, mac: s + p * q } }';
  const APART = 'mult: { latency: 3, ops: { mul: p * q } }\nalu: { ops: { add: p + q, shr: p >> (q & 31) } }';
  const CONSTANT_TAPS = 'y = sum(i in 0..12: (2 * i + 3) * x@i);';
  const paramTaps = (count: number) => `param h: i16[${count}] = 1; y = sum(i in 0..${count}: h[i] * x@i);`;

  it('is the words on the busiest port, used or not', () => {
    expect(floor('y = x[0];', core(MAC), 'in x: i16[5]')).toEqual({
      cycles: 5,
      reason: '5 cycles for 5 input words on rx',
    });
  });

  it('counts the products, by the rate of the multipliers', () => {
    expect(floor(CONSTANT_TAPS, core(MAC))).toEqual({ cycles: 12, reason: '12 cycles for 12 products on mac' });
    expect(floor(CONSTANT_TAPS, core(MAC.replace('ops', 'interval: 2, ops'))).cycles).toBe(24);
    expect(floor(CONSTANT_TAPS, core(`${MAC}\nother${MAC}`)).cycles).toBe(6);
    expect(floor(CONSTANT_TAPS, core('two: { ops: { dot: s + p * q + s * q } }')).cycles).toBe(6);
  });

  it('lets a spare adder take on products by constants, but hardly those by params', () => {
    const text = core(`${MAC}\nalu: { ops: { add: p + q } }`);
    expect(floor(CONSTANT_TAPS, text).cycles).toBe(Math.ceil((12 + 11) / 3));
    expect(floor(paramTaps(12), text).cycles).toBe(12);
  });

  it('adds up the work that formats keep apart', () => {
    const apart = floor(CONSTANT_TAPS, core(MAC, 'formats: { a: mac, b: rx, c: tx }'));
    expect(apart.reason).toMatch(/^14 cycles for 12 products, 1 input word and 1 output word on .*formats/);
    expect(floor(CONSTANT_TAPS, core(MAC, 'formats: { a: [mac, rx], c: tx }')).cycles).toBe(13);
  });

  it('does not charge a slow unit for the cycles in which another format runs', () => {
    const slow = MAC.replace('ops', 'interval: 2, ops');
    expect(floor(CONSTANT_TAPS, core(`${slow}\nother${slow}`, 'formats: { a: mac, b: othermac }')).cycles).toBe(12);
  });

  it('counts the params that registers cannot keep', () => {
    expect(floor(paramTaps(20), core(`${MAC}\nother${MAC}`))).toEqual({
      cycles: 16,
      reason: '16 cycles for 16 reads of params on ram',
    });
  });

  it.each([
    ['g * s@1', 4],
    ['g * s@2', 2],
    ['g * wrap(g * s@1 >> 15, i16)', 7],
    ['g * x@1', 1],
  ])('gives %s the time that it takes to come round', (term, cycles) => {
    const text = core(`${APART}\n${APART.replace(/^\w/gm, 'other$&')}`);
    const found = floor(`param g: i16 = 9;\nlet s: i16 = wrap((x + ${term}) >> 15, i16); y = s;`, text);
    expect(found.cycles).toBe(cycles);
    if (cycles > 1) expect(found.reason).toBe(`${cycles} cycles for the feedback through line 3`);
  });

  it('charges a loop once for additions that could be made together', () => {
    const text = core('a: { latency: 5, ops: { add: p + q, shr: p >> (q & 31) } }');
    expect(floor('state s: i16 = 0; s = wrap((((s + x) >> 1) + x@1 + x@3) >> 1, i16); y = s;', text).cycles).toBe(5);
  });

  it.each([
    ['echo', 'audio', 2],
    ['fir', 'audio', 16],
    ['q23/fir64', 'audio', 64],
    ['q23/biquad4', 'audio', 20],
    ['portable-audio', 'audio', 58],
    ['dspstone/fir', 'voice', 16],
    ['dspstone/n-biquads', 'voice', 20],
    ['dspstone/n-real-updates', 'vliw', 48],
  ])('of %s on %s is the %i cycles that a program takes', (kernel, target, cycles) => {
    expect(floorOf(readKernel(`kernels/${kernel}.sfg`), new Machine(coreFrom(target))).cycles).toBe(cycles);
  });

  it('of a frame is that of all its samples', () => {
    const frame = kernelOf(
      'y = sum(n in 0..8: sat(sum(i in 0..3: (2 * i + 3) * (n >= i ? x[n - i] : x@1[8 + n - i])), i16) ^ n);',
      'in x: i16[8]',
    );
    expect(workOf(new Sums(new Values(graphOf(frame))))).toMatchObject({ scalings: 24, additions: 16 + 7 });
  });
});
