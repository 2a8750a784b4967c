/** A kernel of several C files, through each command that takes a kernel. */
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { compile, run } from '../../driver/api/index.js';
import { Workspace } from '../cli/workspace.js';

const work = new Workspace({ 'x.in': '1000\n-30000\n20000\n' });
for (const folder of ['src', 'my include', 'include']) mkdirSync(work.path(folder));
work.write(
  'src/main.c',
  '\ufeff#include "../my include/scale.h"\r\n#include NAMED\r\nvolatile short gain = 3;\r\nstatic int last;\r\nshort filter(short x) {\r\n  return limit(last = scale(x, gain) + BIAS);\r\n}\r\nvoid begin(void) { last = 1; }\r\n',
);
work.write('my include/scale.h', 'int scale(short x, short by);\n');
work.write(
  'include/limit.h',
  '// \xb5\ninline short limit(int x) {\n  return x > 32767 ? 32767 : x < -32768 ? -32768 : x;\n}\n',
);
work.write('src/scale.c', '#include <limit.h>\nint scale(short x, short by) {\n\n  return x * by;\n}\n');

const OPTIONS = '--entry filter --init begin -I include -DBIAS=5 -D NAMED=<limit.h>';
const KERNEL = `src/main.c src/scale.c ${OPTIONS}`;
const OUTPUTS = '3005\n-32768\n32767\n';
const KEYS =
  "kernel: [src/main.c, src/scale.c], entry: filter, init: begin, include: include, define: [BIAS=5, 'NAMED=<limit.h>']";

it('runs, and uses the cache until a header changes', () => {
  const env = { MICROFOLD_CACHE: work.path('cache') };
  const entries = () => readdirSync(work.path('cache', 'c')).length;
  expect(work.output(`run ${KERNEL} -i x.in`, env)).toBe(OUTPUTS);
  const before = entries();
  expect(work.output(`run ${KERNEL} -i x.in -t voice --effort 0`, env)).toBe(OUTPUTS);
  expect(entries()).toBe(before);
  const header = work.read('include/limit.h');
  work.write('include/limit.h', header.replace('? 32767', '? 7'));
  expect(work.output(`run ${KERNEL} -i x.in`, env)).toBe('3005\n-32768\n7\n');
  work.write('include/limit.h', header);
});

it('keeps the kernel too, and makes it again if its entry is damaged', () => {
  const [env, line] = [{ MICROFOLD_CACHE: work.path('kept') }, 'run kernels/c/g711.c -i x.in'];
  const first = work.output(line, env);
  const [newest] = readdirSync(work.path('kept', 'c'))
    .map((name) => work.path('kept', 'c', name))
    .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  const bytes = readFileSync(newest);
  expect(work.output(line, env)).toBe(first);
  writeFileSync(newest, bytes.with(-9, bytes.at(-9)! ^ 1));
  expect(work.output(line, env)).toBe(first);
  expect(readFileSync(newest).equals(bytes)).toBe(true);
});

it('points at the lines of each file, and reports the param', () => {
  const report = JSON.parse(work.output(`compile ${KERNEL} -t voice -o build --effort 0 --json --html`));
  expect(report.params).toMatchObject([{ name: 'gain', type: 'i16' }]);
  expect(work.read('build/program.lst')).toMatch(/mac\.\w+\(.*line (scale\.c:4|6): /);
  expect(work.read('build/program.lst')).toMatch(/line limit\.h:3: .*return x > 32767/);
  expect(work.read('build/report.html')).toContain('data-label="limit.h:3"');
});

it('is a case of a manifest, a task of a system, and a kernel to explore', () => {
  work.write('x.out', OUTPUTS);
  work.write(
    'microfold.yaml',
    `format: 1\neffort: 0\ncases:\n  - { ${KEYS}, targets: voice, input: x.in, expect: x.out }\n`,
  );
  expect(JSON.parse(work.output('regress --update --json')).cases).toMatchObject([
    { kernel: 'src/main.c', target: 'voice' },
  ]);
  work.write(
    'one.yaml',
    `format: 1\nname: one\nresources: { dsp: { core: voice, cost: 1 } }\napplications: { main: { tasks: { only: { ${KEYS} } } } }\n`,
  );
  expect(JSON.parse(work.output('system one.yaml --effort 1000 --json')).points).toHaveLength(1);
  expect(
    JSON.parse(work.output(`explore src/main.c --with src/scale.c ${OPTIONS} --library basic --json`)).points,
  ).not.toEqual([]);
});

it('refuses a flag for C with any other kernel, and a name that two files define', () => {
  expect(work.run('run kernels/fir.sfg --entry step -i x.in')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('MF299'),
  });
  work.write('src/again.c', 'int scale(short x, short by) { return 0; }\n');
  expect(work.run(`run ${KERNEL} src/again.c -i x.in`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/again.c:1:5: error MF287/),
  });
});

it('reports a given bound that is passed', () => {
  work.write(
    'ones.c',
    'int step(unsigned short x) {\n  int n = 0;\n#pragma microfold bound(3)\n  while (x) x &= x - 1, n++;\n  return n;\n}\n',
  );
  work.write('few.in', '7\n0\n');
  work.write('many.in', '7\n15\n');
  expect(work.output('run ones.c -i few.in')).toBe('3\n0\n');
  const passed = {
    status: 1,
    stderr: expect.stringMatching(/ones.c:4:3: error MF298: iteration 1 passes the bound of 3/),
  };
  expect(work.run('run ones.c -i many.in')).toMatchObject(passed);
  expect(work.run('verify ones.c -t voice --effort 0 -i many.in')).toMatchObject(passed);
});

it('is taken by the library, as text too', async () => {
  const kernel = { files: [{ text: 'short twice(short x) { return x * BY; }' }], entry: 'twice', define: ['BY=2'] };
  expect(await run(kernel, [[4], [-3]])).toEqual([[8n], [-6n]]);
  await expect(compile({ ...kernel, include: 'include' as never }, 'voice')).rejects.toMatchObject({ exitCode: 2 });
});

it('init --c writes a project that passes', () => {
  work.output('init started --c');
  expect(JSON.parse(work.output('regress started --update --effort 3000 --json')).cases).toHaveLength(2);
});
