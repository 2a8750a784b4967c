import { describe, expect, it } from 'vitest';
import { MicrofoldError, type Diagnostic } from '../../model/diagnostics/diagnostic.js';
import { coreFromText } from '../support/random-core.js';

const head = 'format: 1\nname: c\nword: 8\nimmediates: { k: u4 }\n';
const ops = (text: string): string => `${head}units:\n  u:\n    inputs: { a: k }\n    ops:${text}\n`;

function faults(text: string): readonly Diagnostic[] {
  try {
    coreFromText(text);
  } catch (error) {
    if (error instanceof MicrofoldError && error.fault === 'input') return error.diagnostics;
    throw error;
  }
  return [];
}

const marked = ({ span }: Diagnostic): string => span!.file.text.slice(span!.start, span!.end);

describe('one fault gives one located message', () => {
  it.each<[code: string, place: string, text: string, hint?: string]>([
    ['MF301', '\t', `${head}registers:\n\tr: 1`],
    ['MF302', 'a ? 1 : 2', ops('\n      pick: a ? 1 : 2'), '"a ? 1 : 2"'],
    ['MF302', 'a ? 1 : 2', ops(' { pick: a ? 1 : 2 }')],
    ['MF302', '!a', ops('\n      zero: !a')],
    ['MF302', '!a && a', ops('\n      zero: !a && a')],
    ['MF302', '!(a < 1)', ops('\n      zero: !(a < 1)')],
    ['MF302', '- a', ops('\n      neg: - a')],
    ['MF302', '> a', ops('\n      more: > a')],
    ['MF302', '| a', ops('\n      or: | a')],
    ['MF302', '!!a -a', ops('\n      flag: !!a -a')],
    ['MF303', 'sat(a, i16)', ops(' { clip: sat(a, i16), pass: a }'), '"sat(a, i16)"'],
    ['MF303', 'min(a, max(a, a))', ops(' { mid: min(a, max(a, a)) }')],
    ['MF304', '*a', ops('\n      times: *a')],
    ['MF304', '*loop', `${head}x-a: &loop [*loop]`],
    ['MF305', 'word', `${head}word: 9`],
    ['MF306', '0x10000000000', `${head}memories: { m: { depth: 0x10000000000, address: k } }`],
    ['MF306', '9'.repeat(400), `${head}sequencer: { words: ${'9'.repeat(400)} }`],
    ['MF306', 'i99999', `${head}inputs: { x: i99999 }`],
    ['MF306', '1000', `${head}units: { u: { latency: 1000, ops: { one: 1 } } }`],
    ['MF307', '\u00a0', 'format:\u00a01\nname: c'],
    ['MF310', 'regsters', `${head}regsters: {}`, '`registers`'],
    ['MF310', 'szie', `${head}registers: { r: { szie: 1, from: k } }`, '`size`'],
    ['MF310', '__proto__', `${head}__proto__: 1`],
    ['MF311', 'r', `${head}registers: { r: { from: k } }`],
    ['MF311', 'm', `${head}memories: { m: { depth: 2 } }`],
    ['MF312', '1.5', `${head}registers: { r: { size: 1.5, from: k } }`],
    ['MF312', '[a]', ops(' { pass: [a] }')],
    ['MF312', '[k]', `${head}buses: { b: [k] }`],
    ['MF312', 'hello', 'hello'],
    ['MF312', 'yes', `${head}host: { readback: yes }`],
    ['MF313', '0', `${head}memories: { m: { depth: 2, ports: 0, address: k } }`],
    ['MF313', '-1', `${head}sequencer: { loops: -1 }`],
    ['MF314', '2', 'format: 2\nanything: else'],
    ['MF316', 'int8', `${head}inputs: { x: { type: int8 } }`, '`i8`'],
    ['MF317', 'x', 'format: 1\nname: c\ninputs: { x: {} }'],
    ['MF318', '100', `${head}memories: { m: { depth: 100, address: k } }`, '128'],
    ['MF319', 'ops', ops(' {}')],
    ['MF319', 'from', `${head}outputs: { y: { from: [] } }`],
    ['MF319', 'memories', `${head}host: { memories: [] }`],
    ['MF320', 'my-core', 'format: 1\nname: my-core'],
    ['MF320', '../up', `${head}memories: { ../up: { depth: 2, address: k } }`],
    ['MF321', 'k', `${head}inputs: { k: {} }`],
    ['MF322', 'program', `${head}memories: { program: { depth: 2, address: k } }`],
    ['MF323', 'accc', `${head}registers: { acc: { size: 1, from: accc } }`, '`acc`'],
    ['MF323', 'toString', `${head}buses: { b: { from: toString } }`],
    [
      'MF324',
      'b',
      `${head}buses: { b: { from: k } }\noutputs: { y: { from: b } }`,
      'a register file, an immediate, a view',
    ],
    ['MF324', 'b', `${head}buses: { b: { from: b } }`],
    ['MF324', 'k', `${head}host: { memories: [program, k] }`, 'a memory'],
    ['MF324', 'k.op', `${head}formats: { f: k.op }`],
    ['MF325', 'u.pas', `${ops(' { pass: a }')}formats: { f: u.pas }`, '`pass`'],
    ['MF326', 'huge', ops(' { huge: "(1 << wrap(-a, u32)) > a" }')],
  ])('%s at %s', (code, place, text, hint) => {
    const found = faults(text);
    expect(found.map((fault) => [fault.code, marked(fault)])).toEqual([[code, place]]);
    if (hint) expect(found[0].hint).toContain(hint);
  });

  it.each(['a + b', '"a + b"'])('points inside the expression %s', (text) => {
    expect(faults(ops(`\n      add: ${text}`)).map(marked)).toEqual(['b']);
  });
});

