/** A variable that is too wide for a word of storage becomes one variable for each of its digits. */
import { narrowestType, rangeOf, signedBits, type FixedType, type Range } from '../../../model/integers.js';
import type { Kernel, KernelArray, Signal, State } from '../../../model/kernel.js';
import type { Variable } from '../variables.js';
import type { Demand } from './demand.js';
import { scaledRange } from './limbs.js';
import { digitBits, placesOf, type Widths } from './widths.js';

export interface Digits {
  readonly places: readonly number[];
  /** Of each digit: which signal, state or array of the new kernel holds it, and its range. */
  readonly digits: readonly { readonly index: number; readonly range: Range }[];
}

/** A digit's variable, given its name, its type and its part of any value. */
type Part<Entry> = (whole: Entry, name: string, type: FixedType, digitOf: (value: bigint) => bigint) => Entry;

export class DigitVariables {
  /** The lowest digit takes the place of its variable, and the others follow the kernel's own. */
  readonly signals: Signal[];
  readonly states: State[];
  readonly arrays: KernelArray[];
  private readonly divided = new Map<Variable, Digits>();

  constructor(
    kernel: Kernel,
    private readonly demand: Demand,
    private readonly widths: Widths,
  ) {
    const { signals, states, arrays } = demand.variables;
    this.signals = this.divide(kernel.signals, signals, (whole, name) => ({ ...whole, name }));
    this.states = this.divide(kernel.states, states, (whole, name, type, digitOf) => ({
      ...whole,
      name,
      type,
      initial: digitOf(whole.initial),
    }));
    this.arrays = this.divide(kernel.arrays, arrays, (whole, name, type, digitOf) => ({
      ...whole,
      name,
      type,
      initial: whole.initial.map(digitOf),
    }));
  }

  /** `undefined` for a variable that stays whole. */
  of(variable: Variable): Digits | undefined {
    return this.divided.get(variable);
  }

  private divide<Entry>(
    entries: readonly Entry[],
    variables: readonly (Variable | undefined)[],
    part: Part<Entry>,
  ): Entry[] {
    const { stored, word, carries } = this.widths;
    const bits = carries ? word : digitBits(Math.min(stored - 1, word - 2), this.widths);
    const divided = [...entries];
    variables.forEach((variable, own) => {
      if (!variable || !this.demand.isSplit(variable)) return;
      const places = placesOf(carries ? narrowestType(variable.range).bits : signedBits(variable.range), bits, stored);
      const digits = places.map((place, at) => {
        const top = at === places.length - 1;
        const range = top ? scaledRange(variable.range, -place) : rangeOf({ bits, signed: false });
        const digitOf = (value: bigint): bigint =>
          top ? value >> BigInt(place) : BigInt.asUintN(bits, value >> BigInt(place));
        const index = at === 0 ? own : divided.length;
        const type = { ...narrowestType(range), fraction: 0 };
        divided[index] = part(entries[own], `${variable.name}.${at}`, type, digitOf);
        return { index, range };
      });
      this.divided.set(variable, { places, digits });
    });
    return divided;
  }
}
