/** Loads and stores through any pointer. Each is proved to stay in its object. */
import { invalidPointer, leavesObject, noBody, notWritable, unsupportedC } from '../../../model/diagnostics/c.js';
import { within, wrapTo } from '../../../model/integers.js';
import type { Paths } from '../execute/paths.js';
import type { Run } from '../execute/run.js';
import type { Assumptions, Region } from '../state/assumptions.js';
import type { Guard } from '../symbolic/guards.js';
import { ceilDivide, floorDivide, overlap } from '../symbolic/intervals.js';
import { isInteger, isWord, type Integer, type Pointer, type Value, type Word } from '../symbolic/values.js';
import type { Table } from './arrays.js';
import type { Cells } from './cells.js';
import { pointerTo, type Image } from './image.js';
import { arrayAround, declaredSign, isLasting, signAt } from './objects.js';
import { choose, indexFrom, modulo } from './pointers.js';
import { covers, endOf, mayOverlap, type Grid } from './regions.js';

/** Up to this many words are chosen from by selects, and stay out of memory. */
const MOST_SELECTED = 4;
/** Pointers cannot be in memory, so they are always chosen from. */
const MOST_POINTERS = 256;

/** The places that an access may touch. With only one, the pointer has no index. */
interface Reach extends Grid {
  readonly pointer: Pointer;
  /** The index at the first place. */
  readonly first: bigint;
  /** Set if it may leave its object. It is then cut to the part that does not. */
  readonly isCut: boolean;
}

export class Access {
  /** Arrays that turned out to be no tables of numbers. */
  private readonly withPointers = new Set<Table>();
  private readonly chosenLoads = new Map<string, { guard: Guard; value: Value }>();

  constructor(
    private readonly run: Run,
    private readonly paths: Paths,
    readonly cells: Cells,
    private readonly image: Image,
    private readonly assumptions: Assumptions,
  ) {}

  /** `signed` says how the program goes on to read it. */
  load(pointer: Value, size: number, signed = true): Value {
    if (isInteger(pointer) || pointer.kind !== 'choice') return this.loadAnew(pointer, size, signed);
    // Two loads from one choice of objects are one value, so that a test of the first tells about the second.
    const { math, guards, path } = this.run;
    const targets = pointer.targets.map(({ test, value }) =>
      isInteger(value)
        ? [math.nodeOf(test)]
        : [math.nodeOf(test), value.offset, value.stride, value.index?.node, this.cells.versionOf(value.object)],
    );
    const key = `${size} ${targets.join(' ')}`;
    const known = this.chosenLoads.get(key);
    if (known && guards.and(path.guard, known.guard) === path.guard) return known.value;
    const value = this.loadAnew(pointer, size, signed);
    this.chosenLoads.set(key, { guard: path.guard, value });
    return value;
  }

  private loadAnew(pointer: Value, size: number, signed: boolean): Value {
    return this.paths.forEachTarget(pointer, 8 * size, (target) => {
      const reach = this.reach(target, size);
      if (!reach) return 0n;
      const { object } = reach.pointer;
      if (isLasting(object) && declaredSign(object, reach.start, size) === undefined)
        (object.loads ??= new Map()).set(reach.start, { size, signed });
      this.cells.checkIsSet(object, reach.start);
      return reach.count === 1 ? this.cells.read(object, reach.start, size) : this.loadIndexed(reach);
    })!;
  }

  store(pointer: Value, size: number, value: Value): void {
    this.paths.forEachTarget(pointer, 0, (target) => {
      const reach = this.writableReach(target, size);
      if (reach?.count === 1) this.cells.write(reach.pointer.object, reach.start, size, value);
      else if (reach) this.storeIndexed(reach, value);
      return undefined;
    });
  }

  writableReach(target: Pointer | Integer, size: number): Reach | undefined {
    const reach = this.reach(target, size);
    if (reach?.pointer.object.kind === 'constant')
      throw this.run.error(notWritable(this.run.span, reach.pointer.object.name, false));
    return reach?.isCut ? undefined : reach;
  }

