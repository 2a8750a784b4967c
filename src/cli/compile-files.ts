/** What `compile`, `run` and `verify` begin with. */
import { parseKernel } from '../frontend/kernel/index.js';
import { loadCore } from '../frontend/targets.js';
import { readSource } from '../frontend/text.js';
import { compile, type Compilation, type CompileOptions } from '../library/compile.js';
import type { Core } from '../model/core.js';
import { badInput, MicrofoldError, type Diagnostic } from '../model/diagnostics/diagnostic.js';
import type { Kernel } from '../model/kernel.js';
import type { Progress } from '../scheduler/index.js';
import type { CompileFlags } from './flags.js';
import { Interrupted, unlessInterrupted } from './interrupt.js';
import { describeProgress, ProgressLine } from './progress.js';
import { threadsFor } from './threads.js';

/** Reads both files, so that one run shows the mistakes in each. */
export function loadBoth(kernelPath: string, target: string): { kernel: Kernel; core: Core } {
  const mistakes: Diagnostic[] = [];
  const collect = <Loaded>(load: () => Loaded): Loaded | undefined => {
    try {
      return load();
    } catch (error) {
      if (!(error instanceof MicrofoldError && error.fault === 'input')) throw error;
      mistakes.push(...error.diagnostics);
      return undefined;
    }
  };
  const [kernel, core] = [collect(() => parseKernel(readSource(kernelPath))), collect(() => loadCore(target))];
  if (!kernel || !core) throw badInput(...mistakes);
  return { kernel, core };
}

/** Shows the search on a terminal, and throws `Interrupted` at Ctrl-C. */
export function compileWith(kernel: Kernel, core: Core, flags: CompileFlags): Compilation {
  const { budget, stages, selfInit, effort, timeLimit, jobs } = flags;
  let reached: Progress | undefined;
  const state = (): string =>
    `${kernel.name} on ${core.name}: ${reached ? describeProgress(reached) : 'no schedule yet'}`;
  const line = new ProgressLine(state);
  const options: CompileOptions = {
    budget,
    stages,
    selfInit,
    effort,
    timeLimitSeconds: timeLimit,
    threads: threadsFor(jobs),
    onProgress: (progress) => (reached = progress),
    shouldStop: () => {
      line.update();
      return false;
    },
  };
  try {
    const compilation = unlessInterrupted(() => compile(kernel, core, options));
    if (!compilation) throw new Interrupted(`${state()}. Nothing was written.`);
    return compilation;
  } finally {
    line.erase();
  }
}
