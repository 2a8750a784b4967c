import { buildFrame, deadlineAt } from './frame.js';
import type { Binding } from './heuristics/binding.js';
import { spanOf, type Model } from './model.js';
import { UNFOLDED } from './paths.js';
import type { Random } from './random.js';
import type { Schedule } from './result.js';
import { Search, type Context } from './search/search.js';
import { scheduleOf } from './target.js';

/** The incumbent's starts with cycles cut out evenly, so that it takes `cycles`. It is close to valid. */
export function squeeze(incumbent: Schedule, cycles: number, phase = 0): Int32Array {
  return Int32Array.from(incumbent.start, (start) => Math.floor((start * cycles + phase) / incumbent.cycles));
}

/** A part of the schedules of `cycles`. Finding nothing in it proves nothing. */
export interface Neighbourhood {
  /** How far an operation may move from its place in the squeezed incumbent. */
  readonly radius: number;
  /** Registers to keep. */
  readonly binding?: Binding;
}

/** Narrow execution intervals make the schedule graphs strong and the search short. */
export function searchNear(
  context: Context,
  incumbent: Schedule,
  cycles: number,
  { radius, binding }: Neighbourhood,
  steps: number,
  random: Random,
): Schedule | undefined {
  const { model, meter } = context;
  const hint = squeeze(incumbent, cycles, random.below(incumbent.cycles));
  const deadline = Math.min(deadlineAt(model, cycles), spanOf(model, hint) + 2 * radius);
  const frame = buildFrame(model, binding?.graph ?? model.graph, periodOf(model, cycles), deadline, meter);
  if (!frame) return undefined;
  const margin = Math.max(0, (deadline - spanOf(model, hint)) >> 1);
  for (let v = 0; v < model.size; v++) {
    hint[v] = Math.min(Math.max(hint[v] + margin, frame.earliest[v]), frame.latest[v]);
    frame.earliest[v] = Math.max(frame.earliest[v], hint[v] - radius);
    frame.latest[v] = Math.min(frame.latest[v], hint[v] + radius);
  }
  const outcome = new Search(context, frame, { hint, registers: binding?.registers }).run(steps);
  return typeof outcome === 'string' ? undefined : scheduleOf(model, cycles, outcome);
}

function periodOf(model: Model, cycles: number): number {
  return model.periodic ? cycles : UNFOLDED;
}
