/**
 * Chooses the shape of the code. A frame is its sample's code, run once for each sample. Any other kernel is unrolled
 * whole, which suits short loops, or keeps its loops; where either might be the faster, both are compiled.
 */
import { tooLongToUnroll } from '../../model/diagnostics/compiling.js';
import { missedGoal, type MicrofoldError } from '../../model/diagnostics/diagnostic.js';
import type { Kernel } from '../../model/kernel.js';
import { sequencingOfFlat } from '../flatten/index.js';
import { findDelayLines } from '../frames/delay-lines.js';
import { framesOf, type Frame } from '../frames/frames.js';
import { fold } from '../layout/fold.js';
import { bindPorts, requireSingleWords } from '../legalise/ports.js';
import { capacityOf } from '../machine/capacity.js';
import { printKernel, printNest } from '../report/forms.js';
import { frameFigures } from '../report/nest.js';
import { figuresOf, withJumpWord } from '../report/report.js';
import type { Routers } from '../select/routers.js';
import { isHopeless, unrolledCycles } from '../transform/estimate.js';
import { isRefusal } from './block-search.js';
import { Clock, Interrupted } from './clock.js';
import type { Generated } from './generated.js';
import { LoopSearch } from './loop-search.js';
import { firstPlan } from './neighbours.js';
import { search, type SearchOptions } from './search.js';
import { Selector } from './selection.js';

/** In nodes: a kernel that is quick to compile unrolled, and the largest that is unrolled when its loops would do. */
const SHORT = 1200;
const LONGEST_UNROLLED = 6000;
/** Unrolled code keeps a frame's words in registers and spills them one by one, so a long kernel with more loses. */
const FEW_PORT_WORDS = 32;
/** Loops are tried against unrolled code of at least this many cycles. */
const FEWEST_CYCLES = 48;
/** In nodes for each word of the program memory. */
const VAST = 50;
/** A sample of up to this many cycles may lose much by being rounded up to whole cycles. */
const SHORT_SAMPLE = 12;

interface Setting extends SearchOptions {
  readonly clock: Clock;
}

/** The part of the time for unrolled code, if loops are to be tried after it. */
const BEFORE_LOOPS = 0.6;

function unrolled(kernel: Kernel, routers: Routers, options: Setting, part = 1): Generated {
  const { selection, ...found } = search(new Selector(kernel, routers), options.clock.share(options, part));
  const { clearing, block, layout } = selection.startUp;
  return {
    microcode: fold(routers.machine.core, found.startUp, found.body, clearing.rows),
    startUp: [...clearing.code, block],
    body: [found.body.block],
    layout,
    params: selection.params,
    figures: figuresOf(found, routers.machine.core),
    found,
    forms: { select: () => printNest([found], false), schedule: () => printNest([found], true) },
  };
}

function orRefusal<Result>(action: () => Result): Result | MicrofoldError {
  try {
    return action();
  } catch (error) {
    if (isRefusal(error)) return error;
    if (error instanceof Interrupted && error.hasProgram) return error.refusal;
    throw error;
  }
}

const isTooLong = ({ diagnostics }: MicrofoldError): boolean => diagnostics.at(-1)!.code === 'MF410';

/** Unrolls the kernel, and keeps that unless loops do better. They are not looked for if it comes near its floor. */
function unrolledFirst(
  kernel: Kernel,
  routers: Routers,
  options: Setting,
  floor: number,
  loops: () => LoopSearch,
): Generated {
  const flat = orRefusal(() =>
    unrolled(kernel, routers, options, kernel.trace?.items.some((item) => typeof item !== 'number') ? BEFORE_LOOPS : 1),
  );
  if (!isRefusal(flat)) {
    const { cycles } = flat.figures;
    return (
      (cycles >= Math.max(FEWEST_CYCLES, 1.1 * floor, (options.enough ?? 0) + 1, (options.floor ?? 0) + 1) &&
        loops().run(cycles)) ||
      flat
    );
  }
  const looped = loops();
  const found = looped.candidates.length > 0 ? orRefusal(() => looped.run()!) : flat;
  if (!isRefusal(found)) return found;
  throw isTooLong(flat) && isTooLong(found) ? found : flat;
}

function unrolledIfPossible(kernel: Kernel, routers: Routers, options: Setting): Generated {
  const { machine } = routers;
  if (!isHopeless(kernel, machine)) return unrolled(kernel, routers, options);
  const [{ core }, capacity] = [machine, capacityOf(machine)];
  const needed = Math.ceil(unrolledCycles(kernel, core, capacity));
  throw missedGoal(tooLongToUnroll(kernel.span, core, needed, !capacity.multipliesSignals));
}

/** Splitting a kernel's wide values multiplies its ops. */
function isHopelessWhenSplit(kernel: Kernel, routers: Routers): boolean {
  const selector = new Selector(kernel, routers);
  return isHopeless(selector.subject(firstPlan(selector)).kernel, routers.machine);
}

