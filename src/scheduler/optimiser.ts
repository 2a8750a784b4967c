import { buildFrame, unfoldedDeadline } from './frame.js';
import { Incumbents } from './heuristics/incumbents.js';
import { alignToZero } from './heuristics/justification.js';
import { fromUnfolded } from './heuristics/serial.js';
import { squeeze } from './neighbourhoods/corridor.js';
import { Neighbourhoods } from './neighbourhoods/neighbourhoods.js';
import type { Options } from './options.js';
import { Matchmaker } from './pairing/matchmaker.js';
import type { Pairing } from './pairing/pairing.js';
import { Shaving } from './pairing/shaving.js';
import { UNFOLDED } from './paths.js';
import { shareEffort, type Method } from './portfolio.js';
import { Random } from './random.js';
import type { Attempt, Schedule } from './result.js';
import { Search, type Context } from './search/search.js';
import { isMonotone, Shape, Target } from './target.js';

const FIRST_TURN_STEPS = 30_000;

/** Past this many operations, one descent of a search over all of them takes much of a usual effort. */
const MANY_OPERATIONS = 800;

/** Steps for each of many operations: about the price of one turn of any other method. */
const HEAD_START_OF_WINDOWS = 1000;

/**
 * Closes the gap between the lower bound and the incumbent from both ends. A period that has no schedule says nothing
 * of shorter ones, so in general the bound rises one refutation at a time.
 */
export class Optimiser {
  private best: Schedule | undefined;
  private readonly below: number;
  private readonly incumbents: Incumbents;
  private readonly random = new Random(2);
  private readonly open = new Map<number, Target>();
  private readonly refuted = new Map<number, Attempt>();
  private readonly shape: Shape;
  private unfolded: Search | undefined;

  /** `lowerBound` becomes `Infinity` if there is no schedule at all. */
  constructor(
    private readonly context: Context,
    public lowerBound: number,
    private readonly pairing: Pairing | undefined,
    private readonly options: Options,
  ) {
    this.below = options.below ?? Infinity;
    this.shape = new Shape(context);
    this.incumbents = new Incumbents(context.model, context.meter);
  }

  run(): void {
    const { model, rules, meter } = this.context;
    this.report();
    if (rules.heuristics && !this.isSettled()) this.accept(this.incumbents.first(this.lowerBound));
    if (rules.search && !this.isSettled())
      shareEffort([...this.pairingMethods(), ...this.methods()], FIRST_TURN_STEPS + 200 * model.size, () => this.isSettled(), meter);
  }

  /** The incumbent, if it is short enough to be wanted. */
  answer(): Schedule | undefined {
    return this.best && this.best.cycles < this.below ? this.best : undefined;
  }

  attempts(): Attempt[] {
    const open = [...this.open.values()].map((target) => target.attempt());
    const all = [...this.refuted.values(), ...open].filter(({ cycles }) => cycles < this.ceiling());
    return all.sort((a, b) => a.cycles - b.cycles);
  }

  private methods(): Method[] {
    const { model, rules } = this.context;
    const near = new Neighbourhoods(this.context);
    const whole = Math.min(1, MANY_OPERATIONS / (2 * model.size));
    const mayMove = (): boolean => rules.neighbourhoods && this.best !== undefined;
    const raiseBound: Method = { share: () => whole, run: (steps) => this.decide(this.lowerBound, steps) };
    const corridors: Method = {
      share: () => (mayMove() ? 1.5 : 0),
      run: (steps) => this.accept(near.tryCorridor(this.best!, this.lowerBound, this.nextGoal(), steps)),
    };
    const windows: Method = {
      share: () => (mayMove() && near.hasWindows(this.best!) ? 1 : 0),
      run: () => this.accept(near.tryWindow(this.best!, this.lowerBound)),
    };
    const variants: Method = {
      share: () => (rules.heuristics ? 0.25 : 0),
      run: () => this.accept(this.incumbents.another(this.nextGoal())),
    };
    const stepDown: Method = {
      share: () => (this.best ? whole : 0),
      run: (steps) => this.decide(this.nextBelow(), steps),
    };
    const anySchedule: Method = { share: () => (this.best ? 0 : 1), run: (steps) => this.findAny(steps) };
    if (model.size >= MANY_OPERATIONS) {
      const handicap = HEAD_START_OF_WINDOWS * model.size;
      return [windows, ...[raiseBound, variants, stepDown].map((method) => ({ ...method, handicap })), anySchedule];
    }
    // Ties go to the first. With stores the incumbent is hardly folded yet, and folding it often meets the bound.
    if (model.stores.length === 0) return [raiseBound, windows, variants, stepDown, corridors, anySchedule];
    const opening = isMonotone(model) ? [raiseBound, corridors] : [corridors, raiseBound];
    return [...opening, windows, variants, stepDown, anySchedule];
  }

