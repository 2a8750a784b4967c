/** What the scheduler is asked. It knows operations, resources and register files, and nothing of kernels or cores. */

export interface Resource {
  readonly name: string;
  readonly copies: number;
}

/** One copy of a resource, held for `cycles` from `start + at`, which is never before cycle 0. */
export interface Use {
  /** An index into `Problem.resources`. */
  readonly resource: number;
  readonly at: number;
  readonly cycles: number;
  /** Uses of a resource with the same mode in the same cycle share a copy. A use with no mode shares with nobody. */
  readonly mode?: string;
}

export interface Operation {
  readonly id: string;
  readonly latency: number;
  readonly uses: readonly Use[];
}

/**
 * `start[to] + distance * period >= start[from] + delay`, between indices into `Problem.operations`. Goal `latency` has
 * only one iteration, so there an edge with a distance binds nothing.
 */
export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly delay: number;
  readonly distance: number;
}

/**
 * A value that holds one register from `start[producer] + latency` up to and including the start of its last reader,
 * and for that first cycle at least. So a register may be written in the cycle of its last read. Under a period no
 * value lives longer than the period, and it has the same register in every iteration. The scheduler adds the edges
 * that these rules imply.
 */
export interface Lifetime {
  readonly producer: number;
  /** Operations of the same iteration. */
  readonly readers: readonly number[];
  /** For each reader, how long after its start it reads: less than its latency. That cycle then counts as its start. */
  readonly lags?: readonly number[];
}

/** The cycle of a value's last read; `least` if that is later. */
export function lastRead(
  { readers, lags }: Omit<Lifetime, 'producer'>,
  start: ArrayLike<number>,
  least: number,
): number {
  return readers.reduce((last, reader, at) => Math.max(last, start[reader] + (lags?.[at] ?? 0)), least);
}

export interface RegisterFile {
  readonly name: string;
  readonly registers: number;
  readonly values: readonly Lifetime[];
}

export interface Problem {
  readonly name: string;
  /** `latency` minimises the largest `start + latency`; `period` minimises the period, with cycles taken modulo it. */
  readonly goal: 'latency' | 'period';
  /** With goal `period`: every operation ends by `stages * period`. */
  readonly stages?: number;
  /** Every operation ends by this cycle, whatever the goal. */
  readonly horizon?: number;
  readonly resources: readonly Resource[];
  /**
   * If running these one at a time, in this order, respects the edges and fits the stores, a schedule is always found,
   * however small the effort (the horizon permitting). The order also breaks ties.
   */
  readonly operations: readonly Operation[];
  readonly edges: readonly Edge[];
  readonly stores?: readonly RegisterFile[];
}
