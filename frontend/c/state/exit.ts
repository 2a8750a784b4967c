/** The state that one run leaves: what it tells about the assumptions, and the next value of each of the kernel's states. */
import { narrowestType, point, rangeOf, within, type Range } from '../../../model/integers.js';
import type { NodeId, State } from '../../../model/kernel.js';
import type { Run } from '../execute/run.js';
import type { Cells } from '../memory/cells.js';
import { partsIn, type MemoryObject } from '../memory/objects.js';
import { indexFrom, objectOf, overTargets, targetsOf, type Target } from '../memory/pointers.js';
import { Store } from '../memory/store.js';
import { stepOf } from '../symbolic/arithmetic.js';
import { divide } from '../symbolic/division.js';
import { gcd, isPoint, overlap } from '../symbolic/intervals.js';
import { isInteger, isWord, type Integer } from '../symbolic/values.js';
import { offsetInto, type Assumptions, type Slot } from './assumptions.js';
import type { Entry, Part } from './entry.js';
import { Quantity } from './quantity.js';

/** One state takes over another's value, where that is in a range. */
interface Copy {
  readonly to: Quantity;
  readonly range: Range;
}

/** How many selects are looked through for copies. */
const MOST_ARMS = 200;
const EVERYTHING = rangeOf({ bits: 256, signed: true });

export class Exit {
  private readonly targets = new Map<Slot, readonly Target[]>();
  private readonly copies = new Map<Quantity, Copy[]>();

  constructor(
    private readonly run: Run,
    private readonly cells: Cells,
    private readonly entry: Entry,
    private readonly assumptions: Assumptions,
  ) {}

  /** Tells each quantity what the run left in it. True if the run found state that it had not assumed. */
  observe(): boolean {
    const { assumptions, entry } = this;
    const wereRead = new Set([...assumptions.slots].filter((slot) => entry.isRead(slot)));
    let isNews = this.addSlots();
    for (const slot of assumptions.slots) isNews = (this.observeSlot(slot) && wereRead.has(slot)) || isNews;
    // Copies are followed here, so that a long delay line does not take a run for each word.
    const pending = new Set(this.copies.keys());
    for (const from of pending) {
      pending.delete(from);
      for (const { to, range } of this.copies.get(from) ?? []) {
        const both = overlap(from.seen.range, range);
        if (both.lo <= both.hi && to.observe(both, from.seen.step)) pending.add(to);
      }
    }
    return isNews;
  }

  /** For a run that kept to its assumptions. A state that has only one value is that constant. */
  states(): Map<NodeId, State | bigint> {
    const { nodes, math } = this.run;
    return new Map(
      [...this.entry.parts].map(([node, part]): [NodeId, State | bigint] => {
        const { slot, quantity, unit } = part;
        const range = nodes.range(node);
        if (isPoint(range)) return [node, range.lo];
        const [initial, { span }] = [(quantity?.initial[0] ?? 0n) / unit, slot.object];
        nodes.span = span;
        const next = nodes.narrow(math.nodeOf(this.nextOf(part, initial)), range);
        return [node, { name: slot.name, type: { ...narrowestType(range), fraction: 0 }, initial, next, span }];
      }),
    );
  }

  private nextOf({ slot, quantity, unit }: Part, initial: bigint): Integer {
    const { math } = this.run;
    const objects = [...slot.targets.keys()];
    return overTargets(math, { kind: 'choice', targets: this.targets.get(slot)! }, (value) => {
      if (!quantity) return BigInt(objects.indexOf(objectOf(value)));
      if (slot.targets.get(objectOf(value)) !== quantity) return initial;
      if (isInteger(value)) return value;
      const { index, stride = 1, offset } = value;
      const scale = Number(gcd(unit, gcd(BigInt(index ? stride : 0), BigInt(offset))));
      const fine = indexFrom(math, value, 0, scale);
      return BigInt(scale) === unit ? fine : divide(math, fine, unit / BigInt(scale)).quotient;
    });
  }

