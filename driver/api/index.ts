/** The package's entry: what the command line does, as functions that print nothing. All of it is a promise to users. */
import type { Report } from '../../codegen/report/report.js';
import { readKernel } from '../../frontend/kernels.js';
import { checkUnits, parseProblem, readProblemSource } from '../../frontend/problem/index.js';
import { readSource } from '../../frontend/text.js';
import { PAGE_NAME, reportPage } from '../html/index.js';
import { answerOf } from '../../codegen/schedule/answer.js';
import { assembledFiles, compiledFiles, parseFormats, verilogFiles } from '../artefacts.js';
import { assemble as assembleListing } from '../assemble.js';
import { boundsWatch } from '../bounds.js';
import { runTask } from '../batch/task.js';
import { compile as compileKernel, withNoiseInRam, type Compilation } from '../compile.js';
import { describe as describeCore, type Description } from '../describe.js';
import { disassemble as disassembleImage } from '../disassemble.js';
import { coreFrom, loadBoth } from '../load.js';
import { loadProgram, type GivenProgram } from '../program/load.js';
import { runProgram, type BlockEngine } from '../program/run.js';
import { verifyProgram } from '../program/verify.js';
import { execute, type Executable } from '../streams.js';
import { verify as verifyCompilation, type Verification, type VerifyOptions } from '../verify.js';
import { writeFiles } from '../write-files.js';
import { badArgument } from '../../model/diagnostics/calls.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import type { Kernel, Samples } from '../../model/kernel.js';
import type { Regression } from '../../model/regression.js';
import { loadManifest, regress as regressManifest } from '../regress/index.js';
import { runVerilog } from '../../sim/icarus.js';
import { interpret } from '../../sim/interpreter.js';
import { simulate } from '../../sim/simulator.js';
import {
  checked,
  kernelOf,
  requireCounts,
  rowsOf,
  sourceOf,
  type CSource,
  type Input,
  type Source,
} from './arguments.js';
import { guarded } from './error.js';

export { MicrofoldError } from './error.js';
export { exploreCores, exploreFront, type Exploration, type Front, type Workload } from './explore.js';
export { runSystem, system, verifySystem, type SystemOptions } from './system.js';
export type { SystemPoint, SystemReport } from '../system/report.js';
export type { CSource, Description, Input, Regression, Report, Source, Verification };

export interface SearchOptions {
  readonly effort?: number;
  readonly timeLimitSeconds?: number;
}

export interface CompileOptions extends SearchOptions {
  readonly budget?: number;
  readonly stages?: number;
  readonly selfInit?: boolean;
}

export interface OutputOptions {
  /** A folder to write the files to, all or none. They are returned in any case. */
  readonly out?: string;
}

export interface ImageOptions extends OutputOptions {
  readonly formats?: readonly ('ihex' | 'ihex-word' | 'mif' | 'coe' | 'c' | 'eeprom')[];
}

/** By name. */
export type Files = ReadonlyMap<string, string | Uint8Array>;

export interface Schedule {
  readonly name: string;
  readonly status: 'optimal' | 'feasible' | 'infeasible' | 'unknown';
  readonly cycles: number | null;
  readonly lowerBound: number | null;
  readonly start: Readonly<Record<string, number>> | null;
}

function compiled(kernel: Source | CSource, target: Source, options: CompileOptions): Compilation {
  const { effort, timeLimitSeconds, budget, stages, selfInit } = checked(options);
  const both = loadBoth(kernelOf(kernel, 'kernel'), sourceOf(target, 'target'));
  return compileKernel(both.kernel, both.core, { effort, timeLimitSeconds, budget, stages, selfInit });
}

function given(kernel: Source | CSource, target: Source, program: Source, options: CompileOptions): GivenProgram {
  checked(options);
  for (const name of ['effort', 'timeLimitSeconds', 'budget', 'stages', 'selfInit'] as const)
    if (options[name] !== undefined && options[name] !== false)
      throw badInput(badArgument(name, 'left out if `program` is given'));
  const both = loadBoth(kernelOf(kernel, 'kernel'), sourceOf(target, 'target'));
  return loadProgram(both.kernel, both.core, sourceOf(program, 'program'));
}

function delivered(files: Files, { out }: OutputOptions): Files {
  if (out !== undefined) writeFiles(out, files);
  return files;
}

export function compile(
  kernel: Source | CSource,
  target: Source,
  options: CompileOptions & ImageOptions & { testbench?: boolean; html?: boolean } = {},
): Promise<{ report: Report; files: Files }> {
  return guarded(async () => {
    const formats = parseFormats(options.formats ?? []);
    const compilation = compiled(kernel, target, options);
    const files = new Map(compiledFiles(compilation, { formats, testbench: options.testbench === true }));
    if (options.html) files.set(PAGE_NAME, await reportPage(compilation));
    return { report: compilation.report, files: delivered(files, options) };
  });
}

/**
 * The stored outputs of each iteration: from the reference interpreter, or from the binary if there is a `target`.
 * A `program` stands in for the compiler's, and fails the run where it differs from the reference.
 */
