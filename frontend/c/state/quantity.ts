/**
 * What a word of state may hold when an iteration begins. It starts as the value at power-up, and grows with what runs of
 * the entry function leave there. Growth jumps ahead (widening) so that it ends, and is then drawn back (narrowing).
 */
import { hull, magnitude, narrowestType, point, sameType, within, type Range } from '../../../model/integers.js';
import { aligned, gcd } from '../symbolic/intervals.js';

/** Limits that DSP state often has. */
const USUAL = [0n, 15n, 23n].flatMap((bits) => [-(1n << bits) + BigInt(bits === 0n), (1n << bits) - 1n]);
/** After so many jumps it takes all that its type holds. */
const MOST_JUMPS = 8;

export class Quantity {
  range: Range;
  /** It is a multiple of this. */
  step: bigint;
  /** Values at which the program may well turn it back. */
  readonly thresholds = new Set<bigint>();
  /** Spans the limits that it is tested to be above or below. A guess beyond such a limit can be drawn back. */
  compared: Range | undefined;
  /** Whether its range is a guess. */
  isWidened = false;
  /** What the last run left in it, and its value at power-up. */
  seen!: { range: Range; step: bigint };
  private growths = 0;

  constructor(
    readonly initial: readonly bigint[],
    private readonly limits: Range,
  ) {
    this.first = { range: initial.map(point).reduce(hull), step: initial.reduce(gcd, 0n) };
    ({ range: this.range, step: this.step } = this.seen = this.first);
  }

  private readonly first: Quantity['seen'];

  forgetRun(): void {
    this.seen = this.first;
  }

  /** True if that is news. */
  observe(range: Range, step: bigint): boolean {
    const both = gcd(this.seen.step, range.lo === range.hi ? magnitude(range.lo) : step);
    if (within(range, this.seen.range) && both === this.seen.step) return false;
    this.seen = { range: hull(this.seen.range, range), step: both };
    return true;
  }

  /** Whether the last run kept to what it assumed. */
  get holds(): boolean {
    return within(this.seen.range, this.range) && gcd(this.seen.step, this.step) === this.step;
  }

  grow(): void {
    const { lo, hi } = hull(this.range, this.seen.range);
    this.step = gcd(this.step, this.seen.step);
    const stops =
      ++this.growths > MOST_JUMPS
        ? []
        : ([...this.thresholds, ...Object.values(this.compared ?? {}), ...USUAL] as bigint[]);
    const jumped = {
      lo:
        lo === this.range.lo
          ? lo
          : stops.reduce(
              (best, one) => (one <= lo && one > best ? one : best),
              lo < this.limits.lo ? lo : this.limits.lo,
            ),
      hi:
        hi === this.range.hi
          ? hi
          : stops.reduce(
              (best, one) => (one >= hi && one < best ? one : best),
              hi > this.limits.hi ? hi : this.limits.hi,
            ),
    };
    this.range = this.growths === 1 ? { lo, hi } : aligned(jumped, this.step);
    this.isWidened ||= !within(this.range, { lo, hi });
  }

  /** Whether narrowing would gain anything; unless `isWanted`, that means a narrower type. */
  canNarrow(isWanted: boolean): boolean {
    const { range } = this.seen;
    return (
      this.isWidened &&
      (isWanted ? !within(this.range, range) : !sameType(narrowestType(this.range), narrowestType(range)))
    );
  }

  narrow(): void {
    if (this.isWidened) this.range = this.seen.range;
  }

  takeAll(): void {
    [this.range, this.step, this.isWidened] = [hull(this.range, this.limits), 1n, true];
  }
}
