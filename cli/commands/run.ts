import { resolve } from 'node:path';
import { kernelSource, readKernel } from '../../frontend/kernels.js';
import { openSamples, type SampleStream } from '../../frontend/samples/index.js';
import { namesSystem } from '../../frontend/system/path.js';
import { withinBounds } from '../../driver/bounds.js';
import type { BlockEngine } from '../../driver/program/run.js';
import { interpretBlocks } from '../../driver/sample-blocks.js';
import { StagedFile } from '../../driver/staged-file.js';
import type { Executable } from '../../driver/streams.js';
import { refuseToOverwrite } from '../../driver/write-files.js';
import type { Core } from '../../model/core.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { sameOutputTwice, vcdNeedsSimulator } from '../../model/diagnostics/handover.js';
import { needsTarget } from '../../model/diagnostics/usage.js';
import type { Kernel, Samples } from '../../model/kernel.js';
import { checkProgramFlags, loadGiven, type ProgramFlags } from '../given-program.js';
import { Interrupted, unlessInterrupted } from '../interrupt.js';
import { ProgressLine } from '../progress.js';
import { runOutput } from '../run-output.js';

interface RunFlags extends ProgramFlags {
  readonly input: string;
  readonly output?: string;
  readonly engine?: 'simulator' | 'verilog';
  readonly stallSeed?: number;
  readonly vcd?: string;
}

function checkFlags(paths: readonly string[], flags: RunFlags): void {
  const { input, output, target, engine, stallSeed, budget, stages, selfInit, vcd } = flags;
  for (const path of [output, vcd]) if (path !== undefined) refuseToOverwrite(path, [...paths, input, target]);
  const [stray] = Object.entries({
    '--engine': engine,
    '--stall-seed': stallSeed,
    '--budget': budget,
    '--stages': stages,
    '--self-init': selfInit,
    '--vcd': vcd,
  }).filter(([, value]) => value !== undefined);
  if (stray && target === undefined) throw badInput(needsTarget(stray[0]));
  if (vcd !== undefined && engine === 'verilog') throw badInput(vcdNeedsSimulator());
  if (vcd !== undefined && output !== undefined && resolve(vcd) === resolve(output))
    throw badInput(sameOutputTwice(vcd));
}

async function engineFor(executable: Executable, flags: RunFlags, vcd: StagedFile | undefined): Promise<BlockEngine> {
  const { stallSeed } = flags;
  if (flags.engine === 'verilog') {
    const { execute } = await import('../../driver/streams.js');
    const { runVerilog } = await import('../../sim/icarus.js');
    const { whileSimulating } = await import('../simulating.js');
    const outputsOf = (rows: Samples): bigint[][] => execute(executable, runVerilog, rows, { stallSeed }).outputs;
    return (blocks) => whileSimulating(executable.kernel.name, () => Array.from(blocks, outputsOf));
  }
  const { simulateBlocks } = await import('../../driver/simulate-blocks.js');
  return (blocks) => simulateBlocks(executable, blocks, { stallSeed, vcd: vcd && ((text) => vcd.write(text)) });
}

async function runOnCore(
  kernel: Kernel,
  core: Core,
  input: SampleStream,
  flags: RunFlags,
  vcd: StagedFile | undefined,
): Promise<Iterable<Samples>> {
  // Icarus runs once, on all the rows.
  const blocks = withinBounds(kernel, flags.engine === 'verilog' ? [input.all()] : input.blocks);
  if (flags.program === undefined) {
    const { compileWith } = await import('../compile-files.js');
    return (await engineFor(compileWith(kernel, core, flags), flags, vcd))(blocks);
  }
  const program = await loadGiven(kernel, core, flags.program);
  for (const path of [flags.output, flags.vcd])
    if (path !== undefined) refuseToOverwrite(path, [program.path, ...program.found]);
  const { runProgram } = await import('../../driver/program/run.js');
  return runProgram(program, await engineFor(program, flags, vcd), blocks);
}

async function runSystemFile(path: string, flags: RunFlags): Promise<void> {
  const { buildWith, loadBuildable } = await import('../solve-system.js');
  const { outsideOf, runSystem } = await import('../../driver/system/verify.js');
  const { whileSimulating } = await import('../simulating.js');
  if (flags.output !== undefined) refuseToOverwrite(flags.output, [path, flags.input]);
  const system = loadBuildable(path, 'run', flags);
  const outside = outsideOf(system);
  const input = openSamples(flags.input, outside.inputs);
  const output = runOutput(outside, input, flags.output, flags.json);
  try {
    const samples = input.all();
    const point = buildWith(system, flags);
    const rows = whileSimulating(system.name, () => runSystem(system, point, samples, flags));
    output.file?.open();
    output.write([rows]);
    output.finish?.(rows.length);
  } finally {
    input.close();
    output.file?.discard();
  }
}

export async function runCommand(paths: readonly string[], flags: RunFlags): Promise<void> {
  checkProgramFlags(flags);
  if (flags.target === undefined && namesSystem(paths[0]))
    return runSystemFile(kernelSource(paths, flags) as string, flags);
  checkFlags(paths, flags);
  const { kernel, core } =
    flags.target === undefined
      ? { kernel: readKernel(kernelSource(paths, flags)), core: undefined }
      : (await import('../compile-files.js')).loadBoth(paths, flags.target, flags);
  const input = openSamples(flags.input, kernel.inputs);
  const output = runOutput(kernel, input, flags.output, flags.json);
  const vcd = flags.vcd === undefined ? undefined : new StagedFile(flags.vcd);
  const files = [output.file, vcd].filter((file) => file !== undefined);

  let done = 0;
  const state = (): string =>
    `${kernel.name}: ${done}${input.rows ? ` of ${input.rows}` : ''} iterations` +
    (input.rows ? ` (${Math.floor((100 * done) / input.rows)}%)` : '');
  const line = new ProgressLine(state);
  // Rows that are printed on the terminal are their own sign of progress.
  const showsProgress = output.file !== undefined || !process.stdout.isTTY;
  function* counted(blocks: Iterable<Samples>): Generator<Samples> {
    for (const rows of blocks) {
      yield rows;
      done += rows.length;
      if (showsProgress) line.update();
    }
  }

  try {
    const blocks = core
      ? await runOnCore(kernel, core, input, flags, vcd)
      : interpretBlocks(kernel, withinBounds(kernel, input.blocks));
    const finished = unlessInterrupted(() => {
      for (const file of files) file.open();
      output.write(counted(blocks));
      return true;
    });
    if (!finished) throw new Interrupted(`${state()}. No file was written.`);
    line.erase();
    vcd?.commit();
    const printed = unlessInterrupted(() => {
      output.finish?.(done);
      return true;
    });
    if (!printed) throw new Interrupted(`${state()}.`);
  } finally {
    line.erase();
    input.close();
    for (const file of files.toReversed()) file.discard();
  }
}
