import { colourStores } from '../colouring.js';
import { deadlineAt } from '../frame.js';
import { spanOf } from '../model.js';
import { edgeWeights, modulo, UNFOLDED } from '../paths.js';
import { lastRead, type Lifetime } from '../problem.js';
import type { Schedule } from '../result.js';
import { Search, type Context } from '../search/search.js';
import { scheduleOf } from '../target.js';
import { excerptOf } from './excerpt.js';

/** The `width` cycles of the incumbent from `begin`, in every stage, to be made `gain` fewer. */
export interface Window {
  readonly begin: number;
  readonly width: number;
  readonly gain: number;
}

/**
 * Reschedules the operations that start in a window and closes up the rest around it. The cost hardly depends on the
 * size of the problem. Under folding the window must be shorter than the period. Finding nothing proves nothing.
 */
export function searchWindow(
  context: Context,
  incumbent: Schedule,
  { begin, width, gain }: Window,
  steps: number,
): Schedule | 'refuted' | 'paused' {
  const { model, meter } = context;
  const cycles = incumbent.cycles - gain;
  const period = model.periodic ? cycles : UNFOLDED;
  const deadline = deadlineAt(model, cycles);
  const margin = Math.max(0, Math.min(width >> 1, (deadline - spanOf(model, incumbent.start)) >> 1));
  const before = model.extent.reduce((a, b) => Math.max(a, b), 0) + model.release.reduce((a, b) => Math.max(a, b), 0);
  /** Whether the incumbent's cycles from `first` to `last` come close enough to the window to meet what is in it. */
  const reaches = (first: number, last: number): boolean => {
    if (!model.periodic) return last >= begin - before && first < begin + width + before;
    const offset = modulo(first - begin + before, incumbent.cycles);
    return offset < width + 2 * before || offset + last - first >= incumbent.cycles;
  };

  const earliest = new Int32Array(model.size);
  const latest = new Int32Array(model.size);
  const start = new Int32Array(model.size);
  const near = new Uint8Array(model.size);
  for (let v = 0; v < model.size; v++) {
    const old = incumbent.start[v];
    const stage = model.periodic ? Math.floor((old - begin) / incumbent.cycles) : 0;
    const offset = old - begin - stage * incumbent.cycles;
    const opening = begin + stage * cycles + margin;
    const inside = offset >= 0 && offset < width;
    start[v] = opening + (inside ? Math.floor((offset * (width - gain)) / width) : offset - (offset < 0 ? 0 : gain));
    earliest[v] = Math.max(model.release[v], inside ? opening : start[v]);
    latest[v] = Math.min(deadline - model.latency[v], inside ? opening + width - gain - 1 : start[v]);
    if (earliest[v] > latest[v]) return 'refuted';
    near[v] = reaches(old, old) ? 1 : 0;
  }
  meter.steps += 6 * model.size;

  const matters = (value: Lifetime): boolean => {
    const made = incumbent.start[value.producer];
    return reaches(made, lastRead(value, incumbent.start, made + model.latency[value.producer]));
  };
  const whole = { graph: model.graph, period, weight: edgeWeights(model.graph, period), earliest, latest };
  const excerpt = excerptOf(context, whole, near, matters);
  if (!excerpt) return 'refuted';
  const hint = excerpt.operations.map((v) => start[v]);
  const outcome = new Search(excerpt.context, excerpt.frame, hint).run(steps);
  if (typeof outcome === 'string') return outcome;
  excerpt.operations.forEach((v, i) => (start[v] = outcome.start[i]));
  const registers = colourStores(model, start, period, meter);
  return registers ? scheduleOf(model, cycles, { start, registers }) : 'paused';
}
