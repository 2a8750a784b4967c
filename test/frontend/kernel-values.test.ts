import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { errorsOf, kernelOf, run, runKernel, textAt } from './kernel-harness.js';

const valueOf = (expression: string, inputs: number[] = [0, 0], prelude = ''): number =>
  run(`${prelude} kernel k(in a: i8, in f: q7, out y: i64) { y = ${expression}; }`, [inputs])[0];

describe('expressions', () => {
  test.each([
    ['1 + 2 * 3 << 1', 14],
    ['6 & 3 == 2', 1],
    ['1 | 6 ^ 3 & 2', 5],
    ['1 || 0 && 0', 1],
    ['0 ? 1 : 0 ? 2 : 3', 3],
    ['1 ? 0 ? 4 : 5 : 6', 5],
    ['10 - 3 - 2', 5],
    ['-7 >> 1', -4],
    ['~5 + !0 + !7', -5],
    ['0x1F + 0b101 + 1_000 + 1e2', 1136],
    ['-1.0 & 0xff', 255],
    ['7 / 2 * 2', 7],
    ['floor(-7 / 2)', -4],
    ['-1 % 8', 7],
    ['0.1 + 0.2 == 0.3', 1],
    ['pow(2, 10) + sqrt(16) + cos(0) + exp(0) + log(1) + sin(0)', 1030],
    ['floor(1000 * tan(pi / 3))', 1732],
    ['floor(1000 * tanh(0.5))', 462],
    ['floor(1000 * atan(0.5))', 463],
    ['floor(1000 * atan2(1, -2))', 2677],
    ['floor(1000 * asin(0.5)) + floor(10000 * acos(0.5))', 523 + 10471],
    ['log2(1024) + 100 * log10(1000)', 310],
    ['100 * ceil(7 / 2) + 10 * ceil(-7 / 2) + ceil(2)', 372],
    ['ceil(1 + 1 / pow(2, 100))', 2],
    ['sqrt(0.1) == sqrt(1 / 10)', 1],
    ['floor(pi * 1000)', 3141],
    ['raw(sat(0.1, q7))', 12],
    ['raw(round(0.1, 7))', 13],
    ['raw(wrap(1.5, q7))', -64],
    ['round(-2.5, 0)', -2],
    ['clz(1, 16) + clz(0, 4) + clz(-1, 8)', 19],
    ['reverse(6, 4) + reverse(1, 10) + reverse(-2, 3)', 521],
    ['sum(i in 0..5: i * i) + sum(i in 3..3: 9)', 30],
    ['[i in 2..6: [j in 0..2: 10 * i + j]][1][1]', 31],
  ])('%s is %d at compile time', (expression, value) => expect(valueOf(expression)).toBe(value));

  test.each([
    ['a * a - a', [-128, 0], 16512],
    ['abs(a)', [-128, 0], 128],
    ['raw(f * f)', [0, -128], 16384],
    ['raw(a + f)', [1, 1], 129],
    ['raw(f * 0.75)', [0, 5], 15],
    ['raw(f * 2.0)', [0, 5], 10],
    ['raw(max(a, f))', [1, 5], 128],
    ['raw(a > 0 ? a : f)', [2, 5], 256],
    ['raw(1 ? a : f)', [2, 5], 256],
    ['raw(0 ? f : 0 ? f[9] : 1)', [2, 5], 128],
    ['f >= 0.5', [0, 64], 1],
    ['sat(f, i4)', [0, -1], -1],
    ['raw(sat(a, q2.2))', [5, 0], 7],
    ['wrap(a, u4)', [-3, 0], 13],
    ['round(f, 0)', [0, -64], 0],
    ['round(f, 0)', [0, 64], 1],
    ['raw(round(f, 9))', [0, 3], 12],
    ['raw(from_raw(a, q7) + 1)', [3, 0], 131],
    ['1 << (a & 31)', [-1, 0], 2 ** 31],
    ['a && 4', [2, 0], 1],
    ['a || a - 1', [0, 0], 1],
    ['clz(a, 12)', [5, 0], 9],
    ['reverse(a, 12)', [5, 0], 2560],
    ['wrap(a << wrap(a, u16), i16)', [3, 0], 24],
  ])('%s on %j is %d', (expression, inputs, value) => expect(valueOf(expression, inputs)).toBe(value));

  test('an initialiser rounds once, with ties away from zero, and keeps its fraction bits', () => {
    const prelude = 'const h: q2.1[3] = [0.25, -0.25, 0.1 + 0.1 + 0.1]; const g: q15 = 0.5;';
    expect([0, 1, 2].map((at) => valueOf(`raw(h[${at}])`, [0, 0], prelude))).toEqual([1, -1, 1]);
    expect(valueOf('raw(g * f)', [0, 1], prelude)).toBe(16384);
  });

  test("users' names shadow built-ins but not types, and the file's order does not matter", () => {
    const text = `kernel k(in sum: i8, out i8: i8) { let pi = min(sum); i8 = sat(pi + late, i8); }
      fn min(round: i8) -> i9 { return round + 1; }  const late = later * 2;  const later = 5;`;
    expect(run(text, [1, 127])).toEqual([12, 127]);
  });
});

