/** Gives fields their positions. Part of the frozen derivation: see docs/encoding.md. */
import type { Field } from './fields.js';

export type UnplacedField = Omit<Field, 'position'> & { position: number };

/**
 * Fields that every format has are packed from bit 0, in order. Then each of the others, in order, takes the lowest
 * position where it overlaps no field with which it shares a format. Returns the width of the word.
 */
export function placeFields(fields: readonly UnplacedField[]): number {
  let common = 0;
  for (const field of fields.filter(({ formats }) => !formats)) {
    field.position = common;
    common += field.width;
  }
  const placed: UnplacedField[] = [];
  let wordBits = common;
  for (const field of fields.filter(({ formats }) => formats)) {
    const own = new Set(field.formats);
    field.position = common;
    for (const other of placed) {
      if (other.position >= field.position + field.width) break;
      const end = other.position + other.width;
      if (end > field.position && other.formats!.some((format) => own.has(format))) field.position = end;
    }
    placed.splice(placed.findLastIndex(({ position }) => position <= field.position) + 1, 0, field);
    wordBits = Math.max(wordBits, field.position + field.width);
  }
  return wordBits;
}
