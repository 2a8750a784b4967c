/** The words of an instruction table as text, and back. Case and spaces do not count. */
import { gather, widthOf } from './bit-runs.js';
import type { Core, RegisterFile } from './core.js';
import { hasPattern, isCoded, numberIn, operandType, withOperand } from './instruction-table.js';
import type { Setting, TableEntry, TableOperand } from './instruction-table.js';
import { wrapTo } from './integers.js';
import type { Source } from './program.js';

/** `acc` in a file of one register, and else `r3`. */
export const sourceText = ({ parts }: Core, { part, register }: Source): string =>
  register === undefined || (parts.get(part) as RegisterFile).size === 1 ? part : `${part}${register}`;

export const syntaxText = ({ syntax }: TableEntry): string =>
  syntax.map((piece) => (typeof piece === 'string' ? piece : `<${piece.name}>`)).join('');

export function formatMnemonic(core: Core, { syntax }: TableEntry, word: bigint): string {
  const isUpper = syntax.every((piece) => typeof piece !== 'string' || !/[a-z]/.test(piece));
  const textOf = (operand: TableOperand): string => {
    const bits = gather(operand.runs, word);
    if (operand.kind === 'number') return String(numberIn(operand, word));
    if (operand.kind === 'immediate') return String(wrapTo(bits, operandType(operand)));
    const name = sourceText(core, operand.codes.get(bits)!);
    return isUpper ? name.toUpperCase() : name;
  };
  return syntax.map((piece) => (typeof piece === 'string' ? piece : textOf(piece))).join('');
}

const tokensOf = (text: string): string[] => text.match(/\w+|\S/g) ?? [];

export type Reading =
  | { readonly entry: TableEntry; readonly word: bigint }
  /** The entry that fits furthest, and the token at which it stops fitting, if the text goes on. */
  | { readonly nearest: TableEntry; readonly fitting: number; readonly token?: string; readonly wanted?: TableOperand };

export class MnemonicReader {
  private readonly patterns: readonly { entry: TableEntry; pieces: readonly (string | TableOperand)[] }[];

  constructor(private readonly core: Core) {
    this.patterns = core.table!.entries.map((entry) => ({
      entry,
      pieces: entry.syntax.flatMap((piece): (string | TableOperand)[] =>
        typeof piece === 'string' ? tokensOf(piece.toLowerCase()) : [piece],
      ),
    }));
  }

  /** The first entry that fits. */
  read(text: string, addressOf: (label: string) => number | undefined = () => undefined): Reading {
    const tokens = tokensOf(text);
    let nearest: Extract<Reading, { fitting: number }> | undefined;
    for (const { entry, pieces } of this.patterns) {
      let [setting, at]: [Setting | undefined, number] = [entry, 0];
      const stuck = pieces.find((piece) => {
        const isSigned = typeof piece !== 'string' && !isCoded(piece) && /^[-+]$/.test(tokens[at]);
        const token = tokens.slice(at, at + 1 + +isSigned).join('');
        if (typeof piece === 'string') setting = token.toLowerCase() === piece ? setting : undefined;
        else {
          const value = this.valueOf(piece, token, addressOf);
          setting = value === undefined ? undefined : withOperand(setting!, piece, value);
        }
        if (setting) at += 1 + +isSigned;
        return !setting;
      });
      if (!stuck && at === tokens.length && hasPattern(entry, setting.bits)) return { entry, word: setting.bits };
      if (at > (nearest?.fitting ?? -1))
        nearest = {
          nearest: entry,
          fitting: at,
          token: tokens[at],
          ...(typeof stuck === 'object' && { wanted: stuck }),
        };
    }
    return nearest!;
  }

  private valueOf(
    operand: TableOperand,
    token: string,
    addressOf: (label: string) => number | undefined,
  ): bigint | undefined {
    if (isCoded(operand))
      return [...operand.codes].find(
        ([, one]) => sourceText(this.core, one).toLowerCase() === token.toLowerCase(),
      )?.[0];
    const [, sign, digits] =
      /^([-+]?)(\d{1,400}|0x[\da-f]{1,400}|0b[01]{1,2000})$/i.exec(token.replace(/(?<=\d\w*)_/g, '')) ?? [];
    const written = digits
      ? (sign === '-' ? -1n : 1n) * BigInt(digits)
      : operand.kind === 'number'
        ? addressOf(token)
        : undefined;
    if (written === undefined) return undefined;
    const value = BigInt(written) + BigInt(operand.kind === 'number' ? operand.offset : 0);
    const isPattern = operand.kind === 'number' || /^0[xb]/i.test(token);
    const type = isPattern ? { bits: widthOf(operand.runs), signed: false } : operandType(operand);
    return wrapTo(value, type) === value ? value : undefined;
  }
}
