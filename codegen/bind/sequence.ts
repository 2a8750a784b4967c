/**
 * Transfers in serial order, and the registers that they hold. Gap g is the time between transfers g and g + 1.
 *
 * Nothing is ever evicted. A value's stay in a register ends at its latest reader, and is stretched when another reader
 * turns up, provided that the file has had room in every gap since. A transfer can be given a further destination in
 * hindsight on the same terms. This keeps just what Belady's rule would keep, without looking ahead.
 */
import type { RegisterFile } from '../../model/core.js';
import {
  canPass,
  isSameValue,
  type Destination,
  type Operand,
  type Transfer,
  type Wire,
} from '../../model/transfer.js';
import { ANY_ADDRESS } from '../machine/templates.js';
import type { Step } from '../select/cover.js';
import type { Need } from '../terms/term.js';

/** A value in a register, from the transfer `born` to the transfer `until`. */
export interface Copy {
  readonly file: RegisterFile;
  reserved?: number;
  /** Which value it is: a step's, or a constant; absent midway through a route. */
  readonly content?: Step | bigint;
  /** The low bits that are right. */
  readonly bits: Need;
  readonly born: number;
  until: number;
  /** Readers that are still to be appended. */
  pins: number;
  /** On a chain, which holds nothing: the transfer that is issued again with each reader. */
  readonly maker?: Entry;
}

export interface Entry extends Transfer {
  readonly index: number;
  readonly operands: Operand[];
  destinations: Destination[];
  /** Its operands as they were before their makers were issued again. */
  readonly given?: readonly Operand[];
  /** A receive that has been moved down to the reader of its chain. */
  isMoved?: boolean;
}

export const copyOf = (operand: Operand): Copy | undefined =>
  operand.kind === 'register' ? (operand.value as Copy) : undefined;

const copiesRead = ({ operands, given }: Pick<Entry, 'operands' | 'given'>): Copy[] =>
  (given ?? operands).flatMap((operand) => copyOf(operand) ?? []);

/** In gaps. */
const LATELY = 12;
/** In transfers: how far down one is repeated for the reader of a chain. */
const FURTHEST_REPEAT = 64;

/** How full one file is over time. */
class Occupancy {
  readonly used: number[] = [];
  lastFull = -1;
  pinned = 0;
  reserved = 0;

  constructor(readonly file: RegisterFile) {}

  get capacity(): number {
    return this.file.size - this.reserved;
  }
}

export class Sequence {
  readonly entries: Entry[] = [];
  /** Issues on each part, and results on each bus. */
  readonly load = new Map<string, number>();
  /** The cycles for which each file's write ports are busy. */
  readonly writing = new Map<RegisterFile, number>();
  private readonly occupancy: ReadonlyMap<RegisterFile, Occupancy>;
  private readonly pinned = new Set<Copy>();
  private undo: (() => void)[] = [];

  constructor(
    files: readonly RegisterFile[],
    /** What the busiest resource costs more than an idle one. */ readonly balance: number,
    /** The busiest resource's load, or an even share of the work until one has more. */
    public heaviest: number,
    /** Behind an instruction table, a result goes to one register. */
    private readonly fansOut = true,
  ) {
    this.occupancy = new Map(files.map((file) => [file, new Occupancy(file)]));
  }

  get reserved(): Map<RegisterFile, number> {
    return new Map([...this.occupancy].map(([file, { reserved }]) => [file, reserved]));
  }

  /** Runs `action`, and takes back all that it did if it gives `undefined`. */
  attempt<Result>(action: () => Result | undefined): Result | undefined {
    const mark = this.undo.length;
    const result = action();
    if (result === undefined) while (this.undo.length > mark) this.undo.pop()!();
    return result;
  }

  /** The same object exactly when nothing has been done in between, or all of it has been taken back. */
  get state(): object {
    return this.undo.at(-1) ?? this.undo;
  }

  onUndo(action: () => void): void {
    this.undo.push(action);
  }

  /** Makes all that has been done final. */
  commit(): void {
    this.undo = [];
  }

  unreserved(file: RegisterFile): number {
    return this.occupancy.get(file)!.capacity;
  }

  /** Takes a register for good, if the file has had one to spare all along. Returns its number. */
  reserve(file: RegisterFile): number | undefined {
    const occupancy = this.occupancy.get(file)!;
    const { lastFull, capacity, used } = occupancy;
    if (lastFull >= 0 || capacity === 0) return undefined;
    occupancy.lastFull = used.findLastIndex((count) => count >= capacity - 1);
    this.onUndo(() => ([occupancy.lastFull, occupancy.reserved] = [lastFull, occupancy.reserved - 1]));
    return occupancy.reserved++;
  }

