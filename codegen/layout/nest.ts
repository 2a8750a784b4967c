/** Lays out a nest of scheduled blocks, from the inside out: each loop becomes one piece of the body round it. */
import type { Core } from '../../model/core.js';
import { noSchedule, tooManyTrips } from '../../model/diagnostics/compiling.js';
import { missedGoal, ourBug } from '../../model/diagnostics/diagnostic.js';
import type { Span } from '../../model/source.js';
import type { Code, TransferLoop } from '../../model/transfer.js';
import type { Problem, Result } from '../../scheduler/index.js';
import { sequencingOfFlat } from '../flatten/index.js';
import { inSerialOrder, overlapProblem, withClosedMiddle } from '../schedule/overlap.js';
import type { Solved } from '../schedule/problem.js';
import { cyclesIn, endOf, loopRows, merged, piecesOf, type Piece, type Row } from './rows.js';

export interface ScheduledLoop {
  readonly trips: number;
  readonly span: Span;
  /** An innermost loop has one block, whose schedule is periodic. */
  readonly body: Nest;
}

export type Nest = readonly (Solved | ScheduledLoop)[];

export const isBlock = (step: Nest[number]): step is Solved => 'problem' in step;

/** One pass of a body, and the rows from one pass to the next. */
export interface Pass {
  readonly pieces: readonly Piece[];
  readonly period: number;
  readonly code: Code;
}

/** The transfers of longer straight code keep their places relative to each other. */
const MOST_LOOSE = 48;

export class NestLayout {
  /** The cycles from one pass of each loop to the next, and the passes under way at once. */
  readonly timings = new Map<ScheduledLoop, { period: number; stages: number }>();

  constructor(
    private readonly core: Core,
    private readonly solve: (problem: Problem) => Result,
    /** Whether a pass of an outer loop may begin before the last has ended. That takes more words. */
    private readonly pipelinesOuter: boolean,
  ) {}

  /** `depth` counts the loops round the body. */
  pass(nest: Nest, depth: number, stages: number): Pass {
    const steps = nest.map((step) => (isBlock(step) ? this.straight(step) : this.loop(step, depth + 1)));
    const pieces = steps.flatMap(({ rows }) => rows);
    const problem = overlapProblem(this.core, pieces, depth);
    const { schedule, status } = this.solve({
      ...problem,
      goal: 'period',
      stages,
      horizon: 2 * pieces.reduce((sum, { length }) => sum + length, 1),
    });
    if (!schedule) throw ourBug(noSchedule(status));
    return {
      pieces: pieces.map((rows, at) => ({ start: schedule.start[at], rows })),
      period: schedule.cycles,
      code: steps.map(({ code }) => code),
    };
  }

  private straight({ body }: Solved): { rows: (readonly Row[])[]; code: Code[number] } {
    const pieces = piecesOf(body, Infinity);
    const loose = pieces.length <= MOST_LOOSE ? inSerialOrder(pieces) : undefined;
    return { rows: loose ?? [withClosedMiddle(merged(pieces, 1, 0, endOf(pieces)))], code: body.block };
  }

  private loop(loop: ScheduledLoop, depth: number): { rows: (readonly Row[])[]; code: TransferLoop } {
    const [first] = loop.body;
    const sequencing = sequencingOfFlat(this.core);
    if (this.core.flattened && loop.trips > sequencing.mostTrips)
      throw missedGoal(tooManyTrips(loop.span, this.core.name, loop.trips, sequencing.mostTrips));
    const isInnermost = loop.body.length === 1 && isBlock(first);
    for (const stages of this.pipelinesOuter ? [2, 1] : [1]) {
      const {
        pieces,
        period,
        code: body,
      } = isInnermost
        ? { pieces: piecesOf(first.body, first.body.cycles), period: first.body.cycles, code: [first.body.block] }
        : this.pass(loop.body, depth, stages);
      const code = { trips: loop.trips, body };
      const rows = loopRows(pieces, period, code, depth, { ...sequencing, ...this.core.sequencer });
      this.timings.set(loop, { period: periodInCycles({ pieces, period }), stages: Math.ceil(endOf(pieces) / period) });
      if (rows) return { rows: [withClosedMiddle(rows)], code };
    }
    throw ourBug(noSchedule('unknown'));
  }
}

export const periodInCycles = ({ pieces, period }: Omit<Pass, 'code'>): number =>
  pieces.reduce((cycles, { rows }) => cycles + cyclesIn(rows) - rows.length, period);
