/** Compares random C programs with gcc: on the reference interpreter, and as a binary on a core. */
import { readFileSync } from 'node:fs';
import { boundsWatch } from '../../../driver/bounds.js';
import { compile } from '../../../driver/compile.js';
import { describeDifference, firstDifference, stimulus } from '../../../driver/differences.js';
import { execute } from '../../../driver/streams.js';
import { parseCKernels } from '../../../frontend/c/index.js';
import type { Core } from '../../../model/core.js';
import { failureOf, headingOf, mistakeOf } from '../../../model/diagnostics/mistake.js';
import { point, within } from '../../../model/integers.js';
import type { Kernel, Samples } from '../../../model/kernel.js';
import { lineOf } from '../../../model/source.js';
import { interpret } from '../../../sim/interpreter.js';
import { simulate } from '../../../sim/simulator.js';
import { coreFromText } from '../../support/random-core.js';
import { runInGcc } from '../gcc.js';
import { HEADERS, type CProgram } from './program.js';

const ROWS = 96;

export interface Verdict {
  readonly program: CProgram;
  /** Absent if it equals gcc. */
  readonly fault?: string;
}

/** A bundled target, with room for any of the programs. */
export const roomy = (name: string): Core =>
  coreFromText(readFileSync(`targets/${name}.yaml`, 'utf8').replace(/words: \d+/, 'words: 16384'));

function attempt<Result>(action: () => Result): Result | string {
  try {
    return action();
  } catch (error) {
    return headingOf(mistakeOf(failureOf(error).diagnostics[0]));
  }
}

/** The later passes rely on each node's range, whichever way the program goes. */
function leavesRange(kernel: Kernel, rows: Samples): string | undefined {
  const outputs = kernel.nodes.map((_, node) => ({ ...kernel.outputs[0], node }));
  for (const values of interpret({ ...kernel, outputs }, rows)) {
    const node = values.findIndex((value, at) => !within(point(value), kernel.nodes[at].range));
    if (node >= 0)
      return `node ${node}, on line ${lineOf(kernel.nodes[node].span)}, leaves its range with ${values[node]}`;
  }
  return undefined;
}

/** The programs share one file, since starting clang and gcc takes longer than the rest. */
export function judge(programs: readonly CProgram[], core?: Core): Verdict[] {
  const text = HEADERS + programs.map((program) => program.text).join('');
  // Every param of the file would be one of each kernel.
  const own = (kernel: Kernel, { seed }: CProgram): Kernel => ({
    ...kernel,
    arrays: kernel.arrays.map((array) =>
      array.role === 'param' && !array.name.endsWith(`_${seed}`) ? { ...array, role: 'table' } : array,
    ),
  });
  const kernels = parseCKernels([{ path: 'random.c', text }], programs, {}).map((make, at) =>
    attempt(() => own(make(), programs[at])),
  );
  const runs = kernels.flatMap((kernel, at) =>
    typeof kernel === 'string'
      ? []
      : { kernel, init: programs[at].init, rows: stimulus(kernel, ROWS, programs[at].seed) },
  );
  const expected = runInGcc(text, runs);
  return programs.map((program, at) => {
    const kernel = kernels[at];
    if (typeof kernel === 'string') return { program, fault: kernel };
    const run = runs.findIndex((one) => one.kernel === kernel);
    const fault = attempt(() => {
      const rows = boundsWatch(kernel)(runs[run].rows);
      const outside = leavesRange(kernel, rows);
      if (outside) return outside;
      const difference =
        firstDifference(kernel, expected[run], interpret(kernel, rows)) ??
        (core &&
          firstDifference(
            kernel,
            expected[run],
            execute(compile(kernel, core, { effort: 0 }), simulate, rows).outputs,
          ));
      return difference && `differs from gcc: ${describeDifference(difference)}`;
    });
    return { program, fault };
  });
}