  /** Whether a file has had a free register in every gap from this one on. */
  hasRoomSince(file: RegisterFile, gap: number): boolean {
    const { capacity, lastFull } = this.occupancy.get(file)!;
    return file.isChain ? this.isRepeatable(this.entries[gap]) : capacity > 0 && lastFull < gap;
  }

  /** Whether the next transfer's result would find a register. */
  hasRoomNow(file: RegisterFile): boolean {
    const { capacity, pinned } = this.occupancy.get(file)!;
    return pinned < capacity || file.isChain === true;
  }

  /** How full a file has lately been, from 0 to 1. */
  crowding(file: RegisterFile): number {
    const { used, pinned, capacity } = this.occupancy.get(file)!;
    let total = 2 * pinned;
    for (let gap = Math.max(0, this.entries.length - LATELY); gap < this.entries.length; gap++)
      total += (used[gap] ?? 0) / LATELY;
    return total / 3 / Math.max(1, capacity);
  }

  /** Whether a transfer would give the same result if it were issued now. */
  private isRepeatable(entry: Entry | undefined): boolean {
    if (!entry || entry.isMoved || this.entries.length - entry.index > FURTHEST_REPEAT) return false;
    const { template, destinations } = entry;
    const isSpent = template.kind === 'receive' && !template.isRepeatable && destinations.length > 0;
    const copies = copiesRead(entry);
    const overwrites = ({ value }: Destination): boolean =>
      copies.some((copy) => copy !== value && isSameValue(copy, value));
    return (
      !isSpent &&
      !destinations.some(overwrites) &&
      copies.every((copy) => this.isAlive(copy)) &&
      canPass(entry, this.entries.slice(entry.index + 1))
    );
  }

  isAlive(copy: Copy): boolean {
    if (copy.maker) return this.isRepeatable(copy.maker);
    return copy.reserved !== undefined || copy.until >= this.entries.length || this.hasRoomSince(copy.file, copy.until);
  }

  /** Keeps a copy until one more reader has been appended. */
  pin(copy: Copy): Copy | undefined {
    if (!this.isAlive(copy)) return undefined;
    if (copy.maker) return copiesRead(copy.maker).every((read) => this.pin(read)) ? copy : undefined;
    this.stretch(copy);
    this.changePins(copy, 1);
    return copy;
  }

  unpin(copy: Copy): void {
    if (copy.maker) for (const read of copiesRead(copy.maker)) this.unpin(read);
    else this.changePins(copy, -1);
  }

  /** Appends a transfer, whose operands are pinned. It fails, and has to be taken back, if it would spoil one that is needed. */
  append(transfer: Omit<Entry, 'index' | 'destinations' | 'given'>): Entry | undefined {
    const operands = transfer.operands.some((operand) => copyOf(operand)?.maker)
      ? this.repeatMakers(transfer.operands)
      : transfer.operands;
    if (!operands) return undefined;
    const given = operands === transfer.operands ? undefined : transfer.operands;
    const entry = { ...transfer, operands, given, index: this.entries.length, destinations: [] };
    for (const operand of entry.operands) {
      const copy = copyOf(operand);
      if (copy && !copy.file.isChain) this.unpin(copy);
      else if (operand.kind === 'immediate' && entry.template.kind !== 'move' && operand.part !== ANY_ADDRESS)
        this.count(operand.part.name);
    }
    this.entries.push(entry);
    this.onUndo(() => this.entries.pop());
    for (const copy of this.pinned) this.stretch(copy);
    this.count(entry.template.part.name);
    for (const file of entry.template.spoils ?? []) {
      if (!this.hasRoomNow(file)) return undefined;
      this.stretch({ file, bits: 0, born: entry.index, until: entry.index, pins: 0 });
    }
    return entry;
  }

