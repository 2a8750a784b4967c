/** Where the transfers go that the kernel did not ask for. All of it is read from the finished code. */
import { kernelLineOf, lineLabel, type KernelLine } from '../../../model/source.js';
import type { Machine } from '../../machine/machine.js';
import type { Run } from '../runs.js';
import { findCopies, type Memories } from './copies.js';
import { addressSteps, dataSteps, stepsOf, type Step } from './dataflow.js';
import { surplusOf, type OperatorCounts } from './splitting.js';

export interface Overhead {
  readonly kind: 'addresses' | 'splitting' | 'spills' | 'copies';
  /** In one iteration. */
  readonly transfers: number;
  /** Source lines, those with the most first. */
  readonly lines: readonly number[];
  /** In C, if some line is not in the entry function's file: the file of each, and `null` for that one. */
  readonly files?: readonly (string | null)[];
}

export interface FinishedCode extends Memories {
  readonly startUp: readonly Run[];
  readonly runs: readonly Run[];
}

/** A word that holds nothing from one iteration to the next, or a second look at one that this block has written. */
const isSpill = ({ word, isReload }: Step): boolean => isReload || (word !== undefined && !word.isCarried);

/** A store of a word that has only been loaded, as when a delay line is moved along. */
function storesLoad({ transfer, sources }: Step, copies: ReadonlySet<Step>): boolean {
  let writers = transfer.template.kind === 'write' ? sources[1] : [];
  for (const seen = new Set<Step>(); writers.length === 1 && copies.has(writers[0]) && !seen.has(writers[0]);) {
    seen.add(writers[0]);
    writers = writers[0].sources.flat();
  }
  return writers.length === 1 && writers[0].transfer.template.kind === 'read' && !isSpill(writers[0]);
}

/** The kinds that there are, the largest first. `operators` are the kernel's. */
export function overheadOf(code: FinishedCode, operators: OperatorCounts, machine: Machine): Overhead[] {
  const all = stepsOf(code.startUp, code.runs);
  const steps = all.filter(({ times }) => times > 0);
  const [data, addresses] = [dataSteps(steps), addressSteps(steps)];
  const { copies, constants } = findCopies(all, code);
  const kindOf = (step: Step): Overhead['kind'] | undefined => {
    if (addresses.has(step) && !data.has(step) && step.transfer.template.kind !== 'receive') return 'addresses';
    if (isSpill(step)) return 'spills';
    if (copies.has(step) || storesLoad(step, copies)) return 'copies';
    return constants.has(step) ? 'splitting' : undefined;
  };
  const ops = steps.filter((step) => step.transfer.template.kind === 'op' && !kindOf(step));
  const surplus = surplusOf(ops, operators, machine);

  const tallies = new Map<Overhead['kind'], Map<string, KernelLine & { count: number }>>();
  for (const step of steps) {
    const [kind, line] = [kindOf(step), kernelLineOf(step.transfer.span)];
    const count = kind ? step.times : surplus.get(step);
    if (!count) continue;
    const tally = tallies.get(kind ?? 'splitting') ?? new Map();
    tallies.set(
      kind ?? 'splitting',
      tally.set(lineLabel(line), { ...line, count: (tally.get(lineLabel(line))?.count ?? 0) + count }),
    );
  }
  return [...tallies]
    .map(([kind, tally]) => {
      const lines = [...tally.values()].sort((a, b) => b.count - a.count || a.line - b.line);
      return {
        kind,
        transfers: lines.reduce((sum, { count }) => sum + count, 0),
        lines: lines.map(({ line }) => line),
        ...(lines.some(({ file }) => file) && { files: lines.map(({ file }) => file ?? null) }),
      };
    })
    .sort((a, b) => b.transfers - a.transfers);
}
