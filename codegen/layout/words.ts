/** Rows as instructions, with a control in the word before each hardware loop. */
import { onPort } from '../../model/program.js';
import type { Access, Control, Drive, Instruction, Issue, Send, Source, Write } from '../../model/program.js';
import type { Operand, Transfer, TransferLoop, Value } from '../../model/transfer.js';
import { isGroup, type Placed, type Row, type Slot } from './rows.js';

const sourceOf = (operand: Operand): Source =>
  operand.kind === 'register'
    ? { part: operand.value.file.name, register: operand.value.reserved }
    : { part: operand.part.name };

class Word implements Instruction {
  readonly immediates = new Map<string, bigint>();
  readonly issues: Issue[] = [];
  readonly accesses: Access[] = [];
  readonly receives: string[] = [];
  readonly sends: Send[] = [];
  readonly drives: Drive[] = [];
  readonly writes: Write[] = [];
  control?: Control;

  issue({ allocated: { template, operands }, port = 0 }: Omit<Placed, 'transfer' | 'stage'>): void {
    for (const operand of operands)
      if (operand.kind === 'immediate') this.immediates.set(operand.part.name, operand.constant);
    const [part, sources] = [template.part.name, operands.map(sourceOf)];
    if (template.kind === 'op')
      this.issues.push({
        unit: part,
        op: template.op.name,
        operands: new Map(template.inputs.map(({ name }, input) => [name, sources[input]])),
      });
    if (template.kind === 'read') this.accesses.push({ memory: part, ...onPort(port), address: sources[0] });
    if (template.kind === 'write')
      this.accesses.push({ memory: part, ...onPort(port), address: sources[0], data: sources[1] });
    if (template.kind === 'receive') this.receives.push(part);
    if (template.kind === 'send') this.sends.push({ port: part, from: sources[0] });
  }

  land({ allocated: { template, operands, destinations }, port = 0 }: Omit<Placed, 'transfer' | 'stage'>): void {
    const from = template.kind === 'move' ? sourceOf(operands[0]) : { part: template.part.name, ...onPort(port) };
    for (const { value, bus, isDead } of destinations) {
      if (bus !== undefined && !this.drives.some((drive) => drive.bus === bus)) this.drives.push({ bus, from });
      this.writes.push({
        file: value.file.name,
        register: value.reserved!,
        from: bus === undefined ? from : { part: bus },
        ...(isDead && { isDead }),
      });
    }
  }
}

/** What a bundle would be in a word of its own, with each value in the first register of its file. */
export function instructionOfBundle(bundle: readonly Transfer[]): Instruction {
  const word = new Word();
  const first = <Use extends { value: Value }>(use: Use): Use => ({
    ...use,
    value: { file: use.value.file, reserved: 0 },
  });
  for (const { operands, destinations, ...transfer } of bundle) {
    const read = operands.map((operand) => (operand.kind === 'register' ? first(operand) : operand));
    const allocated = { ...transfer, operands: read, destinations: destinations.map(first) };
    word.issue({ allocated });
    word.land({ allocated });
  }
  return word;
}

export class WordWriter {
  readonly instructions: Word[] = [];
  readonly slots: (readonly Slot[])[] = [];
  readonly loops = new Map<number, TransferLoop>();

  /** Gives the address after the rows. */
  add(rows: readonly Row[]): number {
    for (const row of rows) {
      if (isGroup(row)) {
        const [before, end] = [this.instructions.length - 1, this.add(row.rows)];
        if (row.loop) this.loops.set(before, row.loop);
        if (row.loop) this.instructions[before].control = { kind: 'loop', last: end - 1, count: row.count };
        continue;
      }
      const word = new Word();
      for (const placed of row.issues) word.issue(placed);
      for (const placed of row.landings) word.land(placed);
      this.instructions.push(word);
      this.slots.push(row.issues.map(({ transfer, stage, port = 0 }) => ({ transfer, stage, ...onPort(port) })));
    }
    return this.instructions.length;
  }
}
