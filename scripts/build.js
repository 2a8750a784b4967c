// Bundles the command line into dist/cli, and compiles an example once to fill its code cache: see src/cli/launch.ts.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: {
    main: 'src/cli/launch.ts',
    program: 'src/cli/main.ts',
    sentinel: 'src/cli/sentinel.ts',
    worker: 'src/library/batch/worker.ts',
  },
  // Its main file is UMD, whose imports no bundler can follow.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
  outdir: 'dist/cli',
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  minifySyntax: true,
  minifyWhitespace: true,
  define: { 'import.meta.url': 'moduleUrl' },
  banner: { js: "'use strict'; const moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
  logLevel: 'warning',
});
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
for (const args of [compile(), compile('--stages', '1', '--effort', '200000')])
  execFileSync(process.execPath, ['dist/cli/main.js', ...args], { env, stdio: 'pipe' });
rmSync('dist/example', { recursive: true });
