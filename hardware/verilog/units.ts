/** Units. Each is fully pipelined, with its registers where `placeStages` puts them, and offers 0 when no result is due. */
import type { Unit } from '../../model/core.js';
import { formatExpression } from '../../model/expression.js';
import { typeName, type IntType } from '../../model/integers.js';
import { idle } from '../../codegen/encoding/index.js';
import { groupBy } from '../../model/group-by.js';
import { driverOf, isConstant, outputsOf, type Bits, type Cell } from '../retiming/circuit.js';
import { placeStages } from '../retiming/stages.js';
import { unitLogicOf } from '../retiming/unit-logic.js';
import { cellText, Places } from './cells.js';
import type { Datapath } from './datapath.js';
import { literal, unsigned, type Arm, type Value } from './netlist.js';
import { choicesOf, isOpMux } from './op-choice.js';

export function addUnit(path: Datapath, unit: Unit): void {
  const operands = new Map<string, Value>();
  for (const result of [unit, ...(unit.results ?? [])]) addResult(path, result, operands);
}

/** A unit's results share its `operands`, which the first of them picks. */
function addResult(path: Datapath, unit: Unit, operands: Map<string, Value>): void {
  const { net } = path;
  const { name, type, ops, latency } = unit;
  const fields = path.encoding.units.get(unit.owner ?? name)!;
  net.section(`Unit ${name}: ${typeName(type)}, latency ${latency}`);
  for (const op of ops) net.add(`// op ${op.name}: ${formatExpression(op.expression)}`);
  for (const { name: input, cycle } of unit.owner ? [] : unit.inputs)
    operands.set(input, path.pick(`${name}_${input}`, fields.inputs.get(input)!, cycle));
  const code = path.controls.value(fields.op);
  const codeOf = (op: string): string => path.controls.code(fields.op, op);
  const logic = unitLogicOf(path.core, unit, code.bits);
  const { cells } = logic;
  const { stageOf, registers } =
    latency > 1 ? placeStages(logic, latency) : { stageOf: cells.map(() => 0), registers: [] };

  /** Where each bit is in the stage that is being written. */
  const places = new Places(net);
  const text = (bits: Bits): string => places.text(bits);
  const nameOf = ({ kind, owner, args }: Cell): string =>
    args.length === 0 || owner === kind ? `${name}_${owner}` : `${name}_${owner}_${kind}`;
  const valueOf = (cell: Cell): Value => {
    if (cell.args.length === 0) return cell.kind === 'op' ? code : operands.get(cell.owner)!;
    return net.wire(nameOf(cell), unsigned(cell.width), cellText(cell, cell.args.map(text), codeOf));
  };

  const cellOf = (bit: number): Cell => cells[driverOf(cells, bit)];
  /** An op is decoded into a wire only if more than a `case` needs that. */
  const undecoded = new Set<Cell>();
  const decoded = (bits: Bits): Bits => {
    for (const bit of bits)
      if (!isConstant(bit) && undecoded.delete(cellOf(bit))) places.put([bit], valueOf(cellOf(bit)));
    return bits;
  };

  /** The `case` is on the op, or else on what an earlier stage decoded of it. */
  function choose(wish: string, wanted: IntType, muxes: readonly Cell[], targets: Bits, stage: number): Value {
    const selects = [...new Set(muxes.map(({ args }) => args[0][0]))];
    const hasOp = selects.every((bit) => stageOf[driverOf(cells, bit)] === stage);
    const [otherwise, ...choices] = choicesOf(
      cells,
      muxes,
      selects,
      targets,
      ops.map((op) => op.name),
    );
    const arms = choices.map(({ ops: chosen, raised, bits }): Arm => {
      const pattern = BigInt(`0b${raised.map(Number).reverse().join('')}`);
      const labels = hasOp
        ? chosen.map(codeOf)
        : [net.parameter(`${name}_stage${stage}_${chosen[0]}`.toUpperCase(), pattern, selects.length)];
      return [labels, text(decoded(bits))];
    });
    const [selector, rest] = [hasOp ? cellOf(selects[0]).args[0] : selects, otherwise.bits].map(decoded).map(text);
    const chosen = net.register(wish, wanted);
    net.cases(chosen.signal.name, selector, arms, rest);
    return chosen;
  }

  for (let stage = 0; stage < latency; stage++) {
    if (latency > 1) net.add(`// stage ${stage}`);
    const muxes: Cell[] = [];
    for (const cell of cells.filter((_, index) => stageOf[index] === stage)) {
      if (cell.kind === 'decode') undecoded.add(cell);
      else if (isOpMux(cells, cell)) muxes.push(cell);
      else places.put(outputsOf(cell), valueOf(cell));
    }
    if (stage === latency - 1) {
      // Waveforms are compared by these names.
      const offer = latency > 1 ? `${name}_stage${stage}` : `${name}_result`;
      const { result } = logic;
      path.offers.set(
        name,
        muxes.length > 0 ? choose(offer, type, muxes, result, stage) : net.wire(offer, type, text(decoded(result))),
      );
      return;
    }
    const chosen = decoded(registers[stage]).filter((bit) => muxes.includes(cellOf(bit)));
    if (chosen.length > 0)
      places.put(chosen, choose(`${name}_chosen${stage}`, unsigned(chosen.length), muxes, chosen, stage));
    const [resets, loads]: string[][] = [[], []];
    for (const bits of groupBy(registers[stage], (bit) => driverOf(cells, bit))) {
      const cell = cellOf(bits[0]);
      const register = net.register(`${nameOf(cell)}_stage${stage + 1}`, unsigned(bits.length));
      // After a reset no result is due. A pinned encoding may give code 0 to an op.
      resets.push(`${register.signal.name} <= ${cell.kind === 'op' ? codeOf(idle) : literal(0, bits.length)};`);
      loads.push(`${register.signal.name} <= ${text(bits)};`);
      places.put(bits, register);
    }
    if (loads.length > 0) net.clocked(['rst', resets], [path.advance, loads]);
  }
}
