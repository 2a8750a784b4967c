/** The passes that take one loop program to microcode, in their order. */
import type { Memory } from '../../model/core.js';
import { noHome, unsoundLoops } from '../../model/diagnostics/compiling.js';
import { missedGoal, ourBug } from '../../model/diagnostics/diagnostic.js';
import { narrowestType, rangeOf, typeName } from '../../model/integers.js';
import type { KernelArray } from '../../model/kernel.js';
import { arraysOf, type LoopArray, type LoopProgram, type Scalar } from '../../model/loop-ir/ir.js';
import { printProgram } from '../../model/loop-ir/print.js';
import { verifyProgram } from '../../model/loop-ir/verify.js';
import { isVirtual } from '../bind/blocks.js';
import { sequencingOfFlat } from '../flatten/index.js';
import { foldPieces, startUpRows } from '../layout/fold.js';
import { NestLayout } from '../layout/nest.js';
import { endOf } from '../layout/rows.js';
import { KernelView } from '../legalise/as-kernel.js';
import { liftAligned } from '../legalise/lift.js';
import type { Plan } from '../legalise/plan.js';
import { scaleSums } from '../legalise/scale-sums.js';
import { splitWide } from '../legalise/wide/index.js';
import { AddressUnits } from '../memory/address-units.js';
import type { Placement } from '../memory/block-storage.js';
import { Homes, type RegisterUse } from '../memory/homes.js';
import { MemoryFull, type Layout } from '../memory/layout.js';
import { layOutArrays } from '../memory/regions.js';
import { makeAddresses } from '../memory/streams.js';
import { printNest } from '../report/forms.js';
import { busiestLoop, nestFigures } from '../report/nest.js';
import { scheduleOnce } from '../schedule/problem.js';
import type { Routers } from '../select/routers.js';
import { scheduleBlocks } from './blocks.js';
import type { Budget } from './budget.js';
import type { Generated } from './generated.js';
import { initialise } from './initialise.js';

/** The choices that are made for a whole loop program. */
export interface LoopPlan {
  /** What each block starts from. `lift` and `words` apply to all alike. */
  readonly blocks: Plan;
  readonly registers: RegisterUse;
  /** Accesses share pointers wherever they can. */
  readonly fewPointers: boolean;
  readonly copiesLines: boolean;
  /** Words are saved by pipelining less: 1, no outer loop; 2, inner loops in two stages; 3, nothing. */
  readonly compact: 0 | 1 | 2 | 3;
}

export interface LoopSetting {
  readonly routers: Routers;
  readonly budget: Budget;
  /** All of the kernel's, since each has its words whether or not the code reads it. */
  readonly params: readonly KernelArray[];
  /** The most iterations under way at once. */
  readonly stages: number;
  /** Some other program works already. */
  readonly hasty?: boolean;
}

/** The part of the effort for one overlap of neighbours. */
const OVERLAP = 0.03;
/** The effort that drafts may lose on what the core lacks. */
const DRAFT_WORK = 400_000;

function verified(program: LoopProgram): LoopProgram {
  const [fault] = verifyProgram(program);
  if (fault) throw ourBug(unsoundLoops(fault));
  return program;
}

export function legalise(program: LoopProgram, { lift, words, rescale }: Plan, routers: Routers): LoopProgram {
  if (lift || words !== 'whole') {
    const view = new KernelView(program);
    const lifted = lift ? liftAligned(view.kernel) : view.kernel;
    program = view.programOf(words === 'whole' ? lifted : splitWide(lifted, words));
  }
  return rescale ? scaleSums(program, routers.machine) : program;
}

