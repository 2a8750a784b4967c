/**
 * What a run of the entry function assumes of memory: which words are state and what they may hold, and which regions lie
 * in the core's memory. Everything else is constant. The function is run until a run keeps to what it assumed.
 */
import { unsupportedC } from '../../../model/diagnostics/c.js';
import { badInput } from '../../../model/diagnostics/diagnostic.js';
import { rangeOf, wrapTo } from '../../../model/integers.js';
import type { Span } from '../../../model/source.js';
import { elementOf, hasVolatile, partsOf, shapeOf, type CType } from '../c-type.js';
import { arrayAround, isLasting, signAt, type MemoryObject } from '../memory/objects.js';
import { coverOf, endOf, mayOverlap, wordsIn, type Grid } from '../memory/regions.js';
import type { Pointer, Value } from '../symbolic/values.js';
import { Quantity } from './quantity.js';

export interface Region extends Grid {
  readonly name: string;
  readonly span: Span;
  readonly signed: boolean;
  readonly initial: readonly bigint[];
  readonly contents: Quantity;
  readonly param?: { readonly shape: readonly number[] };
}

/** A word of state that is only ever used at its own address. */
export interface Slot {
  readonly object: MemoryObject;
  readonly name: string;
  readonly start: number;
  readonly size: number;
  readonly signed: boolean;
  /** For each object that it may point into, the offset; for `undefined`, the number. The first is that at power-up. */
  readonly targets: Map<MemoryObject | undefined, Quantity>;
}

/** Reads memory as it is at power-up. */
export type Reader = (object: MemoryObject, start: number, size: number) => Value;

const NONE: readonly never[] = [];

export function offsetInto(object: MemoryObject, first: bigint): Quantity {
  const offset = new Quantity([first], rangeOf({ bits: 32, signed: true }));
  offset.thresholds.add(BigInt(object.size));
  return offset;
}

export class Assumptions {
  readonly params: Region[] = [];
  readonly slots = new Set<Slot>();
  private readonly slotsByByte = new Map<MemoryObject, Map<number, Slot>>();
  private readonly regions = new Map<unknown, Region[]>();
  private readonly wanted = new Map<unknown, { object: MemoryObject; grids: Grid[] }>();

  constructor(private readonly read: Reader) {}

  get quantities(): Quantity[] {
    const regions = [...this.regions.values()].flat().filter(({ param }) => !param);
    return [
      ...[...this.slots].flatMap(({ targets }) => [...targets.values()]),
      ...regions.map(({ contents }) => contents),
    ];
  }

  regionsOf(object: MemoryObject): readonly Region[] {
    return this.regions.get(object.key) ?? NONE;
  }

  wantedIn(object: MemoryObject): readonly Grid[] {
    return this.wanted.get(object.key)?.grids ?? NONE;
  }

  slotAt(object: MemoryObject, byte: number): Slot | undefined {
    return this.slotsByByte.get(object)?.get(byte);
  }

  hasState(object: MemoryObject): boolean {
    return this.slotsByByte.has(object) || this.regions.has(object.key);
  }

  addSlot(object: MemoryObject, name: string, start: number, size: number): void {
    const signed = signAt(object, start, size);
    const [initial, type] = [this.read(object, start, size) as bigint | Pointer, { bits: 8 * size, signed }];
    const targets: Slot['targets'] = new Map([
      typeof initial === 'bigint'
        ? [undefined, new Quantity([wrapTo(initial, type)], rangeOf(type))]
        : [initial.object, offsetInto(initial.object, BigInt(initial.offset))],
    ]);
    const slot = { object, name, start, size, signed, targets };
    this.slots.add(slot);
    const bytes = this.slotsByByte.get(object) ?? this.slotsByByte.set(object, new Map()).get(object)!;
    for (let byte = start; byte < start + size; byte++) bytes.set(byte, slot);
  }

