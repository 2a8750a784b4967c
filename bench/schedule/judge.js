// Judges answers against the problem's own JSON and against what others know. It shares no code with the product.

export const isProved = (answer) => answer?.status === 'optimal';

function overuses({ goal, operations, resources }, { cycles, start }) {
  const holders = new Map();
  const faults = [];
  for (const { id, uses = [] } of operations) {
    for (const { resource, at = 0, cycles: length = 1, mode } of uses) {
      for (let cycle = start[id] + at; cycle < start[id] + at + length; cycle++) {
        const key = `${resource} in cycle ${goal === 'period' ? cycle % cycles : cycle}`;
        holders.set(key, (holders.get(key) ?? new Set()).add(mode ?? Symbol()));
        if (cycle < 0 || holders.get(key).size > resources[resource]) faults.push(`${id} overuses ${key}`);
      }
    }
  }
  return faults;
}

/** The rules of the problem that an answer's schedule breaks. */
export function scheduleFaults(problem, answer) {
  const { goal, stages = Infinity, operations, edges = [] } = problem;
  const { status, cycles, lowerBound, start } = answer;
  if (!start) return status === 'optimal' || status === 'feasible' ? [`${status} with no schedule`] : [];
  const unplaced = operations.filter(({ id }) => !(Number.isInteger(start[id]) && start[id] >= 0));
  if (unplaced.length > 0) return unplaced.map(({ id }) => `${id} has no start`);
  const faults = overuses(problem, answer);
  const end = Math.max(0, ...operations.map(({ id, latency }) => start[id] + latency));
  const fits = goal === 'latency' ? end === cycles : Number.isInteger(cycles) && cycles > 0 && end <= stages * cycles;
  if (!fits) faults.push(`it ends at ${end}, with a ${goal} of ${cycles}`);
  if (!(lowerBound <= cycles) || isProved(answer) !== (lowerBound === cycles))
    faults.push(`${status} at ${cycles} with a bound of ${lowerBound}`);
  for (const { from, to, delay, distance = 0 } of edges) {
    const binds = goal === 'period' || distance === 0;
    if (binds && start[to] + distance * cycles < start[from] + delay) faults.push(`${to} is too soon after ${from}`);
  }
  return faults;
}

/** `other` has a `lowerBound` and the `cycles` of a schedule, where it knows them. */
export function contradictions(answer, other, source) {
  const bound = answer.status === 'infeasible' ? Infinity : answer.lowerBound;
  const faults = [];
  if (bound > other.cycles) faults.push(`our bound is ${bound}, and ${source} has ${other.cycles} cycles`);
  if (answer.start && answer.cycles < other.lowerBound)
    faults.push(`we have ${answer.cycles} cycles, and the bound of ${source} is ${other.lowerBound}`);
  return faults;
}

/** A goal is met when `test` finds no fault with any problem. */
export const goalOf = (title, entries, test) => ({
  title,
  faults: entries.flatMap((entry, index) => test(entry, index).map((fault) => `${entry.name}: ${fault}`)),
});

/** The goals that need neither the peer nor a clock. */
export function soundnessGoals(entries, answers) {
  const optima = entries.filter(({ published }) => published !== undefined).length;
  const told = ({ status, cycles }) => `${status} at ${cycles}`;
  return [
    goalOf('Every schedule is valid', entries, ({ problem }, at) => scheduleFaults(problem, answers[at])),
    goalOf(`All ${optima} published optima are met and proved`, entries, ({ published }, at) =>
      published === undefined || (isProved(answers[at]) && answers[at].cycles === published)
        ? []
        : [`${told(answers[at])}, not ${published}`],
    ),
    goalOf('No answer contradicts known.csv or is worse than its best', entries, ({ known }, at) => [
      ...contradictions(answers[at], known, 'known.csv'),
      ...((answers[at].cycles ?? Infinity) > known.cycles ? [`${told(answers[at])}, not ${known.cycles}`] : []),
    ]),
  ];
}
