/** Compiles one pair and runs its vectors. It throws nothing, so that no pair can hide another. */
import { kernelSource } from '../../frontend/kernels.js';
import { readSamples } from '../../frontend/samples/index.js';
import { boundsWatch } from '../bounds.js';
import { compile, withNoiseInRam } from '../compile.js';
import { describeDifference, firstDifference } from '../differences.js';
import { loadBoth } from '../load.js';
import { execute, type Executable } from '../streams.js';
import { measureSystem } from '../system/measure.js';
import type { Diagnostic, Fault } from '../../model/diagnostics/diagnostic.js';
import { failureOf } from '../../model/diagnostics/mistake.js';
import type { Judgement, Pair } from '../../model/regression.js';
import { interpret } from '../../sim/interpreter.js';
import { simulate } from '../../sim/simulator.js';

export interface MeasureRequest {
  readonly pair: Pair;
  readonly timeLimitSeconds?: number;
}

export interface Measurement {
  readonly figures?: Judgement['new'];
  readonly limit?: string;
  /** How the outputs differ from those expected. */
  readonly difference?: string;
  readonly failure?: { readonly fault: Fault; readonly diagnostics: readonly Diagnostic[] };
  readonly seconds: number;
}

/** With no file of outputs, the reference interpreter says what they should be. */
function differenceOf(executable: Executable, input: string, expect: string | undefined): string | undefined {
  const { kernel } = executable;
  const rows = boundsWatch(kernel)(readSamples(input, kernel.inputs));
  const expected = expect === undefined ? interpret(kernel, rows) : readSamples(expect, kernel.outputs);
  if (expected.length !== rows.length)
    return `${input} has ${rows.length} iterations, and ${expect} has ${expected.length}`;
  const difference = firstDifference(kernel, expected, execute(executable, simulate, rows).outputs);
  return difference && `the outputs differ from ${expect ?? 'the reference'}: ${describeDifference(difference)}`;
}

export function measure({ pair, timeLimitSeconds }: MeasureRequest): Measurement {
  const began = performance.now();
  let found: Omit<Measurement, 'seconds'> = {};
  try {
    if (pair.isSystem) found = measureSystem({ pair, timeLimitSeconds });
    else {
      const { kernel, core } = loadBoth(
        kernelSource([pair.kernelPath, ...(pair.c?.others ?? [])], pair.c ?? {}),
        pair.targetPath,
      );
      const compilation = compile(kernel, core, { ...pair.options, timeLimitSeconds });
      const { cycles, programWords, status, lowerBound, floor, limit } = compilation.report;
      found = { figures: { cycles, programWords, status, lowerBound, floor }, limit: limit.reason };
      const executable = pair.options.selfInit ? withNoiseInRam(compilation) : compilation;
      if (pair.input !== undefined) found = { ...found, difference: differenceOf(executable, pair.input, pair.expect) };
    }
  } catch (error) {
    const { fault, diagnostics } = failureOf(error);
    found = { ...found, failure: { fault, diagnostics } };
  }
  return { ...found, seconds: Number(((performance.now() - began) / 1000).toFixed(3)) };
}
