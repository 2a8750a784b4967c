/** Recognises the common causes of YAML errors in a core, above all op expressions that needed quotes. */
import * as report from '../../model/diagnostics/cores.js';
import type { Diagnostic } from '../../model/diagnostics/diagnostic.js';
import type { SourceFile, Span } from '../../model/source.js';

/** The expression that starts at `start`: up to a comment, a line's end, or the `,` or `}` that ends a flow entry. */
function expressionFrom(file: SourceFile, start: number): { span: Span; text: string } {
  let end = start;
  for (let open = 0; end < file.text.length; end++) {
    const character = file.text[end];
    if ('\n#}'.includes(character) || (character === ',' && open <= 0)) break;
    if (character === '(') open++;
    if (character === ')') open--;
  }
  const text = file.text.slice(start, end).trimEnd();
  return { span: { file, start, end: start + text.length }, text };
}

/** `{ clip: sat(a, i16) }` is two entries to YAML. `value` is an unquoted value in a flow mapping. */
export function splitAtComma(value: Span): Diagnostic | undefined {
  // An instruction's syntax has commas outside any brackets, as in `ADD <d>, <s>`.
  const [operands] = /^(?:,[^,:<{}\n]*<\w+>[^,:{}\n]*)+/.exec(value.file.text.slice(value.end, value.end + 1000)) ?? [];
  if (operands && !value.file.text.slice(value.start, value.end).includes('(')) {
    const whole = { ...value, end: value.end + operands.trimEnd().length };
    return report.splitExpression(whole, value.file.text.slice(whole.start, whole.end));
  }
  const { span, text } = expressionFrom(value.file, value.start);
  const seen = value.file.text.slice(value.start, value.end);
  return seen.includes('(') && span.end > value.end ? report.splitExpression(span, text) : undefined;
}

/** Up to any comment. */
function lineAt(file: SourceFile, offset: number): { lineStart: number; line: string } {
  const lineStart = offset === 0 ? 0 : file.text.lastIndexOf('\n', offset - 1) + 1;
  return { lineStart, line: file.text.slice(lineStart, lineStart + 1000).split(/[\n#]/, 1)[0] };
}

/** Text pasted from a web page or a word processor often has these. */
export function noBreakSpaceAt(file: SourceFile, offset: number): Diagnostic | undefined {
  const { lineStart, line } = lineAt(file, offset);
  const start = lineStart + line.indexOf('\u00a0');
  return start < lineStart ? undefined : report.noBreakSpace({ file, start, end: start + 1 });
}

/** The value on the line of `offset` that holds a `? :` or starts with one of YAML's indicators, if there is one. */
export function unquotedAt(file: SourceFile, offset: number): Diagnostic | undefined {
  const { lineStart, line } = lineAt(file, offset);
  for (const match of line.matchAll(/\w: +(?=[^\s"'{[])/g)) {
    const { span, text } = expressionFrom(file, lineStart + match.index + match[0].length);
    const isTrap = /^[^:]*\?.*:|^!|^[-&*] |^[|>][-+]? *[^-+\s]/.test(text);
    if (isTrap && span.end >= offset) return report.unquotedExpression(span, text);
  }
  return undefined;
}

/** The text with a trap made harmless and every offset kept; `undefined` if the problem is none of these traps. */
export function withoutTrap(text: string, { code, span }: Diagnostic): string | undefined {
  const { start, end } = span!;
  if (code === 'MF302') return text.slice(0, start) + 'x'.repeat(end - start) + text.slice(end);
  if (code !== 'MF307') return undefined;
  return text.slice(0, start) + text.slice(start).replace(/.*/, (line) => line.replaceAll('\u00a0', ' '));
}
