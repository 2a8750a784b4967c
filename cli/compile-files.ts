/** What `compile`, `run` and `verify` begin with. */
import { compile, type Compilation, type CompileOptions } from '../driver/compile.js';
import { loadBoth as loadKernelAndCore } from '../driver/load.js';
import { kernelSource } from '../frontend/kernels.js';
import type { Core } from '../model/core.js';
import type { Kernel } from '../model/kernel.js';
import type { Progress } from '../scheduler/index.js';
import type { CompileFlags } from './flags.js';
import { Interrupted, unlessInterrupted } from './interrupt.js';
import { describeProgress, ProgressLine } from './progress.js';
import { threadsFor } from './threads.js';

export const loadBoth = (
  paths: readonly string[],
  target: string,
  flags: CompileFlags,
): { kernel: Kernel; core: Core } => loadKernelAndCore(kernelSource(paths, flags), target);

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
    // Reading a long kernel takes time too.
    began: 0,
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
