/** The `operands` of an instruction table. One with `choices` stands for a piece of an instruction. */
import { widthOf } from '../../../model/bit-runs.js';
import { hasRegisters, type Core } from '../../../model/core.js';
import * as report from '../../../model/diagnostics/chips.js';
import { emptyEntry } from '../../../model/diagnostics/cores.js';
import { valueTooWide } from '../../../model/diagnostics/encodings.js';
import type { TableOperand } from '../../../model/instruction-table.js';
import type { Source } from '../../../model/program.js';
import type { CoreSchema } from '../schema.js';
import { isNothing, type Located, type NamedEntry, type ValueReader } from '../values.js';
import { WordBits } from '../word-bits.js';

export interface Choices {
  readonly kind: 'choices';
  readonly choices: readonly NamedEntry[];
}

export type Operands = ReadonlyMap<string, TableOperand | Choices>;

export class OperandReader {
  constructor(
    private readonly read: ValueReader,
    private readonly schema: CoreSchema,
    private readonly core: Core,
    private readonly width: number,
  ) {}

  operand(entry: NamedEntry): TableOperand | Choices | undefined {
    const { read, core } = this;
    const { name, span } = entry;
    const { values, written } = read.fields(entry, this.schema.operand);
    const { bits, codes, conditions, immediate, choices } = written;
    const kinds = [codes, conditions, immediate, choices].filter(Boolean).length;
    if (kinds > 1 || !bits === !choices || (written.shift && !immediate) || (written.offset && kinds > 0))
      return void read.problems.push(report.operandKind(span, name));
    if (choices) return { kind: 'choices', choices: this.some(choices, read.named(choices)) };
    const word = new WordBits(read, this.width, []);
    const runs = word.claim(bits!, name, undefined);
    if (!runs) return undefined;
    if (codes ?? conditions) {
      const all = new Map<bigint, Source>();
      for (const key of this.some((codes ?? conditions)!, read.entries(codes ?? conditions))) {
        const [first, sources] = [word.value(key, widthOf(runs)), codes ? this.parts(key) : this.condition(key)];
        for (const [at, source] of first === undefined ? [] : sources.entries()) {
          const code = first! + BigInt(at);
          if (code >> BigInt(widthOf(runs))) read.problems.push(valueTooWide(key.node.span, key.path, widthOf(runs)));
          else if (all.has(code)) read.problems.push(report.codeTwice(key.node.span, name, code));
          else all.set(code, source);
        }
      }
      return { kind: codes ? 'part' : 'condition', name, span, runs, codes: all };
    }
    if (!immediate) return { kind: 'number', name, span, runs, offset: values.offset ?? 0 };
    const [named, { shift = 0 }] = [read.word(immediate), values];
    const part = core.immediates.find((one) => one.name === named?.text);
    const known = core.immediates.map((one) => one.name);
    if (!part)
      return void (named && read.problems.push(report.unknownInTable(named.span, 'an immediate', named.text, known)));
    if (widthOf(runs) + shift > part.type.bits)
      read.problems.push(report.operandTooWide(bits!.node.span, name, part.name, part.type.bits));
    return { kind: 'immediate', name, span, runs, immediate: part, shift };
  }

  condition({ name, span }: Pick<NamedEntry, 'name' | 'span'>): Source[] {
    const known = this.core.conditions.map((one) => one.name);
    if (known.includes(name)) return [{ part: name }];
    this.read.problems.push(report.unknownInTable(span, 'a condition', name, known));
    return [];
  }

  private some(owner: Located, entries: NamedEntry[]): NamedEntry[] {
    if (isNothing(owner.node)) this.read.problems.push(emptyEntry(owner.span, owner.path));
    return entries;
  }

  /** A port, a file or view, or some of its registers: `r[2]`, `r[4:7]`. */
  private parts({ name: text, span }: NamedEntry): Source[] {
    const { parts } = this.core;
    const [, name = text, first, last = first] = /^(\w+) *\[(\d+)(?: *: *(\d+))?\]$/.exec(text) ?? [];
    const part = parts.get(name);
    if ((part?.kind === 'input' || part?.kind === 'output') && first === undefined) return [{ part: name }];
    if (part && hasRegisters(part)) {
      const [from, to] = first === undefined ? [0, part.size - 1] : [Number(first), Number(last)];
      if (from <= to && to < part.size)
        return Array.from({ length: to - from + 1 }, (_, at) => ({ part: name, register: from + at }));
    }
    const known = [...parts.values()].flatMap((one) =>
      hasRegisters(one)
        ? one === part
          ? `${name}[0:${one.size - 1}]`
          : one.name
        : ['input', 'output'].includes(one.kind)
          ? one.name
          : [],
    );
    this.read.problems.push(report.unknownInTable(span, 'a register, a view or a port', text, known));
    return [];
  }
}
