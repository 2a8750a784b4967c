/** The state on entry to one run, as nodes, which are made when they are first read. */
import { hull, type Range } from '../../../model/integers.js';
import type { NodeId } from '../../../model/kernel.js';
import type { Run } from '../execute/run.js';
import type { MemoryObject } from '../memory/objects.js';
import { pointerAt, type Target } from '../memory/pointers.js';
import type { Cell } from '../memory/store.js';
import { isPoint } from '../symbolic/intervals.js';
import { isWord, word, type Integer, type Word } from '../symbolic/values.js';
import type { Assumptions, Slot } from './assumptions.js';
import type { Quantity } from './quantity.js';

/** One of the kernel's states: part of a slot. */
export interface Part {
  readonly slot: Slot;
  /** Absent for the part that says which of its objects a pointer points into. */
  readonly quantity?: Quantity;
  /** The node counts the quantity in these. */
  readonly unit: bigint;
}

export class Entry {
  readonly parts = new Map<NodeId, Part>();
  private readonly cells = new Map<Slot, Cell>();

  constructor(
    private readonly run: Run,
    private readonly assumptions: Assumptions,
  ) {}

  /** `onFirst` is given a cell that has just been made. */
  cellAt(object: MemoryObject, byte: number, onFirst: (cell: Cell) => void): Cell | undefined {
    const slot = this.assumptions.slotAt(object, byte);
    if (!slot) return undefined;
    if (!this.cells.has(slot)) {
      this.cells.set(slot, { start: slot.start, size: slot.size, value: this.valueOf(slot), isFill: false });
      onFirst(this.cells.get(slot)!);
    }
    return this.cells.get(slot);
  }

  isRead(slot: Slot): boolean {
    return this.cells.has(slot);
  }

  /** A state that is tested to equal a constant, perhaps after a step, is likely to stop there. */
  noteEquality(value: Integer, constant: bigint): void {
    const [quantity, unit, offset] = this.stateBehind(value) ?? [];
    quantity?.thresholds.add((constant - offset!) * unit!);
  }

  /** The same for a test that tells `boundary - 1` and below from `boundary` and above. */
  noteOrder(value: Integer, boundary: bigint): void {
    const [quantity, unit, offset] = this.stateBehind(value) ?? [];
    if (!quantity) return;
    // A counter that is tested after its step stays short of the boundary; one that is tested before reaches it.
    const stops = {
      lo: (offset! < 0n ? boundary : boundary - 1n) * unit!,
      hi: (offset! > 0n ? boundary - 1n : boundary) * unit!,
    };
    quantity.compared = hull(quantity.compared ?? stops, stops);
  }

  /** The state that a value is, with something added. Of an amount that is not known, only the sign is given. */
  private stateBehind(value: Integer, depth = 4): [Quantity, unit: bigint, offset: bigint] | undefined {
    if (!isWord(value)) return undefined;
    const { quantity, unit } = this.parts.get(value.node) ?? {};
    if (quantity) return [quantity, unit!, 0n];
    const {
      op,
      args: [a, b = 0n],
    } = value;
    const inner =
      depth > 0 && (op === 'wrap' || op === 'add' || op === 'sub') ? this.stateBehind(a, depth - 1) : undefined;
    const step = isWord(b) ? 1n : b;
    return inner && [inner[0], inner[1], inner[2] + (op === 'sub' ? -step : step)];
  }

  private add(part: Part, range: Range, step: bigint): Word {
    const node = this.run.nodes.graph.add({ kind: 'state', state: -1 }, range, part.slot.object.span);
    this.parts.set(node, part);
    return word(node, range, step);
  }

  private valueOf(slot: Slot): Cell['value'] {
    const { nodes } = this.run;
    const count = slot.targets.size;
    const tag = count > 1 ? this.add({ slot, unit: 1n }, { lo: 0n, hi: BigInt(count - 1) }, 1n) : undefined;
    const targets = [...slot.targets].map(([object, quantity], at): Target => {
      const { range, step } = quantity;
      const test = tag ? this.run.math.ofNode(nodes.apply('eq', [tag.node, nodes.constant(BigInt(at))])) : 1n;
      // Even a number that has had only one value gets a node, by which its copies are known.
      if (!object) return { test, value: this.add({ slot, quantity, unit: 1n }, range, step) };
      if (isPoint(range)) return { test, value: pointerAt(object, 0, range.lo, 1) };
      const index = this.add({ slot, quantity, unit: step }, { lo: range.lo / step, hi: range.hi / step }, 1n);
      return { test, value: pointerAt(object, 0, index, Number(step)) };
    });
    return tag ? { kind: 'choice', targets } : targets[0].value;
  }
}
