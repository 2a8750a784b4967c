/** The widths at which a kernel is best split for a core. */
import type { Kernel } from '../../../model/kernel.js';
import { isProduct, type Machine, type Pattern } from '../../machine/machine.js';
import type { Term } from '../../terms/term.js';
import { findVariables, lengthOf, possibleHomes, type Variable } from '../variables.js';
import { Demand } from './demand.js';
import { splitWide } from './split.js';
import type { Widths } from './widths.js';

/** A narrower word has no room for the product of two limbs. */
const NARROWEST_WORD = 4;
/** Shorter limbs are tried, since they leave room to add products without carrying, down to this part of the longest. */
const SHORTEST_LIMB = 0.6;

/** In nodes: a kernel for which the first limb that is worse ends the search. */
const LARGE = 2000;

const widest = (parts: readonly { type: { bits: number } }[]): number =>
  Math.max(0, ...parts.map(({ type }) => type.bits));
const subterms = (term: Term): Term[] => [term, ...term.args.flatMap(subterms)];

/** The widest values that an op can both read from a file and deliver. */
function wordOf({ template, holders }: Pattern): number {
  const files = holders.flat().filter(({ kind }) => kind === 'file');
  return Math.min(template.part.type.bits, widest(files));
}

/** The words of the ALU, where limbs can be masked and shifted, of the widest adder, and of the RAM. No shift, no limbs. */
function wordsOf({ patterns, idioms }: Machine): number[] {
  const able = (...ops: Term['op'][]): number =>
    Math.max(0, ...patterns.filter(({ operators }) => ops.some((op) => operators.has(op))).map(wordOf));
  if (able('shr') === 0) return [];
  const adding = able('add', 'sub');
  const words = [able('and', 'or', 'xor'), able('shr'), adding, idioms.storedBits].map((word) =>
    Math.min(word, adding),
  );
  return [...new Set(words)].filter((word) => word >= NARROWEST_WORD);
}

/** The longest limb that some multiplier takes at both inputs, and whose products it delivers whole. */
function longestLimb({ patterns }: Machine, word: number): number {
  const roomIn = (bits: number): number => (bits - 2) >> 1;
  const limbs = patterns.flatMap(({ shape, inputs, holders, template }) =>
    subterms(shape)
      .filter(isProduct)
      .map(({ args }) => {
        const factors = args.map((arg) => arg.type?.bits ?? widest(holders[inputs.indexOf(arg)] ?? holders.flat()));
        return Math.min(...factors.map((bits) => bits - 1), roomIn(template.part.type.bits));
      }),
  );
  return Math.max(1, Math.min(roomIn(word), limbs.length > 0 ? Math.max(...limbs) : Infinity));
}

/** The operators and accesses that an iteration takes. */
function sizeOf(kernel: Kernel): number {
  const { live } = findVariables(kernel);
  return kernel.nodes.filter(({ kind }, id) => live[id] && kind !== 'const').length;
}

/** For a core with an op that adds two words and a bit, if the kernel has a wide value that is no sum of products. */
function byCarry(kernel: Kernel, { patterns, idioms }: Machine): Widths[] {
  const adder = patterns.find(
    ({ operators, holders }) =>
      holders.length === 3 &&
      [...operators].every((op) => op === 'add' || op === 'unknown') &&
      holders.some((sources) => sources.every(({ kind, type }) => kind === 'file' && type.bits === 1)),
  );
  const word = adder?.template.part.type.bits;
  if (!word || word > idioms.storedBits) return [];
  const widths = { word, limb: 1, stored: word, carries: true } as const;
  return sizeOf(splitWide(kernel, widths)) === sizeOf(kernel) ? [] : [widths];
}

/** At most four, the likeliest first; none if the core's words leave nothing to split. */
export function proposeWidths(kernel: Kernel, machine: Machine): Widths[] {
  const ram = widest(machine.core.memories.filter(({ data }) => data.length > 0));
  const proposals = wordsOf(machine).flatMap((word) => {
    const [longest, stored] = [longestLimb(machine, word), Math.max(2, Math.min(word, ram || word))];
    if (!new Demand(kernel, { word, limb: longest, stored }).anythingWide) return [];
    let [best, least] = [{ word, limb: longest, stored }, Infinity];
    const size = (widths: Widths): number => sizeOf(splitWide(kernel, widths));
    for (let limb = longest; limb >= SHORTEST_LIMB * longest; limb--) {
      const own = size({ word, limb, stored });
      if (own < least) [best, least] = [{ word, limb, stored }, own];
      // A split that adds next to nothing cannot be bettered by much.
      if (kernel.nodes.length > LARGE && least <= 1.02 * sizeOf(kernel)) return [best];
      if (kernel.nodes.length > LARGE && own > least) break;
    }
    // Values that are stored as the multiplier takes them are cut once, and not at every tap.
    const precut = { ...best, stored: Math.min(stored, best.limb + 1) };
    return size(precut) < least ? [precut, best] : [best];
  });
  return [...byCarry(kernel, machine), ...proposals].slice(0, 4);
}

/** Whether the kernel needs a value that no file holds, or keeps one that no file or RAM does. */
export function mustSplit(kernel: Kernel, { core }: Machine): boolean {
  const word = widest(core.files);
  const demand = new Demand(kernel, { word, limb: 1, stored: word });
  const isHomeless = (variable: Variable): boolean =>
    possibleHomes(core, variable).every(
      (home) => home.kind === 'file' && variable.kind === 'line' && home.size < lengthOf(variable),
    );
  return (
    demand.needs.some((_, id) => demand.isWide(id) || demand.countsWideZeros(id)) ||
    demand.variables.all.some(isHomeless)
  );
}