export function layOutMemory(
  program: LoopProgram,
  plan: LoopPlan,
  { routers, params }: Pick<LoopSetting, 'routers' | 'params'>,
): { program: LoopProgram; placement: Placement; layout: Layout; print: () => string } {
  const { core } = routers.machine;
  const { meter } = routers.graph;
  Object.assign(meter, { limit: meter.work + DRAFT_WORK, forLegalising: DRAFT_WORK });
  const router = routers.of({});
  const [homes, units] = [new Homes(program, plan.blocks, router), new AddressUnits(router)];
  const unread = params
    .filter((array) => !arraysOf(program).some(({ declared }) => declared === array))
    .map((declared): LoopArray => ({ ...declared, role: 'param', range: rangeOf(declared.type), declared }));
  const { regions, layout, ...arranged } = layOutArrays(
    program,
    homes.ofArrays(unread, units),
    core,
    units,
    plan.copiesLines,
  );
  const addressed = makeAddresses(arranged.program, regions, units, plan.fewPointers);
  const rams = core.memories.filter(
    (memory) => memory.data.length > 0 && !layout.turnsWhole(memory) && layout.room(memory) > 0,
  );
  const scalarHomes = homes.ofScalars(addressed, rams, units, plan.registers);
  const addresses = new Map<Scalar, number>();
  for (const [scalar, home] of scalarHomes) {
    try {
      if (home.kind === 'memory') addresses.set(scalar, layout.reserve(home, [scalar.initial]));
    } catch (error) {
      if (!(error instanceof MemoryFull)) throw error;
      throw missedGoal(
        noHome(
          scalar.span,
          core.name,
          scalar.name,
          typeName(narrowestType(scalar.range)),
          1,
          true,
          'room',
          [home],
          new Map([[home, (home as Memory).depth]]),
        ),
      );
    }
  }
  const homeOf = (stored: Scalar | LoopArray): string => {
    if (!('role' in stored))
      return scalarHomes.get(stored)!.name + (addresses.has(stored) ? ` at ${addresses.get(stored)}` : '');
    const { memory, base, origin } = regions.get(stored)!;
    return `${memory.name} at ${base}${origin ? ` + ${origin.name}` : ''}`;
  };
  const placement = { regions, homes: scalarHomes, addresses, units };
  return { program: addressed, placement, layout, print: () => printProgram(addressed, homeOf) };
}

export function compileLoops(transformed: LoopProgram, plan: LoopPlan, setting: LoopSetting): Generated {
  const { routers, budget, params } = setting;
  const { core } = routers.machine;
  const legal = verified(legalise(verified(transformed), plan.blocks, routers));
  const { program, placement, layout, print } = layOutMemory(legal, plan, setting);
  const stages = [Infinity, Infinity, 2, 1][plan.compact];
  const { nest, presets, registers, ...scheduled } = scheduleBlocks(program, placement, layout, {
    routers,
    budget,
    plan: plan.blocks,
    stages,
    hasty: setting.hasty,
  });
  const once = initialise(presets, scheduled.layout, routers, program.span);
  const virtual = scheduleOnce(core, once.block);
  const startUp = {
    ...virtual,
    register: (value: Parameters<typeof virtual.register>[0]) =>
      isVirtual(value) ? registers.get(value.reserved!)! : virtual.register(value),
  };
  const nested = new NestLayout(core, (problem) => budget.schedule(problem, OVERLAP), plan.compact === 0);
  // The word that starts an endless loop would delay all outputs but those of a prologue.
  const overlaps = plan.compact === 0 && sequencingOfFlat(core).round !== 'forever';
  const pass = nested.pass(nest, 0, Math.min(setting.stages, overlaps ? 2 : 1));
  const microcode = foldPieces(
    core,
    startUpRows(startUp, once.clearing.rows),
    pass.pieces,
    pass.period,
    endOf(pass.pieces),
  );

  const busiest = busiestLoop(nest);
  return {
    microcode,
    startUp: [...once.clearing.code, once.block],
    body: pass.code,
    layout: once.layout,
    params: params.map((array) => {
      const [, { memory, base }] = [...placement.regions].find(([{ declared }]) => declared === array)!;
      return { array, memory, address: base };
    }),
    figures: nestFigures(core, nest, pass, nested.timings),
    found: { ...busiest.block, startUp },
    shownLoop: busiest.place,
    forms: {
      transform: () => printProgram(transformed),
      legalise: () => printProgram(legal),
      memory: print,
      select: () => printNest(nest, false),
      schedule: () => printNest(nest, true),
    },
  };
}
