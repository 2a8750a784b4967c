/** From text to lines. Each is parsed alone, so a mistake in one does not hide those in the next. */
import nearley from 'nearley';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { lineTooLong, notANumber, unexpectedToken } from '../../model/diagnostics/listings.js';
import type { SourceFile } from '../../model/source.js';
import rules from './grammar.js';
import { tokensOf, type Token } from './lexer.js';
import type { Mistakes } from '../mistakes.js';
import type { Mnemonics } from './mnemonics.js';
import type { Line } from './tree.js';

const LINE_TOKENS = 4096;
/** Enough for the widest type in binary, with room for underscores. */
const NUMBER_LENGTH = 2048;

let grammar: nearley.Grammar | undefined;

/** A column of the Earley chart, which nearley's published types leave out. */
interface Column {
  readonly scannable: readonly { rule: { symbols: { type?: string; literal?: string }[] }; dot: number }[];
}

function expectedBy(parser: nearley.Parser): string[] {
  const { scannable } = (parser as unknown as { table: Column[] }).table[parser.current];
  const symbols = scannable.map(({ rule, dot }) => rule.symbols[dot]);
  return [...new Set(symbols.map(({ type, literal }) => (type ? `a ${type}` : `\`${literal}\``)))].sort();
}

export function parseLine(tokens: readonly Token[]): Line {
  let taken = 0;
  const parser = new nearley.Parser((grammar ??= nearley.Grammar.fromCompiled(rules)), {
    lexer: { reset: () => {}, next: () => tokens[taken++], save: () => ({}), formatError: () => '' },
  });
  try {
    parser.feed('');
  } catch (error) {
    if (!(error instanceof Error && 'token' in error)) throw error;
    throw badInput(unexpectedToken(tokens[taken - 1].span, expectedBy(parser)));
  }
  if (parser.results.length > 0) return parser.results[0];
  const { span } = tokens.at(-1)!;
  throw badInput(unexpectedToken({ ...span, start: span.end }, expectedBy(parser)));
}

/** The lines that hold anything, with `undefined` for one that does not parse. */
export function* parseLines(file: SourceFile, mistakes: Mistakes, mnemonics?: Mnemonics): Generator<Line | undefined> {
  for (const { index, 0: text } of file.text.matchAll(/[^\n]+/g)) {
    const mnemonic = mnemonics?.find(file, index, text);
    // Transfers name their registers with brackets, and never begin with two names. Any other line is taken for a
    // mnemonic, even if it fits none.
    const isUnlikeTransfers = (text: string): boolean =>
      !/\w[[#]/.test(text) || /^(?!if\b)[a-z_]\w*\s+[a-z_]/i.test(text);
    if (mnemonic && (mnemonics!.fits(mnemonic) || isUnlikeTransfers(mnemonic.mnemonic))) {
      let { openers }: Pick<Line, 'openers'> = { openers: [] };
      const before = tokensOf(file, index, mnemonic.span.start, LINE_TOKENS);
      const isParsed = before.length === 0 || mistakes.attempt(() => ({ openers } = parseLine(before)));
      yield isParsed ? { openers, statements: [mnemonic], numbers: [] } : undefined;
      continue;
    }
    const tokens = tokensOf(file, index, index + text.length, LINE_TOKENS);
    if (tokens.length === 0) continue;
    let line: Line | undefined;
    if (tokens.length > LINE_TOKENS) mistakes.add(lineTooLong(tokens[0].span, LINE_TOKENS));
    else mistakes.attempt(() => (line = parseLine(tokens)));
    yield line;
  }
}

export function valueOf({ text, span }: Token): bigint {
  const digits = text.length > NUMBER_LENGTH ? '' : text.replace(/^[-+]|_/g, '');
  if (!/^(\d+|0x[\da-f]+|0b[01]+)$/i.test(digits)) throw badInput(notANumber(span));
  return text.startsWith('-') ? -BigInt(digits) : BigInt(digits);
}
