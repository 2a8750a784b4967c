import { expect } from 'vitest';
import { stimulus } from '../../driver/differences.js';
import { parseC, parseCKernels } from '../../frontend/c/index.js';
import { mistakeOf } from '../../model/diagnostics/mistake.js';
import type { COptions } from '../../model/kernel-source.js';
import type { Kernel } from '../../model/kernel.js';
import { interpret } from '../../sim/interpreter.js';
import { failureOf } from '../compile/harness.js';
import { runInGcc } from './gcc.js';

export const kernelOf = (text: string, options: COptions = {}) => parseC([{ path: 'k.c', text: `${text}\n` }], options);

/** Each text defines `step` and perhaps `setup`. They share one file, in which an `@` stands for the text's number. */
export function kernelsOf(prelude: string, texts: readonly string[]) {
  const numbered = texts.map((text, at) => text.replace(/\b(step|setup)\b|@/g, `$1_${at}`));
  const text = `${prelude}\n${numbered.join('\n')}\n`;
  const functions = numbered.map((one, at) => ({
    entry: `step_${at}`,
    init: one.includes('setup_') ? `setup_${at}` : undefined,
  }));
  return { text, functions, make: parseCKernels([{ path: 'k.c', text }], functions, {}) };
}

/** Gives each kernel, and a function that compares it with gcc. */
export function besideGcc(prelude: string, texts: readonly string[], iterations = 160) {
  const { text, functions, make } = kernelsOf(prelude, texts);
  const runs = make.map((one, at) => {
    const kernel = one();
    return { kernel, init: functions[at].init, rows: stimulus(kernel, iterations, at + 1) };
  });
  const expected = runInGcc(text, runs);
  return runs.map(({ kernel, rows }, at) => ({
    kernel,
    expectSame: () => expect(interpret(kernel, rows)).toEqual(expected[at]),
  }));
}

export const operatorsOf = ({ nodes }: Kernel) =>
  nodes
    .flatMap((node) => (node.kind === 'apply' ? node.op : []))
    .sort()
    .join(' ');

export function mistakeIn(action: () => unknown) {
  const { fault, diagnostics } = failureOf(action);
  expect(fault).toBe('input');
  return mistakeOf(diagnostics[0]);
}
