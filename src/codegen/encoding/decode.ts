/** From a word to its instruction. */
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { notAnInstruction, wordFaults } from '../../model/diagnostics/simulation.js';
import { operandsOf } from '../../model/expression.js';
import { wrapTo } from '../../model/integers.js';
import type { Access, Control, Instruction, Issue, Source, Write } from '../../model/program.js';
import { tryEncode, WordFault } from './encode.js';
import { idle, type Encoding, type Field, type Selector } from './fields.js';

/** Throws `badInput` unless the word is exactly what `encode` makes of some instruction, so nothing is ever lost. */
export function decode(encoding: Encoding, word: bigint): Instruction {
  try {
    const instruction = new WordReader(encoding, word).read();
    const again = tryEncode(encoding, instruction);
    if ('fault' in again) throw new WordFault(again.fault);
    if (again.word !== word) throw new WordFault(wordFaults.strayBits());
    return instruction;
  } catch (error) {
    throw error instanceof WordFault ? badInput(notAnInstruction(word, encoding.core.name, error.message)) : error;
  }
}

class WordReader {
  private readonly format: string | undefined;
  private readonly immediates = new Map<string, bigint>();

  constructor(
    private readonly encoding: Encoding,
    private readonly word: bigint,
  ) {
    this.format = encoding.core.formats.length > 0 ? this.choice(encoding.format) : undefined;
  }

  read(): Instruction {
    const { inputs, outputs, buses } = this.encoding;
    const control = this.control();
    return {
      immediates: this.immediates,
      issues: this.issues(),
      accesses: this.accesses(),
      receives: [...inputs.keys()].filter((port) => this.choice(inputs.get(port)!) !== idle),
      sends: this.active(outputs).map(([port, selector]) => ({ port, from: this.source(selector) })),
      drives: this.active(buses).map(([bus, selector]) => ({ bus, from: this.source(selector) })),
      writes: this.writes(),
      ...(control && { control }),
    };
  }

  private control(): Control | undefined {
    const { next, target, count } = this.encoding;
    const kind = this.choice(next);
    if (kind === 'jump') return { kind, target: this.number(target) };
    return kind === 'loop' ? { kind, last: this.number(target), count: this.number(count) + 1 } : undefined;
  }

  private issues(): Issue[] {
    const issues: Issue[] = [];
    for (const unit of this.encoding.core.units) {
      const fields = this.encoding.units.get(unit.name)!;
      const op = this.choice(fields.op);
      if (op === idle) continue;
      const read = operandsOf(unit.ops.find(({ name }) => name === op)!.expression);
      const operands = new Map<string, Source>();
      for (const [input, selector] of fields.inputs)
        if (read.includes(input)) operands.set(input, this.source(selector));
      issues.push({ unit: unit.name, op, operands });
    }
    return issues;
  }

  private accesses(): Access[] {
    const accesses: Access[] = [];
    for (const [memory, fields] of this.encoding.memories) {
      const access = this.choice(fields.access);
      if (access === idle) continue;
      const address = this.source(fields.address);
      accesses.push(access === 'write' ? { memory, address, data: this.source(fields.data) } : { memory, address });
    }
    return accesses;
  }

  private writes(): Write[] {
    const writes: Write[] = [];
    for (const [file, ports] of this.encoding.files) {
      for (const port of ports) {
        if (this.choice(port.from) === idle) continue;
        writes.push({ file, register: this.number(port.to), from: this.source(port) });
      }
    }
    return writes;
  }

  private active(selectors: ReadonlyMap<string, Selector>): [string, Selector][] {
    return [...selectors].filter(([, { from }]) => this.choice(from) !== idle);
  }

  private source({ from, register }: Selector): Source {
    const part = this.encoding.core.parts.get(this.choice(from))!;
    if (part.kind === 'immediate') {
      this.immediates.set(part.name, wrapTo(this.bits(this.encoding.immediates.get(part.name)!), part.type));
    }
    return part.kind === 'file' ? { part: part.name, register: this.number(register) } : { part: part.name };
  }

  private choice(field: Field): string {
    const code = this.number(field);
    if (code >= field.codes!.length) throw new WordFault(wordFaults.noSuchCode(field.name, code));
    return field.codes![code];
  }

  private number(field: Field): number {
    return Number(this.bits(field));
  }

  private bits({ position, width, formats }: Field): bigint {
    if (formats && !formats.includes(this.format!)) return 0n;
    return BigInt.asUintN(width, this.word >> BigInt(position));
  }
}
