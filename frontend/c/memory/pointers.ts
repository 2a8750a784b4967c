/** Arithmetic on pointers. A run-time offset stays a count of elements, so the code never scales it to bytes and back. */
import type { Arithmetic } from '../symbolic/arithmetic.js';
import { gcd } from '../symbolic/intervals.js';
import { isInteger, isWord, type Choice, type Integer, type Pointer, type Value } from '../symbolic/values.js';
import { pointerTo } from './image.js';
import type { MemoryObject } from './objects.js';

export type Target = Choice['targets'][number];

export const commonDivisor = (...numbers: number[]): number => Number(numbers.map(BigInt).reduce(gcd));
export const modulo = (value: number, by: number): number => ((value % by) + by) % by;

export const targetsOf = (value: Value): readonly Target[] =>
  typeof value === 'object' && value.kind === 'choice'
    ? value.targets
    : [{ test: 1n, value: value as Pointer | Integer }];

/** Nothing for a number, such as the null pointer. */
export const objectOf = (value: Pointer | Integer): MemoryObject | undefined =>
  isInteger(value) ? undefined : value.object;

/** The count of steps of `stride` bytes from byte `origin` to a pointer. It must come out whole. */
export function indexFrom(math: Arithmetic, pointer: Pointer, origin: number, stride: number): Integer {
  const steps = BigInt((pointer.offset - origin) / stride);
  if (!pointer.index) return steps;
  const scaled =
    pointer.stride === stride ? pointer.index : math.apply('mul', [pointer.index, BigInt(pointer.stride! / stride)]);
  return steps === 0n ? scaled : math.apply('add', [scaled, steps]);
}

export const pointerAt = (object: MemoryObject, offset: number, index: Integer, stride: number): Pointer =>
  isWord(index)
    ? { kind: 'pointer', object, offset, index, stride }
    : pointerTo(object, offset + Number(index) * stride);

/** The widest steps in which two pointers into one object can both be counted. */
function commonGrid(a: Pointer, b: Pointer): [origin: number, stride: number] {
  const stride = commonDivisor(a.stride ?? 0, b.stride ?? 0, a.offset - b.offset) || 1;
  return [modulo(a.offset, stride), stride];
}

/** An integer that is a function of whichever target a pointer has. */
export function overTargets(math: Arithmetic, value: Value, of: (target: Pointer | Integer) => Integer): Integer {
  const targets = targetsOf(value);
  if (targets.length === 1) return of(targets[0].value);
  const last = (): Integer => of(targets.at(-1)!.value);
  return math.supposing(() =>
    targets.slice(0, -1).reduceRight((rest, one) => math.select(one.test, of(one.value), rest), last()),
  );
}

/** `count` times `stride` bytes further on. */
export function moved(math: Arithmetic, value: Value, count: Integer, stride: number): Value {
  const known = stride === 0 ? 0n : math.known(count);
  if (known === 0n) return value;
  if (isInteger(value)) return math.apply('add', [value, math.apply('mul', [count, BigInt(stride)])]);
  if (value.kind !== 'pointer')
    return {
      kind: 'choice',
      targets: targetsOf(value).map(({ test, value: one }) => ({
        test,
        value: math.supposing(() => moved(math, one, count, stride)) as Pointer,
      })),
    };
  const { object, offset, index } = value;
  // A step may rest on a test of the index, whose result must then stay with the pointer.
  if (known !== undefined)
    return index
      ? pointerAt(object, offset + Number(known) * stride, math.settled(index), value.stride!)
      : pointerTo(object, offset + Number(known) * stride);
  if (!index) return pointerAt(object, offset, count, stride);
  const both = commonDivisor(value.stride!, stride);
  const parts = [value, pointerAt(object, offset, count, stride)].map((one) => indexFrom(math, one, offset, both));
  return pointerAt(object, offset, math.apply('add', parts), both);
}

/** A pointer as a number. An integer is itself. */
export const addressOf = (math: Arithmetic, value: Value): Integer =>
  isInteger(value)
    ? value
    : overTargets(math, value, (one) => (isInteger(one) ? one : indexFrom(math, one, -one.object.address, 1)));

