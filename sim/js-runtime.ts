/**
 * What generated code may call. `Number(bigint)`, `BigInt(number)` and bigint shifts leave compiled code for the
 * engine's runtime; passing the halves of a 64-bit word through one buffer does not, and is several times faster.
 */
import { operators } from '../model/operators.js';

/** Enough for every count that a shift of narrow values can have. */
const powerCount = 257;

export interface JsRuntime {
  readonly pow2: Float64Array;
  /** The low 32 bits, as a signed number. */
  low32(value: bigint): number;
  /** These two are for values in the narrow range. */
  toDouble(value: bigint): number;
  toBig(value: number): bigint;
  /** For a value that fits `i64`. */
  shiftRight64(value: bigint, count: number): bigint;
  clz(value: bigint, bits: number): bigint;
  reverse(value: bigint, bits: number): bigint;
}

export function jsRuntime(): JsRuntime {
  const pow2 = new Float64Array(powerCount);
  for (let exponent = 0, power = 1; exponent < powerCount; exponent++, power *= 2) pow2[exponent] = power;
  const whole = BigInt64Array.of(1n);
  const halves = new Int32Array(whole.buffer);
  const [low, high] = halves[0] === 1 ? [0, 1] : [1, 0];
  return {
    pow2,
    low32(value) {
      whole[0] = value;
      return halves[low];
    },
    toDouble(value) {
      whole[0] = value;
      return halves[high] * 2 ** 32 + (halves[low] >>> 0);
    },
    toBig(value) {
      halves[low] = value;
      halves[high] = Math.floor(value / 2 ** 32);
      return whole[0];
    },
    shiftRight64(value, count) {
      whole[0] = value;
      const top = halves[high];
      halves[low] =
        count < 32 ? (halves[low] >>> count) | ((top << 1) << (31 - count)) : top >> Math.min(count - 32, 31);
      halves[high] = top >> Math.min(count, 31);
      return whole[0];
    },
    reverse: (value, bits) => operators.reverse.evaluate([value], { bits, signed: false }),
    clz: (value, bits) => operators.clz.evaluate([value], { bits, signed: false }),
  };
}
