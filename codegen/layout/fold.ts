/**
 * Lays schedules out as microcode: the start-up code, the prologue in which the first iterations get under way, and
 * the loop. The loop begins at the first cycle from which every instruction recurs a period later.
 */
import type { Core } from '../../model/core.js';
import type { Instruction } from '../../model/program.js';
import type { Transfer, TransferLoop } from '../../model/transfer.js';
import type { ScheduledBlock } from '../schedule/problem.js';
import { sequencingOfFlat } from '../flatten/index.js';
import { withHeadStart } from './head-start.js';
import { emptyRow, endlessRows, isGroup, merged, piecesOf, type Piece, type Row, type Slot } from './rows.js';
import { WordWriter } from './words.js';

export interface Microcode {
  readonly instructions: readonly Instruction[];
  /** The transfers that each word issues. */
  readonly slots: readonly (readonly Slot[])[];
  /** By the address of the word that starts each hardware loop, the loop whose steady state it runs. */
  readonly loops: ReadonlyMap<number, TransferLoop>;
  readonly prologueStart: number;
  readonly loopStart: number;
}

/** The cycles from an iteration's first issue to its last write. */
export function spanOf({ block, start }: ScheduledBlock): number {
  return block.transfers.reduce((end, { template }, index) => Math.max(end, start[index] + template.latency), 0);
}

/** The start-up code lasts until every unit can be issued to again, since the loop's schedule knows nothing of it. */
function startUpSpan(startUp: ScheduledBlock): number {
  const free = ({ template: { part } }: Transfer, index: number): number =>
    part.kind === 'unit' ? startUp.start[index] + part.interval : 0;
  return startUp.block.transfers.reduce(
    (end, transfer, index) => Math.max(end, free(transfer, index)),
    spanOf(startUp),
  );
}

/** What comes before the endless loop: the loops that clear RAM, if any, and then the start-up block. */
export const startUpRows = (startUp: ScheduledBlock, clearing: readonly Row[] = []): Row[] => [
  ...clearing,
  ...merged(piecesOf(startUp, Infinity), 1, 0, startUpSpan(startUp)),
];

/** The words that going round takes of program memory. */
export const wordsToGoRound = (core: Core): number => +['forever', 'jump word'].includes(sequencingOfFlat(core).round);

/** Once the prologue has sent a word, it waits wherever the loop will jump, so that all outputs are evenly spaced. */
function withJumpDelays(prologue: readonly Row[], period: number): Row[] {
  const sends = (row: Row): boolean =>
    isGroup(row) ? row.rows.some(sends) : row.issues.some(({ allocated }) => allocated.template.kind === 'send');
  const first = prologue.findIndex(sends);
  const isBeforeJump = (at: number): boolean => first >= 0 && at >= first && (prologue.length - 1 - at) % period === 0;
  return prologue.flatMap((row, at) => (isBeforeJump(at) ? [row, emptyRow()] : [row]));
}

/** `pieces` start anew every `period` rows, for ever. */
export function foldPieces(
  core: Core,
  before: readonly Row[],
  pieces: readonly Piece[],
  period: number,
  span: number,
): Microcode {
  const { prologue, steady } = endlessRows(pieces, period, span);
  const words = new WordWriter();
  const { round } = sequencingOfFlat(core);
  const [startUp, opening] = withHeadStart(
    before,
    round === 'jump word' ? withJumpDelays(prologue, period) : prologue,
    core,
  );
  if (round === 'forever') opening.push(emptyRow());
  if (round === 'jump word') steady.push(emptyRow());
  const [prologueStart, loopStart] = [startUp, opening, steady].map((rows) => words.add(rows));
  words.instructions.at(-1)!.control = { kind: 'jump', target: loopStart };
  return { instructions: words.instructions, slots: words.slots, loops: words.loops, prologueStart, loopStart };
}

export const fold = (core: Core, startUp: ScheduledBlock, body: ScheduledBlock, clearing?: readonly Row[]): Microcode =>
  foldPieces(core, startUpRows(startUp, clearing), piecesOf(body, body.cycles), body.cycles, spanOf(body));