it('reports independent faults together, in the order of the file', () => {
  const text = `${head}outputs: { y: { from: nowhere } }
memories: { m: { depth: 3, address: k, colour: red } }
registers: { r: { size: 0, from: y } }`;
  expect(faults(text).map(({ code }) => code)).toEqual(['MF323', 'MF318', 'MF310', 'MF313', 'MF324']);
});

it("reports each of YAML's traps in one run", () => {
  const text = ops('\n      pick: a ? 1 : 2\n      zero: !a\n      neg: - a\n      pass: a\n      other: a ? a : 0');
  expect(faults(`${text}x-more: { clip: sat(a, i8) }`).map(marked)).toEqual([
    'a ? 1 : 2',
    '!a',
    '- a',
    'a ? a : 0',
    'sat(a, i8)',
  ]);
});

it('says what an empty file lacks', () => {
  expect(faults('').map(({ message }) => message)).toEqual(['this file needs `format`', 'this file needs `name`']);
});

describe('oversized input is refused', () => {
  const times = (count: number, line: (index: number) => string): string =>
    Array.from({ length: count }, (_, index) => line(index)).join('\n');

  it.each([
    ['an alias bomb', `${head}x-0: &a0 [x, x]\n${times(60, (n) => `x-${n + 1}: &a${n + 1} [*a${n}, *a${n}]`)}`],
    ['a long file', head + '#'.repeat(300_000)],
    ['nesting', `${head}x-a: ${'['.repeat(50)}${']'.repeat(50)}`],
    ['nesting past the stack', `${head}x-a: ${'['.repeat(20_000)}${']'.repeat(20_000)}`],
    ['many parts', `${head}inputs:\n${times(2000, (n) => `  x${n}: i8`)}`],
    ['many full memories', `${head}memories:\n${times(5, (n) => `  m${n}: { depth: 0x100000, address: k }`)}`],
  ])('%s', (_, text) => {
    expect(faults(text).map(({ code }) => code)).toEqual(['MF306']);
  });
});
