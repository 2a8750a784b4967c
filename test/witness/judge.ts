/** Draws the trial of a seed, compiles it, and says what came of it. */
import { runInNewContext } from 'node:vm';
import type { Floor } from '../../codegen/report/floor/index.js';
import { compile, type Compilation } from '../../driver/compile.js';
import { readKernel } from '../../frontend/kernels.js';
import { MicrofoldError } from '../../model/diagnostics/diagnostic.js';
import { Dice } from '../support/dice.js';
import type { CoreSource } from './cores.js';
import type { Pair, Test, Trial } from './trials.js';

export const KINDS = ['better', 'equal', 'worse', 'refused', 'crash', 'skipped'] as const;

export interface Verdict {
  /** `skipped`: no draw gave a trial, or a rival that compiles. */
  readonly kind: (typeof KINDS)[number];
  readonly trial?: Trial;
  readonly cycles?: number;
  readonly rivalCycles?: number;
  readonly code?: string;
  readonly detail?: string;
  /** Of the last compile. */
  readonly milliseconds: number;
}

export type Compiled = { readonly milliseconds: number } & (
  | { readonly cycles: number; readonly floor?: Floor }
  | { readonly kind: 'refused' | 'crash'; readonly code: string; readonly detail: string }
);

/** `compile` checks its own output against the reference, so wrong code shows as a crash. So does a hang. */
export function compileInTime({ kernel, target }: Pair, seconds: number, effort?: number): Compiled {
  const run = () => compile(readKernel({ path: 'k.sfg', text: kernel }), target.core, { effort });
  const began = performance.now();
  const elapsed = () => ({ milliseconds: Math.round(performance.now() - began) });
  try {
    const { report, floor }: Compilation = runInNewContext('run()', { run }, { timeout: 1000 * seconds });
    return { cycles: report.cycles, floor, ...elapsed() };
  } catch (error) {
    if (error instanceof MicrofoldError) {
      const { code, message } = error.diagnostics[0];
      return { kind: error.fault === 'goal' ? 'refused' : 'crash', code, detail: message, ...elapsed() };
    }
    const hung = (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    return { kind: 'crash', code: hung ? 'hang' : 'exception', detail: String(error), ...elapsed() };
  }
}

const DRAWS = 8;

class GeneratorFault extends Error {}

/** The trials of a seed, of which the first with a rival counts. A generator's fault is thrown, with the seed. */
export function* drawsOf(test: Test, source: CoreSource, seed: number): Generator<Trial, void> {
  const dice = new Dice(Math.imul(seed, 0x9e3779b1));
  for (let draws = 0; draws < DRAWS; draws++) {
    try {
      const trial = test.draw(dice, source);
      if (trial) yield trial;
    } catch (cause) {
      throw new GeneratorFault(`seed ${seed}, for ${source.name}: ${cause}`, { cause });
    }
  }
}

function compared(draws: Iterable<Trial>, compiled: (pair: Pair) => Compiled): Verdict {
  for (const trial of draws) {
    const rival = typeof trial.rival === 'number' ? { cycles: trial.rival, milliseconds: 0 } : compiled(trial.rival);
    if ('kind' in rival) {
      if (rival.kind === 'refused') continue;
      return { ...rival, trial, detail: `before the change: ${rival.detail}` };
    }
    const result = compiled(trial);
    const rivalCycles = rival.cycles;
    if ('kind' in result) return { ...result, trial, rivalCycles };
    const { floor, ...figures } = result;
    // A rival is a program for the same function and core, or for a smaller core, so the floor holds for it too.
    const fewest = Math.min(result.cycles, rivalCycles);
    if (floor && fewest < floor.cycles) {
      const detail = `${fewest} cycles, under a floor of ${floor.reason}`;
      return { ...figures, kind: 'crash', code: 'floor', detail, trial, rivalCycles };
    }
    const kind = result.cycles > rivalCycles ? 'worse' : result.cycles < rivalCycles ? 'better' : 'equal';
    return { ...figures, kind, trial, rivalCycles };
  }
  return { kind: 'skipped', milliseconds: 0 };
}

/** A generator's fault fails the run, but does not cut it short. */
export function judge(draws: Iterable<Trial>, compiled: (pair: Pair) => Compiled): Verdict {
  try {
    return compared(draws, compiled);
  } catch (error) {
    if (!(error instanceof GeneratorFault)) throw error;
    return { kind: 'crash', code: 'generator', detail: String(error.cause), milliseconds: 0 };
  }
}
