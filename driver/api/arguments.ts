/** Checks what a caller passes, as the command line checks its flags, since JavaScript will pass anything. */
import { kernelSource } from '../../frontend/kernels.js';
import { readSamples } from '../../frontend/samples/index.js';
import { decodeSource } from '../../frontend/text.js';
import { badArgument } from '../../model/diagnostics/calls.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { rangeOf, typeName } from '../../model/integers.js';
import type { PortWord } from '../../model/kernel.js';
import type { SourceFile } from '../../model/source.js';

/** A path, or the text itself. Its `path` then names it in messages, and is where `load` starts from. */
export type Source = string | { readonly text: string; readonly path?: string };

/** A path, or stored integers: a row for each iteration, in port order. */
export type Input = string | readonly (readonly (bigint | number)[])[];

export function sourceOf(source: Source, what: string): string | SourceFile {
  if (typeof source === 'string') return source;
  if (typeof source?.text !== 'string') throw badInput(badArgument(what, 'a path, or an object with a `text`'));
  return decodeSource(source.path ?? what, new TextEncoder().encode(source.text));
}

/** C files, with what the flags of the same names give. */
export interface CSource {
  readonly files: readonly Source[];
  readonly entry?: string;
  readonly init?: string;
  readonly include?: readonly string[];
  readonly define?: readonly string[];
}

export function kernelOf(source: Source | CSource, what: string): string | SourceFile {
  if (typeof source !== 'object' || source === null || !('files' in source)) return sourceOf(source, what);
  const { files, entry, init, include, define } = source;
  if (!Array.isArray(files) || files.length === 0) throw badInput(badArgument('files', 'an array of one or more'));
  for (const [name, value] of Object.entries({ entry, init }))
    if (value !== undefined && typeof value !== 'string') throw badInput(badArgument(name, 'the name of a function'));
  for (const [name, value] of Object.entries({ include, define }))
    if (value !== undefined && !(Array.isArray(value) && value.every((item) => typeof item === 'string')))
      throw badInput(badArgument(name, 'an array of strings'));
  return kernelSource(
    files.map((file: Source, at) => sourceOf(file, `${what}${at || ''}.c`)),
    source,
  );
}

export function rowsOf(input: Input, columns: readonly PortWord[]): bigint[][] {
  if (typeof input === 'string') return readSamples(input, columns);
  if (!Array.isArray(input)) throw badInput(badArgument('input', 'a path, or an array of rows'));
  return input.map((row: readonly (bigint | number)[], at) => {
    if (row?.length !== columns.length) throw badInput(badArgument(`input[${at}]`, `an array of ${columns.length}`));
    return columns.map(({ type }, column) => {
      const [value, { lo, hi }] = [row[column], rangeOf(type)];
      if ((typeof value === 'bigint' || Number.isSafeInteger(value)) && value >= lo && value <= hi)
        return BigInt(value);
      throw badInput(badArgument(`input[${at}][${column}]`, `a stored integer of ${typeName(type)}, ${lo} to ${hi}`));
    });
  });
}

const LEAST = {
  effort: 0,
  seed: 0,
  stallSeed: 0,
  budget: 1,
  stages: 1,
  iterations: 1,
  jobs: 1,
  most: 1,
  candidates: 1,
};

export function checked<Options extends object>(options: Options): Options {
  const given = options as Readonly<Record<string, number | undefined>>;
  for (const [name, least] of Object.entries(LEAST))
    if (given[name] !== undefined && !(Number.isSafeInteger(given[name]) && given[name] >= least))
      throw badInput(badArgument(name, `a whole number, ${least} or more`));
  if (given.timeLimitSeconds !== undefined && !(given.timeLimitSeconds > 0 && given.timeLimitSeconds < Infinity))
    throw badInput(badArgument('timeLimitSeconds', 'a number above 0'));
  return options;
}

export function requireCounts(what: string, counts: Readonly<Record<string, number>> = {}): void {
  if (!Object.values(counts).every((count) => Number.isSafeInteger(count) && count >= 0))
    throw badInput(badArgument(what, 'whole numbers, by name'));
}
