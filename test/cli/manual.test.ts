/** Runs what the README and the command manual show. Set-up commands, which begin with `npm`, are CI's to run. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { packageFolder, Workspace } from './workspace.js';

const work = new Workspace();
mkdirSync(work.path('bin'));
symlinkSync(join(packageFolder, 'dist/cli/main.js'), work.path('bin/microfold'));

const blocks = (text: string, language: string): string[] =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, body]) => body);

function shell(command: string): { status: number | null; terminal: string } {
  const env = { ...process.env, PATH: `${work.path('bin')}:${process.env.PATH}` };
  const { status, stdout } = spawnSync('sh', ['-c', `exec 2>&1; ${command}`], { cwd: work.folder, env });
  return { status, terminal: stdout.toString() };
}

const commands = (): string[] =>
  work
    .output('--help')
    .split('Commands:')[1]
    .split('\n\n')[0]
    .match(/(?<=^ {2})(?!help)\w+/gm)!;

const withoutSeconds = (line: string): string => line.replace(/ +\d+\.\d{3} /, ' ');

describe.each([
  'README.md',
  ...['ci', 'commands', 'handover', 'listings', 'problems'].map((name) => `docs/${name}.md`),
])('%s', (page) => {
  const text = readFileSync(page, 'utf8');
  for (const [, name, body] of text.matchAll(/\sas `([\w.]+)`:\n\n```\w+\n([^]*?)^```/gm)) work.write(name, body);

  it.each(blocks(text, 'sh').flatMap((body) => body.match(/^microfold .*/gm) ?? []))('runs `%s`', (command) => {
    const { status, terminal } = shell(command);
    expect(status, terminal).toBe(0);
  });

  // A line of `...` stands for lines left out.
  it.each(blocks(text, 'console').map((body) => body.trimEnd().split('\n')))(
    'shows what %s prints',
    (typed, ...shown) => {
      const lines = shell(typed.slice('$ '.length)).terminal.split('\n').map(withoutSeconds);
      const wanted = shown.filter((line) => line.trim() !== '...' && line !== '').map(withoutSeconds);
      expect(lines.filter((line) => wanted.includes(line))).toEqual(wanted);
    },
  );

  it('names only npm scripts and pages that exist', () => {
    const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
    const named = [...text.matchAll(/npm run ([\w:-]+)/g)].map(([, script]) => script);
    const linked = [...text.matchAll(/\]\(([^)#]+)[^)]*\)/g)].map(([, path]) => join(dirname(page), path));
    expect([...named.filter((script) => !scripts[script]), ...linked.filter((path) => !existsSync(path))]).toEqual([]);
  });
});

it('the snippets for CI services are YAML, and their commands run', () => {
  const variables = 'GITHUB_STEP_SUMMARY=step.md CI_NODE_INDEX=2 CI_NODE_TOTAL=2';
  const [, github, gitlab] = blocks(readFileSync('docs/ci.md', 'utf8'), 'yaml').map((text) => parse(text));
  for (const command of [github.jobs.cycles.steps.at(-1).run, gitlab.cycles.script.at(-1)]) {
    const { status, terminal } = shell(
      `${variables}; ${command.replace('npx ', '').replace('${{ matrix.shard }}', '1')}`,
    );
    expect(status, terminal).toBe(0);
  }
  expect(work.read('step.md')).toContain('regress passed');
  expect(work.read(gitlab.cycles.artifacts.reports.junit)).toContain('<testcase');
});

it('every example of --help runs in a folder that init has filled', () => {
  const examples = commands().flatMap((command) => work.output(`${command} --help`).match(/^ {2}microfold .*/gm)!);
  work.output('init helped');
  work.write('helped/graph.dot', 'digraph { a [label=mul]; b [label=add]; a -> b; }');
  for (const example of examples) {
    const quick = /microfold (compile|run|verify|regress)/.test(example) ? ' --effort 20000' : '';
    const { status, terminal } = shell(`cd helped; ${example}${quick}`);
    expect(status, `${example}\n${terminal}`).toBe(0);
  }
});

it('the README links every page of docs/', () => {
  const readme = readFileSync('README.md', 'utf8');
  expect(readdirSync('docs').filter((page) => !readme.includes(`](docs/${page})`))).toEqual([]);
});

it('the manual has every command, and every flag of each', () => {
  const manual = readFileSync('docs/commands.md', 'utf8');
  expect(commands()).toContain('compile');
  for (const command of commands()) {
    expect(manual).toContain(`\n## ${command}\n`);
    const flags = work.output(`${command} --help`).match(/--[a-z-]+/g)!;
    expect(flags.filter((flag) => !manual.includes(flag))).toEqual([]);
  }
});
