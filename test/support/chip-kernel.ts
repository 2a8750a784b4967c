/** Seeded small kernels that have a use for a chip's features: choices, long sums, whole products, delays and bytes. */
import type { Dice } from './dice.js';

export const CHIP_KERNELS = ['choice', 'long sum', 'product', 'preload', 'delays', 'byte'] as const;

export function chipKernelText(dice: Dice, kind: (typeof CHIP_KERNELS)[number], word: number): string {
  const isFull = ['long sum', 'product', 'preload', 'byte'].includes(kind);
  const type = `i${isFull ? word : dice.between(5, (word >> 1) - 1)}`;
  const signal = (): string => dice.pick(['x', 'z', 'x', 'z', 'x@1', `z@${dice.between(1, 5)}`, 'y@1']);
  const sign = (): string => dice.pick(['+', '-']);
  const long = `i${2 * word}`;
  const bodies = {
    choice: () => {
      const test = `x ${dice.pick(['<', '>=', '>', '==', '!='])} ${dice.pick(['z', 'x@1', 'y@1'])}`;
      return dice.pick([
        [`y = ${test} ? ${signal()} : ${signal()};`],
        [`state s: ${type} = 1;`, `if ${test} { s = wrap(s ${sign()} ${signal()}, ${type}); }`, 'y = s;'],
        [`y = wrap((${test} ? x + z : z) ${sign()} ${signal()}, ${type});`],
      ]);
    },
    'long sum': () => [
      `state s: ${long} = ${dice.between(-9, 9)};`,
      `s = wrap(s ${sign()} ${dice.pick([signal(), `(x << ${word}) + wrap(z, u${word})`])}, ${long});`,
      `y = wrap(s >> ${word}, ${type});`,
    ],
    product: () => {
      const rest = dice.pick(['', ` ${sign()} ${signal()} * ${signal()}`]);
      return [`y = wrap(${signal()} * ${signal()}${rest} >> ${dice.pick([0, word, word])}, ${type});`];
    },
    preload: () => [
      `y = wrap(${dice.pick([signal(), `(${signal()} << ${word})`])} ${sign()} ${signal()} * ${signal()} >> ${word}, ${type});`,
    ],
    byte: () => [`y = wrap(wrap(${signal()}, i8) ${sign()} ${signal()}, ${type});`],
    delays: () => [
      `y = wrap(x@${dice.between(2, 40)} ${sign()} ${signal()} * ${signal()} ${sign()} y@${dice.between(1, 20)}, ${type});`,
    ],
  };
  const lines = bodies[kind]().map((line) => `  ${line}\n`);
  return `kernel k(in x: ${type}, in z: ${type}, out y: ${type}) {\n${lines.join('')}}\n`;
}

/** One loop, or two that end together, with too many trips to unroll and little else to do. */
export function chipLoopText(dice: Dice, bits: number): string {
  const type = `i${bits}`;
  const [outer, inner] = [dice.between(12, 24), dice.between(30, 60)];
  const values = Array.from({ length: inner }, () => dice.value({ bits, signed: true })).join(', ');
  const step = `t = wrap(${dice.pick(['(t >> 1) + h[i]', 't * h[i] + x', 'h[i] - t', '(t >> 1) - x'])}, ${type});`;
  const loop = `for i in 0..${inner} { ${step} }`;
  const body = dice.pick([
    [`y = wrap(sum(i in 0..${inner}: h[i] * x@i), ${type});`],
    [`var t: ${type} = x;`, loop, 'y = t;'],
    [
      `var t: ${type} = x;`,
      `for j in 0..${outer} { ${dice.pick(['', `t = wrap(t + x, ${type}); `])}${loop} }`,
      'y = t;',
    ],
  ]);
  const lines = [`const h: ${type}[${inner}] = [${values}];`, ...body].map((line) => `  ${line}\n`);
  return `kernel k(in x: ${type}, out y: ${type}) {\n${lines.join('')}}\n`;
}

/** A frame, or a part of one, in bit-reversed order. It may lie behind a delay line. */
export function reversingText(dice: Dice, bits: number): string {
  const [type, order] = [`i${bits}`, dice.between(4, 5)];
  const [length, scale] = [2 ** order, dice.pick([1, 1, 2])];
  const word = `x[${scale} * reverse(i, ${order}) + ${dice.below(scale)}]`;
  const value = dice.pick([word, `wrap(${word} + z@${dice.between(1, 9)}, ${type})`, `wrap(${word} - x[i], ${type})`]);
  const ports = `in x: ${type}[${scale * length}], in z: ${type}, out y: ${type}[${length}]`;
  return `kernel k(${ports}) {\n  for i in 0..${length} { y[i] = ${value}; }\n}\n`;
}
