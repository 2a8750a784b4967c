/** Brings a value from wherever it is to where it is wanted, appending the transfers of the cheapest open route. */
import type { Memory, RegisterFile } from '../../model/core.js';
import { point, wrapTo, type Range } from '../../model/integers.js';
import type { Span } from '../../model/source.js';
import type { Operand, Template } from '../../model/transfer.js';
import { MemoryFull } from '../lower/layout.js';
import type { Holder } from '../machine/templates.js';
import type { Cover, Option, Step, Use } from '../select/cover.js';
import { addressNeed, TOP_LEVEL, type Network, type Router } from '../select/router.js';
import { bitsAfter, isWhole, travel, type Constant, type Leg, type Stop } from '../select/routes.js';
import { EXACT, type Need } from '../terms/term.js';
import type { Inventory, Word } from './inventory.js';
import { holderOf, Issuer, type Supplier } from './issue.js';
import { copyOf, type Copy, type Entry, type Sequence } from './sequence.js';

/** What is being carried, and how many levels of constants its route may still call for. */
interface Cargo {
  readonly content: Step | bigint;
  readonly range: Range;
  readonly need: Need;
  readonly level: number;
  readonly note: string;
}

/** The cargo at one stop. An operand is pinned. */
type Carrier = { readonly bits: Need } & (
  { readonly operand: Operand } | { readonly entry: Entry } | { readonly word: Word }
);

interface Origin {
  readonly stop: Stop;
  readonly cost: number;
  start(): Carrier | undefined;
}

/** Where a journey ends: in one of some holders, or by a new write to one file. */
type Goal = readonly Holder[] | { readonly file: RegisterFile; readonly reserved?: number };

export interface Habits {
  isLazy(step: Step): boolean;
  /** A constant that would have stayed in a register, had one been set aside from the start. */
  wish(file: RegisterFile, value: bigint): void;
}

const TRIES = 8;
/** What the busiest resource costs more than an idle one. */
const BALANCE = 1.2;

export class Courier {
  readonly issuer: Issuer;
  /** Of the task in hand. */
  span: Span;
  private readonly router: Router;

  constructor(
    private readonly cover: Cover,
    private readonly sequence: Sequence,
    private readonly inventory: Inventory,
    private readonly habits: Habits,
  ) {
    this.router = cover.solver.router;
    this.issuer = new Issuer(this.router.machine, sequence);
    this.span = cover.lowered.terms.span;
  }

  supplier({ step, need }: Omit<Use, 'sources'>, sources: readonly Holder[]): Supplier {
    const cargo = this.cargoOf(step, need);
    const placed = this.inventory
      .of(step)
      .copies.some((copy) => sources.includes(copy.file) && this.sequence.isAlive(copy));
    const turn = placed ? 0 : !this.habits.isLazy(step) ? 1 : step.cheap ? 3 : 2;
    return { content: cargo.content, need, turn, supply: (holders) => this.carry(cargo, holders) };
  }

  /** Writes a step's value to a file afresh, even if it is there already. */
  write({ step, need }: Omit<Use, 'sources'>, file: RegisterFile, reserved?: number): Copy | undefined {
    const operand = this.carry(this.cargoOf(step, need), { file, reserved });
    const copy = operand && copyOf(operand);
    if (copy) this.sequence.unpin(copy);
    return copy;
  }

  /** Carries out a step, in the way that is cheapest just now. */
  perform(step: Step): Carrier | undefined {
    const contested = step.options.filter(({ contends }) => contends).length > 1;
    const priced = step.options.map((option) => ({
      option,
      cost: !option.contends ? 1e9 : contested ? this.estimate(step, option) + this.outlook(step, option) : 0,
    }));
    for (const { option } of priced.sort((a, b) => a.cost - b.cost)) {
      const carrier = this.sequence.attempt(() => this.performAs(step, option));
      if (carrier) return carrier;
    }
    return undefined;
  }

  /** Puts a step's value in a spare word of RAM. */
  spill(step: Step, memory: Memory, need: Need): Word | undefined {
    const [, sources] = this.router.machine.sources(this.router.machine.template(memory, 'write')!);
    return this.store(this.cargoOf(step, need), memory, this.supplier({ step, need }, sources), need);
  }

  /** The cost of bringing a step's value from where it is now. */
  distance({ step, need, sources }: Use): number {
    const cargo = this.cargoOf(step, need);
    const network = this.router.network(cargo.range, need);
    return Math.min(
      Infinity,
      ...this.origins(cargo, network).map(({ stop, cost }) => cost + network.distance(stop, sources)),
    );
  }

