/** The keys with which a manifest's case, or a system's task, names a kernel. */
import * as z from 'zod/mini';
import { nothingListed } from '../model/diagnostics/regression.js';
import type { COptions } from '../model/kernel-source.js';
import type { Located, ValueReader } from './core/values.js';

const optional = z.optional(z.unknown());

export const cKeys = { entry: optional, init: optional, include: optional, define: optional };

export interface NamedKernel {
  readonly paths: readonly string[];
  readonly options: COptions;
}

/** `kernel` is one path, or a list of C files. `locate` makes a path one that opens from the working folder. */
export function namedKernel(
  read: ValueReader,
  written: Partial<Record<'kernel' | keyof typeof cKeys, Located>>,
  locate: (path: string) => string,
): NamedKernel | undefined {
  const { kernel, entry, init, include, define } = written;
  if (!kernel) return undefined;
  const textsOf = (field: Located): string[] => read.names(field).map(({ text }) => text);
  if (kernel.node.kind === 'list' && kernel.node.items.length === 0)
    read.problems.push(nothingListed(kernel.span, '`kernel`'));
  const paths = (kernel.node.kind === 'list' ? textsOf(kernel) : [read.word(kernel)?.text ?? []].flat()).map(locate);
  const options = {
    entry: entry && read.word(entry)?.text,
    init: init && read.word(init)?.text,
    include: include && textsOf(include).map(locate),
    define: define && textsOf(define),
  };
  return paths.length > 0 ? { paths, options } : undefined;
}
