/**
 * The page's script, part 1 of 3: what is selected, and how the source, the drawings and the details show it. The parts
 * share one scope. `data` is what `reportPage` embeds, and its strings reach the page only as text nodes.
 */
export const SELECTION_SCRIPT = `
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId('data').textContent);
const { period, transfers } = data;
const stageAt = (cycle) => Math.floor(cycle / period);
const lineOf = (transfer) => transfers[transfer].source[0];
const plural = (count, word) => count + ' ' + word + (count === 1 ? '' : 's');

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const readers = transfers.map(() => []);
transfers.forEach(({ reads }, reader) => reads.forEach((writer) => readers[writer].push(reader)));
const lines = new Map([...document.querySelectorAll('[data-line]')].map((line) => [+line.dataset.line, line]));
const labelOf = (number) => lines.get(number)?.dataset.label ?? number;
const linked = document.querySelectorAll('[data-group]');

/** A set of transfers under a title, the element that chose it, and the one transfer that is told of in full. */
const selection = { title: '', members: new Set(), origin: null, current: -1 };

function selectGroup(title, members, origin) {
  const ordered = [...members].sort((a, b) => transfers[a].start - transfers[b].start || a - b);
  Object.assign(selection, { title, members: new Set(ordered), origin, current: -1 });
  showSelection(ordered[0]);
}

function selectLine(number) {
  const members = [...transfers.keys()].filter((transfer) => lineOf(transfer) === number);
  selectGroup('Line ' + labelOf(number), members, lines.get(number));
}

function selectTransfer(transfer) {
  if (!selection.members.has(transfer)) Object.assign(selection, { title: '', members: new Set(), origin: null });
  selection.current = transfer;
  showSelection(transfer);
}

/** Goes on to another transfer of the group. */
function step(by) {
  const members = [...selection.members];
  const at = members.indexOf(selection.current);
  if (members.length > 0) selectTransfer(members.at(at < 0 ? Math.min(by, 0) : (at + by) % members.length));
}

function transferButton(transfer) {
  const button = element('button', 'link', element('code', '', transfers[transfer].text));
  button.dataset.transfer = transfer;
  return button;
}

function relatives(heading, list) {
  if (list.length === 0) return [];
  const more = list.length > 6 ? ['and ' + (list.length - 6) + ' more'] : [];
  return [element('dt', '', heading), element('dd', '', ...list.slice(0, 6).map(transferButton), ...more)];
}

function transferDetails(transfer) {
  const { text, note, start, latency, reads } = transfers[transfer];
  const fact = (name, value) => (value ? [element('dt', '', name), element('dd', '', String(value))] : []);
  const slot = start % period;
  return [
    element('code', 'statement', text),
    element('dl', '',
      ...fact('Value', note),
      ...fact('Line', labelOf(lineOf(transfer))),
      ...fact('Issue', 'cycle ' + start + ', stage ' + stageAt(start)),
      ...fact('Folded', 'cycle ' + slot + ', word ' + data.addresses[slot]),
      ...fact('Latency', latency),
      ...relatives('Reads', reads),
      ...relatives('Read by', readers[transfer])),
  ];
}

function showDetails() {
  const { title, members, current } = selection;
  const parts = [];
  if (title) {
    const place = current < 0 ? '' : [...members].indexOf(current) + 1 + ' of ';
    const steppers = (members.size > 0 ? [['Previous', -1], ['Next', 1]] : []).map(([label, by]) => {
      const button = element('button', 'link', label);
      button.dataset.step = by;
      return button;
    });
    parts.push(element('p', 'group', element('b', '', title), element('span', '', place + plural(members.size, 'transfer')), ...steppers));
  }
  if (current >= 0) parts.push(...transferDetails(current));
  else parts.push(...[...members].slice(0, 8).map(transferButton));
  if (parts.length === 0) parts.push(element('p', 'lead', 'Select a line, a cell, a part or a wire to see its transfers.'));
  const details = byId('details');
  const focused = details.contains(document.activeElement) && document.activeElement;
  details.replaceChildren(...parts);
  if (focused) (details.querySelector('[data-step="' + focused.dataset.step + '"]') ?? details.querySelector('button'))?.focus();
}

/** Marks the transfer's expression, as far as it lies on its first line. */
function markExpression(transfer) {
  CSS.highlights?.clear();
  const text = transfer >= 0 && lines.get(lineOf(transfer))?.querySelector('code').firstChild;
  if (!text || !CSS.highlights) return;
  const [, column, length] = transfers[transfer].source;
  const range = new Range();
  range.setStart(text, Math.min(text.length, column - 1));
  range.setEnd(text, Math.min(text.length, column - 1 + length));
  CSS.highlights.set('expression', new Highlight(range));
}

/** Only one line is a tab stop, and the arrows reach the others. */
function makeTabStop(line) {
  for (const other of lines.values()) other.tabIndex = other === line ? 0 : -1;
}

function showSelection(inView) {
  const { members, origin, current } = selection;
  const lit = new Set((current < 0 ? [...members] : [current]).map(lineOf));
  for (const [number, line] of lines) line.classList.toggle('on', lit.has(number));
  for (const node of linked) {
    node.classList.toggle('on', node === origin);
    node.classList.toggle('via', current >= 0 && data.groups[node.dataset.group].transfers.includes(current));
  }
  markExpression(current);
  showDetails();
  const line = inView !== undefined && lines.get(lineOf(inView));
  if (line) {
    const pane = byId('source');
    const top = line.offsetTop - pane.scrollTop;
    if (top < 0 || top + line.offsetHeight > pane.clientHeight) pane.scrollTop = line.offsetTop - pane.clientHeight / 3;
    makeTabStop(line);
  }
  if (inView !== undefined) scrollToTransfer(inView);
  drawCells();
  drawOverview();
}
`;
