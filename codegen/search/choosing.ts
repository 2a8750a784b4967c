/** Lets the scheduler choose among a plan's alternatives: all of them for a small kernel, else those near the best program. */
import type { Plan } from '../legalise/plan.js';
import { applySchedule } from '../schedule/problem.js';
import { isRefusal } from './block-search.js';
import { chooseSelection, type Chosen } from './chosen.js';
import { fingerprintOf, type Lowering } from './lowering.js';
import { cyclesOf, Portfolio, type SearchOptions } from './portfolio.js';
import { Selector } from './selection.js';

import type { Request } from '../alternatives/index.js';

/** Parts of the effort: for all searches of whole kernels, for all windows, and for a search that gains nothing. */
const WHOLE = 2;
const WINDOWS = 2;
/** For a kernel that has no program yet. */
const FIRST_PROGRAM = 0.8;
/** Under a time limit, the part of it for one search of a whole kernel. */
const TIME_FOR_WHOLE = 0.3;
const PATIENCE = 0.1;
/** Further plans are searched until this part has gone since the last that gained. */
const PLAN_PATIENCE = 0.3;
/** In transfers. */
const LARGEST_FOR_WINDOWS = 1500;

export class Choosing {
  /** No search of a whole kernel has been left unfinished. */
  isComplete = true;
  private work = 0;
  private gainedAt = 0;
  private readonly searched = new Set<string>();

  constructor(
    private readonly selector: Selector,
    private readonly portfolio: Portfolio,
    private readonly options: SearchOptions,
    private readonly floor: number,
  ) {}

  /** `allowance` is for rewriting what the core lacks. */
  whole(plan: Plan, allowance: number): void {
    const { selector, portfolio } = this;
    const spent = this.work / portfolio.effort;
    const isTimed = this.options.timeLimitSeconds !== undefined;
    const left = isTimed
      ? TIME_FOR_WHOLE
      : spent > this.gainedAt + PLAN_PATIENCE
        ? 0
        : portfolio.best
          ? WHOLE - spent
          : FIRST_PROGRAM;
    this.isComplete &&= left > 0;
    if (left <= 0 || portfolio.spent() === Infinity) return;
    const [before, cycles] = [selector.spent, cyclesOf(portfolio.best)];
    try {
      const lowering = selector.lowerOpen(plan, allowance);
      const print = `${fingerprintOf(lowering)} ${plan.explore} ${plan.addresses}`;
      if (this.searched.size === this.searched.add(print).size) return;
      const { isCutShort, work } = this.choose(plan, lowering, portfolio.limits(left));
      this.isComplete &&= !isCutShort;
      this.work += work;
    } catch (error) {
      if (!isRefusal(error)) throw error;
    } finally {
      this.work += selector.spent - before;
      if (cyclesOf(portfolio.best) < cycles) this.gainedAt = this.work / portfolio.effort;
      portfolio.work -= Math.min(selector.work, selector.spent - before);
    }
  }

  /** `share` is of the usual patience. */
  windows(share: number): void {
    const { best, effort } = this.portfolio;
    const origin = best?.selection.origin;
    if (!origin || origin.transfers.length > LARGEST_FOR_WINDOWS || this.portfolio.spent() === Infinity) return;
    const { cycles, start } = applySchedule(best.body, best.result!.schedule!);
    // To the search of alternatives a chain is a register, which is written a cycle before it is read.
    const leads = origin.transfers.map(({ destinations }) => +destinations.some(({ value }) => value.file.isChain));
    const lead = +leads.includes(1);
    const incumbent = { ...origin, cycles, start: origin.places.map((at, own) => start[at] + lead - leads[own]) };
    if (this.selector.machine.hasLateInputs || incumbent.start.some(Number.isNaN)) return;
    this.selector.allow(effort / 8);
    try {
      this.choose(best.plan, origin.lowering, { ...this.portfolio.limits(WINDOWS), incumbent }, share);
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
  }

  private choose(plan: Plan, lowering: Lowering, request: Partial<Request>, share = 1): Chosen {
    const { portfolio, selector, options } = this;
    const { best } = portfolio;
    const chosen = chooseSelection(lowering, selector.routers, selector.kernel.span, {
      ...request,
      least: this.floor,
      patience: options.timeLimitSeconds === undefined ? share * PATIENCE * portfolio.effort : undefined,
      shouldStop: options.shouldStop,
      stages: options.stages,
      horizon: best?.problem.horizon ?? selector.machine.core.sequencer.words,
      toBeat: best && { cycles: cyclesOf(best), traffic: best.traffic },
    });
    if (chosen.found) portfolio.enter(plan, chosen.found.selection, chosen.found.block);
    return chosen;
  }
}
