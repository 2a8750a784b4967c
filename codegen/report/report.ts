/** `report.json`: what was reached, what was proved, and what stands in the way of fewer cycles. */
import { lineLabel } from '../../model/source.js';
import type { Core, Memory } from '../../model/core.js';
import { typeName } from '../../model/integers.js';
import type { KernelArray } from '../../model/kernel.js';
import { spanOf } from '../layout/fold.js';
import type { Solved } from '../schedule/problem.js';
import { limitOf, partsOf, type Limit } from './limit.js';
import type { Overhead } from './overhead/index.js';
import type { Traffic } from './traffic.js';

export interface LoopReport {
  /** `frame`: the program's own loop, which runs once for each sample of the kernel's frame. */
  readonly kind: 'frame' | 'hardware';
  readonly line: number;
  /** In C: the line's file, unless it is the one with the entry function. */
  readonly file?: string;
  /** How many of these loops are round it. */
  readonly depth: number;
  readonly trips: number;
  /** Cycles from one pass to the next. */
  readonly period: number;
  readonly lowerBound: number;
  readonly stages: number;
  readonly limit: Limit;
}

/** Indented by its depth. */
export const loopName = ({ kind, line, file, depth }: LoopReport): string =>
  '  '.repeat(depth) + (kind === 'frame' ? 'frame' : `line ${lineLabel({ line, file })}`);

export interface Param {
  readonly array: KernelArray;
  readonly memory: Memory;
  readonly address: number;
}

export interface Report {
  readonly format: 1;
  readonly kernel: string;
  readonly target: string;
  readonly cycles: number;
  readonly lowerBound: number;
  readonly status: 'optimal' | 'feasible';
  /** `selection`: every schedule of these transfers. `core`: every program for this core. */
  readonly boundCovers: 'selection' | 'core';
  /** The cycles that the kernel's own work needs on this core, whatever is selected. */
  readonly floor: number;
  readonly floorReason: string;
  readonly stages: number;
  readonly latency: number;
  readonly transfers: number;
  /** In one iteration. */
  readonly traffic: Traffic;
  /** Where the transfers go that the kernel did not ask for. Empty unless the cycles are far above the floor. */
  readonly overhead: readonly Overhead[];
  readonly programWords: number;
  readonly wordBits: number;
  readonly limit: Limit;
  /** The cycles that the longest feedback loop needs; 0 if there is none. */
  readonly recurrenceBound: number;
  /** `cycles` is the fewest in which the resource could do its work of one iteration. */
  readonly resources: readonly { readonly name: string; readonly copies: number; readonly cycles: number }[];
  readonly registers: readonly { readonly file: string; readonly size: number; readonly used: number }[];
  /** Periods that the simple bounds allow but that were not reached, and where the search failed most. */
  readonly shorterPeriods: readonly {
    readonly cycles: number;
    readonly outcome: 'refuted' | 'open';
    readonly parts: readonly string[];
  }[];
  readonly params: readonly {
    readonly name: string;
    readonly memory: string;
    readonly address: number;
    readonly type: string;
  }[];
  /** In the order of the code. */
  readonly loops: readonly LoopReport[];
}

type Facts = Pick<Report, 'kernel' | 'target' | 'programWords' | 'wordBits'>;

/** What the finished code says when it is set against the kernel. */
export type Appraisal = Pick<Report, 'floor' | 'floorReason' | 'traffic' | 'overhead'>;

/** What a schedule says of itself. */
export type Figures = Omit<Report, 'format' | 'params' | keyof Facts | keyof Appraisal>;

export const isPort = (core: Core, name: string): boolean =>
  ['input', 'output'].includes(core.parts.get(name)?.kind ?? '');

export function figuresOf(found: Solved, core: Core): Figures {
  const { body, problem, result } = found;
  const { cycles } = body;
  const latency = Math.max(1, spanOf(body));
  const loads = result.bounds.filter((bound) => bound.kind === 'resource');
  const onPort = loads.some(
    ({ resource, cycles: busy }) => busy === result.lowerBound && isPort(core, problem.resources[resource].name),
  );
  const values = body.block.transfers.flatMap(({ destinations }) => destinations.map(({ value }) => value));
  return {
    cycles,
    lowerBound: result.lowerBound,
    status: cycles === result.lowerBound ? 'optimal' : 'feasible',
    boundCovers: onPort || result.lowerBound === 1 ? 'core' : 'selection',
    stages: Math.ceil(latency / cycles),
    latency,
    transfers: body.block.transfers.length,
    limit: limitOf(found),
    recurrenceBound: Math.max(0, ...result.bounds.map((bound) => (bound.kind === 'recurrence' ? bound.cycles : 0))),
    resources: loads
      .map(({ resource, cycles: busy }) => ({ ...problem.resources[resource], cycles: busy }))
      .sort((a, b) => b.cycles - a.cycles),
    registers: [...body.block.reserved]
      .filter(([file]) => !file.isChain)
      .map(([file, reserved]) => {
        const passing = new Set(
          values.filter((value) => value.file === file && value.reserved === undefined).map(body.register),
        );
        return { file: file.name, size: file.size, used: reserved + passing.size };
      }),
    shorterPeriods: result.attempts.map((attempt) => ({
      cycles: attempt.cycles,
      outcome: attempt.outcome,
      parts: partsOf(found, attempt),
    })),
    loops: [],
  };
}

/** For a core whose jump back is an instruction of its own. */
export const withJumpWord = (figures: Figures): Figures => ({
  ...figures,
  cycles: figures.cycles + 1,
  lowerBound: figures.lowerBound + 1,
  latency: figures.latency + figures.stages - 1,
  limit: { ...figures.limit, reason: `${figures.limit.reason}, and the jump back takes 1` },
});

export function reportOf(
  { cycles, lowerBound, status, boundCovers, stages, latency, transfers, loops, ...rest }: Figures,
  facts: Facts,
  appraisal: Appraisal,
  params: readonly Param[],
): Report {
  const { kernel, target, programWords, wordBits } = facts;
  const main = { cycles, lowerBound, status, boundCovers, stages, latency, transfers, programWords, wordBits };
  const patches = params.map(({ array: { name, type, shape }, memory, address }) => ({
    name,
    memory: memory.name,
    address,
    type: typeName(type) + shape.map((length) => `[${length}]`).join(''),
  }));
  return { format: 1, kernel, target, ...main, ...appraisal, ...rest, params: patches, loops };
}
