/**
 * Walks Ohm's concrete syntax tree. Ohm's semantics objects wrap every node, which takes longer than the match itself,
 * so this reads the tree that they are built on. Its shape is not in Ohm's type declarations, and is known only here.
 */
import type { MatchResult } from 'ohm-js';
import type { Span } from '../../../model/source.js';
import type { Tokens } from './tokens.js';
import type { Name } from './tree.js';

interface ConcreteNode {
  /** The rule's name, `_iter` or `_terminal`. */
  readonly ctorName: string;
  readonly matchLength: number;
  readonly children: readonly ConcreteNode[];
  /** From the start of the nearest rule, for the children of an `_iter` too. */
  readonly childOffsets: readonly number[];
}

/** What each rule builds. A rule with no builder stands for its first child, and a token for its text. */
export type Builders = Readonly<Record<string, ((rule: RuleReader) => unknown) | undefined>>;

export function build<Result>(match: MatchResult, tokens: Tokens, builders: Builders): Result {
  return buildNode((match as unknown as { _cst: ConcreteNode })._cst, 0, tokens, builders);
}

function buildNode<Result>(node: ConcreteNode, start: number, tokens: Tokens, builders: Builders): Result {
  if (node.ctorName === '_terminal') return tokens.text(start) as Result;
  const rule = new RuleReader(node, start, tokens, builders);
  const builder = builders[node.ctorName];
  return builder ? (builder(rule) as Result) : rule.one(0);
}

/** One match of a rule. Children are numbered from 0, in the order of the rule's text. */
export class RuleReader {
  constructor(
    private readonly node: ConcreteNode,
    private readonly start: number,
    private readonly tokens: Tokens,
    private readonly builders: Builders,
  ) {}

  get span(): Span {
    return this.tokens.span(this.start, this.start + this.node.matchLength);
  }

  get lastToken(): string {
    return this.tokens.text(this.start + this.node.matchLength - 1);
  }

  one<Result>(child: number): Result {
    return buildNode(this.node.children[child], this.start + this.node.childOffsets[child], this.tokens, this.builders);
  }

  /** The matches of a child that is repeated or optional. */
  all<Result>(child: number): Result[] {
    const { children, childOffsets } = this.node.children[child];
    return children.map((node, at) => buildNode(node, this.start + childOffsets[at], this.tokens, this.builders));
  }

  name(child: number): Name {
    const token = this.start + this.node.childOffsets[child];
    return { kind: 'name', text: this.tokens.text(token), span: this.tokens.span(token, token + 1) };
  }
}
