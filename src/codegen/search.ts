/**
 * Looks for the selection with the shortest period. Plans are tried best first: each is selected, bounded, and given a
 * short run of the scheduler if its bound could beat the best so far. The rest of the effort goes to the selections
 * that are still in doubt.
 */
import { noSchedule, programTooLong } from '../model/diagnostics/compiling.js';
import { missedGoal, ourBug, type Diagnostic, type MicrofoldError } from '../model/diagnostics/diagnostic.js';
import {
  DEFAULT_EFFORT,
  quickBounds,
  schedule,
  type Bound,
  type Options,
  type Problem,
  type Progress,
  type Result,
} from '../scheduler/index.js';
import { spanOf } from './fold.js';
import { firstPlan, neighbours } from './neighbours.js';
import type { Plan } from './plan.js';
import {
  applySchedule,
  problemOf,
  scheduleOnce,
  simpleBound,
  type BlockProblem,
  type Found,
  type ScheduledBlock,
} from './problem.js';
import { progressOf, rescues } from './rescues.js';
import { isFarTooLong, searchRolled, startUpWords } from './rolling/search.js';
import type { Refusal, Selection, Selector } from './selection.js';

interface Task {
  readonly problem: Problem;
  readonly limits: Pick<Options, 'effort' | 'timeLimitSeconds' | 'below' | 'resume'>;
}

/** Schedules independent problems, perhaps side by side. The results are in order; a stop may leave off the last. */
export type Runner = (tasks: readonly Task[], onProgress: (index: number, progress: Progress) => void) => Result[];

export interface SearchOptions extends Pick<Options, 'effort' | 'timeLimitSeconds' | 'onProgress' | 'shouldStop'> {
  readonly stages?: number;
  /** By default the problems run one after another. */
  readonly runAll?: Runner;
}

interface Candidate {
  readonly plan: Plan;
  readonly selection: Selection;
  readonly body: BlockProblem;
  readonly startUp: ScheduledBlock;
  readonly problem: Problem;
  readonly bounds: readonly Bound[];
  /** Proved, for this selection. */
  bound: number;
  /** The last run, and the last as it would be reported, once a run has given a schedule. */
  run?: Result;
  result?: Result;
  expanded: boolean;
}

/** The effort that selection is charged for a plan, and for each transfer that comes of it. */
const PLAN_WORK = 2000;
const TRANSFER_WORK = 100;
/** Plans tried while none has worked, whatever the effort. */
const RESCUES = 48;
const SELECTION_WORK = 1_000_000;
const NODE_WORK = 5000;
const GLANCE = 12;
/** Parts of the effort: for trying plans, for one race between selections, and for the last run of the best. */
const PLANS = 0.6;
const RACE = 0.15;
const LAST_RUN = 0.9;
const RACERS = 3;
/** Past this many transfers, a short run says little of what a selection can reach, and everything is dearer. */
const MANY_TRANSFERS = 400;
const SHARE_WITH_MANY = 0.7;

const cyclesOf = (candidate: Candidate | undefined): number => candidate?.result?.schedule?.cycles ?? Infinity;

/** Equal for selections that the scheduler cannot tell apart. */
const fingerprint = ({ operations, edges, stores }: Problem): string => JSON.stringify([operations, edges, stores]);

class Search {
  private readonly candidates: Candidate[] = [];
  private readonly tried = new Set<string>();
  private readonly scheduled = new Set<string>();
  private readonly refused: (Refusal & { plan: Plan })[] = [];
  private best: Candidate | undefined;
  private readonly first: Plan;
  private readonly effort: number;
  private readonly began = performance.now();
  private work = 0;

  constructor(
    private readonly selector: Selector,
    private readonly options: SearchOptions,
  ) {
    this.first = firstPlan(selector);
    this.effort = options.effort ?? DEFAULT_EFFORT;
  }

