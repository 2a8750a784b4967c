/** The body of a loop, as the scheduler chooses it among its alternatives. */
import type { RegisterFile } from '../../model/core.js';
import { wrapTo } from '../../model/integers.js';
import { checkSchedule, type Schedule } from '../../scheduler/index.js';
import { chooseAlternatives, type Request } from '../alternatives/index.js';
import { heldScalars, type BlockSite, type HeldScalar, type Virtual } from '../bind/blocks.js';
import type { Plan } from '../legalise/plan.js';
import { fixedWord } from '../memory/addressing.js';
import { lowerPlacedBlock } from '../memory/block-storage.js';
import { blockTask, type BlockTask } from '../schedule/blocks.js';
import { scheduleOf } from '../schedule/problem.js';
import { Router } from '../select/router.js';
import { Solver } from '../select/solver.js';
import { findUsage } from '../select/usage.js';

export interface ChosenBody {
  readonly found?: { readonly task: BlockTask; readonly schedule: Schedule };
  readonly work: number;
}

export function chooseBody(
  site: BlockSite,
  plan: Plan,
  router: Router,
  stages: number,
  request: Omit<Request, 'free' | 'pointers'>,
): ChosenBody {
  const { core } = router.machine;
  // Its schedule would know nothing of bundles and late inputs.
  if (core.flattened || router.machine.hasLateInputs) return { work: 0 };
  const { cells, ...lowered } = lowerPlacedBlock(
    site.nested,
    site.placement,
    { ...plan, snapshots: false },
    router.machine,
  );
  const held = heldScalars(site, cells);
  const isWritten = ({ cell }: HeldScalar): boolean =>
    lowered.effects.some((effect) => effect.kind === 'assign' && effect.cell === cell);
  const taken = (file: RegisterFile, by: readonly { file: RegisterFile }[]): number =>
    (site.taken.get(file) ?? 0) + by.filter((one) => one.file === file).length;
  const { found, work } = chooseAlternatives(
    {
      lowered,
      solver: new Solver(router, lowered.terms, findUsage(lowered.effects), {
        explore: plan.explore,
        deepest: 2,
        thorough: true,
      }),
      open: [],
      layout: site.layout,
      spareWord: (layout, memory) => fixedWord(lowered.terms, memory, layout.reserve(memory, [undefined])),
    },
    {
      ...request,
      stages: stages < Infinity ? stages : undefined,
      horizon: core.sequencer.words,
      pointers: new Map(),
      free: (file) =>
        file.size -
        taken(
          file,
          held.filter((one) => !isWritten(one)),
        ),
    },
  );
  if (!found) return { work };
  const constants = new Set<Virtual>();
  const { block, layout } = found(({ cell, initial }, file) => {
    if (cell) return held.find((one) => one.cell === cell)!.virtual.number;
    const constant = wrapTo(initial!, file.type);
    const virtual = site.virtuals.of(`${file.name} ${constant}`, file, constant);
    constants.add(virtual);
    return virtual.number;
  });
  const reserved = [...held.map(({ virtual }) => virtual), ...constants];
  const counts = new Map(core.files.map((file) => [file, taken(file, reserved)]));
  const bound = {
    block: { transfers: block.transfers, reserved: counts },
    reserved,
    lent: [],
    constants: [...constants],
    layout,
  };
  const task = blockTask(core, bound, stages);
  const schedule = scheduleOf({ files: task.values.map((values) => ({ file: values[0].file, values })) }, block);
  return { work, found: checkSchedule(task.problem, schedule).length === 0 ? { task, schedule } : undefined };
}