  /** Nothing after a fault that leaves no place. */
  reach(target: Pointer | Integer, size: number): Reach | undefined {
    const { run } = this;
    const pointer = this.valid(target);
    if (!pointer) return undefined;
    const { object, offset, index, stride = size } = pointer;
    if (!index && offset >= 0 && offset + size <= object.size)
      return { pointer, start: offset, stride, size, count: 1, first: 0n, isCut: false };
    const step = BigInt(stride);
    const allowed = {
      lo: ceilDivide(BigInt(-offset), step),
      hi: floorDivide(BigInt(object.size - size - offset), step),
    };
    let range = run.math.rangeOf(index ?? 0n);
    if (index && !within(range, allowed) && allowed.lo <= allowed.hi) range = run.rangeWithin(index, allowed) ?? range;
    const inside = overlap(range, allowed);
    const isCut = inside !== range;
    if (index)
      this.cells.entry.noteEquality(
        index,
        floorDivide(BigInt(arrayAround(object, Math.max(0, offset), 0).end - size - offset), step),
      );
    const [low, high] = [range.lo, range.hi].map((end) => BigInt(offset) + end * step);
    if (isCut) run.fault(leavesObject(run.span, object.name, object.size, low, high + BigInt(size - 1)));
    if (inside.lo > inside.hi) return undefined;
    const [start, count] = [offset + Number(inside.lo) * stride, Number(inside.hi - inside.lo) + 1];
    const narrowed = count === 1 ? pointerTo(object, start) : { ...pointer, index: { ...index!, range: inside } };
    return { pointer: narrowed, start, stride, size, count, first: inside.lo, isCut };
  }

  private valid(target: Pointer | Integer): Pointer | undefined {
    const { run } = this;
    if (isInteger(target)) {
      const address = Number(run.math.known(target) ?? NaN);
      const object = this.image.objects.findLast((one) => one.address <= address);
      if (object && address < object.address + object.size)
        return this.valid(pointerTo(object, address - object.address));
      return void run.fault(
        invalidPointer(run.span, run.math.rangeOf(target).lo < 0x10000 ? 'null' : 'made from a number'),
      );
    }
    const { object } = target;
    if (object.kind === 'missing') throw run.error(noBody(run.span, object.name));
    return object.isGone
      ? void run.fault(invalidPointer(run.span, `into \`${object.name}\`, which no longer exists`))
      : target;
  }

  private placesOf({ start, stride, count }: Reach): number[] {
    this.run.spend(count);
    return Array.from({ length: count }, (_, at) => start + at * stride);
  }

  private regionFor(reach: Reach): Region | undefined {
    return this.assumptions.regionsOf(reach.pointer.object).find((region) => covers(region, reach));
  }

  /** Whether part of it is in a region, or will be in the next run. */
  private meetsRegion(reach: Reach): boolean {
    const { object } = reach.pointer;
    return [...this.assumptions.regionsOf(object), ...this.assumptions.wantedIn(object)].some((grid) =>
      mayOverlap(grid, reach),
    );
  }

  private wordIndex(region: Region, { pointer }: Reach, word: number): Integer {
    return indexFrom(this.run.math, pointer, region.start - word * region.size, region.stride);
  }

  private loadIndexed(reach: Reach): Value {
    const { cells, run } = this;
    const { math } = run;
    const { pointer, start, size, count } = reach;
    const { object } = pointer;
    const region = this.regionFor(reach);
    if (region) {
      const bits = 8 * region.size;
      const words = Array.from({ length: size / region.size }, (_, word) =>
        cells.arrays.load(region, this.wordIndex(region, reach, word)),
      );
      return words.reduceRight((high, low) =>
        math.apply('add', [math.view(low, bits, false), math.apply('shl', [high, BigInt(bits)])]),
      );
    }
    const first = cells.read(object, start, size);
    if (!this.meetsRegion(reach)) {
      const table = count > 2 ? this.loadUnchanging(reach) : undefined;
      if (table !== undefined) return table;
      const values = this.placesOf(reach).map((place) => cells.read(object, place, size));
      const hasPointer = !values.every(isInteger);
      if (count > 2 && !hasPointer && !values.some(isWord)) {
        const words = values.map((value) =>
          wrapTo(value as bigint, { bits: 8 * size, signed: signAt(object, start, size) }),
        );
        const local = cells.arrays.table(words.join(), object.name, object.span, () => words);
        return cells.arrays.lookUp(local, indexFrom(math, pointer, start, reach.stride));
      }
      if (count <= (hasPointer ? MOST_POINTERS : MOST_SELECTED)) return this.chosen(reach, values);
    }
    this.needRegion(reach);
    return first;
  }

