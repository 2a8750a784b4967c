/** Selects and schedules the blocks of a loop program. A loop's body is tried under several plans, as its cycles deserve. */
import type { Memory } from '../../model/core.js';
import { outOfRegisters } from '../../model/diagnostics/compiling.js';
import { MicrofoldError, missedGoal } from '../../model/diagnostics/diagnostic.js';
import { narrowestType, typeName } from '../../model/integers.js';
import { isLoopBody, type BasicBlock, type Nested } from '../../model/loop-ir/ir.js';
import { quickBounds, type Result, type Schedule } from '../../scheduler/index.js';
import { bindBlock, type BlockSite } from '../bind/blocks.js';
import type { Plan } from '../legalise/plan.js';
import { assignPointers, type Addressed } from '../pointers/index.js';
import { totalTraffic } from '../report/traffic.js';
import { blockTask, fitsInOrder, type BlockTask } from '../schedule/blocks.js';
import { simpleBound } from '../schedule/problem.js';
import { Routers } from '../select/routers.js';
import type { Budget } from './budget.js';
import { chooseBody } from './chosen-body.js';
import { routersFor } from './lowering.js';

export interface SolvedBlock {
  readonly task: BlockTask;
  readonly result: Result;
  readonly schedule: Schedule;
}

export const isRefusal = (error: unknown): error is MicrofoldError =>
  error instanceof MicrofoldError && error.fault === 'goal';

/** Parts of the effort: for straight code, for the first run on a loop's body, and for all its further plans. */
const STRAIGHT = 0.015;
const FIRST_RUN = 0.05;
const PLANS = 0.6;
/** And for searching all the alternatives of a body with this many transfers, unless it has a slight part of the cycles. */
const CHOOSING = 0.25;
const SMALL = 40;
const SLIGHT = 0.03;
/** A body this near its resource bound is left as it is. */
const NEAR = 1.01;
const NEAR_IF_LARGE = 1.03;
/** Its selection is, if the scheduler's bound is this near, and the schedule near that. */
const GOOD_SELECTION = 1.08;
/** In transfers. */
const LARGE = 400;
/** For each op of a block, the effort that selection may lose on what the core lacks. */
const OP_WORK = 2000;
const BLOCK_WORK = 150_000;

/** What is changed, one at a time, when a block is refused. */
const FALLBACKS: readonly Partial<Plan>[] = [
  { order: 'strict' },
  { rescale: false },
  { snapshots: true, share: 'none' },
  { sums: 'written', repeat: 'all' },
];

export class BlockSearch {
  /** By the shape of a body, the plan that did best and what it reached. */
  private readonly winners = new Map<string, Plan>();

  constructor(
    private readonly routers: Routers,
    /** The memories that turn whole, and whether the start-up code can leave constants in registers. */
    private readonly surroundings: [turning: readonly Memory[], presets: boolean],
    private readonly budget: Budget,
    /** Some other program works already, so a refusal is not worth fighting. */
    private readonly hasty = false,
  ) {}

  /** `weight` is the part of the program's cycles that the block is likely to take, and `floor` its resource bound. */
  solve(site: BlockSite, first: Plan, stages: number, weight: number, floor: number): SolvedBlock {
    const { nested } = site;
    const shape = `${stages} ${JSON.stringify(first)} ${shapeOf(site)}`;
    const known = this.winners.get(shape);
    let { plan, ...best } = this.any(site, known ?? first, stages, weight);
    if (known || !isLoopBody(nested)) return best;
    // A large body is dear to select again, and its first run is too short to show what it can reach.
    const isLarge = best.task.problem.operations.length > LARGE;
    const goal = (isLarge ? NEAR_IF_LARGE : NEAR) * floor;
    const longRun = (): SolvedBlock =>
      (best.result.status !== 'optimal' &&
        best.schedule.cycles > goal &&
        this.budget.spent() < Infinity &&
        this.scheduled(best.task, 4 * FIRST_RUN * weight)) ||
      best;
    const isAsGoodAsAny = isLarge && best.result.lowerBound <= GOOD_SELECTION * floor;
    if (isAsGoodAsAny) best = longRun();
    const until =
      isAsGoodAsAny && best.schedule.cycles <= NEAR_IF_LARGE * best.result.lowerBound
        ? 0
        : this.budget.spent() + PLANS * weight;
    const tried = new Set([JSON.stringify(plan)]);
    for (
      let changes = this.changes(nested.block, best, plan);
      best.schedule.cycles > goal && changes.length > 0 && this.budget.spent() < until;
    ) {
      const other = { ...plan, ...changes.shift() };
      if (tried.has(JSON.stringify(other))) continue;
      tried.add(JSON.stringify(other));
      const found = this.better(site, other, stages, weight, best.schedule.cycles);
      if (found) [best, plan, changes] = [found, other, this.changes(nested.block, found, other)];
    }
    best = longRun();
    this.winners.set(shape, plan);
    const isOpen = best.schedule.cycles > Math.max(goal, floor) && best.task.problem.operations.length <= SMALL;
    return (isOpen && this.chosen(site, plan, stages, weight, best)) || best;
  }

