/**
 * The long mode: `npm run fuzz -- --pairs 10000 --verilog 500 [--seed 1] [--family nest | --chips]`. Pair n has seed
 * `seed + n`, so a run can be resumed or divided. The first pair with each fault is shrunk, and written to `--out` in the
 * form of a fixture. With `--chips` the cores are chips, and the run counts the programs that use each of their features.
 */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { runInNewContext } from 'node:vm';
import { chipPairOf } from './chip-pairs.js';
import { FEATURES, featuresOf } from './features.js';
import { writePair } from './fixture.js';
import { isFault, judge, type OnPass, type Verdict } from './judge.js';
import { familyOf, pairOf, type Pair } from './pairs.js';
import { shrink } from './shrink.js';

const { values } = parseArgs({
  options: {
    pairs: { type: 'string', default: '1000' },
    verilog: { type: 'string', default: '0' },
    seed: { type: 'string', default: '1' },
    family: { type: 'string' },
    chips: { type: 'boolean', default: false },
    'shrink-seconds': { type: 'string', default: '60' },
    out: { type: 'string', default: 'build/fuzz' },
  },
});
const [pairs, verilog, first, shrinkSeconds] = (['pairs', 'verilog', 'seed', 'shrink-seconds'] as const).map((name) => {
  if (/^\d+$/.test(values[name])) return Number(values[name]);
  console.error(`--${name} takes a whole number`);
  return process.exit(2);
});

/** A pair that takes this long is taken to hang. */
const PATIENCE_MS = 120_000;

function judgeInTime(pair: Pair, inVerilog: boolean, onPass?: OnPass): Verdict {
  try {
    return runInNewContext('run()', { run: () => judge(pair, inVerilog, onPass) }, { timeout: PATIENCE_MS });
  } catch (error) {
    return { kind: 'crash', code: 'hang', detail: String(error) };
  }
}

const counts = new Map<string, number>([
  ['pass', 0],
  ['mismatch', 0],
  ['crash', 0],
  ['wrong refusal', 0],
]);
const labelOf = ({ kind, code }: Verdict): string => (code ? `${kind} ${code}` : kind);
const count = (label: string): void => void counts.set(label, (counts.get(label) ?? 0) + 1);

if (values.chips) for (const feature of FEATURES) counts.set(`uses: ${feature}`, 0);
const countFeatures: OnPass = (compilation) => featuresOf(compilation).forEach((feature) => count(`uses: ${feature}`));

function report(seed: number, pair: Pair, verdict: Verdict, inVerilog: boolean): void {
  const deadline = performance.now() + 1000 * shrinkSeconds;
  const isNew = counts.get(labelOf(verdict)) === 1 && verdict.code !== 'hang';
  const again = (trial: Pair): Verdict => judgeInTime(trial, inVerilog);
  const stem = join(values.out, `${values.chips ? 'chip' : 'seed'}-${seed}`);
  mkdirSync(values.out, { recursive: true });
  writePair(stem, isNew ? shrink(pair, verdict, again, () => performance.now() < deadline) : pair);
  console.error(
    `${stem}.sfg (${values.chips ? 'chips' : familyOf(seed)}): ${labelOf(verdict)}: ${verdict.detail?.split('\n')[0]}`,
  );
}

let passedInVerilog = 0;
for (let done = 0; done < pairs; done++) {
  const seed = first + done;
  if (values.family !== undefined && familyOf(seed) !== values.family) continue;
  const pair = (values.chips ? chipPairOf : pairOf)(seed);
  // Spread evenly over the run, and a little ahead, since some pairs are refused.
  const inVerilog = passedInVerilog < Math.min(verilog, ((done + 5) * verilog) / pairs);
  const verdict = judgeInTime(pair, inVerilog, values.chips ? countFeatures : undefined);
  count(verdict.kind);
  if (verdict.code) count(labelOf(verdict));
  if (verdict.kind === 'pass' && inVerilog) passedInVerilog++;
  if (isFault(verdict)) {
    process.exitCode = 1;
    report(seed, pair, verdict, inVerilog);
  }
  if ((done + 1) % 500 === 0) console.error(`${done + 1} of ${pairs} pairs`);
}
counts.set('pass in Verilog too', passedInVerilog);
console.log(`seeds ${first} to ${first + pairs - 1}`);
for (const label of [...counts.keys()].sort()) console.log(`${String(counts.get(label)).padStart(7)}  ${label}`);
