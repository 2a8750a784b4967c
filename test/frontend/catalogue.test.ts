/** Calls every entry of the catalogues of mistakes in input, with stand-ins chosen by the types of its parameters. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { Diagnostic } from '../../model/diagnostics/diagnostic.js';

const catalogues = [
  'files',
  'arrays',
  'kernel-syntax',
  'kernels',
  'c',
  'cores',
  'chips',
  'encodings',
  'problems',
  'listings',
  'programs',
  'hardware',
  'systems',
];

/** These are about a file as a whole, a binary file or a flag, and name it in their message. */
const unplaced = /^MF(10\d|12\d|299|300|51[23]|55\d|570|587|609|662|835|84\d|859)$/;

const span = { file: { path: 'file', text: 'text\n' }, start: 0, end: 4 };
const type = { bits: 8, signed: true, fraction: 0 };

/** The first that matches the type's text. Nothing here is near to anything else, so no hint can be "did you mean". */
const standIns: readonly (readonly [RegExp, unknown])[] = [
  [/^Span/, span],
  [/\[\]$|^Iterable/, []],
  [/^string/, 'text'],
  [/^number/, 2],
  [/^bigint/, 2n],
  [/^boolean/, false],
  [/Type$/, type],
  [/^PortWord$/, { name: 'x', type }],
  [/^Part\[/, 'bus'],
  [/^Part$/, { kind: 'bus', name: 'b' }],
  [/^Surroundings$/, { previous: '', found: '', next: '', suspect: '' }],
  [/^Diagnostic$/, { code: 'MF000', message: 'why', span, hint: 'how' }],
  [/^Direction$/, 'input'],
  [/^PortRate$/, { kind: 'input', name: 'x', inLap: 2, inIteration: 1 }],
  [/^ClashKind$/, 'loop'],
  [/^LimitName$/, 'steps'],
  [/unexpectedIn$/, 'array'],
  [/shapes$/, 'word'],
  [/directiveForms$/, 'nop'],
];

function standIn(parameter: string): unknown {
  const written = parameter.replace(/^\s*\w+\??: | = .*/gs, '').trim();
  if (/^\s*\w+\?/.test(parameter)) return undefined;
  if (written.startsWith("'")) return written.split("'")[1];
  if (written === 'readonly string[]' && /ids|expected/.test(parameter)) return ['name'];
  return (standIns.find(([pattern]) => pattern.test(written)) ?? expect.fail(`no stand-in for ${written}`))[1];
}

async function entriesOf(catalogue: string): Promise<Diagnostic[]> {
  const source = readFileSync(`model/diagnostics/${catalogue}.ts`, 'utf8');
  const module = await import(`../../model/diagnostics/${catalogue}.ts`);
  const entries = [...source.matchAll(/^export (?:const|function) (\w+)(?: = )?\(([^()]*)\): Diagnostic\b/gm)]
    .filter(([, name]) => name !== 'at' && !name.startsWith('inCall'))
    .map(([, name, parameters]): Diagnostic => module[name](...(parameters.match(/[^,]*\w[^,]*/g) ?? []).map(standIn)));
  // So that an entry of a form that the pattern misses cannot go unchecked. MF508 shares the entry of MF507.
  const written = [...source.matchAll(/'(MF\d{3})'|\b(6\d\d),/g)].map(([, code, number]) => code ?? `MF${number}`);
  expect(written.filter((code) => code !== 'MF508' && !entries.some((entry) => entry.code === code))).toEqual([]);
  return entries.filter(({ code }) => code < 'MF900');
}

test.each(catalogues)('every mistake in %s has a hint and a place', async (catalogue) => {
  const entries = await entriesOf(catalogue);
  expect(entries.length).toBeGreaterThan(0);
  expect(entries.filter(({ hint }) => !hint)).toEqual([]);
  expect(entries.filter(({ code, span }) => !span && !unplaced.test(code))).toEqual([]);
});

test('no code has two entries', async () => {
  const codes = (await Promise.all(catalogues.map(entriesOf))).flat().map(({ code }) => code);
  expect(codes.filter((code, at) => codes.indexOf(code) !== at)).toEqual([]);
});
