/**
 * Schedules the body of an outer loop, or the whole iteration: the transfers of its straight code, and its inner loops
 * as rigid pieces. Registers are settled by now, so dependences are those of the registers themselves. It is one
 * modulo problem, and so the end of one pass may overlap the start of the next.
 */
import type { Core } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import type { Place } from '../../model/transfer.js';
import type { Edge, Operation, Problem } from '../../scheduler/index.js';
import { isGroup, type Piece, type Placed, type Row, type WordRow } from '../layout/rows.js';
import { formatsOfTransfer } from '../machine/resources.js';
import { ALL_FORMATS } from '../machine/templates.js';
import { distanceBetween } from './dependences.js';
import { ResourceTable } from './resource-table.js';

/** Only this many rows at either end of a piece are open to its neighbours, which keeps the problem small. */
const OPEN_ROWS = 20;

export const withClosedMiddle = (rows: readonly Row[]): readonly Row[] =>
  rows.length <= 2 * OPEN_ROWS + 4
    ? rows
    : [...rows.slice(0, OPEN_ROWS), { rows: rows.slice(OPEN_ROWS, -OPEN_ROWS), count: 1 }, ...rows.slice(-OPEN_ROWS)];

/** A piece reads or writes a register, a port or some words of memory, from row `first` to row `last`. */
interface Touch {
  readonly piece: number;
  readonly what: unknown;
  readonly writes: boolean;
  readonly place?: Place;
  readonly first: number;
  last: number;
}

function touchesOf(rows: readonly Row[], piece: number): Touch[] {
  const [reads, writes] = [new Map<unknown, Touch>(), new Map<unknown, Touch>()];
  const visit = (row: Row, at: number): void => {
    const touch = (what: unknown, isWrite: boolean, place?: Place): void => {
      const known = isWrite ? writes : reads;
      if (!known.has(place ?? what))
        known.set(place ?? what, { piece, what, writes: isWrite, place, first: at, last: at });
      known.get(place ?? what)!.last = at;
    };
    if (isGroup(row)) return row.rows.forEach((inner) => visit(inner, at));
    for (const value of row.reads) touch(value, false);
    for (const { template, place } of row.issues.map(({ allocated }) => allocated)) {
      if (template.kind === 'receive' || template.kind === 'send') touch(template.part, true);
      if (place) touch(place.area, template.kind === 'write', place);
    }
    for (const { allocated } of row.landings)
      for (const { value } of allocated.destinations) if (!value.file.isChain) touch(value, true);
  };
  rows.forEach(visit);
  return [...reads.values(), ...writes.values()];
}

/** A register may be written in the cycle of its last read. Anything else waits a cycle. */
const edgeBetween = (from: Touch, to: Touch, distance: number): Edge => ({
  from: from.piece,
  to: to.piece,
  delay: from.last - to.first + +(from.writes || from.place !== undefined),
  distance,
});

/** Each write shields what came before it. Going round twice gives the edges into the next pass. */
function orderedEdges(touches: readonly Touch[]): Edge[] {
  const edges: Edge[] = [];
  let [writer, readers]: [{ touch: Touch; pass: number } | undefined, { touch: Touch; pass: number }[]] = [
    undefined,
    [],
  ];
  for (const pass of [0, 1])
    for (const own of groupBy(touches, ({ piece }) => piece)) {
      for (const touch of own)
        for (const earlier of [...(writer ? [writer] : []), ...(touch.writes ? readers : [])])
          if (earlier.pass === 0) edges.push(edgeBetween(earlier.touch, touch, pass));
      const write = own.find(({ writes }) => writes);
      if (write) [writer, readers] = [{ touch: write, pass }, []];
      readers.push(...own.filter(({ writes }) => !writes).map((touch) => ({ touch, pass })));
    }
  return edges;
}

function memoryEdges(touches: readonly Touch[], depth: number): Edge[] {
  return touches.flatMap((from) =>
    touches.flatMap((to) => {
      const distance =
        from.writes || to.writes
          ? distanceBetween(from.place!, to.place!, depth, from.piece < to.piece ? 0 : 1)
          : undefined;
      return distance === undefined ? [] : edgeBetween(from, to, distance);
    }),
  );
}

/** The strongest edge of each distance between two pieces. */
function strongest(edges: readonly Edge[]): Edge[] {
  return groupBy(edges, ({ from, to, distance }) => `${from} ${to} ${distance}`).map((same) =>
    same.reduce((a, b) => (b.delay > a.delay ? b : a)),
  );
}

/** `depth` counts the loops round the pieces, which are in their serial order. */
export function overlapProblem(core: Core, pieces: readonly (readonly Row[])[], depth: number): Omit<Problem, 'goal'> {
  const maskOf = ({ issues }: WordRow): bigint =>
    issues.reduce((mask, { allocated }: Placed) => mask & formatsOfTransfer(core, allocated), ALL_FORMATS);
  const table = new ResourceTable(
    core,
    pieces.flatMap((rows) => rows.flatMap((row) => (isGroup(row) ? [] : maskOf(row)))),
  );
  const operations = pieces.map((rows, piece): Operation => {
    const uses = rows.flatMap((row, at) => {
      // Words share the sequencer with each other, and a group shares it with nothing.
      const sequencer = table.use({
        resource: 'the sequencer',
        copies: 1,
        at,
        cycles: 1,
        mode: isGroup(row) ? undefined : 0n,
      });
      if (isGroup(row)) return [sequencer];
      const claims = groupBy(row.claims, (claim) => (claim.mode === undefined ? claim : claim.resource)).flatMap(
        (same) => groupBy(same, ({ mode }) => mode).map(([claim]) => table.use({ ...claim, at })),
      );
      return [sequencer, ...claims, ...table.formatUses(maskOf(row), at)];
    });
    return { id: `piece ${piece}`, latency: rows.length, uses };
  });
  const edges = groupBy(pieces.flatMap(touchesOf), ({ what }) => what).flatMap((touches) =>
    touches[0].place ? memoryEdges(touches, depth) : orderedEdges(touches),
  );
  return { name: 'overlap', resources: table.resources, operations, edges: strongest(edges) };
}

/**
 * The transfers of a scheduled block in an order in which they could run one at a time, with the registers that they
 * have been given. There is none if two of them exchange registers in one cycle.
 */
export function inSerialOrder(pieces: readonly Piece[]): (readonly Row[])[] | undefined {
  const earlier = pieces.map(() => new Set<number>());
  const touches = pieces.flatMap(({ rows }, piece) => touchesOf(rows, piece));
  const timeOf = ({ piece, first, writes }: Touch): number => 2 * (pieces[piece].start + first) + +writes;
  for (const same of groupBy(touches, ({ what }) => what))
    for (const a of same)
      for (const b of same)
        if (a.piece !== b.piece && (a.writes || b.writes) && timeOf(a) < timeOf(b)) earlier[b.piece].add(a.piece);
  const done = new Set<number>();
  for (const left = [...pieces.keys()].sort((a, b) => pieces[a].start - pieces[b].start); left.length > 0;) {
    const next = left.findIndex((piece) => [...earlier[piece]].every((one) => done.has(one)));
    if (next < 0) return undefined;
    done.add(left.splice(next, 1)[0]);
  }
  return [...done].map((piece) => pieces[piece].rows);
}
