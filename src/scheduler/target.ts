import { ComponentFrame } from './components.js';
import { buildFrame, deadlineAt, foldedDeadline, type Frame } from './frame.js';
import { buildGraph } from './graph.js';
import { compact, earliestStages } from './heuristics/compaction.js';
import { alignToZero } from './heuristics/justification.js';
import { spanOf, type Model } from './model.js';
import { FAR, UNFOLDED } from './paths.js';
import type { Edge } from './problem.js';
import type { Attempt, Schedule } from './result.js';
import { Search, type Context, type Solution } from './search/search.js';

/** For each operation: about what it costs to find the symmetries and begin again. */
const STEPS_BEFORE_SYMMETRY = 1000;

/** The exact question whether some schedule has `cycles`; for goal `latency`, that many at most. */
export class Target {
  private frame: Frame | undefined;
  private search: Search | undefined;
  private refuted = false;
  /** Whether the frame ends at `FAR` only because no later cycle can be counted. Then a refutation proves nothing. */
  private isCutShort = false;
  /** The steps that may still be spent before symmetries are looked for. */
  private patience: number;

  constructor(
    private readonly context: Context,
    readonly cycles: number,
    private readonly hint: ArrayLike<number> | undefined,
    private readonly symmetryEdges: () => readonly Edge[],
  ) {
    const { model, rules } = context;
    this.patience = rules.symmetry ? STEPS_BEFORE_SYMMETRY * model.size : Infinity;
    this.begin(model.periodic && model.problem.stages === undefined && rules.components);
  }

  run(steps: number): Schedule | 'refuted' | 'paused' {
    const { model, meter } = this.context;
    if (this.patience <= 0) this.breakSymmetries();
    const before = meter.steps;
    const outcome = this.search?.run(steps) ?? 'refuted';
    this.patience -= meter.steps - before;
    if (outcome === 'refuted' && this.isCutShort) return 'paused';
    this.refuted = outcome === 'refuted';
    if (typeof outcome === 'string') return outcome;
    if (!(this.frame instanceof ComponentFrame)) return scheduleOf(model, this.cycles, outcome);
    const start = earliestStages(model, this.cycles, outcome.start, meter);
    const found = compact(model, scheduleOf(model, this.cycles, { ...outcome, start }), meter);
    if (spanOf(model, found.start) <= deadlineAt(model, this.cycles)) return found;
    this.begin(false);
    return 'paused';
  }

  attempt(): Attempt {
    const blame = this.search?.blame() ?? { resources: [], stores: [] };
    return { cycles: this.cycles, outcome: this.refuted ? 'refuted' : 'open', ...blame };
  }

  /** The anchors of a frame by components are not symmetric, so it gets no such edges. */
  private breakSymmetries(): void {
    this.patience = Infinity;
    const edges = this.frame instanceof ComponentFrame ? [] : this.symmetryEdges();
    if (edges.length > 0) this.begin(false, edges);
  }

  private begin(byComponents: boolean, extra: readonly Edge[] = []): void {
    const { context, cycles } = this;
    const { model, meter } = context;
    const deadline = Math.min(deadlineAt(model, cycles), model.periodic ? foldedDeadline(model, cycles) : cycles);
    let { hint } = this;
    const graph = extra.length > 0 ? buildGraph(model.size, [...model.graph.edges, ...extra]) : model.graph;
    this.frame = buildFrame(model, graph, model.periodic ? cycles : UNFOLDED, deadline, meter);
    const components = this.frame && byComponents ? new ComponentFrame(model, cycles, meter) : undefined;
    if (components?.isBounded) {
      this.frame = components;
      hint &&= components.translate(hint);
    }
    this.isCutShort = deadline >= FAR && !(this.frame instanceof ComponentFrame);
    this.search = this.frame && new Search(context, this.frame, hint);
  }
}

export function scheduleOf(model: Model, cycles: number, solution: Solution): Schedule {
  const start = alignToZero(model, solution.start);
  const { registers } = solution;
  return { cycles: model.periodic ? cycles : spanOf(model, start), start: Array.from(start), registers };
}

/**
 * Whether a schedule of some number of cycles is also one of any larger number. In a single stage, with no use after
 * its operation's end, two cycles that share a potential under a longer period shared one before.
 */
export function isMonotone(model: Model): boolean {
  if (!model.periodic) return true;
  return model.problem.stages === 1 && model.extent.every((extent, v) => extent <= model.latency[v] + 1);
}
