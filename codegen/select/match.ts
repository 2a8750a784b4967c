/**
 * Matches an op against a term. A match gives each of the op's inputs a term and a need, and promises this: whenever
 * the inputs hold those terms to those needs, the unit's result holds the matched term to the need asked for.
 */
import { fits, narrowestType, sameType, type Range } from '../../model/integers.js';
import type { OperatorName } from '../../model/operators.js';
import type { Idioms, Pattern } from '../machine/machine.js';
import type { Holder } from '../machine/templates.js';
import { scaling, type Algebra } from '../terms/algebra.js';
import { congruent, operandNeed, survives, unwrapped } from '../terms/needs.js';
import { EXACT, isApplication, type Need, type Term } from '../terms/term.js';
import { regroupings } from './regroupings.js';
import type { Router } from './router.js';
import { isSpecial } from './shapes.js';
import { kindOfView, views } from './views.js';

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
  /** The highest id among the bound terms, constants aside. */
  readonly newest: number;
}

export interface KnownOps {
  readonly shape: number;
  readonly ops: Map<number, readonly Pattern[]>;
}

type Partial = readonly (Binding | undefined)[];

const NONE: readonly Partial[] = [];

function bind(pattern: Pattern, input: number, term: Term, need: Need, partial: Partial): readonly Partial[] {
  const earlier = partial[input];
  if (earlier && earlier.term !== term) return NONE;
  if (earlier) need = Math.max(need, earlier.need);
  const holds = pattern.holders[input].some(
    (holder) =>
      (holder.kind === 'file' || term.op === 'const' || term.op === 'unknown') &&
      survives(term.range, need, holder.type),
  );
  return holds ? [partial.with(input, { term, need })] : NONE;
}

/** For each operator of a term, the others under which a view takes it apart. */
const RELATIVES: { readonly [Op in Term['op']]?: readonly Term['op'][] } = {
  add: ['sub'],
  sub: ['add'],
  mul: ['shl', 'shr', 'sub'],
  not: ['sub', 'xor'],
  min: ['sat', 'max'],
  max: ['sat', 'min'],
  sat: ['min', 'max'],
  lt: ['le'],
  le: ['lt'],
};

/** Whether an op could do more for a term than pass it on. Any op may wrap it, and a built-in constant may be undone. */
function mayConsume({ operators, rigid }: Pattern, op: Term['op']): boolean {
  return rigid || op === 'wrap' || operators.has(op) || (RELATIVES[op]?.some((other) => operators.has(other)) ?? false);
}

const knownInputs = new WeakMap<Term, readonly Term[]>();

function inputsOf(shape: Term): readonly Term[] {
  if (!knownInputs.has(shape))
    knownInputs.set(shape, shape.op === 'unknown' ? [shape] : [...new Set(shape.args.flatMap(inputsOf))]);
  return knownInputs.get(shape)!;
}

/** Which arm of a `select` a test of this range takes, if that is sure. */
const takes = ({ lo, hi }: Range): number | undefined => (lo > 0n || hi < 0n ? 0 : lo === hi ? 1 : undefined);

const hasOddConstant = (shape: Term): boolean =>
  shape.op === 'const' ? !isSpecial(shape.value) : shape.args.some(hasOddConstant);

/** The effort that trying one op on a term is charged. */
const MATCH_WORK = 10;

export class Matcher {
  private readonly seen = new Map<Term, Map<string, readonly (readonly Term[])[]>>();
  private readonly consumers = new Map<string, readonly Pattern[]>();
  /** The term that no input may be bound to. */
  private barred: Term | undefined;

  constructor(
    private readonly terms: Algebra,
    private readonly idioms: Idioms,
    private readonly regroups: (term: Term) => boolean = () => false,
  ) {}

  /** Every match, including those that only pass the term on. */
  all(pattern: Pattern, term: Term, need: Need): Match[] {
    const { type } = pattern.template.part;
    if (!survives(term.range, need, type)) return [];
    const bits = need >= type.bits && fits(term.range, type) ? EXACT : need;
    const blank = pattern.inputs.map(() => undefined);
    return this.descend(pattern, pattern.shape, term, Math.min(need, type.bits), blank).map((partial) => ({
      pattern,
      // An input that the normal form dropped, as in `a - a`, still has to read something.
      bindings: partial.map((binding) => binding ?? { term: this.terms.constant(0), need: 1 }),
      bits,
      newest: partial.reduce(
        (id, binding) => (binding && binding.term.op !== 'const' ? Math.max(id, binding.term.id) : id),
        -1,
      ),
    }));
  }

