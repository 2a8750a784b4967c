// The least area for one budget as a time-indexed MILP, in CPLEX's LP format. Starts are confined to their ASAP/ALAP
// windows, and each edge has the tight form: for every cycle, its tail ends after it or its head starts by it, not
// both.

/** `tasks` are in order, each with its `op` and the indices that it comes `after`. Chaining is not modelled. */
export function milpOf(tasks, library, budget) {
  const { modules, scale } = library;
  const able = tasks.map(({ op }) => modules.flatMap(({ ops }, m) => (ops.includes(op) ? m : [])));
  const fastest = able.map((some) => Math.min(...some.map((m) => modules[m].latency)));
  const [earliest, due] = [tasks.map(() => 0), tasks.map(() => budget)];
  for (const [v, { after }] of tasks.entries())
    for (const u of after) earliest[v] = Math.max(earliest[v], earliest[u] + fastest[u]);
  for (const [v, { after }] of [...tasks.entries()].reverse())
    for (const u of after) due[u] = Math.min(due[u], due[v] - fastest[v]);

  const placements = able.map((some, v) =>
    some.flatMap((m) => {
      const { latency, interval } = modules[m];
      return Array.from({ length: Math.max(0, due[v] - latency - earliest[v] + 1) }, (_, i) => {
        const start = earliest[v] + i;
        return { name: `x${v}_${m}_${start}`, m, start, end: start + latency, idle: start + interval };
      });
    }),
  );
  const total = (some) => some.map(({ name }) => name).join(' + ');
  const rows = placements.map((own) => `${total(own)} = 1`);
  for (const [v, { after }] of tasks.entries()) {
    for (const u of after) {
      for (let cycle = earliest[v]; cycle < due[u]; cycle++) {
        const late = placements[u].filter(({ end }) => end > cycle);
        rows.push(`${total([...late, ...placements[v].filter(({ start }) => start <= cycle)])} <= 1`);
      }
    }
  }
  const all = placements.flat();
  const used = [...new Set(able.flat())];
  for (const m of used) {
    for (let cycle = 0; cycle < budget; cycle++) {
      const busy = all.filter((one) => one.m === m && one.start <= cycle && cycle < one.idle);
      if (busy.length > 0) rows.push(`${total(busy)} - n${m} <= 0`);
    }
  }
  // Every op needs a whole unit, which the relaxation would not see.
  for (const row of new Set(able.map((some) => `${some.map((m) => `n${m}`).join(' + ')} >= 1`))) rows.push(row);
  return [
    'Minimize',
    ` area: ${used.map((m) => `${modules[m].area / scale} n${m}`).join(' + ')}`,
    'Subject To',
    ...rows.map((row, i) => ` c${i}: ${row}`),
    'General',
    ...used.map((m) => ` n${m}`),
    'Binary',
    ...all.map(({ name }) => ` ${name}`),
    'End',
  ].join('\n');
}
