/** The flags of a kernel in C. */
import type { Command } from 'commander';
import type { COptions } from '../model/kernel-source.js';

export interface KernelFlags extends COptions {
  readonly with?: readonly string[];
}

const repeated = (one: string, all: readonly string[] = []): string[] => [...all, one];

export const withCFlags = (command: Command): Command =>
  command
    .option('--entry <FUNCTION>', 'in C: the function that is one iteration (default: step)')
    .option('--init <FUNCTION>', 'in C: a function to run once, at compile time, for the state at power-up')
    .option('-I, --include <DIR>', 'in C: a folder of headers; may be repeated', repeated)
    .option('-D, --define <NAME[=VALUE]>', 'in C: a macro; may be repeated', repeated);

/** For a command that takes several kernels. The flags hold for each that is in C. */
export const withSharedCFlags = (command: Command): Command =>
  withCFlags(command).option('--with <FILE>', 'in C: one more file of each kernel; may be repeated', repeated);
