/**
 * Emission fetches a constant or a stored word afresh for each user. This pass undoes that where it pays and the
 * registers allow: a value stays for its next user, and a constant on the busiest resource stays for good.
 */
import type { RegisterFile } from '../../model/core.js';
import { wrapTo } from '../../model/integers.js';
import type { Block } from '../../model/transfer.js';
import { groupBy } from '../../model/group-by.js';
import { claimsOf } from '../machine/resources.js';
import type { Plan } from '../legalise/plan.js';
import type { Emitted } from './emit.js';
import type { Preset } from './inventory.js';
import { copyOf, type Copy, type Entry } from './sequence.js';

/** A reuse this near is worth it whatever it relieves. */
const NEAR = 6;

class Sharing {
  readonly reserved: Map<RegisterFile, number>;
  readonly presets: Preset[];
  readonly dead = new Set<Entry>();
  private readonly entries: readonly Entry[];
  private readonly readers = new Map<Copy, Entry[]>();
  private readonly used = new Map<RegisterFile, Int32Array>();
  private readonly load = new Map<string, number>();

  constructor(
    { sequence, presets }: Emitted,
    private readonly mode: Plan['share'],
  ) {
    this.entries = sequence.entries;
    this.reserved = sequence.reserved;
    this.presets = [...presets];
    for (const file of this.reserved.keys()) this.used.set(file, new Int32Array(this.entries.length + 1));
    for (const entry of this.entries) {
      for (const { value } of entry.destinations) this.readers.set(value as Copy, []);
      for (const operand of entry.operands) this.readers.get(copyOf(operand)!)?.push(entry);
      this.weigh(entry, 1);
      for (const file of entry.template.spoils ?? []) this.used.get(file)![entry.index]++;
    }
    for (const copy of this.readers.keys()) this.occupy(copy, 1);
    for (const entry of this.entries.toReversed())
      for (const { value } of entry.destinations) this.dropIfUnread(value as Copy);
    for (const entry of this.entries.toReversed()) this.dropIfIdle(entry);
  }

  /** Merges each copy into the one before it with the same content: the costliest to make first, then the nearest. */
  reuse(): void {
    const pairs: [Copy, Copy][] = [];
    for (const copies of this.groups()) copies.forEach((copy, at) => at > 0 && pairs.push([copies[at - 1], copy]));
    const size = new Map(pairs.map(([, later]) => [later, this.cone(later).length]));
    pairs.sort(([a, b], [c, d]) => size.get(d)! - size.get(b)! || b.born - a.born - (d.born - c.born));
    const mergedInto = new Map<Copy, Copy>();
    for (const [first, later] of pairs) {
      let earlier = first;
      while (mergedInto.has(earlier)) earlier = mergedInto.get(earlier)!;
      if (!this.readers.has(earlier) || !this.readers.has(later) || earlier.bits < later.bits) continue;
      const from = this.end(earlier);
      if (later.born - from > NEAR && this.relief(later) < 0.6 * Math.max(...this.load.values())) continue;
      const room = later.file.size - this.reserved.get(later.file)! - this.margin(later.file, later.born - from);
      if (
        this.used
          .get(later.file)!
          .subarray(from, later.born)
          .some((count) => count >= room)
      )
        continue;
      this.redirect(later, earlier);
      mergedInto.set(later, earlier);
    }
  }

  /** Keeps constants in registers for good while that relieves the busiest resource. */
  hoist(): void {
    const groups = this.groups().filter(
      ([{ content, bits, file }]) => typeof content === 'bigint' && bits >= file.type.bits,
    );
    const floor = this.floor();
    for (const group of groups.sort((a, b) => b.length - a.length)) {
      const copies = group.filter((copy) => this.readers.has(copy));
      const heaviest = Math.max(...this.load.values());
      if (copies.length === 0 || heaviest <= floor || this.relief(copies[0]) < heaviest - 1) continue;
      const { file, content } = copies[0];
      for (const copy of copies) this.occupy(copy, -1);
      const peak = this.used.get(file)!.reduce((a, b) => Math.max(a, b));
      for (const copy of copies) this.occupy(copy, 1);
      const register = this.reserved.get(file)!;
      if (register + 1 + Math.max(1, peak + (peak > 0 ? this.margin(file, Infinity) : 0)) > file.size) continue;
      const kept = { ...copies[0], reserved: register, born: -1 };
      this.reserved.set(file, register + 1);
      this.presets.push({ file, register, value: wrapTo(content as bigint, file.type) });
      for (const copy of copies) this.redirect(copy, kept);
    }
  }

