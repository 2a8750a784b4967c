/** From clang's lines and columns to spans. */
import type { SourceFile, Span } from '../../model/source.js';

const lineStarts = new WeakMap<SourceFile, number[]>();

/** The token at a column, which counts bytes from 1; or a name, wherever the line has it. */
export function spanAt(file: SourceFile, line: number, place: number | string): Span {
  if (!lineStarts.has(file)) lineStarts.set(file, [0, ...[...file.text.matchAll(/\n/g)].map(({ index }) => index + 1)]);
  const starts = lineStarts.get(file)!;
  const row = Math.max(1, Math.min(line, starts.length - 1));
  const text = file.text.slice(starts[row - 1], (starts[row] ?? 1) - 1);
  const column =
    typeof place === 'number'
      ? Buffer.from(text.slice(0, place))
          .subarray(0, place - 1)
          .toString().length
      : Math.max(0, text.search(/^\w+$/.test(place) && text.includes(place) ? new RegExp(`\\b${place}\\b`) : /\S/));
  const [token] = /^(?:\w+|[-+*/%&|^<>=!]+|.?)/.exec(text.slice(column))!;
  return { file, start: starts[row - 1] + column, end: starts[row - 1] + column + token.length };
}

export const startOf = (file: SourceFile): Span => ({ file, start: 0, end: 0 });
