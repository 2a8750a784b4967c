/**
 * Which words of an instruction table do what is wanted. A word may have slots to spare, and each of those must do no
 * harm: it gives a register its own value, *spoils* one that holds nothing, or stores to a word kept for that.
 *
 * Slots that share an op, an access or bits of the word form a *group*. Transfers that take the same group have to be
 * issued together, and are bundled before scheduling. Bundles then share a word if one entry has a group for each.
 */
import { hasRegisters, type Core, type Memory, type Unit } from '../../model/core.js';
import {
  argumentIn,
  choicesOf,
  completed,
  hasPattern,
  isCoded,
  maskOf,
  withOperand,
} from '../../model/instruction-table.js';
import type { Argument, Setting, TableEntry } from '../../model/instruction-table.js';
import type { Instruction, Source } from '../../model/program.js';
import { isNode, leavesOf, matchesOf, nodesOf, slotsOf, unify } from '../encoding/effects.js';
import type { Effect, Effects, Tree } from '../encoding/effects.js';
import { together, type Identities } from './identities.js';

/** Whether a register may be spoilt, and how much that is minded: `Infinity` if it may not. */
export type SpoilCost = (register: Source) => number;

export interface Filled {
  readonly setting: Setting;
  readonly spoils: readonly Source[];
  readonly cost: number;
}

/** How a bundle can share a word. */
export interface Fit {
  /** A bit for each entry. */
  readonly formats: bigint;
  /** What its groups take, so that no two bundles get the same one. */
  readonly occupies: readonly string[];
  readonly isOneGroup: boolean;
}

const [IDENTITY, DUMP] = [0.01, 0.1];
const NO_SPOILS: SpoilCost = () => Infinity;
/** With more groups than this, an entry is only tried with one of them left out at a time. */
const FEW_GROUPS = 5;
const MOST_SAMPLES = 8;

const workOf = ({ memory, args }: Effect): string[] => [
  ...(memory ? [memory] : []),
  ...args.flatMap(nodesOf).map(({ part, op }) => `${part}.${op}`),
];

export class InstructionSet {
  readonly entries: readonly TableEntry[];
  /** The format of a bundle that has its word to itself. */
  readonly alone: bigint;
  /** The memories whose last word takes unwanted stores. */
  readonly dumps = new Set<string>();
  private readonly groups = new Map<TableEntry, Effect[][]>();
  private readonly work: ReadonlyMap<TableEntry, ReadonlySet<string>>;
  private readonly byWork = new Map<string, readonly TableEntry[]>();
  private readonly closed = new Map<TableEntry, boolean>();

  constructor(
    private readonly core: Core,
    private readonly identities: Identities,
  ) {
    this.entries = core.table!.entries.filter(({ control, actions }) => !control && actions.length > 0);
    this.work = new Map(this.entries.map((entry) => [entry, new Set(slotsOf(core, entry).flatMap(workOf))]));
    this.alone = 1n << BigInt(this.entries.length);
    for (const slots of this.entries.map((entry) => slotsOf(core, entry)))
      for (const slot of slots) if (slots.length > 1 && this.dumping(slot)) this.dumps.add(slot.memory!);
  }

  /** The entries that have an operand for an immediate. */
  formatsWith(immediate: string): bigint {
    const has = ({ operands }: TableEntry): boolean =>
      operands.some((one) => one.kind === 'immediate' && one.immediate.name === immediate);
    return this.entries.reduce((mask, entry, at) => (has(entry) ? mask | (1n << BigInt(at)) : mask), 0n);
  }

  /** The word with these effects whose other slots cost the least. */
  wordFor(wanted: Effects, spoilCost: SpoilCost): (Filled & { readonly instruction: Instruction }) | undefined {
    let best: ReturnType<InstructionSet['wordFor']>;
    const limit = (): number => best?.cost ?? Infinity;
    for (const entry of this.entriesFor(wanted))
      for (const { setting, left } of matchesOf(this.core, entry, wanted))
        for (const filled of this.fill({ setting, spoils: [], cost: 0 }, left, spoilCost, limit)) {
          const instruction = this.finished(entry, filled.setting, wanted);
          if (instruction) best = { ...filled, instruction };
          if (best?.cost === 0) return best;
        }
    return best;
  }

