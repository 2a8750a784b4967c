/* G.711: a 16-bit sample to its mu-law code, by a search of the segments' ends. */
#include <stdint.h>

static const int16_t segment_ends[8] = {0x3f, 0x7f, 0xff, 0x1ff, 0x3ff, 0x7ff, 0xfff, 0x1fff};

static int search(int value, const int16_t *table, int size) {
  for (int i = 0; i < size; i++)
    if (value <= *table++) return i;
  return size;
}

uint8_t step(int16_t x) {
  int level = x >> 2, mask = 0xff;
  if (level < 0) {
    level = ~level;
    mask = 0x7f;
  }
  level += 33;
  if (level > 8191) level = 8191;
  int segment = search(level, segment_ends, 8);
  return (uint8_t)((segment << 4 | (level >> (segment + 1) & 15)) ^ mask);
}
