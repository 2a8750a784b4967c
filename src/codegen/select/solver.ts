/**
 * The cheapest way to get each term into each file, by dynamic programming over matches, routes and expansions.
 *
 * The terms of the lowered graph are solved once. Terms that views and expansions make up are solved to a `depth`,
 * which falls with each rewriting; so the recursion ends, and a term that resists is simply tried deeper. A term with
 * several users is paid for by none of them: they see only what it costs more to reach their own file.
 */
import { fits, signedBits } from '../../model/integers.js';
import type { Template } from '../../model/transfer.js';
import type { Holder } from '../machine/templates.js';
import type { Algebra } from '../terms/algebra.js';
import { unwrapped } from '../terms/needs.js';
import { EXACT, isApplication, narrow, type Need, type Term } from '../terms/term.js';
import { unwind, type Recursion } from '../unwind.js';
import { expansions } from './expansions.js';
import { matches, type Binding } from './match.js';
import { addressNeed, TOP_LEVEL, type Router } from './router.js';
import type { Stop } from './routes.js';
import type { Usage } from './usage.js';

/** One way to make a term. */
export interface Rule {
  readonly term: Term;
  /** Absent for a value that is already somewhere, and for one that a file cuts from its one operand. */
  readonly template?: Template;
  readonly operands: readonly Solution[];
  readonly sources: readonly (readonly Holder[])[];
  /** The low bits of the result that are right. */
  readonly bits: Need;
  /** Where the result appears, and at what extra cost. */
  readonly origins: readonly { readonly stop: Stop; readonly cost: number }[];
  /** The cost, leaving out the terms in `leans`: lowered terms with no other user, counted once however often read. */
  readonly own: number;
  readonly leans: readonly Solution[];
}

export interface Solution {
  readonly term: Term;
  readonly need: Need;
  readonly rules: readonly Rule[];
  /** For each of the machine's holders. */
  readonly cost: Float64Array;
  readonly via: readonly (Rule | undefined)[];
  readonly best: number;
}

export interface SolverOptions {
  /** Expand terms even when an op matches them, and to this depth. */
  readonly explore: number;
}

const DEEPEST = 5;
/** Made-up terms that one lowered term may spend at one depth. */
const PATIENCE = 1500;

const leaned = (rule: Rule): number => rule.leans.reduce((sum, solution) => sum + solution.best, 0);

interface Quest {
  /** The lowered term being solved. Only earlier ones count as solved themselves. */
  readonly root: Term;
  patience: number;
}

export class Solver {
  private readonly solutions = new Map<string, Solution>();
  private readonly ruleSets = new Map<string, readonly Rule[]>();
  private readonly holderIndex: ReadonlyMap<Holder, number>;

  constructor(
    readonly router: Router,
    private readonly terms: Algebra,
    private readonly usage: ReadonlyMap<Term, Usage>,
    private readonly options: SolverOptions,
  ) {
    this.holderIndex = new Map(router.machine.holders.map((holder, index) => [holder, index]));
  }

  /** Solves a term for a user that reads the given holders. */
  solve(term: Term, need: Need, sources: readonly Holder[]): Solution {
    return unwind(this.operand({ term, need }, sources, DEEPEST, undefined));
  }

  /** The holder that is cheapest to fill, as an index into a solution's arrays. */
  cheapest(solution: Solution, sources: readonly Holder[]): number {
    let best = this.holderIndex.get(sources[0]) ?? 0;
    for (const source of sources) {
      const index = this.holderIndex.get(source)!;
      if (solution.cost[index] < solution.cost[best]) best = index;
    }
    return best;
  }

  costOf(solution: Solution, sources: readonly Holder[]): number {
    return sources.length === 0 ? Infinity : solution.cost[this.cheapest(solution, sources)];
  }

  private isSettled(term: Term, quest: Quest | undefined): boolean {
    return term.op !== 'const' && (!quest || (term.id < quest.root.id && this.usage.has(term)) || !isApplication(term));
  }

  private *operand(
    binding: Binding,
    sources: readonly Holder[],
    depth: number,
    quest: Quest | undefined,
  ): Recursion<Solution> {
    const { need } = binding;
    const term = unwrapped(binding.term, need);
    if (term.op === 'const') return yield* this.constant(term.value, need, sources, depth, quest);
    if (!this.isSettled(term, quest)) return yield* this.solution(term, need, depth, quest!);
    const key = `${term.id} ${need}`;
    let solution = this.solutions.get(key);
    if (solution) return solution;
    for (
      let deep = Math.max(1, this.options.explore);
      deep <= DEEPEST && !(solution && solution.best < Infinity);
      deep++
    )
      solution = yield this.solution(term, need, deep, { root: term, patience: PATIENCE });
    this.solutions.set(key, solution!);
    return solution!;
  }

