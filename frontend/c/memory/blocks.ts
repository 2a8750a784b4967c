/** `memmove` and `memset`. Between known addresses they only move values about, so a shifted history costs no code. */
import type { Run } from '../execute/run.js';
import { stepOf } from '../symbolic/arithmetic.js';
import { isInteger, type Integer, type Pointer, type Value } from '../symbolic/values.js';
import type { Access } from './access.js';
import { declaredSign } from './objects.js';
import { commonDivisor, moved, objectOf, targetsOf } from './pointers.js';
import type { Paths } from '../execute/paths.js';

export class Blocks {
  constructor(
    private readonly run: Run,
    private readonly paths: Paths,
    private readonly access: Access,
  ) {}

  copy(to: Value, from: Value, length: Integer): void {
    const { run, access } = this;
    const size = Number(run.math.known(length) ?? NaN);
    if (size === 0) return;
    if (size > 0 && this.isFixed(to) && this.isFixed(from)) return this.copyCells(to, from, size);
    const step = this.wordSize([to, from], length);
    const load = (at: bigint): Value => access.load(moved(run.math, from, at, step), step);
    const store = (at: bigint, value: Value): void => access.store(moved(run.math, to, at, step), step, value);
    const objects = new Set(targetsOf(to).map(({ value }) => objectOf(value)));
    if (!targetsOf(from).some(({ value }) => objects.has(objectOf(value))))
      return void this.eachWord(length, step, (at) => store(at, load(at)));
    const gap = this.gapBetween(to, from);
    if (gap !== undefined) return void this.eachWord(length, step, (at) => store(at, load(at)), gap > 0);
    const values = this.eachWord(length, step, load);
    this.eachWord(length, step, (at) => store(at, values[Number(at)] ?? 0n));
  }

  fill(to: Value, byte: Integer, length: Integer): void {
    const { run, access } = this;
    const { math } = run;
    const size = Number(math.known(length) ?? NaN);
    if (size === 0) return;
    if (size > 0 && this.isFixed(to)) {
      const reach = access.writableReach(to, size);
      run.spend(size >> 3);
      return reach && access.cells.write(to.object, reach.start, size, byte, true);
    }
    const step = this.wordSize([to], length);
    const value = math.apply('mul', [math.view(byte, 8, false), BigInt(`0x${'01'.repeat(step)}`)]);
    this.eachWord(length, step, (at) => access.store(moved(math, to, at, step), step, value));
  }

  /** Whether it has one known address, in an object that is nowhere in the core's memory. */
  private isFixed(value: Value): value is Pointer {
    if (isInteger(value) || value.kind !== 'pointer') return false;
    const isKnown = !value.index || this.run.math.known(value.index) !== undefined;
    return isKnown && !this.access.cells.arrays.regionsOf(value.object).some(({ param }) => !param);
  }

  private gapBetween(to: Value, from: Value): number | undefined {
    if (isInteger(to) || isInteger(from) || to.kind !== 'pointer' || from.kind !== 'pointer') return undefined;
    return to.index?.node === from.index?.node && to.stride === from.stride ? to.offset - from.offset : undefined;
  }

  private copyCells(to: Pointer, from: Pointer, size: number): void {
    const { run, access } = this;
    const { cells } = access;
    const [source, target] = [access.reach(from, size), access.writableReach(to, size)];
    if (!source || !target) return;
    const pieces: [offset: number, size: number, value: Value, isFill: boolean][] = [];
    for (let offset = 0; offset < size; offset += pieces.at(-1)![1]) {
      const byte = source.start + offset;
      const [cell, length] = [cells.at(from.object, byte), cells.runAt(from.object, byte, source.start + size)];
      run.spend(1 + (length >> 3));
      pieces.push(
        !cell || cell.isFill
          ? [offset, length, cell?.value ?? 0n, true]
          : [offset, length, cells.read(from.object, byte, length), false],
      );
    }
    for (const [offset, length, value, isFill] of pieces)
      cells.write(to.object, target.start + offset, length, value, isFill);
  }

  /** The size of the elements that the pointers point at, as far as it can be told. */
  private wordSize(pointers: readonly Value[], length: Integer): number {
    const sizes = pointers.flatMap(targetsOf).flatMap(({ value }) => {
      if (isInteger(value)) return [];
      const { object, offset, stride = 0 } = value;
      const declared = [1, 2, 4, 8].find((size) => declaredSign(object, Math.max(0, offset), size) !== undefined);
      return [offset, stride, declared ?? this.access.cells.arrays.regionAt(object, offset)?.size ?? 4];
    });
    return commonDivisor(8, Number(BigInt.asUintN(3, stepOf(length))), ...sizes);
  }

  /** Does something for each word, on a path of its own if the length may not reach it. */
  private eachWord(
    length: Integer,
    step: number,
    action: (at: bigint) => Value | void,
    isBackward = false,
  ): (Value | undefined)[] {
    const { run, paths } = this;
    const count = Number(run.math.rangeOf(length).hi) / step;
    const results: (Value | undefined)[] = [];
    for (const turn of run.nodes.graph.tracer.loop(count, run.span)) {
      const at = isBackward ? Math.ceil(count) - 1 - turn : turn;
      run.spend(40);
      const [inside, outside] = paths.fork(run.math.apply('lt', [BigInt(at * step), length]));
      run.path = (inside ?? outside)!;
      if (inside) results[at] = action(BigInt(at)) ?? undefined;
      if (inside && outside)
        paths.join(
          [run.path, outside].map((path) => ({ ...path, carried: [] })),
          [],
        );
    }
    return results;
  }
}
