/** The words of an object that must lie in a memory of the core, because they are written and indexed at run time. */
import { commonDivisor, modulo } from './pointers.js';

/** `count` words of `size` bytes, `stride` bytes apart. */
export interface Grid {
  readonly start: number;
  readonly stride: number;
  readonly size: number;
  readonly count: number;
}

export const endOf = ({ start, stride, size, count }: Grid): number => start + stride * (count - 1) + size;

export const holdsByte = (grid: Grid, byte: number): boolean =>
  byte >= grid.start && byte < endOf(grid) && (byte - grid.start) % grid.stride < grid.size;

/** The numbers of the words that have a byte from `start` up to `end`. */
export function wordsIn(grid: Grid, start: number, end: number): number[] {
  const first = Math.max(0, Math.ceil((start - grid.start - grid.size + 1) / grid.stride));
  const last = Math.min(grid.count - 1, Math.floor((end - 1 - grid.start) / grid.stride));
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, at) => first + at);
}

/** False only if they surely share no byte, as with two members in an array of structs. */
export function mayOverlap(a: Grid, b: Grid): boolean {
  if (endOf(a) <= b.start || endOf(b) <= a.start) return false;
  const stride = commonDivisor(a.stride, b.stride);
  const gap = modulo(b.start - a.start, stride);
  return gap < a.size || gap + b.size > stride;
}

/** Whether each access is one word of the region, or several in a row. */
export const covers = (region: Grid, access: Grid): boolean =>
  access.start >= region.start &&
  endOf(access) <= endOf(region) &&
  (access.start - region.start) % region.stride === 0 &&
  access.stride % region.stride === 0 &&
  (access.size === region.size || (region.stride === region.size && access.size % region.size === 0));

/** The grid with the fewest words that covers them all. */
export function coverOf(grids: readonly Grid[]): Grid {
  const [start, end] = [Math.min(...grids.map((grid) => grid.start)), Math.max(...grids.map(endOf))];
  let stride = commonDivisor(...grids.flatMap((grid) => [grid.stride, grid.start - start]));
  let { size } = grids[0];
  if (size > stride || grids.some((grid) => grid.size !== size))
    size = stride = commonDivisor(stride, ...grids.map((grid) => grid.size));
  return { start, stride, size, count: (end - size - start) / stride + 1 };
}
