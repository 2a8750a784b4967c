/** Keeps clang's output under a hash of all that it was given. A cache that cannot be read or written is no error. */
import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { CLANG, type Job, type Outcome } from './run.js';

/** Past this many entries, the older half goes. */
const MOST_ENTRIES = 1000;
const ENTRY = /^[\da-f]{64}\.json$/;

const folderOfCache = ({ MICROFOLD_CACHE, XDG_CACHE_HOME } = process.env): string =>
  join(MICROFOLD_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'microfold'), 'clang');

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function trim(folder: string): void {
  const paths = readdirSync(folder).flatMap((name) => (ENTRY.test(name) ? [join(folder, name)] : []));
  if (paths.length <= MOST_ENTRIES) return;
  const dated = paths.map((path) => ({ path, time: statSync(path).mtimeMs })).sort((a, b) => b.time - a.time);
  for (const { path } of dated.slice(MOST_ENTRIES / 2)) rmSync(path, { force: true });
}

export function cached(job: Job, run: () => Outcome): Outcome {
  const key = createHash('sha256')
    .update(JSON.stringify([CLANG, job]))
    .digest('hex');
  const known = attempt((): Outcome => JSON.parse(readFileSync(join(folderOfCache(), `${key}.json`), 'utf8')));
  if (typeof known?.output === 'string') return known;
  const outcome = run();
  if (!outcome.errors?.includes('clang stopped'))
    attempt(() => {
      const folder = folderOfCache();
      const draft = join(folder, randomUUID());
      mkdirSync(folder, { recursive: true });
      writeFileSync(draft, JSON.stringify(outcome));
      renameSync(draft, join(folder, `${key}.json`));
      trim(folder);
    });
  return outcome;
}
