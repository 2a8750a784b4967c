/** Reads a kernel in either language. */
import { notC } from '../model/diagnostics/c.js';
import { badInput } from '../model/diagnostics/diagnostic.js';
import { isCPath, type COptions, type KernelFile } from '../model/kernel-source.js';
import type { Kernel } from '../model/kernel.js';
import type { SourceFile } from '../model/source.js';
import { parseC } from './c/index.js';
import { parseKernel } from './kernel/index.js';
import { readSource } from './text.js';

const textOf = (source: string | SourceFile): SourceFile => (typeof source === 'string' ? readSource(source) : source);

export function readKernel(source: string | KernelFile): Kernel {
  const { c, ...file }: KernelFile = textOf(source);
  if (c || isCPath(file.path)) return parseC([file, ...(c?.others ?? [])], c ?? {});
  return parseKernel(file);
}

/** One kernel from its files and options. With one file and no option, that file is left to be read later. */
export function kernelSource(
  files: readonly (string | SourceFile)[],
  { entry, init, include, define }: COptions,
): string | KernelFile {
  const options = { entry, init, include, define };
  const [given] = Object.entries(options).find(([, value]) => value !== undefined) ?? [];
  if (files.length === 1 && !given) return files[0];
  const other = files.map((file) => (typeof file === 'string' ? file : file.path)).find((path) => !isCPath(path));
  if (other !== undefined) throw badInput(notC(other, given ? `\`${given}\`` : 'a list of several files'));
  const [first, ...others] = files.map(textOf);
  return { ...first, c: { ...options, others } };
}
