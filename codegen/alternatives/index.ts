/** Lets the scheduler choose a block's matches, units, routes, copies and spills while it places cycles and registers. */
import type { RegisterFile } from '../../model/core.js';
import { chooseProgram, type ChoiceOptions } from '../../scheduler/alternatives/index.js';
import type { Layout } from '../memory/layout.js';
import { blockOf, serialOrderOf, type ChosenBlock } from './block.js';
import { Enumerator, type Site } from './enumerate.js';
import { IncumbentImport, type Incumbent } from './incumbent.js';
import { ChoiceProblem, type Pointers } from './problem.js';
import type { Held } from './table.js';

export type { ChosenBlock, Held, Incumbent, Site };

export interface Request extends Omit<ChoiceOptions, 'incumbent' | 'accepts'> {
  /** Without one, the block is searched whole. */
  readonly incumbent?: Incumbent;
  /** The registers of a file that the block may use, those of the cells that it writes among them. */
  free(this: void, file: RegisterFile): number;
  readonly pointers: Pointers;
  readonly stages?: number;
  readonly horizon?: number;
}

export interface Outcome {
  /** Makes the block that was found. `reserve` numbers the registers that outlive an iteration. */
  readonly found?: (reserve: (held: Held, file: RegisterFile) => number) => { block: ChosenBlock; layout: Layout };
  /** More effort might have given fewer cycles. */
  readonly isCutShort: boolean;
  readonly work: number;
}

/** The most regret that an alternative may have, for a whole block and for windows: the first that gives few enough. */
const WHOLE_REGRETS = [12, 5, 3.6];
const WINDOW_REGRETS = [6, 2.6, 1.2];
const MOST_FOR_WHOLE = 3000;
const MOST_FOR_WINDOWS = 9000;
const ALTERNATIVE_WORK = 10;

export function chooseAlternatives(
  given: Site,
  { incumbent, free, pointers, stages, horizon, ...options }: Request,
): Outcome {
  const { machine } = given.solver.router;
  const [regrets, most] = incumbent ? [WINDOW_REGRETS, MOST_FOR_WINDOWS] : [WHOLE_REGRETS, MOST_FOR_WHOLE];
  let [site, enumerator]: [Site, Enumerator?] = [given];
  for (const regret of regrets) {
    site = { ...given, layout: given.layout.fork() };
    enumerator = new Enumerator(site, regret);
    if (enumerator.run(regret === regrets.at(-1) ? 2 * most : most)) break;
    enumerator = undefined;
  }
  if (!enumerator) return { isCutShort: true, work: 0 };
  const imported = incumbent && new IncumbentImport(incumbent, enumerator, site.lowered.terms, machine);
  const problem = new ChoiceProblem(
    machine.core,
    enumerator.table,
    (file) => (file.isChain ? 1 : free(file)),
    machine.core.flattened ? new Map() : pointers,
    { stages, horizon },
  );
  const start = imported?.programIn(problem);
  const setUp = ALTERNATIVE_WORK * problem.choices.alternatives.length;
  if (incumbent && !start) return { isCutShort: false, work: setUp };
  const { program, isCutShort, work } = chooseProgram(problem.choices, {
    ...options,
    incumbent: start,
    accepts: (found) => serialOrderOf(problem, found) !== undefined,
  });
  const found: Outcome['found'] = (reserve) => ({
    block: blockOf(problem, program!, site.layout, reserve),
    layout: site.layout,
  });
  return { found: program && found, isCutShort, work: setUp + work };
}