function loopedOrUnrolled(kernel: Kernel, routers: Routers, options: Setting): Generated {
  const { machine } = routers;
  const { loops, words } = machine.core.sequencer;
  if (loops === 0) return unrolledIfPossible(kernel, routers, options);
  // Most of a kernel's nodes are ops, so a vast one needs no count.
  const floor =
    kernel.nodes.length > VAST * words ? Infinity : unrolledCycles(kernel, machine.core, capacityOf(machine));
  if (kernel.nodes.length <= SHORT && floor <= words)
    return unrolledFirst(
      kernel,
      routers,
      options,
      floor,
      () => new LoopSearch(kernel, routers, options.clock.share(options)),
    );
  const looped = new LoopSearch(kernel, routers, options.clock.share(options));
  if (looped.candidates.length === 0) return unrolledIfPossible(kernel, routers, options);
  const isSmall =
    kernel.nodes.length <= LONGEST_UNROLLED && kernel.inputs.length + kernel.outputs.length <= FEW_PORT_WORDS;
  const mayGain = (factor: number): boolean =>
    isSmall && floor <= words && factor * floor < looped.candidates[0].cycles;
  if (mayGain(1.5)) return unrolledFirst(kernel, routers, options, floor, () => looped);
  const found = orRefusal(() => looped.run()!);
  const isPoor = (cycles: number): boolean =>
    kernel.nodes.length <= LONGEST_UNROLLED && floor <= 0.8 * words && cycles > 1.33 * floor;
  const isWanted = isRefusal(found)
    ? floor <= words
    : (mayGain(1.02) || isPoor(found.figures.cycles)) &&
      found.figures.cycles > (options.enough ?? 0) &&
      !isHopelessWhenSplit(kernel, routers);
  const flat = isWanted ? orRefusal(() => unrolled(kernel, routers, options)) : found;
  if (isRefusal(found) && isRefusal(flat)) throw found;
  return isRefusal(flat) || (!isRefusal(found) && found.figures.cycles <= flat.figures.cycles)
    ? (found as Generated)
    : flat;
}

function inFrame({ samples, sample }: Frame, routers: Routers, options: Setting): Generated {
  const { stages, enough, onProgress } = options;
  const { core } = routers.machine;
  if (core.sequencer.fixed) requireSingleWords(sample, core);
  // Ports that are registers, and the base of a rotating memory, change between one pass and the next.
  const mayOverlap = !core.sequencer.fixed && !core.memories.some(({ rotates }) => rotates);
  const generated = loopedOrUnrolled(sample, routers, {
    ...options,
    stages: mayOverlap ? stages && (stages - 1) * samples + 1 : 1,
    floor: options.floor && Math.ceil(options.floor / samples),
    enough: enough && Math.floor(enough / samples),
    onProgress:
      onProgress &&
      (({ cycles, lowerBound }) =>
        onProgress({ cycles: cycles && cycles * samples, lowerBound: lowerBound * samples })),
  });
  const own = sequencingOfFlat(core).round === 'jump word' ? withJumpWord(generated.figures) : generated.figures;
  const figures = samples > 1 ? frameFigures(own, samples, sample.span, core) : own;
  const shownLoop = samples > 1 ? (generated.shownLoop ?? -1) + 1 : generated.shownLoop;
  return {
    ...generated,
    figures,
    shownLoop,
    forms: { ...generated.forms, frames: () => printKernel(sample, samples) },
  };
}

function framed(written: Kernel, routers: Routers, options: Setting): Generated {
  const kernel = findDelayLines(written);
  const frames = framesOf(kernel, bindPorts(kernel, routers.machine.core));
  const whole = { samples: 1, sample: kernel };
  const finest: Frame = frames.next().value ?? whole;
  const best = orRefusal(() => inFrame(finest, routers, options));
  if (isRefusal(best)) {
    // A core may have no room or no wires for the delay lines that were found, and yet run the kernel as it is written.
    const mayDiffer = finest.sample !== written && written.nodes.length <= LONGEST_UNROLLED;
    const plain = mayDiffer ? orRefusal(() => inFrame({ samples: 1, sample: written }, routers, options)) : best;
    if (isRefusal(plain)) throw best;
    return plain;
  }
  const { cycles, boundCovers } = best.figures;
  if (finest === whole || boundCovers === 'core' || cycles > SHORT_SAMPLE * finest.samples) return best;
  const coarser: Frame = frames.next().value ?? whole;
  const other = coarser.sample.nodes.length <= SHORT ? orRefusal(() => inFrame(coarser, routers, options)) : best;
  return !isRefusal(other) && other.figures.cycles < cycles ? other : best;
}

/** A time limit counts from `began`. */
export function generate(kernel: Kernel, routers: Routers, given: SearchOptions, began: number): Generated {
  const clock = (routers.graph.meter.clock = new Clock(given, kernel.span, began));
  try {
    return framed(kernel, routers, { ...given, clock });
  } catch (error) {
    throw error instanceof Interrupted ? error.refusal : error;
  }
}
