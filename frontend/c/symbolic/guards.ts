/**
 * The condition under which the program comes to a place, as a binary decision diagram over the tests on the way. Equal
 * conditions are one object, so the guard after an `if` is again the guard before it. The newest test is at the top,
 * which makes each further test of a long loop one more node.
 */
import type { NodeId } from '../../../model/kernel.js';
import { isComparison, type Nodes } from './nodes.js';

export interface Guard {
  readonly id: number;
  /** The number of its test; -1 for the two constants. */
  readonly level: number;
  readonly yes?: Guard;
  readonly no?: Guard;
}

export const NEVER: Guard = { id: 0, level: -1 };
export const ALWAYS: Guard = { id: 1, level: -1 };

/** Truth values that are computed from others are seen through to this depth. */
const DEPTH = 4;

const branchOf = (guard: Guard, level: number, side: 'yes' | 'no'): Guard =>
  guard.level === level ? guard[side]! : guard;

export class Guards {
  private readonly tests: NodeId[] = [];
  /** A comparison and its opposite are one test. */
  private readonly literals = new Map<string, { level: number; isReversed: boolean }>();
  private readonly unique = new Map<string, Guard>();
  private readonly chosen = new Map<string, Guard>();
  private readonly computed = new Map<Guard, NodeId>();

  constructor(private readonly nodes: Nodes) {}

  and(a: Guard, b: Guard): Guard {
    return this.choose(a, b, NEVER);
  }

  or(a: Guard, b: Guard): Guard {
    return this.choose(a, ALWAYS, b);
  }

  not(a: Guard): Guard {
    return this.choose(a, NEVER, ALWAYS);
  }

  /** The test at the top of a guard. */
  testAt({ level }: Guard): NodeId {
    return this.tests[level];
  }

  /** That a node, which is 0 or 1, is 1. */
  of(test: NodeId, depth = DEPTH): Guard {
    const known = this.nodes.graph.valueOf(test);
    if (known !== undefined) return known === 0n ? NEVER : ALWAYS;
    const { op, args = [] } = this.nodes.application(test) ?? {};
    const isLogic = depth > 0 && args.every((arg) => this.nodes.isBoolean(arg));
    const [a, b, c] = isLogic ? args.map((arg) => this.of(arg, depth - 1)) : [];
    let guard: Guard;
    if (isLogic && (op === 'and' || op === 'or')) guard = this[op](a, b);
    else if (isLogic && op === 'select') guard = this.choose(a, b, c);
    else if (isLogic && (op === 'eq' || op === 'ne'))
      guard = op === 'eq' ? this.choose(a, b, this.not(b)) : this.choose(a, this.not(b), b);
    else guard = this.literal(test);
    if (!this.computed.has(guard)) this.computed.set(guard, test);
    return guard;
  }

  /** A simple condition that equals `guard` wherever `care` holds (Coudert and Madre's restrict). */
  within(guard: Guard, care: Guard, done = new Map<string, Guard>()): Guard {
    if (guard === care) return ALWAYS;
    if (care.level < 0 || guard.level < 0) return guard;
    if (care.level > guard.level) return this.within(guard, this.or(care.yes!, care.no!), done);
    const key = `${guard.id} ${care.id}`;
    if (!done.has(key)) {
      const [yes, no] = (['yes', 'no'] as const).map((side) => {
        const part = branchOf(care, guard.level, side);
        return part === NEVER ? undefined : this.within(guard[side]!, part, done);
      });
      done.set(key, yes && no ? this.make(guard.level, yes, no) : (yes ?? no!));
    }
    return done.get(key)!;
  }

  /** A node that tells whether a guard holds. If `isReversed`, it is 1 when the guard does not, which took fewer ops. */
  testFor(guard: Guard): { node: NodeId; isReversed: boolean } {
    const isReversed = !this.computed.has(guard) && this.computed.has(this.not(guard));
    return { node: this.nodeOf(isReversed ? this.not(guard) : guard), isReversed };
  }

  /** 1 when the guard holds, and otherwise 0. */
  nodeOf(guard: Guard): NodeId {
    const { nodes } = this;
    if (guard.level < 0) return nodes.constant(BigInt(guard.id));
    if (!this.computed.has(guard)) {
      const [test, yes, no] = [this.tests[guard.level], this.nodeOf(guard.yes!), this.nodeOf(guard.no!)];
      const isTurned = guard.yes === NEVER || guard.no === ALWAYS;
      this.computed.set(guard, nodes.apply('select', isTurned ? [nodes.opposite(test), no, yes] : [test, yes, no]));
    }
    return this.computed.get(guard)!;
  }

  private literal(test: NodeId): Guard {
    const { op, args = [] } = this.nodes.application(test) ?? {};
    const key = !isComparison(op)
      ? `${test}`
      : op === 'lt'
        ? args.join('<')
        : op === 'le'
          ? args.toReversed().join('<')
          : args.join('=');
    const isReversed = op === 'le' || op === 'ne';
    if (!this.literals.has(key)) this.literals.set(key, { level: this.tests.push(test) - 1, isReversed });
    const first = this.literals.get(key)!;
    return first.isReversed === isReversed
      ? this.make(first.level, ALWAYS, NEVER)
      : this.make(first.level, NEVER, ALWAYS);
  }

  private make(level: number, yes: Guard, no: Guard): Guard {
    if (yes === no) return yes;
    const key = `${level} ${yes.id} ${no.id}`;
    if (!this.unique.has(key)) this.unique.set(key, { id: this.unique.size + 2, level, yes, no });
    return this.unique.get(key)!;
  }

  private choose(test: Guard, yes: Guard, no: Guard): Guard {
    if (yes === test) yes = ALWAYS;
    if (no === test) no = NEVER;
    if (test.level < 0 || yes === no) return test === NEVER ? no : yes;
    if (yes === ALWAYS && no === NEVER) return test;
    const key = `${test.id} ${yes.id} ${no.id}`;
    let result = this.chosen.get(key);
    if (!result) {
      const level = Math.max(test.level, yes.level, no.level);
      const side = (name: 'yes' | 'no'): Guard =>
        this.choose(branchOf(test, level, name), branchOf(yes, level, name), branchOf(no, level, name));
      this.chosen.set(key, (result = this.make(level, side('yes'), side('no'))));
    }
    return result;
  }
}
