/** Which wires, ops and registers of a core can go, and which wires a new kernel needs. */
import type { Core } from '../../model/core.js';
import { budgetOutOfReach } from '../../model/diagnostics/core-sizing.js';
import { missedGoal } from '../../model/diagnostics/diagnostic.js';
import type { Answer } from '../../model/sizing.js';
import { muxInputsOf } from '../area/index.js';
import { trimmingCuts, wireCuts } from './cuts.js';
import { meets, requireCompiled, type Lab, type Tried, type Workload } from './lab.js';
import { shrink } from './shrink.js';
import { cyclesIn } from './trial.js';
import { rewired, wiresOf } from './wiring.js';

function requireBudgets(tried: Tried, loads: readonly Workload[]): void {
  requireCompiled(tried);
  const misses = loads.flatMap(({ kernel, budget = Infinity }, at) => {
    const { cycles, limit } = tried.trials[at].report!;
    return cycles > budget ? budgetOutOfReach(kernel.span, budget, cycles, limit.reason) : [];
  });
  if (misses.length > 0) throw missedGoal(...misses);
}

/** Each kernel keeps its cycles, or its budget if it has one. */
export async function trim(lab: Lab, core: Core, loads: readonly Workload[]): Promise<Answer> {
  const [base] = await lab.prove([core], loads);
  requireBudgets(base, loads);
  const goals = loads.map(({ budget }, at) => budget ?? cyclesIn(base.trials[at]));
  const smallest = (await shrink(lab, base, { loads, goals, cuts: trimmingCuts })) ?? base;
  return { base: lab.offer(core.name, base, loads), cores: [lab.offer(`${core.name}-trimmed`, smallest, loads, core)] };
}

/** Every operand can read every file and field, and every file can take every result. */
function fullyWired(core: Core): Core {
  const names = (...lists: (readonly { name: string }[])[]): string[] => lists.flat().map(({ name }) => name);
  const [holders, makers] = [names(core.files, core.immediates), names(core.units, core.memories, core.inputs)];
  return rewired(core, ({ owner, sources }) => {
    if (owner.kind === 'bus') return sources;
    const reached = core.buses.filter(({ name }) => sources.includes(name)).flatMap(({ from }) => from);
    const more = owner.kind === 'file' ? [...makers, ...holders].filter((name) => !reached.includes(name)) : holders;
    return [...new Set([...sources, ...more])];
  });
}

/** A kernel with no budget has only to compile, or to keep its cycles if it already does. */
export async function connect(lab: Lab, core: Core, loads: readonly Workload[]): Promise<Answer> {
  const [base] = await lab.prove([core], loads);
  const goals = loads.map(({ budget }, at) => budget ?? base.trials[at].report?.cycles);
  const answer = (tried: Tried): Answer => ({
    base: lab.offer(core.name, base, loads),
    cores: [lab.offer(`${core.name}-wired`, tried, loads, core)],
  });
  if (meets(base, goals)) return answer(base);
  const [generous] = await lab.prove([fullyWired(core)], loads);
  requireBudgets(
    generous,
    loads.map((load, at) => ({ ...load, budget: goals[at] })),
  );
  const own = new Set(wiresOf(core));
  const fewest = await shrink(lab, generous, {
    loads,
    goals,
    cuts: (wired, usage) => wireCuts(wired, usage).filter(({ name }) => !own.has(name)),
    cost: (wired) => wiresOf(wired).length + muxInputsOf(wired),
    finish: (wired) => wired,
  });
  return answer(fewest ?? generous);
}
