/**
 * The ways in which a value can travel unchanged: over wires, through an op with identity operands (`a + 0`, `x * 1`),
 * or through a word of RAM. Which ways exist depends on the value's range and on the bits that its user needs.
 */
import type { Memory, Part, RegisterFile } from '../../model/core.js';
import { fits, greatest, least, narrowestType, rangeOf, type IntType, type Range } from '../../model/integers.js';
import type { Template, Wire } from '../../model/transfer.js';
import type { Machine } from '../machine/machine.js';
import { ANY_ADDRESS, type Holder } from '../machine/templates.js';
import { Algebra } from '../terms/algebra.js';
import { survives } from '../terms/needs.js';
import { EXACT, type Need, type Term } from '../terms/term.js';
import { Matcher, type Match } from './match.js';
import { SelectionMeter } from './meter.js';

/**
 * Where a value is, and whether it is whole there or only right in the needed bits. A part *holds* a value (a file, an
 * immediate, a memory) or has it on its *outlet* for one cycle.
 */
export type RouteNode = number;

export interface Constant {
  readonly value: bigint;
  readonly need: Need;
}

/** An op with identity operands. `constants` has a gap for each input that reads the value. */
export interface Passage {
  readonly template: Template;
  readonly constants: readonly (Constant | undefined)[];
}

export type RouteEdge = { readonly from: RouteNode; readonly to: RouteNode } & (
  | { readonly kind: 'wire'; readonly wires: readonly Wire[]; readonly file: RegisterFile }
  /** With `first`, the op undoes what that one did on its way into `file`: a shift down after a shift up. */
  | ({ readonly kind: 'issue'; readonly first?: Passage & { readonly file: RegisterFile } } & Passage)
  | { readonly kind: 'store'; readonly memory: Memory }
  | { readonly kind: 'load'; readonly memory: Memory }
);

/** By the node that they leave. */
export type RouteEdges = readonly (readonly RouteEdge[])[];

const NETWORK_WORK = 30;

/** The nodes of a core, and the edges between them. */
export class RoutingGraph {
  readonly count: number;
  private readonly numbers = new Map<Part, number>();
  private readonly edges = new Map<number, RouteEdges>();
  private readonly typical = new Map<string, RouteEdge[][]>();

  constructor(
    readonly machine: Machine,
    readonly meter: SelectionMeter,
    /** The graph of the real machine, which has the same edges. */
    private readonly real?: RoutingGraph,
  ) {
    for (const part of [...machine.core.parts.values(), ANY_ADDRESS]) this.numbers.set(part, this.numbers.size * 4);
    this.count = this.numbers.size * 4;
  }

  holding(part: Part, whole: boolean): RouteNode {
    return this.numbers.get(part)! + +whole;
  }

  outlet(part: Part, whole: boolean): RouteNode {
    return this.numbers.get(part)! + 2 + +whole;
  }

  /**
   * The edges that leave each node. Values that fit the same types, and need no more bits than the same types have,
   * get the same answer.
   */
  leaving(range: Range, need: Need): RouteEdges {
    if (this.real) return this.real.leaving(range, need);
    const { bits, signed } = narrowestType(range);
    const key = (2 * bits + +signed) * 4096 + Math.min(need, 4095);
    let leaving = this.edges.get(key);
    if (!leaving) this.edges.set(key, (leaving = this.typicalEdges(range, need)));
    return leaving;
  }

  private typicalEdges(range: Range, need: Need): RouteEdges {
    const { types } = this.machine;
    const holding = types.filter((type) => fits(range, type)).map(rangeOf);
    const widest = holding.reduce(
      (a, b) => ({ lo: greatest(a.lo, b.lo), hi: least(a.hi, b.hi) }),
      holding[0] ?? rangeOf(narrowestType(range)),
    );
    const most = this.machine.nextWidth(need);
    const key = `${widest.lo} ${widest.hi} ${most}`;
    let leaving = this.typical.get(key);
    if (!leaving) {
      leaving = Array.from({ length: this.count }, (): RouteEdge[] => []);
      for (const edge of findEdges(this.machine, this, widest, most)) leaving[edge.from].push(edge);
      this.typical.set(key, leaving);
      this.meter.spend(NETWORK_WORK * this.machine.templates.length);
    }
    return leaving;
  }
}

export const isWhole = (node: RouteNode): boolean => (node & 1) === 1;

/** The bits of a value that are still right after it enters a type. */
export function bitsAfter(bits: Need, range: Range, type: IntType): Need {
  return bits === EXACT && fits(range, type) ? EXACT : Math.min(bits, type.bits);
}

function findEdges(machine: Machine, graph: RoutingGraph, range: Range, need: Need): RouteEdge[] {
  const edges: RouteEdge[] = [];
  const outlets = new Map(
    machine.templates.filter(({ wires }) => wires.length > 0).map(({ part, wires }) => [part, wires]),
  );
  for (const whole of need === EXACT ? [true] : [true, false]) {
    const enter = (part: Holder | Memory): RouteNode | undefined => {
      const bits = bitsAfter(whole ? EXACT : need, range, part.type);
      return bits >= need ? graph.holding(part, bits === EXACT) : undefined;
    };
    for (const [part, all] of outlets)
      for (const file of new Set(all.map((wire) => wire.file))) {
        const to = enter(file);
        const wires = all.filter((wire) => wire.file === file);
        if (to !== undefined) edges.push({ kind: 'wire', from: graph.outlet(part, whole), to, wires, file });
      }
    for (const template of machine.templates) {
      const { part } = template;
      const [from, to] = [graph.holding(part, whole), graph.outlet(part, whole)];
      if (template.kind === 'move') edges.push({ kind: 'issue', from, to, template, constants: [undefined] });
      if (template.kind === 'read') edges.push({ kind: 'load', from, to, memory: template.part });
      const word = template.kind === 'write' ? enter(template.part) : undefined;
      if (word === undefined) continue;
      for (const holder of machine.sources(template)[1])
        edges.push({ kind: 'store', from: graph.holding(holder, whole), to: word, memory: part as Memory });
    }
  }
  return [...edges, ...opEdges(machine, graph, range, need)];
}

