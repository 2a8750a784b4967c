/** The logic of all of a unit's ops, in which equal subexpressions are built once. */
import { hasRegisters, resultNames } from '../../model/core.js';
import type { Bus, Core, Part, Unit, UnitInput } from '../../model/core.js';
import { hull, narrowestType, point, rangeOf, type Range } from '../../model/integers.js';
import { withRanges } from '../../model/ranged-expression.js';
import { Circuit, type Bits, type Cell } from './circuit.js';
import { cut, wordOf, type Word } from './operator-cells.js';
import { prune } from './prune.js';

export interface OpLogic {
  readonly cells: readonly Cell[];
  /** For each op, as many bits as the unit's type has. */
  readonly results: readonly Bits[];
}

export const sourcesOf = (core: Core, { sources }: UnitInput): Exclude<Part, Bus>[] =>
  sources.map((source) => core.parts.get(source) as Exclude<Part, Bus>);

/** The registers and immediates that an input chooses among. */
export const choicesOf = (core: Core, input: UnitInput): number =>
  sourcesOf(core, input).reduce((sum, part) => sum + (hasRegisters(part) ? part.size : resultNames(part).length), 0);

export const operandRange = (core: Core, input: UnitInput): Range =>
  sourcesOf(core, input).reduce((range, { type }) => hull(range, rangeOf(type)), point(0n));

/** With `twinsShare`, inputs that are wired to the same one register or immediate are the same bits. */
export function opLogicOf(core: Core, unit: Unit, twinsShare = true): OpLogic {
  const circuit = new Circuit();
  const ranges = new Map(unit.inputs.map((input) => [input.name, { range: operandRange(core, input) }]));
  const words = new Map<string, Word>();
  const fixed = new Map<string, Word>();
  for (const input of unit.inputs) {
    const { bits, signed } = narrowestType(ranges.get(input.name)!.range);
    const isFixed = twinsShare && !input.cycle && choicesOf(core, input) === 1;
    const twin = isFixed ? fixed.get(input.sources[0]) : undefined;
    const word = twin ?? { bits: circuit.source('operand', input.name, bits), signed };
    if (isFixed) fixed.set(input.sources[0], word);
    words.set(input.name, word);
  }
  const results = unit.ops.map(({ name, expression }) => {
    circuit.owner = name;
    return cut(wordOf(circuit, withRanges(expression, ranges, unit.type.bits), words), unit.type.bits);
  });
  return { cells: prune(circuit.cells, results), results };
}
