import { buildFrame, unfoldedDeadline } from './frame.js';
import { Incumbents } from './heuristics/incumbents.js';
import { fromUnfolded } from './heuristics/serial.js';
import { alignToZero } from './heuristics/compaction.js';
import { searchNear, squeeze } from './neighbourhood.js';
import type { Options } from './options.js';
import { UNFOLDED } from './paths.js';
import { Random } from './random.js';
import type { Attempt, Schedule } from './result.js';
import { Search, type Context } from './search/search.js';
import { isMonotone, Target } from './target.js';

const FIRST_SLICE = 20_000;
const RADII = [2, 4, 3, 8, 6, 16];

/**
 * Closes the gap between the lower bound and the incumbent from both ends, in slices of work that grow. A period that
 * has no schedule says nothing of shorter ones, so in general the bound rises one refutation at a time.
 */
export class Optimiser {
  best: Schedule | undefined;
  private readonly incumbents: Incumbents;
  private readonly random = new Random(2);
  private readonly open = new Map<number, Target>();
  private readonly refuted = new Map<number, Attempt>();
  private unfolded: Search | undefined;
  private variant = 4;
  private probes = 0;

  /** `lowerBound` becomes `Infinity` if there is no schedule at all. */
  constructor(
    private readonly context: Context,
    public lowerBound: number,
    private readonly options: Options,
  ) {
    this.incumbents = new Incumbents(context.model, context.meter);
  }

  run(): void {
    const { model, rules, meter } = this.context;
    this.report();
    if (rules.heuristics && !this.isSettled()) this.accept(this.incumbents.first(this.lowerBound, this.ceiling() - 1));
    if (!rules.search) return;
    for (let slice = FIRST_SLICE + 200 * model.size; !this.isSettled() && !meter.exhausted(); slice *= 1.3) {
      this.during(slice, (steps) => this.decide(this.lowerBound, steps));
      if (rules.heuristics) this.during(slice / 4, () => this.tryHeuristic());
      if (rules.neighbourhoods && this.best) this.during(slice, () => this.tryNeighbourhood(slice / 2));
      if (this.best) this.during(slice, (steps) => this.decide(this.nextBelow(), steps));
      else this.during(slice, (steps) => this.findAny(steps));
    }
  }

  attempts(): Attempt[] {
    const open = [...this.open.values()].map((target) => target.attempt());
    const all = [...this.refuted.values(), ...open].filter(({ cycles }) => cycles < this.ceiling());
    return all.sort((a, b) => a.cycles - b.cycles);
  }

  /** Schedules of this many cycles or more are of no interest. */
  private ceiling(): number {
    return this.best?.cycles ?? this.options.below ?? Infinity;
  }

  private isSettled(): boolean {
    return this.lowerBound >= this.ceiling();
  }

  private during(steps: number, task: (stepsLeft: number) => void): void {
    const { meter } = this.context;
    const limit = meter.steps + steps;
    while (meter.steps < limit && !this.isSettled() && !meter.exhausted()) {
      task(limit - meter.steps);
      meter.steps += 100;
    }
  }

  /** The most cycles that would be an improvement and are not refuted. */
  private nextBelow(): number {
    let cycles = this.ceiling() - 1;
    while (this.refuted.has(cycles)) cycles--;
    return cycles;
  }

  /** Mostly the next step down, but sometimes a leap, which pays when the gap is wide. */
  private nextGoal(): number {
    const gap = this.ceiling() - this.lowerBound;
    if (gap === Infinity) return this.lowerBound + this.random.below(this.variant);
    return (
      this.nextBelow() -
      this.random.below(Math.max(1, (this.nextBelow() - this.lowerBound + 1) >> this.random.below(5)))
    );
  }

  private tryHeuristic(): void {
    const { model } = this.context;
    const cycles = model.periodic || this.variant % 4 < 2 ? this.nextGoal() : unfoldedDeadline(model, model.graph);
    this.accept(this.incumbents.attempt(cycles, this.variant++));
  }

  private tryNeighbourhood(steps: number): void {
    const radius = RADII[this.probes++ % RADII.length];
    this.accept(searchNear(this.context, this.best!, this.nextGoal(), { radius }, steps, this.random));
  }

  private decide(cycles: number, steps: number): void {
    const target = this.open.get(cycles) ?? new Target(this.context, cycles, this.best && squeeze(this.best, cycles));
    this.open.set(cycles, target);
    const outcome = target.run(steps);
    if (outcome === 'paused') return;
    this.open.delete(cycles);
    if (outcome !== 'refuted') return this.accept(outcome);
    this.refuted.set(cycles, target.attempt());
    const { model } = this.context;
    const before = this.lowerBound;
    if (isMonotone(model)) this.lowerBound = cycles + 1;
    while (this.refuted.has(this.lowerBound)) this.lowerBound++;
    if (!model.periodic && cycles >= unfoldedDeadline(model, model.graph)) this.lowerBound = Infinity;
    for (const [other, overtaken] of this.open) {
      if (other >= this.lowerBound) continue;
      this.refuted.set(other, { ...overtaken.attempt(), outcome: 'refuted' });
      this.open.delete(other);
    }
    if (this.lowerBound > before) this.report();
  }

  /**
   * With no incumbent. A schedule of any period is also a valid unfolded one, and an unfolded one is valid under a
   * long enough period, so this one search decides whether the problem is feasible.
   */
  private findAny(steps: number): void {
    const { model, meter } = this.context;
    const deadline = unfoldedDeadline(model, model.graph);
    if (this.ceiling() <= deadline) return this.decide(this.nextBelow(), steps);
    if (!this.unfolded) {
      const frame = buildFrame(model, model.graph, UNFOLDED, deadline, meter);
      this.unfolded = frame && new Search(this.context, frame);
    }
    const outcome = this.unfolded?.run(steps) ?? 'refuted';
    if (outcome === 'refuted') this.lowerBound = Infinity;
    else if (outcome !== 'paused') {
      this.accept(fromUnfolded(model, alignToZero(model, outcome.start), outcome.registers));
      if (!this.best) this.decide(this.nextBelow(), steps);
    }
  }

  private accept(found: Schedule | undefined): void {
    if (!found || found.cycles >= this.ceiling()) return;
    this.best = found;
    for (const cycles of this.open.keys()) if (cycles >= found.cycles) this.open.delete(cycles);
    this.report();
  }

  private report(): void {
    this.options.onProgress?.({ cycles: this.best?.cycles, lowerBound: this.lowerBound });
  }
}
