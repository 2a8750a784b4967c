import type { Meter } from './meter.js';
import type { Model } from './model.js';
import { lastRead } from './problem.js';
import { FAR, modulo, UNFOLDED } from './paths.js';

/** The cycles from `birth` to `death`, both included; under folding, no more than a period. */
export interface Arc {
  readonly birth: number;
  readonly death: number;
}

/**
 * Gives each arc a register so that no two in a register overlap. On a line that succeeds whenever no cycle has more
 * arcs than registers, but on a circle it may not. The circle is cut where the fewest arcs cross; each of those gets a
 * register, which is then free only between the arc's two ends. The others are placed in order, with backtracking.
 */
export function colourArcs(
  arcs: readonly Arc[],
  registers: number,
  period: number,
  maxSteps: number,
  meter: Meter,
): number[] | 'impossible' | 'undecided' {
  const count = Math.min(registers, arcs.length);
  const cut = period === UNFOLDED ? 0 : quietestCut(arcs, period);
  const colour = arcs.map(() => -1);
  const busyUntil = new Array<number>(count).fill(-1);
  const neededFrom = new Array<number>(count).fill(FAR);
  const inner: { index: number; birth: number; death: number }[] = [];
  let crossing = 0;
  for (const [index, arc] of arcs.entries()) {
    const birth = period === UNFOLDED ? arc.birth : modulo(arc.birth - cut, period);
    const death = birth + arc.death - arc.birth;
    if (period === UNFOLDED || death < period) inner.push({ index, birth, death });
    else if (crossing === count) return 'impossible';
    else {
      busyUntil[crossing] = death - period;
      neededFrom[crossing] = birth;
      colour[index] = crossing++;
    }
  }
  inner.sort((a, b) => a.birth - b.birth || b.death - a.death || a.index - b.index);
  const byNeed = busyUntil.map((_, register) => register).sort((a, b) => neededFrom[a] - neededFrom[b] || a - b);

  const deadEnds = new Set<string>();
  const stateAt = (i: number): string => `${i}:${busyUntil.map((until) => (until < inner[i].birth ? '' : until))}`;
  const replaced: number[] = [];
  meter.steps += 25 * arcs.length;
  const limit = meter.steps + maxSteps;
  for (let i = 0; i < inner.length;) {
    const { index, birth, death } = inner[i];
    const tried = colour[index];
    if (tried >= 0) busyUntil[tried] = replaced[i];
    meter.steps += deadEnds.size > 0 ? 20 * count : count;
    // Free registers that are needed again at the same time are alike, so only one of them is tried.
    const after = tried >= 0 ? neededFrom[tried] : death;
    const isDeadEnd = tried < 0 && deadEnds.size > 0 && deadEnds.has(stateAt(i));
    const register = isDeadEnd ? undefined : byNeed.find((r) => busyUntil[r] < birth && neededFrom[r] > after);
    colour[index] = register ?? -1;
    if (register !== undefined) {
      replaced[i++] = busyUntil[register];
      busyUntil[register] = death;
    } else if (i === 0) return 'impossible';
    else if (meter.steps > limit) return 'undecided';
    else deadEnds.add(stateAt(i--));
  }
  return colour;
}

/** The potential into which the fewest arcs continue from the one before. */
function quietestCut(arcs: readonly Arc[], period: number): number {
  const entering = new Int32Array(period);
  for (const { birth, death } of arcs) for (let cycle = birth + 1; cycle <= death; cycle++) entering[cycle % period]++;
  return entering.reduce((best, count, cut) => (count < entering[best] ? cut : best), 0);
}

/** Registers for all the values of a schedule whose edges hold, if a short search finds them. */
export function colourStores(model: Model, start: Int32Array, period: number, meter: Meter): number[][] | undefined {
  const registers: number[][] = [];
  for (const store of model.stores) {
    const arcs = store.values.map((value) => {
      const birth = start[value.producer] + model.latency[value.producer];
      return { birth, death: lastRead(value, start, birth) };
    });
    const colours = colourArcs(arcs, store.registers, period, 20_000 + 400 * arcs.length, meter);
    if (typeof colours === 'string') return undefined;
    registers.push(colours);
  }
  return registers;
}