  /** Any constant with the same low bits will do. One that no field or image can supply is built from smaller ones. */
  private *constant(
    value: bigint,
    need: Need,
    sources: readonly Holder[],
    depth: number,
    quest: Quest | undefined,
  ): Recursion<Solution> {
    const values = need === EXACT ? [value] : [...new Set([BigInt.asUintN(need, value), BigInt.asIntN(need, value)])];
    const terms = values.map((one) => this.terms.constant(one));
    const cheaper = (a: Solution, b: Solution): Solution => (this.costOf(b, sources) < this.costOf(a, sources) ? b : a);
    let best: Solution | undefined;
    for (let deep = -1; deep <= Math.min(depth, 3); deep += deep < 0 ? 2 : 1) {
      for (const term of terms) {
        const solution = yield* this.solution(term, need, deep, quest ?? { root: term, patience: PATIENCE });
        best = best ? cheaper(best, solution) : solution;
      }
      if (this.costOf(best!, sources) < 10) break;
    }
    return best!;
  }

  private *solution(term: Term, need: Need, depth: number, quest: Quest): Recursion<Solution> {
    const key = `${term.id} ${need} ${depth}`;
    let solution = this.solutions.get(key);
    if (solution) return solution;
    const usage = this.usage.get(term);
    const most = usage && usage.users > 1 && term.op !== 'const' ? Math.max(need, usage.need) : need;
    for (const asked of new Set([most >= signedBits(term.range) ? EXACT : most, need])) {
      solution = this.spread(term, need, yield* this.rules(term, asked, depth, quest));
      if (solution.best < Infinity) break;
    }
    if (quest.patience > 0) this.solutions.set(key, solution!);
    return solution!;
  }

  /** Routes the result of each rule to every holder. */
  private spread(term: Term, need: Need, rules: readonly Rule[]): Solution {
    const { holders } = this.router.machine;
    const cost = new Float64Array(holders.length).fill(Infinity);
    const via = new Array<Rule | undefined>(holders.length);
    for (const rule of rules) {
      if (rule.bits < need) continue;
      const network = this.router.network(term.range, need);
      const made = rule.own + leaned(rule);
      for (const origin of rule.origins) {
        const row = network.from(origin.stop);
        for (let index = 0; index < holders.length; index++) {
          const stop = this.router.stops.holding(holders[index], false);
          const total = made + origin.cost + Math.min(row[stop], row[stop + 1]);
          if (total < cost[index]) [cost[index], via[index]] = [total, rule];
        }
      }
    }
    return { term, need, rules, cost, via, best: Math.min(...cost) };
  }

  private *rules(term: Term, need: Need, depth: number, quest: Quest): Recursion<readonly Rule[], Solution> {
    if (term.op === 'const' && depth <= 0) return [this.givenConstant(term, term.value, need)];
    const key = `${term.id} ${need} ${depth}`;
    const known = this.ruleSets.get(key);
    if (known) return known;
    if (depth < 0 || quest.patience-- <= 0) return [];
    const rules = isApplication(term)
      ? yield* this.matched(term, need, depth, quest)
      : yield* this.fetched(term, need, depth, quest);
    const wanted = rules.length === 0 || term.op === 'const' || (this.options.explore > 0 && term === quest.root);
    if (wanted && depth > 0)
      for (const other of expansions(this.terms, term, this.router.machine.idioms)) {
        const same = unwrapped(narrow(other, term.range), need);
        const solved = this.isSettled(same, quest) || same.op === 'const';
        const solution = solved
          ? yield* this.operand({ term: same, need }, this.router.machine.holders, depth - 1, quest)
          : yield* this.solution(same, need, depth - 1, quest);
        // Where only low bits were compared, the other term may differ from this one above them.
        rules.push(...solution.rules.map((rule) => (solution.term === other ? rule : this.lowBitsOf(rule, need))));
      }
    if (quest.patience > 0) this.ruleSets.set(key, rules);
    return rules;
  }

  private lowBitsOf(rule: Rule, need: Need): Rule {
    return {
      ...rule,
      bits: Math.min(rule.bits, need),
      origins: rule.origins.map(({ stop, cost }) => ({ stop: stop & ~1, cost })),
    };
  }

  private givenConstant(term: Term, value: bigint, need: Need): Rule {
    const origins = this.router.constantOrigins({ value, need }, TOP_LEVEL);
    return { term, operands: [], sources: [], bits: EXACT, origins, own: 0, leans: [] };
  }

