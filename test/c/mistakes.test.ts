/** Programs that cannot be compiled. */
import { beforeAll, expect, it } from 'vitest';
import { kernelOf, kernelsOf, mistakeIn } from './harness.js';

const PRELUDE = '#include <assert.h>\n#include <math.h>\n#include <stdlib.h>\n#include <string.h>';

/** The mistake is at the `§`. */
const cases: [code: string, words: string, text: string][] = [
  ['MF279', 'no way out', 'int step(int x) { §while (1) x++; }'],
  ['MF283', '`const T in[N]`', 'int step(const short *§in) { return *in; }'],
  ['MF283', '[N]', 'void step(int x, short §out[]) { *out = x; }'],
  ['MF284', 'not a plain integer', 'int step(float §x) { return x; }'],
  ['MF284', 'no output', 'void §step(int x) {}'],
  ['MF284', 'read before it is written', 'void step(short both[2]) { both[0] = §both[1]; }'],
  ['MF284', 'never written', 'int step(short §in[2]) { return 1; }'],
  ['MF285', 'has parameters', 'void §setup(int rate) {} int step(int x) { return x; }'],
  ['MF286', '`elsewhere`', 'int elsewhere(int); int step(int x) { return §elsewhere(x); }'],
  ['MF286', '`far`', 'extern int far; int step(int x) { return x + §far; }'],
  ['MF288', 'run-time data', 'int step(int x) { return §x * 0.5; }'],
  ['MF288', 'run-time data', 'int step(int x) { union { float f; int i; } u = {§x}; return u.i; }'],
  [
    'MF289',
    'pragma microfold bound',
    'int step(unsigned x) { int n = 0; §while (x > 1) x = x & 1 ? 3 * x + 1 : x / 2, n++; return n; }',
  ],
  [
    'MF290',
    'pragma microfold depth',
    'int down@(int x) { return x ? §down@(x - 1) + 1 : 0; } int step(int x) { return down@(x); }',
  ],
  ['MF291', '`setup', 'int n@; void setup(void) { §for (;;) n@++; } int step(int x) { return x; }'],
  ['MF292', 'bytes 0 to 511', 'short t@[255]; int step(unsigned char x) { return §t@[x]; }'],
  ['MF292', 'bytes 8 to 11', 'int step(int x) { int a[2]; for (int i = 0; i <= 2; i++) a[i] §= x; return a[0]; }'],
  ['MF292', 'may leave', 'short t@[8]; int at@; int step(short x) { t@[at@++] §= x; return t@[0]; }'],
  ['MF292', 'may leave', 'short t@[8]; int step(int x) { assert(x >= 0 && x < 8); return §t@[x]; }'],
  ['MF293', '--init', 'int *p@; int step(int x) { return §*p@; }'],
  ['MF293', 'no longer exists', 'int *local@(int x) { return &x; } int step(int x) { return §*local@(x); }'],
  ['MF294', '2000000000', 'char *p@; void setup(void) { p@ = §malloc(2000000000); } int step(int x) { return x; }'],
  ['MF294', 'limit', 'void setup(void) { for (;;) §malloc(4096); } int step(int x) { return x; }'],
  ['MF294', 'limit', 'int §huge@[100000000]; int step(int x) { return huge@[x & 7]; }'],
  ['MF295', 'inline assembly', 'int step(int x) { §__asm__("nop" : "+r"(x)); return x; }'],
  ['MF295', 'depends on data', 'int step(unsigned char x) { return *(char *)§malloc(x + 1); }'],
  ['MF296', 'param', 'volatile int gain@; int step(int x) { return gain@ §= x; }'],
  ['MF296', 'constant', 'const int fixed@[2] = {1, 2}; int step(int x) { return *(int *)fixed@ §= x; }'],
  ['MF297', 'fails a check', 'void setup(void) { §assert(sqrt(2) < 1); } int step(int x) { return x; }'],
  ['MF297', 'divides by 0', 'int zero@; int step(int x) { return x §/ zero@; }'],
];

let all: ReturnType<typeof kernelsOf>;
beforeAll(
  () =>
    void (all = kernelsOf(
      PRELUDE,
      cases.map(([, , text]) => text.replace('§', '/**/')),
    )),
);

it.each(cases.map((one, at) => [...one, at] as const))('%s, with %s: %s', (code, words, _, at) => {
  const mistake = mistakeIn(all.make[at]);
  const line = PRELUDE.split('\n').length + at + 1;
  expect(mistake).toMatchObject({
    code,
    file: 'k.c',
    line,
    column: all.text.split('\n')[line - 1].indexOf('/**/') + 5,
  });
  expect(`${mistake.message} ${mistake.hint}`).toContain(words);
});

it('gives the chain of calls', () => {
  const text =
    'int t[4];\nint inner(int i) { return t[i]; }\nint outer(int i) { return inner(i & 7); }\nint step(int x) { return outer(x); }';
  expect(mistakeIn(() => kernelOf(text)).message).toContain(
    '(in `inner`, called at k.c:3; in `outer`, called at k.c:4)',
  );
});

it("places clang's errors, counting characters", () => {
  expect(mistakeIn(() => kernelOf('int step(int x) {\n  /* µ */ return y;\n}'))).toMatchObject({
    code: 'MF281',
    line: 2,
    column: 18,
  });
});

it('suggests the entry that was meant', () => {
  expect(mistakeIn(() => kernelOf('int filter(int x) { return x; }', { entry: 'filtre' }))).toMatchObject({
    code: 'MF282',
    hint: 'did you mean `filter`?',
  });
});
