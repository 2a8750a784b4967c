// The problems of a folder, each with its row of known.csv.
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

export const DEFAULT_FOLDER = '../shared/problems';

const numberIn = (cell) => (cell ? Number(cell) : undefined);

/** `only` is a regular expression for names such as `fdct/fdct-3a5m`. */
export function loadProblems(folder, only = '') {
  const table = resolve(folder, 'known.csv');
  if (!existsSync(table)) quit(`${table} does not exist: name a folder that holds known.csv and the problems it lists`);
  const [header, ...rows] = readFileSync(table, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const entries = rows
    .map((cells) => Object.fromEntries(header.map((column, at) => [column, cells[at]])))
    .filter((row) => new RegExp(only).test(row.problem))
    .map((row) => {
      const path = resolve(folder, `${row.problem}.json`);
      return {
        name: row.problem,
        set: row.problem.split('/')[0],
        path,
        problem: JSON.parse(readFileSync(path, 'utf8')),
        known: { lowerBound: numberIn(row.lower_bound), cycles: numberIn(row.best) },
        published: numberIn(row.published),
      };
    });
  if (entries.length === 0) quit(`no problem of ${table} matches`);
  return entries;
}

/** What either solver runs before it is timed warm: the first three problems of each goal. */
export const warmUpOf = (entries) =>
  ['latency', 'period'].flatMap((goal) => entries.filter(({ problem }) => problem.goal === goal).slice(0, 3));

export function quit(message) {
  console.error(message);
  process.exit(2);
}
