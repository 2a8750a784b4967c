import { describe, expect, it } from 'vitest';
import { findVariables } from '../../codegen/legalise/variables.js';
import { splitWide, type Widths } from '../../codegen/legalise/wide/index.js';
import { parseKernel } from '../../frontend/kernel/index.js';
import { stimulus } from '../../driver/differences.js';
import { signedBits } from '../../model/integers.js';
import type { Kernel } from '../../model/kernel.js';
import { interpret } from '../../sim/interpreter.js';
import { Dice } from '../support/dice.js';
import { wideKernelText } from '../support/wide-kernel.js';
import { brokenPromises } from './promises.js';

const kernelOf = (text: string): Kernel => parseKernel({ path: 'k.sfg', text });
const SIXTEEN: Widths = { word: 16, limb: 7, stored: 16 };

function applications(kernel: Kernel, op: string) {
  const { live } = findVariables(kernel);
  return kernel.nodes.flatMap((node, id) => (live[id] && node.kind === 'apply' && node.op === op ? [node] : []));
}

it('keeps the outputs of random kernels, within the widths and the ranges', () => {
  for (let seed = 1; seed <= 120; seed++) {
    const dice = new Dice(seed);
    const word = dice.pick([8, 9, 12, 16, 16, 18, 24, 32]);
    const widths = { word, limb: dice.between(2, (word - 2) >> 1), stored: dice.pick([word, dice.between(2, word)]) };
    const text = wideKernelText(seed, { bits: dice.between(word, 70), port: word - dice.below(2), size: 3 });
    expect(brokenPromises(kernelOf(text), widths, seed), `${JSON.stringify(widths)}\n${text}`).toEqual([]);
  }
});

it.each(['a + b', 'a - b', 'a + (b & 255)', 'a - abs(b >> 1)', 'a * 2', 'a << 5'])(
  'saturates %s within a word',
  (sum) => {
    const kernel = kernelOf(`kernel k(in a: i16, in b: i16, out y: i16) { y = sat(${sum}, i16); }`);
    expect(brokenPromises(kernel, SIXTEEN, 1)).toEqual([]);
    const split = splitWide(kernel, SIXTEEN);
    const { live } = findVariables(split);
    expect(split.nodes.filter(({ kind }, id) => live[id] && kind === 'apply').length).toBeLessThanOrEqual(9);
  },
);

it.each([
  'y = sat(x + x@3, i16);',
  'y = wrap(x * x * x + y@1, i16);',
  'y = wrap(x * 40000, i8) + (x * x & 255);',
  'let unused = x << 40; y = x;',
])('leaves a kernel alone when nothing wide matters: %s', (body) => {
  const kernel = kernelOf(`kernel k(in x: i15, out y: i16) { ${body} }`);
  expect(splitWide(kernel, SIXTEEN)).toBe(kernel);
});

it('cuts and joins ports that are wider than a word', () => {
  const kernel = kernelOf('kernel k(in x: i40, in z: u33, out y: i48) { y = sat(x * z >> 20, i48); }');
  const rows = stimulus(kernel, 64, 1);
  expect(interpret(splitWide(kernel, SIXTEEN), rows)).toEqual(interpret(kernel, rows));
});

describe('economy', () => {
  const filter = splitWide(
    kernelOf('kernel k(in x: q23, in h: q23[8], out y: q23) { y = sat(sum(i in 0..8: h[i] * x@i), q23); }'),
    { word: 32, limb: 12, stored: 32 },
  );

  it('gives the multiplier factors of a limb and a sign', () => {
    const factors = applications(filter, 'mul').flatMap(({ args }) => args.map((arg) => filter.nodes[arg].range));
    expect(factors).toHaveLength(2 * 4 * 8);
    expect(Math.max(...factors.map(signedBits))).toBe(13);
  });

  it('carries once for a whole sum, and saturates the joined word', () => {
    expect(applications(filter, 'shr')).toHaveLength(2 * 8 + 2);
    expect(applications(filter, 'sat')).toHaveLength(1);
  });

  it('makes no product above the bits that matter', () => {
    const low = kernelOf('kernel k(in a: i16, in b: i16, out y: i16) { y = wrap(a * b >> 5, i16); }');
    expect(applications(splitWide(low, SIXTEEN), 'mul')).toHaveLength(6);
  });

  it('keeps only the digits of a delay line that are read', () => {
    const kernel = kernelOf('kernel k(in x: i16, out y: i8) { let p = x * x; y = wrap(p@9, i8); }');
    expect(findVariables(splitWide(kernel, SIXTEEN)).all.map(({ name }) => name)).toEqual(['p.0']);
  });
});
