/** The compiler, as a list of its passes. */
import { checkProgram } from '../codegen/check/checker.js';
import { decodeProgram, deriveEncoding, encode } from '../codegen/encoding/index.js';
import { flatteningOf } from '../codegen/flatten/index.js';
import { bindPorts } from '../codegen/legalise/ports.js';
import { appraise, yardstickOf } from '../codegen/report/appraise.js';
import type { Floor } from '../codegen/report/floor/index.js';
import { reportOf, type Report } from '../codegen/report/report.js';
import { generate } from '../codegen/search/generate.js';
import type { Generated } from '../codegen/search/generated.js';
import type { Runner, SearchOptions } from '../codegen/search/search.js';
import { Routers } from '../codegen/select/routers.js';
import type { Core } from '../model/core.js';
import { budgetMissed, wrongOutput } from '../model/diagnostics/compiling.js';
import { missedGoal, ourBug } from '../model/diagnostics/diagnostic.js';
import { wrapTo } from '../model/integers.js';
import type { Kernel } from '../model/kernel.js';
import { interpret } from '../sim/interpreter.js';
import { simulate } from '../sim/simulator.js';
import { runBatch, type Threads } from './batch/index.js';
import { describeDifference, firstDifference, stimulus } from './differences.js';
import { execute, type Executable } from './streams.js';

export interface CompileOptions extends Omit<SearchOptions, 'runAll' | 'floor'> {
  readonly budget?: number;
  /** By `performance.now()`: when the time limit began to run, if that was before this call. */
  readonly began?: number;
  /** Make the code fill the RAMs itself, so that it needs no image of them and survives a warm reset. */
  readonly selfInit?: boolean;
  /** For scheduling several selections at once. The result is the same without. */
  readonly threads?: Threads;
}

export interface Compilation extends Executable, Generated {
  readonly report: Report;
  /** As it was worked out. The report's is never above the cycles. */
  readonly floor: Floor;
}

export function compile(kernel: Kernel, core: Core, options: CompileOptions = {}): Compilation {
  const { began = performance.now() } = options;
  const ports = bindPorts(kernel, core);
  const routers = new Routers(core, options.selfInit);
  const yardstick = yardstickOf(kernel, routers.machine);
  const generated = generate(
    kernel,
    routers,
    { ...options, floor: yardstick.floor.cycles, runAll: runnerOn(options) },
    began,
  );
  const { microcode, figures, layout } = generated;
  const encoding = deriveEncoding(core);
  const flattening = flatteningOf(core);
  const program = (flattening?.lower(microcode.instructions) ?? microcode.instructions).map((word) =>
    encode(encoding, word),
  );
  // The checker follows transfers, which a flattened core's binary no longer shows. The run below has that binary.
  const decoded = flattening ? microcode.instructions : decodeProgram(encoding, program);
  checkProgram(routers.machine.core, decoded, microcode, generated.startUp, generated.body);
  const executable = { kernel, core, ports, images: { program, memories: layout.images() } };
  checkOutputs(options.selfInit ? withNoiseInRam(executable) : executable, passCycles(core, figures));

  const facts = { kernel: kernel.name, target: core.name, programWords: program.length, wordBits: encoding.wordBits };
  const appraisal = appraise(yardstick, routers.machine, generated, executable.images.memories);
  const report = reportOf(figures, facts, appraisal, generated.params);
  if (options.budget !== undefined && report.cycles > options.budget)
    throw missedGoal(budgetMissed(kernel.span, options.budget, report.cycles, report.lowerBound, report.limit.reason));
  return { ...executable, ...generated, report, floor: yardstick.floor };
}

/** The cycles from one iteration to the next. A fixed pass runs through the unused words too. */
export const passCycles = ({ sequencer }: Core, { cycles, loops }: Pick<Report, 'cycles' | 'loops'>): number =>
  sequencer.fixed ? sequencer.words * (loops.find(({ kind }) => kind === 'frame')?.trips ?? 1) : cycles;

function runnerOn({ threads, shouldStop }: CompileOptions): Runner {
  return (tasks, onProgress) =>
    runBatch(tasks, { threads, onProgress, shouldStop }).map((outcome) => {
      if ('error' in outcome) throw outcome.error;
      return outcome.result;
    });
}

/** The longest that the kernel remembers an input without feeding it back. */
export const longestDelay = (kernel: Kernel): number =>
  kernel.nodes.reduce((most, node) => (node.kind === 'delay' ? Math.max(most, node.distance) : most), 0);

/** The program as it would power up with no image of its RAMs. */
export function withNoiseInRam<Program extends Executable>(executable: Program): Program {
  const memories = new Map(executable.images.memories);
  for (const { name, type, depth, data } of executable.core.memories)
    if (data.length > 0)
      memories.set(
        name,
        Array.from({ length: depth }, (_, address) => wrapTo((0x9e3779b97f4a7c15n * BigInt(address + 1)) | 1n, type)),
      );
  return { ...executable, images: { ...executable.images, memories } };
}

const FEWEST_ROWS = 4;
const MOST_CYCLES = 60_000;

/** The checker vouches for the transfers' order. A short run vouches for their arithmetic, constants and addresses. */
function checkOutputs(executable: Executable, cycles: number): void {
  const { kernel } = executable;
  const within = (total: number): number => Math.ceil(total / cycles);
  const count = Math.min(32 + longestDelay(kernel), Math.max(32, within(50_000)));
  // A long iteration meets as many values in a few rows, so those are taken from all the kinds of stimulus.
  const step = Math.max(1, Math.floor(count / Math.max(FEWEST_ROWS, within(MOST_CYCLES))));
  const rows = stimulus(kernel, count, 1).filter((_, row) => row % step === step >> 1);
  const difference = firstDifference(kernel, interpret(kernel, rows), execute(executable, simulate, rows).outputs);
  if (difference) throw ourBug(wrongOutput(describeDifference(difference)));
}
