/** The order that transfers must keep, other than through ordinary registers, within an iteration and across them. */
import { extentOf } from '../../model/loop-ir/verify.js';
import type { Place, Transfer, Value } from '../../model/transfer.js';
import type { Edge } from '../../scheduler/index.js';
import { groupBy } from '../../model/group-by.js';

/** The indices of the transfers that have the same key, leaving out those with none. */
function indicesBy(transfers: readonly Transfer[], key: (transfer: Transfer) => unknown): number[][] {
  const keyed = [...transfers.keys()].filter((index) => key(transfers[index]) !== undefined);
  return groupBy(keyed, (index) => key(transfers[index]));
}

/** The words of a port come in their order. */
function portEdges(transfers: readonly Transfer[]): Edge[] {
  const ports = indicesBy(transfers, ({ template }) =>
    (template.kind === 'receive' && !template.isRepeatable) || template.kind === 'send' ? template.part : undefined,
  );
  return ports.flatMap((turns) =>
    turns.map((from, turn) => ({
      from,
      to: turns[(turn + 1) % turns.length],
      delay: 1,
      distance: +(turn === turns.length - 1),
    })),
  );
}

/** The same for all values in one reserved register. */
export const reservedKey = ({ file, reserved }: Value): string => `${file.name} ${reserved}`;

/** A reserved register is read after the write that it wants, and written no earlier than the last read of the one before. */
function reservedEdges(transfers: readonly Transfer[]): Edge[] {
  const writers = new Map<string, number[]>();
  transfers.forEach(({ destinations }, index) => {
    for (const { value } of destinations)
      if (value.reserved !== undefined)
        writers.set(reservedKey(value), [...(writers.get(reservedKey(value)) ?? []), index]);
  });
  const latency = (writer: number): number => transfers[writer].template.latency;
  return transfers.flatMap(({ template, operands, pointerStep }, reader) =>
    operands.flatMap((operand, input) => {
      const lag = template.inputs[input].cycle ?? 0;
      const all = operand.kind === 'register' && writers.get(reservedKey(operand.value));
      if (!all) return [];
      const turn = operand.distance > 0 ? 0 : reader;
      const [last, next] = [all.findLast((one) => one < turn), all.find((one) => one >= turn)];
      const [from, to] = [last ?? all.at(-1)!, next ?? all[0]];
      const written = { from, to: reader, delay: latency(from) - lag, distance: +(last === undefined) };
      return pointerStep
        ? [written]
        : [written, { from: reader, to, delay: 1 - latency(to) + lag, distance: +(next === undefined) }];
    }),
  );
}

/**
 * Each word of a ring meets every access in turn, from the highest offset down, and an access at offset a touches
 * what one at offset b touches a - b iterations later. So sorting a ring's accesses gives the life of any one word,
 * and each access need only be tied to the nearest write on either side. In an area that stands still, the accesses
 * in serial order are that life, but a write shields only those that surely touch the same word.
 */
function memoryEdges(transfers: readonly Transfer[], area: readonly number[]): Edge[] {
  const ring = transfers[area[0]].place!.ring;
  const offset = (index: number): number | undefined => transfers[index].place!.offset;
  const writes = (index: number): boolean => transfers[index].template.kind === 'write';
  const life = ring === undefined ? area : area.toSorted((a, b) => offset(b)! - offset(a)! || a - b);
  const edges: Edge[] = [];
  const stores = [...life.keys()].filter((at) => writes(life[at]));
  life.forEach((access, at) => {
    const next = stores.findIndex((place) => place > at);
    const after = next < 0 ? stores.length : next;
    for (const direction of writes(access) ? [1] : [1, -1])
      for (let count = 0; count < stores.length - +writes(access); count++) {
        const turn = direction > 0 ? after + count : after - 1 - count;
        const other = life[stores[(turn + stores.length) % stores.length]];
        const distinct =
          ring === undefined &&
          offset(access) !== undefined &&
          offset(other) !== undefined &&
          offset(access) !== offset(other);
        if (distinct) continue;
        const [from, to] = direction > 0 ? [access, other] : [other, access];
        const around = +(turn < 0 || turn >= stores.length);
        edges.push({
          from,
          to,
          delay: 1,
          distance: ring === undefined ? around : offset(from)! - offset(to)! + around * ring,
        });
        if (ring !== undefined || offset(other) === undefined || offset(other) === offset(access)) break;
      }
  });
  return edges;
}

/** Further than this, two accesses that might meet are taken to. */
const FURTHEST = 64;

const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/**
 * The fewest passes, from `least` on, after which `to` may touch a word that `from` has touched; `undefined` if it
 * never does. The passes are those of the loop at `depth`, or at depth 0 the iterations. Both are in the same area.
 */
export function distanceBetween(from: Place, to: Place, depth: number, least: number): number | undefined {
  if (from.offset === undefined || to.offset === undefined) return least;
  if (!from.steps || !to.steps) return from.offset === to.offset ? least : undefined;
  const [a, b] = [from.steps, to.steps];
  if (depth === 0 && least > 0 && a.slide !== 0) return least;
  const inStep = a.strides.slice(0, depth).every((stride, at) => stride === b.strides[at]);
  const free = inStep ? depth : 0;
  const [[loA, hiA], [loB, hiB]] = [from, to].map(({ offset, steps }) =>
    extentOf({ base: offset!, strides: steps!.strides }, steps!.trips, free),
  );
  const grain = [...a.strides.slice(free), ...b.strides.slice(free)].reduce(gcd, 0);
  const stride = inStep && depth > 0 ? a.strides[depth - 1] : 0;
  for (let distance = least; distance < (depth > 0 ? a.trips[depth - 1] : Infinity); distance++) {
    const shift = distance * stride;
    const meets =
      loA <= hiB + shift && loB + shift <= hiA && (grain === 0 || (to.offset + shift - from.offset) % grain === 0);
    if (meets || distance === FURTHEST) return distance;
    if (stride === 0) break;
  }
  return undefined;
}

/** Accesses that step with their loops. Those of one pass that may meet are in their serial order. */
function steppedEdges(transfers: readonly Transfer[], area: readonly number[]): Edge[] {
  const writes = (index: number): boolean => transfers[index].template.kind === 'write';
  return area.flatMap((from) =>
    area.flatMap((to) => {
      if (from === to || !(writes(from) || writes(to))) return [];
      const [first, second] = [transfers[from].place!, transfers[to].place!];
      const distance = distanceBetween(first, second, first.steps!.trips.length, from < to ? 0 : 1);
      return distance === undefined ? [] : { from, to, delay: 1, distance };
    }),
  );
}

export function orderingEdges(transfers: readonly Transfer[]): Edge[] {
  const areas = indicesBy(transfers, ({ place }) => place?.area);
  return [
    ...portEdges(transfers),
    ...reservedEdges(transfers),
    ...areas.flatMap((area) => (transfers[area[0]].place!.steps ? steppedEdges : memoryEdges)(transfers, area)),
  ];
}
