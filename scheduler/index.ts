import { findBounds, strongest } from './bounds.js';
import { cliqueCover } from './cliques.js';
import { findCulprits } from './culprits.js';
import { isDisjunctive, scheduleDisjunctive } from './disjunctive/index.js';
import { compact } from './heuristics/compaction.js';
import { Meter } from './meter.js';
import { buildModel } from './model.js';
import { shortenSpan } from './neighbourhoods/span.js';
import { Optimiser } from './optimiser.js';
import { ALL_RULES, type Options } from './options.js';
import { findPairing } from './pairing/pairing.js';
import type { Problem } from './problem.js';
import type { Bound, Result, Schedule } from './result.js';
import type { Context } from './search/search.js';
import { assertWellFormed } from './well-formed.js';

export { checkSchedule } from './check.js';
export { ALL_RULES, DEFAULT_EFFORT, type Options, type Progress, type Rules } from './options.js';
export type * from './problem.js';
export type * from './result.js';

/** Implied edges and pairing rest on each operation reading all its values at its start. */
const hasLags = ({ stores = [] }: Problem): boolean => stores.some(({ values }) => values.some(({ lags }) => lags));

/** Finds the schedule with the fewest cycles and proves it so, as far as the effort goes. */
export function schedule(problem: Problem, options: Options = {}): Result {
  const meter = new Meter(options);
  const rules = {
    ...ALL_RULES,
    orderings: true,
    edgeFinding: true,
    ...options.rules,
    ...(hasLags(problem) && { implied: false, pairing: false }),
  };
  assertWellFormed(problem);
  const model = buildModel(problem);
  const byOrderings = rules.orderings && isDisjunctive(model);
  // Cliques have a member for each busy cycle, so their price grows with the durations.
  const cliques = byOrderings ? [] : cliqueCover(model, rules.cliques);
  const pairing = rules.pairing ? findPairing(model, cliques, meter) : undefined;
  const bounds = findBounds(model, cliques, pairing, meter);
  const culprits = findCulprits(model, bounds);
  if (culprits) {
    return { status: 'infeasible', lowerBound: Infinity, bounds, attempts: [], culprits, nodes: 0, work: meter.work };
  }

  const least = Math.max(model.periodic ? 1 : 0, strongest(bounds)?.cycles ?? 0);
  const context = { model, cliques, rules, meter };
  if (byOrderings) return { ...scheduleDisjunctive(context, least, options), bounds };
  const optimiser = new Optimiser(context, least, pairing, options);
  optimiser.run();
  const { lowerBound } = optimiser;
  const best = optimiser.answer();
  const found = best && model.periodic ? withShortSpan(context, best) : best;
  const incumbent = found ?? optimiser.best;
  const facts = { incumbent, lowerBound, bounds, attempts: optimiser.attempts(), nodes: meter.nodes, work: meter.work };
  if (!found) return { status: lowerBound === Infinity ? 'infeasible' : 'unknown', ...facts };
  return { status: found.cycles === lowerBound ? 'optimal' : 'feasible', schedule: found, ...facts };
}

/** A horizon shows that the caller pays for the span, and only then is it worth a search. */
function withShortSpan(context: Context, folded: Schedule): Schedule {
  const { model, rules, meter } = context;
  const compacted = compact(model, folded, meter);
  const isWanted = rules.search && rules.spans && model.problem.horizon !== undefined;
  return isWanted ? shortenSpan(context, compacted) : compacted;
}

/** The bounds that need no search. One of `Infinity` cycles, such as a cycle with no distance, means infeasible. */
export function quickBounds(problem: Problem): Bound[] {
  assertWellFormed(problem);
  const model = buildModel(problem);
  const [cliques, meter] = [cliqueCover(model, true), new Meter({})];
  return findBounds(model, cliques, hasLags(problem) ? undefined : findPairing(model, cliques, meter), meter);
}
