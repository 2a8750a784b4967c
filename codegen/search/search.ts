/**
 * Looks for the selection with the shortest period. Plans are tried best first: each is selected, bounded, and given a
 * short run of the scheduler if its bound could beat the best so far. The rest of the effort goes to the selections
 * that are still in doubt.
 */
import { noSchedule, programTooLong } from '../../model/diagnostics/compiling.js';
import { missedGoal, ourBug, type Diagnostic, type MicrofoldError } from '../../model/diagnostics/diagnostic.js';
import { Choosing } from './choosing.js';
import { schedule } from '../../scheduler/index.js';
import { Interrupted } from './clock.js';
import type { Selection } from './complete.js';
import { cyclesOf, Portfolio, startUpWords, type Candidate, type SearchOptions } from './portfolio.js';
import { spanOf, wordsToGoRound } from '../layout/fold.js';
import { changesTerms, firstPlan, neighbours } from './neighbours.js';
import { FIRST_PLAN, type Plan } from '../legalise/plan.js';
import { applySchedule, simpleBound, type ScheduledBlock, type Solved } from '../schedule/problem.js';
import { isHopeless } from '../transform/estimate.js';
import { progressOf, fallbacks } from './fallbacks.js';
import { LARGE, type Refusal, type Selector } from './selection.js';

export type { Runner, SearchOptions } from './portfolio.js';

/** A selection with its schedules. */
export interface Found extends Solved {
  readonly selection: Selection;
  readonly startUp: ScheduledBlock;
}

/** The effort that selection is charged for a plan, and for each transfer that comes of it. */
const PLAN_WORK = 2000;
const TRANSFER_WORK = 100;
/** Plans tried while none has worked, whatever the effort. */
const FALLBACKS = 48;
const FALLBACKS_IF_LARGE = 5;
const SELECTION_WORK = 1_000_000;
const NODE_WORK = 5000;
/** A value wider than every register gets this part of that, in case it lives only inside an op, as in `sat(a + b, i16)`. */
const GLANCE = 12;
/** In multiples of what one plan may take. */
const BEFORE_REFUSING = 2.5;
const CURES_BEFORE_CHOOSING = 3;
/** In transfers: a kernel that the scheduler searches whole before any other plan is bound, and one that it does afterwards. */
const TINY = 36;
const SMALL = 80;
/** The largest kernel that it searches with no program to go by. */
const MOST_OPERATORS = 80;
/** In multiples of the whole effort. */
const DEAR_PLAN = 2;
const NEAR_FLOOR = 1.07;
const PATIENCE_NEAR_FLOOR = 0.4;
/** The core lacks an op, a width or a wire, and not merely room. */
const isOfArithmetic = ({ error }: Refusal): boolean => ['MF403', 'MF404', 'MF405'].includes(error.diagnostics[0].code);

class Search {
  private readonly tried = new Set<string>();
  private readonly refused: (Refusal & { plan: Plan })[] = [];
  /** The effort that the last plan took to select. */
  private lastCost = 0;
  private spentChoosing = 0;
  /** Why the values could not stay whole, if the first plan splits them. */
  private asWritten?: Refusal;
  private readonly first: Plan;
  private readonly portfolio: Portfolio;
  private readonly choosing: Choosing;
  private readonly floor: number;
  private readonly operators: number;
  private readonly candidates: readonly Candidate[];

  constructor(
    private readonly selector: Selector,
    private readonly options: SearchOptions,
  ) {
    this.first = firstPlan(selector);
    this.portfolio = new Portfolio(selector, options);
    this.candidates = this.portfolio.candidates;
    this.floor = options.floor ?? 1;
    this.choosing = new Choosing(selector, this.portfolio, options, this.floor);
    const { kernel, variables } = selector.subject(FIRST_PLAN);
    this.operators = kernel.nodes.filter(({ kind }, id) => variables.live[id] && kind === 'apply').length;
  }

  run(): Found {
    const { portfolio } = this;
    try {
      this.findFirst();
      this.improve();
    } catch (error) {
      if (!(error instanceof Interrupted) || !portfolio.best) throw error;
    }
    if (!portfolio.best) return this.overlong();
    const { selection, startUp, body, problem, result } = portfolio.best;
    return { selection, startUp, body: applySchedule(body, result!.schedule!), problem, result: result! };
  }

