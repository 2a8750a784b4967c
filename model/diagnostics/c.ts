/** MF279 to MF299: kernels in C. */
import { lineOf, nameOf, type Span } from '../source.js';
import { counted } from './counted.js';
import type { Diagnostic } from './diagnostic.js';
import { at } from './kernel-syntax.js';
import { didYouMean } from './suggest.js';

export interface Call {
  readonly callee: string;
  readonly span: Span;
}

/** The same error, with the calls that led to it, innermost first. */
export function inCalls(diagnostic: Diagnostic, calls: readonly Call[]): Diagnostic {
  const steps = calls.map(({ callee, span }) => `in \`${callee}\`, called at ${nameOf(span.file)}:${lineOf(span)}`);
  const shown = steps.filter((step, position) => step !== steps[position - 1]);
  if (shown.length > 8) shown.splice(4, shown.length - 8, '...');
  return shown.length === 0 ? diagnostic : { ...diagnostic, message: `${diagnostic.message} (${shown.join('; ')})` };
}

export const clangMissing = (span: Span, name: string, version: string): Diagnostic =>
  at(
    'MF280',
    span,
    `reading C needs the optional package \`${name}\`, which is not installed`,
    `install it beside microfold: npm install --save-exact ${name}@${version}`,
  );

export const rejectedByClang = (span: Span, message: string): Diagnostic =>
  at(
    'MF281',
    span,
    message,
    message.endsWith('file not found')
      ? 'name the folder that holds it with -I'
      : 'the file is read as C11 with GNU extensions, for a machine whose `int`, `long` and pointers have 32 bits',
  );

export const noSuchFunction = (span: Span, flag: string, name: string, known: readonly string[]): Diagnostic =>
  at(
    'MF282',
    span,
    `no function called \`${name}\` is defined`,
    didYouMean(name, known) ??
      `name one with ${flag}${known.length > 0 ? `; these are defined: ${known.slice(0, 12).join(', ')}` : ''}`,
  );

export const barePointer = (span: Span, name: string): Diagnostic =>
  at(
    'MF283',
    span,
    `\`${name}\` is a pointer, so the number of words in this port is not known`,
    `write it as an array with \`[N]\`: \`const T ${name}[N]\` for an input, and \`T ${name}[N]\` for an output`,
  );

export const badPort = (span: Span, name: string, reason: string): Diagnostic =>
  at(
    'MF284',
    span,
    `\`${name}\` cannot be a port: ${reason}`,
    'scalars and `const` arrays of integers are inputs; other arrays and the result are outputs; keep all else in globals',
  );

export const initTakesArguments = (span: Span, name: string): Diagnostic =>
  at(
    'MF285',
    span,
    `the set-up function \`${name}\` has parameters`,
    'write a function with none that calls it, and name that with --init',
  );

export const noBody = (span: Span, name: string): Diagnostic =>
  at('MF286', span, `\`${name}\` is declared, but none of the files defines it`, 'add the C file that defines it');

export const definedTwice = (span: Span, name: string, other: string): Diagnostic =>
  at('MF287', span, `\`${name}\` is also defined in ${other}`, 'remove one of them, or make it `static`');

export const floatAtRunTime = (span: Span): Diagnostic =>
  at(
    'MF288',
    span,
    'this floating-point operation depends on run-time data',
    'use fixed point here, or compute a table in the --init function',
  );

export const unboundedLoop = (span: Span, passes: number): Diagnostic =>
  at(
    'MF289',
    span,
    `this loop ends on data, and may still be running after ${passes} passes`,
    'narrow what it counts with a mask or a comparison, or put `#pragma microfold bound(N)` on the line before it',
  );

export const endlessLoop = (span: Span): Diagnostic =>
  at(
    'MF279',
    span,
    'this loop has no way out',
    'the core repeats the entry function by itself: make that the body of this loop',
  );

export const unboundedRecursion = (span: Span, name: string, depth: number): Diagnostic =>
  at(
    'MF290',
    span,
    `the recursion through \`${name}\` may go deeper than ${depth} calls`,
    'if it ends on data, put `#pragma microfold depth(N)` on the line before the function',
  );

export const neverEnds = (span: Span, name: string, steps: number): Diagnostic =>
  at(
    'MF291',
    span,
    `\`${name}\` has not ended after ${steps} steps`,
    'check how this loop ends; if that depends on data, put `#pragma microfold bound(N)` on the line before it',
  );

export const leavesObject = (span: Span, name: string, size: number, first: bigint, last: bigint): Diagnostic =>
  at(
    'MF292',
    span,
    `this access may leave \`${name}\`, which has ${counted(size, 'byte')}: it can reach bytes ${first} to ${last}`,
    'keep the index in range with a mask, or with a comparison before the access',
  );

export const invalidPointer = (span: Span, what: string): Diagnostic =>
  at(
    'MF293',
    span,
    `this uses a pointer that may be ${what}`,
    'point it at a variable or an array first; if a set-up function does that, name it with --init',
  );

export const tooMuchMemory = (span: Span, bytes: bigint, most: number): Diagnostic =>
  at(
    'MF294',
    span,
    `this brings the program's data to ${bytes} bytes, and the limit is ${most}`,
    'check the size: whatever an iteration uses must fit the memories of a core',
  );

export const unsupportedC = (span: Span, what: string, instead: string): Diagnostic =>
  at('MF295', span, `${what} cannot be compiled`, instead);

export const notWritable = (span: Span, name: string, isParam: boolean): Diagnostic =>
  at(
    'MF296',
    span,
    `this writes \`${name}\`, which is ${isParam ? '`volatile`, and so a param that only the host writes' : 'constant'}`,
    `remove \`${isParam ? 'volatile' : 'const'}\` to make it state`,
  );

export const certainFailure = (span: Span, what: string): Diagnostic =>
  at('MF297', span, `the program ${what} here`, 'check the values that lead here');

export const boundPassed = (span: Span, bound: number, iteration: number): Diagnostic =>
  at(
    'MF298',
    span,
    `iteration ${iteration} passes the bound of ${bound} that a pragma gives here, so its results are not those of the C`,
    'raise the bound, or keep such inputs away from this code',
  );

export const notC = (path: string, what: string): Diagnostic => ({
  code: 'MF299',
  message: `${what} is only for kernels in C, and ${path} is not a C file`,
  hint: 'the name of a C file ends in .c or .h',
});