  private *matched(term: Term, need: Need, depth: number, quest: Quest): Recursion<Rule[], Solution> {
    const { machine, stops } = this.router;
    const rules: Rule[] = [];
    this.terms.span = term.span;
    const found = machine.patterns.flatMap((pattern) =>
      matches(this.terms, pattern, term, need).map((match) => ({ pattern, ...match })),
    );
    for (const { pattern, bindings, bits } of found) {
      if (bindings.some((binding) => binding.term === term)) continue;
      const { template, holders } = pattern;
      const stop = stops.outlet(template.part, bits === EXACT);
      rules.push(...(yield* this.rule({ term, template, sources: holders, bits }, stop, bindings, depth, quest)));
    }
    // Entering a file cuts a value to the file's type: a `wrap` for nothing.
    for (const file of machine.core.files) {
      const cuts = term.op === 'wrap' ? file.type.bits <= term.type!.bits : file.type.bits < signedBits(term.range);
      if (!cuts || need !== EXACT || !fits(term.range, file.type) || (term.op !== 'wrap' && rules.length > 0)) continue;
      const bindings = [{ term, need: file.type.bits }];
      rules.push(
        ...(yield* this.rule(
          { term, sources: [[file]], bits: EXACT },
          stops.holding(file, true),
          bindings,
          depth,
          quest,
        )),
      );
    }
    return rules;
  }

  /** The rules of the terms that are no application. */
  private *fetched(term: Term, need: Need, depth: number, quest: Quest): Recursion<Rule[], Solution> {
    const { machine, stops } = this.router;
    const given = (origins: Rule['origins']): Rule[] => [
      { term, operands: [], sources: [], bits: EXACT, origins, own: 0, leans: [] },
    ];
    switch (term.op) {
      case 'const':
        return [this.givenConstant(term, term.value, need)];
      case 'carried':
        return given([{ stop: stops.holding(term.cell.file, true), cost: 0 }]);
      case 'unplaced':
        return given(
          term.homes.map((home) => ({ stop: stops.holding(home, true), cost: home.kind === 'file' ? 1 : 0 })),
        );
      case 'input':
      case 'load': {
        const template =
          term.op === 'input' ? machine.template(term.port, 'receive')! : machine.template(term.memory, 'read')!;
        const bindings = term.op === 'input' ? [] : [{ term: term.args[0], need: addressNeed(term.memory) }];
        const shape = { term, template, sources: machine.sources(template), bits: EXACT };
        return yield* this.rule(shape, stops.outlet(template.part, true), bindings, DEEPEST, quest);
      }
      case 'snapshot': {
        const rules: Rule[] = [];
        const [taken] = term.args;
        for (const file of machine.core.files) {
          const shape = { term, sources: [[file]], bits: EXACT };
          const found = yield* this.rule(
            shape,
            stops.holding(file, true),
            [{ term: taken, need: EXACT }],
            depth,
            quest,
          );
          const move = taken.op === 'carried' && taken.cell.file === file ? 2 : 0;
          rules.push(...found.map((rule) => ({ ...rule, own: rule.own + move })));
        }
        return rules;
      }
      default:
        return [];
    }
  }

  /** The rule, if each of its operands can be had. */
  private *rule(
    shape: Pick<Rule, 'term' | 'template' | 'sources' | 'bits'>,
    stop: Stop,
    bindings: readonly Binding[],
    depth: number,
    quest: Quest,
  ): Recursion<Rule[], Solution> {
    const operands: Solution[] = [];
    const leans = new Map<Term, Solution>();
    let own = shape.template ? this.router.prices.issue(shape.template) : 0.1;
    for (const [input, binding] of bindings.entries()) {
      const sources = shape.sources[input];
      const earlier = unwrapped(binding.term, binding.need).id < shape.term.id || binding.term.op === 'const';
      const operand = yield* this.operand(
        binding,
        sources,
        earlier && shape.term.op !== 'const' ? depth : depth - 1,
        quest,
      );
      const cost = this.costOf(operand, sources);
      if (cost === Infinity) return [];
      operands.push(operand);
      if (this.isSettled(operand.term, quest)) {
        own += cost - operand.best;
        if ((this.usage.get(operand.term)?.users ?? 1) === 1) leans.set(operand.term, operand);
      } else {
        const rule = operand.via[this.cheapest(operand, sources)]!;
        own += cost - leaned(rule);
        for (const lean of rule.leans) leans.set(lean.term, lean);
      }
    }
    return [{ ...shape, operands, origins: [{ stop, cost: 0 }], own, leans: [...leans.values()] }];
  }
}