  /** Whole values come first: bound greedily, with a few cures, and then by the scheduler. Only then are they split. */
  private findFirst(): void {
    const { first, selector, candidates, refused } = this;
    const whole: Plan = { ...first, words: 'whole' };
    if (first.words === 'whole') this.try(first);
    else if (selector.kernel.nodes.length <= LARGE) this.try(whole, this.needed() / GLANCE);
    const [refusal] = refused;
    if (
      refusal &&
      this.operators <= MOST_OPERATORS &&
      (!isOfArithmetic(refusal) || (refusal.pass !== 'placing' && this.keepsState()))
    ) {
      const cures = fallbacks(whole, refusal, selector, false).filter(({ words }) => words === 'whole');
      for (const plan of first.words === 'whole' ? cures.slice(0, CURES_BEFORE_CHOOSING) : [])
        if (candidates.length === 0) this.try(plan);
      const before = selector.spent;
      if (candidates.length === 0) this.choosing.whole(whole, this.needed() / GLANCE);
      this.spentChoosing = selector.spent - before;
    }
    if (first.words !== 'whole' && candidates.length === 0) {
      this.asWritten = refused.pop();
      this.tried.clear();
      this.try(first);
    }
    this.tryFallbacks();
    if (candidates.length === 0) throw this.refusal([]);
  }

  private tryFallbacks(): void {
    const { selector, candidates, refused } = this;
    const mostPlans =
      this.options.mostFallbacks ?? (selector.kernel.nodes.length > LARGE ? FALLBACKS_IF_LARGE : FALLBACKS);
    const isOver = (): boolean => selector.spent - this.spentChoosing > BEFORE_REFUSING * this.needed();
    for (let next = 0; candidates.length === 0 && next < refused.length; next++) {
      // The refusals that got furthest are the likeliest to be one choice from success.
      refused.push(...refused.splice(next).sort((a, b) => progressOf(b) - progressOf(a)));
      for (const plan of fallbacks(refused[next].plan, refused[next], selector, this.operators > MOST_OPERATORS))
        if (
          candidates.length === 0 &&
          this.tried.size < mostPlans &&
          !isOver() &&
          !isHopeless(selector.subject(plan).kernel, selector.machine)
        )
          this.try(plan);
    }
    // State in a file with no way out fails slowly, and may have used up the effort before its cure was reached.
    if (candidates.length === 0 && isOver() && this.keepsState()) this.try({ ...this.first, keep: 'nothing' });
  }

  private improve(): void {
    const { portfolio, choosing, selector } = this;
    const { words, loops } = selector.machine.core.sequencer;
    // Another plan would cost about as much as the first that worked.
    const isDear = this.lastCost > DEAR_PLAN * portfolio.effort && this.options.timeLimitSeconds === undefined;
    // With no schedule by now, the code is all but too long, and other plans change a few per cent.
    const [{ bound, problem }] = this.candidates;
    const isOverlong = !portfolio.best && problem.operations.length > 2 * words;
    const hopeless = isDear || isOverlong || (loops > 0 && bound > 1.5 * words);
    const isSettled = this.isWithin(TINY) && this.chooseWhole();
    const explore = (): void => {
      while (!hopeless && !isSettled && portfolio.hasEffortForPlans(this.patience) && !this.atFloor() && this.expand());
    };
    explore();
    portfolio.settle(explore);
    if (isSettled || this.atFloor()) return;
    choosing.windows(this.patience);
    if (this.isWithin(SMALL) && !this.atFloor()) choosing.whole(portfolio.best!.plan, this.allowance());
    if (!portfolio.best?.selection.origin) portfolio.settle(() => undefined);
  }

  private isWithin(transfers: number): boolean {
    return (this.portfolio.best?.problem.operations.length ?? Infinity) <= transfers;
  }

  /** Searches each way to write the kernel's terms. Says whether that has left nothing for greedy binding to find. */
  private chooseWhole(): boolean {
    const { portfolio, choosing } = this;
    choosing.whole(portfolio.best!.plan, this.allowance());
    for (let plan: Plan | undefined; plan !== portfolio.best!.plan;) {
      plan = portfolio.best!.plan;
      for (const other of neighbours(plan, this.selector, []))
        if (!this.atFloor() && changesTerms(plan, other)) choosing.whole(other, this.allowance() / 2);
    }
    return choosing.isComplete && portfolio.best!.plan.words === 'whole';
  }

  private keepsState(): boolean {
    return this.selector.subject(this.first).variables.all.some(({ kind }) => kind === 'line');
  }

  /** The cycles of the ports or the multiplications alone: no other plan removes those. */
  private get fewest(): number {
    const { traits, machine } = this.selector;
    const multipliers = machine.unitsWith(({ op }) => op === 'mul').length;
    const multiplying = traits.repeatsCoefficient || multipliers === 0 ? 0 : Math.ceil(traits.products / multipliers);
    return Math.max(this.floor, multiplying > 8 ? multiplying : 0);
  }

