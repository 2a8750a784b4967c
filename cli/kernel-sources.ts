import { kernelSource } from '../frontend/kernels.js';
import { isCPath, type KernelFile } from '../model/kernel-source.js';
import type { KernelFlags } from './kernel-flags.js';

/** For a command that takes several kernels or graphs, a file each. With no C among them, a flag for C is an error. */
export const sourcesOf = (paths: readonly string[], flags: KernelFlags): (string | KernelFile)[] =>
  paths.map((path) =>
    isCPath(path) || !paths.some(isCPath) ? kernelSource([path, ...(flags.with ?? [])], flags) : path,
  );
