import type { Problem } from './problem.js';
import type { Schedule } from './result.js';

/**
 * Says in what ways a schedule breaks the rules of `problem.ts`; nothing if it keeps them all. It reads the problem as
 * given and shares no code with the scheduler.
 */
export function checkSchedule(problem: Problem, schedule: Schedule): string[] {
  const { cycles, start } = schedule;
  if (start.length !== problem.operations.length) {
    return [`there are ${start.length} starts for ${problem.operations.length} operations`];
  }
  if (!Number.isInteger(cycles) || cycles < (problem.goal === 'period' ? 1 : 0)) {
    return [`the ${problem.goal} cannot be ${cycles}`];
  }
  const malformed = problem.operations.flatMap(({ id }, v) =>
    Number.isInteger(start[v]) && start[v] >= 0 ? [] : `${id} starts at ${start[v]}`,
  );
  if (malformed.length > 0) return malformed;
  return [checkEnds, checkEdges, checkResources, checkStores].flatMap((check) => check(problem, schedule));
}

function potential(problem: Problem, schedule: Schedule, cycle: number): number {
  return problem.goal === 'period' ? cycle % schedule.cycles : cycle;
}

function checkEnds(problem: Problem, { cycles, start }: Schedule): string[] {
  const faults: string[] = [];
  const own = problem.goal === 'period' ? (problem.stages ?? Infinity) * cycles : cycles;
  const limit = Math.min(own, problem.horizon ?? Infinity);
  let last = 0;
  problem.operations.forEach(({ id, latency }, v) => {
    last = Math.max(last, start[v] + latency);
    if (start[v] + latency > limit) faults.push(`${id} ends at ${start[v] + latency}, after ${limit}`);
  });
  if (problem.goal === 'latency' && last < cycles) faults.push(`the latency is ${last}, not ${cycles}`);
  return faults;
}

function checkEdges(problem: Problem, { cycles, start }: Schedule): string[] {
  return problem.edges.flatMap(({ from, to, delay, distance }) => {
    if (distance > 0 && problem.goal === 'latency') return [];
    const gap = start[to] + distance * cycles - start[from];
    return gap >= delay
      ? []
      : `${problem.operations[to].id} is ${gap} after ${problem.operations[from].id}, not ${delay}`;
  });
}

/** For each resource, whether its uses plainly follow each other. Then its cycles need not be gone through one by one. */
function usedInTurn(problem: Problem, { start }: Schedule): boolean[] {
  if (problem.goal === 'period') return [];
  const spans = problem.resources.map((): [from: number, to: number][] => []);
  problem.operations.forEach(({ uses }, v) => {
    for (const { resource, at, cycles } of uses) spans[resource].push([start[v] + at, start[v] + at + cycles]);
  });
  return spans.map((all, r) => {
    all.sort(([a], [b]) => a - b);
    return problem.resources[r].copies > 0 && all.every(([from], i) => from >= (i > 0 ? all[i - 1][1] : 0));
  });
}

function checkResources(problem: Problem, schedule: Schedule): string[] {
  const faults: string[] = [];
  const busy = problem.resources.map(() => new Map<number, Map<string | symbol, string>>());
  const isSound = usedInTurn(problem, schedule);
  problem.operations.forEach(({ id, uses }, v) => {
    for (const use of uses) {
      if (isSound[use.resource]) continue;
      for (let i = 0; i < use.cycles; i++) {
        const cycle = schedule.start[v] + use.at + i;
        if (cycle < 0) faults.push(`${id} uses ${problem.resources[use.resource].name} before cycle 0`);
        const slot = potential(problem, schedule, cycle);
        const holders = busy[use.resource].get(slot) ?? new Map<string | symbol, string>();
        busy[use.resource].set(slot, holders.set(use.mode ?? Symbol(), id));
      }
    }
  });
  problem.resources.forEach(({ name, copies }, r) => {
    for (const [slot, holders] of busy[r]) {
      if (holders.size > copies)
        faults.push(`${name} is overused in cycle ${slot}: ${[...holders.values()].join(', ')}`);
    }
  });
  return faults;
}

function checkStores(problem: Problem, schedule: Schedule): string[] {
  const faults: string[] = [];
  problem.stores?.forEach(({ name, registers, values }, s) => {
    const holders = new Map<number, string>();
    values.forEach(({ producer, readers, lags }, i) => {
      const { id, latency } = problem.operations[producer];
      const register = schedule.registers[s]?.[i];
      if (!Number.isInteger(register) || register < 0 || register >= registers) {
        faults.push(`the value of ${id} has no register of ${name}`);
        return;
      }
      const birth = schedule.start[producer] + latency;
      let death = birth;
      for (const [at, reader] of readers.entries()) {
        const read = schedule.start[reader] + (lags?.[at] ?? 0);
        if (read < birth) faults.push(`${problem.operations[reader].id} reads ${id} too early`);
        death = Math.max(death, read);
      }
      for (let cycle = birth; cycle <= death; cycle++) {
        const key = potential(problem, schedule, cycle) * registers + register;
        if (holders.has(key)) {
          faults.push(`${name}[${register}] holds the values of ${holders.get(key)} and ${id} in cycle ${cycle}`);
          return;
        }
        holders.set(key, id);
      }
    });
  });
  return faults;
}
