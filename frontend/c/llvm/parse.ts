/** Parses a line of LLVM's IR. */
import nearley from 'nearley';
import rules from './grammar.js';
import { feeding, tokensOf } from './lexer.js';
import type { Statement } from './syntax.js';

let grammar: nearley.Grammar | undefined;

/** Nothing for a line that the grammar lacks: an atomic, a vector, inline assembly. */
export function parseStatement(line: string): Statement | undefined {
  const tokens = tokensOf(line.replace(/(?:,? ![\w.]+ !\d+)+(?=(?: \{)?$)/, ''));
  const parser = new nearley.Parser((grammar ??= nearley.Grammar.fromCompiled(rules)), { lexer: feeding(tokens) });
  try {
    return parser.feed('').results[0];
  } catch (error) {
    if (error instanceof Error && 'token' in error) return undefined;
    throw error;
  }
}

/** The bytes between the quotes of a string, in which `\0A` is a byte and `\\` a backslash. */
export const unquoted = (text: string): Buffer =>
  Buffer.from(
    text
      .slice(text.indexOf('"') + 1, -1)
      .replace(/\\(\\|\w\w)/g, (_, code: string) => (code === '\\' ? code : String.fromCharCode(parseInt(code, 16)))),
    'latin1',
  );
