/** The DSPstone kernels and the wave filter, against models in doubles, which are exact at these widths. */
import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { bundledKernel, clamp, harshRows, reference, upTo } from './harness.js';

type Step = (inputs: number[]) => number[];

const ONE = 32768;
const sat = (value: number): number => clamp(Math.floor(value * ONE), -ONE, ONE - 1) / ONE;
const quantised = (values: number[], one: number): number[] => values.map((value) => Math.round(value * one) / one);
const dot = (a: number[], b: number[]): number => a.reduce((total, value, at) => total + value * b[at], 0);
const chunks = (values: number[], size: number): number[][] =>
  upTo(values.length / size).map((at) => values.slice(at * size, (at + 1) * size));

const realUpdates: Step = (x) => chunks(x, 3).map(([a, b, c]) => sat(c + a * b));
const complexUpdates: Step = (x) =>
  chunks(x, 6).flatMap(([ar, ai, br, bi, cr, ci]) => [sat(cr + ar * br - ai * bi), sat(ci + ar * bi + ai * br)]);

function delayLine(length: number): (x: number) => number[] {
  let past = upTo(length).fill(0);
  return (x) => (past = [x, ...past.slice(0, -1)]);
}

function biquads(...rows: number[][]): Step {
  const sections = rows.map((row) => ({ c: quantised(row, ONE / 2), w: [0, 0] }));
  return ([x]) => [
    sections.reduce((input, section) => {
      const w = [sat(input - dot(section.w, section.c.slice(3))), ...section.w];
      section.w = w.slice(0, 2);
      return sat(dot(w, section.c));
    }, x),
  ];
}

function fir(): Step {
  const line = delayLine(16);
  return ([x]) => [sat(dot(line(x), [1, 2, 3, 4, 5, 6, 7, 8, 8, 7, 6, 5, 4, 3, 2, 1]) / 64)];
}

function lms(): Step {
  const line = delayLine(16);
  let taps = upTo(16).fill(0);
  return ([x, wanted]) => {
    const past = line(x);
    const y = sat(dot(past, taps));
    taps = taps.map((tap, at) => sat(tap + sat(sat(wanted - y) / 8) * past[at]));
    return [y];
  };
}

const fir2d: Step = (x) => {
  const padded = [upTo(6).fill(0), ...chunks(x, 4).map((row) => [0, ...row, 0]), upTo(6).fill(0)];
  const patch = (at: number): number[] => upTo(3).flatMap((i) => padded[(at >> 2) + i].slice(at % 4, (at % 4) + 3));
  return upTo(16).map((at) => sat(dot(patch(at), [1, 2, 3, 4, 5, 6, 7, 8, 9]) / 32));
};

const matrix: Step = (x) => {
  const columns = upTo(4).map((column) => x.slice(16).filter((_, at) => at % 4 === column));
  return chunks(x.slice(0, 16), 4).flatMap((row) => columns.map((column) => sat(dot(row, column))));
};

const ycbcr = chunks(quantised([0.299, 0.587, 0.114, -0.1687, -0.3313, 0.5, 0.5, -0.4187, -0.0813], ONE), 3);

const models: Record<string, Step> = {
  'real-update': realUpdates,
  'n-real-updates': realUpdates,
  'complex-update': complexUpdates,
  'n-complex-updates': complexUpdates,
  'dot-product': (x) => [sat(dot(x.slice(0, 2), x.slice(2)))],
  convolution: (x) => [sat(x.reduce((total, value, at) => total + (value * (at + 1)) / 128, 0))],
  fir: fir(),
  fir2d,
  biquad: biquads([0.0675, 0.1349, 0.0675, -1.143, 0.4128]),
  'n-biquads': biquads(
    [0.0605, 0.121, 0.0605, -1.0264, 0.2686],
    [0.0641, 0.1283, 0.0641, -1.0869, 0.3434],
    [0.072, 0.144, 0.072, -1.2197, 0.5077],
    [0.0857, 0.1714, 0.0857, -1.4516, 0.7943],
  ),
  lms: lms(),
  matrix1x3: (x) => ycbcr.map((row) => sat(dot(row, x))),
  matrix,
};

const inReals = (step: Step, rows: number[][]): number[][] =>
  rows.map((row) => step(row.map((word) => word / ONE)).map((value) => value * ONE));

const worstError = (a: number[][], b: number[][]): number =>
  Math.max(...a.flatMap((row, at) => row.map((value, column) => Math.abs(value - b[at][column]))));

describe('DSPstone', () => {
  it('has a model for every kernel', () => {
    const modelled = [...Object.keys(models), 'fft'].map((name) => `${name}.sfg`);
    expect(readdirSync('kernels/dspstone').sort()).toEqual(modelled.sort());
  });

  it.each(Object.keys(models))('%s equals its model', (name) => {
    const kernel = bundledKernel(`dspstone/${name}`);
    const rows = harshRows(kernel, 96);
    expect(reference(kernel, rows)).toEqual(inReals(models[name], rows));
  });

  it('fft is within 3 of the last place of the DFT over N', () => {
    const kernel = bundledKernel('dspstone/fft');
    const rows = harshRows(kernel, 64).map((row) => row.map((word) => word >> 1));
    const dft: Step = (x) =>
      upTo(16).flatMap((k) => {
        const angles = upTo(16).map((n) => (2 * Math.PI * k * n) / 16);
        const real = angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
        const imaginary = angles.flatMap((angle) => [-Math.sin(angle), Math.cos(angle)]);
        return [dot(x, real) / 16, dot(x, imaginary) / 16];
      });
    expect(worstError(reference(kernel, rows), inReals(dft, rows))).toBeLessThan(3);
  });
});

describe('the elliptic wave filter', () => {
  const kernel = bundledKernel('ewf');

  it("equals the benchmark's graph, with its numbering", () => {
    const [m6, m9, m16, m21, m24, m30, m36, m40] = quantised(
      [-0.74, -0.26, -0.95, -0.24, -0.6, -0.29, -0.81, -0.5],
      ONE,
    ).map((m) => (value: number) => sat(m * sat(value)));
    let states = upTo(7).fill(0);
    const step: Step = ([i]) => {
      const [t2, t13, t18, t26, t33, t38, t39] = states;
      const [a, b, g] = [i + t2, i + t2 + t13, t33 + t39];
      const e = b + t26 + g;
      const [d, f] = [m21(e) + b, m24(e) + g];
      const [c, h] = [m9(b + d) + a, m30(f + g) + t39];
      const [j, k, o] = [c + d + t18, f + h + t38, m40(h + t39)];
      const [T18, T38] = [sat(t18 + m16(j)), sat(t38 + m36(k))];
      states = [m6(a + c) + i + c, T18 + j, T18, d + e + f, T38 + k, T38, o + h].map(sat);
      return [o];
    };
    const rows = harshRows(kernel, 200);
    expect(reference(kernel, rows)).toEqual(inReals(step, rows));
  });

  it('rings, and dies away', () => {
    const impulse = upTo(300).map((at) => [at === 0 ? 8000 : 0]);
    const sizes = reference(kernel, impulse).flat().map(Math.abs);
    expect(Math.max(...sizes.slice(0, 20))).toBeGreaterThan(200);
    expect(Math.max(...sizes.slice(200))).toBeLessThan(20);
  });
});
