/** `--help`, against the manual and the commands themselves. */
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Workspace } from './workspace.js';

const work = new Workspace();

const commands = (parent = ''): string[] =>
  work
    .output(`${parent} --help`)
    .split('Commands:')[1]
    .split('\n\n')[0]
    .match(/(?<=^ {2})(?!help)\w+/gm)!;

it('every example of --help runs in a folder that init has filled', () => {
  const examples = commands().flatMap((command) => work.output(`${command} --help`).match(/^ {2}microfold .*/gm)!);
  work.output('init helped');
  work.output('init helped/cdsp --c');
  work.write('helped/graph.dot', 'digraph { a [label=mul]; b [label=add]; a -> b; }');
  for (const example of examples) {
    const searches = /microfold (compile|run|verify|regress|explore trim)(?!.*--program)/.test(example);
    const quick = searches ? ' --effort 20000' : '';
    const { status, terminal } = work.shell(`cd helped; ${example}${quick}`);
    expect(status, `${example}\n${terminal}`).toBe(0);
  }
});

it('the manual has every command, and every flag of each', () => {
  const manual = readFileSync('docs/commands.md', 'utf8');
  expect(commands()).toContain('compile');
  for (const command of commands()) {
    expect(manual).toContain(`\n## ${command}\n`);
    const flags = work
      .output(`${command} --help`)
      .split('Examples:')[0]
      .match(/--[a-z-]+/g)!;
    expect(flags.filter((flag) => !manual.includes(flag))).toEqual([]);
  }
});

it('the pages on sizing have every subcommand of explore, and every flag of each', () => {
  const manual = ['explore', 'fronts', 'hardware'].map((page) => readFileSync(`docs/${page}.md`, 'utf8')).join();
  expect(commands('explore')).toContain('design');
  for (const command of commands('explore')) {
    const help = work.output(`explore ${command} --help`);
    expect(help).toContain('Example');
    expect([command, ...help.match(/--(?!help)[a-z-]+/g)!].filter((word) => !manual.includes(word))).toEqual([]);
  }
});
