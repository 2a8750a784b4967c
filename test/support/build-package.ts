/** Vitest's global set-up: builds the command from today's source in a scratch folder, which all tests share. */
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { TestProject } from 'vitest/node';

declare module 'vitest' {
  interface ProvidedContext {
    scratch: string;
  }
}

const SOURCE_FOLDERS: string[] = JSON.parse(readFileSync('tsconfig.json', 'utf8')).include;

export default function setup(project: TestProject): () => void {
  // Reading certificates slows each of the many starts of Node, and no test uses the network.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'microfold-test-')));
  process.env.MICROFOLD_CACHE = join(scratch, 'cache');
  const cwd = join(scratch, 'package');
  for (const name of ['package.json', 'scripts', 'bench', 'targets', 'kernels', 'libraries', 'systems'])
    cpSync(name, join(cwd, name), { recursive: true });
  for (const name of [...SOURCE_FOLDERS, 'node_modules']) symlinkSync(resolve(name), join(cwd, name));
  execFileSync(process.execPath, ['scripts/build.js'], { cwd });
  project.provide('scratch', scratch);
  return () => rmSync(scratch, { recursive: true });
}
