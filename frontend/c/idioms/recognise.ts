/**
 * Finds saturation, `abs`, `min`, `max` and normalising by what code computes, not by how it is spelt. The value is cut
 * out as a function of one or two others, a cheaper form is guessed from samples, and the guess is used if it is proved.
 */
import { fits, rangeOf, signedBits } from '../../../model/integers.js';
import type { NodeId } from '../../../model/kernel.js';
import type { OperatorName } from '../../../model/operators.js';
import type { Span } from '../../../model/source.js';
import type { Arithmetic } from '../symbolic/arithmetic.js';
import type { Facts } from '../symbolic/facts.js';
import { hullOf, type Intervals } from '../symbolic/intervals.js';
import type { Nodes } from '../symbolic/nodes.js';
import { isWord, type Integer, type Word } from '../symbolic/values.js';
import { cutOut, cutsOf, type Expression } from './expression.js';
import { costOf, guessesFor } from './guesses.js';
import { proveEqual } from './prove.js';

/** Whether a word is made from one that is 0 or all ones, as in `(x ^ (x >> 31)) - (x >> 31)`, or from a limit that was. */
export const usesSignMask = (value: Integer, depth = 3): boolean =>
  isWord(value) &&
  ((value.range.lo === -1n && value.range.hi === 0n) ||
    (depth === 2 && (value.op === 'min' || value.op === 'max')) ||
    (depth > 0 && value.op !== 'select' && value.args.some((arg) => usesSignMask(arg, depth - 1))));

/**
 * `a == MIN && b == MIN ? MAX : a * b >> 15` tests for the one product that overflows. As a test of that product, it is a
 * function of one value.
 */
function testingProduct({ nodes }: Arithmetic, value: Word): Word {
  const [test, ...arms] = nodes.application(value.node, 'select')?.args ?? [];
  const both = test === undefined ? undefined : nodes.application(test);
  const op = both?.op === 'and' ? 'eq' : both?.op === 'or' ? 'ne' : undefined;
  const factors = (op ? both!.args : []).flatMap((side) => {
    const [factor, limit] = nodes.application(side, op)?.args ?? [];
    return factor !== undefined && nodes.graph.valueOf(limit) === nodes.range(factor).lo ? factor : [];
  });
  const [a, b] = factors.map((factor) => nodes.range(factor));
  if (!b || a.lo >= 0n || b.lo >= 0n || a.lo * b.lo <= a.hi * b.hi) return value;
  const near = new Set(arms);
  for (const id of near) {
    const node = nodes.application(id);
    if (node?.op === 'mul' && String(node.args.toSorted()) === String(factors.toSorted()))
      return { ...value, node: nodes.apply('select', [nodes.apply(op!, [id, nodes.constant(a.lo * b.lo)]), ...arms]) };
    if (node && near.size < 16) for (const arg of node.args) near.add(arg);
  }
  return value;
}

/** Whether a node holds between limits something that is held so already. */
function isLimit(nodes: Nodes, id: NodeId, depth = 2): boolean {
  const { op = '', args = [] } = nodes.application(id) ?? {};
  if (op === 'wrap') return isLimit(nodes, args[0], depth);
  return ['min', 'max', 'sat'].includes(op) && (depth === 1 || isLimit(nodes, args[0], 1));
}

const isSaturation = (guess: Expression | undefined): boolean =>
  typeof guess === 'object' && guess.op === 'sat' && costOf(guess) === 1;

const MOST_FAILURES = 200;

export class Idioms {
  /** By the expression and the values of its variables. The passes of a loop ask the same again and again. */
  private readonly answers = new Map<string, Expression | undefined>();

  /** For each place that has never had an idiom, how often one was looked for in something new. */
  private readonly failures = new Map<Span, number>();

  /** An integer with the same low bits, wherever the facts hold. */
  simplest(math: Arithmetic, facts: Facts, given: Word, bits: number): Integer {
    // Each step lowers the cost, and may bare another idiom, as when two limits are applied in turn.
    for (let value: Integer = testingProduct(math, given); ;) {
      const simpler: Integer = isWord(value) ? this.simpler(math, facts, value, bits) : value;
      if (!isWord(simpler) || simpler.node === (value as Word).node) return simpler;
      value = simpler;
      if (!isLimit(math.nodes, value.node)) return value;
    }
  }

  private simpler(math: Arithmetic, facts: Facts, value: Word, bits: number): Integer {
    const [{ span }, asked] = [math.nodes, this.answers.size];
    if (this.failures.get(span) === MOST_FAILURES) return value;
    for (const cut of cutsOf(math.nodes, value.node)) {
      const variables = cut.map((node) => math.ofNode(node));
      const sets = variables.map((variable) => facts.setOf(variable));
      const { expression, key } = cutOut(math.nodes, value.node, cut);
      // The passes of a loop differ in their ranges, and what holds over a whole type holds for them all.
      const types = sets.map((set) => [rangeOf({ bits: Math.max(8, signedBits(hullOf(set))), signed: true })]);
      const general = this.answer(expression, key, types, bits);
      const found = isSaturation(general) ? general : this.answer(expression, key, sets, bits);
      if (found === undefined) continue;
      this.failures.set(span, -Infinity);
      const signed = [true, false].find((one) => fits(value.range, { bits, signed: one }));
      const built = build(math, found, variables);
      return signed === undefined ? built : math.narrowed(math.view(built, bits, signed), value.range, value.step);
    }
    if (this.answers.size > asked) this.failures.set(span, (this.failures.get(span) ?? 0) + 1);
    return value;
  }

  private answer(
    expression: Expression,
    shape: string,
    sets: readonly Intervals[],
    bits: number,
  ): Expression | undefined {
    const key = `${shape} ${bits} ${sets.map((set) => set.map(({ lo, hi }) => `${lo}..${hi}`)).join(' ')}`;
    if (!this.answers.has(key)) {
      const guesses = guessesFor(expression, sets, bits).slice(0, 4);
      this.answers.set(
        key,
        guesses.find((guess) => proveEqual(expression, guess.expression, bits, sets, guess.sign))?.expression,
      );
    }
    return this.answers.get(key);
  }
}

function build(math: Arithmetic, top: Expression, variables: readonly Integer[]): Integer {
  const made = new Map<Expression, Integer>();
  const visit = (part: Expression): Integer => {
    if (typeof part === 'bigint') return part;
    if (part.op === 'variable') return variables[part.index];
    if (!made.has(part)) {
      const [a, b, c] = part.args.map(visit);
      let value: Integer;
      if (part.op === 'select') value = math.select(a, b, c);
      else if (part.op === 'shl' || part.op === 'shr') value = math.apply(part.op, [a, math.count(b, 128)]);
      else
        value = math.apply(
          part.op as OperatorName,
          b === undefined ? [a] : [a, b],
          'type' in part ? part.type : undefined,
        );
      made.set(part, value);
    }
    return made.get(part)!;
  };
  return visit(top);
}