  /** Issues the maker of each chained operand again, just before its reader. */
  private repeatMakers(given: readonly Operand[]): Operand[] | undefined {
    const fresh = new Map<Copy, Copy>();
    for (const copy of copiesRead({ operands: [...given] })) {
      const { maker, file, bits } = copy;
      if (!maker) continue;
      if (fresh.has(copy)) {
        this.unpin(copy);
        continue;
      }
      const { template, operands, place, span, note } = maker;
      const entry =
        !maker.isMoved && this.append({ template, operands: [...(maker.given ?? operands)], place, span, note });
      if (!entry) return undefined;
      if (template.kind === 'receive' && !template.isRepeatable) {
        maker.isMoved = true;
        this.onUndo(() => (maker.isMoved = false));
      }
      fresh.set(copy, { file, bits, born: entry.index, until: entry.index + 1, pins: 0 });
      entry.destinations.push({ value: fresh.get(copy)! });
    }
    return given.map((operand) =>
      operand.kind === 'register' ? { ...operand, value: fresh.get(operand.value as Copy) ?? operand.value } : operand,
    );
  }

  /** The wire by which a transfer can reach a file too: a private one, a bus that it has already, or the idlest. */
  wireFor(entry: Entry, file: RegisterFile): Wire | undefined {
    if (file.isChain) return entry.template.wires.find((wire) => wire.file === file);
    if (entry.isMoved || (!this.fansOut && entry.destinations.length > 0)) return undefined;
    if (entry.destinations.filter(({ value }) => value.file === file).length >= file.writes) return undefined;
    const burden = ({ bus }: Wire): number =>
      bus === undefined
        ? -2
        : entry.destinations.some((one) => one.bus === bus)
          ? -1
          : this.balance * (this.load.get(bus) ?? 0);
    return entry.template.wires.filter((wire) => wire.file === file).sort((a, b) => burden(a) - burden(b))[0];
  }

  /** Gives a transfer one more destination: a new register, or a reserved one. */
  deliver(entry: Entry, what: Pick<Copy, 'file' | 'content' | 'bits' | 'reserved'>): Copy | undefined {
    const wire = this.wireFor(entry, what.file);
    if (!wire || (what.reserved === undefined && !this.hasRoomSince(what.file, entry.index))) return undefined;
    const copy = { ...what, born: entry.index, until: entry.index, pins: 0 };
    if (what.file.isChain) return { ...copy, maker: entry };
    if (wire.bus !== undefined && !entry.destinations.some(({ bus }) => bus === wire.bus)) this.count(wire.bus);
    this.countWrite(what.file);
    entry.destinations.push({ value: copy, bus: wire.bus });
    this.onUndo(() => entry.destinations.pop());
    this.stretch(copy);
    return copy;
  }

  /** Moves a copy into a reserved register, and frees the one that it had. Not to be taken back. */
  promote(copy: Copy, register: number): void {
    const occupancy = this.occupancy.get(copy.file)!;
    for (let gap = copy.born; gap < copy.until; gap++) occupancy.used[gap]--;
    occupancy.lastFull = occupancy.used.findLastIndex((count) => count >= occupancy.capacity);
    copy.reserved = register;
  }

  /** Makes a copy last until the next transfer. For a reserved one that only records its latest reader. */
  private stretch(copy: Copy): void {
    const occupancy = this.occupancy.get(copy.file)!;
    const [from, to, lastFull] = [copy.until, this.entries.length, occupancy.lastFull];
    if (from >= to) return;
    const counted = copy.reserved === undefined ? from : to;
    for (let gap = counted; gap < to; gap++) {
      occupancy.used[gap] = (occupancy.used[gap] ?? 0) + 1;
      if (occupancy.used[gap] >= occupancy.capacity) occupancy.lastFull = Math.max(occupancy.lastFull, gap);
    }
    copy.until = to;
    this.onUndo(() => {
      for (let gap = counted; gap < to; gap++) occupancy.used[gap]--;
      [copy.until, occupancy.lastFull] = [from, lastFull];
    });
  }

  private changePins(copy: Copy, change: 1 | -1): void {
    const apply = (by: number): void => {
      const before = copy.pins;
      copy.pins += by;
      if (copy.pins > 0) this.pinned.add(copy);
      else this.pinned.delete(copy);
      if (copy.reserved === undefined)
        this.occupancy.get(copy.file)!.pinned += Math.sign(copy.pins) - Math.sign(before);
    };
    apply(change);
    this.onUndo(() => apply(-change));
  }

  private countWrite(file: RegisterFile): void {
    const before = this.writing.get(file) ?? 0;
    this.writing.set(file, before + 1 / file.writes);
    this.onUndo(() => this.writing.set(file, before));
  }

  private count(resource: string): void {
    const [before, heaviest] = [this.load.get(resource) ?? 0, this.heaviest];
    this.load.set(resource, before + 1);
    this.heaviest = Math.max(heaviest, before + 1);
    this.onUndo(() => (this.load.set(resource, before), (this.heaviest = heaviest)));
  }
}