type Reading = Passage & { readonly term: Term; readonly need: Need; readonly holders: Holder[] };

/** The one term that a match reads besides constants, with the holders from which it can and the bits that it needs. */
function soleOperand({ pattern, bindings }: Match): Reading | undefined {
  const carrying = bindings.flatMap(({ term }, input) => (term.op === 'const' ? [] : [input]));
  if (new Set(carrying.map((input) => bindings[input].term)).size !== 1) return undefined;
  return {
    template: pattern.template,
    constants: bindings.map(({ term, need }) => (term.op === 'const' ? { value: term.value, need } : undefined)),
    term: bindings[carrying[0]].term,
    need: Math.max(...carrying.map((input) => bindings[input].need)),
    holders: pattern.holders[carrying[0]].filter((one) =>
      carrying.every((input) => pattern.holders[input].includes(one)),
    ),
  };
}

const constantsIn = (edge: RouteEdge): number => (edge.kind === 'issue' ? edge.constants.filter(Boolean).length : 0);

function opEdges(machine: Machine, graph: RoutingGraph, range: Range, need: Need): RouteEdge[] {
  const terms = new Algebra(machine.core.span);
  const probe = terms.leaf({ op: 'unknown' }, range);
  const matcher = new Matcher(terms, machine.idioms);
  const [singles, doubles]: RouteEdge[][] = [[], []];
  const starts = (reading: { need: Need; holders: Holder[] }): RouteNode[] =>
    reading.holders.flatMap((holder) =>
      (need !== EXACT && reading.need <= need ? [true, false] : [true]).map((whole) => graph.holding(holder, whole)),
    );
  const makers = new Map<string, Reading[]>();
  const makersOf = (term: Term, bits: Need): Reading[] => {
    const key = `${term.id} ${bits}`;
    if (!makers.has(key)) {
      const scaling = machine.patterns.filter(({ operators }) => operators.has('mul') || operators.has('shl'));
      const found = scaling.flatMap((other) =>
        matcher.all(other, term, bits).flatMap((match) => soleOperand(match) ?? []),
      );
      makers.set(
        key,
        found.filter((first) => first.term === probe),
      );
    }
    return makers.get(key)!;
  };
  for (const pattern of machine.patterns.filter(({ template }) => !template.isConditional))
    for (const match of [...new Set([EXACT, need])].flatMap((asked) => matcher.all(pattern, probe, asked))) {
      const last = soleOperand(match);
      if (!last) continue;
      const { template, constants, term } = last;
      const edge = {
        kind: 'issue',
        to: graph.outlet(template.part, match.bits === EXACT),
        template,
        constants,
      } as const;
      if (term === probe) singles.push(...starts(last).map((from) => ({ ...edge, from })));
      else if (term.op === 'mul')
        for (const first of makersOf(term, last.need)) {
          const wire = first.template.wires.find(
            ({ file }) => last.holders.includes(file) && survives(term.range, last.need, file.type),
          );
          if (wire)
            doubles.push(...starts(first).map((from) => ({ ...edge, from, first: { ...first, file: wire.file } })));
        }
    }
  const direct = new Set(singles.map(({ from, to }) => from * graph.count + to));
  // Those that need no constant come first, since few others can be cheaper.
  singles.sort((a, b) => constantsIn(a) - constantsIn(b));
  return [...singles, ...doubles.filter(({ from, to }) => !direct.has(from * graph.count + to))];
}

export interface ShortestPaths {
  /** The least cost of reaching each node. */
  readonly cost: Float64Array;
  /** The last edge of that route; none where it starts. */
  readonly last: readonly (RouteEdge | undefined)[];
}

/** Dijkstra's algorithm from the nodes whose cost is finite, until it reaches a target. `cost` is updated in place. */
export function shortestPaths(
  leaving: RouteEdges,
  cost: Float64Array,
  price: (edge: RouteEdge) => number,
  targets: readonly RouteNode[] = [],
): ShortestPaths {
  const last = new Array<RouteEdge | undefined>(cost.length);
  const open: RouteNode[] = [];
  for (let node = 0; node < cost.length; node++) if (cost[node] < Infinity) open.push(node);
  while (open.length > 0) {
    let nearest = 0;
    for (let at = 1; at < open.length; at++) if (cost[open[at]] < cost[open[nearest]]) nearest = at;
    const [node] = open.splice(nearest, 1);
    if (targets.includes(node)) break;
    for (const edge of leaving[node]) {
      if (cost[edge.to] <= cost[node]) continue;
      const total = cost[node] + price(edge);
      if (total >= cost[edge.to]) continue;
      if (cost[edge.to] === Infinity) open.push(edge.to);
      cost[edge.to] = total;
      last[edge.to] = edge;
    }
  }
  return { cost, last };
}
