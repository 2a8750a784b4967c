/** Reads a listing: text to instructions and memory images. Conflicts between words are not its business. */
import type { Core } from '../../model/core.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import * as report from '../../model/diagnostics/listings.js';
import { maxLoopCount } from '../../model/fields.js';
import type { Images, Instruction } from '../../model/program.js';
import type { SourceFile } from '../../model/source.js';
import { argumentsOf, isWholeWord } from './directives.js';
import { Layout, type Labels } from './layout.js';
import type { Token } from './lexer.js';
import type { Mistakes } from '../mistakes.js';
import { Mnemonics } from './mnemonics.js';
import { parseLines, valueOf } from './parse.js';
import { addTransfer } from './statements.js';
import type { Directive, Statement } from './tree.js';
import { Word } from './word.js';

/** The resource that a jump or a loop claims. No part can have this name. */
export const SEQUENCER = '.jump or .loop';

export interface ListedWord {
  readonly word: Word;
  /** As much of it as could be read. */
  readonly instruction: Instruction;
  /** The statements that have a mistake. */
  readonly faulty: readonly Statement[];
}

export interface Listing {
  /** By address; `undefined` for a word that was skipped. */
  readonly words: readonly (ListedWord | undefined)[];
  readonly memories: Images['memories'];
}

/** Throws if a line does not parse, since it may have started a word. Other mistakes are left in `mistakes`. */
export function readListing(file: SourceFile, core: Core, mistakes: Mistakes): Listing {
  const layout = new Layout(core, mistakes);
  const mnemonics = core.table && new Mnemonics(core);
  let parsed = true;
  for (const line of parseLines(file, mistakes, mnemonics)) {
    if (!line) parsed = false;
    else if (parsed) layout.add(line);
  }
  if (!parsed) mistakes.throwIfAny();
  if (!layout.current()) {
    mistakes.throwIfAny();
    throw badInput(report.noWords(file.path));
  }
  const words = Array.from(layout.words, (text) => text && readWord(text, core, layout.labels, mistakes, mnemonics));
  return { words, memories: layout.memories };
}

function readWord(
  statements: readonly Statement[],
  core: Core,
  labels: Labels,
  mistakes: Mistakes,
  mnemonics: Mnemonics | undefined,
): ListedWord {
  const word = new Word(core, statements.at(0)?.span);
  const others = statements.filter((statement) => !('name' in statement && statement.name.text === 'unchecked'));
  const add = (statement: Statement): void => {
    if (isWholeWord(statement) && others.length > 1) throw badInput(report.notAlone(statement.span));
    if ('mnemonic' in statement) word.bits = mnemonics!.wordOf(statement, labels);
    else if ('name' in statement) addDirective(word, statement, labels);
    else addTransfer(word, statement);
  };
  const faulty = statements.filter((statement) => !mistakes.attempt(() => add(statement)));
  if (faulty.length === 0) mistakes.attempt(() => word.requireNoIdlePort());
  return { word, instruction: word.instruction(), faulty };
}

function addDirective(word: Word, directive: Directive, labels: Labels): void {
  const { span, name } = directive;
  const args = argumentsOf(directive);
  const addressOf = (token: Token): number => {
    if (token.type === 'number') {
      const [address, { words }] = [Number(valueOf(token)), word.core.sequencer];
      if (address < 0 || address >= words) throw badInput(report.noSuchNumber(token.span, 'program', 'word', words));
      return address;
    }
    const label = labels.get(token.text);
    if (!label) throw badInput(report.unknownName(token.span, 'a label', token.text, [...labels.keys()]));
    return label.address;
  };
  if (name.text === 'word') word.bits = valueOf(args[0]);
  if (name.text === 'unchecked') word.unchecked = true;
  if (name.text === 'jump' || name.text === 'loop') word.claim(SEQUENCER, span);
  if (name.text === 'jump') word.control = { kind: 'jump', target: addressOf(args[0]) };
  if (name.text === 'loop') {
    const count = Number(valueOf(args[0]));
    if (count < 1 || count > maxLoopCount) throw badInput(report.badCount(args[0].span, maxLoopCount));
    word.control = { kind: 'loop', count, last: addressOf(args[1]) };
  }
}
