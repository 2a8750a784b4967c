/**
 * A table of bit-reversed indices need not be stored where the core can reverse an address. Read backwards, the
 * addresses `base + reverse(j)` of an aligned array step evenly, and so make a stream like any other.
 */
import { bitsToChoose } from '../../model/integers.js';
import type { LoopArray } from '../../model/loop-ir/ir.js';
import { operators } from '../../model/operators.js';

export const reverseBits = (value: number, bits: number): number =>
  Number(operators.reverse.evaluate([BigInt(value)], { bits, signed: false }));

/** What an array's first address must be a multiple of. */
export const alignmentOf = ({ initial }: LoopArray): number => 2 ** bitsToChoose(initial.length);

/** Word j of a table of indices, with its low `bits` reversed, is `first + j * step`. */
export interface EvenSteps {
  readonly first: number;
  readonly step: number;
}

/** `base` is the address of the array that the table indexes. */
export function reversedSteps({ initial, target }: LoopArray, base: number, bits: number): EvenSteps | undefined {
  if (!target || target.slide !== undefined || initial.length < 2) return undefined;
  const backwards = initial.map((index) => reverseBits(base + Number(index), bits));
  const [first, step] = [backwards[0], backwards[1] - backwards[0]];
  return backwards.every((word, at) => word === first + at * step) ? { first, step } : undefined;
}