  private cargoOf(step: Step, need: Need): Cargo {
    const { term } = step;
    if (term.op === 'const' && step.options.length === 0)
      return this.constantCargo({ value: term.value, need }, TOP_LEVEL);
    return { content: step, range: term.range, need, level: TOP_LEVEL, note: term.name ?? '' };
  }

  private constantCargo({ value, need }: Constant, level: number): Cargo {
    return { content: value, range: point(value), need, level, note: String(value) };
  }

  private constantSupplier(constant: Constant, level: number): Supplier {
    const cargo = this.constantCargo(constant, level);
    return { content: constant.value, need: constant.need, turn: 3, supply: (holders) => this.carry(cargo, holders) };
  }

  private addressSupplier({ memory, address }: Omit<Word, 'bits'>, level: number): Supplier | undefined {
    const need = addressNeed(memory);
    if (typeof address === 'number') return this.constantSupplier({ value: BigInt(address), need }, level - 1);
    if (address.op === 'const' && level < TOP_LEVEL)
      return this.constantSupplier({ value: address.value, need }, level - 1);
    const [sources] = this.router.machine.sources(this.router.machine.template(memory, 'read')!);
    const use = this.cover.use(address, need, sources);
    return use && this.supplier(use, sources);
  }

  private burden(resource: string): number {
    return BALANCE * ((this.sequence.load.get(resource) ?? 0) / this.sequence.heaviest) ** 2;
  }

  private estimate(step: Step, { template, operands }: Option): number {
    const own = template ? this.router.prices.issue(template) + this.burden(template.part.name) : 0;
    return step.options.length === 1 ? own : operands.reduce((sum, use) => sum + this.distance(use), own);
  }

  /** What it will cost to get an option's result to the step's users. */
  private outlook(step: Step, option: Option): number {
    const from = this.stopOf(option);
    const costs = step.users.map(({ need, sources }) =>
      Math.min(50, this.router.network(step.term.range, need).distance(from, sources)),
    );
    return costs.reduce((a, b) => a + b, 0) / Math.max(1, costs.length);
  }

  private stopOf({ template, operands, bits }: Option): Stop {
    const { stops } = this.router;
    return template ? stops.outlet(template.part, bits === EXACT) : stops.holding(operands[0].sources[0], true);
  }

  private performAs(step: Step, { template, operands, bits }: Option): Carrier | undefined {
    const { term } = step;
    if (term.op === 'load' && term.cell && this.inventory.overwritten.has(term.cell)) return undefined;
    if (!template) {
      const [use] = operands;
      const goal = term.op === 'snapshot' ? { file: use.sources[0] as RegisterFile } : use.sources;
      const operand = this.carry(this.cargoOf(use.step, use.need), goal);
      return operand && this.noted(step, { operand, bits });
    }
    const label = {
      span: step.lazy ? this.span : term.span,
      note: term.name ?? '',
      place: term.op === 'load' ? term.place : undefined,
    };
    const entry = this.issuer.issue(
      template,
      operands.map((use) => this.supplier(use, use.sources)),
      label,
    );
    return entry && this.noted(step, { entry, bits });
  }

  /** Remembers where a value has been, unless it is made afresh for each user anyway. */
  private noted(content: Step | bigint, carrier: Carrier): Carrier {
    if (typeof content === 'bigint' || this.habits.isLazy(content)) return carrier;
    if ('entry' in carrier) this.inventory.add(content, 'results', carrier);
    else if ('word' in carrier) this.inventory.add(content, 'words', carrier.word);
    else this.inventory.add(content, 'copies', copyOf(carrier.operand)!);
    return carrier;
  }

  private held(copy: Copy | undefined, bits: Need, distance: 0 | 1 = 0): Carrier | undefined {
    return copy && this.sequence.pin(copy) && { operand: { kind: 'register', value: copy, distance }, bits };
  }

  private delivered(
    cargo: Cargo,
    entry: Entry,
    from: Need,
    file: RegisterFile,
    reserved?: number,
  ): Carrier | undefined {
    const bits = bitsAfter(from, cargo.range, file.type);
    const carrier = this.held(this.sequence.deliver(entry, { file, reserved, content: cargo.content, bits }), bits);
    return carrier && this.noted(cargo.content, carrier);
  }

