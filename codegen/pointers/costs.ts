/** Chooses the moves for some streams and their registers, and estimates the cycles that those add to a block. */
import type { Immediate, RegisterFile } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import { point } from '../../model/integers.js';
import type { Block, Value } from '../../model/transfer.js';
import { formatsOfMove, PointerMoves, type Move } from '../machine/pointer-moves.js';
import { claimsOf, formatsFor } from '../machine/resources.js';
import { formatMask } from '../machine/templates.js';
import { addressNeed } from '../select/router.js';
import { survives } from '../terms/needs.js';
import type { Access } from './accesses.js';
import { Stream, type Hop } from './streams.js';

/** With no file, each address comes from a field of the instruction. */
export interface Assigned {
  readonly stream: Stream;
  readonly file?: RegisterFile;
}

/** In cycles: a transfer that holds nothing up, a further one in the same hop, and a tie. */
const TRANSFER = 0.1;
const STALL = 0.5;
const TIE = 0.4;
/** For a register that the data could have used, and for each register or hop that cannot be had. */
const SCARCE = 1.5;
const IMPOSSIBLE = 1e4;
const MOST_MOVES = 40;

/** What the rest of the block leaves for its addresses. */
export class Room {
  readonly loads = new Map<string, number>();
  readonly cycles: number;
  /** The registers that the block never needs, and the files that it uses at all. */
  readonly free = new Map<RegisterFile, number>();
  readonly used = new Set<RegisterFile>();
  private readonly masks: readonly bigint[];
  private readonly exclusions = new Map<bigint, number>();

  constructor(
    { transfers, reserved }: Block,
    readonly moves: PointerMoves,
    /** Whether the start-up code can put a constant in a file. */
    readonly canKeep: (file: RegisterFile, value: bigint) => boolean,
  ) {
    const { core } = moves.machine;
    for (const { resource, cycles, copies } of transfers.flatMap(claimsOf))
      this.loads.set(resource, (this.loads.get(resource) ?? 0) + cycles / copies);
    this.cycles = Math.max(1, ...this.loads.values());
    const ops = groupBy(
      transfers.filter(({ template }) => template.kind === 'op'),
      ({ template }) => template.part,
    );
    const [busiest = transfers] = ops.sort((a, b) => b.length - a.length);
    this.masks = busiest.map(({ template, operands }) => formatsFor(core, template, operands));
    const live = new Set<Value>();
    const peaks = new Map<RegisterFile, number>();
    for (const { operands, destinations } of transfers.toReversed()) {
      for (const { value } of destinations) if (value.reserved === undefined) live.add(value);
      for (const {
        value: { file },
      } of destinations)
        peaks.set(file, Math.max(peaks.get(file) ?? 0, [...live].filter((value) => value.file === file).length));
      for (const { value } of destinations) live.delete(value);
      for (const operand of operands)
        if (operand.kind === 'register' && operand.value.reserved === undefined) live.add(operand.value);
    }
    for (const file of core.files) {
      this.free.set(file, file.size - reserved.get(file)! - (peaks.get(file) ?? 0));
      if (peaks.get(file)) this.used.add(file);
    }
  }

  /** The part of the busiest unit's ops that cannot share a word with these formats. */
  exclusion(formats: bigint): number {
    if (!this.exclusions.has(formats))
      this.exclusions.set(formats, this.masks.filter((mask) => (mask & formats) === 0n).length / this.masks.length);
    return this.exclusions.get(formats)!;
  }
}

/** One assignment of all streams, as it is worked out. */
export class Costing {
  /** The constants that moves read from registers. */
  readonly kept = new Map<RegisterFile, bigint[]>();
  private readonly free: Map<RegisterFile, number>;
  private readonly loads = new Map<string, number>();
  private own = 0;

  constructor(
    private readonly room: Room,
    assigned: readonly Assigned[],
  ) {
    this.free = new Map(room.free);
    for (const { stream, file } of assigned) {
      if (!file) for (const access of stream.accesses) this.charge(this.fieldFor(access) ? 0 : IMPOSSIBLE);
      else {
        this.take(file);
        if (stream.isAnchored) this.take(file);
        this.own += TIE * stream.ties;
        if (file.reads !== undefined) this.load(`${file.name}.read`, stream.accesses.length / file.reads);
      }
    }
    // Hops choose their constants in the order of what they would cost without. No other step can stand in for the shortest.
    const weight = ({ hop: { by, between }, count }: Stream['kinds'][number]): number =>
      count * (Math.abs(by) === 1 ? MOST_MOVES : between ? Math.min(2, Math.abs(by)) : Math.abs(by));
    const hops = assigned.flatMap(({ stream, file }) => (file ? stream.kinds.map((kind) => ({ ...kind, file })) : []));
    for (const { hop, count, file } of hops.sort((a, b) => weight(b) - weight(a))) {
      const moves = this.movesFor(hop, file);
      this.own += moves ? count * STALL * (moves.length - 1) : IMPOSSIBLE;
      for (const move of moves ?? []) {
        this.own += count * this.price(move);
        const fields = move.constants.flatMap((one) => (one?.holder.kind === 'immediate' ? one.holder.name : []));
        for (const resource of [move.template.resource ?? move.template.part.name, move.wire.bus ?? [], fields].flat())
          this.load(resource, count);
      }
    }
  }