  /** The scheduler's own choice of a loop's transfers, if that beats the best so far. */
  private chosen(
    site: BlockSite,
    plan: Plan,
    stages: number,
    weight: number,
    best?: SolvedBlock,
  ): SolvedBlock | undefined {
    if (best && (this.hasty || weight < SLIGHT || this.budget.spent() === Infinity)) return undefined;
    const router = this.routers.of({}, ...this.surroundings);
    const { meter } = router.graph;
    Object.assign(meter, { limit: meter.work + BLOCK_WORK, forLegalising: BLOCK_WORK });
    const toBeat = best && { cycles: best.schedule.cycles, traffic: totalTraffic(best.task.bound.block.transfers) };
    const { found, work } = chooseBody(site, plan, router, stages, {
      ...this.budget.limits(CHOOSING * (best ? weight : 1)),
      toBeat,
    });
    this.budget.charge(work);
    if (!found) return undefined;
    const result = this.budget.schedule(found.task.problem, FIRST_RUN * weight, Infinity, found.schedule);
    return { task: found.task, result, schedule: result.schedule! };
  }

  private changes({ ops }: BasicBlock, { task, result }: SolvedBlock, { surcharges, ways }: Plan): Partial<Plan>[] {
    // Sums of products of signals have no other form worth looking for.
    const isPlain = ops.every(
      (op) =>
        op.kind !== 'apply' ||
        (['add', 'sub', 'mul'].includes(op.op) && op.args.every((arg) => ops[arg].kind !== 'const')),
    );
    const loads = result.bounds.filter((bound) => bound.kind === 'resource').sort((a, b) => b.cycles - a.cycles);
    const crowded = loads
      .slice(0, 2)
      .filter(({ cycles }) => cycles === loads[0].cycles)
      .map(({ resource }) => task.problem.resources[resource].name);
    const spared = crowded.map((name) => ({
      surcharges: { ...surcharges, [name]: 2.5 * (Object.hasOwn(surcharges, name) ? surcharges[name] : 1) },
    }));
    return [
      { sums: 'arrival' },
      { order: 'strict' },
      { share: 'tight' },
      { ways: ways > 1 ? 1 : 2 },
      ...spared,
      ...(isPlain ? [] : [{ explore: 2 }, { rescale: false }]),
      { share: 'none' },
    ];
  }

  private any(site: BlockSite, first: Plan, stages: number, weight: number): SolvedBlock & { plan: Plan } {
    let refusal: MicrofoldError | undefined;
    for (const plan of [
      first,
      ...FALLBACKS.slice(0, this.hasty ? 1 : undefined).map((change): Plan => ({
        ...first,
        addresses: 'offsets',
        ...change,
      })),
    ]) {
      try {
        const found = this.scheduled(
          this.task(site, plan, stages),
          isLoopBody(site.nested) ? FIRST_RUN * Math.max(0.2, weight) : STRAIGHT,
        );
        if (found) return { ...found, plan };
      } catch (error) {
        if (!isRefusal(error)) throw error;
        refusal ??= error;
      }
    }
    const isSmall = isLoopBody(site.nested) && site.nested.block.ops.length <= SMALL;
    const chosen = isSmall && refusal?.diagnostics[0].code !== 'MF403' && this.chosen(site, first, stages, weight);
    if (chosen) return { ...chosen, plan: first };
    const { span, range } = site.nested.block.ops.at(-1)!;
    throw refusal ?? missedGoal(outOfRegisters(span, site.layout.core, typeName(narrowestType(range))));
  }

  private better(site: BlockSite, plan: Plan, stages: number, weight: number, below: number): SolvedBlock | undefined {
    try {
      const task = this.task(site, plan, stages);
      const found =
        simpleBound(quickBounds(task.problem)) < below ? this.scheduled(task, FIRST_RUN * weight, below) : undefined;
      return found && found.schedule.cycles < below ? found : undefined;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return undefined;
    }
  }

  /** Lending registers leaves the most room. Where the result is not sure to fit, doing without is safer if it works. */
  private task(site: BlockSite, plan: Plan, stages: number): BlockTask {
    const router = routersFor(plan, this.routers).of(plan.surcharges, ...this.surroundings);
    const address = (bound: Addressed): Addressed =>
      plan.addresses === 'streams' ? assignPointers(bound, this.routers) : bound;
    const { meter } = router.graph;
    const bind = (lending: boolean): BlockTask => {
      const needed = BLOCK_WORK + OP_WORK * site.nested.block.ops.length;
      const allowance = this.hasty ? needed / 4 : needed;
      Object.assign(meter, {
        limit: meter.work + allowance,
        forLegalising: allowance,
        deadline: meter.work + 2 * needed,
      });
      return blockTask(
        router.machine.core,
        bindBlock(site, plan, router, lending, address),
        isLoopBody(site.nested) ? stages : undefined,
      );
    };
    const lent = bind(true);
    if (fitsInOrder(lent.problem)) return lent;
    try {
      return bind(false);
    } catch (error) {
      if (!isRefusal(error) || lent.problem.stores!.some(({ registers }) => registers < 1)) throw error;
      return lent;
    }
  }

  private scheduled(task: BlockTask, share: number, below?: number): SolvedBlock | undefined {
    const result = this.budget.schedule(task.problem, share, below);
    return result.schedule && { task, result, schedule: result.schedule };
  }
}

/** Equal for blocks that differ only in their constants and addresses. */
function shapeOf({ nested, placement }: BlockSite): string {
  const label = (op: Nested['block']['ops'][number]): string =>
    op.kind === 'apply'
      ? op.op
      : 'scalar' in op
        ? placement.homes.get(op.scalar)!.name
        : 'array' in op
          ? placement.regions.get(op.array)!.memory.name
          : '';
  return nested.block.ops.map((op) => op.kind + label(op)).join();
}
