/* A cascade of biquads in direct form I, run a section at a time over a block. The coefficients have 14 fraction bits. */
#include "q15.h"

enum { SECTIONS = 3, BLOCK = 8 };

typedef struct {
  int sections;
  const q15_t *coefficients; /* b0, b1, b2, a1 and a2 of each section */
  q15_t *state;              /* x1, x2, y1 and y2 of each */
} cascade_t;

static void cascade(const cascade_t *c, const q15_t *from, q15_t *to, int count) {
  const q15_t *k = c->coefficients;
  q15_t *state = c->state;
  int sections = c->sections;
  do {
    q15_t b0 = *k++, b1 = *k++, b2 = *k++, a1 = *k++, a2 = *k++;
    q15_t x1 = state[0], x2 = state[1], y1 = state[2], y2 = state[3];
    q15_t *out = to;
    for (int left = count; left > 0; left--) {
      q15_t x = *from++;
      int64_t sum = b0 * x;
      sum += b1 * x1;
      sum += b2 * x2;
      sum += a1 * y1;
      sum += a2 * y2;
      x2 = x1, x1 = x, y2 = y1;
      *out++ = y1 = saturate(sum >> 14);
    }
    *state++ = x1, *state++ = x2, *state++ = y1, *state++ = y2;
    from = to;
  } while (--sections);
}

static const q15_t coefficients[5 * SECTIONS] = {1105,  2210,  1101,  18727, -6763, 3301, -1517, 3299,
                                                 20111, -9871, 12001, -9013, 11987, 15551, -13007};
static q15_t state[4 * SECTIONS];
static const cascade_t filter = {SECTIONS, coefficients, state};

void step(const q15_t x[BLOCK], q15_t y[BLOCK]) { cascade(&filter, x, y, BLOCK); }
