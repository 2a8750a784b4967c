/** The breakdown of extra transfers, on blocks that are written out here, so that no choice of the compiler matters. */
import { describe, expect, it } from 'vitest';
import { Machine } from '../../codegen/machine/machine.js';
import { graphOf } from '../../codegen/report/floor/graph.js';
import { overheadOf } from '../../codegen/report/overhead/index.js';
import { countOperators } from '../../codegen/report/overhead/splitting.js';
import { runsOf } from '../../codegen/report/runs.js';
import { trafficOfRuns } from '../../codegen/report/traffic.js';
import { readKernel } from '../../frontend/kernels.js';
import type { Block, Code, Operand, Place, Transfer, Value } from '../../model/transfer.js';
import { coreFromText } from '../support/random-core.js';

const core = coreFromText(`format: 1
name: small
word: 32
immediates: { k: i16 }
inputs: { rx: {} }
outputs: { tx: { from: r } }
memories: { ram: { depth: 16, address: [r, k], data: r } }
buses: { main: { from: [rx, ram, alu, k, r] } }
registers: { r: { size: 8, from: main } }
units:
  alu:
    type: i64
    inputs: { p: r, q: [r, k] }
    ops: { add: p + q, mul: p * q, min: 'min(p, q)', max: 'max(p, q)', xor: p ^ q }
`);
const machine = new Machine(core);
const [[file], [field]] = [core.files, core.immediates];

/**
 * Each statement is `LINE: RESULT = TEMPLATE OPERANDS at PLACE`. A register that begins with `$` is reserved. A place
 * is a word, or with `ring` before it a slot of a delay line.
 */
function writer(source: string) {
  const kernel = readKernel({ path: 'k.sfg', text: source });
  const values = new Map<string, Value>();
  const valueOf = (name: string): Value =>
    values.get(name) ?? values.set(name, { file, reserved: name[0] === '$' ? values.size : undefined }).get(name)!;
  const operandOf = (word: string): Operand =>
    /^-?\d/.test(word)
      ? { kind: 'immediate', part: field, constant: BigInt(word) }
      : { kind: 'register', value: valueOf(word), distance: 0 };
  const placeOf = (where: string): Place =>
    where.startsWith('ring') ? { area: 'ring', offset: Number(where.slice(5)), ring: 8 } : { area: where, offset: 0 };
  const transferOf = (statement: string): Transfer => {
    const [, line, result, action, where] = statement.match(/^(\d+): (?:(\S+) = )?(.*?)(?: at (.*))?$/)!;
    const [name, ...operands] = action.split(' ');
    const start = source.split('\n', Number(line) - 1).reduce((sum, { length }) => sum + length + 1, 0);
    return {
      template: machine.templates.find((template) => template.name === name)!,
      operands: operands.map(operandOf),
      destinations: result ? [{ value: valueOf(result), bus: 'main' }] : [],
      place: where ? placeOf(where) : undefined,
      span: { file: kernel.span.file, start, end: start },
      note: '',
    };
  };
  const block = (...statements: string[]): Block => ({ transfers: statements.map(transferOf), reserved: new Map() });
  const overhead = (body: Code, startUp: Code = []) => {
    const code = { startUp: runsOf(startUp), runs: runsOf(body), images: new Map([['ram', [1n, 7n]]]), params: [] };
    return overheadOf(code, countOperators(graphOf(kernel)), machine);
  };
  return { block, overhead };
}

describe('straight code', () => {
  const { block, overhead } = writer(`kernel k(in x: i16, out y: i32) {
    let t = 7 * x;
    y = t + x@1;
  }`);
  const product = ['1: x = rx.receive', '2: t = alu.mul x 7'];
  const delayed = ['3: old = ram.read 5 at x', '3: ram.write 5 x at x'];
  const sum = (t: string) => [`3: y = alu.add ${t} old`, '3: tx.send y'];

  it('has none if it does what the kernel says, with its state and constants in memory', () => {
    expect(overhead([block(product[0], '2: c = ram.read 1', '2: t = alu.mul x c', ...delayed, ...sum('t'))])).toEqual(
      [],
    );
  });

  it('counts the steps of a pointer and the addresses made from it', () => {
    const ring = ['1: $p = alu.add $p 1', '3: a = alu.add $p -1', '3: old = ram.read a at ring 0'];
    expect(overhead([block(...product, ...ring, '3: ram.write $p x at ring 1', ...sum('t'))])).toEqual([
      { kind: 'addresses', transfers: 2, lines: [1, 3] },
    ]);
  });

  it('counts a value that is stored and loaded again as a spill', () => {
    const spill = ['2: ram.write 9 t at spare', '3: u = ram.read 9 at spare', '3: unused = ram.read 9 at spare'];
    expect(overhead([block(...product, ...spill, ...delayed, ...sum('u'))])).toEqual([
      { kind: 'spills', transfers: 3, lines: [3, 2] },
    ]);
  });

  it.each([
    [['2: u = r.move t']],
    [['2: u = alu.add t 0']],
    [['2: u = alu.mul t $one']],
    [['2: v = alu.xor t 21', '2: u = alu.xor v 21']],
  ])('counts %s as copies', (copies) => {
    expect(overhead([block(...product, ...copies, ...delayed, ...sum('u'))], [block('1: $one = ram.read 0')])).toEqual([
      { kind: 'copies', transfers: copies.length, lines: [2] },
    ]);
  });

  it('counts a word that is moved along in memory as a copy', () => {
    const moved = ['3: old = ram.read 5 at x', '3: ram.write 6 old at older'];
    const code = block('3: older = ram.read 6 at older', ...product, ...moved, delayed[1], ...sum('t'));
    expect(overhead([code])).toEqual([{ kind: 'copies', transfers: 1, lines: [3] }]);
  });

  it('counts the ops that a product has beyond its own as splitting', () => {
    const split = ['2: u = alu.mul x 3', '2: v = alu.mul x 4', '2: t = alu.add u v'];
    expect(overhead([block(product[0], ...split, ...delayed, ...sum('t'))])).toEqual([
      { kind: 'splitting', transfers: 2, lines: [2] },
    ]);
  });
});

it('counts an operator that is built from others as splitting', () => {
  const { block, overhead } = writer('kernel k(in x: i16, out y: i8) {\n  y = sat(x, i8);\n}');
  const code = block('1: x = rx.receive', '2: t = alu.min x 127', '2: y = alu.max t -128', '2: tx.send y');
  expect(overhead([code])).toEqual([{ kind: 'splitting', transfers: 2, lines: [2] }]);
});

describe('a loop', () => {
  const { block, overhead } = writer('kernel k(in x: i16[7], out y: i32) {\n  y = sum(i in 0..7: x[i]);\n}');
  const pass = block('1: x = rx.receive', '2: s = ram.read 3 at sum', '2: t = alu.add s x', '2: ram.write 3 t at sum');
  const code = [
    block('1: first = rx.receive', '2: ram.write 3 first at sum'),
    { trips: 2, body: [{ trips: 3, body: [pass] }] },
    block('2: y = ram.read 3 at sum', '2: tx.send y'),
  ];

  it('has its spills counted by its runs, across blocks', () => {
    expect(overhead(code)).toEqual([{ kind: 'spills', transfers: 2 + 6 * 2, lines: [2] }]);
  });

  it('has its traffic counted by its runs', () => {
    expect(trafficOfRuns(runsOf(code))).toEqual({ memoryAccesses: 2 + 6 * 2, busTransfers: 2 + 6 * 3 });
  });
});