  /**
   * The matches that get somewhere. One that binds the term itself is a route, and the router has those. `known` has the
   * ops that matched terms of each shape, and only those are tried on another term of that shape.
   */
  useful(router: Router, term: Term, need: Need, known?: KnownOps): Match[] {
    const reachable = (operand: Term, holders: readonly Holder[]): boolean =>
      !isApplication(operand) || holders.some((holder) => router.computed.has(holder));
    const inner = scaling(term).base.op;
    let patterns = this.consumers.get(term.op + inner);
    if (!patterns)
      this.consumers.set(
        term.op + inner,
        (patterns = router.machine.patterns.filter(
          (pattern) => mayConsume(pattern, term.op) || pattern.operators.has(inner),
        )),
      );
    router.graph.meter.spend(patterns.length * MATCH_WORK);
    const [found, likely]: [Match[], (readonly Pattern[])?] = [[], known?.ops.get(known.shape)];
    this.barred = term;
    for (const pattern of likely ?? patterns)
      for (const match of this.all(pattern, term, need))
        if (match.bindings.every(({ term: operand }, input) => reachable(operand, pattern.holders[input])))
          found.push(match);
    this.barred = undefined;
    // A shape does not tell one large constant from another, and an op may have one built in.
    if (known && !likely)
      known.ops.set(
        known.shape,
        patterns.filter((pattern) => hasOddConstant(pattern.shape) || found.some((match) => match.pattern === pattern)),
      );
    return found;
  }

  private viewsOf(shape: Term & { op: OperatorName }, term: Term): readonly (readonly Term[])[] {
    let known = this.seen.get(term);
    if (!known) this.seen.set(term, (known = new Map()));
    const kind = kindOfView(shape);
    let found = known.get(kind);
    if (!found) known.set(kind, (found = views(this.terms, shape, term, this.idioms)));
    return found;
  }

  /** For an op that does one thing or another by the value of an input, as a shifter goes left or right by its count. */
  private branches(
    pattern: Pattern,
    { args: [test, ...arms] }: Term,
    term: Term,
    need: Need,
    partial: Partial,
  ): Partial[] {
    const [control, ...others] = inputsOf(test);
    const input = pattern.inputs.indexOf(control);
    const outcome = (shape: Term, value: Term): Term =>
      isApplication(shape)
        ? this.terms.apply(
            shape.op,
            shape.args.map((arg) => outcome(arg, value)),
            shape.type,
          )
        : shape.op === 'const'
          ? this.terms.constant(shape.value)
          : value;
    // A length of zero switches modulo addressing off.
    const zero = this.terms.constant(0);
    const off = others.length === 0 && test.op === 'unknown' ? arms[1] : undefined;
    const switchedOff = (
      off && inputsOf(off).length > 1 && !inputsOf(off).includes(control) && inputsOf(arms[0]).includes(control)
        ? this.descend(pattern, off, term, need, partial)
        : []
    ).flatMap((found) => bind(pattern, input, zero, EXACT, found));
    const chosen = arms.flatMap((arm, at) =>
      (others.length === 0 && inputsOf(arm).includes(control)
        ? this.descend(pattern, arm, term, need, partial)
        : []
      ).flatMap((found) => {
        const { term: bound, need: bits } = found[input]!;
        const values =
          bound.op === 'const' && bits < EXACT
            ? [BigInt.asIntN(bits, bound.value), BigInt.asUintN(bits, bound.value)].map((value) =>
                this.terms.constant(value),
              )
            : [bound];
        const value = values.find(
          (one) => fits(one.range, narrowestType(control.range)) && takes(outcome(test, one).range) === at,
        );
        return value ? [found.with(input, { term: value, need: EXACT })] : [];
      }),
    );
    return [...chosen, ...switchedOff];
  }

  private descend(pattern: Pattern, shape: Term, goal: Term, need: Need, partial: Partial): readonly Partial[] {
    const term = unwrapped(goal, need);
    if (shape.op === 'const') return term.op === 'const' && congruent(term.value, shape.value, need) ? [partial] : NONE;
    if (!isApplication(shape))
      return term === this.barred ? NONE : bind(pattern, pattern.inputs.indexOf(shape), term, need, partial);
    if (shape.op === 'wrap') {
      const type = shape.type!;
      const wraps = need <= type.bits || fits(term.range, type) || (term.op === 'wrap' && sameType(term.type!, type));
      return wraps ? this.descend(pattern, shape.args[0], term, Math.min(need, type.bits), partial) : NONE;
    }
    const found: Partial[] = shape.op === 'select' ? this.branches(pattern, shape, term, need, partial) : [];
    // A plain input or a constant rules a view out sooner than an operator does.
    const backwards = shape.args[0].args.length > 0;
    const seen = this.viewsOf(shape, term);
    for (const args of this.regroups(term) ? [...seen, ...regroupings(this.terms, shape, term, need)] : seen) {
      let partials: readonly Partial[] = [partial];
      for (let turn = 0; turn < args.length && partials.length > 0; turn++) {
        const index = backwards ? args.length - 1 - turn : turn;
        const part = operandNeed(shape.op, args, index, need, shape.type);
        partials =
          partials.length === 1
            ? this.descend(pattern, shape.args[index], args[index], part, partials[0])
            : partials.flatMap((sofar) => this.descend(pattern, shape.args[index], args[index], part, sofar));
      }
      for (const whole of partials) found.push(whole);
    }
    return found;
  }
}
