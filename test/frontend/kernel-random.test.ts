/** Random kernels of branches, arrays and delays, against a direct model in which an `if` only guards assignments. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { run } from './kernel-harness.js';

interface Machine {
  arrays: Record<string, number[]>;
  x: number;
}

interface Expr {
  text: string;
  value(machine: Machine): number;
}

interface Statement {
  text: string;
  run(machine: Machine, guard: boolean): void;
}

const lengths = { small: 4, large: 8, pair: 2, ring: 8 };
const arrayName = fc.constantFrom(...(Object.keys(lengths) as (keyof typeof lengths)[]));
const constant = fc.nat(15).map((n): Expr => ({ text: `${n}`, value: () => n }));
const input = fc.constant<Expr>({ text: 'x', value: ({ x }) => x });

const { block } = fc.letrec<{ expr: Expr; statement: Statement; block: Statement }>((tie) => ({
  expr: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(constant, input),
    fc.tuple(arrayName, tie('expr')).map(([name, index]): Expr => ({
      text: `${name}[${index.text} & ${lengths[name] - 1}]`,
      value: (machine) => machine.arrays[name][index.value(machine) % lengths[name]],
    })),
    fc.tuple(tie('expr'), tie('expr')).map(([a, b]): Expr => ({
      text: `wrap(${a.text} + ${b.text}, u4)`,
      value: (machine) => (a.value(machine) + b.value(machine)) & 15,
    })),
  ),
  statement: fc.oneof(
    { maxDepth: 3 },
    fc.tuple(arrayName, tie('expr'), tie('expr'), fc.boolean()).map(([name, index, value, delayed]): Statement => {
      let previous = 0;
      return {
        text: `${name}[${index.text} & ${lengths[name] - 1}] = ${delayed ? `late(${value.text})` : value.text};`,
        run(machine, guard) {
          const now = value.value(machine);
          if (guard) machine.arrays[name][index.value(machine) % lengths[name]] = delayed ? previous : now;
          previous = now;
        },
      };
    }),
    fc.tuple(tie('expr'), tie('block'), tie('block')).map(([bits, then, otherwise]): Statement => ({
      text: `if (${bits.text} ^ x >> 2) & 1 { ${then.text} } else { ${otherwise.text} }`,
      run(machine, guard) {
        const taken = ((bits.value(machine) ^ (machine.x >> 2)) & 1) === 1;
        then.run(machine, guard && taken);
        otherwise.run(machine, guard && !taken);
      },
    })),
  ),
  block: fc.array(tie('statement'), { maxLength: 4 }).map((statements): Statement => ({
    text: statements.map(({ text }) => text).join('\n'),
    run: (machine, guard) => statements.forEach((statement) => statement.run(machine, guard)),
  })),
}));

test('random kernels agree with the model', () => {
  const inputs = Array.from({ length: 24 }, (_, at) => (at * at * 7 + at * 4 + (at >> 2)) % 16);
  for (const body of fc.sample(block, { numRuns: 200, seed: 1 })) {
    const text = `fn late(v: u4) -> u4 { return v@1; }
      kernel k(in x: u4, out small: u4[4], out large: u4[8], out y: u4[10]) {
        state pair: u4[2] = 3; state ring: u4[8] = [i in 0..8: i]; small = x; large = x >> 1;
        ${body.text}
        y = [i in 0..10: i < 2 ? pair[i] : ring[i - 2]];
      }`;
    const [pair, ring] = [
      [3, 3],
      [0, 1, 2, 3, 4, 5, 6, 7],
    ];
    const expected = inputs.flatMap((x) => {
      const arrays = { small: Array(4).fill(x), large: Array(8).fill(x >> 1), pair, ring };
      body.run({ arrays, x }, true);
      return Object.values(arrays).flat();
    });
    expect(run(text, inputs), text).toEqual(expected);
  }
});
