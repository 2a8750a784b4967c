/** Two spellings of one random kernel. */
import { describeDifference, firstDifference, stimulus } from '../../../driver/differences.js';
import { readKernel } from '../../../frontend/kernels.js';
import { interpret } from '../../../sim/interpreter.js';
import type { Dice } from '../../support/dice.js';
import { randomDesign } from './designs.js';
import { Choices, RULES, type Rule } from './rules.js';
import { spelled } from './spell.js';

export interface Spellings {
  readonly before: string;
  readonly after: string;
  readonly rules: readonly Rule[];
  /** Whether it is `after` that has the plain spelling, so that the rules are undone. */
  readonly backwards: boolean;
}

/** Throws unless the reference interpreter gets the same outputs from both. */
export function checkSpellings({ before, after }: Pick<Spellings, 'before' | 'after'>): void {
  const [first, second] = [before, after].map((text) => readKernel({ path: 'spelling.sfg', text }));
  const rows = stimulus(first, 192, 1);
  const difference = firstDifference(first, interpret(first, rows), interpret(second, rows));
  if (difference) throw new Error(`the spellings differ: ${describeDifference(difference)}`);
}

export function randomSpellings(dice: Dice, portBits: number): Spellings {
  // Half have one rule alone, so that a loss names its cause.
  const allowed = dice.shuffled(RULES).slice(0, dice.pick([1, 1, 1, 3, 6, RULES.length]));
  for (;;) {
    const design = randomDesign(dice, portBits);
    const choices = new Choices(dice, allowed);
    const [plain, other] = [spelled(design, new Choices(dice, [])), spelled(design, choices)];
    if (other === plain) continue;
    const backwards = dice.chance(0.5);
    const [before, after] = backwards ? [other, plain] : [plain, other];
    checkSpellings({ before, after });
    return { before, after, rules: [...choices.used], backwards };
  }
}
