/** Each operator alone, on every pair of corner values, so that no wrong bit can hide behind a later operator. */
import { expect, it } from 'vitest';
import { operandsOf } from '../../model/expression.js';
import { rangeOf, wrapTo, type IntType } from '../../model/integers.js';
import { operators } from '../../model/operators.js';
import { runVerilog } from '../../sim/icarus.js';
import { simulate } from '../../sim/simulator.js';
import { runPlainly } from '../support/plain-machine.js';
import { coreFromText } from '../support/random-core.js';
import { imagesOf, instruction } from '../support/random-microcode.js';

const expressions = [
  ...['+', '-', '*', '&', '|', '^', '<', '<=', '==', '!='].map((symbol) => `a ${symbol} b`),
  ...['min(a, b)', 'max(a, b)', '-a', '~a', 'abs(a)', 'a ? b : 5', 'a >> 3', 'a >> 200', 'a << 7', '(a * b) >> 17'],
  ...['a << (b & 63)', 'a >> (b & 63)', 'a >> abs(b)', 'a << wrap(b, u10)', 'sat(a << wrap(b, u10), i18)'],
  ...['(a << wrap(b, u10)) >> (a & 7)', '((a << wrap(b, u10)) & 1023) < 9', 'sat(a << wrap(b, u10), u1)'],
  ...['i1', 'u1', 'i18', 'u32', 'i37', 'u52', 'i65'].flatMap((type) => [`sat(a, ${type})`, `wrap(a, ${type})`]),
  ...[1, 18, 32, 37, 129].map((bits) => `clz(wrap(a, u${bits}), ${bits})`),
  ...[1, 14, 37].map((bits) => `reverse(a, ${bits})`),
];

function corners(type: IntType): bigint[] {
  const { lo, hi } = rangeOf(type);
  return [...new Set([lo, hi, 0n, 1n, -1n, 33n, hi / 3n, lo / 5n].map((value) => wrapTo(value, type)))];
}

it.each([
  ['i1', 'u1', 'i3'],
  ['i18', 'u18', 'i37'],
  ['u32', 'i32', 'i65'],
  ['i52', 'u37', 'i52'],
  ['u65', 'i129', 'i129'],
  ['i129', 'i65', 'u18'],
])('a: %s, b: %s, result: %s', (a, b, result) => {
  const core = coreFromText(`format: 1
name: operators
sequencer: { words: 64 }
inputs: { x: ${a}, y: ${b} }
outputs: { z: { type: ${result}, from: r } }
registers:
  p: { size: 1, type: ${a}, from: x }
  q: { size: 1, type: ${b}, from: y }
  r: { size: 1, type: ${result}, from: u }
units:
  u: { type: ${result}, inputs: { a: p, b: q }, ops: { ${expressions.map((text, n) => `o${n}: "${text}"`).join(', ')} } }`);
  const { ops } = core.units[0];
  const tested = JSON.stringify(ops, (key, value) => (key === 'span' || key === 'value' ? undefined : value));
  for (const op of Object.keys(operators)) expect(tested).toContain(`"op":"${op}"`);

  const write = (file: string, part: string) => ({ file, register: 0, from: { part } });
  const sends = [{ port: 'z', from: { part: 'r', register: 0 } }];
  const program = [
    instruction({ receives: ['x', 'y'], writes: [write('p', 'x'), write('q', 'y')], sends }),
    ...ops.map(({ name, expression }) => {
      const operands = new Map(
        operandsOf(expression).map((input) => [input, { part: input === 'a' ? 'p' : 'q', register: 0 }]),
      );
      return instruction({ issues: [{ unit: 'u', op: name, operands }], writes: [write('r', 'u')], sends });
    }),
  ];
  const [xs, ys] = core.inputs.map(({ type }) => corners(type));
  const inputs = new Map([
    ['x', xs.flatMap((x) => ys.map(() => x))],
    ['y', xs.flatMap(() => ys)],
  ]);
  const wanted = new Map([['z', xs.length * ys.length * program.length + 1]]);
  const images = imagesOf(core, program);
  const expected = runPlainly(core, { program, images, inputs, wanted });
  expect(simulate(core, images, inputs, wanted)).toEqual(expected);
  expect(runVerilog(core, images, inputs, wanted)).toEqual(expected);
});