  /** The load that no hoisting can lower. */
  private floor(): number {
    const fixed = new Map<string, number>();
    for (const entry of this.entries)
      if (
        !this.dead.has(entry) &&
        !entry.destinations.some(({ value }) => typeof (value as Copy).content === 'bigint') &&
        entry.template.kind !== 'move'
      )
        fixed.set(entry.template.part.name, (fixed.get(entry.template.part.name) ?? 0) + 1);
    return Math.max(1, ...fixed.values()) - (this.mode === 'tight' ? 1 : 0);
  }

  /** Registers left free, so that the scheduler can fetch ahead. */
  private margin(file: RegisterFile, gap: number): number {
    return this.mode === 'tight' || gap <= 2 ? 0 : Math.ceil(file.size / 4);
  }

  /** Copies of the same content in the same file, in order. */
  private groups(): Copy[][] {
    const passing = [...this.readers.keys()].filter(
      ({ reserved, content }) => reserved === undefined && content !== undefined,
    );
    return groupBy(passing, ({ content }) => content).flatMap((same) => groupBy(same, ({ file }) => file));
  }

  /** The transfers that exist only to make this copy. */
  private cone(copy: Copy): Entry[] {
    const cone = [this.entries[copy.born]];
    for (const entry of cone)
      for (const operand of entry.operands) {
        const source = copyOf(operand);
        if (source && source.reserved === undefined && this.readers.get(source)?.length === 1 && cone.length < 16)
          cone.push(this.entries[source.born]);
      }
    return cone;
  }

  /** The load of the busiest resource that making this copy uses. */
  private relief(copy: Copy): number {
    return Math.max(
      ...this.cone(copy).flatMap((entry) => claimsOf(entry).map(({ resource }) => this.load.get(resource)!)),
    );
  }

  private end(copy: Copy): number {
    return this.readers.get(copy)!.reduce((last, reader) => Math.max(last, reader.index), copy.born + 1);
  }

  private occupy(copy: Copy, change: 1 | -1): void {
    if (copy.reserved !== undefined) return;
    const used = this.used.get(copy.file)!;
    for (let gap = copy.born, end = this.end(copy); gap < end; gap++) used[gap] += change;
  }

  private weigh(entry: Entry, change: 1 | -1): void {
    for (const { resource, cycles, copies } of claimsOf(entry))
      this.load.set(resource, (this.load.get(resource) ?? 0) + (change * cycles) / copies);
  }

  private setReaders(copy: Copy, readers: Entry[]): void {
    if (!this.readers.has(copy)) return;
    this.occupy(copy, -1);
    this.readers.set(copy, readers);
    this.occupy(copy, 1);
  }

  private redirect(from: Copy, to: Copy): void {
    const moved = this.readers.get(from)!;
    for (const { operands } of moved)
      operands.forEach(
        (operand, input) =>
          copyOf(operand) === from && (operands[input] = { kind: 'register', value: to, distance: 0 }),
      );
    this.setReaders(to, [...(this.readers.get(to) ?? []), ...moved]);
    this.setReaders(from, []);
    this.dropIfUnread(from);
  }

  private dropIfUnread(first: Copy): void {
    for (const pending = [first]; pending.length > 0;) {
      const copy = pending.pop()!;
      if (copy.reserved !== undefined || this.readers.get(copy)?.length !== 0) continue;
      const entry = this.entries[copy.born];
      this.occupy(copy, -1);
      this.readers.delete(copy);
      this.weigh(entry, -1);
      entry.destinations = entry.destinations.filter(({ value }) => value !== copy);
      this.weigh(entry, 1);
      pending.push(...this.retire(entry));
    }
  }

  private dropIfIdle(entry: Entry): void {
    for (const copy of this.retire(entry)) this.dropIfUnread(copy);
  }

  /** Removes a transfer whose result nobody takes. Returns the copies that lose a reader. */
  private retire(entry: Entry): Copy[] {
    const { kind, isRepeatable } = entry.template;
    const pure = kind === 'op' || kind === 'read' || kind === 'move' || isRepeatable || entry.isMoved;
    if (!pure || entry.destinations.length > 0 || this.dead.has(entry)) return [];
    this.dead.add(entry);
    this.weigh(entry, -1);
    const sources = entry.operands.flatMap((operand) => copyOf(operand) ?? []);
    for (const source of sources)
      this.setReaders(source, this.readers.get(source)?.filter((reader) => reader !== entry) ?? []);
    return sources;
  }
}

export function share(
  emitted: Emitted,
  mode: Plan['share'],
  hoisting: boolean,
): { block: Block; presets: readonly Preset[] } {
  const sharing = new Sharing(emitted, mode);
  if (mode !== 'none') {
    if (hoisting) sharing.hoist();
    if (mode !== 'constants') sharing.reuse();
  }
  const transfers = emitted.sequence.entries.filter((entry) => !sharing.dead.has(entry));
  return { block: { transfers, reserved: sharing.reserved }, presets: sharing.presets };
}
