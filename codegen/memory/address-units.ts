/** What it costs a core to keep pointers into its memories, and to move them on. */
import type { Memory, RegisterFile } from '../../model/core.js';
import { bitsToChoose } from '../../model/integers.js';
import type { AddressSpace } from '../../model/loop-ir/ir.js';
import { hasFreeFields, longestOffset } from '../machine/addressing-modes.js';
import { circularStep } from '../machine/circular.js';
import { pointerMovesOf } from '../machine/pointer-moves.js';
import { reversalOf, type Reversal } from '../machine/reversal.js';
import type { Router } from '../select/router.js';
import { Solver } from '../select/solver.js';
import { Algebra } from '../terms/algebra.js';
import type { Term } from '../terms/term.js';
import { reverseBits } from './bit-reversal.js';
import { choosePointerFile, Ring } from './rings.js';

/** A step that costs at most this much more than the cheapest takes one op too. */
const SAME_COST = 0.6;
const STEP_WORK = 20_000;
const LONG_STRIDE = 15;
const MOST_STEPS = 128;

export class AddressUnits {
  private readonly rings = new Map<string, Ring>();
  private readonly files = new Map<string, RegisterFile | undefined>();
  private readonly tied = new Map<Memory, readonly RegisterFile[]>();
  private readonly costs = new Map<string, number>();

  constructor(private readonly router: Router) {}

  ringOf({ memory: name, modulus }: AddressSpace): Ring {
    const { machine } = this.router;
    const key = `${name} ${modulus}`;
    if (!this.rings.has(key)) {
      const memory = machine.core.parts.get(name) as Memory;
      const isModulo = modulus < memory.depth && this.hasModuloOp(modulus);
      this.rings.set(key, new Ring(memory, modulus, 1, isModulo ? machine : undefined));
    }
    return this.rings.get(key)!;
  }

  /** Whether an offset comes from a wide field or a general register, and so need not be the same as the others. */
  get hasOffsets(): boolean {
    const { machine } = this.router;
    return hasFreeFields(machine) || longestOffset(machine) >= LONG_STRIDE;
  }

  hasModuloOp(size: number): boolean {
    return size > 1 && circularStep(this.router.machine, size, 1) !== undefined;
  }

  /** The space in which a memory's bit-reversed addresses step evenly, if the core has one. */
  reversedSpace(memory: Memory): AddressSpace | undefined {
    const reversal = reversalOf(this.router.machine, memory);
    const space = reversal && { memory: memory.name, modulus: 2 ** reversal.type.bits, isReversed: true };
    return space && this.cost(space, space.modulus / memory.depth) < Infinity ? space : undefined;
  }

  /** Whether a pointer in a reversed space holds the true address, since it is its steps that are reversed. */
  carriesBackwards(space: AddressSpace): boolean {
    return this.reversalIn(space)?.way === 'carry';
  }

  /** `from + by`. It is kept apart from any step that made `from`, so that a chain of short steps stays one. */
  advance(terms: Algebra, space: AddressSpace, from: Term, by: number): Term {
    const [ring, reversal] = [this.ringOf(space), this.reversalIn(space)];
    if (reversal?.way === 'carry') {
      const reverse = (term: Term): Term => terms.literally('reverse', [term], reversal.type);
      const step = terms.constant(reverseBits(by, reversal.type.bits));
      return reverse(terms.literally('add', [reverse(from), reverse(step)]));
    }
    if (!ring.wraps) return ring.advance(terms, from, by);
    const step = BigInt.asIntN(Math.max(1, bitsToChoose(ring.size)), BigInt(by));
    return step === 0n ? from : ring.address(terms, terms.literally('add', [from, terms.constant(step)]));
  }

  /** How many pointers into a space can be in registers at once. */
  registersFor(space: AddressSpace): number {
    const tied = this.tiedPointers(space);
    return tied.filter((file) => this.reach(file) === this.reach(tied[0])).length || (this.fileFor(space)?.size ?? 0);
  }

  /** Whether a pointer can be moved only in its own register, so that it never has two addresses at once. */
  stepsInPlace(space: AddressSpace): boolean {
    return this.tiedPointers(space).length > 0;
  }

