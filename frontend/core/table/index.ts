/** Reads a core's `instructions`, and checks that each word is at most one of them. */
import type { Core } from '../../../model/core.js';
import * as report from '../../../model/diagnostics/chips.js';
import { coreLimit } from '../../../model/diagnostics/cores.js';
import { badInput, MicrofoldError } from '../../../model/diagnostics/diagnostic.js';
import {
  choicesOf,
  completed,
  hasPattern,
  instructionOf,
  isCoded,
  maskOf,
  settingsOf,
} from '../../../model/instruction-table.js';
import type { Argument, CodedOperand, InstructionTable, TableEntry } from '../../../model/instruction-table.js';
import { bitLength } from '../../../model/integers.js';
import { lineOf } from '../../../model/source.js';
import { coreLimits } from '../limits.js';
import type { CoreSchema } from '../schema.js';
import type { Located, ValueReader } from '../values.js';
import { WordBits } from '../word-bits.js';
import { ActionReader, type ParsedStatements } from './actions.js';
import { ChoiceExpander, PLACEHOLDER, type Variant } from './choices.js';
import { OperandReader, type Operands } from './operands.js';

class EntryReader {
  private readonly parsed: ParsedStatements = new Map();

  constructor(
    private readonly core: Core,
    private readonly operands: Operands,
    private readonly width: number,
  ) {}

  entry(variant: Variant): TableEntry {
    const { name, span, bits } = variant;
    const reader = new ActionReader(this.core, this.operands, variant, this.parsed);
    const condition = this.condition(variant, reader);
    const syntax = variant.syntax
      .trim()
      .split(PLACEHOLDER)
      .map((piece, at) => (at % 2 === 0 ? piece : reader.operand({ text: `<${piece}>` })!));
    const operands = [...reader.used];
    const shown = syntax.reduce((all, piece) => (typeof piece === 'string' ? all : all | maskOf(piece)), 0n);
    for (const operand of operands) {
      const own = maskOf(operand);
      if (own & bits) throw badInput(report.bitTwice(span, name, bitLength(own & bits) - 1, `<${operand.name}>`));
      if (own & ~shown) throw badInput(report.operandUnwritten(span, name, operand.name));
    }
    const mask = BigInt.asUintN(this.width, ~shown);
    const { actions, control } = reader;
    const entry = { name, span, syntax, mask, bits, operands, actions, condition, control };
    const sample =
      wordOfBoth(entry, entry) === undefined
        ? { fault: report.actionFaults.noCommonCode() }
        : completed(this.core, entry, entry);
    if ('fault' in sample) throw badInput(report.actionsConflict(span, name, sample.fault));
    return entry;
  }

  private condition({ condition }: Variant, reader: ActionReader): Argument | undefined {
    if (!condition) return undefined;
    const { text, span } = condition;
    const operand = reader.operand(condition);
    const known = this.core.conditions.map(({ name }) => name);
    if (operand?.kind !== 'condition' && !known.includes(text))
      throw badInput(report.unknownInTable(span, 'a condition', text, known));
    const isPort = (argument: Argument): boolean =>
      choicesOf(argument).some(({ part }) => ['input', 'output'].includes(this.core.parts.get(part)!.kind));
    if (
      reader.control ||
      reader.actions.some(({ kind, args }) => args.some(isPort) || (kind === 'access' && args.length > 1))
    )
      throw badInput(report.badAction(span, report.actionFaults.conditional()));
    return operand ? { operand: operand as CodedOperand } : { source: { part: text } };
  }
}

/** A word that has both patterns. Operands that share no bit are settled apart. */
function wordOfBoth(a: TableEntry, b: TableEntry): bigint | undefined {
  if ((a.bits ^ b.bits) & a.mask & b.mask) return undefined;
  let setting = { mask: a.mask | b.mask, bits: a.bits | b.bits };
  const left = new Set([...a.operands, ...b.operands].filter(isCoded));
  for (const first of left) {
    const tied = new Set([first]);
    for (const one of tied) for (const other of left) if (maskOf(one) & maskOf(other)) tied.add(other);
    for (const one of tied) left.delete(one);
    [setting] = settingsOf([...tied], setting);
    if (!setting) return undefined;
  }
  return setting.bits;
}

export function readTable(
  read: ValueReader,
  schema: CoreSchema,
  located: Located,
  core: Core,
): InstructionTable | undefined {
  const { problems } = read;
  const { values, written } = read.fields(located, schema.instructions);
  const { width = coreLimits.wordBits } = values;
  const operandReader = new OperandReader(read, schema, core, width);
  const operands = new Map(read.named(written.operands).map((entry) => [entry.name, operandReader.operand(entry)!]));
  if (problems.length > 0) return undefined;

  const [expander, reader] = [
    new ChoiceExpander(read, schema, operands, width),
    new EntryReader(core, operands, width),
  ];
  const entries: TableEntry[] = [];
  for (const instruction of read.named(written.table)) {
    try {
      entries.push(...expander.variants(instruction).map((variant) => reader.entry(variant)));
    } catch (error) {
      if (!(error instanceof MicrofoldError) || error.fault !== 'input') throw error;
      problems.push(...error.diagnostics);
    }
    if (entries.length > coreLimits.instructions)
      throw badInput(coreLimit(instruction.span, 'the number of instructions', coreLimits.instructions));
  }
  const clashing = new Set<unknown>();
  for (const [at, entry] of entries.entries())
    for (let earlier = 0; earlier < at && !clashing.has(entry.span); earlier++) {
      const [other, word] = [entries[earlier], wordOfBoth(entries[earlier], entry)];
      if (word === undefined) continue;
      problems.push(report.patternsOverlap(entry.span, entry.name, other.name, lineOf(other.span), word));
      clashing.add(entry.span);
    }
  if (problems.length > 0) return undefined;

  const idle = entries.find(({ actions, control, operands: own }) => actions.length + own.length === 0 && !control);
  const nop = written.nop ? new WordBits(read, width, []).value(written.nop, width) : idle?.bits;
  const isWord = (entry: TableEntry): boolean =>
    hasPattern(entry, nop!) && !('fault' in instructionOf(core, entry, nop!));
  if (nop === undefined || !entries.some(isWord)) problems.push(report.noNop(written.nop?.node.span ?? located.span));
  const goesRound = ({ control, actions }: TableEntry): boolean =>
    actions.length === 0 && (control?.kind === 'jump' || control?.kind === 'forever');
  if (!core.sequencer.fixed && !entries.some(goesRound)) problems.push(report.noWayRound(located.span));
  return { span: located.span, outline: expander.outline, wordBits: width, nop: nop!, entries };
}
