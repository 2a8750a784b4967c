/** Reads and writes of a loop program's scalars and arrays, as loads, stores and reserved registers in their homes. */
import { rangeOf, type Range } from '../../model/integers.js';
import type { AccessOp, LoopArray, Nested, Op, Scalar } from '../../model/loop-ir/ir.js';
import type { Place } from '../../model/transfer.js';
import { lowerBlock, type BlockStorage } from '../legalise/blocks.js';
import { needToKeep, readBack } from '../legalise/graph.js';
import type { Effect, Lowered } from '../legalise/lowered.js';
import type { Plan } from '../legalise/plan.js';
import type { Home } from '../legalise/variables.js';
import type { Machine } from '../machine/machine.js';
import { distanceBetween } from '../schedule/dependences.js';
import { Algebra } from '../terms/algebra.js';
import { unwrapped } from '../terms/needs.js';
import type { Cell, Leaf, Need, RegisterCell, Term } from '../terms/term.js';
import type { AddressUnits } from './address-units.js';
import { fixedWord } from './addressing.js';
import { breakCircles } from './lower.js';
import type { Region } from './regions.js';

/** Where everything of a loop program lives. */
export interface Placement {
  readonly regions: ReadonlyMap<LoopArray, Region>;
  readonly homes: ReadonlyMap<Scalar, Home>;
  /** Of the scalars that are in RAM. */
  readonly addresses: ReadonlyMap<Scalar, number>;
  readonly units: AddressUnits;
}

class PlacedBlockStorage implements BlockStorage {
  readonly effects: Effect[] = [];
  readonly after = new Map<Effect | Term, (Effect | Term)[]>();
  readonly steps = new Set<Term>();
  readonly cells = new Map<Scalar, Cell | RegisterCell>();
  private readonly accesses: { made: Effect | Term; place: Place }[] = [];
  private readonly stored: Place[];

  constructor(
    private readonly nested: Nested,
    private readonly placement: Placement,
    private readonly terms: Algebra,
    private readonly plan: Plan,
  ) {
    this.stored = nested.block.ops.flatMap((op) => (op.kind === 'store' ? this.placeOf(op) : []));
  }

  get(scalar: Scalar): Term {
    const { terms } = this;
    const [home, cell] = [this.placement.homes.get(scalar)!, this.cellOf(scalar)];
    const leaf = (range: Range): Term => {
      if (home.kind === 'file') return terms.leaf({ op: 'carried', cell: cell as RegisterCell }, range, scalar.name);
      const { address, place } = fixedWord(terms, home, this.placement.addresses.get(scalar)!);
      return terms.leaf({ op: 'load', memory: home, place, cell }, range, scalar.name, [address]);
    };
    const read = this.lowBitsOf(scalar) ? leaf(rangeOf(home.type)) : readBack(terms, scalar.range, home.type, leaf);
    const isSet = this.nested.block.ops.some((op) => op.kind === 'set' && op.scalar === scalar);
    return this.plan.snapshots && isSet ? terms.leaf({ op: 'snapshot' }, read.range, scalar.name, [read]) : read;
  }

  set(scalar: Scalar, value: Term): void {
    const [home, cell] = [this.placement.homes.get(scalar)!, this.cellOf(scalar)];
    const common = {
      value,
      need: this.lowBitsOf(scalar) ?? needToKeep(scalar.range, home.type),
      span: this.terms.span,
      note: scalar.name,
    };
    if (value.op !== 'const') value.name ??= scalar.name;
    if (home.kind === 'file') this.effects.push({ kind: 'assign', cell: cell as RegisterCell, ...common });
    else
      this.effects.push({
        kind: 'store',
        memory: home,
        ...fixedWord(this.terms, home, this.placement.addresses.get(scalar)!),
        cell,
        ...common,
      });
  }

  load(op: AccessOp, address: Term): Term {
    const { memory } = this.placement.regions.get(op.array)!;
    const place = op.array.role === 'data' ? this.placeOf(op) : undefined;
    const volatile = place && this.stored.some((other) => this.meet(place, other));
    return readBack(this.terms, op.array.range, memory.type, (range) => {
      const leaf: Leaf = { op: 'load', memory, place, volatile };
      const word = this.terms.leaf(leaf, range, `${op.array.name}[]`, [address]);
      if (volatile) this.inOrder(word, place);
      return word;
    });
  }

  store(op: AccessOp, address: Term, value: Term): void {
    const [{ memory }, place] = [this.placement.regions.get(op.array)!, this.placeOf(op)];
    const need = needToKeep(op.array.range, memory.type);
    this.effects.push({
      kind: 'store',
      memory,
      address,
      place,
      value,
      need,
      span: op.span,
      note: `${op.array.name}[]`,
    });
    this.inOrder(this.effects.at(-1)!, place);
  }

  advance({ space, by }: Op & { kind: 'advance' }, from: Term): Term {
    const address = this.placement.units.advance(this.terms, space, from, by);
    if (!this.placement.units.hasOffsets) this.steps.add(address).add(unwrapped(address, 1));
    return address;
  }

  /** Of a pointer into a whole memory, only the bits that make the address count. */
  private lowBitsOf({ space }: Scalar): Need | undefined {
    const ring = space && this.placement.units.ringOf(space);
    return ring && ring.size >= ring.memory.depth ? ring.need : undefined;
  }

  private cellOf(scalar: Scalar): Cell {
    const [{ name }, home] = [scalar, this.placement.homes.get(scalar)!];
    if (!this.cells.has(scalar))
      this.cells.set(
        scalar,
        home.kind === 'file' ? { name, file: home, initial: 0n, inPlace: scalar.space ? 'pointer' : 'data' } : { name },
      );
    return this.cells.get(scalar)!;
  }

  private placeOf({ array, base, strides, offset }: AccessOp): Place {
    const region = this.placement.regions.get(array)!;
    const isInRing = region.origin !== undefined && region.mirror === undefined;
    return {
      area: `${region.memory.name} ${isInRing ? 'ring' : `array ${region.base}`}`,
      offset: offset === undefined ? region.base + base : undefined,
      steps: {
        strides,
        trips: this.nested.loops.map(({ trips }) => trips),
        slide: array.slide ?? 0,
        modulus: isInRing ? region.space.modulus : undefined,
      },
    };
  }

  /** Within one pass. */
  private meet(a: Place, b: Place): boolean {
    return a.area === b.area && distanceBetween(a, b, this.nested.loops.length, 0) === 0;
  }

  private inOrder(made: Effect | Term, place: Place): void {
    const earlier = this.accesses.filter(
      (other) => !('op' in made && 'op' in other.made) && this.meet(other.place, place),
    );
    this.after.set(
      made,
      earlier.map((other) => other.made),
    );
    this.accesses.push({ made, place });
  }
}

export function lowerPlacedBlock(
  nested: Nested,
  placement: Placement,
  plan: Plan,
  machine: Machine,
): Lowered & { cells: ReadonlyMap<Scalar, Cell> } {
  const terms = new Algebra(nested.block.ops[0].span);
  const storage = new PlacedBlockStorage(nested, placement, terms, plan);
  const ports = lowerBlock(nested.block, storage, terms, plan, machine);
  const { after, cells, steps } = storage;
  for (const words of ports.turns) words.forEach((word, turn) => turn > 0 && after.set(word, [words[turn - 1]]));
  return { terms, effects: [...breakCircles(terms, storage.effects), ...ports.effects], after, cells, steps };
}
