/** Flags that several commands share, and the parsers of their values. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { withCFlags, type KernelFlags } from './kernel-flags.js';

function whole(text: string, least: number): number {
  const value = Number(text);
  if (text.trim() === '' || !Number.isSafeInteger(value) || value < least)
    throw new InvalidArgumentError(`Expected a whole number, ${least} or more.`);
  return value;
}

export const natural = (text: string): number => whole(text, 0);
export const count = (text: string): number => whole(text, 1);

export function seconds(text: string): number {
  const value = Number(text);
  if (!(value > 0 && value < Infinity)) throw new InvalidArgumentError('Expected a number of seconds above 0.');
  return value;
}

export function ops(text: string, earlier: readonly string[] = []): string[] {
  const names = text.split(',').map((name) => name.trim());
  if (names.includes('')) throw new InvalidArgumentError('Expected ops with commas between them, such as imp,exp.');
  return [...earlier, ...names];
}

/** The ending keeps a misplaced flag from taking an input for its file. */
const pathEndingIn =
  (pattern: RegExp, ending: string) =>
  (text: string): string => {
    if (!pattern.test(text)) throw new InvalidArgumentError(`Expected a path that ends in ${ending}.`);
    return text;
  };

export const pagePath = pathEndingIn(/\.html?$/i, '.html');
export const plotPath = pathEndingIn(/\.svg$/i, '.svg');

export function shard(text: string): { index: number; count: number } {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError('Expected I/N with I from 1 to N, such as 2/4.');
  return { index, count };
}

export interface SearchFlags {
  readonly json?: boolean;
  readonly effort?: number;
  readonly timeLimit?: number;
  readonly jobs?: number;
}

export interface CompileFlags extends SearchFlags, KernelFlags {
  readonly budget?: number;
  readonly stages?: number;
  readonly selfInit?: boolean;
}

export const withSearchFlags = (command: Command, effort = 1_000_000): Command =>
  command
    .option(
      '--effort <N>',
      `limit the search by a count of work, the same on any machine (default: ${effort})`,
      natural,
    )
    .addOption(new Option('--time-limit <SECONDS>', 'limit the search by the clock instead').argParser(seconds))
    .option('-j, --jobs <N>', 'threads that may search at once (default: one for each core)', count);

export const withCompileFlags = (command: Command): Command =>
  withSearchFlags(
    withCFlags(command)
      .option('--budget <N>', 'fail unless an iteration fits in N cycles', count)
      .option('--stages <N>', 'at most N iterations in flight; 1 is unfolded', count)
      .option('--self-init', 'fill the RAMs from code, for RAM with no image and for warm resets'),
  );
