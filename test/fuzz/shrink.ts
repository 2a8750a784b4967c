/** Shrinks a pair for as long as it keeps its fault. */
import { simplerChips } from '../support/chip-core.js';
import { withChip } from './chip-pairs.js';
import type { Verdict } from './judge.js';
import { withDesign, type Pair } from './pairs.js';
import { simplerCores, simplerDesigns, simplerKernels } from './simpler.js';

type Step = (pair: Pair) => Pair[];

const kernels: Step = (pair) =>
  [...new Set(simplerKernels(pair.kernel))]
    .filter((kernel) => kernel.length < pair.kernel.length)
    .map((kernel) => ({ ...pair, kernel }));
const designs: Step = (pair) =>
  pair.design ? [...simplerDesigns(pair.design)].map((design) => withDesign(pair, design)) : [];
const chips: Step = (pair) => (pair.chip ? [...simplerChips(pair.chip)].map((chip) => withChip(pair, chip)) : []);
const cores: Step = (pair) =>
  [...simplerCores(pair.core)].map((core) => ({ ...pair, core, design: undefined, chip: undefined }));
const options: Step = (pair) =>
  (['stages', 'selfInit'] as const)
    .filter((key) => pair.options[key] !== undefined)
    .map((key) => ({ ...pair, options: { ...pair.options, [key]: undefined } }));

/** `mayGoOn` is asked before each trial. */
export function shrink(pair: Pair, fault: Verdict, judge: (pair: Pair) => Verdict, mayGoOn = () => true): Pair {
  // Any change might give the core of an unable pair what it lacks, or take away the need for it.
  if (pair.refusal) return pair;
  const keepsFault = (trial: Pair): boolean => {
    const { kind, code } = judge(trial);
    return kind === fault.kind && code === fault.code;
  };
  /** After a success it goes on from the same position, since the trials before that have just failed. */
  const exhaust = (step: Step): boolean => {
    const before = pair;
    for (let [trials, at] = [step(pair), 0]; at < trials.length && mayGoOn();)
      if (keepsFault(trials[at])) trials = step((pair = trials[at]));
      else at++;
    return pair !== before;
  };
  while ([options, chips, kernels, designs].filter(exhaust).length > 0);
  if (fault.kind !== 'wrong refusal') while ([cores, kernels].filter(exhaust).length > 0);
  return pair;
}
