/**
 * What can be wrong between the words of a program, each of which is legal alone. Data never steers the sequencer, so
 * the order of words is known, and the timing check follows it exactly: it reports only what would happen.
 */
import type { Core, Unit } from '../../model/core.js';
import { withControls } from '../encoding/set-up.js';
import { portName, type Instruction } from '../../model/program.js';

export type Hazard = { readonly address: number } & (
  | { readonly kind: 'depth' }
  /** The loop should have ended by `limit`. */
  | { readonly kind: 'loop'; readonly last: number; readonly limit: number }
  /** It ends where a loop round it does, on a core that cannot have that. */
  | { readonly kind: 'end'; readonly last: number }
  /** `crossed` starts the loop that the jump enters or leaves; without it, the jump leaves the program. */
  | { readonly kind: 'jump'; readonly target: number; readonly crossed?: number }
  | { readonly kind: 'interval'; readonly unit: Unit; readonly cause: number }
  /** `cause` should have issued the result; it is absent when that would be before the start. */
  | { readonly kind: 'result'; readonly name: string; readonly latency: number; readonly cause?: number }
);

/** A word that is `undefined` is a NOP. Timing is judged only when jumps and loops are sound. */
type Program = readonly (Instruction | undefined)[];

export function hazardsOf(core: Core, words: Program): Hazard[] {
  const program = withControls(words);
  const structural = structureHazards(core, program);
  return structural.length > 0 ? structural : new Timing(core, program).hazards();
}

function structureHazards(core: Core, program: Program): Hazard[] {
  const hazards: Hazard[] = [];
  const open: { start: number; last: number }[] = [];
  let endless: { last: number } | undefined;
  /** The innermost loop as each word starts, and as it ends. */
  const [before, after]: (number | undefined)[][] = [[], []];
  for (const [address, word] of program.entries()) {
    if (word?.setUp?.kind === 'forever') endless = word.setUp;
    before.push(open.at(-1)?.start);
    if (word?.control?.kind === 'loop') {
      const { last } = word.control;
      const limit = open.at(-1)?.last ?? program.length - 1;
      if (last <= address || last > limit) hazards.push({ kind: 'loop', address, last, limit });
      else if (core.sequencer.distinctEnds && (last === open.at(-1)?.last || last === endless?.last))
        hazards.push({ kind: 'end', address, last });
      else if (open.push({ start: address, last }) + +(endless !== undefined) > core.sequencer.loops)
        hazards.push({ kind: 'depth', address });
    }
    while (open.at(-1)?.last === address) open.pop();
    after.push(open.at(-1)?.start);
  }
  for (const [address, word] of program.entries()) {
    if (word?.control?.kind !== 'jump') continue;
    const { target } = word.control;
    if (target >= program.length) hazards.push({ kind: 'jump', address, target });
    else if (before[target] !== after[address])
      hazards.push({ kind: 'jump', address, target, crossed: Math.max(before[target] ?? 0, after[address] ?? 0) });
  }
  return hazards;
}

/** The addresses of the last few words run, the latest first. Nothing else about the past bears on timing. */
type History = readonly number[];

class Timing {
  private readonly found = new Map<string, Hazard>();
  private readonly memory: number;
  /** How a pass of a loop ends, by the loop and the history before the pass. This keeps deep nests cheap. */
  private readonly passes = new Map<string, History | undefined>();

  constructor(
    private readonly core: Core,
    private readonly program: Program,
  ) {
    const reaches = [
      ...core.units.map(({ interval }) => interval),
      ...[...core.units, ...core.memories].map(({ latency }) => latency),
    ];
    this.memory = Math.max(1, ...reaches);
  }

  hazards(): Hazard[] {
    this.run(0, undefined, []);
    return [...this.found.values()];
  }

  /** Runs from `first` until `last` is done. Gives `undefined` when the program goes round for ever before that. */
  private run(first: number, last: number | undefined, before: History): History | undefined {
    const turns = new Set<string>();
    let history: History | undefined = before;
    for (let address = first; ;) {
      history = [address, ...history.slice(0, this.memory - 1)];
      this.judge(history);
      const control = this.program[address]?.control;
      if (control?.kind === 'loop') {
        history = this.loop(address + 1, control.last, control.count, history);
        address = control.last;
      }
      if (!history || address === last) return history;
      const exit = this.program[address]?.control;
      const next = exit?.kind === 'jump' ? exit.target : (address + 1) % this.core.sequencer.words;
      if (next <= address) {
        if (turns.has(history.join())) return undefined;
        turns.add(history.join());
      }
      address = next;
    }
  }

  /** Once a pass leaves the history as it found it, the rest are the same. */
  private loop(first: number, last: number, count: number, before: History): History | undefined {
    let history: History | undefined = before;
    for (let pass = 0, previous = ''; pass < count && history; pass++) {
      const key: string = `${first} ${history.join()}`;
      if (key === previous) break;
      if (!this.passes.has(key)) this.passes.set(key, this.run(first, last, history));
      [history, previous] = [this.passes.get(key), key];
    }
    return history;
  }

  private judge(history: History): void {
    const { core, program } = this;
    const [address] = history;
    const word = program[address];
    if (!word) return;
    const note = (name: string, hazard: Hazard): void => {
      const key = `${address} ${hazard.kind} ${name}`;
      if (!this.found.has(key)) this.found.set(key, hazard);
    };
    for (const { unit: name } of word.issues) {
      const unit = core.parts.get(name) as Unit;
      const cause = history.slice(1, unit.interval).find((earlier) => gives(program[earlier], name));
      if (cause !== undefined) note(name, { kind: 'interval', address, unit, cause });
    }
    const taken = [
      ...[...word.drives, ...word.writes, ...word.sends].map(({ from }) => from),
      ...word.issues.flatMap(({ operands }) => [...operands.values()]),
      ...word.accesses.flatMap(({ address: own, data }) => (data ? [own, data] : own)),
    ];
    for (const from of taken) {
      const { latency, owner } = core.parts.get(from.part) as Partial<Unit>;
      if (latency === undefined) continue;
      const [name, cause] = [portName(from.part, from.port), history.at(latency - 1)];
      if (cause === undefined || !gives(program[cause], owner ?? name))
        note(name, { kind: 'result', address, name, latency, cause });
    }
  }
}

/** Whether a word issues to that unit, or reads through that memory port. */
const gives = (word: Instruction | undefined, name: string): boolean =>
  word !== undefined &&
  (word.issues.some(({ unit }) => unit === name) ||
    word.accesses.some(({ memory, port, data }) => !data && portName(memory, port) === name));
