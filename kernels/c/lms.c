/* An LMS filter: an FIR filter whose taps move so that its output follows `wanted`. */
#include <stdlib.h>
#include <string.h>
#include "q15.h"

#define TAPS 16

typedef struct {
  int taps;
  q15_t *weights, *history;
} lms_t;

volatile q15_t rate = 4096;

static lms_t *lms_create(int taps) {
  lms_t *s = malloc(sizeof *s);
  if (s == NULL) return NULL;
  s->taps = taps;
  s->weights = calloc(taps, sizeof(q15_t));
  s->history = calloc(taps, sizeof(q15_t));
  return s;
}

static q15_t lms(lms_t *s, q15_t x, q15_t wanted) {
  memmove(s->history + 1, s->history, (s->taps - 1) * sizeof x);
  s->history[0] = x;
  int64_t sum = 0;
  for (int i = 0; i < s->taps; i++) sum += s->weights[i] * s->history[i];
  q15_t y = saturate(sum >> 15);
  q15_t change = saturate(rate * saturate(wanted - y) >> 15);
  q15_t *w = s->weights;
  for (const q15_t *p = s->history; p < s->history + s->taps; p++, w++) *w = saturate(*w + (change * *p >> 15));
  return y;
}

static lms_t *filter;

void setup(void) { filter = lms_create(TAPS); }

q15_t step(q15_t x, q15_t wanted) { return lms(filter, x, wanted); }
