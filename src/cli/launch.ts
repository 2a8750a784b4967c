#!/usr/bin/env node
/**
 * Starts the bundled command line from V8's code cache, which the build leaves beside it. A compile is over in half a
 * second, and without the cache a quarter of that is V8 reading our source. V8 ignores a cache that another version made.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const bundle = new URL('program.js', import.meta.url);
const cache = new URL('program.cache', import.meta.url);

// Node 20 has no middle tier, and its optimiser spends more on lukewarm functions than they give back.
if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=1000000');

const script = new Script(`(function (require, __filename) {${readFileSync(bundle, 'utf8')}\n})`, {
  filename: fileURLToPath(bundle),
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
if (process.env.MICROFOLD_WRITE_CODE_CACHE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
(script.runInThisContext() as (load: NodeJS.Require, path: string) => void)(
  createRequire(bundle),
  fileURLToPath(bundle),
);
