/** Kernels in C. docs/c.md says what is accepted, and docs/compiler.md how it is read. */
import type { Kernel } from '../../model/kernel.js';
import type { SourceFile } from '../../model/source.js';
import type { COptions } from '../../model/kernel-source.js';
import { Compiler } from './clang/compiler.js';
import { elaborate } from './elaborate.js';
import { spanOf } from './llvm/module.js';
import { Program } from './program.js';
import { parametersOf } from './signature.js';

export const DEFAULT_ENTRY = 'step';

/** Several kernels from one reading of the files, each made when it is called. Their entries are in one file. */
export function parseCKernels(
  given: readonly SourceFile[],
  functions: readonly Pick<COptions, 'entry' | 'init'>[],
  { include = [], define = [] }: COptions,
): (() => Kernel)[] {
  const files = given.map((file) => ({ ...file, isIncluded: true }));
  const compiler = new Compiler(files, include, define);
  const names = functions.flatMap(({ entry = DEFAULT_ENTRY, init }) => (init === undefined ? [entry] : [entry, init]));
  const program = new Program(compiler, files, names);
  const entries = functions.map(({ entry = DEFAULT_ENTRY }) => program.functionNamed(entry, '--entry'));
  const inits = functions.map(({ init }) => (init === undefined ? undefined : program.functionNamed(init, '--init')));
  spanOf(entries[0]).file.isIncluded = false;
  const parameters = parametersOf(compiler, entries);
  return entries.map((entry, at) => () => elaborate(program, entry, parameters[at], inits[at]));
}

export const parseC = (files: readonly SourceFile[], options: COptions): Kernel =>
  parseCKernels(files, [options], options)[0]();
