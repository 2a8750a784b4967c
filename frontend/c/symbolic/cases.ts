/**
 * Bounds a value that ranges alone cannot, because it uses one variable twice, as `x - (x >> 3 << 3)` does. The values of
 * that variable are halved until, in each part, the value is in bounds or the guard is false.
 */
import { bitLength, hull, within, type Range } from '../../../model/integers.js';
import type { NodeId } from '../../../model/kernel.js';
import { operators } from '../../../model/operators.js';
import { cutsOf } from '../idioms/expression.js';
import type { Knowledge } from './arithmetic.js';
import { NEVER, type Guard, type Guards } from './guards.js';
import { overlap } from './intervals.js';
import type { Nodes } from './nodes.js';
import { rangeOfResult } from './ranges.js';
import { word } from './values.js';

const MOST_CASES = 3000;
const MOST_PAIRS = 20;
const MOST_NODES = 600;
/** Older tests of the guard are taken to go either way. */
const MOST_TESTS = 40;

const isEmpty = ({ lo, hi }: Range): boolean => lo > hi;

/** The nodes that lie between some variables and some results, operands first. */
class Cone {
  private readonly order: NodeId[];
  private readonly loose = new Set<NodeId>();
  private readonly given = new Map<NodeId, Range>();

  constructor(
    private readonly nodes: Nodes,
    { facts }: Knowledge,
    private readonly variables: readonly NodeId[],
    private readonly results: readonly NodeId[],
  ) {
    const [oldest, seen] = [Math.min(...variables), new Set([...results, ...variables])];
    const inner: NodeId[] = [];
    for (const id of seen) {
      this.given.set(id, facts.rangeOf(word(id, nodes.range(id))));
      if (id <= oldest || variables.includes(id) || inner.length >= MOST_NODES) continue;
      inner.push(id);
      for (const operand of this.operandsOf(id)) seen.add(operand);
    }
    const dependent = new Set(variables);
    this.order = inner
      .sort((a, b) => a - b)
      .filter((id) => this.operandsOf(id).some((one) => dependent.has(one)) && dependent.add(id));
  }

  /** The values to try. Of a counter that is only tested for its low bits, those bits will do. */
  domainOf(variable: NodeId): Range {
    const needs = new Map(this.results.map((id) => [id, Infinity]));
    for (const id of this.order.toReversed()) {
      const { op, args = [] } = this.nodes.application(id) ?? {};
      const mask = op === 'and' ? this.nodes.graph.valueOf(args[1]) : undefined;
      const need = mask !== undefined && mask > 0n ? bitLength(mask) : (needs.get(id) ?? 0);
      this.operandsOf(id).forEach((operand, at) =>
        needs.set(
          operand,
          Math.max(needs.get(operand) ?? 0, op && operators[op].modular.includes(at) ? need : Infinity),
        ),
      );
    }
    const [{ lo, hi }, need] = [this.given.get(variable)!, needs.get(variable) ?? 0];
    if (need > 8 || lo + (1n << BigInt(need)) > hi) return { lo, hi };
    // What is known of the whole counter no longer holds of the values that stand for it.
    for (const id of this.order) if (needs.get(id)! < Infinity) this.loose.add(id);
    return { lo, hi: lo + (1n << BigInt(need)) - 1n };
  }

  /** Nothing if the facts rule the case out. */
  rangesIn(cell: readonly Range[]): ((id: NodeId) => Range) | undefined {
    const { graph } = this.nodes;
    const ranges = new Map(this.variables.map((id, at) => [id, cell[at]]));
    const rangeOf = (id: NodeId): Range => ranges.get(id) ?? this.given.get(id)!;
    for (const id of this.order) {
      const node = graph.nodes[id];
      const args = this.operandsOf(id).map(rangeOf);
      let range: Range;
      if (node.kind !== 'apply') {
        const words = graph.arrays[(node as { array: number }).array].initial.slice(
          Number(args[0].lo),
          Number(args[0].hi) + 1,
        );
        range = words.map((one) => ({ lo: one, hi: one })).reduce(hull);
      } else if (node.op === 'select' && args[0].lo === args[0].hi) range = args[args[0].lo === 0n ? 2 : 1];
      else range = rangeOfResult(node.op, args, node.type);
      if (!this.loose.has(id)) range = overlap(range, this.given.get(id)!);
      if (isEmpty(range)) return undefined;
      ranges.set(id, range);
    }
    return rangeOf;
  }

  private operandsOf(id: NodeId): readonly NodeId[] {
    const { nodes, arrays } = this.nodes.graph;
    const node = nodes[id];
    if (node.kind === 'apply') return node.args;
    return node.kind === 'load' && arrays[node.array].role === 'table' && arrays[node.array].initial.length <= 256
      ? [node.index]
      : [];
  }
}

/** The range of a node where the guard holds, if that can be shown to lie within `goal`. `spend` is told of the work. */
export function rangeByCases(
  nodes: Nodes,
  guards: Guards,
  here: Knowledge,
  node: NodeId,
  goal: Range,
  spend: (steps: number) => void,
): Range | undefined {
  const parts = new Set([here.guard]);
  for (const { yes, no } of parts) if (yes && no && parts.size < MOST_TESTS) parts.add(yes).add(no);
  const tests = [...parts].filter(({ level }) => level >= 0);
  const mayHold = (guard: Guard, rangeOf: (id: NodeId) => Range, done = new Set<Guard>()): boolean => {
    if (guard.level < 0 || !parts.has(guard)) return guard !== NEVER;
    if (done.has(guard)) return false;
    const { lo, hi } = rangeOf(guards.testAt(guard));
    done.add(guard);
    return (hi > 0n && mayHold(guard.yes!, rangeOf, done)) || (lo === 0n && mayHold(guard.no!, rangeOf, done));
  };
  const tryCut = (variables: readonly NodeId[]): Range | undefined => {
    const cone = new Cone(nodes, here, variables, [node, ...tests.map((guard) => guards.testAt(guard))]);
    const cells = [variables.map((variable) => cone.domainOf(variable))];
    let found: Range | undefined;
    for (let count = 0; cells.length > 0; count++) {
      spend(20);
      const cell = cells.pop()!;
      const rangeOf = cone.rangesIn(cell);
      if (!rangeOf || !mayHold(here.guard, rangeOf)) continue;
      if (within(rangeOf(node), goal)) {
        found = hull(found ?? rangeOf(node), rangeOf(node));
        continue;
      }
      const { lo, hi } = cell.reduce((a, b) => (b.hi - b.lo > a.hi - a.lo ? b : a));
      if (lo === hi || count > MOST_CASES) return undefined;
      const [side, middle] = [cell.findIndex((one) => one.lo === lo && one.hi === hi), (lo + hi) >> 1n];
      cells.push(cell.with(side, { lo, hi: middle }), cell.with(side, { lo: middle + 1n, hi }));
    }
    // With no case left the program never comes here, and any range will do.
    return found ?? { lo: goal.lo, hi: goal.lo };
  };
  for (const cut of cutsOf(nodes, node, MOST_PAIRS)) {
    const found = tryCut(cut);
    if (found) return found;
  }
  return tryCut([node]);
}
