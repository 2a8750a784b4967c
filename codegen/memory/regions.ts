/**
 * Lays the arrays of a loop program out in their memories. A delay line has to move along between iterations, and gets
 * the first of these that the core and the room allow:
 *
 * | Way        | The line is                                      | An access costs        |
 * | ---------- | ------------------------------------------------ | ---------------------- |
 * | `whole`    | in a ring that is its whole memory               | nothing more           |
 * | `modulo`   | in a ring that the core's modulo op turns        | nothing more           |
 * | `mirrored` | in a ring and again behind it, so no loop wraps  | a second store         |
 * | `wrapped`  | in a ring, with a mask or a comparison each step | one to three ops       |
 * | `copied`   | moved down by a loop at the iteration's end      | a load and a store     |
 */
import type { Core, Memory } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import { bitsToChoose, fits } from '../../model/integers.js';
import { BlockBuilder, mapBlocks, padded, rewriteBlock } from '../../model/loop-ir/edit.js';
import { blocksOf, isAccess } from '../../model/loop-ir/ir.js';
import type {
  AddressSpace,
  BasicBlock,
  LoopArray,
  LoopProgram,
  Op,
  Scalar,
  Statement,
} from '../../model/loop-ir/ir.js';
import type { AddressUnits } from './address-units.js';
import { alignmentOf, reversedSteps } from './bit-reversal.js';
import { Layout } from './layout.js';

/** Word i of an array is at `base + i`, plus `origin` if there is one, in `space`. */
export interface Region {
  readonly memory: Memory;
  readonly base: number;
  readonly space: AddressSpace;
  /** The ring's pointer. */
  readonly origin?: Scalar;
  /** Each word is also stored this much further on. */
  readonly mirror?: number;
  /** For a table in a reversed space, which is not stored: word i is the address `base + i * step` itself. */
  readonly step?: number;
}

export interface Regions {
  readonly program: LoopProgram;
  readonly regions: ReadonlyMap<LoopArray, Region>;
  readonly layout: Layout;
}

interface RingChoice {
  readonly way: 'whole' | 'modulo' | 'mirrored' | 'wrapped';
  readonly size: number;
  readonly lines: readonly LoopArray[];
}

/** Words that are left for spills and constants, where there is a choice. */
const SPARE_WORDS = 16;

const wordsIn = (arrays: readonly LoopArray[]): number => arrays.reduce((sum, { initial }) => sum + initial.length, 0);
const historyOf = ({ initial, slide }: LoopArray): number => initial.length - Math.abs(slide!);

/** The lines of a memory that slide as its longest does share one pointer. */
function chooseRing(
  memory: Memory,
  arrays: readonly LoopArray[],
  worthy: readonly LoopArray[],
  hasOtherRam: boolean,
  units: AddressUnits,
): RingChoice | undefined {
  const [longest] = worthy.toSorted((a, b) => b.initial.length - a.initial.length);
  if (!longest) return undefined;
  const slide = longest.slide!;
  const lines = worthy.filter((line) => line.slide === slide);
  const room = memory.depth - wordsIn(arrays) + wordsIn(lines);
  const power = (words: number): number => 2 ** bitsToChoose(words);
  const twice = [power(longest.initial.length), Math.ceil(longest.initial.length / Math.abs(slide)) * Math.abs(slide)];
  const whole = { way: 'whole', size: memory.depth } as const;
  const ways = [
    ...(hasOtherRam ? [whole] : []),
    ...(units.hasModuloOp(wordsIn(lines)) ? [{ way: 'modulo', size: wordsIn(lines) } as const] : []),
    ...twice
      .filter((size) => size % slide === 0 && 2 * size * lines.length + SPARE_WORDS <= room)
      .map((size) => ({ way: 'mirrored', size }) as const),
    whole,
    ...[power(wordsIn(lines)), wordsIn(lines)].map((size) => ({ way: 'wrapped', size }) as const),
  ];
  const chosen = ways.find(
    ({ way, size }) =>
      size <= room &&
      units.cost({ memory: memory.name, modulus: size }, slide) < Infinity &&
      (way !== 'mirrored' ||
        units.cost({ memory: memory.name, modulus: memory.depth }, 2 * size * lines.length) < Infinity),
  );
  return chosen && { ...chosen, lines };
}