  /** `undefined` if no word has these effects and no others. */
  fit(wanted: Effects, spoilCost: SpoilCost): Fit | undefined {
    if (!this.wordFor(wanted, spoilCost)) return undefined;
    let [formats, isOneGroup] = [0n, false];
    const occupies = new Set<string>();
    for (const entry of this.entriesFor(wanted))
      for (const { setting, left } of matchesOf(this.core, entry, wanted)) {
        const touched = this.groupsOf(entry).filter((group) => group.some((slot) => !left.includes(slot)));
        const spare = touched.flat().filter((slot) => left.includes(slot));
        if (this.fill({ setting, spoils: [], cost: 0 }, spare, spoilCost).next().done) continue;
        isOneGroup ||= touched.length === 1;
        if (!this.isClosed(entry)) continue;
        formats |= 1n << BigInt(this.entries.indexOf(entry));
        for (const group of touched) for (const name of this.namesOf(group)) occupies.add(name);
      }
    return formats
      ? { formats, occupies: [...occupies], isOneGroup }
      : { formats: this.alone, occupies: ['the word'], isOneGroup };
  }

  /** Those that have every op and access that is wanted, the ones with the fewest slots first. */
  private entriesFor({ effects, condition }: Effects): readonly TableEntry[] {
    const work = effects.flatMap(workOf);
    const key = `${work} ${!condition}`;
    if (!this.byWork.has(key)) {
      const able = this.entries.filter(
        (entry) => !entry.condition === !condition && work.every((one) => this.work.get(entry)!.has(one)),
      );
      this.byWork.set(
        key,
        able.sort((a, b) => slotsOf(this.core, a).length - slotsOf(this.core, b).length),
      );
    }
    return this.byWork.get(key)!;
  }

  /** The ways to make these slots harmless that cost less than the limit. */
  private *fill(
    sofar: Filled,
    [slot, ...rest]: readonly Effect[],
    spoilCost: SpoilCost,
    limit = (): number => Infinity,
  ): Generator<Filled> {
    if (sofar.cost >= limit()) return;
    if (!slot) return yield sofar;
    const next = (setting: Setting | undefined, cost: number, spoils: Source[] = []): Iterable<Filled> =>
      setting && sofar.cost + cost < limit()
        ? this.fill({ setting, spoils: [...sofar.spoils, ...spoils], cost: sofar.cost + cost }, rest, spoilCost, limit)
        : [];
    const dump = this.dumping(slot);
    if (dump) return yield* next(together(sofar.setting, dump), DUMP);
    if (slot.memory) return;
    for (const identity of this.identities.of(slot)) yield* next(together(sofar.setting, identity), IDENTITY);
    for (const source of choicesOf(slot.args[0] as Argument))
      if (hasRegisters(this.core.parts.get(source.part)!) && spoilCost(source) < Infinity)
        yield* next(unify(slot.args[0], { source }, sofar.setting), spoilCost(source), [source]);
  }

  /** The bits that make a slot store to the last word of its memory. */
  private dumping({ memory, args: [address] }: Effect): Setting | undefined {
    if (!memory || !('operand' in address) || isCoded(address.operand)) return undefined;
    const source = { part: address.operand.immediate.name };
    const constant = BigInt((this.core.parts.get(memory) as Memory).depth - 1);
    return unify(address, { source, constant }, { mask: 0n, bits: 0n });
  }

  /** An operand that is still open must not take a word from a port. */
  private finished(entry: TableEntry, setting: Setting, { effects }: Effects): Instruction | undefined {
    const isInput = ({ part }: Source): boolean => this.core.parts.get(part)?.kind === 'input';
    const operands = entry.operands.map((operand) =>
      isCoded(operand) && maskOf(operand) & ~setting.mask
        ? { ...operand, codes: new Map([...operand.codes].filter(([, source]) => !isInput(source))) }
        : operand,
    );
    const instruction = completed(this.core, { ...entry, operands }, setting);
    const ports = effects.flatMap(({ args }) => args.flatMap(leavesOf).flatMap(choicesOf)).map(({ part }) => part);
    return 'fault' in instruction || !instruction.receives.every((port) => ports.includes(port))
      ? undefined
      : instruction;
  }

