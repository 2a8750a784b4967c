/** Which wires a new kernel needs. */
import { parseOpExpression } from '../../frontend/op-expression.js';
import type { Core, RegisterFile, Unit } from '../../model/core.js';
import { MicrofoldError } from '../../model/diagnostics/diagnostic.js';
import { formatExpression } from '../../model/expression.js';
import { hull, rangeOf, type IntType } from '../../model/integers.js';
import { isBuildable } from '../../model/ranged-expression.js';
import type { Answer } from '../../model/sizing.js';
import { muxInputsOf } from '../../hardware/area/index.js';
import { wireCuts } from './cuts.js';
import { meets, requireBudgets, type Lab, type Workload } from './lab.js';
import { shrink } from './shrink.js';
import { edited, rewired, wiresOf } from './wiring.js';

/** A wider source can leave an op with no meaning, as a shift by a count that may be negative has none. */
function staysSound(core: Core, { inputs, ops, type, span }: Unit): boolean {
  const typeOf = (name: string): IntType => (core.parts.get(name) as RegisterFile).type;
  const ranges = new Map(inputs.map(({ name, sources }) => [name, sources.map(typeOf).map(rangeOf).reduce(hull)]));
  const operands = new Map([...ranges].map(([name, range]) => [name, { range }]));
  try {
    return ops.every(({ expression }) =>
      isBuildable(parseOpExpression(span, formatExpression(expression), ranges), operands, type.bits),
    );
  } catch (error) {
    if (error instanceof MicrofoldError) return false;
    throw error;
  }
}

function withAllSources(core: Core, unit: Unit, holders: readonly string[]): Unit {
  for (const at of unit.inputs.keys())
    for (const holder of holders) {
      const input = unit.inputs[at];
      const { sources, cycle } = input;
      // An immediate is gone by the time that a late input is read.
      if (cycle && core.parts.get(holder)!.kind !== 'file') continue;
      const wider = { ...unit, inputs: unit.inputs.with(at, { ...input, sources: [...sources, holder] }) };
      if (!sources.includes(holder) && staysSound(core, wider)) unit = wider;
    }
  return unit;
}

/** Every operand can read every file and field, and every file can take every result. */
function fullyWired(core: Core): Core {
  const names = (...lists: (readonly { name: string }[])[]): string[] => lists.flat().map(({ name }) => name);
  const [holders, makers] = [names(core.files, core.immediates), names(core.units, core.memories, core.inputs)];
  const units = core.units.map((unit) => withAllSources(core, unit, holders));
  return rewired(edited(core, { units }), ({ owner, sources }) => {
    if (owner.kind === 'bus' || owner.kind === 'unit') return sources;
    const reached = core.buses.filter(({ name }) => sources.includes(name)).flatMap(({ from }) => from);
    const more = owner.kind === 'file' ? [...makers, ...holders].filter((name) => !reached.includes(name)) : holders;
    return [...new Set([...sources, ...more])];
  });
}

/** The fewest new wires with which these kernels keep their budgets. */
async function fewestWires(lab: Lab, core: Core, loads: readonly Workload[]): Promise<Core> {
  const [generous] = await lab.prove([fullyWired(core)], loads);
  requireBudgets(generous, loads);
  const own = new Set(wiresOf(core));
  const fewest = await shrink(lab, generous, {
    loads,
    goals: loads.map(({ budget }) => budget),
    cuts: (wired, usage) => wireCuts(wired, usage).filter(({ name }) => !own.has(name)),
    cost: (wired) => wiresOf(wired).length + muxInputsOf(wired),
    finish: (wired) => wired,
  });
  return (fewest ?? generous).core;
}

/**
 * A kernel with no budget has only to compile, or to keep its cycles if it already does. Wires are chosen for the kernels
 * that need them; one that they slow down joins those.
 */
export async function connect(lab: Lab, core: Core, loads: readonly Workload[]): Promise<Answer> {
  const [base] = await lab.prove([core], loads);
  const bound = loads.map((load, at) => ({ ...load, budget: load.budget ?? base.trials[at].report?.cycles }));
  const wanting = new Set<Workload>();
  for (let tried = base; ;) {
    const unmet = bound.filter(({ budget }, at) => !meets({ core, trials: [tried.trials[at]] }, [budget]));
    if (unmet.length === 0)
      return { base: lab.offer(core.name, base, loads), cores: [lab.offer(`${core.name}-wired`, tried, loads, core)] };
    for (const load of unmet) wanting.add(load);
    [tried] = await lab.prove([await fewestWires(lab, core, [...wanting])], loads);
  }
}
