/** One plan, carried out: the passes from a kernel to transfers that are ready to schedule. */
import { tasksInCircle } from '../../model/diagnostics/compiling.js';
import { MicrofoldError, ourBug } from '../../model/diagnostics/diagnostic.js';
import { magnitude } from '../../model/integers.js';
import type { Kernel } from '../../model/kernel.js';
import { scaleLines } from '../legalise/scale-lines.js';
import { allowOffsetCorrection } from '../schedule/offset-correction.js';
import { splitLines } from '../legalise/banks.js';
import { draftOfKernel, type Draft } from '../memory/draft.js';
import type { Subject } from '../legalise/graph.js';
import { liftAligned } from '../legalise/lift.js';
import { isShortLine, openHomes } from '../memory/open-state.js';
import { complete, type Selection } from './complete.js';
import { fingerprintOf, lowerKernel, routersFor, type Lowering } from './lowering.js';
import { placeVariables, type Placement } from '../memory/placement.js';
import { bindPorts, type PortBinding } from '../legalise/ports.js';
import { scalarise } from '../legalise/scalarise.js';
import { findVariables, type Line, type Variable } from '../legalise/variables.js';
import { proposeWidths, splitWide, type Widths } from '../legalise/wide/index.js';
import type { Machine } from '../machine/machine.js';
import type { Plan } from '../legalise/plan.js';
import { Cover } from '../select/cover.js';
import type { Routers } from '../select/routers.js';
import type { RoutingGraph } from '../select/routes.js';
import { balanceUnits } from '../bind/balance.js';
import { balanceClusters } from '../bind/clusters.js';
import { emit } from '../bind/emit.js';
import { serialOrder } from '../bind/order.js';
import { share } from '../bind/share.js';
import { isPowerOfTwo } from '../terms/algebra.js';

/** A plan that does not work on this core. The later the pass, the more the error says about the core. */
export interface Refusal {
  readonly error: MicrofoldError;
  readonly pass: 'placing' | 'lowering' | 'covering' | 'emitting';
  /** An earlier plan was refused in the same words, for the same place. */
  readonly familiar: boolean;
}

/** What lowering has shown of the kernel, to tell which other plans could differ. */
export interface Traits {
  longestSum: number;
  repeatsCoefficient: boolean;
  hasBias: boolean;
  sharesSum: boolean;
  sharesLongSum: boolean;
  /** Multiplications that no shift replaces. */
  products: number;
}

/** In nodes. A draft of a kernel this large is not worth its time just to choose among memories. */
export const LARGE = 2500;
/** With no ROM, the memories differ less. */
const LARGE_WITH_RAMS = 350;

/** After refusals that took this much effort, a draft would take as much again, and all state goes to RAM without one. */
export const DEAR_REFUSAL = 3_000_000;

/** With more tasks than this, a long fight for registers gives way to splitting the wide values, if that is possible. */
const MANY_TASKS = 500;

/** Up to this many transfers, dependences matter more than an even load, and other plans can spare a busy unit. */
const UNBALANCED = 200;

/** The effort that may be lost on wide values before splitting them is tried. */
const BEFORE_SPLITTING = 250_000;

/** The longest delay line that is better copied along than kept in a ring, on some cores. */
const LONGEST_OPEN = 3;

export class Selector {
  readonly machine: Machine;
  readonly ports: PortBinding;
  readonly traits: Traits = {
    longestSum: 0,
    repeatsCoefficient: false,
    hasBias: false,
    sharesSum: false,
    sharesLongSum: false,
    products: 0,
  };
  private readonly graph: RoutingGraph;
  private readonly reasons = new Set<string>();
  /** The effort that each lowering has been selected with. */
  private readonly allowances = new Map<string, number>();
  /** Once a plan has worked, one that takes much more rewriting will not be better. */
  private deepest?: number;
  private liftedKernel?: Kernel;
  private splitFailed = false;
  private readonly began: number;
  private writtenOff?: number;
  private proposals?: readonly Widths[];
  /** Each as it is, and with its delay lines scaled. */
  private readonly subjects = new Map<string, (Subject & { draft?: Draft })[]>();