  /** The best of some files for a pointer. */
  fileFor(space: AddressSpace, files = this.router.machine.core.files): RegisterFile | undefined {
    if (this.stepsInPlace(space)) return this.tiedPointers(space).find((file) => files.includes(file));
    if (space.isReversed) return this.reversalIn(space)!.files.find((file) => files.includes(file));
    const key = `${space.memory} ${space.modulus} ${files.map(({ name }) => name).join()}`;
    if (!this.files.has(key)) {
      // A stream needs a second register wherever two of its addresses are wanted at once.
      const pointers = pointerMovesOf(this.router.machine)
        .filesOf(this.ringOf(space).memory)
        .filter((file) => files.includes(file));
      const cramped = pointers.some(({ size }) => size > 1) ? pointers.filter(({ size }) => size === 1) : [];
      this.files.set(
        key,
        choosePointerFile(
          this.router,
          files.filter((file) => !cramped.includes(file)),
          [this.ringOf(space)],
        ),
      );
    }
    return this.files.get(key);
  }

  /** `Infinity` if a pointer cannot be moved that far. */
  cost(space: AddressSpace, by: number): number {
    const key = `${space.memory} ${space.modulus} ${space.isReversed} ${by}`;
    if (!this.costs.has(key)) this.costs.set(key, by % space.modulus === 0 ? 0 : this.solve(space, by));
    return this.costs.get(key)!;
  }

  /** Whether one op moves a pointer that far. */
  reaches(space: AddressSpace, by: number): boolean {
    return this.cost(space, by) <= Math.min(this.cost(space, 1), this.cost(space, -1)) + SAME_COST;
  }

  /** A move as steps that each take one op, or as it is if the core has no such steps. */
  steps(space: AddressSpace, by: number): number[] {
    if (this.cost(space, by) < Infinity) return [by];
    const sign = Math.sign(by);
    let [longest, beyond] = [0, Math.abs(by)];
    while (beyond - longest > 1) {
      const middle = (longest + beyond) >> 1;
      if (this.reaches(space, sign * middle) && this.cost(space, sign * middle) < Infinity) longest = middle;
      else beyond = middle;
    }
    const count = Math.ceil(Math.abs(by) / longest);
    if (count > MOST_STEPS) return [by];
    return Array.from({ length: count }, (_, at) => (at > 0 ? sign * longest : by - sign * longest * (count - 1)));
  }

  private reversalIn(space: AddressSpace): Reversal | undefined {
    return space.isReversed ? reversalOf(this.router.machine, this.ringOf(space).memory) : undefined;
  }

  /** How many memories a file can address. */
  private reach(file: RegisterFile): number {
    const { machine } = this.router;
    return machine.core.memories.filter((memory) => machine.addressSources(memory).includes(file)).length;
  }

  /** Index registers that an instruction table ties to their results are a file each. Those of least other use come first. */
  private tiedPointers(space: AddressSpace): readonly RegisterFile[] {
    const { machine } = this.router;
    const { memory } = this.ringOf(space);
    if (!this.tied.has(memory)) {
      const pointers = machine.core.flattened ? pointerMovesOf(machine).filesOf(memory) : [];
      const own = pointers.filter(({ type }) => type.bits < machine.idioms.storedBits);
      const areTied = own.length > 1 && own.every(({ size }) => size === 1);
      this.tied.set(memory, areTied ? own.sort((a, b) => this.reach(a) - this.reach(b)) : []);
    }
    const reversal = this.reversalIn(space);
    return this.tied.get(memory)!.filter((file) => reversal?.files.includes(file) ?? true);
  }

  private solve(space: AddressSpace, by: number): number {
    const { router } = this;
    const [file, ring] = [this.fileFor(space), this.ringOf(space)];
    if (!file) return Infinity;
    const terms = new Algebra(router.machine.core.span);
    const pointer = terms.leaf({ op: 'carried', cell: { name: 'pointer', file, initial: 0n } }, ring.rangeIn(file));
    const solver = new Solver(router, terms, new Map(), { explore: 0, deepest: 1 });
    const { meter } = router.graph;
    const { limit } = meter;
    meter.limit = meter.work + STEP_WORK;
    const cost = solver.costOf(solver.solve(this.advance(terms, space, pointer, by), ring.need, [file]), [file]);
    meter.limit = limit;
    return cost;
  }
}
