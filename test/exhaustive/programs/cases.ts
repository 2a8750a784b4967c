/** A seed's kernel and core, with the best program of one stage. */
import { coreFrom } from '../../../driver/load.js';
import { readKernel } from '../../../frontend/kernels.js';
import { Dice } from '../../support/dice.js';
import { once } from '../seeds.js';
import { datapathOf } from './datapath.js';
import { randomCore, randomKernel } from './random-pair.js';
import { Search } from './search.js';
import { soonestInLoop } from './soonest.js';
import { Values } from './values.js';

/** No longer loop is looked for. */
export const LONGEST = 8;

/** Some of what a program may have to do, as tests of one result. */
const DEVICES = {
  copy: ({ kind, value, reads }) => kind !== 'memory' && kind !== 'store' && reads.some((read) => read.value === value),
  store: ({ kind }) => kind === 'store',
  mac: ({ op }) => op === 'mac',
  identity: ({ kind, reads }, { all }) => kind === 'unit' && reads.some(({ value }) => all[value].leaves === 0),
  regrouping: ({ value }, { all, written }) => all[value].leaves > 0 && !written.has(value),
};

const without = (datapath, device) => ({
  ...datapath,
  ways: datapath.ways.filter(({ result }) => !DEVICES[device](result, datapath.values)),
});

/** Whether wires lead to each output. The registers may still be too few. */
function isWired(datapath) {
  const { writes } = soonestInLoop(datapath, [...datapath.stores.keys()]).at(-1);
  return datapath.sends.every(({ reads: [{ value, from }] }) => from.some((file) => writes[file][value] < LONGEST));
}

/** Of every four cores, one is wired so that it takes a copy, and one so that it takes a store. */
function randomCase(seed) {
  const forced = ['store', undefined, 'copy', undefined][seed % 4];
  const dice = new Dice(seed);
  const kernelText = randomKernel(dice);
  const kernel = readKernel({ path: 'tiny.sfg', text: kernelText });
  const values = new Values(kernel);
  for (;;) {
    const coreText = randomCore(dice, kernelText);
    if (forced === 'store' && !coreText.includes('memories')) continue;
    const core = coreFrom({ path: 'tiny.yaml', text: coreText });
    const datapath = datapathOf(core, values);
    if (isWired(datapath) && !(forced && isWired(without(datapath, forced))))
      return { kernelText, coreText, kernel, core, datapath, best: new Search(datapath).shortest(LONGEST) };
  }
}

export const caseOf = once(randomCase);

/** The devices of which each is in every program as short as the best. */
export const needsOf = once((seed) => {
  const { datapath, best } = caseOf(seed);
  return Object.keys(best ? DEVICES : {}).filter((name) => {
    const uses = (result) => DEVICES[name](result, datapath.values);
    if (!best.words.some(({ results }) => results.some((result) => result.kind !== 'send' && uses(result))))
      return false;
    return !new Search(without(datapath, name)).within(best.words.length);
  });
});

/** Whether there is a program of this many cycles if values may also be negated, as in `x + -11573`. */
export const fitsWithNegation = ({ kernel, core }, cycles) =>
  Boolean(new Search(datapathOf(core, new Values(kernel, true))).within(cycles));