/** Moves each word that the next iteration reads to where it will be looked for. */
function copyingLoop(line: LoopArray, moved: LoopArray, hasLoops: boolean): Statement {
  const [slide, count] = [line.slide!, historyOf(line)];
  const [first, step] = slide > 0 ? [0, 1] : [line.initial.length - 1, -1];
  const to = new BlockBuilder(line.span);
  const move = (base: number, strides: number[]): unknown =>
    to.add(
      {
        kind: 'store',
        array: moved,
        base,
        strides,
        value: to.add({ kind: 'load', array: moved, base: base + slide, strides }, line.range),
      },
      line.range,
    );
  if (hasLoops && count > 3) return (move(first, [step]), { trips: count, span: line.span, body: [to.finish()] });
  for (let word = 0; word < count; word++) move(first + word * step, []);
  return to.finish();
}

/** With `copiesLines`, no line gets a ring. */
export function layOutArrays(
  program: LoopProgram,
  homes: ReadonlyMap<LoopArray, Memory>,
  core: Core,
  units: AddressUnits,
  copiesLines: boolean,
): Regions {
  const accesses = blocksOf(program.body).flatMap(({ block }) => block.ops.filter(isAccess));
  const isWorthy = (array: LoopArray): boolean =>
    !copiesLines &&
    array.slide !== undefined &&
    historyOf(array) > Math.abs(array.slide) / 2 + 2 &&
    !accesses.some((op) => op.array === array && op.offset !== undefined);
  const rings = new Map<Memory, RingChoice>();
  for (const arrays of groupBy(homes.keys(), (array) => homes.get(array))) {
    const memory = homes.get(arrays[0])!;
    const hasOtherRam = core.memories.some(
      (other) => other !== memory && other.data.length > 0 && rings.get(other)?.way !== 'whole',
    );
    const ring = chooseRing(memory, arrays, arrays.filter(isWorthy), hasOtherRam, units);
    if (ring) rings.set(memory, ring);
  }
  const layout = new Layout(
    core,
    new Map([...rings].flatMap(([memory, { way, size }]) => (way === 'mirrored' ? [] : [[memory, size]]))),
    1,
  );
  const regions = new Map<LoopArray, Region>();
  const steps = new Map<Scalar, number>();
  for (const [memory, ring] of rings) {
    const [{ name, span, slide }] = ring.lines;
    const space = { memory: memory.name, modulus: ring.size };
    const origin = { name: `${name} pointer`, span, range: { lo: 0n, hi: BigInt(ring.size - 1) }, initial: 0n, space };
    steps.set(origin, slide!);
    for (const [line, region] of ringRegions(ring, origin, memory, layout)) regions.set(line, region);
  }
  const standing = new Map<LoopArray, LoopArray>();
  const copying: Statement[] = [];
  const tablesLast = [...homes].filter(([array]) => !regions.has(array)).sort(([a], [b]) => +!!a.target - +!!b.target);
  const reversed = new Set(
    [...homes.keys()].flatMap((table) => {
      const space = table.target && units.reversedSpace(homes.get(table.target)!);
      return space && reversedSteps(table, 0, bitsToChoose(space.modulus)) ? [table.target] : [];
    }),
  );
  // The largest go first, so that aligning them loses the least.
  const alignment = (array: LoopArray): number => (reversed.has(array) ? alignmentOf(array) : 1);
  for (const [array, memory] of tablesLast.sort(([a], [b]) => alignment(b) - alignment(a))) {
    const target = array.target && (standing.get(array.target) ?? array.target);
    const counted = reversed.has(array.target) && reversedRegion(array, regions.get(target!)!, units);
    if (counted) {
      const addresses = asAddresses(array, regions.get(target!)!.base, target!);
      standing.set(array, addresses);
      regions.set(addresses, counted);
      continue;
    }
    const moved = target
      ? withAddresses(array, regions.get(target), target, memory)
      : array.slide
        ? { ...array, slide: undefined }
        : array;
    standing.set(array, moved);
    const later = wordsIn(
      tablesLast.flatMap(([other, home]) => (home === memory && !other.target && !standing.has(other) ? other : [])),
    );
    layout.align(memory, alignment(array), moved.initial.length + later);
    regions.set(moved, {
      memory,
      base: layout.reserve(memory, moved.initial),
      space: { memory: memory.name, modulus: memory.depth },
    });
    if (array.slide) copying.push(copyingLoop(array, moved, core.sequencer.loops > 0));
  }
  const body = padded(mapBlocks(program, (block) => withStanding(block, standing)).body);
  const last = new BlockBuilder(program.span, (body.pop() as BasicBlock).ops);
  for (const [origin, by] of steps) {
    last.span = origin.span;
    last.set(origin, last.add({ kind: 'advance', value: last.get(origin), by, space: origin.space! }, origin.range));
  }
  return {
    program: mapBlocks({ ...program, body: [...body, last.finish(), ...copying] }, (block) => block),
    regions,
    layout,
  };
}

