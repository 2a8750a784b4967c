import { colourStores } from '../colouring.js';
import { deadlineAt } from '../frame.js';
import { alignToZero } from '../heuristics/justification.js';
import type { Meter } from '../meter.js';
import { spanOf, type Model } from '../model.js';
import { edgeWeights, longestPaths } from '../paths.js';
import { Random } from '../random.js';
import type { Schedule } from '../result.js';
import { demandsOf, type Demands } from './demands.js';
import { Draft } from './draft.js';
import { Repair } from './repair.js';

/** Steps for each operation: a repair this quick doubles the next cut, and one this slow is given up. */
const QUICK = 80;
const PATIENCE_WITH_MANY = 500;
const PATIENCE_WITH_ONE = 3000;

/** In cycles. It doubles after each failure. */
const LEEWAY = 6;

/** A draft keeps a count for each thing and mode in each potential. */
const MOST_CELLS = 1 << 24;

/** Shortens a folded schedule with stores by cutting out potentials, and repairing what that overfills. */
export class Shrinker {
  private readonly random = new Random(5);
  private readonly demands: Demands;
  private repair: Repair | undefined;
  /** What the last repair gave, if it succeeded. */
  private repaired: Schedule | undefined;
  private gain = 1;
  /** How far the schedule may spread at either end. It is kept small, since every cycle of span is a program word. */
  private leeway = LEEWAY;
  private spent = 0;
  private patience = 0;

  constructor(
    private readonly model: Model,
    private readonly meter: Meter,
  ) {
    this.demands = demandsOf(model);
    meter.steps += 100 * model.size;
  }

  /** Works for about `steps` on a schedule with fewer cycles than the incumbent. None has fewer than `least`. */
  shrink(incumbent: Schedule, least: number, steps: number): Schedule | undefined {
    const { model, meter } = this;
    const limit = meter.steps + steps;
    const period = this.repair?.draft.period ?? 0;
    if (period >= incumbent.cycles || period < least || this.spent > this.patience) this.begin(incumbent, least);
    const { repair } = this;
    const before = meter.steps;
    const isRepaired = repair?.run(Math.max(steps >> 1, limit - before));
    this.spent += meter.steps - before;
    if (!repair || !isRepaired) return undefined;
    const start = alignToZero(model, repair.draft.start);
    const cycles = repair.draft.period;
    const registers = colourStores(model, start, cycles, meter);
    if (registers) return (this.repaired = { cycles, start: Array.from(start), registers });
    this.repair = undefined;
    return undefined;
  }

  private begin(incumbent: Schedule, least: number): void {
    const { model, meter, demands } = this;
    const { cycles, start } = incumbent;
    const last = this.repaired === incumbent ? this.repair?.draft : undefined;
    const hasFailed = this.repair !== undefined && this.repair.draft.period < cycles;
    const gain = last && this.spent < QUICK * model.size ? 2 * this.gain : last ? this.gain >> 1 : 1;
    this.patience = hasFailed && this.gain === 1 ? 1.5 * this.patience : PATIENCE_WITH_ONE * model.size;
    this.leeway = hasFailed && this.gain === 1 ? 2 * this.leeway : LEEWAY;
    this.gain = Math.max(1, Math.min(gain, (cycles - least) >> 1));
    if (this.gain > 1) this.patience = PATIENCE_WITH_MANY * model.size;
    this.spent = 0;
    this.repair = this.repaired = undefined;
    if (cycles * (demands.capacity.length + demands.modes) > MOST_CELLS) return;

    const period = cycles - this.gain;
    const span = spanOf(model, start);
    const deadline = Math.min(deadlineAt(model, period), span + 2 * Math.min(period, this.leeway));
    const margin = Math.max(0, (deadline - span) >> 1);
    const kept = this.cut(incumbent);
    const closed = Int32Array.from(start, (cycle, v) =>
      Math.max(model.release[v], margin + Math.floor(cycle / cycles) * period + kept[cycle % cycles]),
    );
    const { length, cycle } = longestPaths(model.graph, edgeWeights(model.graph, period), closed, 'forward', meter);
    meter.steps += 20 * model.size;
    if (cycle || spanOf(model, length) > deadline) return;
    const draft = new Draft(model, demands, period, length, deadline, meter);
    this.repair = new Repair(draft, this.random, meter);
    if (!last) return;

    // Most of each price is inherited, since prices are what the search has learnt about where there is room.
    const turned = last.start[0] - start[0];
    for (let thing = 0; thing < demands.capacity.length; thing++) {
      for (let potential = 0; potential < cycles; potential++) {
        const cell = thing * period + ((margin + kept[potential]) % period);
        const price = last.congestion.price[thing * cycles + ((potential + turned) % cycles)];
        draft.congestion.raisePrice(cell, (3 * (price - draft.congestion.price[cell])) >> 2);
      }
    }
  }

  /** Cuts out some of the potentials in which the busiest resources do least. Gives how many are kept before each. */
  private cut({ cycles, start }: Schedule): Int32Array {
    const { useBegin, useThing, useAt, capacity } = this.demands;
    const uses = capacity.map(() => 0);
    for (const thing of useThing) uses[thing]++;
    const worth = uses.map((count, thing) => {
      const busy = count / capacity[thing] / cycles;
      return (busy * busy * busy * busy) / capacity[thing];
    });
    const load = new Float64Array(cycles);
    start.forEach((cycle, v) => {
      for (let use = useBegin[v]; use < useBegin[v + 1]; use++)
        load[(cycle + useAt[use]) % cycles] += worth[useThing[use]];
    });
    for (let cuts = 0; cuts < this.gain;) {
      let cut = this.random.below(cycles);
      for (let draws = cycles >> 1; draws > 0; draws--) {
        const other = this.random.below(cycles);
        if (load[other] < load[cut]) cut = other;
      }
      this.meter.steps += cycles;
      if (load[cut] === Infinity) continue;
      for (const side of [1, cycles - 1]) load[(cut + side) % cycles] += load[cut] + 0.1;
      load[cut] = Infinity;
      cuts++;
    }
    const kept = new Int32Array(cycles);
    for (let i = 1; i < cycles; i++) kept[i] = kept[i - 1] + (load[i - 1] === Infinity ? 0 : 1);
    return kept;
  }
}