  constructor(
    readonly kernel: Kernel,
    readonly routers: Routers,
  ) {
    this.ports = bindPorts(kernel, routers.machine.core);
    this.machine = routers.machine;
    this.graph = routers.graph;
    this.began = routers.graph.meter.work;
  }

  /** Past `allowance` of effort, more for a split kernel, only ops that match as they are will be found. `undefined`: an earlier plan came to the same. */
  select(plan: Plan, allowance: number): Selection | Refusal | undefined {
    if (plan.words !== 'whole' || allowance <= BEFORE_SPLITTING) return this.carryOut(plan, allowance);
    const selection = this.carryOut(plan, BEFORE_SPLITTING);
    const { work, limit } = this.graph.meter;
    const hasty = selection && 'error' in selection && work >= limit && (this.widths.length === 0 || this.splitFailed);
    if (!hasty) return selection;
    const again = this.carryOut(plan, allowance);
    return again && 'error' in again ? { ...again, familiar: selection.familiar } : again;
  }

  private carryOut(plan: Plan, allowance: number): Selection | Refusal | undefined {
    const growth = plan.words === 'whole' ? 1 : this.subject(plan).kernel.nodes.length / this.kernel.nodes.length;
    this.graph.meter.limit = this.graph.meter.work + allowance * Math.max(1, growth);
    // Once some plan has worked, another that needs much the core lacks, or spills at length, will hardly be better.
    this.graph.meter.forLegalising = this.writtenOff === undefined ? Infinity : allowance / 2;
    this.graph.meter.deadline = this.graph.meter.work + 2 * (allowance + (this.writtenOff ?? Infinity));
    let pass: Refusal['pass'] = 'placing';
    try {
      const placement = this.place(plan, this.subject(plan).variables.all);
      pass = 'lowering';
      const lowering = lowerKernel(this.subject(plan), placement, plan, this.routers, { deepest: this.deepest });
      const { lowered, usage, sums } = lowering;
      this.traits.longestSum = Math.max(this.traits.longestSum, sums.longest);
      this.traits.hasBias ||= sums.hasBias;
      this.traits.sharesSum ||= sums.sharesSum;
      this.traits.sharesLongSum ||= sums.sharesLongSum;
      this.traits.repeatsCoefficient ||= sums.repeatsCoefficient;
      this.traits.products ||= [...usage.keys()].filter(
        ({ op, args }) => op === 'mul' && (args[1].op !== 'const' || !isPowerOfTwo(magnitude(args[1].value))),
      ).length;
      const { explore, order: turns, share: sharing, surcharges, addresses } = plan;
      const print = JSON.stringify([fingerprintOf(lowering), explore, turns, sharing, surcharges, addresses]);
      if ((this.allowances.get(print) ?? 0) >= allowance) return undefined;
      this.allowances.set(print, allowance);
      pass = 'covering';
      const cover = new Cover(lowering.solver, lowered);
      const order = serialOrder(cover, plan);
      // Selection has made plain copies of cells in a circle, which lowering could not foresee.
      if (!order && !plan.snapshots) return this.carryOut({ ...plan, snapshots: true }, allowance);
      if (!order) throw ourBug(tasksInCircle());
      pass = 'emitting';
      const emitted = emit(cover, order, {
        layout: lowering.layout,
        spareWord: lowering.spareWord,
        reserved: [],
        hasty: plan.words === 'whole' && order.length > MANY_TASKS && !this.splitFailed && this.widths.length > 0,
        reorder: (timing) => serialOrder(cover, plan, timing),
      });
      const { block, presets } = share(emitted, plan.share, true);
      const pointers = [...lowering.pointers].map(([cell, pointer]) => ({
        ...pointer,
        file: cell.file,
        register: emitted.registerOf(cell),
      }));
      const transfers =
        block.transfers.length > UNBALANCED
          ? balanceClusters({ ...block, transfers: balanceUnits(block.transfers, this.machine) }, this.machine)
          : block.transfers;
      const body = allowOffsetCorrection({ ...block, transfers }, this.machine.core.flattened ? [] : pointers);
      const { layout, cellOf } = emitted;
      this.deepest ??= Math.min(lowering.solver.deepest, lowering.solver.deepestUsed + 1);
      const { places, ...selection } = complete(
        { block: body, presets, layout },
        lowering,
        this.routers,
        this.kernel.span,
      );
      return { ...selection, origin: { lowering: { ...lowering, layout }, cellOf, transfers: body.transfers, places } };
    } catch (error) {
      if (!(error instanceof MicrofoldError) || error.fault !== 'goal') throw error;
      this.splitFailed ||= plan.words !== 'whole';
      const reason = `${error.message} ${error.diagnostics[0].span?.start}`;
      const familiar = this.reasons.has(reason);
      if (allowance >= BEFORE_SPLITTING) this.reasons.add(reason);
      return { error, pass, familiar };
    }
  }

