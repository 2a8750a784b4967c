/** One call of the entry or set-up function, on symbols: the graph that it builds, and the place that it has reached. */
import { inCalls, neverEnds, type Call } from '../../../model/diagnostics/c.js';
import { badInput, type Diagnostic, type MicrofoldError } from '../../../model/diagnostics/diagnostic.js';
import { rangeOf, type Range } from '../../../model/integers.js';
import type { NodeId } from '../../../model/kernel.js';
import type { Span } from '../../../model/source.js';
import { limits } from '../../limits.js';
import { Store } from '../memory/store.js';
import { Arithmetic } from '../symbolic/arithmetic.js';
import { rangeByCases } from '../symbolic/cases.js';
import { Facts } from '../symbolic/facts.js';
import { ALWAYS, Guards, NEVER, type Guard } from '../symbolic/guards.js';
import { Nodes } from '../symbolic/nodes.js';
import type { Integer, Value, Word } from '../symbolic/values.js';

/** The ways through the program that have come to one place. */
export interface Path {
  readonly guard: Guard;
  readonly facts: Facts;
  readonly store: Store;
  /** What it brings to the next block's phis, or returns. */
  carried: Value[];
  /** Where it last parted from another, which is the line that its selects are put down to. */
  readonly branch?: Span;
}

/** A bound from a pragma, and when it is passed. */
export interface Overrun {
  readonly bound: number;
  readonly span: Span;
  readonly guard: Guard;
}

export interface Setting {
  readonly name: string;
  readonly span: Span;
  /** For the set-up function, which writes the image itself. */
  readonly store?: Store;
  /** Whether the state is taken to have values that it may never have. A fault is then only noted. */
  readonly isWidened?: boolean;
}

export class Run {
  readonly nodes: Nodes;
  readonly math: Arithmetic;
  readonly guards: Guards;
  readonly isSetUp: boolean;
  path: Path;
  readonly calls: Call[] = [];
  /** The loops in progress. */
  readonly loops: { span: Span; passes: number; calls: number }[] = [];
  readonly overruns = new Map<unknown, Overrun>();
  /** Values that cannot be computed, each with the error to give if an output depends on it. */
  readonly unknowns = new Map<NodeId, Diagnostic>();
  firstFault: MicrofoldError | undefined;
  private steps = 0;

  constructor(private readonly setting: Setting) {
    this.nodes = new Nodes(setting.span);
    this.math = new Arithmetic(this.nodes, () => this.path);
    this.guards = new Guards(this.nodes);
    this.isSetUp = setting.store !== undefined;
    this.path = { guard: ALWAYS, facts: new Facts(this.nodes), store: setting.store ?? new Store(), carried: [] };
  }

  get span(): Span {
    return this.nodes.span;
  }

  error(diagnostic: Diagnostic): MicrofoldError {
    return badInput(inCalls(diagnostic, this.calls.toReversed()));
  }

  /** A mistake that narrower ranges for the state might rule out. The caller goes on as best it can. */
  fault(diagnostic: Diagnostic): void {
    this.firstFault ??= this.error(diagnostic);
    if (!this.setting.isWidened) throw this.firstFault;
  }

  spend(steps: number): void {
    if ((this.steps += steps) <= limits.cSteps) return;
    const [longest] = this.loops.toSorted((a, b) => b.passes - a.passes);
    this.calls.length = longest?.calls ?? this.calls.length;
    throw this.error(neverEnds(longest?.span ?? this.span, this.setting.name, limits.cSteps));
  }

  /** The range of a value here, if a closer look shows that it lies within `goal`. */
  rangeWithin(value: Word, goal: Range): Range | undefined {
    return rangeByCases(this.nodes, this.guards, this.path, value.node, goal, (steps) => this.spend(steps));
  }

  unknown(bits: number, diagnostic: Diagnostic): Integer {
    const node = this.nodes.graph.add({ kind: 'state', state: -1 }, rangeOf({ bits, signed: true }), this.span);
    this.unknowns.set(node, inCalls(diagnostic, this.calls.toReversed()));
    return this.math.ofNode(node);
  }

  /** Notes that a bound is passed where a guard holds. `site` stands for its pragma. */
  overrun(site: unknown, bound: number, span: Span, guard = this.path.guard): void {
    this.overruns.set(site, { bound, span, guard: this.guards.or(guard, this.overruns.get(site)?.guard ?? NEVER) });
  }
}