  /** Each `volatile` scalar in it, and each array of them. */
  addParams(object: MemoryObject): void {
    const isWhole = (type: CType): boolean => !hasVolatile(type) || elementOf(type).kind !== 'struct';
    for (const { name, offset, type } of partsOf({ name: object.name, offset: 0, type: object.type! }, isWhole)) {
      const element = elementOf(type);
      if (!hasVolatile(type) || type.size === 0) continue;
      if (element.kind !== 'integer')
        throw badInput(
          unsupportedC(
            object.span,
            `the param \`${name}\`, which is not an integer,`,
            'give it an integer type, or remove `volatile`',
          ),
        );
      const grid = { start: offset, stride: element.size, size: element.size, count: type.size / element.size };
      const region = { ...this.regionOver(object, grid), name, param: { shape: shapeOf(type) } };
      [region.contents.range, region.contents.step] = [rangeOf(element), 1n];
      this.params.push(region);
      this.regions.set(object.key, [...this.regionsOf(object), region]);
    }
  }

  /** Gives the whole range of its type to each number in an object that has one of these quantities. */
  widenNumbersBeside(quantities: ReadonlySet<Quantity>): void {
    const slots = [...this.slots].filter(({ targets }) => targets.size === 1 && targets.has(undefined));
    const objects = new Set(
      slots.filter(({ targets }) => quantities.has(targets.get(undefined)!)).map(({ object }) => object),
    );
    for (const { object, targets } of slots) if (objects.has(object)) targets.get(undefined)!.takeAll();
  }

  /** For the next run. */
  want(object: MemoryObject, { start, stride, size, count }: Grid): void {
    const grids = this.joined(this.wantedIn(object), { start, stride, size, count });
    this.wanted.set(object.key, { object, grids });
  }

  /** False if none was wanted. */
  addWantedRegions(): boolean {
    for (const { object, grids } of this.wanted.values()) {
      const old = this.regionsOf(object);
      const all = grids.reduce((some: readonly Grid[], grid) => this.joined(some, grid), old);
      const regions = all.map((grid) => old.find((region) => region === grid) ?? this.regionOver(object, grid));
      if (old.some((region) => region.param && !regions.includes(region)))
        throw badInput(
          unsupportedC(
            object.span,
            `\`${object.name}\`, whose \`volatile\` members lie among others that are indexed at run time,`,
            'make them variables of their own',
          ),
        );
      this.regions.set(object.key, regions);
      for (const slot of this.slots)
        if (
          slot.object === object &&
          regions.some((region) => wordsIn(region, slot.start, slot.start + slot.size).length > 0)
        )
          this.removeSlot(slot);
    }
    const isAny = this.wanted.size > 0;
    this.wanted.clear();
    return isAny;
  }

  private removeSlot(slot: Slot): void {
    this.slots.delete(slot);
    for (let byte = slot.start; byte < slot.start + slot.size; byte++) this.slotsByByte.get(slot.object)!.delete(byte);
  }

  private joined(grids: readonly Grid[], grid: Grid): Grid[] {
    const [met, apart] = [true, false].map((isMet) => grids.filter((other) => mayOverlap(other, grid) === isMet));
    return met.length === 0 ? [...apart, coverOf([grid])] : this.joined(apart, coverOf([grid, ...met]));
  }

  private regionOver(object: MemoryObject, grid: Grid): Region {
    const { start, stride, size, count } = grid;
    const { name } = arrayAround(object, start, endOf(grid));
    const type = { bits: 8 * size, signed: signAt(object, start, size) };
    const initial = Array.from({ length: count }, (_, at) => {
      const value = isLasting(object) ? this.read(object, start + at * stride, size) : 0n;
      if (typeof value === 'bigint') return wrapTo(value, type);
      throw badInput(
        unsupportedC(
          object.span,
          `\`${name}\`, which holds pointers and is written at a run-time index,`,
          'keep indices in it instead',
        ),
      );
    });
    return {
      ...grid,
      name,
      span: object.span,
      signed: type.signed,
      initial,
      contents: new Quantity(initial, rangeOf(type)),
    };
  }
}
