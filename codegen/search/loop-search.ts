/** Compiles the best candidates that the loop transforms offer, for as long as another might be faster. */
import { programTooLong } from '../../model/diagnostics/compiling.js';
import { missedGoal, type MicrofoldError } from '../../model/diagnostics/diagnostic.js';
import type { Kernel } from '../../model/kernel.js';
import { printProgram } from '../../model/loop-ir/print.js';
import type { LoopProgram } from '../../model/loop-ir/ir.js';
import { signedBits } from '../../model/integers.js';
import { KernelView } from '../legalise/as-kernel.js';
import { liftAligned } from '../legalise/lift.js';
import { FIRST_PLAN, type Plan } from '../legalise/plan.js';
import { bindPorts } from '../legalise/ports.js';
import { proposeWidths } from '../legalise/wide/index.js';
import { Dataflow } from '../loops/dataflow.js';
import type { Routers } from '../select/routers.js';
import { AS_WRITTEN, merit, Transformer, type Candidate } from '../transform/candidates.js';
import { isRefusal } from './block-search.js';
import { Budget } from './budget.js';
import { Interrupted } from './clock.js';
import type { Generated } from './generated.js';
import { compileLoops, type LoopPlan, type LoopSetting } from './loop-passes.js';
import type { SearchOptions } from './portfolio.js';

/** A candidate is worth compiling if its merit is this far below that of the best so far, or its cycles below the rival's. */
const WORTHWHILE = 0.99;
/** While the best is this far above the next estimate, the search may take several times the effort. */
const FAR_ABOVE = 1.25;
const OVERDRAFT = 4;
/** Code with more words than this for each cycle will not beat the same code unrolled. */
const MOSTLY_STRAIGHT = 0.45;
/** The part of a time limit that may go on building candidates. */
const FOR_CANDIDATES = 0.2;
/** Candidates that may be refused before the plainest is tried in every way. */
const MOST_REFUSED = 3;
/** After this many candidates that take just the cycles of the best, what limits it is not in the transforms. */
const MOST_TIES = 2;

export class LoopSearch {
  readonly candidates: readonly Candidate[];
  private readonly transformer: Transformer;
  private readonly setting: LoopSetting;
  private best: Generated | undefined;
  private refusal: MicrofoldError | undefined;
  private shortest = Infinity;
  private toBeat = Infinity;
  private ties = 0;
  /** With its true cycles. */
  private bestMerit = Infinity;
  /** Of the last attempt's refusal, if it had one. */
  private lastCode = '';
  private readonly tried = new Map<Candidate, Set<string>>();

  constructor(
    private readonly kernel: Kernel,
    routers: Routers,
    private readonly options: SearchOptions,
  ) {
    const { machine } = routers;
    this.transformer = new Transformer(
      new Dataflow(kernel, bindPorts(kernel, machine.core), machine.idioms.aluBits > 0),
      machine,
    );
    const params = kernel.arrays.filter(({ role }) => role === 'param');
    this.setting = { routers, budget: new Budget(routers, options), params, stages: options.stages ?? Infinity };
    this.candidates = this.transformer.candidates(() => this.setting.budget.spent() > FOR_CANDIDATES);
  }

  /** The fastest program that takes fewer cycles than `below`, if one is found. Without that limit, failing is a refusal. */
  run(below = Infinity): Generated | undefined {
    try {
      return this.search(below);
    } catch (error) {
      if (error instanceof Interrupted && (this.best || below < Infinity)) return this.best;
      throw error;
    }
  }

  private search(below: number): Generated | undefined {
    this.toBeat = below;
    let refused = 0;
    for (const candidate of this.candidates) {
      if (this.isOver(candidate) || refused >= MOST_REFUSED || this.ties >= MOST_TIES) break;
      if (this.best ? merit(candidate) >= WORTHWHILE * this.bestMerit : candidate.cycles >= WORTHWHILE * below)
        continue;
      if (below < Infinity && candidate.words > MOSTLY_STRAIGHT * candidate.cycles) continue;
      const plans = this.legalisations(candidate.program);
      const works = (plan: LoopPlan | undefined): boolean => plan !== undefined && this.attempt(candidate, plan);
      const fits = works(plans.next().value) || (!this.best && this.lastCode !== 'MF409' && works(plans.next().value));
      refused += +!fits;
    }
    if (below < Infinity) return this.best;
    if (!this.best) this.lastResorts();
    if (this.best) return this.best;
    const { name, sequencer } = this.setting.routers.machine.core;
    throw this.shortest < Infinity
      ? missedGoal(programTooLong(this.kernel.span, name, this.shortest, sequencer.words, true))
      : this.refusal!;
  }

