/** Reads a kernel and a core, from files or from text. */
import { parseCore } from '../frontend/core/index.js';
import { readKernel } from '../frontend/kernels.js';
import { loadCore } from '../frontend/targets.js';
import type { Core } from '../model/core.js';
import { badInput, MicrofoldError, type Diagnostic } from '../model/diagnostics/diagnostic.js';
import type { KernelFile } from '../model/kernel-source.js';
import type { Kernel } from '../model/kernel.js';
import type { SourceFile } from '../model/source.js';

export const coreFrom = (source: string | SourceFile): Core =>
  typeof source === 'string' ? loadCore(source) : parseCore(source);

/** Runs every reader, so that one run shows the mistakes in all the files. */
export function loadAll<Loaded extends unknown[]>(...readers: { [At in keyof Loaded]: () => Loaded[At] }): Loaded {
  const mistakes: Diagnostic[] = [];
  const loaded = readers.map((read) => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof MicrofoldError && error.fault === 'input')) throw error;
      return void mistakes.push(...error.diagnostics);
    }
  });
  if (mistakes.length > 0) throw badInput(...mistakes);
  return loaded as Loaded;
}

export function loadBoth(source: string | KernelFile, target: string | SourceFile): { kernel: Kernel; core: Core } {
  const [kernel, core] = loadAll(
    () => readKernel(source),
    () => coreFrom(target),
  );
  return { kernel, core };
}
