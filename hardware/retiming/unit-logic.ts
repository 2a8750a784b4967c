/** The whole logic of a unit: its ops, and the multiplexers that choose the result of the one that was issued. */
import type { Core, Unit } from '../../model/core.js';
import { Circuit, driversOf, inputsOf, repeated, ZERO, type Bits, type Cell } from './circuit.js';
import { delayOf, writeDelayOf } from './delays.js';
import { opLogicOf } from './op-logic.js';
import { prune } from './prune.js';

export interface UnitLogic {
  readonly cells: readonly Cell[];
  /** 0 when no op was issued. */
  readonly result: Bits;
  /** Of each cell. */
  readonly delays: readonly number[];
  /** The stage in which each cell that has no operands is read. */
  readonly arrivals: readonly number[];
  /** From the result into a register. */
  readonly writeDelay: number;
}

/** The result of whichever of some ops was issued. */
interface Choice {
  readonly bits: Bits;
  readonly ops: string[];
  /** Whether it is also the 0 for an idle unit, and for a code that is no op. */
  readonly isDefault: boolean;
  readonly arrival: number;
}

/**
 * The two earliest results are merged first, as in a Huffman code: slow ops then pass few multiplexers, and quick ones
 * can share one register. The default is always a multiplexer's second arm, so it wins when every select is 0.
 */
export function unitLogicOf(core: Core, unit: Unit, opBits: number): UnitLogic {
  const logic = opLogicOf(core, unit);
  const arrivals: number[] = [];
  const arrivalOf = (bits: Bits): number =>
    driversOf(logic.cells, bits).reduce((latest, cell) => Math.max(latest, arrivals[cell]), 0);
  for (const cell of logic.cells) arrivals.push(arrivalOf(inputsOf(cell)) + delayOf(core, unit, cell));

  const zero = repeated(ZERO, unit.type.bits);
  const distinct = new Map<string, Choice>([[String(zero), { bits: zero, ops: [], isDefault: true, arrival: 0 }]]);
  logic.results.forEach((bits, op) => {
    const key = String(bits);
    if (!distinct.has(key)) distinct.set(key, { bits, ops: [], isDefault: false, arrival: arrivalOf(bits) });
    distinct.get(key)!.ops.push(unit.ops[op].name);
  });
  const choices = [...distinct.values()].sort((a, b) => a.arrival - b.arrival);

  const circuit = new Circuit([...logic.cells]);
  const code = circuit.source('op', 'op', opBits);
  while (choices.length > 1) {
    const [a, b] = choices.splice(0, 2);
    const [then, otherwise] = a.isDefault || (!b.isDefault && b.ops.length < a.ops.length) ? [b, a] : [a, b];
    circuit.owner = then.ops[0];
    const [select] = circuit.cell('decode', 1, [code], { ops: then.ops });
    const merged = {
      bits: circuit.mux(select, then.bits, otherwise.bits),
      ops: [...a.ops, ...b.ops],
      isDefault: otherwise.isDefault,
      arrival: b.arrival + 1,
    };
    choices.splice(choices.findLastIndex(({ arrival }) => arrival <= merged.arrival) + 1, 0, merged);
  }
  const result = choices[0].bits;
  const cells = prune(circuit.cells, [result]);
  return {
    cells,
    result,
    delays: cells.map((cell) => delayOf(core, unit, cell)),
    arrivals: cells.map(
      ({ kind, owner }) => (kind === 'operand' && unit.inputs.find(({ name }) => name === owner)!.cycle) || 0,
    ),
    writeDelay: writeDelayOf(core, unit),
  };
}
