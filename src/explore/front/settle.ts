/** One job: narrows the gap at one budget, between the area that is proved needed and the area that is known to do. */
import { candidatesOf } from './candidates.js';
import { roomFor, type Demand } from './demands.js';
import { undominated, type Design } from './design.js';
import { forceDirected, forceDirectedWork } from './force-directed.js';
import { Judge, type Facts } from './judge.js';
import { areaOf, type Space, type Units } from './space.js';

export interface Gap {
  readonly budget: number;
  /** Less area is proved impossible. */
  readonly floor: number;
  /** Only less area is of interest. */
  readonly ceiling: number;
  /** The cheapest that is known to meet the budget. */
  readonly units: Units | undefined;
}

export interface SettleOrder extends Gap {
  readonly space: Space;
  readonly facts: Facts;
  readonly effort: number;
  readonly deadline: number;
}

export interface Settlement {
  readonly floor: number;
  readonly designs: readonly Design[];
  readonly facts: Facts;
  readonly work: number;
}

/** The effort of the first job for a budget. */
export const FIRST_EFFORT = 20_000;

/** Parts of a job's effort: for the ascent, for a search that could raise the floor, and for any other. */
const [ASCENT, PROOF, TRY] = [0.7, 0.3, 0.04];

/** Tries the candidates cheapest first, so the first that does is the optimum if all before it were refuted. */
function ascend(judge: Judge, demands: readonly Demand[], { budget, floor, ceiling, effort }: SettleOrder): number {
  let firstOpen = Infinity;
  const mayDo = (units: Units): boolean =>
    judge.isSpent() || judge.attempt(units, budget, (effort * PROOF) / 2, false) !== 'refuted';
  for (const { area, units } of candidatesOf(judge.space, demands, ceiling, judge, mayDo)) {
    if (!units || judge.isSpent()) return Math.min(firstOpen, area);
    if (area < floor) continue;
    const outcome = judge.attempt(units, budget, effort * (firstOpen === Infinity ? PROOF : TRY), false);
    if (outcome === 'open') firstOpen = Math.min(firstOpen, area);
    if (typeof outcome === 'string') continue;
    judge.attempt(outcome.units, outcome.cycles, effort * TRY, true);
    return Math.min(firstOpen, area);
  }
  return Math.min(firstOpen, ceiling);
}

/** The vectors with one or two copies fewer and up to two of another module of their family, the cheapest first. */
function neighboursOf(space: Space, units: Units): Units[] {
  const changed = (from: Units, m: number, by: number): Units => from.with(m, from[m] + by);
  const near = space.families.flatMap((family) =>
    family.flatMap((m) => {
      const fewer = [1, 2].flatMap((by) => (units[m] >= by ? [changed(units, m, -by)] : []));
      const others = family.filter((k) => k !== m);
      return [...fewer, ...fewer.flatMap((from) => others.flatMap((k) => [changed(from, k, 1), changed(from, k, 2)]))];
    }),
  );
  const allowed = near.filter(
    (one) => one.every((n, m) => n <= space.most[m]) && areaOf(space, one) < areaOf(space, units),
  );
  return allowed.sort((a, b) => areaOf(space, a) - areaOf(space, b));
}

/** Gives up units for as long as a brief search still meets the budget. */
function descend(judge: Judge, demands: readonly Demand[], from: Units, floor: number, order: SettleOrder): void {
  const { space, budget, effort } = order;
  for (let units: Units | undefined = from; units;) {
    const near: Units[] = neighboursOf(space, units);
    units = undefined;
    for (const one of near) {
      if (judge.isSpent()) return;
      if (areaOf(space, one) < floor || demands.some((demand) => roomFor(demand, one) < demand.count)) continue;
      const outcome = judge.attempt(one, budget, effort * TRY, false);
      if (typeof outcome === 'string') continue;
      units = outcome.units;
      break;
    }
  }
}

export function settle(order: SettleOrder): Settlement {
  const { space, budget, effort } = order;
  const judge = new Judge(space, order.facts, order.deadline);
  const settlement = (floor: number): Settlement => {
    return { floor, designs: undominated(judge.designs), facts: judge.learnt, work: judge.work };
  };
  if (!order.units && judge.attempt(space.most, budget, effort * PROOF, false) === 'refuted')
    return settlement(Infinity);

  const demands = judge.demandsAt(budget);
  judge.limit = effort * ASCENT;
  const floor = Math.max(order.floor, ascend(judge, demands, order));
  const cheapest = (): Design | undefined => undominated(judge.designs).findLast(({ cycles }) => cycles <= budget);
  if (floor >= Math.min(order.ceiling, cheapest()?.area ?? Infinity)) return settlement(floor);

  // Efforts grow fourfold, so this is true of one job for each budget, or of the first if the guess costs little.
  const price = forceDirectedWork(space, budget);
  if (price <= effort / 2 && (price > effort / 8 || effort <= FIRST_EFFORT) && Date.now() < order.deadline) {
    judge.work += price;
    judge.designs.push(...[forceDirected(space, budget) ?? []].flat());
  }
  judge.limit = judge.work + effort * (1 - ASCENT);
  const known = [order.units, cheapest()?.units].filter((units) => units !== undefined);
  const [start] = known.sort((a, b) => areaOf(space, a) - areaOf(space, b));
  if (start) descend(judge, demands, start, floor, order);
  return settlement(floor);
}
