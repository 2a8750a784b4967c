import { signedBits, type Range } from '../../../model/integers.js';

/** How values are split. */
export interface Widths {
  /** The signed bits that a core computes with. */
  readonly word: number;
  /** The bits of a factor's limb, its sign not counted. A word holds the product of two: `2 * limb + 2 <= word`. */
  readonly limb: number;
  /** The bits of a word of storage, from 2 up to `word`. */
  readonly stored: number;
  /** The core has a carry, so sums are split into whole words, and products not at all. */
  readonly carries?: true;
}

export const fitsWord = (range: Range, { word }: Widths): boolean => signedBits(range) <= word;

/** The longest digit of at most `bits` that is made of whole limbs, so that all digits and products line up. */
export const digitBits = (bits: number, { limb }: Widths): number => (bits < limb ? bits : bits - (bits % limb));

/** The digits of a value of `bits` signed bits begin at these places: each has `digit` bits, the last up to `top`. */
export function placesOf(bits: number, digit: number, top: number): number[] {
  const places = [0];
  while (bits - places.at(-1)! > top) places.push(places.at(-1)! + digit);
  return places;
}
