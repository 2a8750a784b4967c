/**
 * The choices that selection cannot price by itself, because their worth shows only in the schedule. A plan fixes them
 * all; the search tries plans that differ from a good one in one choice.
 */
import type { Widths } from './wide/index.js';
import type { Surcharges } from '../select/prices.js';

export interface Plan {
  /**
   * The order in which the terms of a sum are added: the earliest to arrive first; the same, but with values fed back
   * from recent iterations last; as they are listed, which is the order of their words; or exactly as written.
   */
  readonly sums: 'arrival' | 'feedback' | 'listed' | 'written';
  /** Partial sums kept side by side, for equal units or a long latency. */
  readonly ways: number;
  /**
   * Which sums with several users are added up afresh by each: the short ones that are too wide to be spilled, or the
   * long ones of those too; or none; or all short ones.
   */
  readonly repeat: 'wide' | 'long' | 'none' | 'all';
  /** Add after a sum's shift what was only scaled up to be added before it. */
  readonly lift: boolean;
  /** Add the terms that have the same coefficient before multiplying. */
  readonly factor: boolean;
  /** Where a sum's constant goes: last, where a rounding op can take it, or first, as an accumulator's start. */
  readonly bias: 'last' | 'first';
  /** Scale each sum to suit the core's shifter and multiplier. */
  readonly rescale: boolean;
  /**
   * Delay lines in RAM: in a ring that is the whole memory, the least power of two that holds them, exactly as long
   * as they are, turned by the core's modulo op, or of `2^ring` words; or in no ring, but copied along word by word.
   */
  readonly ring: 'whole' | 'least' | 'exact' | 'modulo' | 'none' | number;
  /** Pieces into which a much-read delay line is cut, for as many memories. */
  readonly banks: number;
  /** Which way the ring pointer steps. Its step doubles as the address of the newest word (-1) or the oldest (1). */
  readonly step: 1 | -1;
  /** Addresses known at compile time: constants and offsets from one pointer, or pointers that each access moves on. */
  readonly addresses: 'offsets' | 'streams';
  /** Where the rings' pointers are kept. */
  readonly pointers: 'registers' | 'memory';
  /** What stays in registers from one iteration to the next, if RAM would do too. */
  readonly keep: 'nothing' | 'scalars' | 'cheaper' | 'everything';
  /** How many of its best homes each stored value passes over. */
  readonly rehome: 0 | 1;
  /** Arrays of up to this many words become separate values, and a run-time index becomes selections. */
  readonly scalarise: number;
  /** How values that are wider than the core's words are split, if they are. */
  readonly words: Widths | 'whole';
  /** Read each stored value once and keep it, in place of reading it for each user. */
  readonly snapshots: boolean;
  /** Expand operators to this depth even where an op matches. */
  readonly explore: number;
  /**
   * Serial order: each stored result as written; each value only when an output asks for it; every value as written; or
   * with the copies of state put off to the end, since they would push a running sum out of the only accumulator.
   */
  readonly order: 'written' | 'demand' | 'strict' | 'deferred';
  /** How full a register file may get for the sake of not fetching a value twice; or only constants, for good. */
  readonly share: 'none' | 'constants' | 'roomy' | 'tight';
  readonly surcharges: Surcharges;
}

export const FIRST_PLAN: Plan = {
  sums: 'arrival',
  ways: 1,
  repeat: 'wide',
  lift: false,
  factor: false,
  bias: 'last',
  rescale: true,
  ring: 'whole',
  banks: 1,
  step: 1,
  addresses: 'offsets',
  pointers: 'registers',
  keep: 'scalars',
  rehome: 0,
  scalarise: 0,
  words: 'whole',
  snapshots: false,
  explore: 0,
  order: 'written',
  share: 'roomy',
  surcharges: {},
};