  /** These serve only where the pairing is what limits the period, and then they go first. */
  private pairingMethods(): Method[] {
    const { pairing } = this;
    const { model, rules, meter } = this.context;
    if (!pairing) return [];
    const matchmaker = new Matchmaker(model, pairing, meter);
    const moves: Method = {
      share: () => (rules.neighbourhoods && this.best ? matchmaker.promise() : 0),
      run: () => this.accept(matchmaker.improve(this.best!)),
    };
    let shaving: Shaving | undefined;
    const shave: Method = {
      share: () => (this.best && !shaving?.isDone ? 2 : 0),
      run: (steps) => this.raiseTo((shaving ??= new Shaving(model, pairing, meter)).bound(this.best!, steps)),
    };
    return [moves, shave];
  }

  private raiseTo(bound: number): boolean {
    if (bound <= this.lowerBound) return false;
    this.lowerBound = bound;
    while (this.refuted.has(this.lowerBound)) this.lowerBound++;
    for (const [cycles, overtaken] of this.open) {
      if (cycles >= this.lowerBound) continue;
      this.refuted.set(cycles, { ...overtaken.attempt(), outcome: 'refuted' });
      this.open.delete(cycles);
    }
    this.report();
    return true;
  }

  /** Schedules of this many cycles or more are of no interest. */
  private ceiling(): number {
    return Math.min(this.best?.cycles ?? Infinity, this.below);
  }

  private isSettled(): boolean {
    return this.lowerBound >= this.ceiling();
  }

  /** The most cycles that would be of interest and are not refuted. */
  private nextBelow(): number {
    let cycles = this.ceiling() - 1;
    while (this.refuted.has(cycles)) cycles--;
    return cycles;
  }

  /** Mostly the next step down, but sometimes a leap, which pays when the gap is wide. */
  private nextGoal(): number {
    const { random, lowerBound } = this;
    if (!this.best) return lowerBound + random.below(1 + lowerBound);
    const gap = this.best.cycles - lowerBound;
    return this.best.cycles - 1 - random.below(Math.max(1, gap >> random.below(5)));
  }

  private newTarget(cycles: number): Target {
    const { context, best } = this;
    return new Target(context, cycles, best && squeeze(best, cycles), this.shape);
  }

  private decide(cycles: number, steps: number): boolean {
    const target = this.open.get(cycles) ?? this.newTarget(cycles);
    this.open.set(cycles, target);
    const outcome = target.run(steps);
    if (outcome === 'paused') return false;
    this.open.delete(cycles);
    if (outcome !== 'refuted') return this.accept(outcome);
    this.refuted.set(cycles, target.attempt());
    const { model } = this.context;
    if (!model.periodic && cycles >= unfoldedDeadline(model)) this.raiseTo(Infinity);
    else if (isMonotone(model) || cycles === this.lowerBound) this.raiseTo(cycles + 1);
    // With no incumbent, refutations could go on for ever, and must not starve the search for any schedule.
    return this.best !== undefined;
  }

  /**
   * A schedule of any period is also a valid unfolded one, and an unfolded one is valid under a long enough period,
   * so this one search decides whether the problem is feasible.
   */
  private findAny(steps: number): boolean {
    const { model, meter } = this.context;
    if (!this.unfolded) {
      const frame = buildFrame(model, model.graph, UNFOLDED, unfoldedDeadline(model), meter);
      this.unfolded = frame && new Search(this.context, frame);
    }
    const outcome = this.unfolded?.run(steps) ?? 'refuted';
    if (outcome === 'refuted') this.lowerBound = Infinity;
    if (typeof outcome === 'string') return false;
    return this.accept(fromUnfolded(model, alignToZero(model, outcome.start), outcome.registers));
  }

  private accept(found: Schedule | undefined): boolean {
    if (!found || (this.best && found.cycles >= this.best.cycles)) return false;
    this.best = found;
    for (const cycles of this.open.keys()) if (cycles >= found.cycles) this.open.delete(cycles);
    if (this.answer()) this.report();
    return true;
  }

  private report(): void {
    this.options.onProgress?.({ cycles: this.answer()?.cycles, lowerBound: this.lowerBound });
  }
}