  private isOver(next: Candidate): boolean {
    const { toBeat, options } = this;
    const isPromising = this.best && toBeat > FAR_ABOVE * next.cycles && options.timeLimitSeconds === undefined;
    return (
      toBeat < Infinity &&
      (this.setting.budget.spent() > (isPromising ? OVERDRAFT : 1) || toBeat <= (options.enough ?? 0))
    );
  }

  /** The loops as written and the shortest candidate, with ever fewer registers set aside. */
  private lastResorts(): void {
    const written = this.candidates.find(({ transforms }) => transforms === AS_WRITTEN) ?? this.candidates.at(-1)!;
    const shortest = this.candidates.reduce((a, b) => (b.words < a.words ? b : a), written);
    const changes: Partial<LoopPlan>[] = [
      {},
      { fewPointers: true, registers: 'pointers' },
      { fewPointers: true, registers: 'fewest' },
      { copiesLines: true, registers: 'pointers' },
    ];
    for (const candidate of new Set([written, shortest]))
      for (const plan of this.legalisations(candidate.program))
        for (const change of changes) {
          if (this.attempt(candidate, { ...plan, ...change })) return;
          // What the core cannot compute, it cannot with other registers either.
          if (['MF403', 'MF404'].includes(this.lastCode)) break;
        }
  }

  /** Values stay whole unless one is wider than every register. Ways to split them are looked for only when wanted. */
  private *legalisations(program: LoopProgram): Generator<LoopPlan, undefined> {
    const { machine } = this.setting.routers;
    const widest = Math.max(...machine.core.files.map(({ type }) => type.bits));
    const { kernel } = new KernelView(program);
    const lifted = widest > machine.idioms.storedBits ? kernel : liftAligned(kernel);
    const planFor = (words: Plan['words']): LoopPlan => ({
      blocks: { ...FIRST_PLAN, sums: 'feedback', lift: lifted !== kernel, words },
      registers: 'all',
      fewPointers: false,
      copiesLines: false,
      compact: 0,
    });
    const isWide = lifted.nodes.some(({ range }) => signedBits(range) > widest + 1);
    if (!isWide) yield planFor('whole');
    // A running sum is best split where it runs, in the widest words.
    const widths = proposeWidths(lifted, machine)
      .sort((a, b) => b.word - a.word)
      .slice(0, 2);
    yield* (isWide ? [...widths.slice(0, 1), 'whole' as const, ...widths.slice(1)] : widths).map(planFor);
  }

  /** Says whether it gave a program that fits. One that is too long is pipelined less and less. */
  private attempt(candidate: Candidate, first: LoopPlan): boolean {
    const { words } = this.setting.routers.machine.core.sequencer;
    const tried = this.tried.get(candidate) ?? this.tried.set(candidate, new Set()).get(candidate)!;
    if (tried.has(JSON.stringify(first))) return false;
    tried.add(JSON.stringify(first));
    this.lastCode = '';
    try {
      for (const compact of [0, 1, 2, 3] as const) {
        const generated = compileLoops(
          candidate.program,
          { ...first, compact },
          { ...this.setting, hasty: this.toBeat < Infinity },
        );
        const { length } = generated.microcode.instructions;
        this.shortest = Math.min(this.shortest, length);
        if (length > 4 * words) return false;
        if (length > words) continue;
        this.ties += +(generated.figures.cycles === this.best?.figures.cycles);
        if (generated.figures.cycles < this.toBeat) {
          this.ties = 0;
          this.toBeat = generated.figures.cycles;
          this.bestMerit = merit({ ...candidate, cycles: this.toBeat });
          this.best = {
            ...generated,
            forms: { ...generated.forms, loops: () => printProgram(this.transformer.program(AS_WRITTEN)) },
          };
          this.setting.routers.graph.meter.clock?.noteProgram();
          this.options.onProgress?.(generated.figures);
        }
        return true;
      }
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.refusal ??= error;
      this.lastCode = error.diagnostics[0].code;
    }
    return false;
  }
}
