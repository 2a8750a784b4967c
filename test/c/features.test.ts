/** Programs that need more than the random ones do, each against gcc. */
import { beforeAll, expect, it } from 'vitest';
import { besideGcc } from './harness.js';

const PRELUDE = ['assert', 'math', 'stdarg', 'stdbool', 'stdint', 'stdio', 'stdlib', 'string']
  .map((name) => `#include <${name}.h>`)
  .join('\n');

const programs: Record<string, string> = {
  'a counter that nothing reads':
    'unsigned long count@; float energy@; int step(int16_t x) { count@++; energy@ += x * 0.5f; return x + 1; }',
  'a written word that keeps its value': `static int taps@ = 3, line@[3];
    int step(int16_t x) { int n = taps@, sum = 0; line@[0] = x; for (int i = 0; i < n; i++) sum += line@[i]; taps@ = n; return sum; }`,
  'a long history that is shifted by a loop': `static int line@[300];
    int step(int16_t x) { for (int i = 299; i > 0; i--) line@[i] = line@[i - 1]; line@[0] = x; return line@[120] - line@[299]; }`,
  'a long history that changes as it is shifted': `static int line@[60];
    int step(int16_t x) { for (int i = 59; i > 0; i--) line@[i] = line@[i - 1] ^ line@[i - 1] >> 1; line@[0] = x; return line@[59]; }`,
  'an index that is only sometimes updated': `static const short sizes@[89] = {7, 8, 9, [88] = 100}; static int at@;
    int step(int8_t x) { if (x & 1) { at@ += x >> 3; if (at@ < 0) at@ = 0; if (at@ > 88) at@ = 88; } return sizes@[at@]; }`,
  'a ring that moves by blocks': `static short ring@[48]; static int at@;
    void step(const int16_t x[8], int16_t y[8]) { memcpy(y, ring@ + at@, 16); memcpy(ring@ + at@, x, 16); at@ += 8; if (at@ == 48) at@ = 0; }`,
  'a ring that is summed in two parts': `static struct { short past[6], h[6]; int at; } s@ = {.h = {1, -2, 3, 5, 7, 11}};
    int step(int16_t x) { s@.past[s@.at] = x; if (++s@.at >= 6) s@.at = 0; int sum = 0; const short *h = s@.h;
      for (int i = 0; i < 6 - s@.at; i++) sum += s@.past[s@.at + i] * h[i];
      for (int i = 0; i < s@.at; i++) sum += s@.past[i] * h[6 - s@.at + i];
      return sum; }`,
  'nibbles that are packed by a counter': `static unsigned count@; static uint8_t byte@;
    void step(const uint8_t x[3], uint8_t y[2]) { int n = 0; for (int i = 0; i < 3; i++) { byte@ = byte@ << 4 | x[i] & 15; if (count@++ & 1) y[n++] = byte@; } }`,
  'a mantissa that is normalised': `static const short scale@[8] = {3, 1, 4, 1, 5, 9, 2, 6};
    int step(uint8_t x) { x &= 63; int e = x > 15 ? (x >> 3) - 1 : 0, m = x - (e << 3); if (m == 0) return -1; while (m <= 7) m = m << 1 | 1, e--; return scale@[m - 8] + 16 * e; }`,
  'a pointer that is used on the way out of a loop': `void step(const int16_t x[4], int16_t y[4]) { int16_t *to = y;
      for (int n = 0; n < 4; n++) { if (x[n] < 0) { for (int i = n; i < 4; i++) *to++ = 9; return; } *to++ = x[n]; } }`,
  'a loop that is entered in its middle': `void step(const int16_t x[7], int16_t y[7]) { int n = 2; const int16_t *from = x; int16_t *to = y;
      switch (7 % 4) { case 0: do { *to++ = *from++; case 3: *to++ = -*from++; case 2: *to++ = *from++; case 1: *to++ = *from++; } while (--n); } }`,
  'a long search': `int step(const int8_t x[200]) { int i = 0; while (i < 200 && x[i] != -1) i++; return i; }`,
  'a sort': `void step(const int16_t x[6], int16_t y[6]) { for (int i = 0; i < 6; i++) { int j = i; for (; j > 0 && y[j - 1] > x[i]; j--) y[j] = y[j - 1]; y[j] = x[i]; } }`,
  'a histogram of structs': `static struct { uint8_t count; int32_t total; } bins@[16];
    int step(int16_t x) { bins@[x & 15].count++; bins@[x & 15].total += x; return bins@[x >> 4 & 15].total - bins@[3].count; }`,
  'a table of pointers': `static const short a@[3] = {1, 2, 3}, b@[3] = {40, 50, 60}; static const short *const rows@[4] = {a@, b@, 0, a@ + 1};
    int step(uint8_t x) { const short *row = rows@[x & 3]; return row ? row[x >> 7] : -1; }`,
  'a table of two dimensions': `static const uint8_t t@[3][5] = {{1, 2, 3, 4, 250}, {6, 7}, {11, 200, 13}};
    int step(uint8_t x, bool b) { return t@[x % 3][x / 52] + t@[b][2] + t@[2][x & 3]; }`,
  'an array of a length that the caller fixes': `static int mean@(const int16_t *x, int n) { int copy[n], sum = 0; for (int i = 0; i < n; i++) copy[i] = x[i]; while (n--) sum += copy[n]; return sum / 5; }
    int step(const int16_t x[5]) { return mean@(x, 5); }`,
  'a variable count of arguments': `static int total@(int n, ...) { va_list all; va_start(all, n); int sum = va_arg(all, long long) >> 33; while (n--) sum += va_arg(all, int); va_end(all); return sum; }
    int step(int16_t a, int16_t b) { return total@(2, (long long)a << 35, a, b); }`,
  'the built-ins of gcc': `void step(int32_t a, int32_t b, int32_t y[7]) { y[0] = __builtin_add_overflow(a, b, y + 1); y[2] = a ? __builtin_clz(a) + 64 * __builtin_ctz(a) : 0;
      y[3] = __builtin_popcount(a); y[4] = __builtin_bswap32(a); y[5] = __builtin_expect(a < b, 0); div_t d = div(a >> 1, (b & 255) + 1); y[6] = d.quot ^ d.rem; }`,
  'division in 64 bits': `void step(int64_t a, int32_t b, int64_t y[4]) { y[0] = a / 1000003; y[1] = (uint64_t)a % 10; y[2] = b > 0 ? a / b : 0; y[3] = b < -1 ? a % b : 1; }`,
  'allocation and strings at set-up': `static int *t@; static const char *name@ = "wide";
    void setup(void) { t@ = malloc(8); t@[0] = strlen(name@); t@ = realloc(t@, 16); int e; t@[1] = 1000 * frexp(pow(10, 3), &e); t@[2] = e + !strcmp(name@, "wide");
      t@[3] = lrintf(2.5f) + llround(-2.5) + 1e3 * log10(1e5) + isnan(sqrt(-t@[0])) * 0; free(malloc(3)); }
    int step(uint8_t x) { return t@[x & 3] * (int)(0.5 + 1.75 * 4); }`,
  'memory that is allocated in an iteration':
    'int step(int16_t x) { int *t = calloc(8, sizeof *t); t[x & 7] = x; int y = t[2] + t[x >> 3 & 7]; free(t); return y; }',
  'an old-style entry':
    'typedef short frame@[3]; int step(x, n, y) const frame@ x; short y[1]; { *y = x[2]; return x[0] + n; }',
  'an entry that is static, with qualified arrays':
    'static void step(const int16_t x[static const 2][2], int16_t y[restrict 1]) { *y = x[0][1] - x[1][0]; }',
  'a recursion with a given depth': `#pragma microfold depth(2 * 6 + 1)
    static int gcd@(uint8_t a, uint8_t b) { return b ? gcd@(b, a % b) : a; }
    int step(uint8_t a, uint8_t b) { return gcd@(a, b); }`,
};

let results: Record<string, ReturnType<typeof besideGcc>[number]>;
beforeAll(() => {
  const all = besideGcc(PRELUDE, Object.values(programs), 400);
  results = Object.fromEntries(Object.keys(programs).map((name, at) => [name, all[at]]));
});

it.each(Object.keys(programs))('%s', (name) => results[name].expectSame());

it('keeps only the state that an output needs, as narrow as it can be', () => {
  const states = (name: string) => results[name].kernel.states.map(({ type }) => type.bits);
  expect(states('a counter that nothing reads')).toEqual([]);
  expect(states('a written word that keeps its value')).toEqual([]);
  expect(states('a long history that is shifted by a loop')).toEqual(Array(299).fill(16));
  expect(states('an index that is only sometimes updated')).toEqual([7]);
});
