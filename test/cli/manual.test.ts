/** Runs what the README and the command manual show. Set-up commands, which begin with `npm`, are CI's to run. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { Workspace } from './workspace.js';

const blocks = (text: string, language: string): string[] =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, body]) => body);

const withoutSeconds = (line: string): string => line.replace(/ +\d+\.\d{3} /, ' ');

describe.each([
  'README.md',
  ...[
    'c',
    'chips',
    'ci',
    'commands',
    'compiler',
    'explore',
    'floor',
    'handover',
    'listings',
    'problems',
    'programs',
    'system',
    'targets',
  ].map((name) => `docs/${name}.md`),
])('%s', (page) => {
  const [work, text] = [new Workspace(), readFileSync(page, 'utf8')];
  for (const [, name, body] of text.matchAll(/\sas `([\w.]+)`:\n\n```\w+\n([^]*?)^```/gm)) work.write(name, body);

  it.each(blocks(text, 'sh').flatMap((body) => body.match(/^microfold .*/gm) ?? []))('runs `%s`', (command) => {
    const { status, terminal } = work.shell(command);
    expect(status, terminal).toBe(0);
  });

  // A line of `...` stands for lines left out.
  it.each(blocks(text, 'console').map((body) => body.trimEnd().split('\n')))(
    'shows what %s prints',
    (typed, ...shown) => {
      const lines = work.shell(typed.slice('$ '.length)).terminal.split('\n').map(withoutSeconds);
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
  const [manifest, ...snippets] = blocks(readFileSync('docs/ci.md', 'utf8'), 'yaml');
  const [work, [github, gitlab]] = [new Workspace({ 'microfold.yaml': manifest }), snippets.map((text) => parse(text))];
  for (const command of [github.jobs.cycles.steps.at(-1).run, gitlab.cycles.script.at(-1)]) {
    const { status, terminal } = work.shell(
      `${variables}; ${command.replace('npx ', '').replace('${{ matrix.shard }}', '1')}`,
    );
    expect(status, terminal).toBe(0);
  }
  expect(work.read('step.md')).toContain('regress passed');
  expect(work.read(gitlab.cycles.artifacts.reports.junit)).toContain('<testcase');
});

it('the README links every page of docs/', () => {
  const readme = readFileSync('README.md', 'utf8');
  expect(readdirSync('docs').filter((page) => !readme.includes(`](docs/${page})`))).toEqual([]);
});
