/** Compiles a pair, runs it on the reference, the simulator and perhaps the Verilog core, and says what came of it. */
import { isDeepStrictEqual } from 'node:util';
import { parseKernel } from '../../frontend/kernel/index.js';
import { assemble } from '../../driver/assemble.js';
import { compile, passCycles, type Compilation } from '../../driver/compile.js';
import { describeDifference, firstDifference, stimulus } from '../../driver/differences.js';
import { standardFiles } from '../../driver/standard-files.js';
import { execute, type Engine } from '../../driver/streams.js';
import type { Core } from '../../model/core.js';
import { MicrofoldError } from '../../model/diagnostics/diagnostic.js';
import type { Kernel } from '../../model/kernel.js';
import type { Images } from '../../model/program.js';
import { runVerilog } from '../../sim/icarus.js';
import { interpret } from '../../sim/interpreter.js';
import { simulate } from '../../sim/simulator.js';
import { coreFromText } from '../support/random-core.js';
import type { Pair } from './pairs.js';

export interface Verdict {
  /** Only `pass` and `refusal` are right. An `invalid` pair is a fault of whatever wrote it. */
  readonly kind: 'pass' | 'refusal' | 'wrong refusal' | 'wrong acceptance' | 'mismatch' | 'crash' | 'invalid';
  /** The diagnostic's code, or the like: faults of one kind and code are taken to be the same. */
  readonly code?: string;
  readonly detail?: string;
}

export const isFault = ({ kind }: Verdict): boolean => kind !== 'pass' && kind !== 'refusal';

/** Is shown the program of a pair that passes. */
export type OnPass = (compilation: Compilation) => void;

const ITERATIONS = 72;
/** In cycles: of an iteration twice as long, half as many are run. */
const LONG = 200;
const ROOMY = 1 << 16;

function differenceOn(compilation: Compilation, engine: Engine, stallSeed?: number): string | undefined {
  const { kernel, core, report } = compilation;
  const period = passCycles(core, report);
  const rows = stimulus(kernel, ITERATIONS, 2).filter((_, row) => row % Math.ceil(period / LONG) === 0);
  const { outputs, cycles } = execute(compilation, engine, rows, { stallSeed });
  const wrong = firstDifference(kernel, interpret(kernel, rows), outputs);
  if (wrong) return describeDifference(wrong);
  const steady = cycles.every((row, at) => row.every((cycle, word) => cycle === cycles[0][word] + at * period));
  return steady || stallSeed !== undefined ? undefined : `outputs are not ${period} cycles apart`;
}

/** What the compiler's own listing fails to give back. */
function lostInListing(compilation: Compilation): string | undefined {
  const { core, images } = compilation;
  const again = assemble({ path: 'k.lst', text: standardFiles(compilation).get('program.lst')! }, core);
  if (!isDeepStrictEqual(again.program, images.program)) return 'the listing assembles to other words';
  const wordOf = ({ memories }: Images, name: string, address: number): bigint => memories.get(name)?.[address] ?? 0n;
  const lost = core.memories.find(({ name, depth }) =>
    [...Array(depth).keys()].some((address) => wordOf(again, name, address) !== wordOf(images, name, address)),
  );
  return lost && `the listing assembles to another image of ${lost.name}`;
}

function compared(compilation: Compilation, { options }: Pair, verilog: boolean): Verdict {
  const { report, core, images, floor } = compilation;
  if (report.stages > (options.stages ?? Infinity) || images.program.length > core.sequencer.words)
    return { kind: 'mismatch', code: 'limits', detail: `${report.stages} stages, ${images.program.length} words` };
  if (report.cycles < floor.cycles)
    return { kind: 'mismatch', code: 'floor', detail: `${report.cycles} cycles, under a floor of ${floor.reason}` };
  const runs: [string, Engine, number?][] = [['simulator', simulate]];
  if (verilog) runs.push(['verilog', runVerilog], ['verilog', runVerilog, 1]);
  for (const [code, engine, stallSeed] of runs) {
    const detail = differenceOn(compilation, engine, stallSeed);
    if (detail) return { kind: 'mismatch', code, detail };
  }
  const detail = lostInListing(compilation);
  return detail ? { kind: 'mismatch', code: 'listing', detail } : { kind: 'pass' };
}

/** A program is too long only if the one that compiles for a roomy core is. */
function isTooLong(kernel: Kernel, core: Core, { options }: Pair): boolean {
  const roomy = { ...core, sequencer: { ...core.sequencer, words: ROOMY } };
  return compile(kernel, roomy, options).report.programWords > core.sequencer.words;
}

function attempt(pair: Pair, verilog: boolean, onPass?: OnPass): Verdict {
  const [kernel, core] = [parseKernel({ path: 'k.sfg', text: pair.kernel }), coreFromText(pair.core)];
  let compilation: Compilation;
  try {
    compilation = compile(kernel, core, pair.options);
  } catch (error) {
    if (!(error instanceof MicrofoldError) || error.fault !== 'goal') throw error;
    const { code, span } = error.diagnostics.at(pair.refusal ? 0 : -1)!;
    const justified = pair.refusal ? code === pair.refusal : code === 'MF410' && isTooLong(kernel, core, pair);
    return {
      kind: justified && span?.file.path === 'k.sfg' ? 'refusal' : 'wrong refusal',
      code,
      detail: error.message,
    };
  }
  if (pair.refusal) return { kind: 'wrong acceptance', code: pair.refusal };
  const verdict = compared(compilation, pair, verilog);
  if (verdict.kind === 'pass') onPass?.(compilation);
  return verdict;
}

export function judge(pair: Pair, verilog = false, onPass?: OnPass): Verdict {
  try {
    return attempt(pair, verilog, onPass);
  } catch (error) {
    const { message, stack } = error as Error;
    if (!(error instanceof MicrofoldError)) return { kind: 'crash', code: message.slice(0, 60), detail: stack };
    const { code } = error.diagnostics[0];
    const kinds = { input: 'invalid', goal: 'wrong refusal', bug: code === 'MF902' ? 'mismatch' : 'crash' } as const;
    return { kind: kinds[error.fault], code, detail: message };
  }
}
