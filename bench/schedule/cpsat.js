// The peer: Google's OR-Tools CP-SAT, through or-tools-wasm, with one worker. The models and the timing are those of
// peer/cpsat.mjs, which came with the benchmark's problems and produced known.csv. Only `cutoff` is added here.
// Run in bench/. Reads {limit, presolve, warmUp: [path], runs: [{path, cutoff}]} on stdin, and prints a JSON line a run.
// `seconds` is time inside the solver alone. A run ends at its cutoff, but divides its time as if it had the whole limit.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import v8 from 'node:v8';

v8.setFlagsFromString('--no-liftoff'); // optimised code from the first call on
const home = process.cwd() + '/node_modules/or-tools-wasm/';
const entry = createRequire(home)(home + 'package.json').exports['./cp-sat'];
const pick = (e) => (typeof e === 'string' ? e : pick(e.node ?? e.import ?? e.default));
const { CpModel, CpSolver } = await import(pathToFileURL(home + pick(entry)).href);

const usesOf = (p, resource) =>
  p.operations.flatMap((op, i) =>
    op.uses
      .filter((u) => u.resource === resource)
      .map((u) => ({ i, at: u.at ?? 0, cycles: u.cycles ?? 1, mode: u.mode ?? `#${i}` })),
  );

function baseModel(p, horizon, period) {
  const model = new CpModel();
  const index = new Map(p.operations.map((op, i) => [op.id, i]));
  const start = p.operations.map((op) => model.newIntVar(0, Math.max(0, horizon - op.latency)));
  for (const e of p.edges)
    model.add(start[index.get(e.to)].ge(start[index.get(e.from)].plus(e.delay - (e.distance ?? 0) * period)));
  return { model, start };
}

function latencyModel(p) {
  const horizon = p.operations.reduce((sum, op) => sum + op.latency, 0);
  const { model, start } = baseModel(p, horizon, 0);
  const span = model.newIntVar(0, horizon);
  p.operations.forEach((op, i) => model.add(span.ge(start[i].plus(op.latency))));
  for (const [resource, count] of Object.entries(p.resources)) {
    const busy = usesOf(p, resource).map((u) => model.newFixedSizeIntervalVar(start[u.i].plus(u.at), u.cycles));
    if (count === 1) model.addNoOverlap(busy);
    else
      model.addCumulative(
        busy,
        busy.map(() => 1),
        count,
      );
  }
  model.minimize(span);
  return { model, start, span };
}

function periodModel(p, period) {
  const reach = p.edges.reduce((sum, e) => sum + Math.max(0, e.delay), 0) + p.operations.length * period;
  const horizon = p.stages ? p.stages * period : reach;
  const { model, start } = baseModel(p, horizon, period);
  const slots = new Map();
  const slot = (i, at) => {
    if (p.stages === 1) return start[i].plus(at);
    const key = `${i}+${at}`;
    if (!slots.has(key)) {
      const s = model.newIntVar(0, period - 1);
      model.addEquality(
        start[i].plus(at),
        model
          .newIntVar(0, Math.ceil(horizon / period))
          .times(period)
          .plus(s),
      );
      slots.set(key, s);
    }
    return slots.get(key);
  };
  for (const [resource, count] of Object.entries(p.resources)) {
    const modes = new Map();
    for (const u of usesOf(p, resource))
      for (let c = 0; c < u.cycles; c++)
        modes.set(`${u.mode}+${c}`, [...(modes.get(`${u.mode}+${c}`) ?? []), slot(u.i, u.at + c)]);
    const groups = [...modes.values()];
    const busy = groups.map((g) => model.newFixedSizeIntervalVar(g[0], 1));
    if (count > 1)
      model.addCumulative(
        busy,
        busy.map(() => 1),
        count,
      );
    else model.addNoOverlap(busy);
    groups.forEach((g, a) =>
      groups.slice(0, a).forEach((h) => g.forEach((x, m) => h.forEach((y, n) => m + n > 0 && model.add(x.ne(y))))),
    );
  }
  return { model, start };
}

function leastPeriod(p) {
  const index = new Map(p.operations.map((op, i) => [op.id, i]));
  const consistent = (period) => {
    const t = p.operations.map(() => 0);
    for (let round = 0; round <= t.length; round++) {
      let moved = false;
      for (const e of p.edges) {
        const earliest = t[index.get(e.from)] + e.delay - (e.distance ?? 0) * period;
        if (earliest > t[index.get(e.to)]) [t[index.get(e.to)], moved] = [earliest, true];
      }
      if (!moved) return !p.stages || p.operations.every((op, i) => t[i] + op.latency <= p.stages * period);
    }
    return false;
  };
  let period = Math.max(
    1,
    ...Object.entries(p.resources).map(([r, count]) =>
      Math.ceil([...new Map(usesOf(p, r).map((u) => [u.mode, u.cycles])).values()].reduce((a, b) => a + b, 0) / count),
    ),
  );
  while (!consistent(period)) period++;
  return period;
}

async function solve(p, limit, presolve, cutoff = Infinity) {
  let seconds = 0;
  const attempt = async ({ model, start, span }, budget) => {
    const solver = new CpSolver();
    const status = solver.statusName(
      await solver.solve(model, {
        numWorkers: 1,
        maxTimeInSeconds: Math.min(budget, cutoff - seconds),
        cpModelPresolve: presolve,
      }),
    );
    seconds += solver.response().wallTime;
    const found = status === 'OPTIMAL' || status === 'FEASIBLE';
    return {
      status,
      found,
      bound: span && solver.bestObjectiveBound(),
      cycles: found && span ? solver.value(span) : undefined,
      start: found ? Object.fromEntries(p.operations.map((op, i) => [op.id, solver.value(start[i])])) : undefined,
    };
  };
  const answer = (cycles, lowerBound, start) => ({
    name: p.name,
    status: !start ? 'unknown' : cycles === lowerBound ? 'optimal' : 'feasible',
    cycles,
    lowerBound,
    seconds,
    start,
  });
  if (p.goal === 'latency') {
    const r = await attempt(latencyModel(p), limit);
    return answer(r.cycles, Math.round(r.bound), r.start);
  }
  let lowerBound = leastPeriod(p);
  for (let period = lowerBound; limit - seconds > 0.05 && seconds < cutoff; period++) {
    const r = await attempt(periodModel(p, period), (limit - seconds) * 0.6);
    if (r.found) return answer(period, lowerBound, r.start);
    if (r.status === 'INFEASIBLE' && period === lowerBound) lowerBound++;
  }
  return answer(undefined, lowerBound, undefined);
}

const read = (path) => JSON.parse(readFileSync(path, 'utf8'));
const { limit, presolve, warmUp, runs } = read(0);
for (const path of warmUp) await solve(read(path), 3, presolve);
for (const { path, cutoff } of runs) console.log(JSON.stringify(await solve(read(path), limit, presolve, cutoff)));
process.exit(0);
