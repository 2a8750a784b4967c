import type { Meter } from '../meter.js';
import { NO_MODE } from '../model.js';
import type { Demands } from './demands.js';

/** The rent of a whole store for a cycle. */
const RENT_OF_STORE = 32;

/** When a price reaches this, all are scaled down. */
const HIGHEST_PRICE = 1 << 22;

/**
 * What a folded schedule asks of each resource and store in each potential, which may be more than there is. Each such
 * cell has a price, and the cost of the schedule is that of all the excess. Starts are never negative.
 */
export class Congestion {
  cost = 0;
  /** The cycles that values live, each weighted by how few registers its store has. */
  rent = 0;
  /** The first `crowdedCount` are the cells that have an excess. A cell is `thing * period + potential`. */
  readonly crowded: Int32Array;
  crowdedCount = 0;
  readonly price: Int32Array;
  /** What is left of each cell; negative for an excess. */
  readonly room: Int32Array;
  readonly birth: Int32Array;
  readonly death: Int32Array;
  private readonly position: Int32Array;
  private readonly rents: Int32Array;
  private readonly sharers: Uint16Array;
  /** The starts at which the resources are booked. */
  private readonly booked: Int32Array;

  constructor(
    private readonly demands: Demands,
    private readonly period: number,
    private readonly start: Int32Array,
    private readonly meter: Meter,
  ) {
    const { capacity, modes, valueThing } = demands;
    const cells = capacity.length * period;
    this.crowded = new Int32Array(cells);
    this.position = new Int32Array(cells);
    this.price = new Int32Array(cells).fill(1);
    this.room = new Int32Array(cells);
    capacity.forEach((copies, thing) => this.room.fill(copies, thing * period, (thing + 1) * period));
    this.sharers = new Uint16Array(modes * period);
    this.rents = Int32Array.from(capacity, (copies) => Math.ceil(RENT_OF_STORE / copies));
    this.booked = start.slice();
    this.birth = Int32Array.from(demands.producer, (v) => start[v]);
    this.death = this.birth.map((cycle) => cycle - 1);
    for (let v = 0; v < start.length; v++) this.book(v, start[v], 1);
    for (let value = 0; value < valueThing.length; value++) this.relive(value);
    meter.steps += cells + 10 * start.length + ((modes * period) >> 4);
  }

  /** Catches up with a change to the start of an operation. */
  update(v: number): void {
    const { begin, item } = this.demands.valuesOf;
    this.book(v, this.booked[v], -1);
    this.book(v, (this.booked[v] = this.start[v]), 1);
    for (let at = begin[v]; at < begin[v + 1]; at++) this.relive(item[at]);
  }

  /** Prices grow by a proportion, so that a recent difficulty soon outweighs the old ones. */
  raisePrice(cell: number): void {
    const { price } = this;
    this.setPrice(cell, price[cell] + 1 + (price[cell] >> 3));
    if (price[cell] < HIGHEST_PRICE) return;
    price.forEach((old, other) => this.setPrice(other, 1 + (old >> 8)));
    this.meter.steps += 2 * price.length;
  }

  setPrice(cell: number, price: number): void {
    this.cost += (price - this.price[cell]) * Math.max(0, -this.room[cell]);
    this.price[cell] = price;
  }

  private take(cell: number): void {
    const left = --this.room[cell];
    if (left >= 0) return;
    this.cost += this.price[cell];
    if (left === -1) this.crowded[(this.position[cell] = this.crowdedCount++)] = cell;
  }

  private give(cell: number): void {
    const left = ++this.room[cell];
    if (left > 0) return;
    this.cost -= this.price[cell];
    if (left < 0) return;
    const last = this.crowded[--this.crowdedCount];
    this.crowded[(this.position[last] = this.position[cell])] = last;
  }

  private book(v: number, start: number, change: 1 | -1): void {
    const { period, sharers } = this;
    const { useBegin, useThing, useAt, useMode } = this.demands;
    for (let use = useBegin[v]; use < useBegin[v + 1]; use++) {
      const potential = (start + useAt[use]) % period;
      const mode = useMode[use];
      if (mode !== NO_MODE && (sharers[mode * period + potential] += change) !== (change > 0 ? 1 : 0)) continue;
      if (change > 0) this.take(useThing[use] * period + potential);
      else this.give(useThing[use] * period + potential);
    }
    this.meter.steps += 2 + useBegin[v + 1] - useBegin[v];
  }

  private relive(value: number): void {
    const { start } = this;
    const { producer, latency, readers, lags, valueThing } = this.demands;
    const birth = start[producer[value]] + latency[producer[value]];
    let death = birth;
    for (let at = readers.begin[value]; at < readers.begin[value + 1]; at++) {
      const read = start[readers.item[at]] + lags[at];
      if (read > death) death = read;
    }
    this.meter.steps += 3;
    const base = valueThing[value] * this.period;
    if (birth !== this.birth[value]) this.extend(base, birth, this.birth[value]);
    if (death !== this.death[value]) this.extend(base, this.death[value] + 1, death + 1);
    this.rent += (death - birth - this.death[value] + this.birth[value]) * this.rents[valueThing[value]];
    this.birth[value] = birth;
    this.death[value] = death;
  }

  /** Takes the cycles from `from` up to `to`, or gives them back if `to` comes first. */
  private extend(base: number, from: number, to: number): void {
    const { period } = this;
    const count = Math.abs(to - from);
    for (let i = 0, potential = Math.min(from, to) % period; i < count; i++) {
      if (from < to) this.take(base + potential);
      else this.give(base + potential);
      if (++potential === period) potential = 0;
    }
    this.meter.steps += 1 + (count >> 1);
  }
}