describe('delays', () => {
  test('a typed let can be delayed in and before its definition', () => {
    const text = `kernel k(in x: i8, out y: i16) { let a = b@1 + x; let b: i8 = wrap(a + b@2, i8); y = a + x@0; }`;
    expect(run(text, [1, 0, 0, 0, 0])).toEqual([2, 1, 1, 2, 3]);
  });

  test("an output's delay is its final value", () => {
    expect(run('kernel k(in x: i8, out y: i8) { y = x; y = wrap(y + y@1, i8); }', [1, 2, 3])).toEqual([1, 3, 6]);
  });

  test('arrays are delayed by element, with any index', () => {
    const text = `const N = 1; kernel k(in x: u2[2], out y: u2[4]) { y = [x[1]@N, x@(N + 1)[0], x@1[x[0] & 1], x@1@1[1]]; }`;
    expect(
      run(text, [
        [1, 2],
        [0, 3],
        [1, 1],
      ]),
    ).toEqual([0, 0, 0, 0, 2, 0, 1, 0, 3, 1, 3, 2]);
  });

  test('a constant argument is zero before the start', () => {
    expect(run('fn f(c: i8) -> i8 { return c@2; } kernel k(out y: i8) { y = f(7); }', [[], [], []])).toEqual([0, 0, 7]);
  });

  test('each pass of a loop has its own lets', () => {
    const text = `kernel k(in x: i8, out y: i8) {
      var s: i8 = x; for i in 0..2 { let t: i8 = wrap(s + t@1, i8); s = t; } y = s; }`;
    expect(run(text, [1, 0, 0, 0])).toEqual([1, 2, 3, 4]);
  });
});

