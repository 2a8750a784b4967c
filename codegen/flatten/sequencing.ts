/**
 * In a core with an instruction table, jumps and loops are words of their own. Layout leaves empty words for them, and
 * `withSetUp` fills those in.
 */
import type { Core } from '../../model/core.js';
import { maxLoopCount } from '../../model/fields.js';
import type { Instruction } from '../../model/program.js';
import { mostOf, sequencingEntry } from '../encoding/table.js';

export interface Sequencing {
  /** The empty words that a hardware loop needs before it. With none, it starts in the last word of other code. */
  readonly loopWords: 0 | 1 | 2;
  readonly mostTrips: number;
  /**
   * How the program goes round: by a jump in its last word, by a jump after that, by a loop with no end that one word
   * before it starts, or by running off the end of program memory.
   */
  readonly round: 'jump' | 'jump word' | 'forever' | 'wrap';
}

export function sequencingOf(real: Core): Sequencing {
  const [loop, count] = [sequencingEntry(real, 'loop'), sequencingEntry(real, 'count')];
  const operand = (loop ?? count)?.control!.count;
  const own = sequencingEntry(real, 'forever') ? 'forever' : real.table ? 'jump word' : 'jump';
  return {
    loopWords: loop ? 1 : real.table ? 2 : 0,
    mostTrips: Math.min(maxLoopCount, operand ? mostOf(operand) : Infinity),
    round: real.sequencer.fixed ? 'wrap' : own,
  };
}

export function withSetUp(real: Core, program: readonly Instruction[]): Instruction[] {
  const { loopWords, round } = sequencingOf(real);
  const words = [...program];
  for (const [address, { control, ...word }] of program.entries()) {
    if (control?.kind === 'loop' && loopWords === 2) {
      words[address - 1] = { ...words[address - 1], setUp: { kind: 'count', count: control.count } };
      words[address] = { ...word, setUp: { kind: 'counted', last: control.last } };
    }
    if (control?.kind !== 'jump' || round.startsWith('jump')) continue;
    words[address] = word;
    if (round === 'forever')
      words[control.target - 1] = { ...words[control.target - 1], setUp: { kind: 'forever', last: address } };
  }
  return words;
}
