/**
 * Frees address arithmetic from the ring pointer's step. `pointer + k` gives the same address a step later if k takes
 * that step back, so such a transfer may read the pointer of any later iteration, and its constant is settled once the
 * schedule says which. Otherwise every address of an iteration would have to be made within one period.
 */
import type { RegisterFile } from '../../model/core.js';
import { wrapTo } from '../../model/integers.js';
import type { Block, Operand, Template } from '../../model/transfer.js';
import { reservedKey } from './dependences.js';

/** A pointer of which only the low `bits` count. */
export interface WrappingPointer {
  readonly file: RegisterFile;
  readonly register: number;
  readonly bits: number;
  readonly step: 1 | -1;
}

export function isPlainSum(template: Template): boolean {
  const expression = template.kind === 'op' ? template.op.expression : undefined;
  return (
    expression?.kind === 'apply' &&
    expression.op === 'add' &&
    template.inputs.length === 2 &&
    expression.args.every(({ kind }) => kind === 'operand')
  );
}

const registerRead = (operands: readonly Operand[]): (Operand & { kind: 'register' }) | undefined =>
  operands.find((operand) => operand.kind === 'register');

export function allowOffsetCorrection(block: Block, pointers: readonly WrappingPointer[]): Block {
  const transfers = block.transfers.map((transfer) => {
    const read = registerRead(transfer.operands);
    const pointer = pointers.find(
      ({ file, register }) => read?.distance === 0 && read.value.file === file && read.value.reserved === register,
    );
    const roomy =
      pointer &&
      transfer.operands.some((operand) => operand.kind === 'immediate' && operand.part.type.bits >= pointer.bits);
    return roomy && isPlainSum(transfer.template) && transfer.template.inputs.every(({ cycle }) => !cycle)
      ? { ...transfer, pointerStep: pointer.step }
      : transfer;
  });
  return { ...block, transfers };
}

export function correctOffsets(block: Block, start: readonly number[], period: number): Block {
  const ready = new Map<string, number>();
  block.transfers.forEach(({ template, destinations }, index) => {
    for (const { value } of destinations)
      if (value.reserved !== undefined) ready.set(reservedKey(value), start[index] + template.latency);
  });
  const transfers = block.transfers.map((transfer, index) => {
    const { pointerStep, operands } = transfer;
    if (!pointerStep) return transfer;
    const steps = Math.floor((start[index] - ready.get(reservedKey(registerRead(operands)!.value))!) / period);
    const settled = operands.map((operand) =>
      operand.kind === 'register'
        ? { ...operand, distance: -steps }
        : { ...operand, constant: wrapTo(operand.constant - BigInt(steps * pointerStep), operand.part.type) },
    );
    return { ...transfer, operands: settled };
  });
  return { ...block, transfers };
}
