/** The library's side of `explore`. */
import { exploreCores as answerAboutCores } from '../explore/cores.js';
import { exploreFront as findFront, type Front } from '../explore/front.js';
import { badArgument } from '../../model/diagnostics/calls.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import type { Exploration } from '../../model/sizing.js';
import { checked, kernelOf, requireCounts, sourceOf, type CSource, type Source } from './arguments.js';
import { guarded } from './error.js';

export type { Exploration, Front };

/** Each graph is a DOT graph or a kernel. They take turns on one set of units. */
export function exploreFront(
  graphs: readonly { readonly graph: Source | CSource; readonly budget?: number }[],
  library: Source,
  options: {
    budget?: number;
    maxArea?: number;
    maxUnits?: Readonly<Record<string, number>>;
    free?: readonly string[];
    effort?: number;
    timeLimitSeconds?: number;
    jobs?: number;
  } = {},
): Promise<Front> {
  return guarded(() => {
    const { budget, maxArea, maxUnits, free, effort, timeLimitSeconds, jobs } = checked(options);
    if (!(Array.isArray(graphs) && graphs.length > 0)) throw badInput(badArgument('graphs', 'an array of one or more'));
    if (maxArea !== undefined && !(maxArea >= 0)) throw badInput(badArgument('maxArea', 'a number, 0 or more'));
    requireCounts('maxUnits', maxUnits);
    return findFront(
      graphs.map((one) => ({ source: kernelOf(one?.graph, 'graph'), budget: checked(one).budget })),
      sourceOf(library, 'library'),
      { budget, maxArea, maxUnits, free, effort, timeLimitSeconds, jobs },
    );
  });
}

export interface Workload {
  readonly kernel: Source | CSource;
  readonly budget?: number;
  /** For `cover`: every step must run it. */
  readonly required?: boolean;
}

/** Every question but `design` needs a `target`. */
export function exploreCores(
  question: Exploration['question'],
  kernels: readonly Workload[],
  options: {
    target?: Source;
    areaModel?: Source;
    most?: number;
    candidates?: number;
    effort?: number;
    jobs?: number;
  } = {},
): Promise<Exploration> {
  return guarded(() => {
    const { target, areaModel, most, candidates, effort, jobs } = checked(options);
    const questions = ['design', 'trim', 'wire', 'advise', 'cover'];
    if (!questions.includes(question)) throw badInput(badArgument('question', `one of ${questions.join(', ')}`));
    if (!(kernels?.length > 0)) throw badInput(badArgument('kernels', 'an array of one or more'));
    return answerAboutCores({
      question,
      kernels: kernels.map((one) => ({ ...checked(one), kernel: kernelOf(one.kernel, 'kernel') })),
      target: question === 'design' ? undefined : sourceOf(target!, 'target'),
      areaModel: areaModel && sourceOf(areaModel, 'areaModel'),
      most,
      candidates,
      effort,
      jobs,
    });
  });
}
