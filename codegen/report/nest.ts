/** The figures of code that has loops: each loop's own, and their totals for an iteration. */
import type { Core } from '../../model/core.js';
import { kernelLineOf, type Span } from '../../model/source.js';
import { isBlock, periodInCycles, type Nest, type NestLayout, type Pass, type ScheduledLoop } from '../layout/nest.js';
import { cyclesIn, endOf, merged } from '../layout/rows.js';
import { claimsOf } from '../machine/resources.js';
import type { Solved } from '../schedule/problem.js';
import { busyLimit } from './limit.js';
import { figuresOf, isPort, type Figures, type LoopReport } from './report.js';

function runsIn(nest: Nest, runs = 1): { block: Solved; runs: number; isBody: boolean }[] {
  return nest.flatMap((step) => {
    if (isBlock(step)) return { block: step, runs, isBody: false };
    const inner = runsIn(step.body, runs * step.trips);
    return step.body.length === 1 && isBlock(step.body[0]) ? { ...inner[0], isBody: true } : inner;
  });
}

const loopsIn = (nest: Nest): ScheduledLoop[] =>
  nest.flatMap((step) => (isBlock(step) ? [] : [step, ...loopsIn(step.body)]));

/** The body of the loop that takes the most cycles, and that loop's place among all. */
export function busiestLoop(nest: Nest): { block: Solved; place: number } {
  const cycles = ({ block, runs }: ReturnType<typeof runsIn>[number]): number => runs * block.body.cycles;
  const { block } = runsIn(nest)
    .filter(({ isBody }) => isBody)
    .reduce((a, b) => (cycles(b) > cycles(a) ? b : a));
  return { block, place: loopsIn(nest).findIndex(({ body }) => body[0] === block) };
}

/** The fewest cycles in which each resource could do its work. Uses that might share a copy are left out. */
function loadsOf(nest: Nest): Figures['resources'] {
  const loads = new Map<string, { name: string; copies: number; cycles: number }>();
  for (const { block, runs } of runsIn(nest))
    for (const { resource: name, copies, cycles, mode } of block.body.block.transfers.flatMap(claimsOf))
      if (mode === undefined) loads.set(name, { name, copies, cycles: (loads.get(name)?.cycles ?? 0) + runs * cycles });
  return [...loads.values()]
    .map((load) => ({ ...load, cycles: Math.ceil(load.cycles / load.copies) }))
    .sort((a, b) => b.cycles - a.cycles);
}

function resourceBound(core: Core, nest: Nest): Pick<Figures, 'resources' | 'lowerBound' | 'limit'> {
  const resources = loadsOf(nest);
  const lowerBound = resources[0].cycles;
  const busy = resources.filter(({ cycles }) => cycles === lowerBound).map(({ name }) => name);
  return {
    resources,
    lowerBound,
    limit: busyLimit(busy, (name) => !['bus', undefined].includes(core.parts.get(name)?.kind), lowerBound),
  };
}

function loopsOf(core: Core, nest: Nest, timings: NestLayout['timings'], depth: number): LoopReport[] {
  return nest.flatMap((step) => {
    if (isBlock(step)) return [];
    const [first] = step.body;
    const { lowerBound, limit } =
      step.body.length === 1 && isBlock(first) ? figuresOf(first, core) : resourceBound(core, step.body);
    const { period, stages } = timings.get(step)!;
    const own = {
      kind: 'hardware',
      ...kernelLineOf(step.span),
      depth,
      trips: step.trips,
      period,
      lowerBound,
      stages,
      limit,
    } as const;
    return [own, ...loopsOf(core, step.body, timings, depth + 1)];
  });
}

export function nestFigures(core: Core, nest: Nest, pass: Pass, timings: NestLayout['timings']): Figures {
  const blocks = runsIn(nest);
  const [cycles, span] = [periodInCycles(pass), endOf(pass.pieces)];
  const latency = cyclesIn(merged(pass.pieces, Math.ceil(span / pass.period), pass.period, span));
  const { resources, lowerBound, limit } = resourceBound(core, nest);
  const registers = core.files
    .filter(({ isChain }) => !isChain)
    .map((file) => {
      const values = blocks.flatMap(({ block: { body } }) =>
        body.block.transfers
          .flatMap(({ operands, destinations }) => [
            ...operands.filter((one) => one.kind === 'register'),
            ...destinations,
          ])
          .flatMap(({ value }) => (value.file === file ? body.register(value) : [])),
      );
      return { file: file.name, size: file.size, used: new Set(values).size };
    });
  return {
    cycles,
    lowerBound,
    status: cycles === lowerBound ? 'optimal' : 'feasible',
    boundCovers: limit.parts.some((name) => isPort(core, name)) ? 'core' : 'selection',
    stages: Math.ceil(latency / cycles),
    latency,
    transfers: blocks.reduce((sum, { block, runs }) => sum + runs * block.body.block.transfers.length, 0),
    limit,
    recurrenceBound: 0,
    resources,
    registers,
    shorterPeriods: [],
    loops: loopsOf(core, nest, timings, 0),
  };
}

/** From the figures of one sample to those of its frame. */
export function frameFigures(sample: Figures, samples: number, span: Span, core: Core): Figures {
  const { cycles: period, lowerBound, limit, stages } = sample;
  const latency = (samples - 1) * period + sample.latency;
  const frame = {
    kind: 'frame',
    ...kernelLineOf(span),
    depth: 0,
    trips: samples,
    period,
    lowerBound,
    stages,
    limit,
  } as const;
  return {
    ...sample,
    cycles: samples * period,
    lowerBound: samples * lowerBound,
    boundCovers: limit.parts.some((name) => isPort(core, name)) ? sample.boundCovers : 'selection',
    stages: Math.ceil(latency / (samples * period)),
    latency,
    transfers: samples * sample.transfers,
    limit: { ...limit, reason: `in each of ${samples} samples, ${limit.reason}` },
    recurrenceBound: samples * sample.recurrenceBound,
    resources: sample.resources.map((load) => ({ ...load, cycles: samples * load.cycles })),
    shorterPeriods: sample.shorterPeriods.map((attempt) => ({ ...attempt, cycles: samples * attempt.cycles })),
    loops: [frame, ...sample.loops.map((loop) => ({ ...loop, depth: loop.depth + 1 }))],
  };
}
