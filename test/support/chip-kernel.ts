/** Seeded small kernels that have a use for a chip's features: choices, long sums, whole products, delays and bytes. */
import type { Dice } from './dice.js';

export const CHIP_KERNELS = ['choice', 'long sum', 'product', 'delays', 'byte'] as const;

export function chipKernelText(dice: Dice, kind: (typeof CHIP_KERNELS)[number], word: number): string {
  const isFull = ['long sum', 'product', 'byte'].includes(kind);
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
      const rest = dice.pick(['', ` ${sign()} ${signal()} * ${signal()}`, ` + (${signal()} << ${word})`]);
      return [`y = wrap(${signal()} * ${signal()}${rest} >> ${dice.pick([0, word, word])}, ${type});`];
    },
    byte: () => [`y = wrap(wrap(${signal()}, i8) ${sign()} ${signal()}, ${type});`],
    delays: () => [
      `y = wrap(x@${dice.between(2, 40)} ${sign()} ${signal()} * ${signal()} ${sign()} y@${dice.between(1, 20)}, ${type});`,
    ],
  };
  const lines = bodies[kind]().map((line) => `  ${line}\n`);
  return `kernel k(in x: ${type}, in z: ${type}, out y: ${type}) {\n${lines.join('')}}\n`;
}
