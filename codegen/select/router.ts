/**
 * Prices routes. A route through an op needs constants, and a constant needs a route, so prices come in levels: the
 * routes of one level take their constants from the level below, and level 0 has only immediates read in place.
 */
import type { Immediate, Memory, RegisterFile } from '../../model/core.js';
import { bitsToChoose, magnitude, point, type Range } from '../../model/integers.js';
import type { Machine } from '../machine/machine.js';
import type { Holder } from '../machine/templates.js';
import { EXACT, type Need } from '../terms/term.js';
import type { Prices } from './prices.js';
import {
  bitsAfter,
  type Constant,
  type Passage,
  type RouteEdge,
  type RouteEdges,
  type RouteNode,
  type RoutingGraph,
} from './routes.js';

export const TOP_LEVEL = 4;

/** Where a constant can come from: a field, a word of a memory's image, or a register that keeps it for good. */
export interface ConstantOrigin {
  readonly part: Immediate | Memory | RegisterFile;
  readonly node: RouteNode;
  readonly cost: number;
}

export interface Surroundings {
  /** Memories that turn as a whole. No word of theirs stays put, and their addresses are computed. */
  readonly turning: ReadonlySet<Memory>;
  /** The RAMs hold nothing at power-up, so a constant there has first to be stored by the start-up code. */
  readonly blankRam: boolean;
  /** The router of the start-up code, which can leave constants in registers. Absent for that router itself. */
  readonly startUp?: Router;
}

const ADDRESS_ARITHMETIC = 1.2;
/** A ROM is the better place for a constant, unless it is much the busier. */
const RAM_CONSTANT = 0.4;

/** Where a constant is kept in the caches of its network. Reset supplies 0, and 1 is the most useful of the rest. */
const slotOf = (value: bigint, level: number): number =>
  3 * level + (value === 0n ? 0 : magnitude(value) === 1n ? 1 : 2);

export const addressNeed = (memory: Memory): Need => bitsToChoose(memory.depth);

/** The routes of all values with the same range and need. */
export class Network {
  readonly constantOrigins: (readonly ConstantOrigin[])[] = [];
  readonly constantCosts = new WeakMap<readonly Holder[], number[]>();
  private readonly priced = new Map<RouteEdge, number[]>();
  private readonly wires = new Map<RegisterFile, readonly RouteEdge[]>();
  private readonly arcs: number[][][] = [];
  private readonly rows = new Map<number, Float64Array>();

  constructor(
    private readonly router: Router,
    readonly leaving: RouteEdges,
  ) {}

  price(edge: RouteEdge, level = TOP_LEVEL): number {
    let levels = this.priced.get(edge);
    if (!levels) this.priced.set(edge, (levels = []));
    return (levels[level] ??= this.router.priceEdge(edge, level));
  }

  wiresInto(file: RegisterFile): readonly RouteEdge[] {
    if (!this.wires.has(file))
      this.wires.set(
        file,
        this.leaving.flat().filter((edge) => edge.kind === 'wire' && edge.file === file),
      );
    return this.wires.get(file)!;
  }

  /** The least cost from one node to each other. */
  from(node: RouteNode, level = TOP_LEVEL): Float64Array {
    const key = node * (TOP_LEVEL + 1) + level;
    let row = this.rows.get(key);
    if (!row) {
      row = this.search(node, level);
      this.rows.set(key, row);
    }
    return row;
  }

  /** Dijkstra's algorithm, on the cheapest edge between each two nodes. */
  private search(start: RouteNode, level: number): Float64Array {
    const cost = new Float64Array(this.leaving.length).fill(Infinity);
    const arcs = (this.arcs[level] ??= []);
    cost[start] = 0;
    this.router.graph.meter.spend(cost.length);
    for (const open = [start]; open.length > 0;) {
      let nearest = 0;
      for (let at = 1; at < open.length; at++) if (cost[open[at]] < cost[open[nearest]]) nearest = at;
      const node = open[nearest];
      open[nearest] = open[open.length - 1];
      open.pop();
      const own = (arcs[node] ??= this.cheapestEdges(node, level));
      for (let at = 0; at < own.length; at += 2) {
        const to = own[at] | 0;
        if (cost[node] + own[at + 1] >= cost[to]) continue;
        if (cost[to] === Infinity) open.push(to);
        cost[to] = cost[node] + own[at + 1];
      }
    }
    return cost;
  }

  /** Nodes and prices, turn about. An edge with constants is priced only if it could be the cheapest. */
  private cheapestEdges(node: RouteNode, level: number): number[] {
    const { prices } = this.router;
    const least = new Map<RouteNode, number>();
    for (const edge of this.leaving[node]) {
      const known = least.get(edge.to) ?? Infinity;
      if (edge.kind === 'issue' && prices.issue(edge.template) >= known) continue;
      const price = this.price(edge, level);
      if (price < known) least.set(edge.to, price);
    }
    return [...least].flat();
  }

  /** The least cost from a node into any of the parts. */
  distance(node: RouteNode, parts: Iterable<Holder | Memory>, level = TOP_LEVEL): number {
    const row = this.from(node, level);
    let best = Infinity;
    for (const part of parts) {
      const partial = this.router.graph.holding(part, false);
      best = Math.min(best, row[partial], row[partial + 1]);
    }
    return best;
  }
}

