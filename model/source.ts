/** Places in users' files. */

export interface SourceFile {
  /** As the user wrote it, for messages. */
  readonly path: string;
  /** Decoded, with no byte-order mark, and `\n` ending every line. */
  readonly text: string;
  /** Set for a C file other than the one with the entry function, whose lines are therefore given with its name. */
  isIncluded?: boolean;
}

/** The characters from `start` up to, but not including, `end`. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

const lineStarts = new WeakMap<SourceFile, number[]>();

export function positionAt(file: SourceFile, offset: number): Position {
  let starts = lineStarts.get(file);
  if (!starts) {
    starts = [0];
    for (let at = file.text.indexOf('\n'); at >= 0; at = file.text.indexOf('\n', at + 1)) starts.push(at + 1);
    lineStarts.set(file, starts);
  }
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - starts[low] + 1 };
}

export const lineOf = (span: Span): number => positionAt(span.file, span.start).line;

export const nameOf = ({ path }: SourceFile): string => path.split(/[\\/]/).at(-1)!;

/** A line of a kernel. It has a `file` only if that is not the kernel's own. */
export interface KernelLine {
  readonly line: number;
  readonly file?: string;
}

export const kernelLineOf = (span: Span): KernelLine => ({
  line: lineOf(span),
  ...(span.file.isIncluded && { file: nameOf(span.file) }),
});

/** `12`, or `util.h:12`. */
export const lineLabel = ({ line, file }: KernelLine): string => (file ? `${file}:${line}` : `${line}`);
