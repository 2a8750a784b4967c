/** Lists in words, short enough for one line. */
import { kernelLineOf, lineLabel, type Span } from '../../model/source.js';

const MOST_NAMED = 5;

export const list = (items: readonly (string | number)[]): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;

/** `a, b, c, d and 3 more`. */
export const brief = (items: readonly (string | number)[]): string =>
  list(
    items.length > MOST_NAMED ? [...items.slice(0, MOST_NAMED - 1), `${items.length - MOST_NAMED + 1} more`] : items,
  );

/** `files` are those of the lines, where they are not the kernel's own. */
export const linesPhrase = (lines: readonly number[], files: readonly (string | null)[] = []): string =>
  `line${lines.length > 1 ? 's' : ''} ${brief(lines.map((line, at) => lineLabel({ line, file: files[at] ?? undefined })))}`;

/** Each line once, in the order of the files. */
export function spansPhrase(spans: readonly Span[]): string {
  const lines = [...new Map(spans.map(kernelLineOf).map((line) => [lineLabel(line), line])).values()];
  lines.sort((a, b) => (a.file ?? '').localeCompare(b.file ?? '') || a.line - b.line);
  return linesPhrase(
    lines.map(({ line }) => line),
    lines.map(({ file }) => file ?? null),
  );
}
