/** From an instruction to its word. This is also the definition of a legal instruction. */
import { scatter } from '../../model/bit-runs.js';
import { formatsOf, hasRegisters, type Format, type Immediate, type Unit } from '../../model/core.js';
import { ourBug } from '../../model/diagnostics/diagnostic.js';
import { notEncodable, wordFaults } from '../../model/diagnostics/simulation.js';
import { operandsOf } from '../../model/expression.js';
import { idle, maxLoopCount, type Field, type Selector } from '../../model/fields.js';
import { wrapTo } from '../../model/integers.js';
import {
  portName,
  type Access,
  type Control,
  type Instruction,
  type Issue,
  type Source,
  type Write,
} from '../../model/program.js';
import type { Encoding } from './derive.js';
import { encodeByTable, type Encoded } from './table.js';

/** Operands that the op does not read, and immediates that nothing reads, leave no trace in the word. */
export function encode(encoding: Encoding, instruction: Instruction): bigint {
  const result = tryEncode(encoding, instruction);
  if ('fault' in result) throw ourBug(notEncodable(encoding.core.name, result.fault));
  return result.word;
}

/** For instructions that a user wrote: the word, or the first reason why there is none. */
export function tryEncode(encoding: Encoding, instruction: Instruction): Encoded {
  if (encoding.core.table) return encodeByTable(encoding.core, instruction);
  try {
    return { word: new WordBuilder(encoding, instruction).build() };
  } catch (error) {
    if (error instanceof WordFault) return { fault: error.message };
    throw error;
  }
}

export class WordFault extends Error {}

function fieldsOf<T>(group: ReadonlyMap<string, T>, kind: string, name: string): T {
  const fields = group.get(name);
  if (!fields) throw new WordFault(wordFaults.noSuchPart(kind, name));
  return fields;
}

class WordBuilder {
  /** The bits in which the word differs from the blank word of its format. */
  private changes = 0n;
  private readonly used = new Set<Field>();
  private readonly registersRead = new Map<string, Set<number>>();
  /** The formats that allow everything steered so far, and the steered things that narrowed them. */
  private formats: readonly Format[];
  private readonly restricted: string[] = [];

  constructor(
    private readonly encoding: Encoding,
    private readonly instruction: Instruction,
  ) {
    this.formats = encoding.core.formats;
  }

  build(): bigint {
    const { encoding, instruction } = this;
    if (instruction.control) this.control(instruction.control);
    for (const issue of instruction.issues) this.issue(issue);
    for (const access of instruction.accesses) this.access(access);
    for (const port of instruction.receives) {
      this.choose(fieldsOf(encoding.inputs, 'input port', port), 'receive');
      this.steer(port);
    }
    for (const { port, from } of instruction.sends) {
      this.select(fieldsOf(encoding.outputs, 'output port', port), from);
      this.steer(port);
    }
    for (const { bus, from } of instruction.drives) this.select(fieldsOf(encoding.buses, 'bus', bus), from);
    instruction.writes.forEach((write, index) => this.write(write, instruction.writes.slice(0, index)));
    return encoding.blanks.get(this.formats.at(0)?.name)! ^ this.changes;
  }

  private control(control: Control): void {
    const { next, target, count, core } = this.encoding;
    this.choose(next, control.kind);
    this.number(target, control.kind === 'jump' ? control.target : control.last, 0, core.sequencer.words - 1);
    if (control.kind === 'loop') this.number(count, control.count, 1, maxLoopCount);
  }

  private issue({ unit, op, operands }: Issue): void {
    const fields = fieldsOf(this.encoding.units, 'unit', unit);
    this.choose(fields.op, op);
    this.steer(unit, op);
    const { expression } = (this.encoding.core.parts.get(unit) as Unit).ops.find(({ name }) => name === op)!;
    for (const input of operandsOf(expression)) {
      const source = operands.get(input);
      if (!source) throw new WordFault(wordFaults.missingOperand(`${unit}.${op}`, input));
      this.select(fields.inputs.get(input)!, source);
    }
  }

