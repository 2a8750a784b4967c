/** Follows the tutorial in an empty folder: saves its files, makes its edits, and runs its commands. */
import { readFileSync, rmSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Workspace } from './workspace.js';

const page = readFileSync('docs/tutorial.md', 'utf8');

/** One side of a diff: the lines without the other side's mark. */
const side = (diff: string, other: '+' | '-'): string =>
  diff.replace(new RegExp(`^[${other}].*\n`, 'gm'), '').replace(/^./gm, '');

it('the tutorial works as it is written', () => {
  const work = new Workspace();
  for (const folder of ['kernels', 'targets']) rmSync(work.path(folder), { recursive: true });
  const blocks = [...page.matchAll(/(?:`([\w.]+)`:\n\n)?^```(\w+)\n([^]*?)^```/gm)];
  for (const [, file, language, body] of blocks) {
    if (language === 'console') {
      const [typed, ...rest] = body.trimEnd().split('\n');
      const shown = rest.filter((line) => line.trim() !== '...');
      const { status, stdout, stderr } = work.run(typed.replace('$ microfold ', ''));
      const printed = (stdout + stderr).split('\n');
      expect(
        printed.filter((line) => shown.includes(line)),
        `${typed}\n${stdout}${stderr}`,
      ).toEqual(shown);
      expect(status, typed).toBe(body.includes('error MF') ? 1 : 0);
    } else if (language === 'diff') {
      expect(work.read(file)).toContain(side(body, '+'));
      work.write(file, work.read(file).replace(side(body, '+'), side(body, '-')));
    } else work.write(file, body);
  }
  expect(JSON.parse(work.read('build/report.json'))).toMatchObject({ target: 'pocket', cycles: 5 });

  // What the page only claims: a unit of its own for `clip` saves one more cycle.
  const clipper = '  clipper:\n    inputs: { s: acc }\n    ops:\n      clip:';
  work.write(
    'two.yaml',
    work.read('pocket.yaml').replace('      clip:', clipper).replace('[adc, alu]', '[adc, clipper]'),
  );
  expect(work.json('compile mix.sfg --target two.yaml --out two').cycles).toBe(4);
});
