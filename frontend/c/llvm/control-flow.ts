/** The order in which a function's blocks are run: each after all that lead to it, with loops as nested lists. */
import type { Span } from '../../../model/source.js';
import { LOOP_BOUND_HINT } from '../clang/pragmas.js';
import type { Code } from './code.js';

export interface Loop {
  /** Its head comes first. */
  readonly body: readonly Step[];
  readonly head: number;
  readonly blocks: ReadonlySet<number>;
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

  // Bourdoncle's weak topological order, which also serves the loops that `goto` enters in their middle.
  const stepsFrom = (roots: readonly number[], isInside: (block: number) => boolean): Step[] => {
    const successors: Successors = (block) => endOf(block).targets.filter(isInside);
    return componentsFrom(roots.filter(isInside), successors).map((members) => {
      const [head] = members;
      if (members.length === 1 && !successors(head).includes(head)) return head;
      const inside = new Set(members);
      const latch = members.map(endOf).find(({ targets, loop }) => loop && targets.includes(head));
      const { span, value } = latch ? definition.module.debug.loop(latch.loop!, LOOP_BOUND_HINT) : {};
      return {
        head,
        body: [head, ...stepsFrom(endOf(head).targets, (block) => block !== head && inside.has(block))],
        blocks: inside,
        exit: members
          .flatMap((block) => endOf(block).targets)
          .find((block) => !inside.has(block) && !failing.has(block)),
        span: span ?? blocks[head].instructions.find((one) => one.span)?.span,
        bound: value,
        testsLast: latch?.targets.length === 2,
      };
    });
  };
  return { steps: stepsFrom([0], () => true), failing };
}