export function run(
  kernel: Source | CSource,
  input: Input,
  options: CompileOptions & {
    target?: Source;
    program?: Source;
    engine?: 'simulator' | 'verilog';
    stallSeed?: number;
  } = {},
): Promise<bigint[][]> {
  return guarded(() => {
    const { target, program, engine = 'simulator', stallSeed } = options;
    if (engine !== 'simulator' && engine !== 'verilog') throw badInput(badArgument('engine', 'simulator or verilog'));
    const rowsFor = (parsed: Kernel): Samples => boundsWatch(parsed)(rowsOf(input, parsed.inputs));
    if (target === undefined) {
      if (options.engine) throw badInput(badArgument('target', 'given if `engine` is'));
      if (program !== undefined) throw badInput(badArgument('target', 'given if `program` is'));
      const parsed = readKernel(kernelOf(kernel, 'kernel'));
      return interpret(parsed, rowsFor(parsed));
    }
    const outputsOf = (executable: Executable, rows: Samples): bigint[][] =>
      execute(executable, engine === 'verilog' ? runVerilog : simulate, rows, { stallSeed }).outputs;
    if (program === undefined) {
      const compilation = compiled(kernel, target, options);
      return outputsOf(compilation, rowsFor(compilation.kernel));
    }
    const loaded = given(kernel, target, program, options);
    const run: BlockEngine = (blocks) => Array.from(blocks, (rows) => outputsOf(loaded, rows));
    return [...runProgram(loaded, run, [rowsFor(loaded.kernel)])].flat();
  });
}

export function verify(
  kernel: Source | CSource,
  target: Source,
  options: CompileOptions & { program?: Source; input?: Input; iterations?: number; seed?: number } = {},
): Promise<Verification> {
  return guarded(() => {
    const { program, input, iterations, seed, selfInit } = options;
    const trial = ({ kernel }: Executable): VerifyOptions => ({
      iterations,
      seed,
      inputs: input === undefined ? undefined : rowsOf(input, kernel.inputs),
    });
    if (program !== undefined) {
      const loaded = given(kernel, target, program, options);
      return verifyProgram(loaded, trial(loaded));
    }
    const compilation = compiled(kernel, target, options);
    return verifyCompilation(selfInit ? withNoiseInRam(compilation) : compilation, trial(compilation));
  });
}

export function describe(target: Source): Promise<Description> {
  return guarded(() => describeCore(coreFrom(sourceOf(target, 'target'))));
}

export function verilog(target: Source, options: OutputOptions = {}): Promise<Files> {
  return guarded(() => delivered(verilogFiles(coreFrom(sourceOf(target, 'target'))), options));
}

export function assemble(listing: Source, target: Source, options: ImageOptions = {}): Promise<Files> {
  return guarded(() => {
    const [source, core] = [sourceOf(listing, 'listing'), coreFrom(sourceOf(target, 'target'))];
    const images = assembleListing(typeof source === 'string' ? readSource(source) : source, core);
    return delivered(assembledFiles(core, images, options), options);
  });
}

/** The listing of a `program.bin` or `program.hex`, with the memory images beside it. */
export function disassemble(path: string, target: Source): Promise<string> {
  return guarded(() => disassembleImage(path, coreFrom(sourceOf(target, 'target'))).listing);
}

/** A JSON problem, or a DOT graph on the units described. */
export function schedule(
  problem: Source,
  options: SearchOptions & {
    units?: Record<string, number>;
    latency?: Record<string, number>;
    pipelined?: readonly string[];
    map?: Record<string, string>;
  } = {},
): Promise<Schedule> {
  return guarded(async () => {
    const { effort, timeLimitSeconds, units, latency, pipelined, map } = checked(options);
    const table = <Value>(record?: Record<string, Value>): Map<string, Value> | undefined =>
      record && new Map(Object.entries(record).map(([name, value]) => [name.toLowerCase(), value]));
    requireCounts('units', units);
    requireCounts('latency', latency);
    const machine = {
      units: table(units),
      latency: table(latency),
      map: table(map),
      pipelined: pipelined && new Set(pipelined),
    };
    checkUnits(machine);
    const source = sourceOf(problem, 'problem');
    const file = typeof source === 'string' ? readProblemSource(source) : source;
    const parsed = await parseProblem(file, machine);
    const { result } = answerOf(
      file.path,
      parsed,
      runTask({ problem: parsed, limits: { effort, timeLimitSeconds } }, {}),
    );
    const starts = result.schedule?.start.map((cycle, at) => [parsed.operations[at].id, cycle] as const);
    return {
      name: parsed.name,
      status: result.status,
      cycles: result.schedule?.cycles ?? null,
      lowerBound: result.lowerBound < Infinity ? result.lowerBound : null,
      start: starts ? Object.fromEntries(starts) : null,
    };
  });
}

/** A case that fails is no exception, but part of the answer. */
export function regress(
  manifest?: string,
  options: SearchOptions & {
    update?: boolean;
    strict?: boolean;
    shard?: { index: number; count: number };
    jobs?: number;
  } = {},
): Promise<Regression> {
  return guarded(async () => {
    const { index = 1, count = 1 } = checked(options).shard ?? {};
    if (!(Number.isSafeInteger(index) && Number.isSafeInteger(count) && index >= 1 && index <= count))
      throw badInput(badArgument('shard', 'an `index` from 1 to its `count`'));
    return (await regressManifest(loadManifest(manifest), options)).regression;
  });
}