  private origins(cargo: Cargo, network: Network): Origin[] {
    const { content: step, need } = cargo;
    if (typeof step === 'bigint') return this.constantOrigins(step, cargo);
    const { stops } = this.router;
    const { term } = step;
    if (term.op === 'carried') {
      if (!term.updated && this.inventory.overwritten.has(term.cell)) return [];
      const start = (): Carrier | undefined =>
        this.held(this.inventory.registerOf(term.cell), EXACT, term.updated ? 0 : 1);
      return [{ stop: stops.holding(term.cell.file, true), cost: 0, start }];
    }
    if (this.habits.isLazy(step))
      return step.options.map((option) => ({
        stop: this.stopOf(option),
        cost: this.estimate(step, option),
        start: () => this.performAs(step, option),
      }));
    const { copies, results, words } = this.inventory.of(step);
    const origins: Origin[] = [];
    for (const copy of copies.toReversed())
      if (this.bitsOf(step, copy) >= need && this.sequence.isAlive(copy))
        origins.push({
          stop: stops.holding(copy.file, this.bitsOf(step, copy) === EXACT),
          cost: 0,
          start: () => this.held(copy, this.bitsOf(step, copy)),
        });
    for (const { entry, bits } of results.toReversed())
      for (const leg of bits >= need ? network.leaving[stops.outlet(entry.template.part, bits === EXACT)] : [])
        if (
          leg.kind === 'wire' &&
          this.sequence.hasRoomSince(leg.file, entry.index) &&
          this.sequence.wireFor(entry, leg.file)
        )
          origins.push({
            stop: leg.to,
            cost: network.price(leg),
            start: () => this.delivered(cargo, entry, bits, leg.file),
          });
    for (const word of words)
      if (word.bits >= need)
        origins.push({
          stop: stops.holding(word.memory, word.bits === EXACT),
          cost: 0,
          start: () => ({ word, bits: word.bits }),
        });
    return origins;
  }

  /** A snapshot's first copy is its operand's, and whole. */
  private bitsOf(step: Step, copy: Copy): Need {
    return copy.content === step ? copy.bits : EXACT;
  }

  private constantOrigins(value: bigint, { need, level }: Cargo): Origin[] {
    const { inventory, router } = this;
    const origins: Origin[] = [];
    for (const copy of inventory.kept)
      if (copy.content === value && copy.bits >= need)
        origins.push({
          stop: router.stops.holding(copy.file, copy.bits === EXACT),
          cost: 0,
          start: () => this.held(copy, copy.bits),
        });
    for (const { part, stop, cost } of router.constantOrigins({ value, need }, level)) {
      const bits = bitsAfter(EXACT, point(value), part.type);
      const start = (): Carrier | undefined => {
        if (part.kind === 'immediate')
          return { operand: { kind: 'immediate', part, constant: wrapTo(value, part.type) }, bits };
        if (part.kind === 'memory') return this.imaged(part, value, bits);
        const copy = inventory.keep(part, value);
        if (!copy) this.habits.wish(part, value);
        return this.held(copy, bits);
      };
      if (part.kind !== 'file' || inventory.mayKeep(part)) origins.push({ stop, cost, start });
    }
    return origins;
  }

  private imaged(memory: Memory, value: bigint, bits: Need): Carrier | undefined {
    try {
      return { word: { memory, address: this.inventory.layout.constant(memory, value), bits }, bits };
    } catch (error) {
      if (error instanceof MemoryFull) return undefined;
      throw error;
    }
  }

  /** Tries the cheapest route; where it is blocked, the cheapest that avoids the blockage, and so on. */
  private carry(cargo: Cargo, goal: Goal): Operand | undefined {
    const network = this.router.network(cargo.range, cargo.need);
    const origins = this.origins(cargo, network);
    const blocked = new Set<Leg | Origin>();
    for (let tries = 0; tries < TRIES && this.issuer.fuel > 0; tries++) {
      const route = this.route(
        cargo,
        network,
        origins.filter((origin) => !blocked.has(origin)),
        goal,
        blocked,
      );
      if (!route) break;
      let blockage: Leg | Origin = route.origin;
      let furthest = -1;
      const reach = (count: number): Carrier | undefined => {
        const leg = route.legs[count - 1];
        const carrier =
          count === 0
            ? route.origin.start()
            : this.follow(
                cargo,
                leg,
                () => reach(count - 1),
                count === route.legs.length && 'file' in goal ? goal.reserved : undefined,
              );
        if (carrier && count > furthest) [furthest, blockage] = [count, route.legs[count]];
        return carrier;
      };
      const arrived = this.sequence.attempt(() => reach(route.legs.length));
      if (arrived && 'operand' in arrived) return arrived.operand;
      blocked.add(blockage);
    }
    return undefined;
  }

