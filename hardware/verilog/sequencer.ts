/** The sequencer. The next address is worked out within the cycle, so jumps and loops cost nothing. */
import { programImage } from '../../codegen/encoding/images.js';
import type { TableControl } from '../../model/instruction-table.js';
import type { Datapath } from './datapath.js';
import type { Wiring } from './memory-instance.js';
import { programShape } from './memory-ports.js';
import { firstOf, literal, unsigned } from './netlist.js';

type Case = [condition: string, address: string];

/** The names of the signals that hold one level of the loop stack. */
interface Level {
  readonly open: string;
  readonly first: string;
  readonly last: string;
  /** Passes still to come after this one. */
  readonly left: string;
}

/** Returns the name of the program counter. */
export function addSequencer(path: Datapath): string {
  const { net, controls, encoding, advance } = path;
  const { words, loops } = path.core.sequencer;
  const address = unsigned(Math.max(1, encoding.target.needs));
  const zero = literal(0, address.bits);
  net.section(`Sequencer: ${words} words of ${encoding.wordBits} bits`);
  const pc = net.bits(net.register('pc', address));
  const step = `${pc} + ${literal(1, address.bits)}`;
  const wrapped =
    words === 2 ** address.bits ? step : `${pc} == ${literal(words - 1, address.bits)} ? ${zero} : ${step}`;
  const following = net.bits(net.wire('following', address, wrapped));
  const target = net.bits(controls.value(encoding.target), address.bits);
  const repeats = loops > 0 ? addLoopStack(path, address.bits, pc, following, target) : [];
  const jumps: Case[] = [
    [controls.chooses(encoding.next, 'jump'), target],
    ...(hasControl(path, 'forever') ? [addEndlessLoop(path, address.bits, pc, following, target)] : []),
  ];
  const cases = [...repeats, ...jumps];
  if (path.passEnds) {
    const ends = [...jumps.map(([condition]) => condition), `${pc} == ${literal(words - 1, address.bits)}`].join(
      ' || ',
    );
    net.add(`assign ${path.passEnds} = ${[...repeats.map(([again]) => `!${again}`), `(${ends})`].join(' && ')};`);
  }
  const next = net.bits(net.wire('next_pc', address, firstOf(cases, following)));
  net.clocked(['rst', [`${pc} <= ${zero};`]], [advance, [`${pc} <= ${next};`]]);
  addProgramMemory(path, pc, next, zero);
  return pc;
}

const hasControl = ({ core }: Datapath, kind: TableControl['kind']): boolean =>
  core.table?.entries.some(({ control }) => control?.kind === kind) ?? false;

/** It has registers of its own, since it is never left. */
function addEndlessLoop(path: Datapath, bits: number, pc: string, following: string, target: string): Case {
  const { net, controls, encoding, advance } = path;
  const [open, first, last] = (['open', 'first', 'last'] as const).map((name) =>
    net.bits(net.register(`forever_${name}`, unsigned(name === 'open' ? 1 : bits))),
  );
  net.clocked(
    ['rst', [`${open} <= 1'b0;`, `${first} <= ${literal(0, bits)};`, `${last} <= ${literal(0, bits)};`]],
    [
      `${advance} && ${controls.chooses(encoding.next, 'forever')}`,
      [`${open} <= 1'b1;`, `${first} <= ${following};`, `${last} <= ${target};`],
    ],
  );
  return [net.flag('forever_again', `${open} && ${pc} == ${last}`), first];
}

/** The count that an earlier instruction has set for a loop, less one. */
function addCounter({ net, controls, encoding, advance }: Datapath, count: string): string {
  const bits = encoding.count.needs;
  const counter = net.bits(net.register('counter', unsigned(bits)));
  net.clocked(
    ['rst', [`${counter} <= ${literal(0, bits)};`]],
    [`${advance} && ${controls.chooses(encoding.next, 'count')}`, [`${counter} <= ${count};`]],
  );
  return counter;
}

/** It takes the address at the edge at which `pc` does. After a host's turn on its port, it takes `pc` again. */
function addProgramMemory(path: Datapath, pc: string, next: string, zero: string): void {
  const { net, advance, refetching } = path;
  const host = path.host?.access('program');
  const wiring: Wiring = {
    address: () => `rst ? ${zero} : ${refetching ? `${refetching} ? ${pc} : ${next}` : next}`,
    enable: () => `rst || ${advance}${refetching ? ` || ${refetching}` : ''}`,
    rdata: path.controls.instruction,
  };
  path.memories.add(programShape(path.core, path.encoding.wordBits), programImage.parameter, [wiring], host);
  if (refetching) net.add(`always @(posedge clk) ${refetching} <= ${host!.busy};`);
}

/**
 * Level 0 is the outermost, and the open levels are always the first few. At its last word a loop ends a pass only if
 * every loop inside it closes there too. Returns where to go when a loop runs again.
 */
function addLoopStack(path: Datapath, addressBits: number, pc: string, following: string, target: string): Case[] {
  const { net, controls, encoding } = path;
  const countBits = encoding.count.needs;
  const given = net.bits(controls.value(encoding.count), countBits);
  const counted = hasControl(path, 'counted') && controls.chooses(encoding.next, 'counted');
  const count = counted ? firstOf([[counted, addCounter(path, given)]], given) : given;
  const register = (name: string, bits: number): string => net.bits(net.register(name, unsigned(bits)));
  const levels = Array.from({ length: path.core.sequencer.loops }, (_, depth): Level => ({
    open: register(`loop${depth}_open`, 1),
    first: register(`loop${depth}_first`, addressBits),
    last: register(`loop${depth}_last`, addressBits),
    left: register(`loop${depth}_left`, countBits),
  }));
  const starting = net.flag(
    'loop_starting',
    controls.chooses(encoding.next, 'loop') + (counted ? ` || ${counted}` : ''),
  );
  const cases: Case[] = [];
  let innerGone = `!${starting}`;
  for (let depth = levels.length - 1; depth >= 0; depth--) {
    const { open, first, last, left } = levels[depth];
    const ending = net.flag(`loop${depth}_ending`, `${innerGone} && ${open} && ${pc} == ${last}`);
    const again = net.flag(`loop${depth}_again`, `${ending} && ${left} != ${literal(0, countBits)}`);
    const isNextFree = depth > 0 ? `${levels[depth - 1].open} && !${open}` : `!${open}`;
    const load = (isOpen: string, ...values: string[]): string[] =>
      [open, first, last, left].map((name, index) => `${name} <= ${[isOpen, ...values][index]};`);
    net.clocked(
      ['rst', load("1'b0", literal(0, addressBits), literal(0, addressBits), literal(0, countBits))],
      [`${path.advance} && ${starting} && ${isNextFree}`, load("1'b1", following, target, count)],
      [`${path.advance} && ${ending}`, [`${open} <= ${again};`, `${left} <= ${left} - ${literal(1, countBits)};`]],
    );
    cases.push([again, first]);
    innerGone = `(${open} ? ${ending} && !${again} : !${starting})`;
  }
  return cases;
}
