/** The pointers that turn the rings, and the addresses made from them. */
import type { Memory, RegisterFile } from '../../model/core.js';
import { bitsToChoose, rangeOf } from '../../model/integers.js';
import type { Place } from '../../model/transfer.js';
import { addressNeed, type Router } from '../select/router.js';
import { Solver } from '../select/solver.js';
import { Algebra, isPowerOfTwo } from '../terms/algebra.js';
import { survives } from '../terms/needs.js';
import { EXACT, type Need, type RegisterCell, type Term } from '../terms/term.js';

/**
 * A pointer into rings of `size` words. For a power of two only its low bits count, so it wraps by itself and serves
 * the smaller such rings too. Otherwise it is brought back into range by a comparison.
 */
export class Pointer {
  readonly cell: RegisterCell;
  readonly next: Term;
  readonly need: Need;
  private readonly stepped: Term;

  constructor(
    private readonly terms: Algebra,
    file: RegisterFile,
    size: number,
    private readonly step: 1 | -1,
  ) {
    const natural = isPowerOfTwo(BigInt(size));
    const range = natural ? rangeOf(file.type) : { lo: 0n, hi: BigInt(size - 1) };
    const cell = { name: 'ring pointer', file, initial: 0n, steps: true };
    const before = terms.leaf({ op: 'carried', cell }, range, cell.name);
    this.cell = cell;
    this.need = natural ? bitsToChoose(size) : EXACT;
    this.next = natural ? terms.add(before, step) : this.modulo(before, step > 0 ? 1 : size - 1, size);
    this.next.name = cell.name;
    this.stepped = terms.leaf({ op: 'carried', cell, updated: true }, range, cell.name);
  }

  address(memory: Memory, size: number, slot: number): Term {
    const { terms, stepped } = this;
    if (this.need === EXACT) return this.modulo(stepped, slot, size);
    // The step's own result is an address too: one transfer, with two destinations.
    if (size === memory.depth) return slot === 0 ? this.next : terms.add(stepped, slot);
    return terms.low(terms.add(stepped, slot), bitsToChoose(size));
  }

  place(memory: Memory, size: number, slot: number): Place {
    return { area: `${memory.name} ring`, offset: (this.step * slot + size) % size, ring: size };
  }

  private modulo(pointer: Term, offset: number, size: number): Term {
    const { terms } = this;
    const wrapped = terms.select(
      terms.lt(pointer, size - offset),
      terms.add(pointer, offset),
      terms.add(pointer, offset - size),
    );
    wrapped.range = { lo: 0n, hi: BigInt(size - 1) };
    return wrapped;
  }
}

/** The file, among those with a register to spare, from which a pointer steps and makes addresses most cheaply. */
export function choosePointerFile(
  router: Router,
  files: readonly RegisterFile[],
  rings: readonly (readonly [Memory, number])[],
  step: 1 | -1,
): RegisterFile | undefined {
  const { machine } = router;
  const size = Math.max(...rings.map(([, words]) => words));
  const terms = new Algebra(machine.core.span);
  const solver = new Solver(router, terms, new Map(), { explore: 0, deepest: 2 });
  const addressSources = (memory: Memory): readonly (typeof machine.holders)[number][] =>
    machine.sources(machine.template(memory, 'read')!)[0];
  let best: { file: RegisterFile; cost: number } | undefined;
  // Likely files first: once one needs no route at all, no other can be much better.
  const likely = (file: RegisterFile): number => Math.abs(file.type.bits - bitsToChoose(size));
  for (const file of files.filter((one) => router.computed.has(one)).sort((a, b) => likely(a) - likely(b))) {
    const pointer = new Pointer(terms, file, size, step);
    if (!survives({ lo: 0n, hi: BigInt(size - 1) }, pointer.need, file.type) || file.type.bits < bitsToChoose(size))
      continue;
    let cost = solver.costOf(solver.solve(pointer.next, pointer.need, [file]), [file]);
    for (const [memory, words] of cost < Infinity ? rings : []) {
      const sources = addressSources(memory);
      cost +=
        (4 * solver.costOf(solver.solve(pointer.address(memory, words, 1), addressNeed(memory), sources), sources)) /
        rings.length;
    }
    if (cost < (best?.cost ?? Infinity)) best = { file, cost };
    if (cost < 7) break;
  }
  return best?.file;
}
