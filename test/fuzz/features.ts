/** Which features of a chip a program uses, as its binary shows. */
import { decodeProgram, deriveEncoding } from '../../codegen/encoding/index.js';
import { entryOf } from '../../codegen/encoding/table.js';
import { isTied } from '../../codegen/flatten/holders.js';
import type { Executable } from '../../driver/streams.js';
import type { Core, Memory, Part, Unit } from '../../model/core.js';
import type { TableEntry } from '../../model/instruction-table.js';
import type { Instruction, Source } from '../../model/program.js';

interface Word extends Instruction {
  readonly core: Core;
  readonly entry: TableEntry | undefined;
  readonly part: (name: string) => Part | undefined;
}

const operandsIn = ({ issues, accesses, sends }: Word): Source[] => [
  ...issues.flatMap(({ operands }) => [...operands.values()]),
  ...accesses.flatMap(({ address, data }) => (data ? [address, data] : [address])),
  ...sends.map(({ from }) => from),
];

const partsRead = (word: Word): (Part | undefined)[] =>
  [...operandsIn(word), ...[...word.drives, ...word.writes].map(({ from }) => from)].map(({ part }) => word.part(part));

/** Those that a chip may have with a table or without one. */
const EITHER: Record<string, (word: Word) => unknown> = {
  'view read': (word) => partsRead(word).some((part) => part?.kind === 'view'),
  'view written': ({ writes, part }) => writes.some(({ file }) => part(file)?.kind === 'view'),
  chain: (word) => operandsIn(word).some(({ part }) => ['unit', 'memory', 'input'].includes(word.part(part)!.kind)),
  // A table's instruction may write a flag that nothing reads.
  'further result': (word) =>
    partsRead(word).some((part) =>
      part?.kind === 'file'
        ? part.from.some((name) => (word.part(name) as Unit).owner)
        : part?.kind === 'unit' && part.owner && part.type.bits > 1,
    ),
  'rotating memory': ({ accesses, part }) => accesses.some(({ memory }) => (part(memory) as Memory).rotates),
  'fixed pass': ({ core }) => core.sequencer.fixed,
  'hardware loop': ({ control }) => control?.kind === 'loop',
  'loop with distinct ends': ({ control, core }) => control?.kind === 'loop' && core.sequencer.distinctEnds,
};

const TESTS: Record<string, (word: Word) => unknown> = {
  ...Object.fromEntries(
    Object.entries(EITHER).flatMap(([name, test]) => [
      [`${name}, with a table`, (word: Word) => word.core.table && test(word)],
      [`${name}, with no table`, (word: Word) => !word.core.table && test(word)],
    ]),
  ),
  'late input': ({ issues, part }) =>
    issues.some(({ unit, operands }) => (part(unit) as Unit).inputs.some((one) => one.cycle && operands.has(one.name))),
  'bit reversal': ({ issues }) => issues.some(({ op }) => op === 'flip' || op === 'back'),
  condition: ({ condition }) => condition,
  'tied operands': ({ entry }) =>
    entry?.actions.flatMap(({ args }) => args).some((argument, _, all) => isTied(argument, all)),
  'access that steps its pointer': ({ entry, accesses, writes }) =>
    entry && accesses.some(({ address }) => address.part === 'ptr' && writes.some(({ file }) => file === 'ptr')),
  'two choices in a word': ({ entry }) => entry && entry.name.split('.').length > 2,
  'count word': ({ entry }) => entry?.control?.kind === 'count',
  'loop word': ({ entry }) => entry?.control?.kind === 'loop',
  'forever word': ({ entry }) => entry?.control?.kind === 'forever',
  'jump word': ({ entry }) => entry?.control?.kind === 'jump',
};

export const FEATURES = Object.keys(TESTS);

export function featuresOf({ core, images }: Executable): string[] {
  const words = decodeProgram(deriveEncoding(core), images.program).map((instruction): Word => {
    const entry = instruction.word === undefined ? undefined : entryOf(core, instruction.word);
    return { ...instruction, core, entry, part: (name) => core.parts.get(name) };
  });
  return FEATURES.filter((feature) => words.some(TESTS[feature]));
}
