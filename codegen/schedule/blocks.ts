/** The scheduling problem of one block of a loop program: a modulo problem for a loop's body, else a plain one. */
import type { Core } from '../../model/core.js';
import { leadersOf, type Transfer, type Value } from '../../model/transfer.js';
import type { Problem, Schedule } from '../../scheduler/index.js';
import type { BoundBlock } from '../bind/blocks.js';
import { lifetimeOf, problemOf, type Reads } from './problem.js';

export interface BlockTask {
  readonly bound: BoundBlock;
  readonly problem: Problem;
  /** For each of the problem's register files, its values. */
  readonly values: readonly (readonly Value[])[];
  /** The problem's first operation is no transfer, but the block's entry. */
  readonly skipped: number;
}

/** `stages` is given for a loop's body. */
export function blockTask(core: Core, bound: BoundBlock, stages?: number): BlockTask {
  const { block, lent } = bound;
  const isLent = (value: Value): boolean =>
    lent.some(({ file, number }) => value.file === file && value.reserved === number);
  const { problem, files } = problemOf(core, block, 'block', stages !== undefined);
  if (stages !== undefined) {
    const limits = { stages: stages < Infinity ? stages : undefined, horizon: core.sequencer.words };
    return {
      bound,
      problem: { ...problem, goal: 'period', ...limits },
      values: files.map(({ values }) => values),
      skipped: 0,
    };
  }

  // A lent register holds a value from the entry, or until the exit, like any other from its producer to its readers.
  const { transfers } = block;
  const exit = transfers.length + 1;
  const leaders = leadersOf(transfers);
  const lifetimes = new Map<Value, Reads & { producer: number }>();
  transfers.forEach(({ template, operands, destinations }: Transfer, index) => {
    const operation = leaders[index] + 1;
    for (const [input, operand] of operands.entries()) {
      if (operand.kind !== 'register') continue;
      if (isLent(operand.value) && !lifetimes.has(operand.value))
        lifetimes.set(operand.value, { producer: 0, reads: [] });
      lifetimes.get(operand.value)?.reads.push([operation, template.inputs[input].cycle]);
    }
    for (const { value } of destinations)
      if (!value.file.isChain && (value.reserved === undefined || isLent(value)))
        lifetimes.set(value, { producer: operation, reads: isLent(value) ? [[exit]] : [] });
  });
  const groups = core.files
    .map((file) => ({ file, values: [...lifetimes.keys()].filter((value) => value.file === file) }))
    .filter(({ values }) => values.length > 0);
  const ends = problem.operations.flatMap(({ latency }, index) => [
    { from: 0, to: index + 1, delay: 1, distance: 0 },
    { from: index + 1, to: exit, delay: latency, distance: 0 },
  ]);
  return {
    bound,
    values: groups.map(({ values }) => values),
    skipped: 1,
    problem: {
      ...problem,
      goal: 'latency',
      operations: [{ id: 'entry', latency: 1, uses: [] }, ...problem.operations, { id: 'exit', latency: 1, uses: [] }],
      edges: [...problem.edges.map((edge) => ({ ...edge, from: edge.from + 1, to: edge.to + 1 })), ...ends],
      stores: groups.map(({ file, values }) => ({
        name: file.name,
        registers: file.size - block.reserved.get(file)!,
        values: values.map((value) => lifetimeOf(lifetimes.get(value)!)),
      })),
    },
  };
}

/** Whether the values fit their files when the operations run one at a time, so that a schedule is sure to be found. */
export function fitsInOrder({ stores = [], operations }: Problem): boolean {
  return stores.every(({ registers, values }) => {
    const changes = new Int32Array(operations.length + 1);
    for (const { producer, readers } of values) {
      changes[producer]++;
      changes[Math.max(producer + 1, ...readers)]--;
    }
    let held = 0;
    return changes.every((change) => (held += change) <= registers);
  });
}

/** The cycle of each transfer, from 0. */
export function startsOf({ bound, skipped }: BlockTask, { start }: Schedule): number[] {
  const own = leadersOf(bound.block.transfers).map((leader) => start[skipped + leader]);
  const first = Math.min(...own);
  return own.map((cycle) => cycle - first);
}