  private atFloor(): boolean {
    return cyclesOf(this.portfolio.best) <= this.fewest;
  }

  /** With little left to gain, a search that gains nothing is given up sooner. */
  private get patience(): number {
    return cyclesOf(this.portfolio.best) <= NEAR_FLOOR * this.fewest ? PATIENCE_NEAR_FLOOR : 1;
  }

  /** Tries the neighbours of the most promising plan, until one improves on it. Says whether any plan was left. */
  private expand(): boolean {
    const promise = (candidate: Candidate): number =>
      Math.min(cyclesOf(candidate), Math.max(candidate.bound, cyclesOf(this.portfolio.best) + 0.5) + 0.25);
    const open = this.candidates.filter((candidate) => !candidate.expanded);
    const [parent] = open.sort(
      (a, b) =>
        promise(a) - promise(b) || a.bound - b.bound || a.problem.operations.length - b.problem.operations.length,
    );
    if (!parent || promise(parent) > 1.25 * cyclesOf(this.portfolio.best) + 1) return false;
    const loads = parent.bounds.filter((bound) => bound.kind === 'resource').sort((a, b) => b.cycles - a.cycles);
    const crowded = loads
      .filter(({ cycles }) => cycles === loads[0].cycles)
      .slice(0, 2)
      .map(({ resource }) => parent.problem.resources[resource].name);
    const before = cyclesOf(this.portfolio.best);
    for (const plan of neighbours(parent.plan, this.selector, crowded)) {
      if (!this.portfolio.hasEffortForPlans(this.patience) || cyclesOf(this.portfolio.best) < before) return true;
      this.try(plan);
    }
    parent.expanded = true;
    return true;
  }

  /** A plan that is needed may take what it takes, within reason. One that is only hoped to be better gets a share. */
  private allowance(): number {
    const needed = this.needed();
    if (this.candidates.length > 0) return Math.min(needed, this.portfolio.effort / 8);
    return this.refused.length === 0 ? needed : needed / 4;
  }

  private needed(): number {
    return SELECTION_WORK + NODE_WORK * this.selector.kernel.nodes.length;
  }

  private try(plan: Plan, allowance = this.allowance()): void {
    const key = JSON.stringify(plan);
    if (this.tried.has(key)) return;
    this.tried.add(key);
    const before = this.selector.spent;
    const selection = this.selector.select(plan, allowance);
    this.lastCost = this.selector.spent - before;
    if (!selection) return;
    this.portfolio.work += PLAN_WORK + ('error' in selection ? 0 : TRANSFER_WORK * selection.body.transfers.length);
    if ('error' in selection) this.refused.push({ ...selection, plan });
    else this.portfolio.enter(plan, selection);
  }

  /** No selection fits the program memory unrolled. */
  private overlong(): Found {
    const { kernel, machine } = this.selector;
    const { words } = machine.core.sequencer;
    const { selection, body, startUp, problem, bounds } = this.candidates.reduce((a, b) =>
      simpleBound(b.bounds) < simpleBound(a.bounds) ? b : a,
    );
    const bound = simpleBound(bounds);
    const result =
      bound > words
        ? undefined
        : schedule({ ...problem, stages: 1, horizon: undefined }, { effort: Math.ceil(this.portfolio.effort / 10) });
    if (result && !result.schedule) throw ourBug(noSchedule(result.status));
    const needed = result
      ? startUpWords({ selection, startUp }) +
        wordsToGoRound(machine.core) +
        Math.max(result.schedule!.cycles, spanOf(applySchedule(body, result.schedule!)))
      : bound;
    if (result && needed <= words) {
      const status = result.schedule!.cycles === bound ? 'optimal' : 'feasible';
      const unfolded = { ...result, status, lowerBound: bound, bounds, attempts: [] } as const;
      return { selection, startUp, body: applySchedule(body, result.schedule!), problem, result: unfolded };
    }
    throw this.refusal([programTooLong(kernel.span, machine.core.name, needed, words, result !== undefined)]);
  }

  /** What stopped the natural plan says most about the core. If a last resort was only too long, that follows. */
  private refusal(last: readonly Diagnostic[]): MicrofoldError {
    const first = this.refused.find(({ plan }) => plan === this.first);
    // Of split values, only a lack of room says more than what stopped the user's own.
    return missedGoal(
      ...(((first && isOfArithmetic(first) && this.asWritten) || first)?.error.diagnostics ?? []),
      ...last,
    );
  }
}

export const search = (selector: Selector, options: SearchOptions): Found => new Search(selector, options).run();
