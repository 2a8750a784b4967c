/** However C spells them, these become the operators that cores have. */
import { beforeAll, expect, it } from 'vitest';
import { besideGcc, operatorsOf } from './harness.js';

const PRELUDE = `#include <stdint.h>
#include <stdlib.h>
static const short powers[15] = {1, 2, 4, 8, 0x10, 0x20, 0x40, 0x80, 0x100, 0x200, 0x400, 0x800, 0x1000, 0x2000, 0x4000};
static const unsigned char zeros[16] = {4, 3, 2, 2, 1, 1, 1, 1};`;

const narrow = (body: string) => `int16_t step(int32_t x) { ${body} }`;
const word = (body: string) => `int32_t step(int32_t x) { ${body} }`;
const half = (body: string) => `int16_t step(int16_t x) { ${body} }`;
const halves = (body: string) => `int32_t step(int16_t a, int16_t b) { ${body} }`;
const words = (body: string) => `int32_t step(int32_t a, int32_t b) { ${body} }`;

const cases: [operators: string, text: string][] = [
  ['sat', narrow('if (x > 32767) return 32767; if (x < -32768) return -32768; return x;')],
  ['sat', narrow('return x >= 32767 ? 32767 : x <= -32768 ? -32768 : x;')],
  ['sat', narrow('if (x > 32767) x = 32767; if (x < -32768) x = -32768; return x;')],
  ['sat', narrow('int16_t low = x; if (x == low) return low; return x > 0 ? INT16_MAX : INT16_MIN;')],
  ['sat', narrow('return (uint32_t)(x + 32768) > 65535 ? (x >> 31) ^ 0x7fff : x;')],
  ['sat', narrow('return x >> 15 != x >> 31 ? 0x7fff ^ (x >> 31) : x;')],
  ['sat', narrow('return (x + 0x8000) & ~0xffff ? (x < 0 ? -32768 : 32767) : x;')],
  ['sat', 'uint8_t step(int32_t x) { return x & ~255 ? ~x >> 31 : x; }'],
  ['sat shr', narrow('if (x > 0x3fffffff) return 32767; if (x < -0x40000000) return -32768; return x >> 15;')],
  [
    'sat',
    'int32_t step(int64_t x) { return (int32_t)(x >> 32) != (int32_t)x >> 31 ? 0x7fffffff ^ (int32_t)(x >> 63) : (int32_t)x; }',
  ],
  [
    'add sat',
    halves('int16_t s = a + b; if (!((a ^ b) & 0x8000) && ((s ^ a) & 0x8000)) s = a < 0 ? -32768 : 32767; return s;'),
  ],
  [
    'add sat',
    words('int32_t s = a + b; if ((a ^ b) >= 0 && (s ^ a) < 0) return a < 0 ? INT32_MIN : INT32_MAX; return s;'),
  ],
  [
    'add sat',
    words(
      'if (b > 0 && a > INT32_MAX - b) return INT32_MAX; if (b < 0 && a < INT32_MIN - b) return INT32_MIN; return a + b;',
    ),
  ],
  [
    'sat sub',
    words(
      'int32_t d = a - b; if (((a ^ b) & INT32_MIN) && ((d ^ a) & INT32_MIN)) d = (a >> 31) ^ INT32_MAX; return d;',
    ),
  ],
  ['mul mul sat', halves('int32_t p = a * b; return p != 0x40000000 ? p * 2 : INT32_MAX;')],
  ['mul sat shr', halves('return a == -32768 && b == -32768 ? 32767 : a * b >> 15;')],
  [
    'mul sat shr',
    halves(
      'int32_t p = (a * b & (int)0xffff8000) >> 15; if (p & 0x10000) p |= 0xffff0000; return p > 32767 ? 32767 : p;',
    ),
  ],
  [
    'mul sat',
    word(
      'for (int n = 4; n > 0; n--) { if (x > 0x3fffffff) return INT32_MAX; if (x < -0x40000000) return INT32_MIN; x *= 2; } return x;',
    ),
  ],
  ['shr', word('return x < 0 ? ~(~x >> 5) : x >> 5;')],
  ['neg sat', half('return x == INT16_MIN ? INT16_MAX : -x;')],
  ['abs sat', half('if (x == INT16_MIN) return INT16_MAX; return x < 0 ? -x : x;')],
  ['abs', 'int32_t step(int16_t x) { return x >= 0 ? x : -x; }'],
  ['abs', 'int32_t step(int16_t x) { int sign = x >> 15; return (x ^ sign) - sign; }'],
  ['abs', 'int32_t step(int16_t x) { int sign = x >> 31; return (x + sign) ^ sign; }'],
  ['abs', 'int32_t step(int16_t x) { return abs(x); }'],
  ['abs sub', halves('return a > b ? a - b : b - a;')],
  ['min', words('return a <= b ? a : b;')],
  ['max', words('if (b > a) a = b; return a;')],
  ['max', halves('return a - b < 0 ? b : a;')],
  ['min', halves('return b + ((a - b) & ((a - b) >> 31));')],
  ['min', halves('return b ^ ((a ^ b) & -(a < b));')],
  ['max', word('return x & ~(x >> 31);')],
  ['add shr', halves('return ((a >> 3) + 1) >> 1;')],
  ['add shr', halves('return (a >> 4) + ((a >> 3) & 1);')],
  ['add clz le select', word('int n = 0; if (x <= 0) return 0; while (x < 0x40000000) x <<= 1, n++; return n;')],
  ['clz', 'int step(uint32_t x) { int n = 32; while (x) x >>= 1, n--; return n; }'],
  [
    'clz',
    'int step(uint32_t x) { int n = 0; for (uint32_t bit = 1u << 31; bit && !(x & bit); bit >>= 1) n++; return n; }',
  ],
  [
    'clz sub',
    `int step(uint16_t x) { int n = 0; if (!x) return -1; if (x & 0xff00) x &= 0xff00, n += 8; if (x & 0xf0f0) x &= 0xf0f0, n += 4;
    if (x & 0xcccc) x &= 0xcccc, n += 2; return x & 0xaaaa ? n + 1 : n; }`,
  ],
  ['clz max sub', half('int i; for (i = 0; i < 15; i++) if (x < powers[i]) break; return i;')],
  ['add clz', 'int step(uint8_t x) { return x & 0xf0 ? zeros[x >> 4] : 4 + zeros[x & 15]; }'],
  [
    '',
    'void step(const int16_t x[2], int16_t y[2]) { int32_t both = *(int32_t *)x; y[0] = both >> 16; y[1] = (both << 16) >> 16; }',
  ],
];

let results: ReturnType<typeof besideGcc>;
beforeAll(
  () =>
    void (results = besideGcc(
      PRELUDE,
      cases.map(([, text]) => text),
      400,
    )),
);

it.each(cases.map((one, at) => [...one, at] as const))('is `%s`: %s', (operators, _, at) => {
  results[at].expectSame();
  expect(operatorsOf(results[at].kernel)).toBe(operators);
});
