/** A parsed line, and the functions with which listing.ne builds it. */
import type { Span } from '../../model/source.js';
import type { Token } from './lexer.js';

/** `name`, then perhaps `.member`, then at most one of `[index]`, `#constant` and `(operands)`. */
export interface Term {
  readonly span: Span;
  readonly name: Token;
  readonly member?: Token;
  readonly index?: Token;
  readonly constant?: Token;
  readonly operands?: readonly Term[];
}

/** `term@bus`. With no term, the bus is driven and nothing takes its value. */
export interface OverBus {
  readonly span: Span;
  readonly term: Term | undefined;
  readonly bus: Token;
}

export interface Transfer {
  readonly span: Span;
  readonly targets: readonly (Term | OverBus)[];
  readonly value: Term;
}

export interface Directive {
  readonly span: Span;
  readonly name: Token;
  readonly args: readonly Token[];
}

/** A whole word, in the syntax of the core's instruction table. */
export interface Mnemonic {
  readonly span: Span;
  readonly mnemonic: string;
}

export type Statement = Transfer | Directive | Mnemonic;

export interface Line {
  /** The addresses and labels at its start. A `:` alone is its own token. */
  readonly openers: readonly Token[];
  readonly statements: readonly Statement[];
  readonly numbers: readonly Token[];
}

// nearley passes each function the parts that its rule matched, with `null` for an option left out, and types them
// no further than this.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Parts = any[];

const across = (first: { span: Span }, last: { span: Span }): Span => ({ ...first.span, end: last.span.end });

export const list = ([[first], rest]: Parts): unknown[] => [first, ...rest.map(([, [item]]: Parts) => item)];

export const line = ([openers, body]: Parts): Line => ({ openers, statements: [], numbers: [], ...body });
export const opener = ([named, colon]: Parts): Token => named?.[0] ?? colon;
export const row = ([numbers]: Parts): Partial<Line> => ({ numbers });
export const statements = ([first, rest]: Parts): Partial<Line> => ({
  statements: [first, ...rest.map(([, statement]: Parts) => statement)],
});

export const action = ([value]: Parts): Transfer => ({ span: value.span, targets: [], value });
export const assignment = ([targets, , value]: Parts): Transfer => ({
  span: across(targets[0], value),
  targets,
  value,
});
export const directive = ([dot, name, args]: Parts): Directive => ({
  span: across(dot, args?.at(-1) ?? name),
  name,
  args: args ?? [],
});

export const overBus = ([term, at, bus]: Parts): OverBus => ({
  span: across(term ?? at, bus),
  term: term ?? undefined,
  bus,
});

export const path = ([name, dotted]: Parts): Term => ({
  span: across(name, dotted?.[1] ?? name),
  name,
  member: dotted?.[1],
});
export const register = ([term, , index, close]: Parts): Term => ({ ...term, span: across(term, close), index });
export const constant = ([term, , value]: Parts): Term => ({ ...term, span: across(term, value), constant: value });
export const call = ([term, , operands, close]: Parts): Term => ({
  ...term,
  span: across(term, close),
  operands: operands ?? [],
});