/** The first line's newest words are at the pointer itself, so that storing them takes no address arithmetic. */
function ringRegions(
  { way, size, lines }: RingChoice,
  origin: Scalar,
  memory: Memory,
  layout: Layout,
): [LoopArray, Region][] {
  const newest = (line: LoopArray): number => (line.slide! > 0 ? historyOf(line) : 0);
  const wrapped = (address: number): number => ((address % size) + size) % size;
  return lines.map((line, at) => {
    if (way !== 'mirrored') {
      const base = wordsIn(lines.slice(0, at)) - newest(lines[0]);
      layout.reserveSlots(memory, line.initial.length);
      line.initial.forEach((word, index) => layout.preset(memory, wrapped(base + index), word));
      return [line, { memory, base, space: origin.space!, origin }];
    }
    const first = layout.reserve(memory, new Array<undefined>(2 * size).fill(undefined));
    const offset = line.slide! > 0 ? size - newest(line) : 0;
    line.initial.forEach((word, index) =>
      [0, size].forEach((half) => layout.preset(memory, first + half + wrapped(offset + index), word)),
    );
    return [
      line,
      {
        memory,
        base: first + offset,
        space: { memory: memory.name, modulus: memory.depth },
        origin,
        mirror: line.slide! > 0 ? -size : size,
      },
    ];
  });
}

function asAddresses(table: LoopArray, base: number, target: LoopArray): LoopArray {
  const [{ initial, range }, by] = [table, BigInt(base)];
  return {
    ...table,
    initial: initial.map((index) => index! + by),
    range: { lo: range.lo + by, hi: range.hi + by },
    target,
  };
}

/** A table of indices as one of addresses, which saves an addition at each access. */
function withAddresses(table: LoopArray, region: Region | undefined, target: LoopArray, memory: Memory): LoopArray {
  const addresses = asAddresses(table, region?.base ?? 0, target);
  return fits(addresses.range, memory.type) ? addresses : table;
}

function reversedRegion(table: LoopArray, { memory, base }: Region, units: AddressUnits): Region | undefined {
  const space = units.reversedSpace(memory)!;
  const even = reversedSteps(table, base, bitsToChoose(space.modulus));
  return even && units.cost(space, even.step) < Infinity
    ? { memory, space, base: even.first, step: even.step }
    : undefined;
}

function withStanding(block: BasicBlock, standing: ReadonlyMap<LoopArray, LoopArray>): BasicBlock {
  const shiftOf = (op: Op | undefined): bigint =>
    op && isAccess(op) && op.array.target ? standing.get(op.array)!.range.lo - op.array.range.lo : 0n;
  return rewriteBlock(block, (op, to, id) => {
    if (!isAccess(op)) return to.push(op);
    const { offset } = block.ops[id] as typeof op;
    const [own, taken] = [shiftOf(op), Number(shiftOf(block.ops[offset ?? -1]))];
    return to.push({
      ...op,
      array: standing.get(op.array) ?? op.array,
      base: op.base - taken,
      range: { lo: op.range.lo + own, hi: op.range.hi + own },
    } as Op);
  });
}
