/**
 * Puts each cell of a unit in a stage, for the shortest critical stage and, at that, the fewest register bits. Both are
 * exact. The op and the operands are read in stage 0, or in the `cycle` of a late input, and the result is written in the last. A bit has one register
 * for each boundary between the stage that makes it and the last that reads it.
 */
import { groupBy } from '../../model/group-by.js';
import { balance, type Net } from './balance.js';
import { driversOf, inputsOf, outputsOf, type Bit, type Bits } from './circuit.js';
import type { Gap } from './potentials.js';
import type { UnitLogic } from './unit-logic.js';

export interface Staging {
  /** Of each cell. */
  readonly stageOf: readonly number[];
  /** The longest path of each stage. */
  readonly delays: readonly number[];
  /** For each stage but the last, the bits that are registered at its end, in rising order. */
  readonly registers: readonly Bits[];
}

/** Bits of one cell that have the same readers, and so are always registered together. */
interface Bundle {
  readonly cell: number;
  readonly bits: Bit[];
  readonly readers: readonly number[];
}

/** The nodes are the cells and, last, the write of the result. */
interface Graph {
  readonly delays: readonly number[];
  readonly drivers: readonly (readonly number[])[];
  readonly bundles: readonly Bundle[];
}

function graphOf({ cells, result, delays, writeDelay }: UnitLogic): Graph {
  const reads = [...cells.map(inputsOf), result];
  const readersOf: string[] = [];
  reads.forEach((bits, node) => new Set(bits).forEach((bit) => (readersOf[bit] = `${readersOf[bit] ?? ''} ${node}`)));
  const bundles = cells.flatMap((one, cell) =>
    groupBy(outputsOf(one), (bit) => readersOf[bit]).flatMap((bits) => {
      const readers = readersOf[bits[0]]?.trim().split(' ').map(Number);
      return readers ? { cell, bits, readers } : [];
    }),
  );
  return { delays: [...delays, writeDelay], drivers: reads.map((bits) => driversOf(cells, bits)), bundles };
}

export function placeStages(logic: UnitLogic, latency: number): Staging {
  const graph = graphOf(logic);
  const { cells, arrivals } = logic;
  const [write, issue] = [cells.length, cells.length + 1];
  const limits: Gap[] = [
    ...cells.map((_, cell) => ({ from: issue, to: cell, least: arrivals[cell] })),
    ...cells.flatMap(({ args }, cell) =>
      args.length === 0 ? { from: cell, to: issue, least: 0 - arrivals[cell] } : [],
    ),
    { from: issue, to: write, least: latency - 1 },
    { from: write, to: issue, least: 1 - latency },
    ...cutsFor(graph, shortestStage(graph, arrivals, latency)),
  ];
  const nets = graph.bundles.map(({ cell, bits, readers }): Net => {
    return { from: cell, bits: bits.length, readers: readers.map((node) => ({ node, delay: 0 })) };
  });
  const { times } = balance(cells.length + 2, nets, limits);
  const stageOf = cells.map((_, cell) => times[cell] - times[issue]);
  return stagingOf(graph, stageOf, latency);
}

/** All the logic in stage 0, and the whole result through a shift register, for comparison. */
export function stagesAtOutput(logic: UnitLogic, latency: number): { delay: number; bits: number } {
  const { delays } = stagingOf(graphOf(logic), new Array<number>(logic.cells.length).fill(0), latency);
  return { delay: Math.max(...delays), bits: (latency - 1) * logic.result.length };
}

/** By bisection. A limit can be met just if it is met with each node in the earliest stage that has room for it. */
function shortestStage({ delays, drivers }: Graph, arrivals: readonly number[], latency: number): number {
  const isEnough = (limit: number): boolean => {
    const ends: number[] = [];
    drivers.forEach((nodes, node) => {
      const ready = nodes.reduce((latest, driver) => Math.max(latest, ends[driver]), (arrivals[node] ?? 0) * limit);
      const boundary = Math.ceil(ready / limit) * limit;
      ends.push((ready + delays[node] > boundary ? boundary : ready) + delays[node]);
    });
    return ends[ends.length - 1] <= latency * limit;
  };
  let low = delays.reduce((most, delay) => Math.max(most, delay), 1);
  let high = delays.reduce((sum, delay) => sum + delay, 1);
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (isEnough(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Leiserson and Saxe's constraints: a register on each path that is too long, and has no shorter part that is. */
function cutsFor({ delays, drivers }: Graph, limit: number): Gap[] {
  const cuts: Gap[] = [];
  /** For each node, the longest path to its end from the start of each node that may share its stage. */
  const cones: Map<number, number>[] = [];
  drivers.forEach((nodes, node) => {
    const cone = new Map([[node, delays[node]]]);
    for (const driver of nodes) {
      for (const [from, length] of cones[driver]) cone.set(from, Math.max(cone.get(from) ?? 0, length + delays[node]));
    }
    for (const [from, length] of cone) {
      if (length <= limit) continue;
      cuts.push({ from, to: node, least: 1 });
      cone.delete(from);
    }
    cones.push(cone);
  });
  return cuts;
}

function stagingOf(graph: Graph, stageOf: readonly number[], latency: number): Staging {
  const stages = [...stageOf, latency - 1];
  const delays = new Array<number>(latency).fill(0);
  const ends: number[] = [];
  graph.drivers.forEach((nodes, node) => {
    const beside = nodes.filter((driver) => stages[driver] === stages[node]);
    ends.push(beside.reduce((latest, driver) => Math.max(latest, ends[driver]), 0) + graph.delays[node]);
    delays[stages[node]] = Math.max(delays[stages[node]], ends[node]);
  });
  const registers = Array.from({ length: latency - 1 }, (): Bit[] => []);
  for (const { cell, bits, readers } of graph.bundles) {
    const last = readers.reduce((latest, node) => Math.max(latest, stages[node]), 0);
    for (let stage = stages[cell]; stage < last; stage++) for (const bit of bits) registers[stage].push(bit);
  }
  return { stageOf, delays, registers: registers.map((bits) => bits.sort((a, b) => a - b)) };
}
