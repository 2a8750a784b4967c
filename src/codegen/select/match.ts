/**
 * Matches an op against a term. A match gives each of the op's inputs a term and a need, and promises this: whenever
 * the inputs hold those terms to those needs, the unit's result holds the matched term to the need asked for.
 */
import { fits, sameType } from '../../model/integers.js';
import type { Pattern } from '../machine/machine.js';
import type { Algebra } from '../terms/algebra.js';
import { congruent, operandNeed, survives, unwrapped } from '../terms/needs.js';
import { EXACT, isApplication, type Need, type Term } from '../terms/term.js';
import { views } from './views.js';

export interface Binding {
  readonly term: Term;
  readonly need: Need;
}

export interface Match {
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
  return views(terms, shape, term).flatMap((args) =>
    args.reduce<Partial[]>(
      (partials, arg, index) => {
        const part = operandNeed(shape.op, args, index, need, shape.type);
        return partials.flatMap((sofar) => descend(terms, pattern, shape.args[index], arg, part, sofar));
      },
      [partial],
    ),
  );
}

export function matches(terms: Algebra, pattern: Pattern, term: Term, need: Need): Match[] {
  const { type } = pattern.template.part;
  if (!survives(term.range, need, type)) return [];
  const bits = need >= type.bits && fits(term.range, type) ? EXACT : need;
  const blank = pattern.inputs.map(() => undefined);
  // An input that the normal form dropped, as in `a - a`, still has to read something.
  const anything = { term: terms.constant(0), need: 1 };
  return descend(terms, pattern, pattern.shape, term, Math.min(need, type.bits), blank).map((partial) => ({
    bindings: partial.map((binding) => binding ?? anything),
    bits,
  }));
}
