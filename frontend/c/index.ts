/** Kernels in C. docs/c.md says what is accepted, and docs/compiler.md how it is read. */
import type { COptions } from '../../model/kernel-source.js';
import type { Kernel } from '../../model/kernel.js';
import type { SourceFile } from '../../model/source.js';
import { cached } from './cache.js';
import { Compiler } from './clang/compiler.js';
import { elaborate } from './elaborate.js';
import { spanOf } from './llvm/module.js';
import { Program } from './program.js';
import { parametersOf } from './signature.js';

/** A hash of the front end's source, which the build defines. Without it, a kept kernel might be that of other code. */
declare const FRONT_END_HASH: string | undefined;

const DEFAULT_ENTRY = 'step';

type Functions = Pick<COptions, 'entry' | 'init'>;

const compilerFor = (files: readonly SourceFile[], { include = [], define = [] }: COptions): Compiler =>
  new Compiler(
    files.map((file) => ({ ...file, isIncluded: true })),
    include,
    define,
  );

function kernelsFrom(compiler: Compiler, functions: readonly Functions[]): (() => Kernel)[] {
  const names = functions.flatMap(({ entry = DEFAULT_ENTRY, init }) => (init === undefined ? [entry] : [entry, init]));
  const program = new Program(compiler, names);
  const entries = functions.map(({ entry = DEFAULT_ENTRY }) => program.functionNamed(entry, '--entry'));
  const inits = functions.map(({ init }) => (init === undefined ? undefined : program.functionNamed(init, '--init')));
  spanOf(entries[0]).file.isIncluded = false;
  const parameters = parametersOf(compiler, entries);
  return entries.map((entry, at) => () => elaborate(program, entry, parameters[at], inits[at]));
}

/** Several kernels from one reading of the files, each made when it is called. Their entries are in one file. */
export const parseCKernels = (
  files: readonly SourceFile[],
  functions: readonly Functions[],
  options: COptions,
): (() => Kernel)[] => kernelsFrom(compilerFor(files, options), functions);

export function parseC(files: readonly SourceFile[], options: COptions): Kernel {
  const compiler = compilerFor(files, options);
  const make = (): Kernel => kernelsFrom(compiler, [options])[0]();
  if (typeof FRONT_END_HASH === 'undefined') return make();
  const { inputs } = compiler;
  // A header that a macro names turns up only later, and so is not in the key.
  return cached(
    [FRONT_END_HASH, options.entry, options.init, inputs],
    make,
    () => compiler.inputs.files.length === inputs.files.length,
  );
}
