/** The panel that stays in view: the kernel's text, and what is selected. */
import { nameOf, type SourceFile } from '../../../model/source.js';
import { indicesByKey } from '../groups.js';
import { html, plural, type Markup } from '../markup.js';
import type { TransferView } from '../transfers.js';

const CODE = /^(?:"[^"]*"|[^/"]|\/(?!\/))*/;

function codeAndComment(line: string): Markup {
  const at = line.includes('//') && line.length < 2000 ? CODE.exec(line)![0].length : line.length;
  return line.startsWith('//', at) ? html`${line.slice(0, at)}<i>${line.slice(at)}</i>` : html`${line}`;
}

/** `files` gives the count of lines before each. The folders of their paths would tie the page to one machine. */
export function sourcePanel(files: ReadonlyMap<SourceFile, number>, views: readonly TransferView[]): Markup {
  const byLine = indicesByKey(views, ({ source: [line] }) => [line]);
  const lines = [...files].flatMap(([file, before]) => [
    ...(before > 0 ? [html`<h2><code>${nameOf(file)}</code></h2>`] : []),
    ...file.text
      .replace(/\n$/, '')
      .split('\n')
      .map((line, index) => {
        const [row, count] = [before + index + 1, byLine.get(before + index + 1)?.length];
        const label = before > 0 ? html` data-label="${nameOf(file)}:${index + 1}"` : undefined;
        const link =
          count && html`data-line="${row}"${label} role="button" tabindex="-1" title="${plural(count, 'transfer')}"`;
        return html`<div class="line" ${link}>
          <span>${index + 1}</span><code>${codeAndComment(line)}</code><span>${count}</span>
        </div>`;
      }),
  ]);
  const name = nameOf([...files.keys()][0]);
  return html`<aside>
    <h2><code id="file">${name}</code><small>transfers</small></h2>
    <div id="source">${lines}</div>
    <div id="details" aria-live="polite"></div>
    <p class="keys">
      <kbd>←</kbd><kbd>↑</kbd><kbd>↓</kbd><kbd>→</kbd> move, <kbd>Enter</kbd> schedule ⇄ source, <kbd>n</kbd
      ><kbd>p</kbd> step, <kbd>Esc</kbd> clear
    </p>
  </aside>`;
}
