/** Says where in the kernel each line of a compiled word comes from. */
import { isCPath } from '../../../model/kernel-source.js';
import { portName } from '../../../model/program.js';
import { kernelLineOf, lineLabel, type Span } from '../../../model/source.js';
import type { Slot } from '../../layout/rows.js';
import type { Line } from './lines.js';

/** A span in C is one token, which says little without its line. */
function wholeLine({ file, start }: Span): Span {
  const first = file.text.lastIndexOf('\n', start - 1) + 1;
  const text = file.text.slice(first, file.text.indexOf('\n', first));
  return { file, start: first + text.length - text.trimStart().length, end: first + text.trimEnd().length };
}

function excerpt(span: Span): string {
  const { file, start, end } = isCPath(span.file.path) ? wholeLine(span) : span;
  const slice = (from: number, to: number): string => file.text.slice(from, to).replace(/\s+/g, ' ');
  const text = slice(start, Math.min(end, start + 400));
  return text.length > 56 ? `${text.slice(0, 26)} ... ${slice(Math.max(start, end - 100), end).slice(-25)}` : text;
}

function commentOn({ transfer: { span, note }, stage }: Slot, folded: boolean): string {
  const subject = note === '' ? excerpt(span) : `${note.replace(/\s+/g, ' ')}  (${excerpt(span)})`;
  return `// ${folded ? `stage ${stage}, ` : ''}line ${lineLabel(kernelLineOf(span))}: ${subject}`;
}

/** One for each line; empty where the line issues none of the word's `slots`. */
export function commentsOn(lines: readonly Line[], slots: readonly Slot[], folded: boolean): string[] {
  const left = [...slots];
  return lines.map((line) => {
    const at = left.findIndex(({ transfer: { template }, port }) =>
      template.kind === 'move'
        ? line.part === '' && line.text.split(/[[#]/)[0] === template.part.name
        : line.part === portName(template.part.name, port),
    );
    return at < 0 ? '' : commentOn(left.splice(at, 1)[0], folded);
  });
}

/** For a word that is one line: its op if it has one, since that says the most. */
export function commentOnWord(slots: readonly Slot[], folded: boolean): string {
  const weight = ({ transfer: { template, joined } }: Slot): number =>
    (template.kind === 'op' ? template.part.type.bits : 0) + (joined ? 0 : 0.5);
  const [main] = slots.toSorted((a, b) => weight(b) - weight(a));
  return main ? commentOn(main, folded) : '';
}