  get cycles(): number {
    const { loads, cycles } = this.room;
    const totals = [...this.loads].map(([resource, load]) => load + (loads.get(resource) ?? 0));
    return totals.reduce((sum, load) => sum + Math.max(0, load - cycles) + (0.02 * load * load) / cycles, this.own);
  }

  /** The idlest field that holds an address. */
  fieldFor({ memory, isWrite, address, ring }: Access): Immediate | undefined {
    const { machine } = this.room.moves;
    const [holders] = machine.sources(machine.template(memory, isWrite ? 'write' : 'read')!);
    const exclusion = ({ name }: Immediate): number => this.room.exclusion(formatMask(machine.core, name));
    const cost = (field: Immediate): number =>
      exclusion(field) +
      ((this.loads.get(field.name) ?? 0) + (this.room.loads.get(field.name) ?? 0)) / this.room.cycles;
    const [field] = holders
      .filter((holder) => holder.kind === 'immediate')
      .filter(({ type }) => !ring && survives(point(BigInt(address)), addressNeed(memory), type))
      .sort((a, b) => cost(a) - cost(b));
    if (!field) return undefined;
    this.own += exclusion(field);
    this.load(field.name, 1);
    return field;
  }

  /** The cheapest single move, or else the longest steps that there are. Their constants are kept from now on. */
  movesFor({ circuit, by, between, isLast }: Hop, file: RegisterFile): Move[] | undefined {
    const { moves } = this.room;
    const steps = moves.steps(file, circuit, by);
    const isCheap = steps.some((move) => this.price(move) < STALL && this.lacking(move));
    const others =
      between && !isCheap ? [...moves.loads(file, between[1]), ...(isLast ? moves.jumps(file, ...between) : [])] : [];
    const single = this.cheapest([...steps, ...others]);
    if (single) return [this.keeping(single)];
    const made: Move[] = [];
    for (let left = by; left !== 0;) {
      const usable = (step: number): Move | undefined =>
        this.cheapest(
          moves.steps(file, circuit, step).filter((move) => Math.abs(step) === 1 || this.lacking(move)?.length === 0),
        );
      const fields = moves.machine.idioms.strides.map(Number);
      const lengths = [
        left,
        1,
        -1,
        ...fields,
        ...[...this.kept.values()].flat().flatMap((value) => [Number(value), -Number(value)]),
      ];
      const step = lengths
        .filter((length) => Math.abs(left - length) < Math.abs(left))
        .sort((a, b) => Math.abs(left - a) - Math.abs(left - b))
        .find(usable);
      if (step === undefined || made.length === MOST_MOVES) return undefined;
      made.push(this.keeping(usable(step)!));
      left -= step;
    }
    return made;
  }

  private cheapest(moves: readonly Move[]): Move | undefined {
    const costs = moves.map((move) => {
      const lacking = this.lacking(move);
      return lacking?.reduce((sum, { holder }) => sum + this.registerCost(holder), this.price(move)) ?? Infinity;
    });
    const least = Math.min(...costs);
    return least < Infinity ? moves[costs.indexOf(least)] : undefined;
  }

  /** The constants of a move that have no register yet; `undefined` if one cannot get any. */
  private lacking({ constants }: Move): { value: bigint; holder: RegisterFile }[] | undefined {
    const lacking = constants.flatMap((one) =>
      one?.holder.kind === 'file' && !this.kept.get(one.holder)?.includes(one.value)
        ? { value: one.value, holder: one.holder }
        : [],
    );
    return lacking.every(({ holder, value }) => this.free.get(holder)! > 0 && this.room.canKeep(holder, value))
      ? lacking
      : undefined;
  }

  private keeping(move: Move): Move {
    for (const { holder, value } of this.lacking(move)!) {
      this.kept.set(holder, [...(this.kept.get(holder) ?? []), value]);
      this.take(holder);
    }
    return move;
  }

  private price(move: Move): number {
    return TRANSFER * move.template.latency + this.room.exclusion(formatsOfMove(this.room.moves.machine, move));
  }

  private registerCost(file: RegisterFile): number {
    return this.room.used.has(file) ? SCARCE / Math.max(1, this.free.get(file)!) : TRANSFER / 4;
  }

  private take(file: RegisterFile): void {
    this.own += this.free.get(file)! > 0 ? this.registerCost(file) : IMPOSSIBLE;
    this.free.set(file, this.free.get(file)! - 1);
  }

  private charge(cycles: number): void {
    this.own += cycles;
  }

  private load(resource: string, count: number): void {
    this.loads.set(resource, (this.loads.get(resource) ?? 0) + count);
  }
}
