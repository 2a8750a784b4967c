/** The tokens of one line of a listing, in the form that nearley takes them. */
import moo from 'moo';
import type { SourceFile, Span } from '../../model/source.js';

export interface Token {
  readonly type: string;
  readonly text: string;
  readonly value: string;
  readonly span: Span;
}

/** The grammar's `%name` and `%number`. */
export const [name, number] = ['name', 'number'].map((type) => ({ type, test: (token: Token) => token.type === type }));

// A number takes in all that could be meant as part of it, so that `0.5` and `12h` are refused whole.
const RULES = {
  blank: { match: /\s+|\/\/[^\n]*/, lineBreaks: true },
  name: /[A-Za-z_]\w*/,
  number: /[-+]?\d[\w.]*/,
  symbol: [...':;,=.@#()[]'],
  stray: moo.error,
};

let lexer: moo.Lexer | undefined;

/** Stops after `limit` + 1 tokens. */
export function tokensOf(file: SourceFile, start: number, end: number, limit: number): Token[] {
  const tokens: Token[] = [];
  for (const { type, text, offset } of (lexer ??= moo.compile(RULES)).reset(file.text.slice(start, end))) {
    if (type === 'blank') continue;
    const span = { file, start: start + offset, end: start + offset + (type === 'stray' ? 1 : text.length) };
    if (tokens.push({ type: type!, text, value: text, span }) > limit) break;
  }
  return tokens;
}
