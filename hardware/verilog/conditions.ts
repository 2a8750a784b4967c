/** The conditions of conditional instructions. */
import type { Condition, RegisterFile, Unit } from '../../model/core.js';
import { formatExpression, operandsOf } from '../../model/expression.js';
import { outputsOf } from '../retiming/circuit.js';
import { opLogicOf } from '../retiming/op-logic.js';
import { cellText, Places } from './cells.js';
import type { Datapath } from './datapath.js';
import { unsigned } from './netlist.js';

function holds({ net, core, arrays }: Datapath, { name, span, expression }: Condition): string {
  const test = { kind: 'apply', op: 'ne', args: [expression, { kind: 'const', value: 0n }] } as const;
  const inputs = operandsOf(expression).map((file) => ({ name: file, sources: [file] }));
  const ops = [{ name, span, expression: test }];
  const unit: Unit = { kind: 'unit', name, span, type: unsigned(1), inputs, ops, latency: 1, interval: 1 };
  const { cells, results } = opLogicOf(core, unit);
  const places = new Places(net);
  net.add(`// condition ${name}: ${formatExpression(expression)}`);
  for (const cell of cells) {
    const isFile = cell.args.length === 0;
    const type = isFile ? (core.parts.get(cell.owner) as RegisterFile).type : unsigned(cell.width);
    const args = cell.args.map((bits) => places.text(bits));
    const driver = isFile ? `${arrays.get(cell.owner)}[0]` : cellText(cell, args, String);
    places.put(outputsOf(cell), net.wire(`${name}_${isFile ? cell.owner : cell.kind}`, type, driver));
  }
  return places.text(results[0]);
}

/** Returns a signal that is low when the instruction's condition fails, if any instruction has one. */
export function addConditions(path: Datapath): string | undefined {
  const { net, core, controls } = path;
  if (controls.conditions.length === 0) return undefined;
  net.section('Conditions');
  const failures = controls.conditions.map(([name, when]) => {
    const condition = core.conditions.find((one) => one.name === name)!;
    return `(${when}) && !${net.flag(`${name}_holds`, holds(path, condition))}`;
  });
  return net.flag('condition_met', `!(${failures.join('\n    || ')})`);
}
