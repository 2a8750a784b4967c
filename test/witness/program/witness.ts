/** A witness: a program for a core, with the kernel that it computes. It proves that the kernel fits in so many cycles. */
import { hazardsOf } from '../../../codegen/check/hazards.js';
import { bindPorts } from '../../../codegen/legalise/ports.js';
import { formatListing } from '../../../codegen/report/listing/index.js';
import { describeDifference, firstDifference, stimulus } from '../../../driver/differences.js';
import { readKernel } from '../../../frontend/kernels.js';
import { execute } from '../../../driver/streams.js';
import type { Core } from '../../../model/core.js';
import type { Images, Instruction } from '../../../model/program.js';
import { interpret } from '../../../sim/interpreter.js';
import { simulate } from '../../../sim/simulator.js';
import type { Dice } from '../../support/dice.js';
import { imagesOf as encoded } from '../../support/random-microcode.js';
import { factsOf, type Facts } from './facts.js';
import { generate } from './generate.js';
import { instructionsOf } from './instructions.js';
import { kernelText } from './kernel-text.js';
import { lift } from './lift.js';
import { imagesOf } from './trace.js';

export interface Witness {
  readonly instructions: readonly Instruction[];
  readonly memories: Images['memories'];
  readonly kernel: string;
  /** The words of the loop. */
  readonly cycles: number;
  /** Enough to take the pointer once round its memory. */
  readonly passesToCheck: number;
  readonly facts: Facts;
}

const PASSES = 160;

function referenceRun({ kernel: text, passesToCheck }: Witness) {
  const kernel = readKernel({ path: 'witness.sfg', text });
  const rows = stimulus(kernel, passesToCheck, 1);
  return { kernel, rows, expected: interpret(kernel, rows) };
}

/** Throws unless the program is legal, and its binary gives the kernel's outputs at the rate that it claims. */
export function checkWitness(core: Core, witness: Witness, { kernel, rows, expected } = referenceRun(witness)): void {
  const [hazard] = hazardsOf(core, witness.instructions);
  if (hazard) throw new Error(`the witness has a hazard in word ${hazard.address}: ${hazard.kind}`);
  const images = encoded(core, witness.instructions, witness.memories);
  const { outputs, cycles } = execute({ kernel, core, ports: bindPorts(kernel, core), images }, simulate, rows);
  const difference = firstDifference(kernel, expected, outputs);
  if (difference) throw new Error(`the witness is not its kernel: ${describeDifference(difference)}`);
  const [before, last] = cycles.slice(-2);
  if (last[0] - before[0] !== witness.cycles) throw new Error(`the witness takes ${last[0] - before[0]} cycles`);
}

/** A checked witness, or `undefined` if none was found. */
export function randomWitness(core: Core, dice: Dice): Witness | undefined {
  const generated = generate(core, dice);
  if (!generated) return undefined;
  const { loop, program, trace } = generated;
  const rings = [...trace.delays.keys()].map(({ template: { part } }) => (part.kind === 'memory' ? part.depth : 0));
  const witness = {
    instructions: instructionsOf(program),
    memories: new Map([...imagesOf(program)].map(([{ name }, words]) => [name, words])),
    kernel: kernelText(lift(core, program, trace), dice),
    cycles: loop.period,
    passesToCheck: PASSES + Math.max(0, ...rings),
    facts: factsOf(generated),
  };
  const reference = referenceRun(witness);
  checkWitness(core, witness, reference);
  const { expected } = reference;
  const varies = (first: bigint, column: number): boolean => expected.some((row) => row[column] !== first);
  return expected[0].every(varies) ? witness : undefined;
}

export function listingOf(core: Core, { instructions, memories, cycles }: Witness): string {
  const loopStart = instructions.length - cycles;
  return formatListing(core, { instructions, loopStart }, memories, [`${cycles} cycles an iteration.`]);
}
