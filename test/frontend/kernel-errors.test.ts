import { expect, test } from 'vitest';
import { errorsOf, kernelOf, textAt } from './kernel-harness.js';

const inKernel = (body: string): string => `kernel k(in x: q15, in n: i8, in u: u3, out y: q15) {\n${body}\n}`;
const errors = (text: string) => errorsOf(() => kernelOf(text));

test.each([
  ['y = x', 'MF202', 'x'],
  ['y = x +;', 'MF201', ';'],
  ['let state = 1;', 'MF203', 'state'],
  ['y = x $ 1;', 'MF204', '$'],
  ['y = 0x;', 'MF205', '0x'],
  ['/* y = x;', 'MF206', '/'],
  ['y = 1 < n < 3;', 'MF207', '1 < n < 3'],
  ['y = xx;', 'MF210', 'xx'],
  ['let x = 1; y = 0;', 'MF211', 'x'],
  ['let a: q15 = a@0; y = a;', 'MF212', 'a'],
  ['let a = a@1; y = a;', 'MF213', 'a'],
  ['var a = 1; y = x;', 'MF218', 'a'],
  ['y = sat(x, q0.15);', 'MF219', 'q0.15'],
  ['y = x + x;', 'MF230', 'x + x'],
  ['y = -x;', 'MF230', '-x'],
  ['y = x - x;', 'MF230', 'x - x'],
  ['y = 0; if x > 0 { y = x - 0.5; }', 'MF230', 'x - 0.5'],
  ['y = 0; let a: i4 = s@1; let s: i8 = 1;', 'MF230', 's@1'],
  ['y = 0; let a: u3 = (u & 4) | 8;', 'MF230', '(u & 4) | 8'],
  ['y = from_raw(n << 9, q15);', 'MF230', 'n << 9'],
  ['y = x * 0.5;', 'MF231', 'x * 0.5'],
  ['const c: q15 = 0.99999; y = c;', 'MF232', '0.99999'],
  ['y = sat(x * 0.1, q15);', 'MF233', '0.1'],
  ['y = 0.1;', 'MF233', '0.1'],
  ['y = x >> 1;', 'MF234', 'x'],
  ['y = x@0.5;', 'MF235', '0.5'],
  ['y = x / 2;', 'MF236', 'x'],
  ['y = x@u;', 'MF236', 'u'],
  ['state s: q15 = x; y = s;', 'MF236', 'x'],
  ['y = sat(1 << n, q15);', 'MF237', 'n'],
  ['y = 1 / 0;', 'MF238', '0'],
  ['y = log(0);', 'MF239', 'log(0)'],
  ['y = x@(-1);', 'MF240', '(-1)'],
  ['let a: q15[3] = [0, 0]; y = x;', 'MF250', '[0, 0]'],
  ['y = x[1];', 'MF251', '1'],
  ['y = [x, x][2];', 'MF252', '2'],
  ['y = [i in 0..7: x][u];', 'MF253', 'u'],
  ['state s: q15 = 0; y = s@1;', 'MF260', 's'],
  ['y = (x + 0)@1;', 'MF260', 'x + 0'],
  ['let a = [x, x]; y = a[u & 1]@1;', 'MF261', '@1'],
  ['x = 0; y = x;', 'MF270', 'x'],
  ['if n { y = x; } y = y;', 'MF271', 'y'],
  ['if n { y = x; }', 'MF272', 'y'],
  ['let abs = x; y = abs(x);', 'MF273', 'abs'],
  ['y = min(x);', 'MF275', 'min(x)'],
  ['return x;', 'MF277', 'return x;'],
])('`%s` gives %s', (body, code, place) => {
  expect(errors(inKernel(body)).map((each) => [each.code, textAt(each)])).toEqual([[code, place]]);
});

test.each([
  'let a: i32 = u; let b: u3 = a@1;',
  'var a: i32 = n; if n { a = 1; } else { a = u; } let b: u3 = a;',
  'state s: i8 = 0; s = u; let b: u3 = s;',
  'state s: i8[8] = 0; s[u] = n; s[1] = u; s[0] = 0; let b: u3 = s[1]; let c: u3 = s[u & 1];',
  'let a: u3 = n & u; let b: i8 = n ^ u; let c: u1 = n && u;',
  'let a: q15 = 0 * x + x;',
])('`%s` provably fits', (body) => expect(errors(inKernel(`y = x; ${body}`))).toEqual([]));

test.each([
  ['', 'MF215'],
  ['kernel a() {} kernel b() {}', 'MF216'],
  ['state s: i8 = 0; kernel a() {}', 'MF217'],
  ['const a = b; const b = a; kernel k() {}', 'MF214'],
  ['fn f(c: u1) -> u1 { if c { return 1; } } kernel k(in c: u1, out y: u1) { y = f(c); }', 'MF276'],
])('the file `%s` gives %s', (text, code) => expect(errors(text).map((each) => each.code)).toEqual([code]));

test.each([
  [inKernel('y = (x;'), 'expected `)`, but found `;`', expect.stringContaining('close every `(`')],
  [inKernel('y += x;'), 'expected `=`, but found `+`', 'there is no `+=`: write `y = y + ...`'],
  [inKernel('stat s: q15 = 0;'), 'expected `=`, but found `s`', 'did you mean `state`?'],
  [inKernel('let a: = 1;'), 'expected a type, but found `=`', expect.stringContaining('q15')],
  ['kernal k() {}', 'expected `const`, `fn` or `kernel`, but found `kernal`', 'did you mean `kernel`?'],
  ['kernel k(input x: i8) {}', 'expected `in` or `out`, but found `input`', expect.stringContaining('in x: q15')],
  ['fn f(state: i8) {}', '`state` is a keyword, so it cannot be a name', 'choose another, such as `state_`'],
  ['kernel k() {', 'expected a statement or `}`, but the text ends', expect.stringContaining('braces')],
  [inKernel('y = saturate(x, q15);'), 'unknown name `saturate`', expect.stringContaining('declare it')],
  [inKernel('y = sat(x, Q15);'), '`Q15` is not a type', 'did you mean `q15`?'],
  [
    inKernel('y = sum(i in 0..u: 0);'),
    'a loop bound takes a compile-time value, but this one is known only at run time',
    expect.stringContaining('guard each pass'),
  ],
  [
    inKernel('let a: q15 = b; let b: q15 = a; y = a;'),
    '`b` is read before it is defined',
    expect.stringContaining('`b@1`'),
  ],
  [inKernel('let gain = x; y = gian;'), 'unknown name `gian`', 'did you mean `gain`?'],
  [
    inKernel('y = x + x;'),
    '`y` is q15, which holds -1 to 0.9999694824, but this value has the range -2 to 1.999938965',
    'write `sat(..., q15)` to clamp it, or `wrap(..., q15)` to drop its high bits',
  ],
])('the wording for %j', (text, message, hint) => expect(errors(text)).toMatchObject([{ message, hint }]));

test('independent errors are reported together, each once, and with no consequences', () => {
  const found = errors(`fn twice(v: q15) -> q15 { return v + v; }
    ${inKernel('let a = oops; let b = a + 1; for i in 0..9 { y = twice(x); } let c = y; let d: u1 = u;')}`);
  expect(found.map(textAt)).toEqual(['oops', 'v + v', 'u']);
  expect(found[1].message).toContain('in `twice`, called on line 3');
});
