// Installs the package outside the checkout, from `npm pack` and from a git URL of the last commit, and uses each copy
// as a newcomer would: the command, a bundled target by name, the library and its types. The packed copy then runs
// on other releases of Node than the one that built it.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deepEqual, equal, ok, throws } from 'node:assert/strict';

const root = resolve('.');
const scratch = mkdtempSync(join(tmpdir(), 'microfold-install-'));
// What npm sets for this script would make an inner npm act on the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_local|package|life)/.test(name)),
);
env.MICROFOLD_CACHE = join(scratch, 'cache');
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

const program = `
import { compile, MicrofoldError, regress, type Report } from 'microfold';
const report: Report = (await compile('filter.sfg', 'voice', { effort: 1000, html: true })).report;
const code = await compile({ text: 'kernel' }, 'voice').catch((error: MicrofoldError) => error.exitCode);
console.log(JSON.stringify([report.target, code, (await regress(undefined, { effort: 1000, jobs: 2 })).cases.length]));
// @ts-expect-error The types are real ones.
export const wrong = () => compile('filter.sfg', 'voice', { effort: 'much' });
`;

/** `hasClang` says whether to install the optional package that reads C. */
function tryOut(name, spec, hasClang) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(
    folder,
    'npm',
    'install',
    '--no-audit',
    '--no-fund',
    '--prefer-offline',
    spec,
    ...(hasClang ? [] : ['--omit=optional']),
  );
  const microfold = (line) => run(folder, join(folder, 'node_modules/.bin/microfold'), ...line.split(' '));
  microfold('init');
  microfold('compile filter.sfg --target voice --out build --effort 1000 --html');
  equal(JSON.parse(readFileSync(join(folder, 'build/report.json'), 'utf8')).target, 'voice');
  ok(JSON.parse(microfold('regress --update --jobs 2 --effort 20000 --json')).updated);
  ok(JSON.parse(microfold('explore filter.sfg --library basic --json')).complete);
  ok(JSON.parse(microfold('system feedback --json --out system')).points.length > 1);
  microfold('init c --c');
  const runC = () => microfold('run c/filter.c --init setup --input c/filter.in');
  if (hasClang) equal(runC().trim().split('\n').length, 20);
  else throws(runC, { status: 2, stderr: /MF280[^]*npm install --save-exact @yowasp\/clang@/ });
  writeFileSync(join(folder, 'use.ts'), program);
  const flags = '--strict --module nodenext --target es2022 --lib es2022,dom'.split(' ');
  run(folder, process.execPath, join(root, 'node_modules/typescript/bin/tsc'), ...flags, 'use.ts');
  deepEqual(JSON.parse(run(folder, process.execPath, 'use.js')), ['voice', 2, 2]);
  console.log(`Installed from ${name}: the command, the library and its types work.`);
  return folder;
}

/** The oldest that `engines` allows; one that shares its V8 with later releases of 20; and the later major ones. */
const oldest = `${JSON.parse(readFileSync('package.json', 'utf8')).engines.node.match(/\d+/)}.0.0`;
const releases = [oldest, '20.19.0', '22', '24'];

/** The packages that hold the binaries of npm's `node`. */
const platform = `${process.platform}-${process.arch}`.replace('darwin-arm64', 'bin-darwin-arm64');

function tryOtherNodes(folder) {
  const nodes = join(scratch, 'nodes');
  mkdirSync(nodes);
  writeFileSync(join(nodes, 'package.json'), '{ "private": true }');
  const specs = releases.map((release) => `node-${release}@npm:node-${platform}@${release}`);
  run(nodes, 'npm', 'install', '--no-audit', '--no-fund', '--no-bin-links', '--prefer-offline', ...specs);
  const built = (name) => readFileSync(join(folder, name, 'program.lst'), 'utf8');
  for (const release of releases) {
    const node = (...args) => run(folder, join(nodes, `node_modules/node-${release}/bin/node`), ...args);
    const microfold = (line) => node('node_modules/microfold/dist/cli/main.js', ...line.split(' '));
    ok(microfold('--help').includes('compile'));
    microfold(`compile filter.sfg --target voice --out build-${release} --effort 1000 --html`);
    equal(built(`build-${release}`), built('build'));
    deepEqual(JSON.parse(node('use.js')), ['voice', 2, 2]);
    console.log(`The packed build works on Node ${node('--version').trim()}.`);
  }
}

try {
  run(root, 'npm', 'pack', '--pack-destination', scratch);
  const [tarball] = readdirSync(scratch);
  tryOtherNodes(tryOut('npm-pack', join(scratch, tarball), false));
  tryOut('git', `git+${pathToFileURL(root)}#${run(root, 'git', 'rev-parse', 'HEAD').trim()}`, true);
} finally {
  rmSync(scratch, { recursive: true });
}
