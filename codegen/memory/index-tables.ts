/** Tables of indices become tables of addresses, or bit-reversed streams, once their arrays have their places. */
import type { Memory } from '../../model/core.js';
import { bitsToChoose, fits } from '../../model/integers.js';
import { rewriteBlock } from '../../model/loop-ir/edit.js';
import { isAccess, type BasicBlock, type LoopArray, type Op } from '../../model/loop-ir/ir.js';
import type { AddressUnits } from './address-units.js';
import { reversedSteps } from './bit-reversal.js';
import type { Region } from './regions.js';

/** The arrays that some table indexes in an order that their memory's address unit can make. */
export function reversedArrays(homes: ReadonlyMap<LoopArray, Memory>, units: AddressUnits): Set<LoopArray> {
  return new Set(
    [...homes.keys()].flatMap((table) => {
      const space = table.target && units.reversedSpace(homes.get(table.target)!);
      return space && reversedSteps(table, 0, bitsToChoose(space.modulus)) ? [table.target!] : [];
    }),
  );
}

export function asAddresses(table: LoopArray, base: number, target: LoopArray): LoopArray {
  const [{ initial, range }, by] = [table, BigInt(base)];
  return {
    ...table,
    initial: initial.map((index) => index! + by),
    range: { lo: range.lo + by, hi: range.hi + by },
    target,
  };
}

/** A table of indices as one of addresses, which saves an addition at each access. */
export function withAddresses(
  table: LoopArray,
  region: Region | undefined,
  target: LoopArray,
  memory: Memory,
): LoopArray {
  const addresses = asAddresses(table, region?.base ?? 0, target);
  return fits(addresses.range, memory.type) ? addresses : table;
}

export function reversedRegion(table: LoopArray, { memory, base }: Region, units: AddressUnits): Region | undefined {
  const space = units.reversedSpace(memory)!;
  const even = reversedSteps(table, base, bitsToChoose(space.modulus));
  return even && units.cost(space, even.step) < Infinity
    ? { memory, space, base: even.first, step: even.step }
    : undefined;
}

export function withStanding(block: BasicBlock, standing: ReadonlyMap<LoopArray, LoopArray>): BasicBlock {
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
