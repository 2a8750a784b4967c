/** Writes the listing: every control of every word, and the memory images. It assembles to the same bits. */
import type { Core } from '../../../model/core.js';
import type { Images } from '../../../model/program.js';
import type { Microcode } from '../../layout/fold.js';
import { hazardsOf } from '../../check/hazards.js';
import { commentOnWord, commentsOn } from './comments.js';
import { controlStatement, linesOf, statementsOf } from './lines.js';
import { mnemonicWriter } from './mnemonics.js';

/** A disassembly has only the instructions, and so no comments. */
type Listed = Pick<Microcode, 'instructions'> & Partial<Microcode>;

const WORDS_IN_ROW = 8;
const COMMENT_COLUMN = 64;

function imageLines(name: string, words: readonly bigint[]): string[] {
  const rows: string[] = [];
  for (let address = 0; address < words.length; address += WORDS_IN_ROW) {
    const row = words.slice(address, address + WORDS_IN_ROW);
    if (row.some((word) => word !== 0n)) rows.push(`${String(address).padStart(4)}: ${row.join(' ')}`);
  }
  return rows.length > 0 ? ['', `.image ${name}`, ...rows] : [];
}

function programLines(core: Core, { instructions, slots = [], prologueStart, loopStart }: Listed): string[] {
  const folded = slots.some((word) => word.some(({ stage }) => stage > 0));
  const hazardous = new Set(hazardsOf(core, instructions).map(({ address }) => address));
  const mnemonicOf = core.table && mnemonicWriter(core);
  const words = instructions.map((instruction, address) => {
    const unchecked = hazardous.has(address) ? ['.unchecked'] : [];
    if (mnemonicOf) {
      const statements = [mnemonicOf(instruction.word ?? core.table!.nop), ...unchecked];
      return { statements, comments: [commentOnWord(slots[address] ?? [], folded)] };
    }
    const lines = linesOf(core, instruction);
    const statements = statementsOf(instruction, lines);
    if (instruction.control) statements.push(controlStatement(instruction.control));
    statements.push(...unchecked);
    if (statements.length === 0) statements.push('');
    return { statements, comments: commentsOn(lines, slots[address] ?? [], folded) };
  });
  const widest = words.flatMap(({ statements }) => statements).reduce((most, { length }) => Math.max(most, length), 0);
  const width = Math.min(widest, COMMENT_COLUMN);
  const sections = new Map<number | undefined, string>([
    [loopStart === undefined ? undefined : 0, 'start-up'],
    [prologueStart, 'prologue'],
    [loopStart, 'loop'],
  ]);
  return words.flatMap(({ statements, comments }, address) => [
    ...(sections.has(address) ? ['', `// ${sections.get(address)}`] : []),
    ...statements.map((code, at) =>
      `${(at === 0 ? `${address}:` : '').padStart(5)} ${code.padEnd(width)}  ${comments[at] ?? ''}`.trimEnd(),
    ),
  ]);
}

export function formatListing(
  core: Core,
  code: Listed,
  memories: Images['memories'],
  heading: readonly string[],
): string {
  return [
    ...heading.map((line) => `// ${line}`),
    '.format 1',
    `.target ${core.name}`,
    '',
    '.program',
    ...programLines(core, code),
    ...[...memories].flatMap(([name, image]) => imageLines(name, image)),
    '',
  ].join('\n');
}
