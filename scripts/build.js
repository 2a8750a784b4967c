// Bundles the library into dist/lib and the command line into dist/cli, and compiles an example to fill the latter's code
// cache: see cli/launch.ts.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

// Kernels that were read from C are cached, under a key that any change to the code which reads them must change.
const hash = createHash('sha256');
for (const folder of ['model', 'frontend'])
  for (const name of readdirSync(folder, { recursive: true }).sort())
    if (name.endsWith('.ts')) hash.update(readFileSync(`${folder}/${name}`));
const FRONT_END_HASH = JSON.stringify(hash.digest('hex'));

for (const folder of ['dist/cli', 'dist/lib']) rmSync(folder, { recursive: true, force: true });
await build({
  entryPoints: { index: 'driver/api/index.ts' },
  outdir: 'dist/lib',
  bundle: true,
  splitting: true,
  packages: 'external',
  format: 'esm',
  platform: 'node',
  target: 'node20',
  define: { FRONT_END_HASH },
  logLevel: 'warning',
});
const commandLine = {
  // Its main file is UMD, whose imports no bundler can follow.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
  outdir: 'dist/cli',
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  minifySyntax: true,
  minifyWhitespace: true,
  define: { 'import.meta.url': 'moduleUrl', FRONT_END_HASH },
  banner: { js: "'use strict'; const moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
  logLevel: 'warning',
};
await build({
  ...commandLine,
  entryPoints: {
    main: 'cli/launch.ts',
    program: 'cli/main.ts',
    sentinel: 'cli/sentinel.ts',
    worker: 'driver/batch/worker.ts',
    job: 'driver/jobs/job.ts',
  },
});
await build({ ...commandLine, entryPoints: { usage: 'cli/main.ts' }, external: ['./commands/*', './failure.js'] });
writeFileSync('dist/cli/package.json', '{ "type": "commonjs" }\n');
chmodSync('dist/cli/main.js', 0o755);

// Between them these run most of the compiler, and the scheduler's exact search.
const compile = (...rest) => [
  'compile',
  'kernels/portable-audio.sfg',
  '--target',
  'audio',
  '--out',
  'dist/example',
  ...rest,
];
const env = { ...process.env, MICROFOLD_WRITE_CODE_CACHE: '1' };
for (const args of [compile(), compile('--stages', '1', '--effort', '200000'), ['--help']])
  execFileSync(process.execPath, ['dist/cli/main.js', ...args], { env, stdio: 'pipe' });
rmSync('dist/example', { recursive: true });
