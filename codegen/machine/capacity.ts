/** How much a core can do in a cycle, roughly: what loop transforms are chosen by. */
import type { Part, RegisterFile } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import { shortestLatency } from '../../model/transfer.js';
import type { Term } from '../terms/term.js';
import { isProduct, type Machine, type Pattern } from './machine.js';
import { tiedPointers } from './pointer-moves.js';

export interface Capacity {
  /** For each multiplier that reads files of its own, those files. Equal multipliers on the same files are one. */
  readonly clusters: readonly (readonly RegisterFile[])[];
  readonly products: number;
  /** Some multiplier can get both of its factors from the results of ops. */
  readonly multipliesSignals: boolean;
  /** Other operators on data. */
  readonly operators: number;
  /** One op multiplies and adds. */
  readonly accumulates: boolean;
  /** One unit does all, products too. */
  readonly sharesMultiplier: boolean;
  /** Steps of the units that serve only addresses. With none, addresses take the other operators. */
  readonly addresses: number;
  /** The index registers that step only in place. */
  readonly tiedPointers: number;
  /** Cycles from a load to the sum that takes its product. */
  readonly depth: number;
  /** Cycles that one addition to a running sum takes. */
  readonly recurrence: number;
  /** Results that the files can take. */
  readonly writes: number;
  /** The registers that can keep data for the length of a loop. */
  readonly registers: number;
}

export const multiplies = (term: Term): boolean => isProduct(term) || term.args.some(multiplies);
const rate = (units: readonly Part[]): number =>
  units.reduce((sum, unit) => sum + (unit.kind === 'unit' ? 1 / unit.interval : 0), 0);

/** One for each real unit, of which flattening may have made several. */
const unitsOf = (patterns: readonly Pattern[]): Part[] =>
  groupBy(patterns, ({ template }) => template.resource ?? template.part).map(([{ template }]) => template.part);

export function capacityOf(machine: Machine): Capacity {
  const { core, patterns } = machine;
  const filesOf = (some: readonly Pattern[]): RegisterFile[] =>
    core.files.filter((file) => some.some(({ holders }) => holders.flat().includes(file)));
  const products = patterns.filter(({ shape }) => multiplies(shape));
  const multipliers = machine.unitsWith(isProduct);
  const operandFiles = multipliers.map((unit) => filesOf(products.filter(({ template }) => template.part === unit)));
  const clusters = operandFiles.filter(
    (files, at) => !operandFiles.slice(0, at).some((other) => other.some((file) => files.includes(file))),
  );
  const addressFiles = new Set(core.memories.flatMap((memory) => machine.addressSources(memory)));
  const isAddressing = ({ template }: Pattern): boolean =>
    template.part.type.bits < machine.idioms.storedBits && template.wires.some(({ file }) => addressFiles.has(file));
  // Flattening spells a write to a view as a sum, which takes no unit.
  const isOnUnit = ({ template }: Pattern): boolean => !core.flattened || template.resource !== undefined;
  const adding = patterns.filter(
    (pattern) => pattern.operators.has('add') && !isAddressing(pattern) && isOnUnit(pattern),
  );
  const adders = unitsOf(adding);
  // An instruction table may have no word for two computations.
  const takeTurns =
    core.flattened?.hasTable === true &&
    adding.every(
      (one) =>
        products.every((other) => (one.template.formats & other.template.formats) === 0n) || multiplies(one.shape),
    );
  const latencies = (some: readonly { latency: number }[]): number =>
    Math.min(...some.map(({ latency }) => latency), some.length > 0 ? Infinity : 1);
  const accumulating = adding.filter(({ shape }) => multiplies(shape));
  const dataFiles = filesOf(patterns.filter((pattern) => !isAddressing(pattern)));
  const isFed = (name: string, seen: readonly string[] = []): boolean => {
    const part = core.parts.get(name)!;
    if (part.kind !== 'file' && part.kind !== 'bus')
      return part.kind !== 'immediate' && (part.kind !== 'memory' || part.data.length > 0);
    return !seen.includes(name) && part.from.some((source) => isFed(source, [...seen, name]));
  };
  return {
    clusters,
    products: rate(multipliers),
    multipliesSignals: products.some(
      ({ holders }) => holders.filter((sources) => sources.some(({ name }) => isFed(name))).length > 1,
    ),
    operators: Math.max(Math.min(rate(adders), takeTurns ? 1 : Infinity), 1 / 8),
    accumulates: accumulating.length > 0,
    sharesMultiplier: takeTurns || adders.every((unit) => multipliers.includes(unit)),
    addresses: rate(unitsOf(patterns.filter(isAddressing))),
    tiedPointers: new Set(core.memories.flatMap((memory) => tiedPointers(machine, memory))).size,
    depth:
      latencies(core.memories) + latencies(products.map(({ template }) => template)) + +(accumulating.length === 0),
    recurrence: latencies(
      (accumulating.length > 0 ? accumulating : adding).map(({ template }) => ({
        latency: Math.max(1, shortestLatency(template)),
      })),
    ),
    writes: core.files.reduce((sum, file) => sum + file.writes, 0),
    registers: dataFiles.reduce(
      (sum, file) => sum + Math.max(0, file.size - Math.max(machine.working(file), file.size >> 3)),
      0,
    ),
  };
}
