/** From a linked program to a kernel: the set-up function is run once, and the entry function until its state is known. */
import { initTakesArguments, unsupportedC } from '../../model/diagnostics/c.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import type { Kernel } from '../../model/kernel.js';
import { assemble } from './assemble.js';
import type { Member } from './c-type.js';
import { LongLoop } from './execute/control.js';
import { Machine, type World } from './execute/machine.js';
import { Run } from './execute/run.js';
import { Idioms } from './idioms/recognise.js';
import { spanOf, type Definition } from './llvm/module.js';
import { Image } from './memory/image.js';
import { callEntry, portsOf } from './ports.js';
import type { Program, Routine } from './program.js';
import { Assumptions } from './state/assumptions.js';
import { Exit } from './state/exit.js';

const MOST_NARROWINGS = 8;
/** State that is still growing after so many runs is some long chain, and is given the whole range of its type. */
const PATIENT_RUNS = 24;

function routineOf(program: Program, definition: Definition): Routine {
  const routine = program.routineOf(definition);
  if (routine) return routine;
  throw badInput(
    unsupportedC(
      spanOf(definition),
      `\`${definition.name}\`, with the types of its parameters,`,
      'pass integers and arrays of them',
    ),
  );
}

/** Leaves the image as it is at power-up, and gives the assumptions for the first run. */
function setUp(world: World, entry: Definition, init: Definition | undefined): Assumptions {
  const { program, image } = world;
  const run = new Run({ name: (init ?? entry).name, span: spanOf(init ?? entry), store: image.store });
  const machine = new Machine(world, run, new Assumptions(() => 0n));
  if (init && routineOf(program, init).parameters.length > 0)
    throw badInput(initTakesArguments(spanOf(init), init.name));
  if (init) machine.call(init, []);
  const assumptions = new Assumptions((object, start, size) => machine.cells.read(object, start, size));
  for (const object of image.volatileGlobals()) assumptions.addParams(object);
  return assumptions;
}

export function elaborate(
  program: Program,
  entry: Definition,
  parameters: readonly Member[],
  init?: Definition,
): Kernel {
  const world: World = {
    program,
    image: new Image(program),
    idioms: new Idioms(),
    keys: new Map(),
    longLoops: new Set(),
  };
  const [name, span] = [entry.name, spanOf(entry)];
  const ports = portsOf(routineOf(program, entry), parameters);
  const assumptions = setUp(world, entry, init);
  for (let [runs, narrowings] = [1, 0]; ; runs++) {
    const assumed = assumptions.quantities;
    for (const quantity of assumed) quantity.forgetRun();
    const run = new Run({ name, span, isWidened: assumed.some(({ isWidened }) => isWidened) });
    const machine = new Machine(world, run, assumptions);
    let words: ReturnType<typeof callEntry>;
    try {
      words = callEntry(machine, entry, ports);
    } catch (error) {
      if (!(error instanceof LongLoop)) throw error;
      world.longLoops.add(error.loop);
      continue;
    }
    const exit = new Exit(run, machine.cells, machine.entry, assumptions);
    const hasNewState = exit.observe();
    const grown = assumptions.quantities.filter(({ holds }) => !holds);
    for (const quantity of grown) quantity.grow();
    if (grown.length > 0 && runs % PATIENT_RUNS === 0) assumptions.widenNumbersBeside(new Set(grown));
    if (assumptions.addWantedRegions() || hasNewState || grown.length > 0) continue;
    if (
      assumed.some((quantity) => quantity.canNarrow(run.firstFault !== undefined)) &&
      narrowings++ < MOST_NARROWINGS
    ) {
      for (const quantity of assumed) quantity.narrow();
      continue;
    }
    if (run.firstFault) throw run.firstFault;

    const overruns = [...run.overruns.values()];
    const type = { bits: 1, signed: false, fraction: 0 };
    const flags = overruns.map((one) => ({
      port: 'passed',
      name: 'passed',
      type,
      span: one.span,
      node: run.guards.nodeOf(one.guard),
    }));
    const states = exit.states();
    const draft = { name, span, ...words, arrays: machine.cells.arrays.finish() };
    const kernel = assemble(run, { ...draft, trace: run.nodes.graph.tracer }, states);
    if (overruns.length === 0) return kernel;
    const pragmas = overruns.map(({ bound, span }) => ({ bound, span }));
    return { ...kernel, bounds: { monitor: assemble(run, { ...draft, outputs: flags }, states), pragmas } };
  }
}
