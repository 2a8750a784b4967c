/** The bytes that one way through the program has written. A copy shares pages with its original until either writes. */
import type { Value } from '../symbolic/values.js';
import type { MemoryObject } from './objects.js';

/** One store. Each of its bytes refers to it until it is overwritten. */
export interface Cell {
  readonly start: number;
  readonly size: number;
  readonly value: Value;
  /** Every byte is the low byte of `value`, as after `memset`. */
  readonly isFill: boolean;
}

interface Owned<Item> {
  readonly owner: object;
  readonly items: (Item | undefined)[];
}

const PAGE_BITS = 5;
const PAGE = 1 << PAGE_BITS;

export interface Stretch {
  readonly object: MemoryObject;
  readonly start: number;
  readonly end: number;
}

export class Store {
  private owner = {};

  constructor(private readonly objects = new Map<MemoryObject, Owned<Owned<Cell>>>()) {}

  copy(): Store {
    this.owner = {};
    return new Store(new Map(this.objects));
  }

  has(object: MemoryObject): boolean {
    return this.objects.has(object);
  }

  get(object: MemoryObject, byte: number): Cell | undefined {
    return this.objects.get(object)?.items[byte >> PAGE_BITS]?.items[byte & (PAGE - 1)];
  }

  set(object: MemoryObject, start: number, end: number, cell: Cell | undefined): void {
    const { owner } = this;
    let pages = this.objects.get(object);
    if (pages?.owner !== owner) this.objects.set(object, (pages = { owner, items: pages?.items.slice() ?? [] }));
    for (let byte = start; byte < end;) {
      const number = byte >> PAGE_BITS;
      const last = Math.min(end, (number + 1) * PAGE);
      let page = pages.items[number];
      if (page && page.owner !== owner) page = pages.items[number] = { owner, items: page.items.slice() };
      if (!page && cell) page = pages.items[number] = { owner, items: [] };
      if (page) for (; byte < last; byte++) page.items[byte & (PAGE - 1)] = cell;
      byte = last;
    }
  }

  drop(object: MemoryObject): void {
    this.objects.delete(object);
  }

  /** The runs of bytes that have other cells in the other store. */
  differences(other: Store): Stretch[] {
    const found: Stretch[] = [];
    const compare = (object: MemoryObject, mine: (Owned<Cell> | undefined)[], theirs: typeof mine): void => {
      for (let number = 0; number < Math.max(mine.length, theirs.length); number++) {
        if (mine[number] === theirs[number]) continue;
        const [a, b] = [mine[number]?.items ?? [], theirs[number]?.items ?? []];
        for (let at = 0; at < Math.max(a.length, b.length); at++) {
          if (a[at] === b[at]) continue;
          const [byte, last] = [number * PAGE + at, found.at(-1)];
          const start = last?.object === object && last.end === byte ? found.pop()!.start : byte;
          found.push({ object, start, end: byte + 1 });
        }
      }
    };
    for (const [object, pages] of this.objects)
      if (pages !== other.objects.get(object)) compare(object, pages.items, other.objects.get(object)?.items ?? []);
    for (const [object, pages] of other.objects) if (!this.objects.has(object)) compare(object, [], pages.items);
    return found;
  }
}