  /** A memory with several ports can be written beside a read. Its reads are still one at a time, as they share a chain. */
  private partsOf({ memory, args }: Effect): string[] {
    const { parts } = this.core;
    const made = args.flatMap(nodesOf).map(({ part }) => (parts.get(part) as Unit).owner ?? part);
    if (!memory) return made;
    return [(parts.get(memory) as Memory).ports > 1 ? `${memory} store` : memory, ...made];
  }

  private namesOf(group: readonly Effect[]): string[] {
    const parts = group.flatMap((slot) => this.partsOf(slot));
    return (parts.length > 0 ? parts : ['move']).map((name) => `${name} slot`);
  }

  private groupsOf(entry: TableEntry): Effect[][] {
    if (this.groups.has(entry)) return this.groups.get(entry)!;
    const bitsOf = ({ args }: Effect): bigint =>
      args.flatMap(leavesOf).reduce((mask, leaf) => ('operand' in leaf ? mask | maskOf(leaf.operand) : mask), 0n);
    const shares = (a: Effect, b: Effect): boolean =>
      (bitsOf(a) & bitsOf(b)) !== 0n || this.partsOf(a).some((part) => this.partsOf(b).includes(part));
    let groups: Effect[][] = [];
    for (const slot of slotsOf(this.core, entry)) {
      const linked = groups.filter((group) => group.some((other) => shares(slot, other)));
      groups = [...groups.filter((group) => !linked.includes(group)), [...linked.flat(), slot]];
    }
    return this.groups.set(entry, groups).get(entry)!;
  }

  /** Whether some word does the work of any two or more of an entry's groups, without the others. */
  private isClosed(entry: TableEntry): boolean {
    if (this.closed.has(entry)) return this.closed.get(entry)!;
    const groups = this.groupsOf(entry);
    const subsets =
      groups.length > FEW_GROUPS
        ? groups.map((_, at) => groups.toSpliced(at, 1))
        : Array.from({ length: 2 ** groups.length - 1 }, (_, bits) => groups.filter((__, at) => (bits >> at) & 1));
    const partial = subsets.filter(({ length }) => length > 1);
    const isClosed =
      partial.length === 0 ||
      this.samplesOf(entry).every((word) =>
        partial.every((some) => this.wordFor(instanceOf(entry, some.flat(), word), NO_SPOILS)),
      );
    return this.closed.set(entry, isClosed).get(entry)!;
  }

  /** Legal words of an entry, which between them have most codes of each operand. No immediate is a special case. */
  samplesOf(entry: TableEntry, from: Setting = entry, most = MOST_SAMPLES): bigint[] {
    const count = Math.min(most, Math.max(1, ...entry.operands.filter(isCoded).map(({ codes }) => codes.size)));
    return Array.from({ length: count }, (_, sample) => {
      const { bits } = entry.operands.reduce((setting: Setting, operand, at) => {
        const codes = isCoded(operand) ? [...operand.codes.keys()] : [-1n];
        const code = codes[(Math.floor((sample * codes.length) / count) + at * sample) % codes.length];
        return withOperand(setting, operand, code) ?? setting;
      }, from);
      return hasPattern(entry, bits) && !('fault' in completed(this.core, entry, { mask: -1n, bits })) ? [bits] : [];
    }).flat();
  }
}

/** What some slots of an entry do in one of its words. */
export function instanceOf({ condition }: TableEntry, slots: readonly Effect[], word: bigint): Effects {
  const given = (tree: Tree): Tree => (isNode(tree) ? { ...tree, args: tree.args.map(given) } : argumentIn(tree, word));
  return {
    effects: slots.map(({ memory, args: [first, second] }) => ({ memory, args: [given(first), given(second)] })),
    condition: condition && argumentIn(condition, word),
  };
}
