/* Saturation, as fixed-point libraries write it. */
#ifndef Q15_H
#define Q15_H
#include <stdint.h>

typedef int16_t q15_t;

static inline q15_t saturate(int64_t value) {
  if (value > INT16_MAX) return INT16_MAX;
  if (value < INT16_MIN) return INT16_MIN;
  return (q15_t)value;
}
#endif
