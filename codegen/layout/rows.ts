/**
 * Scheduled code as *rows*. A row is one word, or a group of words that nothing else may share, such as the steady state
 * of a loop. With that as a single row, a loop is a short, rigid *piece*: prologue, steady state and epilogue. The
 * scheduler can then place it like one long transfer, and so overlap its ends with its neighbours. (This is Lam's
 * hierarchical reduction, PLDI 1988.)
 */
import type { RegisterFile } from '../../model/core.js';
import { portName } from '../../model/program.js';
import type { Transfer, TransferLoop, Value } from '../../model/transfer.js';
import { claimsOf, type Claim } from '../machine/resources.js';
import type { ScheduledBlock } from '../schedule/problem.js';

/** A transfer as issued by one word. */
export interface Slot {
  readonly transfer: Transfer;
  /** How many passes behind the newest it is. */
  readonly stage: number;
  /** The port of its memory that an access takes; absent for the first. */
  readonly port?: number;
}

export interface Placed extends Slot {
  /** The transfer with each value as the register that holds it. */
  readonly allocated: Transfer;
}

export interface WordRow {
  readonly issues: Placed[];
  /** The transfers whose results cross the buses in this cycle. */
  readonly landings: Placed[];
  /** The registers that are read in this cycle. */
  readonly reads: Value[];
  /** Each for this cycle alone. */
  readonly claims: Claim[];
}

export interface GroupRow {
  readonly rows: readonly Row[];
  readonly count: number;
  /** Absent for words that run once. */
  readonly loop?: TransferLoop;
}

export type Row = WordRow | GroupRow;

export interface Piece {
  readonly start: number;
  readonly rows: readonly Row[];
}

export const isGroup = (row: Row): row is GroupRow => 'rows' in row;
export const cyclesIn = (rows: readonly Row[]): number =>
  rows.reduce((sum, row) => sum + (isGroup(row) ? row.count * cyclesIn(row.rows) : 1), 0);
export const wordsIn = (rows: readonly Row[]): number =>
  rows.reduce((sum, row) => sum + (isGroup(row) ? wordsIn(row.rows) : 1), 0);
export const endOf = (pieces: readonly Piece[]): number =>
  pieces.reduce((end, { start, rows }) => Math.max(end, start + rows.length), 0);
export const emptyRow = (): WordRow => ({ issues: [], landings: [], reads: [], claims: [] });

const registers = new WeakMap<RegisterFile, Value[]>();

/** One object for each register, so that two reads of it share a port. */
function registerOf(file: RegisterFile, reserved: number): Value {
  if (!registers.has(file)) registers.set(file, []);
  return (registers.get(file)![reserved] ??= { file, reserved });
}

/**
 * A piece for each transfer, or bundle. The accesses that meet in one row of a loop take their memory's ports in order, and keep
 * them in the prologue, so that a late result comes from the same port however its word was reached.
 */
export function piecesOf({ block, start, register }: ScheduledBlock, period: number): Piece[] {
  const taken = new Map<string, number>();
  let rows: WordRow[] = [];
  return block.transfers.flatMap((transfer, index) => {
    const { part, latency } = transfer.template;
    const key = `${part.name} ${start[index] % period}`;
    const port = part.kind === 'memory' ? taken.set(key, (taken.get(key) ?? 0) + 1).get(key)! - 1 : 0;
    const allocate = <Use extends { value: Value }>(use: Use): Use => ({
      ...use,
      value: registerOf(use.value.file, use.value.file.isChain ? 0 : register(use.value)),
    });
    const allocated = {
      ...transfer,
      operands: transfer.operands.map((operand) => (operand.kind === 'register' ? allocate(operand) : operand)),
      destinations: transfer.destinations.map(allocate),
    };
    const placed = { transfer, allocated, port, stage: Math.floor(start[index] / period) };
    if (!block.transfers[index - 1]?.joined) rows = [];
    while (rows.length < Math.max(latency, part.kind === 'unit' ? part.interval : 1)) rows.push(emptyRow());
    allocated.operands.forEach((operand, input) => {
      if (operand.kind === 'register' && !operand.value.file.isChain)
        rows[transfer.template.inputs[input].cycle ?? 0].reads.push(operand.value);
    });
    rows[0].issues.push(placed);
    rows[latency - 1].landings.push(placed);
    for (const claim of claimsOf(allocated)) {
      const own =
        part.kind === 'memory' && claim.resource === part.name
          ? { resource: portName(part.name, port), copies: 1 }
          : {};
      for (const row of rows.slice(claim.at, claim.at + claim.cycles))
        row.claims.push({ ...claim, ...own, at: 0, cycles: 1 });
    }
    return transfer.joined ? [] : { start: start[index], rows };
  });
}

