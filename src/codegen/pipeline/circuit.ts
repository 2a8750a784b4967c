/**
 * Combinational logic as cells, joined bit by bit. Whatever is only wiring (a fixed shift, a mask, an extension) makes
 * no cell, and equal cells are made once. So each bit is a wire that real hardware has, and that a register could hold.
 */

/** `ZERO`, `ONE`, or an output of a cell. */
export type Bit = number;
export const ZERO: Bit = 0;
export const ONE: Bit = 1;

/** The least significant first. */
export type Bits = readonly Bit[];

/** Output i depends on bit i of each argument. A `mux` has its select, of one bit, before its two arms. */
export type LaneKind = 'and' | 'or' | 'xor' | 'not' | 'mux';

/**
 * `operand` and `op` come from outside. `less` compares signed numbers, `any` is an OR of all its bits, and `decode`
 * tells whether the op is one of some.
 */
export type CellKind = LaneKind | 'operand' | 'op' | 'add' | 'sub' | 'mul' | 'shl' | 'shr' | 'less' | 'any' | 'decode';

export interface Cell {
  readonly kind: CellKind;
  /** For an operand the unit's input, and otherwise the first op that needed the cell. */
  readonly owner: string;
  /** The outputs are the bits from `first` up. */
  readonly first: Bit;
  readonly width: number;
  readonly args: readonly Bits[];
  /** Of `mul` and `shr`. */
  readonly signed?: boolean;
  /** Of `decode`. */
  readonly ops?: readonly string[];
}

export const isConstant = (bit: Bit): boolean => bit <= ONE;
export const outputsOf = ({ first, width }: Cell): Bit[] => Array.from({ length: width }, (_, at) => first + at);
export const repeated = (bit: Bit, count: number): Bit[] => new Array<Bit>(count).fill(bit);

/** The number of bits below the zeros or the copies of the sign at the top. */
export function significantBits(bits: Bits): number {
  let length = bits.length;
  while (length > 0 && (bits[length - 1] === ZERO || bits[length - 1] === bits[length - 2])) length--;
  return length;
}

/** The index of the cell that drives a bit, among cells in the order of their making. */
export function driverOf(cells: readonly Cell[], bit: Bit): number {
  let [low, high] = [0, cells.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (cells[middle].first <= bit) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The cells that drive any of these bits, each once. */
export const driversOf = (cells: readonly Cell[], bits: Bits): number[] => [
  ...new Set(bits.filter((bit) => !isConstant(bit)).map((bit) => driverOf(cells, bit))),
];

/** The output of a lane that needs no gate. */
function folded(kind: LaneKind, a: Bit, b: Bit, select: Bit): Bit | undefined {
  switch (kind) {
    case 'and':
      return a === ZERO || b === ONE || a === b ? a : b === ZERO || a === ONE ? b : undefined;
    case 'or':
      return a === ONE || b === ZERO || a === b ? a : b === ONE || a === ZERO ? b : undefined;
    case 'xor':
      return a === b ? ZERO : a === ZERO ? b : b === ZERO ? a : undefined;
    case 'not':
      return isConstant(a) ? ONE - a : undefined;
    case 'mux':
      return select === ONE || a === b ? a : select === ZERO ? b : a === ONE && b === ZERO ? select : undefined;
  }
}

export class Circuit {
  /** Whom new cells are made for. */
  owner = '';
  private readonly made = new Map<string, Cell>();

  /** Each cell comes after those that it reads. */
  constructor(readonly cells: Cell[] = []) {}

  source(kind: 'operand' | 'op', owner: string, width: number): Bit[] {
    return outputsOf(this.append({ kind, owner, width, args: [] }));
  }

  cell(kind: CellKind, width: number, args: readonly Bits[], more: Pick<Cell, 'signed' | 'ops'> = {}): Bit[] {
    const texts = args.map(String);
    if (['add', 'mul', 'and', 'or', 'xor'].includes(kind)) texts.sort();
    const key = [kind, width, more.signed, more.ops, ...texts].join(' ');
    if (!this.made.has(key)) this.made.set(key, this.append({ kind, owner: this.owner, width, args, ...more }));
    return outputsOf(this.made.get(key)!);
  }

  gates(kind: 'and' | 'or' | 'xor', a: Bits, b: Bits): Bit[] {
    return this.lanes(kind, a, b, ZERO);
  }

  not(a: Bits): Bit[] {
    return this.lanes('not', a, a, ZERO);
  }

  mux(select: Bit, then: Bits, otherwise: Bits): Bit[] {
    return this.lanes('mux', then, otherwise, select);
  }

  any(bits: Bits): Bit {
    const open = [...new Set(bits)].filter((bit) => bit !== ZERO);
    if (open.includes(ONE)) return ONE;
    return open.length > 1 ? this.cell('any', 1, [open])[0] : (open[0] ?? ZERO);
  }

  /** One lane for each different pair of bits that needs a gate. */
  private lanes(kind: LaneKind, a: Bits, b: Bits, select: Bit): Bit[] {
    const laneOf = new Map<string, number>();
    const [left, right]: Bit[][] = [[], []];
    const places = a.map((bit, at) => {
      const wired = folded(kind, bit, b[at], select);
      if (wired !== undefined) return { wired, lane: 0 };
      const key = `${bit} ${b[at]}`;
      if (!laneOf.has(key)) {
        laneOf.set(key, left.push(bit) - 1);
        right.push(b[at]);
      }
      return { wired, lane: laneOf.get(key)! };
    });
    const args = kind === 'mux' ? [[select], left, right] : kind === 'not' ? [left] : [left, right];
    const outputs = left.length > 0 ? this.cell(kind, left.length, args) : [];
    return places.map(({ wired, lane }) => wired ?? outputs[lane]);
  }

  private append(body: Omit<Cell, 'first'>): Cell {
    const last = this.cells.at(-1);
    const cell = { ...body, first: last ? last.first + last.width : ONE + 1 };
    this.cells.push(cell);
    return cell;
  }
}
