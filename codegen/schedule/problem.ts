/** A block of transfers as a problem for the scheduler. */
import type { Core, RegisterFile } from '../../model/core.js';
import { noSchedule } from '../../model/diagnostics/compiling.js';
import { ourBug } from '../../model/diagnostics/diagnostic.js';
import { groupBy } from '../../model/group-by.js';
import { leadersOf, type Block, type Value } from '../../model/transfer.js';
import {
  schedule,
  type Bound,
  type Lifetime,
  type Operation,
  type Problem,
  type Result,
  type Schedule,
  type Use,
} from '../../scheduler/index.js';
import { orderingEdges } from './dependences.js';
import { correctOffsets } from './offset-correction.js';
import { sequencingOfFlat } from '../flatten/index.js';
import { claimsOf, formatsOfTransfer } from '../machine/resources.js';
import { ResourceTable } from './resource-table.js';

export interface BlockProblem {
  readonly block: Block;
  /** It still needs a goal. */
  readonly problem: Omit<Problem, 'goal'>;
  /** The file of each store, and the value of each of its lifetimes. */
  readonly files: readonly { readonly file: RegisterFile; readonly values: readonly Value[] }[];
}

/** The operations that read a value, each with the cycle of its input if that is a late one. */
export interface Reads {
  readonly reads: [operation: number, lag?: number][];
}

export function lifetimeOf({ producer, reads }: Reads & { producer: number }): Lifetime {
  if (reads.every(([, lag]) => !lag)) return { producer, readers: [...new Set(reads.map(([reader]) => reader))] };
  return { producer, readers: reads.map(([reader]) => reader), lags: reads.map(([, lag = 0]) => lag) };
}

/** With `repeats`, the block is a loop's body, and its iterations are ordered too. A bundle's last transfer stands for it. */
export function problemOf(core: Core, block: Block, name: string, repeats: boolean): BlockProblem {
  const { transfers } = block;
  const leaders = leadersOf(transfers);
  const masks = transfers.map((transfer) => formatsOfTransfer(core, transfer));
  const table = new ResourceTable(core, masks);
  const uses = transfers.map((): Use[] => []);
  transfers.forEach((transfer, index) => {
    uses[leaders[index]].push(...claimsOf(transfer).map((claim) => table.use(claim)));
    if (!transfer.joined) uses[index].push(...table.formatUses(masks[index], 0));
  });
  const operations = transfers.map(({ template }, index): Operation => {
    return { id: `${template.name}#${index}`, latency: template.latency, uses: uses[index] };
  });

  const lifetimes = new Map<Value, Reads & { producer: number }>();
  transfers.forEach(({ template, operands, destinations }, index) => {
    operands.forEach((operand, input) => {
      if (operand.kind === 'register')
        lifetimes.get(operand.value)?.reads.push([leaders[index], template.inputs[input].cycle]);
    });
    for (const { value } of destinations)
      if (value.reserved === undefined && !value.file.isChain)
        lifetimes.set(value, { producer: leaders[index], reads: [] });
  });
  const files = core.files
    .map((file) => ({ file, values: [...lifetimes.keys()].filter((value) => value.file === file) }))
    .filter(({ values }) => values.length > 0);
  const stores = files.map(({ file, values }) => ({
    name: file.name,
    registers: file.size - block.reserved.get(file)!,
    values: values.map((value) => lifetimeOf(lifetimes.get(value)!)),
  }));
  const edges = orderingEdges(transfers)
    .filter((edge) => repeats || edge.distance === 0)
    .flatMap((edge) => {
      const [from, to] = [leaders[edge.from], leaders[edge.to]];
      return from === to && edge.from !== edge.to && edge.distance === 0 ? [] : { ...edge, from, to };
    });
  return { block, files, problem: { name, resources: table.resources, operations, edges, stores } };
}

/**
 * The problem of a kernel's whole iteration. Where a word of its own starts the endless loop, an output of the prologue
 * would come a cycle too long before the next. So every output is kept within a period of its iteration's end.
 */
export function iterationProblem(core: Core, block: Block, name: string): BlockProblem {
  const plain = problemOf(core, block, name, true);
  if (sequencingOfFlat(core).round !== 'forever') return plain;
  const leaders = leadersOf(block.transfers);
  const sending = [...leaders.keys()].filter((at) => block.transfers[at].template.kind === 'send');
  const sends = groupBy(sending, (at) => block.transfers[at].template.part).map(([first]) => leaders[first]);
  const late = sends.flatMap((to) => [...new Set(leaders)].map((from) => ({ from, to, delay: 1, distance: 1 })));
  return { ...plain, problem: { ...plain.problem, edges: [...plain.problem.edges, ...late] } };
}

/** A block with its cycles and registers decided. */
export interface ScheduledBlock {
  readonly block: Block;
  readonly cycles: number;
  readonly start: readonly number[];
  register(value: Value): number;
}

export function applySchedule(
  { block, files }: BlockProblem,
  { cycles, start: given, registers }: Schedule,
): ScheduledBlock {
  const start = leadersOf(block.transfers).map((leader) => given[leader]);
  const chosen = new Map<Value, number>();
  files.forEach(({ file, values }, store) =>
    values.forEach((value, at) => chosen.set(value, block.reserved.get(file)! + registers[store][at])),
  );
  return {
    block: correctOffsets(block, start, cycles),
    cycles,
    start,
    register: (value) => value.reserved ?? chosen.get(value)!,
  };
}

/** The schedule of a block whose cycles and registers were chosen together with its transfers. */
export function scheduleOf(
  { files }: Pick<BlockProblem, 'files'>,
  { cycles, start, colours }: Pick<Schedule, 'cycles' | 'start'> & { readonly colours: ReadonlyMap<Value, number> },
): Schedule {
  return { cycles, start, registers: files.map(({ values }) => values.map((value) => colours.get(value)!)) };
}

/** For the start-up code. It runs once, so it is not worth a long search. */
export function scheduleOnce(core: Core, block: Block): ScheduledBlock {
  const once = problemOf(core, block, 'start-up', false);
  const result = schedule({ ...once.problem, goal: 'latency' }, { effort: 2000 });
  if (!result.schedule) throw ourBug(noSchedule(result.status));
  return applySchedule(once, result.schedule);
}

export const simpleBound = (bounds: readonly Bound[]): number => Math.max(1, ...bounds.map(({ cycles }) => cycles));

/** A block's schedule, with the problem that it solves and what was proved. */
export interface Solved {
  readonly body: ScheduledBlock;
  readonly problem: Problem;
  readonly result: Result;
}