/** The same for two pointers. If one was made from the other, they point into the same object. */
function overPairs(
  math: Arithmetic,
  first: Value,
  second: Value,
  of: (a: Pointer | Integer, b: Pointer | Integer) => Integer,
): Integer {
  const [ones, others] = [first, second].map(targetsOf);
  const isInStep =
    ones.length === others.length && ones.every(({ test }, at) => math.nodeOf(test) === math.nodeOf(others[at].test));
  return overTargets(math, first, (a) =>
    isInStep
      ? of(a, others[ones.findLastIndex(({ value }) => value === a)].value)
      : overTargets(math, second, (b) => of(a, b)),
  );
}

/** In bytes. */
export function distance(math: Arithmetic, from: Value, to: Value): Integer {
  return overPairs(math, to, from, (a, b) => {
    if (isInteger(a) || isInteger(b) || a.object !== b.object)
      return math.apply('sub', [addressOf(math, a), addressOf(math, b)]);
    if (a.index?.node === b.index?.node && a.stride === b.stride) return BigInt(a.offset - b.offset);
    const [, stride] = commonGrid(a, b);
    const [high, low] = [a, b].map((one) => indexFrom(math, one, b.offset, stride));
    const steps = low === 0n ? high : math.apply('sub', [high, low]);
    return stride === 1 ? steps : math.apply('mul', [steps, BigInt(stride)]);
  });
}

/** `compare` is given two integers that are in the same order as the pointers. */
export function comparePointers(
  math: Arithmetic,
  first: Value,
  second: Value,
  compare: (a: Integer, b: Integer) => Integer,
): Integer {
  const roughly = (one: Pointer | Integer): Integer => (isInteger(one) ? one : BigInt(one.object.address));
  return overPairs(math, first, second, (a, b) => {
    if (isInteger(a) || isInteger(b) || a.object !== b.object) return compare(roughly(a), roughly(b));
    // Two that are a known distance apart, as in a loop over part of a ring.
    if (a.index?.node === b.index?.node && a.stride === b.stride) return compare(BigInt(a.offset), BigInt(b.offset));
    const grid = commonGrid(a, b);
    return compare(indexFrom(math, a, ...grid), indexFrom(math, b, ...grid));
  });
}

/** `select`, for values that may be pointers. */
export function choose(math: Arithmetic, test: Integer, yes: Value, no: Value): Value {
  if (isInteger(yes) && isInteger(no)) return math.select(test, yes, no);
  const known = math.known(test);
  if (known !== undefined) return known === 0n ? no : yes;
  const sides = [yes, no].map(targetsOf);
  const objects = [...new Set(sides.flat().map(({ value }) => objectOf(value)))];
  const select = (one: Integer, other: Integer): Integer =>
    objects.length === 1 ? math.select(test, one, other) : math.supposing(() => math.select(test, one, other));
  const targets = objects.map((object): Target => {
    const [a, b] = sides.map((side) => side.find(({ value }) => objectOf(value) === object));
    const isTaken = math.select(test, a?.test ?? 0n, b?.test ?? 0n);
    if (!a || !b) return { test: isTaken, value: (a ?? b)!.value };
    if (!object) return { test: isTaken, value: select(a.value as Integer, b.value as Integer) };
    const [origin, stride] = commonGrid(a.value as Pointer, b.value as Pointer);
    const [one, other] = math.supposing(() =>
      [a, b].map(({ value }) => indexFrom(math, value as Pointer, origin, stride)),
    );
    return { test: isTaken, value: pointerAt(object, origin, select(one, other), stride) };
  });
  return targets.length === 1 ? targets[0].value : { kind: 'choice', targets };
}

/** The value with a function applied to each integer in it, other than the tests of a choice. */
export function mapIntegers(value: Value, change: (integer: Integer) => Integer): Value {
  if (isInteger(value)) return change(value);
  if (value.kind === 'pointer')
    return value.index ? pointerAt(value.object, value.offset, change(value.index), value.stride!) : value;
  if (value.kind === 'pair') return value;
  return {
    kind: 'choice',
    targets: value.targets.map(({ test, value: one }) => ({ test, value: mapIntegers(one, change) as Pointer })),
  };
}
