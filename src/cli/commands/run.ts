import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { parseKernel } from '../../frontend/kernel/index.js';
import { encodeWav, formatSamples, isWavPath, readSampleRate, readSamples } from '../../frontend/samples/index.js';
import { readSource } from '../../frontend/text.js';
import { writeFiles } from '../../library/write-files.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { needsTarget, wouldOverwriteInput } from '../../model/diagnostics/usage.js';
import type { Kernel } from '../../model/kernel.js';
import { interpret } from '../../sim/interpreter.js';
import type { CompileFlags } from '../flags.js';

interface RunFlags extends CompileFlags {
  readonly input: string;
  readonly output?: string;
  readonly target?: string;
  readonly engine?: 'simulator' | 'verilog';
  readonly stallSeed?: number;
}

/** For a `.wav` file made from samples that have no rate. */
const SAMPLE_RATE = 48_000;

function runReference(kernelPath: string, flags: RunFlags): { kernel: Kernel; outputs: bigint[][] } {
  const { engine, stallSeed, budget, stages, selfInit } = flags;
  const [stray] = Object.entries({
    '--engine': engine,
    '--stall-seed': stallSeed,
    '--budget': budget,
    '--stages': stages,
    '--self-init': selfInit,
  }).filter(([, value]) => value !== undefined);
  if (stray) throw badInput(needsTarget(stray[0]));
  const kernel = parseKernel(readSource(kernelPath));
  return { kernel, outputs: interpret(kernel, readSamples(flags.input, kernel.inputs)) };
}

async function runCompiled(
  kernelPath: string,
  target: string,
  flags: RunFlags,
): Promise<{ kernel: Kernel; outputs: bigint[][] }> {
  const { compileWith, loadBoth } = await import('../compile-files.js');
  const { execute } = await import('../../library/streams.js');
  const engine =
    flags.engine === 'verilog'
      ? (await import('../../sim/icarus.js')).runVerilog
      : (await import('../../sim/simulator.js')).simulate;
  const { kernel, core } = loadBoth(kernelPath, target);
  const rows = readSamples(flags.input, kernel.inputs);
  return {
    kernel,
    outputs: execute(compileWith(kernel, core, flags), engine, rows, { stallSeed: flags.stallSeed }).outputs,
  };
}

export async function runCommand(kernelPath: string, flags: RunFlags): Promise<void> {
  const { input, output, target, json } = flags;
  const sameFile = (a: string, b: string | undefined): boolean =>
    b !== undefined && existsSync(a) && existsSync(b) && realpathSync(a) === realpathSync(b);
  if (output !== undefined && [kernelPath, input, target].some((path) => sameFile(output, path)))
    throw badInput(wouldOverwriteInput(output));
  const { kernel, outputs } =
    target === undefined ? runReference(kernelPath, flags) : await runCompiled(kernelPath, target, flags);
  if (output !== undefined) {
    const content = isWavPath(output)
      ? encodeWav(outputs, kernel.outputs, readSampleRate(input) ?? SAMPLE_RATE)
      : formatSamples(outputs);
    writeFiles(dirname(output), new Map([[basename(output), content]]));
  }
  if (json) {
    // Written by hand, since a value may have more digits than a double.
    const head = JSON.stringify({
      format: 1,
      kernel: kernel.name,
      ports: kernel.outputs.map(({ name }) => name),
      iterations: outputs.length,
    });
    console.log(
      output === undefined
        ? `${head.slice(0, -1)},"outputs":[${outputs.map((row) => `[${row.join(',')}]`).join(',')}]}`
        : head,
    );
  } else if (output === undefined) process.stdout.write(formatSamples(outputs));
}
