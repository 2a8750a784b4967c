/** An instruction table as a programmer's manual would show it. */
import { runName, widthOf } from '../../model/bit-runs.js';
import type { Core } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import { isCoded, maskOf, operandType } from '../../model/instruction-table.js';
import type { InstructionTable, TableEntry, TableOperand } from '../../model/instruction-table.js';
import { typeName } from '../../model/integers.js';
import { sourceText, syntaxText } from '../../model/mnemonics.js';

export interface DescribedInstruction {
  readonly name: string;
  readonly syntax: string;
  /** The highest bit first. An operand's bits have its first letter, and those that depend on a choice a dot. */
  readonly pattern: string;
}

export interface TableDescription {
  /** As the core lists them. */
  readonly instructions: readonly DescribedInstruction[];
  /** With every choice written out. */
  readonly forms: readonly DescribedInstruction[];
  /** What can stand for an operand that has `choices`, and the bits that it sets, in hexadecimal. */
  readonly choices: readonly { readonly operand: string; readonly syntax: string; readonly bits: string }[];
  readonly operands: readonly {
    readonly name: string;
    readonly bits: readonly string[];
    readonly meaning: string;
    /** By the name that a listing writes. */
    readonly codes?: Readonly<Record<string, string>>;
  }[];
}

function patternOf({ bits, operands }: TableEntry, width: number): string {
  const masks = operands.map(maskOf);
  return Array.from({ length: width }, (_, at) => {
    const bit = 1n << BigInt(width - 1 - at);
    return operands[masks.findIndex((mask) => mask & bit)]?.name[0] ?? (bits & bit ? '1' : '0');
  }).join('');
}

function meaningOf(operand: TableOperand): string {
  if (isCoded(operand)) return operand.kind === 'part' ? 'a register or port' : 'a condition';
  if (operand.kind === 'number')
    return `an address or a count${operand.offset === 0 ? '' : `, held with ${operand.offset} added`}`;
  const { immediate, shift } = operand;
  const shifted = shift > 0 ? `, shifted up by ${shift}` : '';
  const isWhole = widthOf(operand.runs) === immediate.type.bits;
  return `${typeName(operandType(operand))}${shifted}${isWhole ? ':' : ', as'} the immediate ${immediate.name}`;
}

export function describeTable(core: Core, { wordBits, entries, outline }: InstructionTable): TableDescription {
  const forms = entries.map((entry) => ({
    name: entry.name,
    syntax: syntaxText(entry),
    pattern: patternOf(entry, wordBits),
  }));
  const common = (key: string): string =>
    forms
      .filter(({ name }) => name.split('.')[0] === key)
      .map(({ pattern }) => pattern)
      .reduce((a, b) => [...a].map((bit, at) => (bit === b[at] ? bit : '.')).join(''));
  const operands = [...new Set(entries.flatMap((entry) => entry.operands))].sort((a, b) => a.span.start - b.span.start);
  const choices = outline.flatMap(({ syntax, bits, choiceOf }) =>
    choiceOf === undefined ? [] : { operand: choiceOf, syntax, bits: `0x${bits.toString(16)}` },
  );
  return {
    instructions: outline.flatMap(({ name, syntax, choiceOf }) =>
      choiceOf === undefined ? { name, syntax, pattern: common(name) } : [],
    ),
    forms,
    choices: groupBy(choices, ({ operand }) => operand).flat(),
    operands: operands.map((operand) => ({
      name: operand.name,
      bits: operand.runs.map(runName),
      meaning: meaningOf(operand),
      ...(isCoded(operand) && {
        codes: Object.fromEntries([...operand.codes].map(([code, one]) => [sourceText(core, one), String(code)])),
      }),
    })),
  };
}
