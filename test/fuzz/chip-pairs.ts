/** The kernel and chip that a seed stands for in a run with `--chips`. */
import { chipText, randomChip, type Chip } from '../support/chip-core.js';
import { CHIP_KERNELS, chipKernelText, chipLoopText, reversingText } from '../support/chip-kernel.js';
import { Dice } from '../support/dice.js';
import { loopKernelText } from '../support/loop-kernel.js';
import { nestKernelText } from '../support/nest-kernel.js';
import { randomKernelText } from '../support/random-kernel.js';
import type { Pair } from './pairs.js';

export const withChip = (pair: Omit<Pair, 'core'>, chip: Chip): Pair => ({ ...pair, chip, core: chipText(chip) });

/** Selection takes most of a pair's time, so a kernel is the shortest of a few. */
const shortest = (dice: Dice, kernelOf: (seed: number) => string): string =>
  Array.from({ length: dice.pick([2, 4, 8]) }, () => kernelOf(dice.below(1e6))).sort((a, b) => a.length - b.length)[0];

/** One seed in so many is for bit reversal. */
const REVERSING = 40;

export function chipPairOf(seed: number): Pair {
  const dice = new Dice(Math.imul(seed, 0x85ebca6b));
  const word = dice.pick([16, 16, 18, 24, 32, 37]);
  const chip = randomChip(dice, word);
  const options = {
    effort: dice.pick([500, 500, 500, 2000]),
    stages: dice.pick([undefined, undefined, 1, 2]),
    // A fixed pass has no start-up code to fill a RAM with.
    selfInit: (dice.chance(0.08) && !chip.fixed) || undefined,
  };
  const bits = dice.between(5, (word >> 1) - 3);
  const looping = { loops: 2, fixed: undefined, rotates: undefined, pointers: 3, rom: true };
  if (seed % REVERSING === 0) {
    const reversal = dice.pick(['output', 'carry'] as const);
    return withChip({ kernel: reversingText(dice, bits), options }, { ...chip, ...looping, words: 48, reversal });
  }
  if (dice.chance(0.15)) {
    // A short program memory keeps the loops from being unrolled.
    const writer = dice.pick([undefined, undefined, undefined, undefined, loopKernelText, nestKernelText]);
    return withChip(
      { kernel: writer ? shortest(dice, (own) => writer(own, bits)) : chipLoopText(dice, bits), options },
      {
        ...chip,
        ...looping,
        words: dice.pick(writer === nestKernelText ? [128, 200] : [48, 64]),
        loops: dice.between(2, 3),
        distinctEnds: dice.chance(0.5) || undefined,
      },
    );
  }
  const suited = [
    chip.table?.conditional && 'choice',
    chip.carry && 'long sum',
    (chip.mac ?? chip.high) && 'product',
    (chip.rotates ?? chip.late) && 'delays',
    chip.mac?.writable && 'preload',
    chip.bytes && 'byte',
  ];
  const kinds = CHIP_KERNELS.filter((kind) => suited.includes(kind));
  const linear = dice.chance(0.3);
  const kernel =
    kinds.length > 0 && dice.chance(0.7)
      ? chipKernelText(dice, dice.pick(kinds), word)
      : shortest(dice, (own) => randomKernelText(own, { bits, linear, size: 1 }));
  return withChip({ kernel, options }, chip);
}