  private chosen({ pointer, first, size, start }: Reach, values: readonly Value[]): Value {
    const { math } = this.run;
    const signed = signAt(pointer.object, start, size);
    return values
      .map((value) => (typeof value === 'bigint' ? math.view(value, 8 * size, signed) : value))
      .reduceRight((rest, value, at) =>
        choose(math, math.apply('eq', [pointer.index!, first + BigInt(at)]), value, rest),
      );
  }

  /** From an array of numbers that no iteration writes. All accesses to it share one table, whichever part they read. */
  private loadUnchanging(reach: Reach): Integer | undefined {
    const { cells, run } = this;
    const { pointer, stride, size } = reach;
    const { object } = pointer;
    const array = arrayAround(object, reach.start, endOf(reach));
    const isWritten = run.path.store.has(object) || this.assumptions.hasState(object);
    if (!isLasting(object) || isWritten || !isInteger(cells.read(object, reach.start, size))) return undefined;
    const start = array.start + modulo(reach.start - array.start, stride);
    const type = { bits: 8 * size, signed: signAt(object, reach.start, size) };
    const all = { ...reach, start, count: Math.floor((array.end - size - start) / stride) + 1 };
    let hasPointer = false;
    const table = cells.arrays.table(
      `${object.address + start} ${stride} ${size} ${all.count}`,
      array.name,
      object.span,
      () =>
        this.placesOf(all).map((place) => {
          const value = cells.read(object, place, size);
          hasPointer ||= !isInteger(value);
          return typeof value === 'bigint' ? wrapTo(value, type) : 0n;
        }),
    );
    if (hasPointer) this.withPointers.add(table);
    return this.withPointers.has(table)
      ? undefined
      : cells.arrays.lookUp(table, indexFrom(run.math, pointer, start, stride));
  }

  private storeIndexed(reach: Reach, value: Value): void {
    const { cells, run } = this;
    const { math } = run;
    const { pointer, size, start } = reach;
    const { object } = pointer;
    const region = this.regionFor(reach);
    if (region) {
      for (let word = 0; word < size / region.size; word++) {
        const part = word > 0 && isInteger(value) ? math.apply('shr', [value, BigInt(8 * region.size * word)]) : value;
        cells.arrays.store(region, this.wordIndex(region, reach, word), part);
      }
      cells.noteWrite(object);
      run.spend((reach.count * size) >> 7);
      if (reach.stride === size) run.path.store.set(object, start, endOf(reach), undefined);
      else for (const place of this.placesOf(reach)) run.path.store.set(object, place, place + size, undefined);
    } else if (reach.count > (isInteger(value) ? MOST_SELECTED : MOST_POINTERS) || this.meetsRegion(reach))
      this.needRegion(reach);
    else
      this.placesOf(reach).forEach((place, at) => {
        const isHere = math.apply('eq', [pointer.index as Word, reach.first + BigInt(at)]);
        cells.write(object, place, size, choose(math, isHere, value, cells.read(object, place, size)));
      });
  }

  /** The function is run again with the region, so what this run makes of the access does not matter. */
  private needRegion(reach: Reach): void {
    const { run } = this;
    if (reach.isCut) return;
    if (this.assumptions.regionsOf(reach.pointer.object).some((region) => region.param && mayOverlap(region, reach)))
      return run.fault(
        unsupportedC(
          run.span,
          'an access that does not keep to the words of one param',
          'index each `volatile` array by its own type',
        ),
      );
    this.assumptions.want(reach.pointer.object, reach);
  }
}
