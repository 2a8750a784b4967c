/** One compile of a kernel for a candidate core, as a job for any thread. */
import type { Report } from '../../codegen/report.js';
import { compile } from '../../library/compile.js';
import { loadBoth } from '../../library/load.js';
import { verify } from '../../library/verify.js';
import { wrongOutput } from '../../model/diagnostics/compiling.js';
import { ourBug, type Diagnostic, type Fault } from '../../model/diagnostics/diagnostic.js';
import { failureOf } from '../../model/diagnostics/mistake.js';
import type { SourceFile } from '../../model/source.js';
import { usageOf, type Usage } from './usage.js';

export interface Attempt {
  readonly kernel: SourceFile;
  readonly core: SourceFile;
  readonly effort: number;
  /**
   * A `screen` only tells candidates apart: it ends once `enough` cycles are reached, and gives up soon on a kernel that
   * does not fit. A `proof` is the compile that a user would run, and is verified.
   */
  readonly purpose: 'screen' | 'proof';
  readonly enough?: number;
}

export type Trial =
  | { readonly report: Report; readonly usage: Usage }
  | { readonly report?: undefined; readonly fault: Fault; readonly diagnostics: readonly Diagnostic[] };

const SCREEN_PLANS = 4;
const ITERATIONS = 48;

export const cyclesIn = (trial: Trial): number => trial.report?.cycles ?? Infinity;

export function tryCore({ kernel: kernelSource, core: coreSource, effort, purpose, enough }: Attempt): Trial {
  try {
    const { kernel, core } = loadBoth(kernelSource, coreSource);
    const compilation = compile(
      kernel,
      core,
      purpose === 'screen' ? { effort, enough, mostRescues: SCREEN_PLANS } : { effort },
    );
    const runs = purpose === 'proof' ? verify(compilation, { iterations: ITERATIONS }).runs : [];
    for (const { difference } of runs) if (difference) throw ourBug(wrongOutput(difference));
    return { report: compilation.report, usage: usageOf(compilation) };
  } catch (error) {
    const { fault, diagnostics } = failureOf(error);
    return { fault, diagnostics };
  }
}