  run(): Found {
    const { words, loops } = this.selector.machine.core.sequencer;
    const rolled = loops > 0 && isFarTooLong(this.selector) ? this.searchRolled() : undefined;
    if (typeof rolled === 'object') return rolled;
    if (this.first.words !== 'whole') this.glance({ ...this.first, words: 'whole' });
    if (this.candidates.length === 0) this.try(this.first);
    for (let next = 0; this.candidates.length === 0 && next < this.refused.length; next++) {
      // The refusals that got furthest are the likeliest to be one choice from success.
      this.refused.push(...this.refused.splice(next).sort((a, b) => progressOf(b) - progressOf(a)));
      const refusal = this.refused[next];
      for (const plan of rescues(refusal.plan, refusal, this.selector))
        if (this.candidates.length === 0 && this.tried.size < RESCUES && this.selector.work < 10 * this.allowance())
          this.try(plan);
    }
    if (this.candidates.length === 0) throw this.refusal([]);
    const hopeless = loops > 0 && this.candidates[0].bound > 1.5 * words;
    const explore = (): void => {
      while (!hopeless && this.spent() < this.scaled(PLANS) && !this.atFloor() && this.expand());
    };
    explore();
    this.settle(explore);
    if (!this.best) return this.overlong(rolled);
    const { selection, startUp, body, problem, result } = this.best;
    return { selection, startUp, body: applySchedule(body, result!.schedule!), problem, result: result! };
  }

  /** The part of the effort, or of the time, that is gone. */
  private spent(): number {
    const { timeLimitSeconds, shouldStop } = this.options;
    if (shouldStop?.()) return Infinity;
    return timeLimitSeconds === undefined
      ? (this.work + this.selector.work) / this.effort
      : (performance.now() - this.began) / 1000 / timeLimitSeconds;
  }

  /** Whether the ports or the multiplications alone take as long as the best schedule: no other plan removes those. */
  private atFloor(): boolean {
    const { ports, traits, machine } = this.selector;
    const words = [...ports.inputs, ...ports.outputs];
    const busiest = Math.max(1, ...[...new Set(words)].map((port) => words.filter((word) => word === port).length));
    const multipliers = machine.unitsWith(({ op }) => op === 'mul').length;
    const multiplying = traits.repeatsCoefficient || multipliers === 0 ? 0 : Math.ceil(traits.products / multipliers);
    return cyclesOf(this.best) <= busiest || (multiplying > 8 && cyclesOf(this.best) <= multiplying);
  }

  /** Tries the neighbours of the most promising plan, until one improves on it. Says whether any plan was left. */
  private expand(): boolean {
    const promise = (candidate: Candidate): number =>
      Math.min(cyclesOf(candidate), Math.max(candidate.bound, cyclesOf(this.best) + 0.5) + 0.25);
    const open = this.candidates.filter((candidate) => !candidate.expanded);
    const [parent] = open.sort(
      (a, b) =>
        promise(a) - promise(b) || a.bound - b.bound || a.problem.operations.length - b.problem.operations.length,
    );
    if (!parent || promise(parent) > 1.25 * cyclesOf(this.best) + 1) return false;
    const loads = parent.bounds.filter((bound) => bound.kind === 'resource').sort((a, b) => b.cycles - a.cycles);
    const crowded = loads
      .filter(({ cycles }) => cycles === loads[0].cycles)
      .slice(0, 2)
      .map(({ resource }) => parent.problem.resources[resource].name);
    const before = cyclesOf(this.best);
    for (const plan of neighbours(parent.plan, this.selector, crowded)) {
      if (this.spent() >= this.scaled(PLANS) || cyclesOf(this.best) < before) return true;
      this.try(plan);
    }
    parent.expanded = true;
    return true;
  }

  /** A plan that is needed may take what it takes, within reason. One that is only hoped to be better gets a share. */
  private allowance(): number {
    const needed = this.needed();
    if (this.candidates.length > 0) return Math.min(needed, this.effort / 8);
    return this.refused.length === 0 ? needed : needed / 4;
  }

