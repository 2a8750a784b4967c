/** Drops the cells, and the bits of cells, on which no result depends. */
import { outputsOf, ZERO, type Bits, type Cell } from './circuit.js';

/** Bits keep their numbers. An input of a cell that no needed output depends on becomes `ZERO`. */
export function prune(cells: readonly Cell[], results: readonly Bits[]): Cell[] {
  const needed = new Set(results.flat());
  const kept: Cell[] = [];
  for (const cell of cells.toReversed()) {
    const wanted = outputsOf(cell).map((bit) => needed.has(bit));
    if (!wanted.includes(true)) continue;
    const narrow = narrowed(cell, wanted);
    for (const arg of narrow.args) for (const bit of arg) needed.add(bit);
    kept.push(narrow);
  }
  return kept.reverse();
}

function narrowed(cell: Cell, wanted: readonly boolean[]): Cell {
  const width = wanted.lastIndexOf(true) + 1;
  const [first, ...rest] = cell.args;
  const low = (bits: Bits): Bits => bits.slice(0, width);
  const lanes = (bits: Bits): Bits => low(bits).map((bit, at) => (wanted[at] ? bit : ZERO));
  switch (cell.kind) {
    case 'and':
    case 'or':
    case 'xor':
    case 'not':
      return { ...cell, width, args: cell.args.map(lanes) };
    case 'mux':
      return { ...cell, width, args: [first, ...rest.map(lanes)] };
    case 'add':
    case 'sub':
    case 'mul':
      return { ...cell, width, args: cell.args.map(low) };
    case 'shl':
      return { ...cell, width, args: [low(first), ...rest] };
    case 'shr': {
      const reach = Math.min(cell.width, width + 2 ** rest[0].length - 1);
      return { ...cell, width: reach, args: [first.slice(0, reach), ...rest] };
    }
    default:
      return cell;
  }
}
