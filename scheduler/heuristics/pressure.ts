import type { Meter } from '../meter.js';
import type { Model } from '../model.js';
import { lastRead } from '../problem.js';

interface Value {
  /** The registers of its store that are free in each cycle. */
  readonly free: Int32Array;
  readonly readers: readonly number[];
  readonly lags?: readonly number[];
}

/**
 * How many registers of each store an unfolded schedule leaves free in each cycle, kept up while operations move.
 * Counting is enough there: intervals on a line that never outnumber the registers can always be given registers.
 */
export class Pressure {
  private readonly results: Value[][];
  /** With how long after its start the operation last reads each. */
  private readonly operands: (Value & { readonly lag: number })[][];
  private readonly free: Int32Array[];
  /** For each operand of the moving operation, the last start of its other readers. */
  private readonly otherReads: number[] = [];

  /** Operations will end by `deadline`. */
  constructor(
    private readonly model: Model,
    deadline: number,
    private readonly meter: Meter,
  ) {
    this.results = Array.from(model.latency, () => []);
    this.operands = Array.from(model.latency, () => []);
    this.free = model.stores.map(() => new Int32Array(deadline + 2));
    model.stores.forEach(({ values }, s) => {
      for (const { producer, readers, lags } of values) {
        const free = this.free[s];
        this.results[producer].push({ free, readers, lags });
        for (const reader of new Set(readers)) {
          const lag = lags ? Math.max(...lags.filter((_, at) => readers[at] === reader)) : 0;
          this.operands[reader].push({ free, readers, lags, lag });
        }
      }
    });
  }

  load(start: Int32Array): void {
    const { model } = this;
    model.stores.forEach(({ registers }, s) => this.free[s].fill(registers));
    for (let v = 0; v < model.size; v++) {
      const birth = start[v] + model.latency[v];
      for (const value of this.results[v])
        for (let cycle = birth, death = lastRead(value, start, birth); cycle <= death; cycle++) value.free[cycle]--;
    }
    this.meter.steps += 8 * model.size;
  }

  /** Moves an operation from one cycle towards another that its edges allow. Returns how far the registers let it go. */
  move(operation: number, from: number, to: number, start: Int32Array): number {
    const operands = this.operands[operation];
    for (let i = 0; i < operands.length; i++) {
      let last = -1;
      const { readers, lags } = operands[i];
      for (let at = 0; at < readers.length; at++)
        if (readers[at] !== operation) last = Math.max(last, start[readers[at]] + (lags?.[at] ?? 0));
      this.otherReads[i] = last;
    }
    const step = Math.sign(to - from);
    let cycle = from;
    for (; cycle !== to; cycle += step) {
      const earlier = step > 0 ? cycle : cycle - 1;
      if (this.shift(operation, earlier, step)) continue;
      this.shift(operation, earlier, -step);
      break;
    }
    this.meter.steps += 4 + 3 * Math.abs(cycle - from);
    return cycle;
  }

  /** Moves between `cycle` and the next, forwards if `step` is 1 and back if it is -1. Returns whether all still fits. */
  private shift(operation: number, cycle: number, step: number): boolean {
    const results = this.results[operation];
    const operands = this.operands[operation];
    const birth = cycle + this.model.latency[operation];
    for (let i = 0; i < results.length; i++) {
      results[i].free[birth] += step;
      if (results[i].readers.length === 0) results[i].free[birth + 1] -= step;
    }
    for (let i = 0; i < operands.length; i++)
      if (cycle + operands[i].lag >= this.otherReads[i]) operands[i].free[cycle + operands[i].lag + 1] -= step;
    for (let i = 0; i < operands.length; i++) if (operands[i].free[cycle + operands[i].lag + 1] < 0) return false;
    for (let i = 0; i < results.length; i++)
      if (results[i].free[birth] < 0 || results[i].free[birth + 1] < 0) return false;
    return true;
  }
}