describe('control', () => {
  test('an if guards state in a called function, but its delays advance', () => {
    const text = `fn f(x: u4) -> u8 { state n: u4 = 0; n = wrap(n + 1, u4); return 16 * n + x@1; }
      kernel k(in c: u1, in x: u4, out y: u8) { y = 0; if c { y = f(x); } }`;
    expect(
      run(text, [
        [1, 1],
        [0, 2],
        [0, 3],
        [1, 4],
      ]),
    ).toEqual([16, 0, 0, 35]);
  });

  test('a delay sees that a guarded assignment did not happen', () => {
    const text = `fn count() -> u4 { state n: u4 = 0; n = wrap(n + 1, u4); let now = n; return now@1; }
      kernel k(in c: u1, out y: u4) { y = 15; if c { y = count(); } }`;
    expect(run(text, [1, 0, 1, 1])).toEqual([0, 15, 1, 2]);
  });

  test('a compile-time condition unrolls only its branch, so recursion can end', () => {
    const text = `fn power(x: i4, n: u4) -> i32 { if n == 0 { return 1; } return x * power(x, n - 1); }
      kernel k(in x: i4[2], out y: i32) { y = 0; for i in 0..2 { if i > 0 && x[i - 1] > 0 { y = 1; }
        y = y + (i > 0 ? power(x[i - 1], 3) : 0); } }`;
    expect(
      run(text, [
        [3, 0],
        [-2, 0],
      ]),
    ).toEqual([28, -8]);
  });

  test('a return under a run-time condition guards what follows it', () => {
    const text = `fn first(x: u1[3]) -> u8 { state misses: u4 = 0;
        for i in 0..3 { if x[i] { return i; } } misses = wrap(misses + 1, u4); return 10 + misses; }
      kernel k(in x: u1[3], out y: u8) { y = first(x); }`;
    expect(
      run(text, [
        [0, 0, 0],
        [0, 1, 1],
        [1, 0, 1],
        [0, 0, 0],
      ]),
    ).toEqual([11, 1, 0, 12]);
  });

  test('a function with variables can run at compile time', () => {
    const text = `fn reverse(n: u3) -> u3 { var r: u3 = 0; for b in 0..3 { r = r << 1 | n >> b & 1; } return r; }
      const order = [i in 0..8: reverse(i)]; kernel k(in i: u3, out y: u3) { y = order[i]; }`;
    expect(run(text, [1, 3, 6])).toEqual([4, 6, 3]);
  });
});

describe('arrays', () => {
  test('an array value keeps what it had when it was taken', () => {
    const text = `kernel k(in i: u3, out old: u8, out new: u8) {
      state s: u8[8] = 1; let before = s; s[i] = wrap(s[i] * 2, u8); old = before[i]; new = s[i]; }`;
    expect(run(text, [3, 3, 4])).toEqual([1, 2, 2, 4, 1, 2]);
  });

  test('rows and elements of a table can be chosen at run time', () => {
    const text = `const t = [[1, 2, 3], [4, 5, 0.5]];
      kernel k(in i: u1, in j: u1, out row: q4.1[3], out y: q4.1) { row = t[i]; y = t[i][j + 1]; }`;
    expect(
      run(text, [
        [0, 0],
        [1, 1],
      ]),
    ).toEqual([2, 4, 6, 4, 8, 10, 1, 1]);
  });

  test('load reads values from beside the kernel, in any layout', () => {
    const folder = mkdtempSync(join(tmpdir(), 'load-'));
    writeFileSync(join(folder, 'taps.csv'), 'a;b\r\n0,5;-1\r\n0,1;2,5e-1\r\n');
    writeFileSync(join(folder, 'stored.txt'), '100 -3\n');
    const load = (type: string, file: string) =>
      kernelOf(`const t: ${type} = load("${file}"); kernel k(out y: ${type}) { y = t; }`, join(folder, 'k.sfg'));
    expect(runKernel(load('q7[4]', 'taps.csv'), [[]])).toEqual([[64, -128, 13, 32]]);
    expect(runKernel(load('q7[2][2]', 'taps.csv'), [[]])).toEqual([[64, -128, 13, 32]]);
    expect(errorsOf(() => load('q7[5]', 'taps.csv'))[0].code).toBe('MF250');
    writeFileSync(join(folder, 'cube.txt'), '[[[1, 2], [3, 4], [5, 6]], [[7, 8], [9, 10], [11, 12]]]');
    for (const type of ['i8[2][3][2]', 'i8[6][2]', 'i8[12]'])
      expect(runKernel(load(type, 'cube.txt'), [[]])).toEqual([[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]]);
    for (const type of ['i8[3][2][2]', 'i8[4][3]'])
      expect(errorsOf(() => load(type, 'cube.txt'))[0].code).toBe('MF250');
    expect(errorsOf(() => load('q7[2]', 'stored.txt'))[0].hint).toContain('from_raw');
    expect(errorsOf(() => load('q7[2]', 'none.csv')).map((each) => [each.code, textAt(each)])).toEqual([
      ['MF101', '"none.csv"'],
    ]);
  });
});
