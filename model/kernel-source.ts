/** How a kernel is named to a command: one file in the kernel language, or C files with their options. */
import type { SourceFile } from './source.js';

export interface COptions {
  /** The function that is one iteration. */
  readonly entry?: string;
  /** A function that is run once, at compile time. */
  readonly init?: string;
  /** Folders of headers. */
  readonly include?: readonly string[];
  /** Macros, as `NAME` or `NAME=VALUE`. */
  readonly define?: readonly string[];
}

/** A kernel's first file. For C, it may bring the others, and the options. */
export interface KernelFile extends SourceFile {
  readonly c?: COptions & { readonly others: readonly SourceFile[] };
}

export const isCPath = (path: string): boolean => /\.[ch]$/i.test(path);