  private place(plan: Plan, variables: readonly Variable[]): Placement {
    const [subject, router] = [this.subject(plan), routersFor(plan, this.routers).of({}, [])];
    const draft = (): Draft => (subject.draft ??= draftOfKernel(subject, plan, router));
    const isDear = this.writtenOff === undefined && this.spent > DEAR_REFUSAL && !subject.draft;
    const hasOnlyRams = this.machine.core.memories.every(({ data }) => data.length > 0);
    const isLarge = subject.kernel.nodes.length > (hasOnlyRams ? LARGE_WITH_RAMS : LARGE);
    return placeVariables(variables, isDear ? { ...plan, keep: 'nothing' } : plan, router, draft, isDear || isLarge);
  }

  /** For rewriting, from now on. */
  allow(allowance: number): void {
    const { meter } = this.graph;
    Object.assign(meter, { limit: meter.work + allowance, forLegalising: allowance, deadline: Infinity });
  }

  noteProgram(): void {
    this.writtenOff ??= this.spent;
  }

  /** The terms of a plan for the scheduler to choose from, with no home yet for state and short delay lines. */
  lowerOpen(plan: Plan, allowance: number): Lowering {
    this.allow(allowance);
    const subject = this.subject(plan);
    const open = subject.variables.all.filter(
      (one): one is Line => isShortLine(one, LONGEST_OPEN) && openHomes(one, this.routers.of({})).length > 0,
    );
    const placed = subject.variables.all.filter((one) => !open.includes(one as Line));
    const own: Plan = { ...plan, surcharges: {}, snapshots: false };
    return lowerKernel(subject, this.place(own, placed), own, this.routers, { open, deepest: this.deepest });
  }

  /** The effort spent so far. Finding the first selection is not a matter of effort, and is written off. */
  get work(): number {
    return this.spent - (this.writtenOff ?? 0);
  }

  get spent(): number {
    return this.graph.meter.work - this.began;
  }

  /** The kernel itself, if `Plan.lift` changes nothing. */
  get lifted(): Kernel {
    return (this.liftedKernel ??= liftAligned(this.kernel));
  }

  /** The ways to split the kernel's wide values that suit the core. */
  get widths(): readonly Widths[] {
    return (this.proposals ??= proposeWidths(this.kernel, this.machine));
  }

  /** The split that uses the core's carry, if it has one. It may be better than whole values even where those work. */
  get byCarry(): readonly Widths[] {
    return this.machine.core.files.some(({ type }) => type.bits === 1)
      ? this.widths.filter(({ carries }) => carries)
      : [];
  }

  subject(plan: Plan): Subject & { draft?: Draft } {
    const key = `${plan.lift} ${plan.scalarise} ${plan.banks} ${JSON.stringify(plan.words)}`;
    if (!this.subjects.has(key)) {
      let kernel = plan.lift ? this.lifted : this.kernel;
      if (plan.scalarise > 0) kernel = scalarise(kernel, plan.scalarise);
      if (plan.banks > 1) kernel = splitLines(kernel, plan.banks);
      if (plan.words !== 'whole') kernel = splitWide(kernel, plan.words);
      const subject = { kernel, variables: findVariables(kernel), ports: this.ports, idioms: this.machine.idioms };
      this.subjects.set(key, [subject, scaleLines(subject)]);
    }
    return this.subjects.get(key)![+(plan.rescale && plan.sums !== 'written')];
  }
}
