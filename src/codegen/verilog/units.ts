/** Units. Each is fully pipelined, and offers 0 in a cycle when no result is due. */
import type { Unit } from '../../model/core.js';
import { formatExpression } from '../../model/expression.js';
import { typeName } from '../../model/integers.js';
import type { Datapath } from './datapath.js';
import { OpLogic } from './op-logic.js';
import { firstOf, literal } from './netlist.js';

export function addUnit(path: Datapath, { name, type, ops, latency }: Unit): void {
  const { net, controls } = path;
  const fields = path.encoding.units.get(name)!;
  net.section(`Unit ${name}: ${typeName(type)}, latency ${latency}`);
  const operands = new Map(
    [...fields.inputs].map(([input, selector]) => [
      input,
      { value: path.pick(`${name}_${input}`, selector), range: path.range(selector) },
    ]),
  );
  const logic = new OpLogic(net, operands);
  const cases = ops.map((op): [string, string] => {
    net.add(`// op ${op.name}: ${formatExpression(op.expression)}`);
    return [controls.chooses(fields.op, op.name), logic.lowBits(`${name}_${op.name}`, op.expression, type.bits)];
  });
  const result = net.wire(`${name}_result`, type, firstOf(cases, literal(0, type.bits)));
  path.offers.set(name, path.delay(`${name}_stage`, result, latency - 1));
}
