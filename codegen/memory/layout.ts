/**
 * Hands out the words of the memories, and builds their images.
 *
 * A memory may begin with a *ring*: words addressed relative to a pointer that steps once an
 * iteration, so that a delay line moves along without being copied. A *slot* is a position relative to that pointer,
 * and a word written to slot s is found k iterations later in slot s + k (or s - k, if the pointer steps upward).
 */
import type { Core, Memory } from '../../model/core.js';
import { wrapTo } from '../../model/integers.js';

export const usableWords = ({ depth, hasDump }: Memory): number => (hasDump ? depth - 1 : depth);

export class MemoryFull extends Error {
  constructor(readonly memory: Memory) {
    super(`${memory.name} is full`);
  }
}

export interface InitialWord {
  readonly memory: Memory;
  readonly address: number;
  readonly value: bigint;
}

export class Layout {
  private readonly words = new Map<Memory, Map<number, bigint>>();
  private readonly nextWord = new Map<Memory, number>();
  private readonly nextSlot = new Map<Memory, number>();
  private readonly constants = new Map<string, number>();
  private firstLoose: ReadonlyMap<Memory, number> = new Map();

  constructor(
    readonly core: Core,
    readonly rings: ReadonlyMap<Memory, number>,
    /** What the pointer adds in each iteration. It starts at 0 and steps before its first use. */
    readonly step: 1 | -1,
  ) {
    for (const memory of core.memories) this.words.set(memory, new Map());
  }

  /** An independent copy. */
  fork(): Layout {
    const copy = new Layout(this.core, this.rings, this.step);
    for (const [memory, words] of this.words) copy.words.set(memory, new Map(words));
    for (const [memory, next] of this.nextWord) copy.nextWord.set(memory, next);
    for (const [memory, next] of this.nextSlot) copy.nextSlot.set(memory, next);
    for (const [key, address] of this.constants) copy.constants.set(key, address);
    copy.firstLoose = this.firstLoose;
    return copy;
  }

  /** The words that are reserved from now on are single ones, which could be anywhere. */
  endArrays(): void {
    this.firstLoose = new Map(
      this.core.memories.map((memory) => [memory, this.turnsWhole(memory) ? Infinity : this.firstFree(memory)]),
    );
  }

  isLoose(memory: Memory, address: number): boolean {
    return address >= (this.firstLoose.get(memory) ?? Infinity);
  }

  /** Takes those words back, so that they can be reserved in another order. */
  releaseLoose(memory: Memory): void {
    const words = this.words.get(memory)!;
    for (const address of words.keys()) if (this.isLoose(memory, address)) words.delete(address);
    for (const key of this.constants.keys()) if (key.startsWith(`${memory.name} `)) this.constants.delete(key);
    this.nextWord.set(memory, this.firstLoose.get(memory)!);
  }

  wordAt(memory: Memory, address: number): bigint | undefined {
    return this.words.get(memory)!.get(address);
  }

  get turning(): Memory[] {
    return [...this.rings.keys()].filter((memory) => this.turnsWhole(memory));
  }

  turnsWhole(memory: Memory): boolean {
    return this.rings.get(memory) === memory.depth;
  }

  /** The words that can still be had from `reserve`, or from `reserveSlots` if the whole memory turns. */
  room(memory: Memory): number {
    return usableWords(memory) - (this.turnsWhole(memory) ? (this.nextSlot.get(memory) ?? 0) : this.firstFree(memory));
  }

  private firstFree(memory: Memory): number {
    return this.nextWord.get(memory) ?? this.rings.get(memory) ?? 0;
  }

  /** Words that stand still, holding `initial` at power-up; `undefined` for any value. Returns the first address. */
  reserve(memory: Memory, initial: readonly (bigint | undefined)[]): number {
    if (this.turnsWhole(memory) || initial.length > this.room(memory)) throw new MemoryFull(memory);
    const first = this.firstFree(memory);
    this.nextWord.set(memory, first + initial.length);
    initial.forEach((value, index) => this.preset(memory, first + index, value));
    return first;
  }

  /** Skips to the next multiple of `words`, unless that would leave less room than is `needed`. */
  align(memory: Memory, words: number, needed: number): void {
    const gap = (words - (this.firstFree(memory) % words)) % words;
    if (gap > 0 && !this.turnsWhole(memory) && gap + needed <= this.room(memory))
      this.nextWord.set(memory, this.firstFree(memory) + gap);
  }

  reserveSlots(memory: Memory, count: number): number {
    const first = this.nextSlot.get(memory) ?? 0;
    if (first + count > Math.min(usableWords(memory), this.rings.get(memory)!)) throw new MemoryFull(memory);
    this.nextSlot.set(memory, first + count);
    return first;
  }

  /** Gives a slot its value in the first iteration. */
  presetSlot(memory: Memory, slot: number, value: bigint | undefined): number {
    const size = this.rings.get(memory)!;
    const address = (slot + (memory.rotates ? 0 : this.step) + size) % size;
    this.preset(memory, address, value);
    return address;
  }

  /** The address of a word that holds a constant. In a memory that turns, it holds it only until the loop starts. */
  constant(memory: Memory, value: bigint): number {
    const key = `${memory.name} ${wrapTo(value, memory.type)}`;
    let address = this.constants.get(key);
    if (address === undefined) {
      address = this.turnsWhole(memory)
        ? this.presetSlot(memory, this.reserveSlots(memory, 1), value)
        : this.reserve(memory, [value]);
      this.constants.set(key, address);
    }
    return address;
  }

  /** The words of RAM that are read before they are written, by rising address. */
  initialWords(): InitialWord[] {
    return [...this.words]
      .filter(([{ data }]) => data.length > 0)
      .flatMap(([memory, words]) =>
        [...words].sort(([a], [b]) => a - b).map(([address, value]) => ({ memory, address, value })),
      );
  }

  images(): Map<string, bigint[]> {
    const images = new Map<string, bigint[]>();
    for (const [memory, words] of this.words) {
      const image = new Array<bigint>(memory.depth).fill(0n);
      for (const [address, value] of words) image[address] = value;
      images.set(memory.name, image);
    }
    return images;
  }

  preset(memory: Memory, address: number, value: bigint | undefined): void {
    if (value !== undefined) this.words.get(memory)!.set(address, wrapTo(value, memory.type));
  }
}
