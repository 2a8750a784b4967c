/** Keeps results under a hash of all that they were made from. A cache that cannot be read or written is no error. */
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/** Past this many bytes, the older half goes. */
const MOST_BYTES = 256 << 20;
const ENTRY = /^[\da-f]{64}$/;

/** Loading these takes some milliseconds, which a kernel in any other language is spared. */
const load = createRequire(import.meta.url) as {
  (name: 'node:crypto'): typeof import('node:crypto');
  (name: 'node:os'): typeof import('node:os');
  (name: 'node:v8'): typeof import('node:v8');
};

const folderOfCache = ({ MICROFOLD_CACHE, XDG_CACHE_HOME } = process.env): string =>
  join(MICROFOLD_CACHE || join(XDG_CACHE_HOME || join(load('node:os').homedir(), '.cache'), 'microfold'), 'c');

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function trim(folder: string): void {
  const paths = readdirSync(folder).flatMap((name) => (ENTRY.test(name) ? [join(folder, name)] : []));
  const entries = paths
    .map((path) => ({ path, stats: statSync(path) }))
    .sort((a, b) => a.stats.mtimeMs - b.stats.mtimeMs);
  let bytes = entries.reduce((total, { stats }) => total + stats.size, 0);
  for (const { path, stats } of bytes > MOST_BYTES ? entries : []) {
    if (bytes <= MOST_BYTES / 2) break;
    rmSync(path, { force: true });
    bytes -= stats.size;
  }
}

/** `given` is plain data. An entry begins with its own hash, so one that is damaged is made again. */
export function cached<Result>(
  given: unknown,
  make: () => Result,
  isWorthKeeping: (result: Result) => boolean,
): Result {
  const [{ createHash, randomUUID }, { deserialize, serialize }] = [load('node:crypto'), load('node:v8')];
  const hashOf = (data: string | Uint8Array): Buffer => createHash('sha256').update(data).digest();
  const name = hashOf(JSON.stringify(given)).toString('hex');
  const known = attempt((): Result | undefined => {
    const entry = readFileSync(join(folderOfCache(), name));
    return hashOf(entry.subarray(32)).equals(entry.subarray(0, 32)) ? deserialize(entry.subarray(32)) : undefined;
  });
  if (known !== undefined) return known;
  const result = make();
  if (isWorthKeeping(result))
    attempt(() => {
      const [folder, bytes] = [folderOfCache(), serialize(result)];
      const draft = join(folder, randomUUID());
      mkdirSync(folder, { recursive: true });
      writeFileSync(draft, Buffer.concat([hashOf(bytes), bytes]));
      renameSync(draft, join(folder, name));
      trim(folder);
    });
  return result;
}
