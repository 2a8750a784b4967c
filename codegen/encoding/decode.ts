/** From a word to its instruction. */
import { gather } from '../../model/bit-runs.js';
import { hasRegisters } from '../../model/core.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { notAnInstruction, wordFaults } from '../../model/diagnostics/simulation.js';
import { operandsOf } from '../../model/expression.js';
import { idle, isInFormat, type Field, type Selector } from '../../model/fields.js';
import { wrapTo } from '../../model/integers.js';
import {
  onPort,
  sourceNamed,
  type Access,
  type Control,
  type Instruction,
  type Issue,
  type Source,
  type Write,
} from '../../model/program.js';
import type { Encoding } from './derive.js';
import { tryEncode, WordFault } from './encode.js';
import { withControls } from './set-up.js';
import { decodeByTable } from './table.js';

/** Throws `badInput` unless the word is exactly what `encode` makes of some instruction, so nothing is ever lost. */
export function decode(encoding: Encoding, word: bigint): Instruction {
  const decoded = tryDecode(encoding, word);
  if ('fault' in decoded) throw badInput(notAnInstruction(word, encoding.core.name, decoded.fault));
  return decoded;
}

export function tryDecode(encoding: Encoding, word: bigint): Instruction | { readonly fault: string } {
  if (encoding.core.table) return decodeByTable(encoding.core, word);
  try {
    const instruction = new WordReader(encoding, word).read();
    const again = tryEncode(encoding, instruction);
    return 'fault' in again ? again : again.word === word ? instruction : { fault: wordFaults.strayBits() };
  } catch (error) {
    if (error instanceof WordFault) return { fault: error.message };
    throw error;
  }
}

/** Equal words are one object, unless the sequencer treats them differently. */
export function decodeProgram(encoding: Encoding, words: readonly bigint[]): Instruction[] {
  const known = new Map<bigint, Instruction>();
  return withControls(words.map((word) => known.get(word) ?? known.set(word, decode(encoding, word)).get(word)!));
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
    for (const [memory, ports] of this.encoding.memories) {
      for (const [port, fields] of ports.entries()) {
        const kind = this.choice(fields.access);
        if (kind === idle) continue;
        const access = { memory, ...onPort(port), address: this.source(fields.address) };
        accesses.push(kind === 'write' ? { ...access, data: this.source(fields.data) } : access);
      }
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
    const source = sourceNamed(this.choice(from));
    const part = this.encoding.core.parts.get(source.part)!;
    if (part.kind === 'immediate') {
      this.immediates.set(part.name, wrapTo(this.bits(this.encoding.immediates.get(part.name)!), part.type));
    }
    return hasRegisters(part) ? { part: part.name, register: this.number(register) } : source;
  }

  private choice(field: Field): string {
    const bits = this.bits(field);
    for (const [choice, code] of field.codes!) if (code === bits) return choice;
    throw new WordFault(wordFaults.noSuchCode(field.name, bits));
  }

  private number(field: Field): number {
    return Number(this.bits(field));
  }

  private bits({ runs, formats, unused }: Field): bigint {
    return isInFormat(formats, this.format) ? gather(runs, this.word) : unused;
  }
}
