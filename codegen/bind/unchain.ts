/**
 * Selection takes a chain for a file, and so may use one where no instruction has it: with another kind of address, or
 * after its operands have changed. The value then goes through a register instead.
 */
import type { Block, Destination, Transfer } from '../../model/transfer.js';
import { spareFiles } from './spare.js';

/** The transfers with one chain into a reader replaced; `undefined` if no register can stand in for any. */
function withoutChain(block: Block, reader: number): Transfer[] | undefined {
  const { transfers } = block;
  const { operands, template } = transfers[reader];
  for (const [at, operand] of operands.entries()) {
    if (operand.kind !== 'register' || !operand.value.file.isChain || operand.value.reserved !== undefined) continue;
    const from = transfers.findIndex(({ destinations }) => destinations.some(({ value }) => value === operand.value));
    if (from < 0) continue;
    const maker = transfers[from];
    const wires = maker.template.wires.filter(
      ({ file }) => !file.isChain && template.inputs[at].sources.includes(file.name),
    );
    const own = maker.destinations.find(
      ({ value }) => value.reserved === undefined && wires.some(({ file }) => file === value.file),
    );
    const spare = spareFiles(
      transfers.map((one) => [one]),
      block,
    ).slice(from, reader);
    const wire = wires.find(({ file }) => spare.every((files) => files?.includes(file))) ?? wires.at(0);
    if (!wire) continue;
    const destination: Destination = own ?? { value: { file: wire.file }, bus: wire.bus };
    return transfers
      .with(from, own ? maker : { ...maker, destinations: [...maker.destinations, destination] })
      .with(reader, { ...transfers[reader], operands: operands.with(at, { ...operand, value: destination.value }) });
  }
  return undefined;
}

/** Takes a chain from the first of these readers that can do without one. Every transfer keeps its place. */
export function unchain(block: Block, readers: readonly number[]): Block | undefined {
  for (const reader of readers) {
    const transfers = withoutChain(block, reader);
    if (transfers) return { ...block, transfers };
  }
  return undefined;
}