/** The first `length` rows of so many passes, one every `period` rows. `inPass` may tell an issue which pass it is of. */
export function merged(
  pieces: readonly Piece[],
  passes: number,
  period: number,
  length: number,
  inPass?: (placed: Placed, pass: number, row: number) => Placed,
): Row[] {
  const all: Row[] = Array.from({ length }, emptyRow);
  for (const { start, rows } of pieces)
    for (let pass = 0; pass < passes; pass++)
      rows.slice(0, Math.max(0, length - start - pass * period)).forEach((row, offset) => {
        const at = start + pass * period + offset;
        const into = all[at];
        if (isGroup(row)) all[at] = row;
        if (isGroup(row) || isGroup(into)) return;
        into.issues.push(...row.issues.map((placed) => inPass?.(placed, pass, at) ?? placed));
        into.landings.push(...row.landings);
        into.reads.push(...row.reads);
        into.claims.push(...row.claims);
      });
  return all;
}

/** For each row of the period, whether a group has it. */
function groupPhases(pieces: readonly Piece[], period: number): boolean[] {
  const phases = new Array<boolean>(period).fill(false);
  for (const { start, rows } of pieces)
    rows.forEach((row, offset) => (phases[(start + offset) % period] ||= isGroup(row)));
  return phases;
}

/** The steady state begins at the first row from which each recurs a period later. A jump cannot lead into a loop. */
export function endlessRows(
  pieces: readonly Piece[],
  period: number,
  span: number,
): { prologue: Row[]; steady: Row[] } {
  const phases = groupPhases(pieces, period);
  let first = Math.max(0, span - period);
  // Only loops with set-up words of their own can fill a whole pass, and a jump may lead to those.
  while (phases[first % period] && phases.includes(false)) first++;
  const rows = merged(pieces, Math.ceil(first / period) + 1, period, first + period);
  return { prologue: rows.slice(0, first), steady: rows.slice(first) };
}

/** An access as made by only some passes of the loop at `depth`, which tells its neighbours what words it touches. */
function narrowed(placed: Placed, depth: number, first: number, passes: number): Placed {
  const { place } = placed.allocated;
  if (!place?.steps || place.offset === undefined) return placed;
  const steps = { ...place.steps, trips: place.steps.trips.with(depth - 1, passes) };
  return {
    ...placed,
    allocated: {
      ...placed.allocated,
      place: { ...place, offset: place.offset + first * steps.strides[depth - 1], steps },
    },
  };
}

/** What the sequencer asks for round a hardware loop. */
export interface LoopRules {
  readonly loopWords: number;
  readonly distinctEnds?: boolean;
}

/**
 * All the passes of a loop. The word before the steady state sets the loop up, and so can be no group, nor the word
 * before one; if every row is either, there are no rows. A loop too short to fill its pipeline twice is written out.
 */
export function loopRows(
  pieces: readonly Piece[],
  period: number,
  loop: TransferLoop,
  depth: number,
  { loopWords, distinctEnds }: LoopRules,
): Row[] | undefined {
  const [phases, span] = [groupPhases(pieces, period), Math.max(period, endOf(pieces))];
  let first = span - period;
  // Where each loop has set-up words of its own, any row may begin the steady state.
  const sharesSetUp = loopWords === 0 && !distinctEnds;
  while (sharesSetUp && (phases[first % period] || (first > 0 && phases[(first - 1) % period])))
    if (++first > span) return undefined;
  const count = Math.max(1, loop.trips - Math.ceil(first / period));
  const passes = loop.trips - count + 1;
  const rows = merged(pieces, passes, period, (passes - 1) * period + span, (placed, pass, row) =>
    row < first
      ? narrowed(placed, depth, pass, 1)
      : row < first + period
        ? narrowed(placed, depth, pass, count)
        : narrowed(placed, depth, pass + count - 1, 1),
  );
  if (count === 1) return rows;
  const steady = { rows: rows.slice(first, first + period), count, loop };
  const [before, after] = [rows.slice(0, first), rows.slice(first + period)];
  if (sharesSetUp) return [...(first === 0 ? [emptyRow()] : before), steady, ...after];
  // Nothing else may share the words that set the loop up, nor cut in after its last.
  const ending = distinctEnds ? [after.shift() ?? emptyRow()] : [];
  // A word put in here would hold up the results that are under way. Only a table needs one, and it has no such results.
  const isShared = loopWords === 0 && before.length > 0 && !isGroup(before.at(-1)!);
  const setUp = isShared ? [before.pop()!] : Array.from({ length: Math.max(1, loopWords) }, emptyRow);
  return [...before, { rows: [...setUp, steady, ...ending], count: 1 }, ...after];
}
