/** Reads a kernel and a core, from files or from text. */
import { parseCore } from '../frontend/core/index.js';
import { parseKernel } from '../frontend/kernel/index.js';
import { loadCore } from '../frontend/targets.js';
import { readSource } from '../frontend/text.js';
import type { Core } from '../model/core.js';
import { badInput, MicrofoldError, type Diagnostic } from '../model/diagnostics/diagnostic.js';
import type { Kernel } from '../model/kernel.js';
import type { SourceFile } from '../model/source.js';

export const kernelFrom = (source: string | SourceFile): Kernel =>
  parseKernel(typeof source === 'string' ? readSource(source) : source);

export const coreFrom = (source: string | SourceFile): Core =>
  typeof source === 'string' ? loadCore(source) : parseCore(source);

/** One run shows the mistakes in both. */
export function loadBoth(
  kernelSource: string | SourceFile,
  target: string | SourceFile,
): { kernel: Kernel; core: Core } {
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
  const [kernel, core] = [collect(() => kernelFrom(kernelSource)), collect(() => coreFrom(target))];
  if (!kernel || !core) throw badInput(...mistakes);
  return { kernel, core };
}
