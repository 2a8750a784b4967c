/** Loads and stores at addresses that are known at compile time. Most make no code: a load gives what was stored. */
import { badPort } from '../../../model/diagnostics/c.js';
import type { NodeId } from '../../../model/kernel.js';
import type { Run } from '../execute/run.js';
import type { Entry } from '../state/entry.js';
import { isInteger, isWord, type Integer, type Value } from '../symbolic/values.js';
import type { Arrays } from './arrays.js';
import type { Image } from './image.js';
import { declaredSign, isLasting, type MemoryObject } from './objects.js';
import { addressOf } from './pointers.js';
import { wordsIn } from './regions.js';
import type { Cell } from './store.js';

const ZEROS: Cell = { start: 0, size: Infinity, value: 0n, isFill: true };
const WIDEST = 16;

export class Cells {
  private readonly notes = new WeakMap<MemoryObject, (node: NodeId, position: number) => void>();
  private readonly versions = new Map<MemoryObject, number>();
  private lastVersion = 0;

  constructor(
    private readonly run: Run,
    private readonly image: Image,
    readonly entry: Entry,
    readonly arrays: Arrays,
  ) {}

  /** Nothing for a byte of a local variable that has not been set. */
  at(object: MemoryObject, byte: number): Cell | undefined {
    const { store } = this.run.path;
    const written = store.get(object, byte);
    if (written) return written;
    const region = this.arrays.regionAt(object, byte);
    if (region) {
      const index = Math.floor((byte - region.start) / region.stride);
      const [start, { size }] = [region.start + index * region.stride, region];
      const cell = { start, size, value: this.arrays.load(region, BigInt(index)), isFill: false };
      for (let at = start; at < start + size; at++) if (!store.get(object, at)) store.set(object, at, at + 1, cell);
      return cell;
    }
    if (!isLasting(object)) return undefined;
    const state = this.entry.cellAt(object, byte, (cell) => this.note(object, cell));
    return state ?? this.image.store.get(object, byte) ?? ZEROS;
  }

  /** How many bytes from `start` on, and before `end`, come from one store. */
  runAt(object: MemoryObject, start: number, end: number): number {
    const cell = this.at(object, start);
    const last = Math.min(end, cell ? cell.start + cell.size : end);
    let byte = start + 1;
    while (byte < last && this.at(object, byte) === cell) byte++;
    return byte - start;
  }

  /** The same, but no more than make one value. */
  pieceAt(object: MemoryObject, start: number, end: number): number {
    const size = this.runAt(object, start, Math.min(end, start + WIDEST));
    if (this.at(object, start)?.isFill === false) return size;
    return Math.min(size, [1, 2, 4, 8].find((one) => declaredSign(object, start, one) !== undefined) ?? 8);
  }

  read(object: MemoryObject, start: number, size: number): Value {
    const cell = this.at(object, start);
    const length = this.runAt(object, start, start + size);
    if (length === size && cell?.start === start && cell.size === size && !cell.isFill) return cell.value;
    const low = this.partOf(cell, start, length);
    if (length === size) return low;
    const { math } = this.run;
    const high = addressOf(math, this.read(object, start + length, size - length));
    if (high === 0n) return math.view(low, 8 * length, false);
    return math.apply('add', [math.view(low, 8 * length, false), math.apply('shl', [high, BigInt(8 * length)])]);
  }

  /** Refuses to read an output that has not been written, since that is an input with no `const`. */
  checkIsSet(object: MemoryObject, byte: number): void {
    if (object.kind === 'output' && !this.at(object, byte))
      this.run.firstFault ??= this.run.error(
        badPort(
          this.run.span,
          object.name,
          'it is not `const`, so it is an output, but it is read before it is written',
        ),
      );
  }

  /** A number that is new after each write to the object, on any path, and that no other object has. */
  versionOf(object: MemoryObject): number {
    if (!this.versions.has(object)) this.versions.set(object, this.lastVersion++);
    return this.versions.get(object)!;
  }

  noteWrite(object: MemoryObject): void {
    this.versions.delete(object);
  }

  write(object: MemoryObject, start: number, size: number, value: Value, isFill = false): void {
    this.noteWrite(object);
    if (isFill) this.run.path.store.set(object, start, start + size, { start, size, value, isFill });
    else this.put(object, start, size, value);
    for (const region of this.arrays.regionsOf(object)) {
      const words = wordsIn(region, start, start + size);
      const turns = words.length > 4 ? this.run.nodes.graph.tracer.loop(words.length, this.run.span) : words.keys();
      for (const turn of turns)
        this.arrays.store(
          region,
          BigInt(words[turn]),
          this.read(object, region.start + words[turn] * region.stride, region.size),
        );
    }
  }

  /** Only a scalar of 32 bits or more keeps a value that is not wrapped, so that a sum in it stays one sum. */
  put(object: MemoryObject, start: number, size: number, given: Value): void {
    const { math, path } = this.run;
    let value = given;
    if (isWord(given) && (size < 4 || size < object.size)) {
      const signed = declaredSign(object, start, size);
      value = signed === undefined ? math.eitherView(given, 8 * size) : math.view(given, 8 * size, signed);
    }
    const cell = { start, size, value, isFill: false };
    path.store.set(object, start, start + size, cell);
    this.note(object, cell);
  }

  /** Tells the trace where in an array a node is put. */
  private note(object: MemoryObject, { start, size, value }: Cell): void {
    if (!isWord(value) || size === object.size) return;
    if (!this.notes.has(object)) this.notes.set(object, this.run.nodes.graph.tracer.array(object.name));
    this.notes.get(object)!(value.node, Math.floor(start / size));
  }

  private partOf(cell: Cell | undefined, start: number, size: number): Integer {
    if (!cell) return 0n;
    const { math } = this.run;
    const value = isInteger(cell.value) ? cell.value : addressOf(math, cell.value);
    if (cell.isFill) return math.apply('mul', [math.view(value, 8, false), BigInt(`0x${'01'.repeat(size)}`)]);
    return start === cell.start ? value : math.apply('shr', [value, BigInt(8 * (start - cell.start))]);
  }
}
