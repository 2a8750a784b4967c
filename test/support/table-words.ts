/** Seeded programs of any words of an instruction table, which reach the entries and codes that compiled code leaves out. */
import { deriveEncoding, encode, tryDecode } from '../../codegen/encoding/index.js';
import { withSetUp } from '../../codegen/flatten/sequencing.js';
import { widthOf } from '../../model/bit-runs.js';
import type { Core } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import {
  choicesOf,
  hasPattern,
  isCoded,
  withOperand,
  type Setting,
  type TableEntry,
} from '../../model/instruction-table.js';
import type { IntType } from '../../model/integers.js';
import type { Images, Instruction, Source, Streams } from '../../model/program.js';
import { Dice } from './dice.js';

const PASSES = 3;
const SENDS = 0.3;

export interface TableRun {
  readonly images: Images;
  readonly inputs: Streams;
  readonly wanted: ReadonlyMap<string, number>;
}

export function randomTableRun(core: Core, seed: number, length: number): TableRun {
  const [dice, encoding] = [new Dice(seed), deriveEncoding(core)];
  const entries = core.table!.entries.filter(({ control }) => !control);
  const wordOf = (entry: TableEntry): Instruction | undefined => {
    const { bits: word } = entry.operands.reduce((setting: Setting, operand) => {
      const code = isCoded(operand)
        ? dice.pick([...operand.codes.keys()])
        : dice.value({ bits: widthOf(operand.runs), signed: false });
      return withOperand(setting, operand, code) ?? setting;
    }, entry);
    const decoded = hasPattern(entry, word) ? tryDecode(encoding, word) : undefined;
    return decoded && !('fault' in decoded) ? decoded : undefined;
  };
  const anyWord = (some: readonly TableEntry[]): Instruction => {
    // Each line of the table is as likely as any other, however many choices it has.
    const lines = groupBy(some, ({ span }) => span);
    for (;;) {
      const word = wordOf(dice.pick(dice.pick(lines)));
      if (word) return word;
    }
  };
  const isOutput = ({ part }: Source): boolean => core.parts.get(part)!.kind === 'output';
  const senders = entries.filter(({ actions }) => actions.some(({ args }) => args.flatMap(choicesOf).some(isOutput)));
  const body = Array.from({ length }, () => anyWord(dice.chance(SENDS) ? senders : entries));
  const empty: Instruction = { immediates: new Map(), issues: [], accesses: [], receives: [], sends: [], drives: [], writes: [] }; // prettier-ignore
  const words = withSetUp(core, [empty, ...body, { ...empty, control: { kind: 'jump', target: 1 } }]);
  const some = (count: number, type: IntType): bigint[] => Array.from({ length: count }, () => dice.value(type));
  const sent = body.flatMap(({ sends }) => sends.map(({ port }) => port));
  return {
    images: {
      program: words.map((word) => encode(encoding, word)),
      memories: new Map(core.memories.map(({ name, depth, type }) => [name, some(depth, type)])),
    },
    inputs: new Map(core.inputs.map(({ name, type }) => [name, some((PASSES + 1) * length, type)])),
    wanted: new Map(sent.map((name) => [name, PASSES * sent.filter((port) => port === name).length])),
  };
}
