/** Runs a kernel's binary on every engine, and compares each with the reference interpreter. */
import { MicrofoldError } from '../model/diagnostics/diagnostic.js';
import type { Kernel, Samples } from '../model/kernel.js';
import { icarusInstalled, runVerilog } from '../sim/icarus.js';
import { interpret } from '../sim/interpreter.js';
import { simulate } from '../sim/simulator.js';
import { boundsWatch } from './bounds.js';
import { longestDelay, passCycles, type Compilation } from './compile.js';
import { describeDifference, firstDifference, stimulus } from './differences.js';
import { findDivergence, locateWord, partingOf, type Divergence, type WrongWord } from './faults.js';
import { execute, type Engine, type Executable, type Execution } from './streams.js';

export type { Divergence, WrongWord };

export interface VerifyOptions {
  readonly iterations?: number;
  readonly seed?: number;
  /** Rows to run first, before the corner and random ones. */
  readonly inputs?: Samples;
}

export interface EngineVerdict {
  readonly engine: 'simulator' | 'verilog';
  readonly stalls: boolean;
  /** Present if the engine ran only this many of the iterations. */
  readonly iterations?: number;
  /** The first difference in value or in timing; absent when there is none. */
  readonly difference?: string;
  /** Where and when the first word that differs from the reference left the core. */
  readonly wrongWord?: WrongWord;
  /** For the Verilog core: where it first parts from the simulator, if it does. */
  readonly divergence?: Divergence;
}

export interface Verification {
  readonly format: 1;
  readonly kernel: string;
  readonly target: string;
  readonly cycles: number;
  readonly iterations: number;
  readonly seed: number;
  readonly passed: boolean;
  readonly runs: readonly EngineVerdict[];
  /** Engines that are not installed. */
  readonly skipped: readonly 'verilog'[];
  /** For a given program: one lap of its endless loop, from which `cycles` comes. */
  readonly loop?: { readonly cycles: number; readonly iterations: number };
}

/** When the outputs should come, if no port stalls. */
export interface Timing {
  readonly cycles: number;
  readonly firstLateWord: (execution: Execution, simulated: Execution) => string | undefined;
}

function firstLateWord({ kernel, core, report }: Compilation, { cycles }: Execution): string | undefined {
  const period = passCycles(core, report);
  for (let row = 1; row < cycles.length; row++) {
    const column = cycles[row].findIndex((cycle, at) => cycle - cycles[row - 1][at] !== period);
    if (column >= 0)
      return `in iteration ${row}, \`${kernel.outputs[column].name}\` comes after ${cycles[row][column] - cycles[row - 1][column]} cycles and should come after ${period}`;
  }
  return undefined;
}

/** More than random stalls slow a sound core down. */
const STALLED_SLOWDOWN = 8;

/** The core hung, or broke a rule of its ports. */
const isMisbehaviour = (error: unknown): error is MicrofoldError =>
  error instanceof MicrofoldError && ['MF952', 'MF955'].includes(error.diagnostics[0].code);

export const usualIterations = (kernel: Kernel): number => 256 + 2 * longestDelay(kernel);

export function verify(compilation: Compilation, options: VerifyOptions = {}): Verification {
  const cycles = passCycles(compilation.core, compilation.report);
  return compareEngines(compilation, { cycles, firstLateWord: (run) => firstLateWord(compilation, run) }, options);
}

export function compareEngines(
  executable: Executable,
  timing: Timing,
  { iterations, seed = 1, inputs = [] }: VerifyOptions,
  mostInVerilog = Infinity,
): Verification {
  const { kernel, core } = executable;
  const allRows = boundsWatch(kernel)([...inputs, ...stimulus(kernel, iterations ?? usualIterations(kernel), seed)]);
  const expected = interpret(kernel, allRows);
  const engines: [EngineVerdict['engine'], Engine][] = [['simulator', simulate]];
  if (icarusInstalled()) engines.push(['verilog', runVerilog]);
  let simulated: Execution | undefined;
  const runs = engines.flatMap(([engine, run]) =>
    [false, true].map((stalls): EngineVerdict => {
      const rows = engine === 'verilog' ? allRows.slice(0, inputs.length + mostInVerilog) : allRows;
      const trial = { engine, stalls, ...(rows.length < allRows.length && { iterations: rows.length }) };
      const options = stalls ? { stallSeed: seed } : {};
      let execution: Execution;
      try {
        execution = execute(executable, run, rows, options);
      } catch (error) {
        if (engine !== 'verilog' || !isMisbehaviour(error)) throw error;
        const dueBy = Math.max(0, ...(simulated!.cycles[rows.length - 1] ?? []));
        const divergence = findDivergence(executable, rows, options, dueBy * (stalls ? STALLED_SLOWDOWN : 1));
        return { ...trial, difference: error.diagnostics[0].message, divergence };
      }
      simulated ??= execution;
      const wrong = firstDifference(kernel, expected.slice(0, rows.length), execution.outputs);
      const late = stalls ? undefined : timing.firstLateWord(execution, simulated);
      const verdict = {
        ...trial,
        difference: wrong ? describeDifference(wrong) : late,
        ...(wrong && { wrongWord: locateWord(executable, execution, wrong) }),
      };
      const parted = engine === 'verilog' && verdict.difference && partingOf(executable, simulated, execution, stalls);
      if (!parted) return verdict;
      // If every register is right until the word leaves, the fault is in the port.
      return { ...verdict, divergence: findDivergence(executable, rows, options, parted.cycle) ?? parted };
    }),
  );
  return {
    format: 1,
    kernel: kernel.name,
    target: core.name,
    cycles: timing.cycles,
    iterations: allRows.length,
    seed,
    passed: runs.every(({ difference }) => difference === undefined),
    runs,
    skipped: engines.length > 1 ? [] : ['verilog'],
  };
}
