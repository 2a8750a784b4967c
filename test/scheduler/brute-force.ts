/** The optimum of a tiny problem by trying every start and every register. It shares no code with the scheduler. */
import type { Problem, RegisterFile } from '../../scheduler/index.js';

/** The fewest cycles, up to `most`, of any schedule that ends by cycle `reach`. */
export function bruteForce(problem: Problem, most: number, reach: number): number | undefined {
  for (let cycles = problem.goal === 'period' ? 1 : 0; cycles <= most; cycles++) {
    const own = problem.goal === 'period' ? (problem.stages ?? Infinity) * cycles : cycles;
    if (extend(problem, cycles, Math.min(own, reach, problem.horizon ?? Infinity), [])) return cycles;
  }
  return undefined;
}

function extend(problem: Problem, cycles: number, deadline: number, start: number[]): boolean {
  const next = problem.operations[start.length];
  if (!next) return (problem.stores ?? []).every((store) => fitsRegisters(problem, cycles, start, store));
  for (let cycle = 0; cycle + next.latency <= deadline; cycle++) {
    start.push(cycle);
    const valid = keepsEdges(problem, cycles, start) && keepsResources(problem, cycles, start);
    if (valid && extend(problem, cycles, deadline, start)) return true;
    start.pop();
  }
  return false;
}

const readsOf = ({ readers, lags }: RegisterFile['values'][number], start: number[]): number[] =>
  readers.map((reader, at) => start[reader] + (lags?.[at] ?? 0));

/** Comparisons with a start not yet chosen are false, so they break nothing. */
function keepsEdges(problem: Problem, cycles: number, start: number[]): boolean {
  const periodic = problem.goal === 'period';
  for (const { from, to, delay, distance } of problem.edges) {
    if ((periodic || distance === 0) && start[to] + distance * cycles < start[from] + delay) return false;
  }
  for (const { values } of problem.stores ?? []) {
    for (const value of values) {
      const birth = start[value.producer] + problem.operations[value.producer].latency;
      if (readsOf(value, start).some((read) => read < birth || (periodic && read >= birth + cycles))) return false;
    }
  }
  return true;
}

function keepsResources(problem: Problem, cycles: number, start: number[]): boolean {
  const holders: (string | undefined)[][] = [];
  for (let v = 0; v < start.length; v++) {
    for (const { resource, at, cycles: length, mode } of problem.operations[v].uses) {
      for (let cycle = start[v] + at; cycle < start[v] + at + length; cycle++) {
        if (cycle < 0) return false;
        const slot = problem.goal === 'period' ? cycle % cycles : cycle;
        const modes = (holders[slot * problem.resources.length + resource] ??= []);
        if (mode === undefined || !modes.includes(mode)) modes.push(mode);
        if (modes.length > problem.resources[resource].copies) return false;
      }
    }
  }
  return true;
}

function fitsRegisters(
  problem: Problem,
  cycles: number,
  start: number[],
  { registers, values }: RegisterFile,
): boolean {
  const masks = values.map((value) => {
    const birth = start[value.producer] + problem.operations[value.producer].latency;
    let mask = 0n;
    for (let cycle = birth; cycle <= Math.max(birth, ...readsOf(value, start)); cycle++) {
      mask |= 1n << BigInt(problem.goal === 'period' ? cycle % cycles : cycle);
    }
    return mask;
  });
  const place = (i: number, held: bigint[]): boolean =>
    i === masks.length || held.some((mask, r) => !(mask & masks[i]) && place(i + 1, held.with(r, mask | masks[i])));
  return place(0, new Array<bigint>(registers).fill(0n));
}
