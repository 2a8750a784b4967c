/** The selections that have been made, and how the scheduler's effort is shared among them. */
import {
  checkSchedule,
  DEFAULT_EFFORT,
  quickBounds,
  schedule,
  type Bound,
  type Options,
  type Problem,
  type Progress,
  type Result,
} from '../../scheduler/index.js';
import type { ChosenBlock } from '../alternatives/block.js';
import { startUpRows, wordsToGoRound } from '../layout/fold.js';
import { wordsIn } from '../layout/rows.js';
import type { Plan } from '../legalise/plan.js';
import { totalTraffic } from '../report/traffic.js';
import {
  iterationProblem,
  scheduleOf,
  scheduleOnce,
  simpleBound,
  type BlockProblem,
  type ScheduledBlock,
} from '../schedule/problem.js';
import type { Selection } from './complete.js';
import type { Selector } from './selection.js';

interface Task {
  readonly problem: Problem;
  readonly limits: Pick<Options, 'effort' | 'timeLimitSeconds' | 'below' | 'resume'>;
}

/** Schedules independent problems, perhaps side by side. The results are in order; a stop may leave off the last. */
export type Runner = (tasks: readonly Task[], onProgress: (index: number, progress: Progress) => void) => Result[];

export interface SearchOptions extends Pick<Options, 'effort' | 'timeLimitSeconds' | 'onProgress' | 'shouldStop'> {
  readonly stages?: number;
  /** The search ends once it has this many cycles or fewer. */
  readonly enough?: number;
  /** No program has fewer cycles. */
  readonly floor?: number;
  /** Plans tried while none has worked. */
  readonly mostFallbacks?: number;
  /** By default the problems run one after another. */
  readonly runAll?: Runner;
}

export interface Candidate {
  readonly plan: Plan;
  readonly selection: Selection;
  readonly body: BlockProblem;
  readonly startUp: ScheduledBlock;
  readonly problem: Problem;
  readonly bounds: readonly Bound[];
  /** Proved, for this selection. */
  bound: number;
  /** The last run, and the last as it would be reported, once a run has given a schedule. */
  run?: Options['resume'];
  result?: Result;
  expanded: boolean;
  /** Memory accesses and bus transfers. Among equally fast selections the one with the fewest wins. */
  readonly traffic: number;
}

/** Parts of the effort: for trying plans, for one race between selections, and for the last run of the best. */
const PLANS = 0.6;
/** With no time limit, plans are tried until this part has gone since the last that gained, and for no more than the second. */
const PATIENCE = 0.25;
const MOST_FOR_PLANS = 2.5;
/** A larger selection is dearer to make. */
const PATIENCE_PER_TRANSFER = 0.0015;
const RACE = 0.15;
const LAST_RUN = 0.9;
/** What that run earns on top if it narrows the gap to one cycle. */
const LAST_CYCLE = 0.6;
const RACERS = 3;
/** Past this many transfers, a short run says little of what a selection can reach, and everything is dearer. */
const MANY_TRANSFERS = 400;
const SHARE_WITH_MANY = 0.7;
/** Past this many, a short run would be spent on setting the problem up. */
const VERY_MANY_TRANSFERS = 3500;

export const cyclesOf = (candidate: Candidate | undefined): number => candidate?.result?.schedule?.cycles ?? Infinity;

export const startUpWords = ({ selection, startUp }: Pick<Candidate, 'selection' | 'startUp'>): number =>
  wordsIn(startUpRows(startUp, selection.startUp.clearing.rows));

/** Equal for selections that the scheduler cannot tell apart. */
const fingerprint = ({ operations, edges, stores }: Problem): string => JSON.stringify([operations, edges, stores]);

export class Portfolio {
  readonly candidates: Candidate[] = [];
  best: Candidate | undefined;
  readonly effort: number;
  /** What has been spent, other than by the selector. */
  work = 0;
  private readonly scheduled = new Set<string>();
  /** The part of the effort that was gone when a new plan last saved a cycle in fifty. */
  private gainedAt = 0;
  private readonly began = performance.now();

  constructor(
    private readonly selector: Selector,
    private readonly options: SearchOptions,
  ) {
    this.effort = options.effort ?? DEFAULT_EFFORT;
  }

  /** The part of the effort, or of the time, that is gone. */
  spent(): number {
    const { timeLimitSeconds, shouldStop } = this.options;
    if (shouldStop?.() || cyclesOf(this.best) <= (this.options.enough ?? 0)) return Infinity;
    return timeLimitSeconds === undefined
      ? (this.work + this.selector.work) / this.effort
      : (performance.now() - this.began) / 1000 / timeLimitSeconds;
  }

  /** `share` is of the usual patience. */
  hasEffortForPlans(share: number): boolean {
    const spent = this.spent();
    if (this.options.timeLimitSeconds !== undefined) return spent < PLANS;
    const patience = Math.min(PLANS, PATIENCE + PATIENCE_PER_TRANSFER * this.candidates[0].problem.operations.length);
    return spent < this.gainedAt + share * patience && spent < MOST_FOR_PLANS;
  }

