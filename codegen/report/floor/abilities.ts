/** The most that each op of a core could do of a kernel's arithmetic. Where there is doubt, an op gets the credit. */
import type { Part } from '../../../model/core.js';
import { shortestLatency, type Template } from '../../../model/transfer.js';
import type { Machine, Pattern } from '../../machine/machine.js';
import { constantOf, type Term } from '../../terms/term.js';
import { filesAfter, hopsOf, reach, reversed } from './flow.js';
import { isShift } from './values.js';

export interface Ability {
  readonly template: Template;
  /** Of any kind, and of two run-time values. */
  readonly products: number;
  readonly fullProducts: number;
  /** Logic, a comparison or a selection counts as one, since some additions can be done so. */
  readonly additions: number;
  /** Of a long multiplication, which picks a partial product for each bit and adds them up. */
  readonly steps: number;
  /** Its own products, and its inputs that can hold a product which no other op has touched. */
  readonly productsTaken: number;
  /** It can move bits up, or clear the low ones, with no product. */
  readonly shiftsLeft: boolean;
  /** The most of each on one way from an input to the result. */
  readonly depth: { readonly products: number; readonly additions: number };
}

export interface Abilities {
  /** The ops whose results can reach an output. */
  readonly ops: readonly Ability[];
  /** The fewest cycles from the issue of a product to that of another which has it as a factor. */
  readonly productToProduct: number;
  /** The registers that a word of memory can reach. */
  readonly registers: number;
}

const subterms = (term: Term): Term[] => [...new Set([term, ...term.args.flatMap(subterms)])];
const multiplies = ({ op, args }: Term): boolean => op === 'mul' && !isShift(constantOf(args[1]) ?? 3n);
const deepest = (term: Term, counts: (term: Term) => boolean): number =>
  +counts(term) + Math.max(0, ...term.args.map((arg) => deepest(arg, counts)));

function abilityOf({ template, shape, inputs, holders }: Pattern, productFiles: ReadonlyMap<Part, number>): Ability {
  const fromFiles = inputs.filter((_, at) => holders[at].some(({ kind }) => kind === 'file'));
  const varies = (term: Term): boolean => fromFiles.includes(term) || term.args.some(varies);
  const combines = ({ op, args }: Term): boolean => op === 'select' || args.filter(varies).length > 1;
  const joins = (term: Term): boolean => !['mul', 'shl', 'shr'].includes(term.op) && combines(term);
  const parts = subterms(shape);
  const [products, joining] = [parts.filter(multiplies), parts.filter(joins)];
  const additions = Math.max(joining.filter(({ op }) => op === 'add' || op === 'sub').length, +(joining.length > 0));
  return {
    template,
    products: products.length,
    fullProducts: products.filter(combines).length,
    additions,
    steps: Math.max(additions, Math.min(joining.length, fromFiles.length - 1)),
    productsTaken:
      (additions > 0 ? products.length : 0) +
      holders.filter((sources) => sources.some((holder) => productFiles.has(holder))).length,
    shiftsLeft: parts.some((part) => ['mul', 'shl', 'and', 'or'].includes(part.op) && !multiplies(part)),
    depth: { products: deepest(shape, multiplies), additions: deepest(shape, joins) },
  };
}

function factorHolders({ shape, inputs, holders }: Pattern): Part[] {
  const factors = subterms(shape).filter(multiplies).flatMap(subterms);
  return holders.filter((_, at) => factors.includes(inputs[at])).flat();
}

export function abilitiesOf(machine: Machine): Abilities {
  const { core } = machine;
  const hops = hopsOf(machine);
  const heard = reach(reversed(hops), core.outputs);
  const patterns = machine.patterns.filter(({ template }) => filesAfter(template).some((file) => heard.has(file)));
  const multipliers = patterns.filter(({ shape }) => subterms(shape).some(multiplies));
  const productFiles = reach(
    hops.filter(({ template }) => template.kind !== 'op'),
    multipliers.flatMap(({ template }) => filesAfter(template)),
  );
  const toFactor = reach(reversed(hops), multipliers.flatMap(factorHolders));
  const trips = multipliers.flatMap(({ template }) =>
    filesAfter(template).map((file) => shortestLatency(template) + (toFactor.get(file) ?? Infinity)),
  );
  const loaded = reach(hops, core.memories);
  return {
    ops: patterns.map((pattern) => abilityOf(pattern, productFiles)),
    productToProduct: Math.min(...trips),
    registers: core.files.reduce((sum, file) => sum + (loaded.has(file) ? file.size : 0), 0),
  };
}
