/** The kernel and core that a seed stands for, with what the compiler must make of them. */
import { readFileSync } from 'node:fs';
import { rangeOf } from '../../model/integers.js';
import { coreText, documentOf, randomDesign, type Design } from '../support/able-core.js';
import type { Chip } from '../support/chip-core.js';
import { Dice } from '../support/dice.js';
import { loopKernelText } from '../support/loop-kernel.js';
import { nestKernelText } from '../support/nest-kernel.js';
import { randomKernelText } from '../support/random-kernel.js';
import { wideKernelText } from '../support/wide-kernel.js';

export interface Pair {
  readonly kernel: string;
  readonly core: string;
  readonly options: { readonly effort: number; readonly stages?: number; readonly selfInit?: boolean };
  /** The code with which it must be refused. Without one it must run, unless the program memory is too small. */
  readonly refusal?: string;
  /** What an able core was made from. */
  readonly design?: Design;
  /** What a chip was made from. */
  readonly chip?: Chip;
}

export const FAMILIES = ['nest', 'integers', 'filter', 'wide', 'loop', 'bundled', 'unable'] as const;
export type Family = (typeof FAMILIES)[number];

/** Of every 40 seeds in a row. */
const SHARES: Record<Family, number> = { nest: 10, integers: 10, filter: 9, wide: 3, loop: 2, bundled: 3, unable: 3 };
const ROTA = FAMILIES.flatMap((family) => Array<Family>(SHARES[family]).fill(family));

export const familyOf = (seed: number): Family => ROTA[(seed * 7) % ROTA.length];

/** The least and greatest values of an immediate, and those just past them. */
function limitsOf(type: string): bigint[] {
  const { lo, hi } = rangeOf({ bits: Number(type.slice(1)), signed: type[0] === 'i' });
  return [lo - 1n, lo, hi, hi + 1n];
}

const bundledTarget = (target: string, words: number): string =>
  readFileSync(`targets/${target}.yaml`, 'utf8').replace(/words: \d+/, `words: ${words}`);

export const withDesign = (pair: Omit<Pair, 'core'>, design: Design): Pair => ({
  ...pair,
  design,
  core: coreText(documentOf(design)),
});

/** An able core with one thing taken away that the kernel cannot do without. */
function unablePair(dice: Dice, design: Design, options: Pair['options']): Pair {
  const document = documentOf({ ...design, cluster: undefined, formats: undefined });
  const bits = dice.between(4, design.word - 1);
  const pair = (refusal: string, value: string, changes: object): Pair => ({
    kernel: `kernel k(in x: i${bits}, out y: i${bits}) {\n  y = ${value};\n}\n`,
    core: coreText({ ...document, ...changes }),
    options,
    refusal,
  });
  const narrow = { type: `i${bits - 1}` };
  const { ram, ...others } = document.memories;
  return dice.pick([
    () => pair('MF401', 'x', { outputs: undefined }),
    () => pair('MF402', 'x', { inputs: { input: narrow } }),
    () => pair('MF402', 'x@1', { outputs: { output: { ...document.outputs.output, ...narrow } } }),
    () => pair('MF406', `x@${dice.between(64, 200)}`, { memories: { ...others, ram: { ...ram, data: undefined } } }),
    () => pair('MF406', `x@${dice.between(1024, 4000)}`, {}),
    () =>
      pair('MF405', 'x', {
        registers: { ...document.registers, island: { size: 2, from: 'k' } },
        outputs: { output: { from: 'island' } },
      }),
  ])();
}

export function pairOf(seed: number): Pair {
  const dice = new Dice(Math.imul(seed, 0x9e3779b1));
  const family = familyOf(seed);
  const word = dice.pick(family === 'wide' ? [16, 18, 24, 37] : [16, 18, 18, 24, 32, 37, 37, 48, 65, 65]);
  const design = randomDesign(dice, word);
  const options = {
    effort: dice.pick([500, 500, 500, 500, 2000, 2000, 2000, 10_000]),
    stages: dice.pick([undefined, undefined, undefined, 1, 2, 3]),
    selfInit: dice.chance(0.1) || undefined,
  };
  // Mostly a word holds the product of two values.
  const bits = dice.chance(0.06) ? dice.between(word >> 1, word) : dice.between(5, dice.between(6, (word >> 1) - 2));
  const size = dice.pick([1, 1, 1, 1, 1, 2, 2, 3]);
  const quick: Design = {
    ...design,
    multiplier: design.multiplier ?? { narrow: false },
    ops: [...new Set([...design.ops, 'shl'])],
  };
  switch (family) {
    case 'unable':
      return unablePair(dice, design, { effort: options.effort });
    case 'bundled': {
      const style = { bits: dice.between(5, 12), linear: dice.chance(0.25), size };
      const target = dice.pick(['audio', 'mac24', 'mac24', 'minimal', 'vliw', 'voice']);
      // On these two no constant reaches the datapath but from the image of a RAM.
      const selfInit = target === 'audio' || target === 'mac24' ? undefined : options.selfInit;
      return {
        kernel: randomKernelText(seed, style),
        core: bundledTarget(target, 16384),
        options: { ...options, selfInit },
      };
    }
    case 'wide': {
      const style = { bits: dice.between(word + 1, 2 * word), port: word - dice.below(2), size: 1 };
      return withDesign({ kernel: wideKernelText(seed, style), options }, quick);
    }
    case 'loop': {
      const sequencer = { words: dice.pick([32, 48, 64, 96]), loops: dice.between(1, 2) };
      const kernel = loopKernelText(seed, dice.between(4, (word >> 1) - 3));
      return withDesign({ kernel, options }, { ...quick, rom: 'indexed', pointers: 4, sequencer });
    }
    case 'nest': {
      // A short program memory keeps the loops from being unrolled.
      const sequencer = { words: dice.pick([96, 128, 192, 256, 1024]), loops: dice.between(1, 3) };
      if (dice.chance(0.6)) {
        const kernel = nestKernelText(seed, dice.between(4, (word >> 1) - 3));
        return withDesign({ kernel, options }, { ...quick, rom: 'indexed', sequencer });
      }
      const target = dice.pick(['mac24', 'vliw', 'voice']);
      const core = bundledTarget(target, sequencer.words);
      const selfInit = target === 'mac24' ? undefined : options.selfInit;
      return { kernel: nestKernelText(seed, dice.between(5, 12)), core, options: { ...options, selfInit } };
    }
    default: {
      const wide = 2 * bits > word;
      const constants = limitsOf(design.constant).filter((value) => value < 1n << 13n && value > -1n << 13n);
      const style = { bits, linear: family === 'filter', size: wide ? 1 : size, constants };
      return withDesign({ kernel: randomKernelText(seed, style), options }, wide || bits > 12 ? quick : design);
    }
  }
}