  private access({ memory, port = 0, address, data }: Access): void {
    const fields = fieldsOf(this.encoding.memories, 'memory', memory)[port];
    if (!fields) throw new WordFault(wordFaults.noSuchPart('memory port', portName(memory, port)));
    this.choose(fields.access, data ? 'write' : 'read');
    this.steer(memory);
    this.select(fields.address, address);
    if (data) this.select(fields.data, data);
  }

  /** The writes to a file take its ports in their order. */
  private write({ file, register, from }: Write, earlier: readonly Write[]): void {
    const ports = fieldsOf(this.encoding.files, 'register file', file);
    const rivals = earlier.filter((write) => write.file === file);
    if (rivals.length >= ports.length) throw new WordFault(wordFaults.tooManyWrites(file, ports.length));
    if (rivals.some((write) => write.register === register)) {
      throw new WordFault(wordFaults.writtenTwice(file, register));
    }
    this.register(ports[rivals.length].to, { part: file, register });
    this.select(ports[rivals.length], from);
  }

  private select(selector: Selector, source: Source): void {
    this.choose(selector.from, portName(source.part, source.port));
    this.register(selector.register, source);
    const part = this.encoding.core.parts.get(source.part)!;
    const { drives, receives } = this.instruction;
    if (part.kind === 'immediate') {
      this.immediate(part);
    } else if (part.kind === 'bus' && !drives.some(({ bus }) => bus === part.name)) {
      throw new WordFault(wordFaults.notDriven(part.name));
    } else if (part.kind === 'input' && !receives.includes(part.name)) {
      throw new WordFault(wordFaults.notReceived(part.name));
    } else if (part.kind === 'file' && part.reads !== undefined) {
      const read = (this.registersRead.get(part.name) ?? new Set<number>()).add(source.register!);
      this.registersRead.set(part.name, read);
      if (read.size > part.reads) throw new WordFault(wordFaults.tooManyReads(part.name, part.reads));
    }
  }

  private register(field: Field, { part: name, register }: Source): void {
    const part = this.encoding.core.parts.get(name)!;
    if (!hasRegisters(part) && register === undefined) return;
    const size = hasRegisters(part) ? part.size : 0;
    if (register === undefined || register >= size) throw new WordFault(wordFaults.noSuchRegister(name, register));
    this.number(field, register, 0, size - 1);
  }

  private immediate({ name, type }: Immediate): void {
    const field = this.encoding.immediates.get(name)!;
    if (this.used.has(field)) return;
    const value = this.instruction.immediates.get(name);
    if (value === undefined) throw new WordFault(wordFaults.missingImmediate(name));
    if (wrapTo(value, type) !== value) throw new WordFault(wordFaults.outOfRange(field.name, value));
    this.set(field, value);
    this.steer(name);
  }

  private steer(part: string, op?: string): void {
    const allowed = formatsOf(this.encoding.core, part, op);
    if (!allowed) return;
    this.restricted.push(op === undefined ? part : `${part}.${op}`);
    this.formats = this.formats.filter((format) => allowed.includes(format));
    if (this.formats.length === 0) throw new WordFault(wordFaults.noCommonFormat(this.restricted));
  }

  private choose(field: Field, choice: string): void {
    const code = choice === idle ? undefined : field.codes!.get(choice);
    if (code === undefined) throw new WordFault(wordFaults.noSuchChoice(field.name, choice));
    this.set(field, code);
  }

  /** Stores `value - least`. */
  private number(field: Field, value: number, least: number, most: number): void {
    if (!Number.isInteger(value) || value < least || value > most) {
      throw new WordFault(wordFaults.outOfRange(field.name, value));
    }
    this.set(field, BigInt(value - least));
  }

  private set(field: Field, bits: bigint): void {
    if (this.used.has(field)) throw new WordFault(wordFaults.usedTwice(field.name));
    this.used.add(field);
    this.changes |= scatter(field.runs, bits ^ field.unused);
  }
}
