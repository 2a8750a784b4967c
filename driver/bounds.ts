/** Watches the bounds that the pragmas of a C kernel give. Past one, the code no longer computes what the C does. */
import { boundPassed } from '../model/diagnostics/c.js';
import { missedGoal } from '../model/diagnostics/diagnostic.js';
import type { Kernel, Samples } from '../model/kernel.js';
import { createInterpreter } from '../sim/interpreter.js';

/** Gives a function that takes a run's inputs, a block at a time, and gives them back unless they pass a bound. */
export function boundsWatch({ bounds }: Kernel): <Rows extends Samples>(rows: Rows) => Rows {
  if (!bounds) return (rows) => rows;
  const step = createInterpreter(bounds.monitor);
  let iteration = 0;
  return (rows) => {
    for (const row of rows) {
      const passed = bounds.pragmas[step(row).indexOf(1n)];
      if (passed) throw missedGoal(boundPassed(passed.span, passed.bound, iteration));
      iteration++;
    }
    return rows;
  };
}

export function* withinBounds(kernel: Kernel, blocks: Iterable<Samples>): Generator<Samples> {
  const watch = boundsWatch(kernel);
  for (const rows of blocks) yield watch(rows);
}
