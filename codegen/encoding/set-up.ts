/**
 * A chip may take a loop's count in one instruction and start the loop in a later one, and may go round for ever with
 * a loop that has no count. Data steers neither, so both come to plain loops and jumps, which is all that the rest knows.
 */
import type { Instruction } from '../../model/program.js';

export interface SetUpFault {
  readonly address: number;
  /** `count`: the loop has none that is sure to reach it. `forever`: it is not the program's one way round. */
  readonly kind: 'count' | 'forever';
}

export function setUpFaults(program: readonly (Instruction | undefined)[]): SetUpFault[] {
  const jumps = program.flatMap((word) => (word?.control?.kind === 'jump' ? word.control.target : []));
  const faults: SetUpFault[] = [];
  let [counted, isEndless] = [false, jumps.length > 0];
  const ends = new Set<number>();
  for (const [address, word] of program.entries()) {
    const order = word?.setUp ?? word?.control;
    if (jumps.includes(address) || ends.has(address - 1)) counted = false;
    if (order?.kind === 'counted' && !counted) faults.push({ address, kind: 'count' });
    if (order?.kind === 'forever') {
      const isNested = [...ends].some((end) => end >= address);
      const closing = program[order.last];
      if (isEndless || isNested || order.last <= address || closing?.setUp || closing?.control)
        faults.push({ address, kind: 'forever' });
      isEndless = true;
    }
    if (order && 'last' in order) ends.add(order.last);
    if (order) counted = order.kind === 'count';
  }
  return faults;
}

const NOTHING: Instruction = {
  immediates: new Map(),
  issues: [],
  accesses: [],
  receives: [],
  sends: [],
  drives: [],
  writes: [],
};

/** The same words, each with the control that it comes to. The end of an endless loop may lie among the NOPs after them. */
export function withControls<Word extends Instruction | undefined>(program: readonly Word[]): (Word | Instruction)[] {
  const words: (Word | Instruction)[] = [...program];
  let count = 1;
  for (const [address, word] of program.entries()) {
    if (!word?.setUp) continue;
    const { setUp } = word;
    if (setUp.kind === 'count') count = setUp.count;
    else if (setUp.kind === 'counted') words[address] = { ...word, control: { kind: 'loop', last: setUp.last, count } };
    else {
      while (words.length <= setUp.last) words.push(NOTHING);
      words[setUp.last] = { ...(words[setUp.last] ?? NOTHING), control: { kind: 'jump', target: address + 1 } };
    }
  }
  return words;
}
