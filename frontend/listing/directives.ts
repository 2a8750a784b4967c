/** The directives, and the arguments that each takes. */
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { directiveForms, unknownDirective, wrongArguments } from '../../model/diagnostics/listings.js';
import type { Token } from './lexer.js';
import type { Directive, Statement } from './tree.js';

type Name = keyof typeof directiveForms;

/** Over the types of the arguments' tokens. */
const signatures: Record<Name, RegExp> = {
  format: /^number$/,
  target: /^name$/,
  program: /^$/,
  image: /^name$/,
  jump: /^\w+$/,
  loop: /^number,\w+$/,
  nop: /^$/,
  unchecked: /^$/,
  word: /^number$/,
};

/** Whether it is about the file, and not about one word. */
export const isSection = ({ name }: Directive): boolean => ['format', 'target', 'program', 'image'].includes(name.text);

export const isWholeWord = (statement: Statement): boolean =>
  'mnemonic' in statement || ('name' in statement && statement.name.text === 'word');

export function argumentsOf({ span, name: { text }, args }: Directive): readonly Token[] {
  if (!Object.hasOwn(signatures, text)) throw badInput(unknownDirective(span, text));
  if (!signatures[text as Name].test(args.map(({ type }) => type).join()))
    throw badInput(wrongArguments(span, text as Name));
  return args;
}
