/**
 * Evens out the work of equal units that have register files of their own. An op goes to the idler cluster, with a move
 * that takes its operand there and one that brings its result back.
 */
import type { RegisterFile } from '../../model/core.js';
import { sameType } from '../../model/integers.js';
import { registersRead, type Block, type RegisterOperand, type Transfer, type Value } from '../../model/transfer.js';
import type { Machine } from '../machine/machine.js';
import { Loads } from './loads.js';
import { movedTo, scattered, twinsOf, type OpTemplate } from './twins.js';

/** The places of the transfers that depend on nothing from an earlier iteration, and so lengthen no recurrence. */
function feedForward(transfers: readonly Transfer[]): number[] {
  const fedBack = new Set<Value>();
  return [...transfers.keys()].filter((at) => {
    const { template, place, destinations } = transfers[at];
    const isFedBack =
      (template.kind === 'read' && place !== undefined) ||
      registersRead(transfers[at]).some(({ value, distance }) => distance > 0 || fedBack.has(value));
    if (isFedBack) for (const { value } of destinations) fedBack.add(value);
    return !isFedBack;
  });
}

/** For each transfer of the serial order, the files that have a register free while it runs. */
function roomyFiles({ transfers, reserved }: Block, files: readonly RegisterFile[]): RegisterFile[][] {
  const live = new Set<Value>();
  const rooms = transfers.toReversed().map((transfer) => {
    for (const { value } of [...registersRead(transfer), ...transfer.destinations])
      if (value.reserved === undefined) live.add(value);
    const roomy = files.filter(
      (file) => [...live].filter((one) => one.file === file).length < file.size - reserved.get(file)!,
    );
    for (const { value } of transfer.destinations) live.delete(value);
    return roomy;
  });
  return rooms.reverse();
}

/** The move of an operand into a value of another file of its type. */
function moveOf(from: RegisterOperand, value: Value, like: Transfer, machine: Machine): Transfer | undefined {
  if (!sameType(from.value.file.type, value.file.type)) return undefined;
  for (const template of machine.templates) {
    const wire = template.kind === 'move' && template.wires.find(({ file }) => file === value.file);
    if (wire && machine.sources(template)[0].includes(from.value.file))
      return { template, operands: [from], destinations: [{ value, bus: wire.bus }], span: like.span, note: like.note };
  }
  return undefined;
}

/** An op with one register operand, as a twin does it in `file`. */
function inOtherCluster(
  transfer: Transfer,
  twin: OpTemplate,
  file: RegisterFile,
  machine: Machine,
): Transfer[] | undefined {
  const [reads, wire] = [registersRead(transfer), twin.wires.find((one) => one.file === file)];
  if (!wire || reads.length !== 1 || transfer.destinations.length !== 1) return undefined;
  const [operand, result]: Value[] = [{ file }, { file }];
  const read = (value: Value): RegisterOperand => ({ kind: 'register', value, distance: 0 });
  const operands = transfer.operands.map((one) => (one === reads[0] ? read(operand) : one));
  const steps = [
    moveOf(reads[0], operand, transfer, machine),
    movedTo({ ...transfer, operands, destinations: [{ value: result, bus: wire.bus }] }, twin, machine),
    moveOf(read(result), transfer.destinations[0].value, transfer, machine),
  ];
  return steps.includes(undefined) ? undefined : (steps as Transfer[]);
}

/** The transfers as they are, unless the busiest unit can be relieved. */
export function balanceClusters(block: Block, machine: Machine): readonly Transfer[] {
  const twins = twinsOf(machine);
  if (!block.transfers.some(({ template }) => twins.get(template)?.same.length)) return block.transfers;
  const loads = new Loads(block.transfers);
  const replaced = block.transfers.map((transfer) => [transfer]);
  let rooms: RegisterFile[][] | undefined;
  for (const at of scattered(feedForward(block.transfers))) {
    const [transfer, most] = [block.transfers[at], loads.busiest];
    if (transfer.template.kind !== 'op' || loads.of(transfer.template.part.name) < most) continue;
    for (const twin of twins.get(transfer.template)!.same) {
      if (loads.of(twin.part.name) + 1 >= most) continue;
      rooms ??= roomyFiles(block, machine.core.files);
      const steps = rooms[at].map((file) => inOtherCluster(transfer, twin, file, machine)).find(Boolean);
      if (!steps) continue;
      loads.replace([transfer], steps);
      if (loads.busiest < most) {
        replaced[at] = steps;
        break;
      }
      loads.replace(steps, [transfer]);
    }
  }
  return replaced.flat();
}
