/** A user's folder, with the example kernels and cores in it, and the built command to run there. */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject } from 'vitest';

export const packageFolder = join(inject('scratch'), 'package');

export class Workspace {
  readonly folder = mkdtempSync(join(inject('scratch'), 'user-'));

  constructor(files: Record<string, string> = {}) {
    for (const name of ['kernels', 'targets']) cpSync(name, this.path(name), { recursive: true });
    for (const [name, text] of Object.entries(files)) this.write(name, text);
  }

  path(...names: string[]): string {
    return join(this.folder, ...names);
  }

  read(name: string): string {
    return readFileSync(this.path(name), 'utf8');
  }

  write(name: string, text: string): void {
    writeFileSync(this.path(name), text);
  }

  /** Every file of a folder, hidden ones too, with its bytes. */
  snapshot(folder: string): Record<string, string> {
    const names = readdirSync(this.path(folder)).sort();
    return Object.fromEntries(names.map((name) => [name, readFileSync(this.path(folder, name), 'latin1')]));
  }

  /** `line` is what follows `microfold`, split at spaces. */
  run(line: string, env: NodeJS.ProcessEnv = {}) {
    const args = [join(packageFolder, 'dist/cli/main.js'), ...line.split(' ').filter(Boolean)];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: this.folder,
      env: { ...process.env, ...env },
      encoding: 'utf8',
    });
    return { status, stdout, stderr };
  }

  /** A line of shell, with `microfold` on the path. `terminal` is all that it printed. */
  shell(line: string): { status: number | null; terminal: string } {
    const script = `exec 2>&1; microfold() { "$NODE" "$MAIN" "$@"; }; ${line}`;
    const env = { ...process.env, NODE: process.execPath, MAIN: join(packageFolder, 'dist/cli/main.js') };
    const { status, stdout } = spawnSync('sh', ['-c', script], { cwd: this.folder, env, encoding: 'utf8' });
    return { status, terminal: stdout };
  }

  /** The standard output of a command that must succeed. */
  output(line: string, env?: NodeJS.ProcessEnv): string {
    const { status, stdout, stderr } = this.run(line, env);
    expect(status, `microfold ${line}\n${stderr}`).toBe(0);
    return stdout;
  }

  json(line: string) {
    return JSON.parse(this.output(`${line} --json`));
  }
}
