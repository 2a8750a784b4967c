/** What the names in a term refer to on a core. */
import { hasRegisters, type Core, type Part } from '../../model/core.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import * as report from '../../model/diagnostics/listings.js';
import { wrapTo } from '../../model/integers.js';
import type { Source } from '../../model/program.js';
import type { Token } from './lexer.js';
import { valueOf } from './parse.js';
import type { Term } from './tree.js';
import type { Word } from './word.js';

export function partNamed(core: Core, { text, span }: Token): Part {
  const part = core.parts.get(text);
  if (!part) throw badInput(report.unknownName(span, `a part of \`${core.name}\``, text, [...core.parts.keys()]));
  return part;
}

/** A term's form, such as `.op()`, `.N[]` or `#`; empty for a bare name. */
export function shapeOf({ member, index, constant, operands }: Term): string {
  return (
    (member ? (member.type === 'name' ? '.op' : '.N') : '') + (index ? '[]' : constant ? '#' : operands ? '()' : '')
  );
}

export function requireShape(term: Term, part: Part, ...shapes: string[]): void {
  if (!shapes.includes(shapeOf(term))) throw badInput(report.misused(term.span, part));
}

/** Which of a part's `count` registers or ports a token names. */
export function numbered(token: Token, part: Part, noun: string, count: number): number {
  const value = valueOf(token);
  if (value < 0 || value >= count) throw badInput(report.noSuchNumber(token.span, part.name, noun, count));
  return Number(value);
}

export function requireWire({ span }: Term, { part }: Source, to: string, sources: readonly string[]): void {
  if (!sources.includes(part)) throw badInput(report.noWire(span, part, to, sources));
}

/** The part that a term names. That may be a further result of a unit: `alu.carry`. */
export function partOf(core: Core, term: Term): Part {
  const result = shapeOf(term) === '.op' && core.parts.get(`${term.name.text}.${term.member!.text}`);
  return result || partNamed(core, term.name);
}

/** A register or an immediate, which the word then reads. */
export function readOperand(word: Word, term: Term): Source {
  const part = partNamed(word.core, term.name);
  if (hasRegisters(part)) {
    requireShape(term, part, '[]');
    const register = numbered(term.index!, part, 'register', part.size);
    if (part.kind === 'file') word.read(part, register, term.span);
    return { part: part.name, register };
  }
  if (part.kind !== 'immediate') throw badInput(report.misused(term.span, part));
  requireShape(term, part, '#');
  const value = valueOf(term.constant!);
  if (wrapTo(value, part.type) !== value)
    throw badInput(report.doesNotFit(term.constant!.span, value, part.name, part.type));
  word.constant(part, value, term.span);
  return { part: part.name };
}
