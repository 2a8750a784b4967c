/** What `describe` prints of an instruction table. */
import type { DescribedInstruction, TableDescription } from '../driver/description/table.js';
import { formatTable } from './table.js';

const instructionRows = (instructions: readonly DescribedInstruction[]): string =>
  formatTable([['bits', 'syntax'], ...instructions.map(({ pattern, syntax }) => [pattern, syntax])]);

/** Three or more registers whose numbers and codes count up together are one item: `r0..r7=32..39`. */
function codesText(codes: Readonly<Record<string, string>>): string {
  const runs: [name: string, code: string][][] = [];
  for (const [name, code] of Object.entries(codes)) {
    const [before, itsCode] = runs.at(-1)?.at(-1) ?? [];
    const next = before?.replace(/\d+$/, (number) => String(Number(number) + 1));
    if (name === next && BigInt(code) === BigInt(itsCode!) + 1n) runs.at(-1)!.push([name, code]);
    else runs.push([[name, code]]);
  }
  return runs
    .flatMap((run) => (run.length < 3 ? run : [[0, 1].map((at) => `${run[0][at]}..${run.at(-1)![at]}`)]))
    .map((pair) => pair.join('='))
    .join(' ');
}

function operandsText({ operands }: TableDescription): string[] {
  const rows = operands.map(({ name, bits, meaning, codes }) => [
    `<${name}>`,
    bits.join(', '),
    codes ? codesText(codes) : meaning,
  ]);
  return rows.length > 0 ? [`Operands\n${formatTable([['operand', 'bits', 'what it can be'], ...rows])}`] : [];
}

/** Choices are listed once, and not in each instruction that has them. */
export function tableOutline(table: TableDescription, wordBits: number): string {
  const { instructions, forms, choices } = table;
  const heading = `Instructions (${instructions.length}, of ${wordBits} bits)`;
  const rows = choices
    .filter(({ syntax, bits }) => syntax !== '' || BigInt(bits) !== 0n)
    .map(({ operand, syntax, bits }, at, all) => [
      all[at - 1]?.operand === operand ? '' : `<${operand}>`,
      bits,
      syntax,
    ]);
  return [
    `${heading}\n${instructionRows(instructions)}`,
    ...(rows.length > 0
      ? [
          `Choices, which settle the bits shown as dots; --encoding lists all ${forms.length} forms\n${formatTable([['for', 'sets', 'syntax'], ...rows])}`,
        ]
      : []),
    ...operandsText(table),
  ].join('\n\n');
}

export const tableInFull = (table: TableDescription, wordBits: number): string =>
  [
    `Instructions (${table.forms.length}, of ${wordBits} bits)\n${instructionRows(table.forms)}`,
    ...operandsText(table),
  ].join('\n\n');
