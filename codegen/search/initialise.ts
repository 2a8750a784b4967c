/** All that runs once: loops that clear long stretches of a RAM that has no image, and then the start-up block. */
import type { Memory } from '../../model/core.js';
import { startsAtZero } from '../../model/diagnostics/compiling.js';
import { missedGoal } from '../../model/diagnostics/diagnostic.js';
import { point } from '../../model/integers.js';
import { BlockBuilder } from '../../model/loop-ir/edit.js';
import { scalarsOf, type LoopArray, type Statement } from '../../model/loop-ir/ir.js';
import type { Span } from '../../model/source.js';
import type { Block, Code } from '../../model/transfer.js';
import type { Preset } from '../bind/inventory.js';
import { startUp } from '../bind/start-up.js';
import { NestLayout } from '../layout/nest.js';
import { endOf, merged, type Row } from '../layout/rows.js';
import { FIRST_PLAN } from '../legalise/plan.js';
import { AddressUnits } from '../memory/address-units.js';
import type { InitialWord, Layout } from '../memory/layout.js';
import { makeAddresses } from '../memory/streams.js';
import type { Routers } from '../select/routers.js';
import { isRefusal } from './block-search.js';
import { scheduleBlocks } from './blocks.js';
import { Budget } from './budget.js';

export interface StartUp {
  readonly clearing: { readonly rows: readonly Row[]; readonly code: Code };
  readonly block: Block;
  readonly layout: Layout;
}

/** Fewer equal words than this are stored one by one. */
const SHORTEST_RUN = 6;
const EFFORT = 50_000;

/** Stretches of equal words. Zeros may have gaps between them, where nothing minds what is stored. */
function runsOf(words: readonly InitialWord[]): InitialWord[][] {
  const runs: InitialWord[][] = [];
  for (const word of words) {
    const last = runs.at(-1)?.at(-1);
    if (
      last?.memory === word.memory &&
      last.value === word.value &&
      (word.value === 0n || last.address + 1 === word.address)
    )
      runs.at(-1)!.push(word);
    else runs.push([word]);
  }
  return runs;
}

/** The loops leave alone the registers that the start-up block has reserved, some of which keep the zero of reset. */
function clearingLoops(
  runs: readonly InitialWord[][],
  { block, layout }: Omit<StartUp, 'clearing'>,
  routers: Routers,
  span: Span,
): StartUp | undefined {
  const { core } = routers.machine;
  const regions = new Map<LoopArray, { memory: Memory; base: number; space: { memory: string; modulus: number } }>();
  const body = runs.map((run): Statement => {
    const [{ memory, address, value }, trips] = [run[0], run.at(-1)!.address - run[0].address + 1];
    const array = {
      name: memory.name,
      role: 'data',
      range: point(value),
      span,
      initial: new Array<undefined>(trips),
    } as const;
    regions.set(array, { memory, base: address, space: { memory: memory.name, modulus: memory.depth } });
    const to = new BlockBuilder(span);
    to.add({ kind: 'store', array, base: 0, strides: [1], value: to.constant(value) }, array.range);
    return { trips, span, body: [to.finish()] };
  });
  const units = new AddressUnits(routers.of({}, [], false));
  const program = makeAddresses({ name: 'clearing', span, body }, regions, units, true);
  const free = core.files.filter((file) => block.reserved.get(file)! < file.size);
  const homes = new Map(scalarsOf(program).map((pointer) => [pointer, units.fileFor(pointer.space!, free)!]));
  if ([...homes.values()].includes(undefined!)) return undefined;
  try {
    const budget = new Budget(routers, { effort: EFFORT });
    const setting = { routers, budget, plan: FIRST_PLAN, stages: 1, taken: block.reserved };
    const scheduled = scheduleBlocks(program, { regions, homes, addresses: new Map(), units }, layout, setting);
    const { pieces, period, code } = new NestLayout(core, (problem) => budget.schedule(problem, 0.1), false).pass(
      scheduled.nest,
      0,
      1,
    );
    return {
      clearing: { rows: merged(pieces, 1, 0, Math.max(period, endOf(pieces))), code },
      block,
      layout: scheduled.layout,
    };
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

export function initialise(presets: readonly Preset[], layout: Layout, routers: Routers, span: Span): StartUp {
  const router = routers.of({}, [], false);
  const words = routers.blankRam ? layout.initialWords() : [];
  const { name, sequencer } = routers.machine.core;
  const [register, word] = [
    sequencer.fixed && presets.find(({ value }) => value !== 0n),
    (sequencer.fixed && words[0]) || layout.initialWords().find(({ memory, value }) => memory.rotates && value !== 0n),
  ];
  if (register || word)
    throw missedGoal(startsAtZero(span, name, `\`${register ? register.file.name : word!.memory.name}\``));
  const runs =
    routers.machine.core.sequencer.loops > 0 ? runsOf(words).filter(({ length }) => length >= SHORTEST_RUN) : [];
  const cleared = new Set(runs.flat());
  const looped =
    runs.length > 0 &&
    clearingLoops(
      runs,
      startUp(
        presets,
        layout,
        router,
        span,
        words.filter((word) => !cleared.has(word)),
      ),
      routers,
      span,
    );
  return looped || { clearing: { rows: [], code: [] }, ...startUp(presets, layout, router, span, words) };
}