  private needed(): number {
    return SELECTION_WORK + NODE_WORK * this.selector.kernel.nodes.length;
  }

  /** A value wider than every register need not be split if it lives only inside an op, as in `sat(a + b, i16)`. */
  private glance(plan: Plan): void {
    this.try(plan, this.needed() / GLANCE);
    if (this.refused.pop()) this.tried.clear();
  }

  private try(plan: Plan, allowance = this.allowance()): void {
    const key = JSON.stringify(plan);
    if (this.tried.has(key)) return;
    this.tried.add(key);
    const selection = this.selector.select(plan, allowance);
    this.work += PLAN_WORK + ('error' in selection ? 0 : TRANSFER_WORK * selection.body.transfers.length);
    if ('error' in selection) return void this.refused.push({ ...selection, plan });
    const { core } = this.selector.machine;
    const body = problemOf(core, selection.body, this.selector.kernel.name, true);
    const startUp = scheduleOnce(core, selection.startUp);
    const problem: Problem = {
      ...body.problem,
      goal: 'period',
      stages: this.options.stages,
      horizon: Math.max(0, core.sequencer.words - startUpWords(core, startUp)),
    };
    const print = fingerprint(problem);
    if (this.scheduled.has(print)) return;
    this.scheduled.add(print);
    const bounds = quickBounds({ ...problem, horizon: undefined });
    const candidate = {
      plan,
      selection,
      body,
      startUp,
      problem,
      bounds,
      bound: simpleBound(bounds),
      expanded: false,
    };
    this.candidates.push(candidate);
    if (this.isDoubtful(candidate)) this.improve([{ candidate, part: this.best ? 0.02 : 0.06 }]);
  }

  private isDoubtful({ bound, problem }: Candidate): boolean {
    return bound < cyclesOf(this.best) && bound <= problem.horizon!;
  }

  /** Gives each candidate a part of the whole effort. No run depends on another, so their timing changes nothing. */
  private improve(batch: readonly { candidate: Candidate; part: number }[]): void {
    const below = cyclesOf(this.best);
    const { timeLimitSeconds, onProgress, shouldStop, runAll } = this.options;
    const tasks = batch.map(({ candidate: { problem, run: resume }, part }) => ({
      problem,
      limits:
        timeLimitSeconds === undefined
          ? { below, resume, effort: Math.ceil(part * this.effort) }
          : { below, resume, timeLimitSeconds: part * timeLimitSeconds },
    }));
    // Progress is that of the selection in the lead, since its bound is the one that would be reported.
    let [leader, least] = [this.best ?? batch[0].candidate, below];
    const report = (index: number, { cycles = Infinity, lowerBound }: Progress): void => {
      if (cycles < least) [leader, least] = [batch[index].candidate, cycles];
      if (leader !== batch[index].candidate) return;
      const bound = Math.min(least, Math.max(leader.bound, lowerBound));
      onProgress?.({ cycles: least < Infinity ? least : undefined, lowerBound: bound });
    };
    const results =
      runAll?.(tasks, report) ??
      tasks.map(({ problem, limits }, index) =>
        schedule(problem, { ...limits, shouldStop, onProgress: (progress) => report(index, progress) }),
      );
    results.forEach((result, index) => this.record(batch[index].candidate, result, below));
  }

  private record(candidate: Candidate, result: Result, below: number): void {
    this.work += result.work;
    candidate.run = result;
    candidate.bound = Math.max(candidate.bound, Math.min(result.lowerBound, below));
    const found = result.schedule ?? candidate.result?.schedule;
    if (!found) return;
    candidate.result = {
      ...result,
      schedule: found,
      lowerBound: candidate.bound,
      status: found.cycles === candidate.bound ? 'optimal' : 'feasible',
    };
    if (found.cycles < cyclesOf(this.best)) this.best = candidate;
  }

