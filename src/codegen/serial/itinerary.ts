/** The cheapest route that is open just now, given the registers that are full and the units that are busy. */
import type { RegisterFile } from '../../model/core.js';
import type { Network, Router } from '../select/router.js';
import { travel, type Leg } from '../select/routes.js';
import type { Cargo, Goal, Origin } from './cargo.js';
import type { Sequence } from './sequence.js';

/** Enough to choose between equal files, and no more. */
const CROWDING = 0.15;
const CONGESTION = 0.2;

/** A slight preference for the idler of equal parts, which grows steeply as one nears the greatest load. */
export function burden({ balance, load, heaviest }: Sequence, resource: string): number {
  const share = (load.get(resource) ?? 0) / heaviest;
  return balance * share * (0.2 + 0.8 * share * share * share);
}

/** Next to nothing, until a file's write ports are nearly as busy as the busiest unit or bus. */
export function congestion({ balance, writing, heaviest }: Sequence, file: RegisterFile): number {
  return balance * Math.min(1, CONGESTION * ((writing.get(file) ?? 0) / heaviest) ** 4);
}

export function planRoute(
  router: Router,
  sequence: Sequence,
  cargo: Cargo,
  network: Network,
  origins: readonly Origin[],
  goal: Goal,
  blocked: ReadonlySet<Leg | Origin>,
): { origin: Origin; legs: Leg[] } | undefined {
  const { stops } = router;
  const targets =
    'file' in goal ? [] : goal.flatMap((holder) => [stops.holding(holder, true), stops.holding(holder, false)]);
  const there = origins.find(
    ({ stop, cost }) => cost < 0.4 && targets.includes(stop) && origins.every((other) => other.cost >= cost),
  );
  if (there) return { origin: there, legs: [] };
  const cost = new Float64Array(stops.count).fill(Infinity);
  for (const origin of origins) cost[origin.stop] = Math.min(cost[origin.stop], origin.cost);
  const price = (leg: Leg, final = false): number => {
    if (blocked.has(leg) || cargo.level === 0 || (leg.kind === 'wire' && !final && !sequence.hasRoomNow(leg.file)))
      return Infinity;
    const busy =
      leg.kind === 'wire'
        ? CROWDING * sequence.crowding(leg.file) + congestion(sequence, leg.file)
        : burden(sequence, leg.kind === 'issue' ? leg.template.part.name : leg.memory.name);
    return network.price(leg, cargo.level) + busy;
  };
  const { last } = travel(network.leaving, cost, price, targets);
  const endings =
    'file' in goal
      ? network.leaving
          .flat()
          .flatMap((leg) =>
            leg.kind === 'wire' && leg.file === goal.file
              ? [{ stop: leg.from, legs: [leg], cost: cost[leg.from] + price(leg, goal.reserved !== undefined) }]
              : [],
          )
      : targets.map((stop) => ({ stop, legs: [] as Leg[], cost: cost[stop] }));
  const best = endings
    .filter((ending) => ending.cost < Infinity)
    .sort((a, b) => a.cost - b.cost)
    .at(0);
  if (!best) return undefined;
  let { stop } = best;
  const legs: Leg[] = [...best.legs];
  for (let leg = last[stop]; leg; leg = last[(stop = leg.from)]) legs.unshift(leg);
  return { origin: origins.find((origin) => origin.stop === stop && origin.cost === cost[stop])!, legs };
}