  private route(
    cargo: Cargo,
    network: Network,
    origins: readonly Origin[],
    goal: Goal,
    blocked: ReadonlySet<Leg | Origin>,
  ): { origin: Origin; legs: Leg[] } | undefined {
    const { stops } = this.router;
    const targets =
      'file' in goal ? [] : goal.flatMap((holder) => [stops.holding(holder, true), stops.holding(holder, false)]);
    const there = origins.find(
      ({ stop, cost }) => cost < 0.3 && targets.includes(stop) && origins.every((other) => other.cost >= cost),
    );
    if (there) return { origin: there, legs: [] };
    const cost = new Float64Array(stops.count).fill(Infinity);
    for (const origin of origins) cost[origin.stop] = Math.min(cost[origin.stop], origin.cost);
    const price = (leg: Leg, final = false): number => {
      if (
        blocked.has(leg) ||
        cargo.level === 0 ||
        (leg.kind === 'wire' && !final && !this.sequence.hasRoomNow(leg.file))
      )
        return Infinity;
      const busy =
        leg.kind === 'wire' ? 0 : this.burden(leg.kind === 'issue' ? leg.template.part.name : leg.memory.name);
      return network.price(leg, cargo.level) + busy;
    };
    const { last } = travel(network.leaving, cost, price, targets);
    const endings =
      'file' in goal
        ? network.leaving
            .flat()
            .flatMap((leg) =>
              leg.kind === 'wire' && leg.file === goal.file
                ? [{ stop: leg.from, legs: [leg], cost: cost[leg.from] + price(leg, goal.reserved !== undefined) }]
                : [],
            )
        : targets.map((stop) => ({ stop, legs: [] as Leg[], cost: cost[stop] }));
    const best = endings
      .filter((ending) => ending.cost < Infinity)
      .sort((a, b) => a.cost - b.cost)
      .at(0);
    if (!best) return undefined;
    let { stop } = best;
    const legs: Leg[] = [...best.legs];
    for (let leg = last[stop]; leg; leg = last[(stop = leg.from)]) legs.unshift(leg);
    return { origin: origins.find((origin) => origin.stop === stop && origin.cost === cost[stop])!, legs };
  }

  /** Takes one leg. `before` brings the cargo to its start, and may be called again after an undo. */
  private follow(
    cargo: Cargo,
    leg: Leg,
    before: () => Carrier | undefined,
    reserved: number | undefined,
  ): Carrier | undefined {
    const { content, need, level } = cargo;
    const label = { span: this.span, note: cargo.note };
    const bits = isWhole(leg.to) ? EXACT : need;
    if (leg.kind === 'wire') {
      const from = before();
      return from && 'entry' in from ? this.delivered(cargo, from.entry, from.bits, leg.file, reserved) : undefined;
    }
    const issue = (template: Template, suppliers: Supplier[], place?: Word['place']): Carrier | undefined => {
      const entry = this.issuer.issue(template, suppliers, { ...label, place });
      return entry && this.noted(content, { entry, bits });
    };
    if (leg.kind === 'load') {
      const from = before();
      const address = from && 'word' in from && this.addressSupplier(from.word, level);
      return address ? issue(this.router.machine.template(leg.memory, 'read')!, [address], from.word.place) : undefined;
    }
    const supply = (holders: readonly Holder[]): Operand | undefined => {
      const from = before();
      return from && 'operand' in from && holders.includes(holderOf(from.operand)) ? from.operand : undefined;
    };
    const own = { content: cargo, need, turn: 1, supply };
    if (leg.kind === 'issue')
      return issue(
        leg.template,
        leg.constants.map((constant) => (constant ? this.constantSupplier(constant, level - 1) : own)),
      );
    const word = this.store(cargo, leg.memory, own, bits);
    return word && { word, bits };
  }

  private store(cargo: Cargo, memory: Memory, data: Supplier, bits: Need): Word | undefined {
    const spare = this.inventory.spare(memory, cargo.content);
    const address = spare && this.addressSupplier(spare, cargo.level);
    const label = { span: this.span, note: cargo.note, place: spare?.place };
    if (!address || !this.issuer.issue(this.router.machine.template(memory, 'write')!, [address, data], label))
      return undefined;
    const word = { ...spare, bits };
    this.noted(cargo.content, { word, bits });
    return word;
  }
}