  /**
   * The selections that look as hopeful as the best race with it. The winner's bound is the one reported, so it gets a
   * long run of its own, even beyond the effort. Whatever is left then goes to more plans, and to the selections that
   * might still beat it.
   */
  private settle(explore: () => void): void {
    const hope = ({ run, bound }: Candidate): number => (run?.incumbent?.cycles ?? 2 * bound) + bound;
    const doubtful = (): Candidate[] =>
      this.candidates.filter((candidate) => this.isDoubtful(candidate)).sort((a, b) => hope(a) - hope(b));
    const race = (open: readonly Candidate[], whole: number): void => {
      const batch = open.slice(0, RACERS);
      if (whole > 0 && batch.length > 0 && this.spent() < Infinity)
        this.improve(batch.map((candidate) => ({ candidate, part: whole / batch.length })));
    };
    const left = (): number => 1 - this.spent();
    const hopeful = doubtful().filter((candidate) => !this.best || hope(candidate) <= hope(this.best) + 1);
    if (hopeful.some((candidate) => candidate !== this.best)) race(hopeful, Math.min(RACE, left()));
    const served = new Set<Candidate>();
    for (let round = 0; round < 2; round++) {
      const leader = this.best ?? doubtful().at(0);
      const isTimed = this.options.timeLimitSeconds !== undefined;
      if (leader && this.isDoubtful(leader) && !served.has(leader)) {
        served.add(leader);
        race([leader], isTimed ? left() : this.scaled(LAST_RUN));
      }
      explore();
      const rivals = doubtful().filter((candidate) => !served.has(candidate));
      race(rivals.slice(0, round === 0 ? RACERS : 1), round === 0 ? left() / 2 : left());
    }
  }

  /** A part of the effort, made less while the best selection is large and well above its bound. */
  private scaled(part: number): number {
    const { best } = this;
    const isDear = best && best.problem.operations.length > MANY_TRANSFERS && cyclesOf(best) > 1.02 * best.bound;
    return isDear ? SHARE_WITH_MANY * part : part;
  }

  private searchRolled(): Found | number {
    return searchRolled(
      this.selector,
      this.candidates.at(0)?.plan ?? this.first,
      this.needed(),
      () => this.spent() < 2,
    );
  }

  /** No selection fits the program memory unrolled. */
  private overlong(tried: number | undefined): Found {
    const { kernel, machine } = this.selector;
    const { words, loops } = machine.core.sequencer;
    const rolled = tried !== undefined && tried < Infinity ? tried : loops > 0 ? this.searchRolled() : Infinity;
    if (typeof rolled !== 'number') return rolled;
    if (rolled < Infinity) throw this.refusal([programTooLong(kernel.span, machine.core.name, rolled, words, true)]);
    const { body, startUp, problem, bounds } = this.candidates.reduce((a, b) =>
      simpleBound(b.bounds) < simpleBound(a.bounds) ? b : a,
    );
    const bound = simpleBound(bounds);
    const result =
      bound > words
        ? undefined
        : schedule({ ...problem, stages: 1, horizon: undefined }, { effort: Math.ceil(this.effort / 10) });
    if (result && !result.schedule) throw ourBug(noSchedule(result.status));
    const needed = result ? startUpWords(machine.core, startUp) + spanOf(applySchedule(body, result.schedule!)) : bound;
    throw this.refusal([programTooLong(kernel.span, machine.core.name, needed, words, result !== undefined)]);
  }

  /** What stopped the natural plan says most about the core. If a last resort was only too long, that follows. */
  private refusal(last: readonly Diagnostic[]): MicrofoldError {
    const first = this.refused.find(({ plan }) => plan === this.first)?.error.diagnostics ?? [];
    return missedGoal(...first, ...last);
  }
}

export const search = (selector: Selector, options: SearchOptions): Found => new Search(selector, options).run();
