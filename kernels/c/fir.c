/* A block FIR filter: an instance struct, walking pointers, and a history that is moved down after each block. */
#include <math.h>
#include <string.h>
#include "q15.h"

enum { TAPS = 32, BLOCK = 16 };

typedef struct {
  unsigned taps;
  const q15_t *coefficients; /* the oldest sample's first */
  q15_t *history;
} fir_t;

static void fir(const fir_t *f, const q15_t *from, q15_t *to, unsigned count) {
  memcpy(f->history + f->taps - 1, from, count * sizeof *from);
  for (unsigned n = 0; n < count; n++) {
    const q15_t *x = f->history + n, *h = f->coefficients;
    int64_t sum = 1 << 14;
    for (unsigned left = f->taps; left > 0; left--) sum += *x++ * *h++;
    *to++ = saturate(sum >> 15);
  }
  memmove(f->history, f->history + count, (f->taps - 1) * sizeof *from);
}

static q15_t coefficients[TAPS], history[TAPS + BLOCK - 1];
static fir_t filter;

void setup(void) {
  for (int i = 0; i < TAPS; i++) coefficients[TAPS - 1 - i] = (q15_t)lround(32768 * 0.11 * cos(i / 5.0 + 0.4));
  filter = (fir_t){TAPS, coefficients, history};
}

void step(const q15_t x[BLOCK], q15_t y[BLOCK]) { fir(&filter, x, y, BLOCK); }
