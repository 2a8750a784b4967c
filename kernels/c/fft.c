/* A radix-2 FFT in place, decimated in time. Each stage halves, so the result is the DFT over N. */
#include <math.h>
#include <string.h>
#include "q15.h"

#define N 16

typedef struct {
  q15_t re, im;
} complex_t;

/* Half of each twiddle factor, which makes 1 representable. */
static complex_t twiddles[N / 2];

void setup(void) {
  for (int k = 0; k < N / 2; k++) {
    twiddles[k].re = (q15_t)lround(16384 * cos(2 * M_PI * k / N));
    twiddles[k].im = (q15_t)lround(-16384 * sin(2 * M_PI * k / N));
  }
}

static void reverse_bits(complex_t *v, int n) {
  for (int i = 1, j = 0; i < n; i++) {
    int bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j |= bit;
    if (i < j) {
      complex_t was = v[i];
      v[i] = v[j];
      v[j] = was;
    }
  }
}

static void fft(complex_t *v, int n) {
  reverse_bits(v, n);
  for (int span = 1; span < n; span <<= 1)
    for (complex_t *group = v; group < v + n; group += 2 * span) {
      const complex_t *w = twiddles;
      for (complex_t *a = group, *b = group + span; a < group + span; a++, b++, w += n / (2 * span)) {
        int32_t re = w->re * b->re - w->im * b->im, im = w->re * b->im + w->im * b->re;
        int32_t half_re = a->re * 16384, half_im = a->im * 16384;
        a->re = saturate((half_re + re) >> 15);
        a->im = saturate((half_im + im) >> 15);
        b->re = saturate((half_re - re) >> 15);
        b->im = saturate((half_im - im) >> 15);
      }
    }
}

void step(const complex_t x[N], complex_t y[N]) {
  memcpy(y, x, N * sizeof *x);
  fft(y, N);
}
