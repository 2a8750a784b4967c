/** The tokens of one line of LLVM's IR, without the flags and attributes that do not change what it computes. */
import moo from 'moo';
import type { Lexer } from 'nearley';

export interface Token {
  readonly type: string;
  readonly text: string;
  readonly value: string;
}

/** What nearley needs of a lexer, for tokens that have been made already. */
export function feeding(tokens: readonly Token[]): Lexer & { has: (type: string) => boolean } {
  let taken = 0;
  return { reset: () => {}, next: () => tokens[taken++], save: () => ({}), formatError: () => '', has: () => true };
}

const words = (text: string): string[] => text.split(' ');

const RULES: moo.Rules = {
  blank: /[ \t]+|;.*|#\d+/,
  // A table is one token, since it may have a million numbers.
  numbers: /\[(?:i\d+|float|double) -?\d[-+\w., ]*\]/,
  local: /%(?:[-\w.$]+|"[^"\n]*")/,
  global: /@(?:[-\w.$]+|"[^"\n]*")/,
  bytes: /c?"[^"\n]*"/,
  number: /-?\d[-+\w.]*|true\b|false\b/,
  simple: /(?:i\d+|float|double|ptr|void)\b/,
  word: {
    match: /[a-z_]\w*/,
    type: moo.keywords({
      zero: words('null zeroinitializer undef poison'),
      binary: words('add sub mul sdiv udiv srem urem shl ashr lshr and or xor fadd fsub fmul fdiv frem'),
      cast: words('trunc sext zext fptrunc fpext fptosi fptoui sitofp uitofp ptrtoint inttoptr bitcast'),
      predicate: words('eq ne slt sle sgt sge ult ule ugt uge oeq one olt ole ogt oge ueq une ord uno'),
      keyword: words(
        'define type global constant alloca load store getelementptr icmp fcmp fneg select phi call br switch ret ' +
          'unreachable extractvalue label to x byval',
      ),
    }),
  },
  symbol: ['...', '<{', '}>', ...'=,()[]{}'],
  stray: moo.error,
};

/** Attributes that one token follows. */
const WITH_OPERAND = new Set(['align', 'section']);

let lexer: moo.Lexer | undefined;

/** A word that the grammar does not know is a flag or an attribute, and goes with its brackets. */
export function tokensOf(line: string): Token[] {
  const all = [...(lexer ??= moo.compile(RULES)).reset(line)].filter(({ type }) => type !== 'blank') as Token[];
  const tokens: Token[] = [];
  for (let at = 0; at < all.length; at++) {
    const { type, text } = all[at];
    if (type !== 'word') tokens.push(all[at]);
    else if (WITH_OPERAND.has(text)) {
      if (tokens.at(-1)?.text === ',') tokens.pop();
      at++;
    } else if (all[at + 1]?.text === '(' && !['inbounds', 'nuw', 'nusw'].includes(text)) {
      for (let depth = 1, next = at + 2; depth > 0 && next < all.length; at = next++)
        depth += all[next].text === '(' ? 1 : all[next].text === ')' ? -1 : 0;
    }
  }
  return tokens;
}
