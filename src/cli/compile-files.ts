/** What `compile`, `run` and `verify` begin with. */
import { parseKernel } from '../frontend/kernel/index.js';
import { loadCore } from '../frontend/targets.js';
import { readSource } from '../frontend/text.js';
import { compile, type Compilation } from '../library/compile.js';
import type { Core } from '../model/core.js';
import { badInput, MicrofoldError, type Diagnostic } from '../model/diagnostics/diagnostic.js';
import type { Kernel } from '../model/kernel.js';
import type { CompileFlags } from './flags.js';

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

export function compileWith(
  kernel: Kernel,
  core: Core,
  { budget, stages, effort, timeLimit }: CompileFlags,
): Compilation {
  return compile(kernel, core, { budget, stages, effort, timeLimitSeconds: timeLimit });
}
