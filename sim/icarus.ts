/** Runs the generated Verilog under Icarus, from the same files that `compile` writes. */
import { spawnSync } from 'node:child_process';
import { decodeProgram, deriveEncoding } from '../codegen/encoding/index.js';
import { hexLines, imageFiles } from '../codegen/encoding/images.js';
import { generateVerilog } from '../hardware/verilog/index.js';
import type { Core } from '../model/core.js';
import { badInput, ourBug } from '../model/diagnostics/diagnostic.js';
import { icarusMissing, portRuleBroken, toolFailed, type PortRule } from '../model/diagnostics/simulation.js';
import { wrapTo } from '../model/integers.js';
import type { Images, Streams } from '../model/program.js';
import { emptyTrace, patience, requireComplete, type PortTrace, type RunOptions } from './run.js';
import { Scratch } from './scratch.js';
import { streamFile, testBench, type BenchPlan } from './test-bench.js';

/** Far more cycles than the bench's stalls add to an instruction on average. */
const stallAllowance = 64;

export function icarusInstalled(): boolean {
  return ['iverilog', 'vvp'].every((tool) => !spawnSync(tool, ['-V'], { stdio: 'ignore' }).error);
}

/** As `simulate`. Without stalls the two traces are equal; with them, only the words are. */
export function runVerilog(
  core: Core,
  images: Images,
  inputs: Streams,
  wanted: ReadonlyMap<string, number>,
  options: RunOptions = {},
): PortTrace {
  const trace = emptyTrace(core, wanted);
  const cycles = withBench(core, images, inputs, wanted, options, (log) => readLog(core, log, trace));
  return requireComplete(trace, wanted, cycles);
}

/** Runs the bench, and gives `read` what it printed and the folder in which it ran. */
export function withBench<Result>(
  core: Core,
  images: Images,
  inputs: Streams,
  wanted: ReadonlyMap<string, number>,
  { maxCycles, stallSeed, resetAfter, probe }: RunOptions & Pick<BenchPlan, 'probe'>,
  read: (log: string, folder: string) => Result,
): Result {
  const encoding = deriveEncoding(core);
  const files = imageFiles(core, encoding, images);
  const inputLengths = new Map<string, number>();
  core.inputs.forEach(({ name, type }, port) => {
    const words = inputs.get(name) ?? [];
    inputLengths.set(name, words.length);
    files.set(streamFile(port), hexLines(words, type.bits, words.length, 0n));
  });
  const controls = decodeProgram(encoding, images.program).map(({ control }) => control);
  const longestSilence = maxCycles ?? (patience(core, controls) + 1) * (stallSeed === undefined ? 1 : stallAllowance);
  const limits = { maxCycles: finite(maxCycles), longestSilence: finite(longestSilence) };
  files.set('core.v', generateVerilog(core));
  files.set('bench.v', testBench(core, { inputLengths, wanted, stallSeed, resetAfter, probe, ...limits }));

  return inIcarus(files, ['bench.v', 'core.v'], read);
}

/** Compiles and runs `sources` in a temporary folder of `files`. */
export function inIcarus<Result>(
  files: ReadonlyMap<string, string | Uint8Array>,
  sources: readonly string[],
  read: (log: string, folder: string) => Result,
): Result {
  const scratch = new Scratch(files);
  try {
    runTool(scratch, 'iverilog', ['-g2005', '-o', 'bench.vvp', ...sources]);
    return read(runTool(scratch, 'vvp', ['-n', 'bench.vvp']), scratch.folder);
  } finally {
    scratch.remove();
  }
}

const finite = (cycles = Infinity): number => Math.min(cycles, Number.MAX_SAFE_INTEGER);

function runTool(scratch: Scratch, tool: string, args: readonly string[]): string {
  const { failure, status, stdout, stderr } = scratch.run(tool, args);
  if (failure === 'ENOENT') throw badInput(icarusMissing());
  if (status !== 0) throw ourBug(toolFailed(tool, failure ?? (stderr + stdout).slice(0, 2000).trim()));
  return stdout;
}

/** Fills the trace and returns the cycles run. `vvp` exits 0 even when an image is missing, so no stray line passes. */
function readLog(core: Core, log: string, trace: PortTrace): number {
  const ports = [...core.inputs, ...core.outputs];
  for (const line of log.split(/\r?\n/)) {
    const [event, first, cycle, detail] = line.split(' ');
    if (event === 'end') return Number(first);
    if (event !== 'word' && event !== 'broke') throw ourBug(toolFailed('vvp', line));
    const { name, type } = ports[Number(first)];
    if (event === 'broke') throw ourBug(portRuleBroken(name, Number(cycle), detail as PortRule));
    trace.outputs.get(name)!.push(wrapTo(BigInt(`0x${detail}`), type));
    trace.cycles.get(name)!.push(Number(cycle));
  }
  throw ourBug(toolFailed('vvp', log.slice(-2000)));
}