  /** Whatever the run wrote in a global is state from now on. */
  private addSlots(): boolean {
    const { assumptions, cells, run } = this;
    const before = assumptions.slots.size;
    for (const { object, start, end } of run.path.store.differences(new Store())) {
      const isFree = (byte: number): boolean =>
        byte < object.size && !assumptions.slotAt(object, byte) && !cells.arrays.regionAt(object, byte);
      for (let byte = start; byte < end && object.kind === 'static' && !object.isGone; byte++) {
        if (!isFree(byte)) continue;
        const word = this.wordAround(object, byte);
        const isWhole = Array.from({ length: word.size }, (_, at) => word.start + at).every(isFree);
        assumptions.addSlot(object, word.name, isWhole ? word.start : byte, isWhole ? word.size : 1);
      }
    }
    return assumptions.slots.size > before;
  }

  /** By its declared type; or else by how it was stored, or loaded, or by the word before it. */
  private wordAround(object: MemoryObject, byte: number): { name: string; start: number; size: number } {
    const part = partsIn(object, byte).at(-1);
    const cell = this.run.path.store.get(object, byte)!;
    const isDeclared =
      part && ['integer', 'pointer', 'float'].includes(part.type.kind) && (part.type.size > 1 || isInteger(cell.value));
    if (isDeclared) return { name: part.name, start: part.offset, size: part.type.size };
    const guess = object.loads?.get(byte) ?? (cell.isFill ? this.assumptions.slotAt(object, byte - 1) : undefined);
    const [start, size] = guess || cell.isFill ? [byte, guess?.size ?? 1] : [cell.start, cell.size];
    return { name: part?.name ?? `${object.name}[${Math.floor(start / size)}]`, start, size };
  }

  /** True if it may point into an object that it was not known to. */
  private observeSlot(slot: Slot): boolean {
    const { math } = this.run;
    const { object, start, size, signed } = slot;
    const type = { bits: 8 * size, signed };
    const view = (value: Integer): Integer => math.view(value, type.bits, signed);
    // A pointer to a local that is gone is as good as null.
    const targets = targetsOf(this.cells.read(object, start, size)).map(({ test, value }) => ({
      test,
      value: isInteger(value)
        ? test === 1n
          ? view(value)
          : math.supposing(() => view(value))
        : value.object.isGone
          ? 0n
          : value,
    }));
    this.targets.set(slot, targets);
    const before = slot.targets.size;
    for (const { value } of targets) {
      const [count, scale, offset] = isInteger(value)
        ? [value, 1n, 0n]
        : [value.index ?? 0n, BigInt(value.stride ?? 0), BigInt(value.offset)];
      const target = objectOf(value);
      const first = offset + scale * math.rangeOf(count).lo;
      if (!slot.targets.has(target))
        slot.targets.set(target, target ? offsetInto(target, first) : new Quantity([first], rangeOf(type)));
      this.observeArms(slot.targets.get(target)!, math.settled(count), scale, offset);
    }
    return slot.targets.size > before;
  }

  /** The value is `offset + scale * count`. An arm that only keeps a state's old value says nothing new, so narrowing gets past it. */
  private observeArms(to: Quantity, count: Integer, scale: bigint, offset: bigint): void {
    const { math } = this.run;
    const arms = [{ arm: count, range: math.rangeOf(count) }];
    for (const { arm, range: outer } of arms) {
      const own = overlap(isWord(arm) ? arm.range : point(arm), outer);
      if (own.lo > own.hi) continue;
      const range = { lo: offset + scale * own.lo, hi: offset + scale * own.hi };
      const source = isWord(arm) && offset === 0n ? this.entry.parts.get(arm.node) : undefined;
      if (source?.quantity && source.unit === scale) {
        const copies = this.copies.get(source.quantity) ?? this.copies.set(source.quantity, []).get(source.quantity)!;
        copies.push({ to, range: within(source.quantity.range, range) ? EVERYTHING : range });
      } else if (isWord(arm) && arm.op === 'select' && arms.length < MOST_ARMS)
        arms.push(...arm.args.map((one) => ({ arm: one, range: own })));
      else to.observe(range, gcd(offset, scale * stepOf(arm)));
    }
  }
}
