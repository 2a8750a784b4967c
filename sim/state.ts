/**
 * Every word of a core's state, in two flat arrays: doubles for narrow types, bigints for wide ones.
 *
 * A pipeline is a ring with a slot for each cycle, and a stamp beside each slot that says which cycle's result it
 * holds. A result with the wrong stamp reads as 0, so an idle unit costs the simulator nothing.
 */
import { resultNames, unitsAndResults, type Core } from '../model/core.js';
import { bitsToChoose, rangeOf, wrapTo, type IntType } from '../model/integers.js';
import type { Images } from '../model/program.js';
import { isWide } from './js-values.js';

export interface Region {
  readonly type: IntType;
  readonly big: boolean;
  readonly base: number;
  readonly length: number;
}

export interface Pipeline {
  readonly results: Region;
  readonly stamps: Region;
}

export class State {
  readonly doubles: Float64Array;
  readonly bigints: bigint[];
  /** The registers of each file, and the words of each memory. */
  readonly stores = new Map<string, Region>();
  /** For each unit and memory port with a latency above 1. */
  readonly pipelines = new Map<string, Pipeline>();
  /** The base of each rotating memory. */
  readonly bases = new Map<string, Region>();
  /** In a fixed pass: the word that each input has given in this pass, if any. */
  readonly held: (bigint | undefined)[] = [];
  readonly hasLateReads: boolean;
  /** What is left to do of ops whose inputs are read after their issue, by the cycle of the next read. */
  private readonly late = new Map<number, (() => void)[]>();
  private readonly used = { doubles: 0, bigints: 0 };

  constructor(
    private readonly core: Core,
    images: Images,
  ) {
    for (const { name, type, size } of core.files) this.stores.set(name, this.allocate(type, size));
    for (const { name, type, depth } of core.memories) this.stores.set(name, this.allocate(type, depth));
    for (const part of [...unitsAndResults(core), ...core.memories]) {
      if (part.latency === 1) continue;
      const slots = 2 ** bitsToChoose(part.latency);
      for (const name of resultNames(part)) {
        const stamps = this.allocate({ bits: 52, signed: true }, slots);
        this.pipelines.set(name, { results: this.allocate(part.type, slots), stamps });
      }
    }
    for (const { name, rotates } of core.memories)
      if (rotates) this.bases.set(name, this.allocate({ bits: 32, signed: true }, 1));
    this.hasLateReads = core.units.some(({ inputs }) => inputs.some(({ cycle }) => cycle));
    this.doubles = new Float64Array(this.used.doubles);
    this.bigints = new Array<bigint>(this.used.bigints).fill(0n);
    for (const { name } of core.memories) {
      const { type, big, base } = this.stores.get(name)!;
      images.memories.get(name)?.forEach((word, address) => {
        if (word === 0n) return;
        if (big) this.bigints[base + address] = wrapTo(word, type);
        else this.doubles[base + address] = Number(wrapTo(word, type));
      });
    }
  }

  readonly later = (time: number, rest: () => void): void =>
    void this.late.set(time, [...(this.late.get(time) ?? []), rest]);

  readLate(time: number): void {
    for (const rest of this.late.get(time) ?? []) rest();
    this.late.delete(time);
  }

  /** After a jump, or the last word of program memory. */
  endPass(): void {
    for (const { name, rotates, depth } of this.bases.size > 0 ? this.core.memories : []) {
      const at = this.bases.get(name)?.base;
      if (at !== undefined) this.doubles[at] = (this.doubles[at] + rotates!) & (depth - 1);
    }
    if (this.core.sequencer.fixed) this.held.length = 0;
  }

  /** Zeroes registers and pipelines. Memories keep their words. */
  reset(): void {
    this.late.clear();
    this.held.length = 0;
    const files = this.core.files.map(({ name }) => this.stores.get(name)!);
    const results = [...this.pipelines.values()].map(({ results }) => results);
    for (const { big, base, length } of [...files, ...results, ...this.bases.values()]) {
      if (big) this.bigints.fill(0n, base, base + length);
      else this.doubles.fill(0, base, base + length);
    }
  }

  contents(name: string): bigint[] {
    const { big, base, length } = this.stores.get(name)!;
    return big
      ? this.bigints.slice(base, base + length)
      : Array.from(this.doubles.subarray(base, base + length), BigInt);
  }

  word(name: string, index: number): bigint {
    const { big, base } = this.stores.get(name)!;
    return big ? this.bigints[base + index] : BigInt(this.doubles[base + index]);
  }

  private allocate(type: IntType, length: number): Region {
    const big = isWide(rangeOf(type));
    const base = (this.used[big ? 'bigints' : 'doubles'] += length) - length;
    return { type, big, base, length };
  }
}
