import { expect, test } from 'vitest';
import { within, point, type Range } from '../../model/integers.js';
import { operators, readsLowBits } from '../../model/operators.js';

const valuesIn = ({ lo, hi }: Range): bigint[] =>
  Array.from({ length: Number(hi - lo) + 1 }, (_, at) => lo + BigInt(at));

const rangesIn = (outer: Range): Range[] =>
  valuesIn(outer).flatMap((lo) => valuesIn({ lo, hi: outer.hi }).map((hi) => ({ lo, hi })));

const product = <T>(lists: T[][]): T[][] =>
  lists.reduce<T[][]>((tuples, list) => tuples.flatMap((tuple) => list.map((item) => [...tuple, item])), [[]]);

const tight = ['add', 'sub', 'mul', 'min', 'max', 'shl', 'shr', 'neg', 'not', 'abs', 'sat'];

test.each(Object.entries(operators))('the range of %s holds every value, on all small ranges', (name, operator) => {
  const reach = [0n, 9n, 5n, 2n][operator.arity];
  const choices = Array.from({ length: operator.arity }, (_, at) =>
    rangesIn({ lo: name.startsWith('sh') && at === 1 ? 0n : -reach, hi: reach }),
  );
  const types =
    operator.arity === 1 ? [1, 2, 3].flatMap((bits) => [true, false].map((signed) => ({ bits, signed }))) : [undefined];
  const wrong = [];
  for (const type of types.filter((each) => !readsLowBits(name) || !each?.signed)) {
    for (const ranges of product(choices)) {
      const range = operator.range(ranges, type);
      const results = product(ranges.map(valuesIn)).map((args) => operator.evaluate(args, type));
      const isSound = results.every((result) => within(point(result), range));
      const isTight = results.includes(range.lo) && results.includes(range.hi);
      if (!isSound || (tight.includes(name) && !isTight)) wrong.push({ ranges, type, range });
    }
  }
  expect(wrong).toEqual([]);
});
