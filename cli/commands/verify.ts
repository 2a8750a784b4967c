import type { Command } from 'commander';
import { kernelSource } from '../../frontend/kernels.js';
import { namesSystem } from '../../frontend/system/path.js';
import { readSamples } from '../../frontend/samples/index.js';
import { describeDivergence, describeWrongWord } from '../../driver/faults.js';
import { withNoiseInRam } from '../../driver/compile.js';
import { verifyProgram } from '../../driver/program/verify.js';
import { verify, type Verification } from '../../driver/verify.js';
import { counted } from '../../model/diagnostics/counted.js';
import { compileWith, loadBoth } from '../compile-files.js';
import { exitCodes } from '../exit-codes.js';
import { checkProgramFlags, loadGiven, type ProgramFlags } from '../given-program.js';
import { whileSimulating } from '../simulating.js';
import { formatTable } from '../table.js';

interface VerifyFlags extends ProgramFlags {
  readonly input?: string;
  readonly iterations?: number;
  readonly seed?: number;
}

const engineNames = { simulator: 'binary on the simulator', verilog: 'Verilog core in Icarus' };

const rounded = (value: number): number => (value < 1 ? Number(value.toPrecision(4)) : Number(value.toFixed(3)));

/** The line that a given program adds. */
function measured({ cycles, loop }: Verification): string[] {
  if (!loop) return [];
  const lap = `: its endless loop takes ${loop.cycles} for ${counted(rounded(loop.iterations), 'iteration')}`;
  return [`${counted(rounded(cycles), 'cycle')} an iteration, measured${loop.iterations === 1 ? '' : lap}`];
}

function summary(verification: Verification): string {
  const { kernel, target, cycles, iterations, seed, passed, runs, skipped, loop } = verification;
  const rows = runs.flatMap(({ engine, stalls, iterations: fewer, difference, wrongWord, divergence }) => [
    [
      engineNames[engine] + (stalls ? ', random stalls' : ''),
      difference ??
        `same bits${fewer ? ` in the first ${fewer} iterations` : ''}${stalls || loop ? '' : `, every ${cycles} cycles`}`,
    ],
    ...(wrongWord ? [['', describeWrongWord(wrongWord)]] : []),
    ...(divergence ? [['', describeDivergence(divergence)]] : []),
  ]);
  return [
    `${kernel} on ${target}: ${passed ? 'matches' : 'DIFFERS FROM'} the reference interpreter over ${iterations} iterations (seed ${seed})`,
    formatTable([
      ...rows,
      ...skipped.map((engine) => [engineNames[engine], 'not run: Icarus Verilog is not installed']),
    ]),
    ...measured(verification),
  ].join('\n');
}

async function ofSystem(path: string, flags: VerifyFlags): Promise<Verification> {
  const { buildWith, loadBuildable } = await import('../solve-system.js');
  const { outsideOf, verifySystem } = await import('../../driver/system/verify.js');
  const system = loadBuildable(path, 'verify', flags);
  const inputs = flags.input === undefined ? undefined : readSamples(flags.input, outsideOf(system).inputs);
  const point = buildWith(system, flags);
  return whileSimulating(system.name, () => verifySystem(system, point, { ...flags, inputs }));
}

async function ofKernel(paths: readonly string[], target: string, flags: VerifyFlags): Promise<Verification> {
  const { kernel, core } = loadBoth(paths, target, flags);
  const inputs = flags.input === undefined ? undefined : readSamples(flags.input, kernel.inputs);
  const options = { iterations: flags.iterations, seed: flags.seed, inputs };
  if (flags.program !== undefined) {
    const program = await loadGiven(kernel, core, flags.program);
    return whileSimulating(kernel.name, () => verifyProgram(program, options));
  }
  const compilation = compileWith(kernel, core, flags);
  return whileSimulating(kernel.name, () =>
    verify(flags.selfInit ? withNoiseInRam(compilation) : compilation, options),
  );
}

export async function verifyCommand(paths: readonly string[], flags: VerifyFlags, command: Command): Promise<void> {
  checkProgramFlags(flags);
  const [{ target }, [path]] = [flags, paths];
  if (target === undefined && !namesSystem(path))
    command.error("error: required option '-t, --target <CORE>' not specified");
  const verification = await (target === undefined
    ? ofSystem(kernelSource(paths, flags) as string, flags)
    : ofKernel(paths, target, flags));
  console.log(flags.json ? JSON.stringify(verification) : summary(verification));
  if (!verification.passed) process.exitCode = exitCodes.goal;
}
