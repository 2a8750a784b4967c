/** Maps a system, with the compiler for its kernels, and picks a point of its front. */
import { badInput, missedGoal, ourBug } from '../../model/diagnostics/diagnostic.js';
import { notBuildable, pointRejected, systemOverBudget } from '../../model/diagnostics/systems.js';
import { isBuildable, type Point, type System } from '../../model/system.js';
import { DEFAULT_EFFORT } from '../../scheduler/index.js';
import { mapSystem, type Answer, type BuiltPoint, type Compile, type MapOptions } from '../../system/index.js';
import { compile, passCycles } from '../compile.js';
import { quickFaults } from './verify.js';

export type { Answer, BuiltPoint, MapOptions };

/** Every point has passed the checker, and every point of a buildable system a short run against the reference. */
export function solveSystem(system: System, options: MapOptions = {}): Answer {
  const given = options.timeLimitSeconds === undefined ? options.effort : undefined;
  const effort = Math.min(given ?? Infinity, DEFAULT_EFFORT);
  const deadline = performance.now() + 1000 * (options.timeLimitSeconds ?? Infinity);
  const shouldStop = (): boolean => performance.now() > deadline || options.shouldStop?.() === true;
  const compileOne: Compile = (kernel, core, stages) => {
    const { report, images, ports } = compile(kernel, core, { effort, stages, shouldStop });
    return { report: { ...report, cycles: passCycles(core, report) }, images, ports };
  };
  const answer = mapSystem(system, compileOne, { ...options, effort: given });
  const faults = isBuildable(system) ? answer.points.flatMap((point) => quickFaults(system, point as BuiltPoint)) : [];
  if (faults.length > 0) throw ourBug(pointRejected(faults));
  return answer;
}

/** The cheapest point that meets the budget, or else the fastest. */
export const nearestPoint = ({ points }: Answer, budget = 0): Point | undefined =>
  points.find(({ period }) => period <= budget) ?? points.at(-1);

/** As `nearestPoint`, but throws if there is none, or if it misses the budget. */
export function chosenPoint(answer: Answer, budget?: number): Point {
  const point = nearestPoint(answer, budget);
  if (!point) throw missedGoal(answer.failure!);
  if (budget !== undefined && point.period > budget)
    throw missedGoal(systemOverBudget(answer.system.span, budget, point.period));
  return point;
}

/** `what` is the flag or command that needs it. */
export function requireBuildable(system: System, what: string): void {
  if (!isBuildable(system))
    throw badInput(notBuildable(system.tasks.find(({ kernel }) => !kernel)?.span ?? system.span, what));
}
