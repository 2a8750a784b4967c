import { findBounds, strongest } from './bounds.js';
import { cliqueCover } from './cliques.js';
import { compact } from './heuristics/compaction.js';
import { Incumbents } from './heuristics/incumbents.js';
import { Meter } from './meter.js';
import { buildModel } from './model.js';
import type { Options } from './options.js';
import type { Problem } from './problem.js';
import type { Bound, Result } from './result.js';

export { checkSchedule } from './check.js';
export { ALL_RULES, DEFAULT_EFFORT, type Options, type Progress, type Rules } from './options.js';
export type * from './problem.js';
export type * from './result.js';

/** Finds the schedule with the fewest cycles and proves it so, as far as the effort goes. */
export function schedule(problem: Problem, options: Options = {}): Result {
  const meter = new Meter(options);
  const model = buildModel(problem);
  const bounds = findBounds(model, cliqueCover(model, true), meter);
  const lowerBound = Math.max(model.periodic ? 1 : 0, strongest(bounds)?.cycles ?? 0);
  const most = (options.below ?? Infinity) - 1;
  const rest = { lowerBound, bounds, attempts: [], nodes: 0 };
  if (lowerBound === Infinity) return { status: 'infeasible', ...rest, work: meter.work };
  const found = lowerBound <= most ? new Incumbents(model, meter).first(lowerBound, most) : undefined;
  if (!found) return { status: 'unknown', ...rest, work: meter.work };
  const status = found.cycles === lowerBound ? 'optimal' : 'feasible';
  return { status, schedule: compact(model, found, meter), ...rest, work: meter.work };
}

/** The bounds that need no search. One whose `cycles` is `Infinity`, such as a cycle with no distance, means infeasible. */
export function quickBounds(problem: Problem): Bound[] {
  const model = buildModel(problem);
  return findBounds(model, cliqueCover(model, true), new Meter({}));
}