  /** Gives the newcomer a short run, if its bound could beat the best so far. */
  enter(plan: Plan, selection: Selection, chosen?: ChosenBlock): void {
    const { core } = this.selector.machine;
    const body = iterationProblem(core, selection.body, this.selector.kernel.name);
    const startUp = scheduleOnce(core, selection.startUp.block);
    const problem: Problem = {
      ...body.problem,
      goal: 'period',
      stages: this.options.stages,
      horizon: Math.max(0, core.sequencer.words - startUpWords({ selection, startUp }) - wordsToGoRound(core)),
    };
    const print = fingerprint(problem);
    const incumbent = chosen && scheduleOf(body, chosen);
    if (incumbent ? checkSchedule(problem, incumbent).length > 0 : this.scheduled.has(print)) return;
    this.scheduled.add(print);
    const bounds = quickBounds({ ...problem, horizon: undefined });
    const candidate: Candidate = {
      plan,
      selection,
      body,
      startUp,
      problem,
      bounds,
      bound: simpleBound(bounds),
      expanded: false,
      traffic: totalTraffic(selection.body.transfers),
      run: incumbent && { incumbent, lowerBound: 0, attempts: [] },
    };
    this.candidates.push(candidate);
    this.selector.noteProgram();
    const before = cyclesOf(this.best);
    const first = problem.operations.length > VERY_MANY_TRANSFERS ? PLANS : 0.06;
    if (candidate.bound < this.ceilingFor(candidate) && candidate.bound <= problem.horizon!)
      this.improve([{ candidate, part: this.best ? (selection.origin || chosen ? 0.02 : 0.1) : first }]);
    const hasGained = before < Infinity && cyclesOf(this.best) <= 0.98 * before;
    if (hasGained && this.spent() < Infinity) this.gainedAt = this.spent();
  }

  /** The scheduler's limits for a part of the whole effort. */
  limits(part: number): Pick<Options, 'effort' | 'timeLimitSeconds'> {
    const { timeLimitSeconds } = this.options;
    return timeLimitSeconds === undefined
      ? { effort: Math.ceil(part * this.effort) }
      : { timeLimitSeconds: Math.min(part, Math.max(0, 1 - this.spent())) * timeLimitSeconds };
  }

  private isDoubtful({ bound, problem }: Candidate): boolean {
    return bound < cyclesOf(this.best) && bound <= problem.horizon!;
  }

  /** The fewest cycles with which a candidate would not be the best. */
  private ceilingFor({ traffic }: Candidate): number {
    return cyclesOf(this.best) + +(this.best !== undefined && traffic < this.best.traffic);
  }

  /** Gives each candidate a part of the whole effort. No run depends on another, so their timing changes nothing. */
  private improve(batch: readonly { candidate: Candidate; part: number }[]): void {
    const below = cyclesOf(this.best);
    const { onProgress, shouldStop, runAll } = this.options;
    const tasks = batch.map(({ candidate, part }) => ({
      problem: candidate.problem,
      limits: { below: this.ceilingFor(candidate), resume: candidate.run, ...this.limits(part) },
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
    results.forEach((result, index) => this.record(batch[index].candidate, result, tasks[index].limits.below));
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
    this.selector.routers.graph.meter.clock?.noteProgram();
    if (found.cycles < this.ceilingFor(candidate)) this.best = candidate;
  }

  /**
   * The selections that look as hopeful as the best race with it. The winner's bound is the one reported, so it gets a
   * long run of its own, even beyond the effort. Whatever is left then goes to more plans, and to the selections that
   * might still beat it.
   */
  settle(explore: () => void): void {
    const hope = ({ run, bound }: Candidate): number => (run?.incumbent?.cycles ?? 2 * bound) + bound;
    const doubtful = (): Candidate[] =>
      this.candidates.filter((candidate) => this.isDoubtful(candidate)).sort((a, b) => hope(a) - hope(b));
    const race = (open: readonly Candidate[], whole: number): void => {
      const batch = open.slice(0, RACERS);
      if (whole > 0 && batch.length > 0 && this.spent() < Infinity)
        this.improve(batch.map((candidate) => ({ candidate, part: whole / batch.length })));
    };
    const left = (): number => 1 + (this.options.timeLimitSeconds === undefined ? this.gainedAt : 0) - this.spent();
    const hopeful = doubtful().filter((candidate) => !this.best || hope(candidate) <= hope(this.best) + 1);
    if (hopeful.some((candidate) => candidate !== this.best)) race(hopeful, Math.min(RACE, left()));
    const served = new Set<Candidate>();
    for (let round = 0; round < 2; round++) {
      const leader = this.best ?? doubtful().at(0);
      const isBounded = this.options.timeLimitSeconds !== undefined || !this.best;
      if (leader && this.isDoubtful(leader) && !served.has(leader)) {
        served.add(leader);
        const gap = (): number => cyclesOf(leader) - leader.bound;
        const before = gap();
        race([leader], isBounded ? left() : this.scaled(LAST_RUN));
        if (!isBounded && before > 1 && gap() === 1) race([leader], LAST_CYCLE);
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
}
