/** Gives each ring its pointers, and each slot its address. */
import type { Memory, RegisterFile } from '../../model/core.js';
import { noPointer } from '../../model/diagnostics/compiling.js';
import { missedGoal } from '../../model/diagnostics/diagnostic.js';
import type { Place } from '../../model/transfer.js';
import type { Plan } from '../legalise/plan.js';
import type { Router } from '../select/router.js';
import { isPowerOfTwo, type Algebra } from '../terms/algebra.js';
import { survives } from '../terms/needs.js';
import type { Term } from '../terms/term.js';
import type { Layout } from './layout.js';
import type { Effect } from '../legalise/lowered.js';
import { standingWords, type Placement } from './placement.js';
import { choosePointerFile, Pointer, Ring, type Seat } from './rings.js';

export interface Location {
  readonly address: Term;
  readonly place: Place;
}

export class Addressing {
  readonly rings: ReadonlyMap<Memory, Ring>;
  readonly pointers: Pointer[] = [];
  private readonly byRing = new Map<Ring, Pointer>();
  private readonly taken: Map<RegisterFile, number>;

  constructor(
    private readonly terms: Algebra,
    private readonly placement: Placement,
    private readonly layout: Layout,
    private readonly plan: Plan,
    private readonly router: Router,
  ) {
    const { machine } = router;
    const modulo = (size: number): boolean => plan.ring === 'modulo' || !isPowerOfTwo(BigInt(size));
    this.rings = new Map(
      [...placement.rings].map(([memory, size]) => [
        memory,
        new Ring(memory, size, plan.step, modulo(size) ? machine : undefined),
      ]),
    );
    this.taken = new Map(placement.reserved);
    const rings = [...this.rings.values()]
      .filter(({ memory }) => !memory.rotates && !machine.symbolic.includes(memory))
      .sort((a, b) => b.size - a.size);
    const files = (ring: Ring): unknown[] => machine.addressSources(ring.memory).filter(({ kind }) => kind === 'file');
    const isAddressedLike = (ring: Ring): boolean => files(ring).some((file) => files(rings[0]).includes(file));
    const sharing = rings.filter((ring) => ring.wraps && isAddressedLike(ring));
    for (const group of [sharing, ...rings.filter((ring) => !sharing.includes(ring)).map((ring) => [ring])])
      if (group.length > 0) this.addPointer(group);
  }

  get steps(): Effect[] {
    return this.pointers.map(({ step }) => step);
  }

  /** Where a delay line keeps a word. A ring whose pointers are assigned later has its slots for addresses. */
  locate(memory: Memory, slot: number): Location {
    const ring = this.rings.get(memory)!;
    return {
      address: this.byRing.get(ring)?.address(ring, slot) ?? this.terms.constant(slot),
      place: ring.place(slot),
    };
  }

  /** A word of RAM that nothing else uses, for a value that has to leave the registers. */
  spare(layout: Layout, memory: Memory): Location {
    if (!layout.turnsWhole(memory)) return fixedWord(this.terms, memory, layout.reserve(memory, [undefined]));
    return this.locate(memory, layout.reserveSlots(memory, 1));
  }

  /** A word that stands still, and that no variable needs. */
  private wordFor(ring: Ring): Seat | undefined {
    const { layout, placement } = this;
    const memory = layout.core.memories.find(
      (one) =>
        one.data.length > 0 &&
        !layout.turnsWhole(one) &&
        layout.room(one) > standingWords(placement, one) &&
        survives({ lo: 0n, hi: BigInt(ring.size - 1) }, ring.need, one.type),
    );
    return memory && { memory, ...fixedWord(this.terms, memory, layout.reserve(memory, [0n])) };
  }

  private addPointer(rings: readonly Ring[]): void {
    const { machine } = this.router;
    const { core } = machine;
    const [{ span, name }] = [...this.placement.homes].find(([, home]) => home === rings[0].memory)!;
    const free = (one: RegisterFile): number => one.size - this.taken.get(one)!;
    const open = core.files.filter((one) => free(one) > 0);
    // The last registers of a file that the data pass through are a last resort.
    const sparing = open.filter((one) => one.type.bits < machine.idioms.storedBits || free(one) > machine.working(one));
    const seat =
      this.plan.pointers === 'memory'
        ? this.wordFor(rings[0])
        : (choosePointerFile(this.router, sparing, rings) ??
          choosePointerFile(
            this.router,
            open.filter((one) => !sparing.includes(one)),
            rings,
          ));
    if (!seat) throw missedGoal(noPointer(span, core.name, name, rings[0].memory.name));
    if (!('memory' in seat)) this.taken.set(seat, this.taken.get(seat)! + 1);
    const outer = this.terms.span;
    this.terms.span = span;
    const pointer = new Pointer(this.terms, seat, rings[0]);
    this.terms.span = outer;
    this.pointers.push(pointer);
    for (const ring of rings) this.byRing.set(ring, pointer);
  }
}

export function fixedWord(terms: Algebra, memory: Memory, address: number): Location {
  return { address: terms.constant(address), place: { area: `${memory.name} ${address}`, offset: 0 } };
}