export class Router {
  readonly machine: Machine;
  /** For each of the machine's holders, the node of its low bits. That of the whole value is the next. */
  readonly holderNodes: readonly RouteNode[];
  private reached?: ReadonlySet<Holder>;
  private readonly indices = new WeakMap<readonly Holder[], number[]>();
  private readonly networks = new Map<RouteEdges, Network>();

  constructor(
    readonly graph: RoutingGraph,
    readonly prices: Prices,
    readonly surroundings: Surroundings,
  ) {
    this.machine = graph.machine;
    this.holderNodes = this.machine.holders.map((holder) => graph.holding(holder, false));
  }

  /** Their places among the machine's holders. */
  indicesOf(holders: readonly Holder[]): readonly number[] {
    let indices = this.indices.get(holders);
    if (!indices) this.indices.set(holders, (indices = holders.map((holder) => this.machine.holders.indexOf(holder))));
    return indices;
  }

  /** The files that the result of some op can reach. */
  get computed(): ReadonlySet<Holder> {
    if (this.reached) return this.reached;
    const { core } = this.machine;
    const network = this.network({ lo: 0n, hi: 1n }, 1);
    const reached = (file: RegisterFile): boolean =>
      core.units.some((unit) => network.distance(this.graph.outlet(unit, true), [file]) < Infinity);
    return (this.reached = new Set(core.files.filter(reached)));
  }

  network(range: Range, need: Need): Network {
    const leaving = this.graph.leaving(range, need);
    let network = this.networks.get(leaving);
    if (!network) this.networks.set(leaving, (network = new Network(this, leaving)));
    return network;
  }

  constantOrigins({ value, need }: Constant, level: number): readonly ConstantOrigin[] {
    const known = this.network(point(value), need).constantOrigins;
    return (known[slotOf(value, level)] ??= this.findOrigins({ value, need }, level));
  }

  private findOrigins({ value, need }: Constant, level: number): ConstantOrigin[] {
    const { core } = this.machine;
    const { turning, startUp, blankRam } = this.surroundings;
    const offer = (part: ConstantOrigin['part'], cost: () => number): ConstantOrigin[] => {
      const bits = bitsAfter(EXACT, point(value), part.type);
      const origin = bits >= need && { part, node: this.graph.holding(part, bits === EXACT), cost: cost() };
      return origin && origin.cost < Infinity ? [origin] : [];
    };
    // Reset leaves a zero in every register. Anything else has to be put there.
    const keeping = (file: RegisterFile): number => {
      const possible =
        value === 0n ||
        (startUp !== undefined &&
          [1, 2, TOP_LEVEL].some((depth) => startUp.constantCost({ value, need }, [file], depth) < Infinity));
      return possible ? this.prices.keeping(file, value) : Infinity;
    };
    return [
      ...this.machine.holders.flatMap((part) =>
        part.kind === 'file' ? [] : offer(part, () => this.prices.field(part)),
      ),
      ...core.files.flatMap((part) => (part.isChain ? [] : offer(part, () => keeping(part)))),
      ...core.memories.flatMap((part) =>
        level > 0 && !turning.has(part) && !(blankRam && !startUp && part.data.length > 0)
          ? offer(part, () => (part.data.length > 0 ? RAM_CONSTANT * (blankRam ? 1.5 : 1) : 0))
          : [],
      ),
    ];
  }

  constantCost(constant: Constant, holders: readonly Holder[], level: number): number {
    const network = this.network(point(constant.value), constant.need);
    if (!network.constantCosts.has(holders)) network.constantCosts.set(holders, []);
    const known = network.constantCosts.get(holders)!;
    const slot = slotOf(constant.value, level);
    if (known[slot] !== undefined) return known[slot];
    let best = Infinity;
    for (const { part, node, cost } of this.constantOrigins(constant, level)) {
      if (cost >= best) continue;
      if (holders.includes(part as Holder)) best = cost;
      else if (level > 0) best = Math.min(best, cost + network.distance(node, holders, level));
    }
    known[slot] = best;
    return best;
  }

  priceEdge(edge: RouteEdge, level: number): number {
    if (edge.kind === 'wire') return Math.min(...edge.wires.map((wire) => this.prices.wire(wire)));
    if (edge.kind !== 'issue') return this.accessCost(edge.memory, edge.kind === 'load' ? 'read' : 'write', level);
    return this.pricePassage(edge, level) + (edge.first ? this.pricePassage(edge.first, level) : 0);
  }

  private pricePassage({ template, constants }: Passage, level: number): number {
    const sources = this.machine.sources(template);
    return constants.reduce(
      (sum, constant, input) => sum + (constant ? this.constantCost(constant, sources[input], level - 1) : 0),
      this.prices.issue(template),
    );
  }

  /** An access and its address, which is taken to be a small one. */
  accessCost(memory: Memory, kind: 'read' | 'write', level = TOP_LEVEL): number {
    const template = this.machine.template(memory, kind)!;
    const address =
      this.surroundings.turning.has(memory) && !memory.rotates && !this.machine.symbolic.includes(memory)
        ? ADDRESS_ARITHMETIC
        : this.constantCost({ value: 1n, need: addressNeed(memory) }, this.machine.sources(template)[0], level - 1);
    return this.prices.issue(template) + address;
  }
}
