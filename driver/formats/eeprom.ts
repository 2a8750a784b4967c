/** A boot memory's bytes: every word in a whole number of bytes, with the most significant first. */
import { hexDigits, type FullImage } from './full-image.js';

export function eeprom({ bits, words }: FullImage): Uint8Array {
  const padded = 8 * Math.ceil(bits / 8);
  return new Uint8Array(Buffer.from(words.map((word) => hexDigits(word, padded)).join(''), 'hex'));
}
