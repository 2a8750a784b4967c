/** Texts that are one step simpler than a kernel or a core. Many are not valid; the judge finds out which. */
import { parse } from 'yaml';
import { coreText, plainDesign, type Design } from '../support/able-core.js';

const spliced = (text: string, start: number, end: number, insert = ''): string =>
  text.slice(0, start) + insert + text.slice(end);

function* replaced(text: string, pattern: RegExp, insert: (match: RegExpMatchArray) => string = () => '') {
  for (const match of text.matchAll(pattern))
    yield spliced(text, match.index, match.index + match[0].length, insert(match));
}

/** Each bracketed expression or call, longest first. */
function groupsOf(text: string): { start: number; end: number }[] {
  const [groups, open]: [{ start: number; end: number }[], number[]] = [[], []];
  for (const { 0: token, index } of text.matchAll(/\w*[([]|[)\]]/g))
    if (/[([]/.test(token)) open.push(index);
    else groups.push({ start: open.pop()!, end: index + 1 });
  return groups.sort((a, b) => b.end - b.start - (a.end - a.start));
}

export function* simplerKernels(text: string): Generator<string> {
  const input = /\bin (\w+):/.exec(text)![1];
  for (const [port, name] of text.matchAll(/, out (\w+): [\w.]+/g))
    yield text.replace(port, '').replace(new RegExp(`^ *${name} = .*\n`, 'm'), '');
  yield* [...replaced(text, /^(const| ).*\n/gm)].reverse();
  for (const [line, name] of text.matchAll(/^ +(?:let|state|param) (\w+).*\n/gm))
    yield text.replace(line, '').replace(new RegExp(`\\b${name}\\b`, 'g'), input);
  yield* replaced(text, /, in \w+: [\w.]+/g);
  yield* replaced(text, /if .* \{ (.*) \}/g, (match) => match[1]);
  const groups = groupsOf(text).filter(({ start }) => start > text.indexOf('{'));
  for (const { start, end } of groups) {
    const inner = groups.filter((one) => one.start > start && one.end < end).slice(0, 4);
    const names = text.slice(start, end).match(/\b(?![iuq]\d)[a-z]\d*\b(@\d+)?(?![([])/g) ?? [];
    const parts = [...new Set([...names.slice(0, 3), ...inner.map((one) => text.slice(one.start, one.end))])];
    // The `sat` or `wrap` that gives a statement its type is the last to go.
    const typed = /^(sat|wrap)\(.*(, [\w.]+\))$/.exec(text.slice(start, end));
    if (typed) for (const part of parts) yield spliced(text, start, end, `${typed[1]}(${part}${typed[2]}`);
    for (const part of parts) yield spliced(text, start, end, part);
  }
  yield* replaced(text, / [-+] [\w@]+( \* [\w@]+)?/g);
  yield* replaced(text, /[\w@]+ [-+*] /g);
  yield* replaced(text, /@\d+/g);
  yield* replaced(text, /@\d\d+|@[3-9]/g, () => '@2');
  yield* replaced(text, /= \[.*\]/g, () => '= 1');
  yield* replaced(text, /\b\d{3,}\b/g, ([digits]) => digits.slice(0, digits.length >> 1));
}

/** Designs, so the core stays able. */
export function* simplerDesigns(design: Design): Generator<Design> {
  const plain = plainDesign(design.word);
  for (const key of Object.keys(design) as (keyof Design)[])
    if (JSON.stringify(design[key]) !== JSON.stringify(plain[key])) yield { ...design, [key]: plain[key] };
}

/** The tree without one of its entries, at any depth. */
function* pruned(tree: unknown): Generator<unknown> {
  if (typeof tree !== 'object' || tree === null) return;
  const entries = Object.entries(tree);
  const rebuilt = (kept: [string, unknown][]): unknown =>
    Array.isArray(tree) ? kept.map(([, value]) => value) : Object.fromEntries(kept);
  for (const at of entries.keys()) yield rebuilt(entries.toSpliced(at, 1));
  for (const [at, [key, value]] of entries.entries())
    for (const less of pruned(value)) yield rebuilt(entries.with(at, [key, less]));
}

/** The core may become unable, so these serve only for faults other than refusals. */
export function* simplerCores(text: string): Generator<string> {
  for (const document of pruned(parse(text))) yield coreText(document as object);
}
