/** The order in which a function's blocks are run: each after all that lead to it, with loops as nested lists. */
import type { Span } from '../../../model/source.js';
import { LOOP_BOUND_HINT } from '../clang/pragmas.js';
import type { Code } from './code.js';

export interface Loop {
  /** Its head comes first. */
  readonly body: readonly Step[];
  readonly head: number;
  readonly blocks: ReadonlySet<number>;
  /** Those from which the head can be reached again. */
  readonly cycle: ReadonlySet<number>;
  /** A block that follows it; absent if there is no way out. */
  readonly exit?: number;
  readonly span?: Span;
  /** From a pragma. */
  readonly bound?: number;
  /** A `do` loop: its test follows its body. */
  readonly testsLast: boolean;
}

export type Step = number | Loop;

export interface ControlFlow {
  readonly steps: readonly Step[];
  /** The blocks from which every way ends in `abort`, `exit` or a failed `assert`. */
  readonly failing: ReadonlySet<number>;
}

type Successors = (block: number) => readonly number[];

/**
 * The strongly connected components that `roots` reach, in topological order, each with the block by which it was
 * entered last. Tarjan's algorithm, without recursion. Later successors are searched first, to keep the source's order.
 */
function componentsFrom(roots: readonly number[], successors: Successors): number[][] {
  const [order, low] = [new Map<number, number>(), new Map<number, number>()];
  const [open, components]: [number[], number[][]] = [[], []];
  const stack = [{ block: -1, rest: [...roots] }];
  for (;;) {
    const { block, rest } = stack.at(-1)!;
    const next = rest.at(-1);
    if (next === undefined) {
      if (stack.pop()!.block < 0) return components.reverse();
      if (low.get(block) !== order.get(block)) continue;
      components.push(open.splice(open.lastIndexOf(block)));
      for (const member of components.at(-1)!) low.set(member, Infinity);
    } else if (order.has(next)) low.set(block, Math.min(low.get(block)!, low.get(rest.pop()!)!));
    else {
      low.set(next, order.size);
      order.set(next, order.size);
      open.push(next);
      stack.push({ block: next, rest: [...successors(next)] });
    }
  }
}

export function controlFlowOf({ blocks, definition }: Code): ControlFlow {
  const endOf = (block: number): Code['blocks'][number]['instructions'][number] => blocks[block].instructions.at(-1)!;
  const failing = new Set([...blocks.keys()].filter((block) => endOf(block).op === 'unreachable'));
  for (const [block] of componentsFrom([0], (one) => endOf(one).targets).reverse()) {
    const { targets } = endOf(block);
    if (targets.length > 0 && targets.every((target) => failing.has(target))) failing.add(block);
  }

  const predecessors = blocks.map((): number[] => []);
  for (const block of blocks.keys()) for (const target of endOf(block).targets) predecessors[target].push(block);

  /**
   * A cycle with the code that is written inside it on the way to a `break` or a `return`. That code is then run in each
   * pass, where the loop's counters are known, and not once for all passes.
   */
  const withWaysOut = (cycle: readonly number[], later: readonly number[][]): Set<number> => {
    const [inside, last] = [new Set(cycle), Math.max(...cycle.map((block) => blocks[block].line))];
    for (const members of later) {
      const isOwn = (block: number): boolean =>
        blocks[block].line < last && predecessors[block].every((from) => inside.has(from) || members.includes(from));
      if (members.every(isOwn) && members.some((block) => predecessors[block].some((from) => inside.has(from))))
        for (const block of members) inside.add(block);
    }
    return inside;
  };

  // Bourdoncle's weak topological order, which also serves the loops that `goto` enters in their middle.
  const stepsFrom = (roots: readonly number[], isInside: (block: number) => boolean): Step[] => {
    const successors: Successors = (block) => endOf(block).targets.filter(isInside);
    const components = componentsFrom(roots.filter(isInside), successors);
    const taken = new Set<number>();
    return components.flatMap((members, at): Step[] => {
      const [head] = members;
      if (taken.has(head)) return [];
      if (members.length === 1 && !successors(head).includes(head)) return [head];
      const inside = withWaysOut(members, components.slice(at + 1));
      for (const block of inside) taken.add(block);
      const latch = members.map(endOf).find(({ targets, loop }) => loop && targets.includes(head));
      const { span, value } = latch ? definition.module.debug.loop(latch.loop!, LOOP_BOUND_HINT) : {};
      const exits = [...inside].flatMap((block) => endOf(block).targets);
      return [
        {
          head,
          body: [head, ...stepsFrom(endOf(head).targets, (block) => block !== head && inside.has(block))],
          blocks: inside,
          cycle: new Set(members),
          exit: exits.find((block) => !inside.has(block) && !failing.has(block)),
          span: span ?? blocks[head].instructions.find((one) => one.span)?.span,
          bound: value,
          testsLast: latch?.targets.length === 2,
        },
      ];
    });
  };
  return { steps: stepsFrom([0], () => true), failing };
}
