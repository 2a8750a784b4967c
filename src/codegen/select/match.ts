/**
 * Matches an op against a term. A match gives each of the op's inputs a term and a need, and promises this: whenever
 * the inputs hold those terms to those needs, the unit's result holds the matched term to the need asked for.
 */
import { fits, sameType } from '../../model/integers.js';
import type { Pattern } from '../machine/machine.js';
import type { Holder } from '../machine/templates.js';
import type { Algebra } from '../terms/algebra.js';
import { congruent, operandNeed, survives, unwrapped } from '../terms/needs.js';
import { EXACT, isApplication, type Need, type Term } from '../terms/term.js';
import type { Router } from './router.js';
import { views } from './views.js';

export interface Binding {
  readonly term: Term;
  readonly need: Need;
}

export interface Match {
  readonly pattern: Pattern;
  /** One for each of the template's inputs. */
  readonly bindings: readonly Binding[];
  /** The low bits of the result that are right: at least those asked for. */
  readonly bits: Need;
}

type Partial = readonly (Binding | undefined)[];

function bind(pattern: Pattern, input: number, term: Term, need: Need, partial: Partial): Partial[] {
  const earlier = partial[input];
  if (earlier && earlier.term !== term) return [];
  if (earlier) need = Math.max(need, earlier.need);
  const holds = pattern.holders[input].some(
    (holder) =>
      (holder.kind === 'file' || term.op === 'const' || term.op === 'unknown') &&
      survives(term.range, need, holder.type),
  );
  return holds ? [partial.with(input, { term, need })] : [];
}

function descend(terms: Algebra, pattern: Pattern, shape: Term, goal: Term, need: Need, partial: Partial): Partial[] {
  const term = unwrapped(goal, need);
  if (shape.op === 'const') return term.op === 'const' && congruent(term.value, shape.value, need) ? [partial] : [];
  if (!isApplication(shape)) return bind(pattern, pattern.inputs.indexOf(shape), term, need, partial);
  if (shape.op === 'wrap') {
    const type = shape.type!;
    const wraps = need <= type.bits || fits(term.range, type) || (term.op === 'wrap' && sameType(term.type!, type));
    return wraps ? descend(terms, pattern, shape.args[0], term, Math.min(need, type.bits), partial) : [];
  }
  const found: Partial[] = [];
  for (const args of views(terms, shape, term)) {
    let partials = [partial];
    for (let index = 0; index < args.length && partials.length > 0; index++) {
      const part = operandNeed(shape.op, args, index, need, shape.type);
      const longer: Partial[] = [];
      for (const sofar of partials)
        longer.push(...descend(terms, pattern, shape.args[index], args[index], part, sofar));
      partials = longer;
    }
    found.push(...partials);
  }
  return found;
}

/** For each operator of a term, the others under which a view takes it apart. */
const RELATIVES: { readonly [Op in Term['op']]?: readonly Term['op'][] } = {
  add: ['sub'],
  sub: ['add'],
  mul: ['shl', 'sub'],
  not: ['sub', 'xor'],
  min: ['sat', 'max'],
  max: ['sat', 'min'],
  sat: ['min', 'max'],
  lt: ['le'],
  le: ['lt'],
};

/** Whether an op could do more for a term than pass it on. Any op may wrap it, and a built-in constant may be undone. */
function mayConsume({ operators, rigid }: Pattern, { op }: Term): boolean {
  return rigid || op === 'wrap' || operators.has(op) || (RELATIVES[op]?.some((other) => operators.has(other)) ?? false);
}

export function matches(terms: Algebra, pattern: Pattern, term: Term, need: Need): Match[] {
  const { type } = pattern.template.part;
  if (!survives(term.range, need, type)) return [];
  const bits = need >= type.bits && fits(term.range, type) ? EXACT : need;
  const blank = pattern.inputs.map(() => undefined);
  // An input that the normal form dropped, as in `a - a`, still has to read something.
  const anything = { term: terms.constant(0), need: 1 };
  return descend(terms, pattern, pattern.shape, term, Math.min(need, type.bits), blank).map((partial) => ({
    pattern,
    bindings: partial.map((binding) => binding ?? anything),
    bits,
  }));
}

/** The effort that trying one op on a term is charged. */
const MATCH_WORK = 10;

/** The matches that get somewhere. One that binds the term itself is a route, and the router has those. */
export function usefulMatches(router: Router, terms: Algebra, term: Term, need: Need): Match[] {
  const reachable = (operand: Term, holders: readonly Holder[]): boolean =>
    !isApplication(operand) || holders.some((holder) => router.computed.has(holder));
  const patterns = router.machine.patterns.filter((pattern) => mayConsume(pattern, term));
  router.stops.meter.work += patterns.length * MATCH_WORK;
  return patterns
    .flatMap((pattern) => matches(terms, pattern, term, need))
    .filter(({ pattern, bindings }) =>
      bindings.every(({ term: operand }, input) => operand !== term && reachable(operand, pattern.holders[input])),
    );
}
