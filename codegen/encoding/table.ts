/** Encoding and decoding by an instruction table. */
import { widthOf } from '../../model/bit-runs.js';
import type { Core } from '../../model/core.js';
import { wordFaults } from '../../model/diagnostics/simulation.js';
import { completed, hasPattern, instructionOf, withOperand } from '../../model/instruction-table.js';
import type { NumberOperand, Setting, TableControl, TableEntry } from '../../model/instruction-table.js';
import type { Instruction } from '../../model/program.js';
import { effectsOf, matchesOf } from './effects.js';

export type Encoded = { readonly word: bigint } | { readonly fault: string };

export const entryOf = ({ table }: Core, word: bigint): TableEntry | undefined =>
  table!.entries.find((entry) => hasPattern(entry, word));

export function decodeByTable(core: Core, word: bigint): Instruction | { readonly fault: string } {
  const entry = word >> BigInt(core.table!.wordBits) === 0n ? entryOf(core, word) : undefined;
  return entry ? instructionOf(core, entry, word) : { fault: wordFaults.noPattern() };
}

/** The entry that does nothing but this to the sequencer. */
export const sequencingEntry = ({ table }: Core, kind: TableControl['kind']): TableEntry | undefined =>
  table?.entries.find(({ control, actions }) => control?.kind === kind && actions.length === 0);

export const mostOf = ({ runs, offset }: NumberOperand): number => 2 ** widthOf(runs) - 1 - offset;

function withNumber(
  setting: Setting | undefined,
  operand: NumberOperand | undefined,
  value: number,
): Setting | undefined {
  if (!setting || !operand) return setting;
  const fits = value + operand.offset >= 0 && value <= mostOf(operand);
  return fits ? withOperand(setting, operand, BigInt(value + operand.offset)) : undefined;
}

/** The first word that does all that the instruction does, and no more. */
export function encodeByTable(core: Core, instruction: Instruction): Encoded {
  if (instruction.word !== undefined) return { word: instruction.word };
  const effects = effectsOf(core, instruction);
  const order: { kind?: string; target?: number; last?: number; count?: number } =
    instruction.setUp ?? instruction.control ?? {};
  if (effects.effects.length + instruction.receives.length === 0 && !order.kind) return { word: core.table!.nop };
  for (const entry of core.table!.entries.filter(({ control }) => control?.kind === order.kind))
    for (const { setting, left } of matchesOf(core, entry, effects)) {
      const { address, count } = entry.control ?? {};
      const numbered = withNumber(withNumber(setting, address, order.target ?? order.last!), count, order.count!);
      const found = left.length === 0 && numbered && completed(core, entry, numbered);
      if (found && !('fault' in found) && found.receives.length === instruction.receives.length)
        return { word: found.word! };
    }
  return { fault: wordFaults.notInTable() };
}
