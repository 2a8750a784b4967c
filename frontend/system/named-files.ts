/** The cores and kernels that a system's file names, each read once. */
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { Core } from '../../model/core.js';
import { unknownTarget } from '../../model/diagnostics/cores.js';
import { MicrofoldError } from '../../model/diagnostics/diagnostic.js';
import type { Kernel } from '../../model/kernel.js';
import type { SourceFile, Span } from '../../model/source.js';
import { readNamed } from '../bundled.js';
import { parseCore } from '../core/index.js';
import type { Located, ValueReader } from '../core/values.js';
import { namedKernel } from '../kernel-keys.js';
import { kernelSource, readKernel } from '../kernels.js';
import { bundledTargets } from '../targets.js';
import { readSource } from '../text.js';

export class NamedFiles {
  private readonly cores = new Map<string, Core | undefined>();
  private readonly kernels = new Map<string, Kernel | undefined>();

  constructor(
    private readonly read: ValueReader,
    private readonly system: SourceFile,
  ) {}

  core(field: Located): Core | undefined {
    const word = this.read.word(field);
    if (!word) return undefined;
    const { text, span } = word;
    const path = bundledTargets().get(text) ?? this.locate(text);
    const isName = !/[./\\]/.test(text) && path === text;
    return this.load(span, this.cores, resolve(path), () =>
      parseCore(isName ? readNamed('targets', text, unknownTarget) : readSource(path)),
    );
  }

  /** `written` is a task's keys. */
  kernel(written: Parameters<typeof namedKernel>[1]): Kernel | undefined {
    const named = namedKernel(this.read, written, (path) => this.locate(path));
    if (!named) return undefined;
    const { paths, options } = named;
    const key = JSON.stringify([paths.map((path) => resolve(path)), options]);
    return this.load(written.kernel!.node.span, this.kernels, key, () => readKernel(kernelSource(paths, options)));
  }

  private locate(text: string): string {
    return isAbsolute(text) ? text : join(dirname(this.system.path), text.replaceAll('\\', '/'));
  }

  /** A fault that has no place of its own, such as a missing file, is shown where the file is named. */
  private load<Loaded>(
    span: Span,
    known: Map<string, Loaded | undefined>,
    key: string,
    parse: () => Loaded,
  ): Loaded | undefined {
    try {
      if (!known.has(key)) known.set(key, parse());
    } catch (error) {
      if (!(error instanceof MicrofoldError && error.fault === 'input')) throw error;
      known.set(key, undefined);
      this.read.problems.push(...error.diagnostics.map((one) => ({ ...one, span: one.span ?? span })));
    }
    return known.get(key);
  }
}
