/** The forms of a core with an instruction table: one or more for each slot that some word can do on its own. */
import {
  hasRegisters,
  routeOf,
  type Condition,
  type Core,
  type RegisterFile,
  type Unit,
  type View,
} from '../../model/core.js';
import { operandsOf, type Expression } from '../../model/expression.js';
import { gather } from '../../model/bit-runs.js';
import { choicesOf, completed, isCoded, maskOf, settingsOf } from '../../model/instruction-table.js';
import type { Argument, CodedOperand, Given, Setting, TableEntry } from '../../model/instruction-table.js';
import type { Source } from '../../model/program.js';
import { isNode, keyOf, leavesOf, nodesOf, slotsOf, type Effect, type Node, type Tree } from '../encoding/effects.js';
import { keepsBits, specialCases } from './expressions.js';
import type { Form, FormWire } from './forms.js';
import { isTied, type Holders } from './holders.js';
import { instanceOf, type InstructionSet } from './instruction-set.js';

/** Selection is offered a conditional op only if its condition is one flag, and it passes on, adds or subtracts. */
const isWorthACondition = (expression: Expression): boolean =>
  expression.kind !== 'apply' ||
  (['add', 'sub', 'neg'].includes(expression.op) && expression.args.every(({ kind }) => kind !== 'apply'));

type Draft = Omit<Form, 'formats'>;

/** Where a value goes, by the part that it comes from. */
type Wires = (source: string) => FormWire[];

class SlotReader {
  readonly forms: Draft[] = [];

  constructor(
    private readonly core: Core,
    private readonly holders: Holders,
    /** The operands that are settled, since they are tied to each other. */
    private readonly setting: Setting,
    private readonly spoils: readonly string[],
  ) {}

  read({ memory, args: [to, value] }: Effect, condition: Condition | undefined): void {
    const { core, holders, forms, spoils } = this;
    if (memory) {
      const inputs = [this.holdersOf(to, `${memory} address`), this.holdersOf(value, memory)];
      return void forms.push({ action: { kind: 'write', part: memory }, inputs, wires: [], spoils });
    }
    const targets = this.choices(to as Argument).map((source) => ({ source, part: core.parts.get(source.part)! }));
    const files = targets.flatMap(({ source, part }) =>
      part.kind === 'file' && holders.classOf(source) ? { file: holders.classOf(source)!, part } : [],
    );
    const wiresTo =
      (some: typeof files): Wires =>
      (source) =>
        some.map(({ file, part }) => ({ file, bus: this.busOf(source, part) }));
    if (condition) {
      for (const target of isNode(value) && value.kind === 'op' ? files : [])
        if (holders.files.get(target.file)!.size === 1) this.make(value as Node, wiresTo([target]), spoils, condition);
      return;
    }
    if (files.length > 0) this.deliver(value, wiresTo(files), spoils);
    for (const { source, part } of targets) {
      if (part.kind === 'output')
        forms.push({
          action: { kind: 'send', part: part.name },
          inputs: [this.holdersOf(value, 'ports')],
          wires: [],
          spoils,
        });
      if (part.kind === 'view') this.writeView(part, source, value);
    }
  }

  private busOf(source: string, to: RegisterFile | View): string | undefined {
    const route = routeOf(this.core, source, to);
    return route === source ? undefined : route;
  }

  private choices(argument: Argument): Source[] {
    if ('source' in argument || !isCoded(argument.operand) || maskOf(argument.operand) & ~this.setting.mask)
      return choicesOf(argument);
    return [argument.operand.codes.get(gather(argument.operand.runs, this.setting.bits))!];
  }

  private writeView(view: View, register: Source, value: Tree): void {
    const { holders, spoils } = this;
    const file = holders.classOf(register);
    if (!file || holders.files.get(file)!.size > 1) return;
    const from = isNode(value) ? value.part : choicesOf(value)[0].part;
    const inputs = [this.holdersOf(value, view.name), ...(keepsBits(view, holders.files.get(file)!) ? [[file]] : [])];
    this.forms.push({
      action: { kind: 'view write', view, bus: this.busOf(from, view) },
      inputs,
      wires: [{ file }],
      spoils,
    });
  }

  /** The forms that bring a tree's value onto these wires. */
  private deliver(value: Tree, wires: Wires, spoils: readonly string[]): void {
    if (isNode(value)) return this.make(value, wires, spoils);
    if ('operand' in value && !isCoded(value.operand)) {
      const { operand } = value;
      const part = operand.shift === 0 && this.holders.field(operand);
      if (part)
        this.forms.push({
          action: { kind: 'move', part },
          inputs: [[part]],
          wires: wires(operand.immediate.name),
          spoils,
        });
      return;
    }
    for (const source of this.choices(value)) {
      const part = this.core.parts.get(source.part)!;
      const file = hasRegisters(part) && this.holders.classOf(source);
      const own = { wires: wires(part.name), spoils };
      if (part.kind === 'input') this.forms.push({ action: { kind: 'receive', part: part.name }, inputs: [], ...own });
      else if (file) {
        const action =
          part.kind === 'view' ? ({ kind: 'view read', view: part } as const) : ({ kind: 'move', part: file } as const);
        this.forms.push({ action, inputs: [[file]], ...own });
      }
    }
  }

  private make(node: Node, wires: Wires, spoils: readonly string[], condition?: Condition): void {
    const own = { wires: wires(node.part), spoils };
    if (node.kind === 'read')
      return void this.forms.push({
        action: { kind: 'read', part: node.part },
        inputs: [this.holdersOf(node.args[0], `${node.part} address`)],
        ...own,
      });
    const given = node.args.map((arg): Given | number => {
      if (isNode(arg)) return 0;
      return 'source' in arg ? (arg.constant === undefined ? 0 : arg) : isCoded(arg.operand) ? 0 : arg.operand.shift;
    });
    const inputs = node.args.flatMap((arg, at) =>
      typeof given[at] === 'number'
        ? [this.holdersOf(arg, (this.core.parts.get(node.part) as Unit).owner ?? node.part)]
        : [],
    );
    const result = this.core.parts.get(node.part) as Unit;
    const action = { kind: 'op', result, op: node.op, inputs: given, condition } as const;
    if (!condition)
      return void this.forms.push(
        { action, inputs, ...own },
        ...specialCases({ action, inputs, ...own }, this.holders),
      );
    const flags = operandsOf(condition.expression).map((part) => [this.holders.classOf({ part, register: 0 })!]);
    if (flags.length === 1) this.forms.push({ action, inputs: [...inputs, ...flags, [own.wires[0].file]], ...own });
  }

  /** Where an input finds a tree's value. What is no register or immediate reaches it over a chain. */
  private holdersOf(tree: Tree, reader: string): string[] {
    const { holders } = this;
    const chained = (value: Tree, source: string): string => {
      const file = holders.chain(source, isNode(value) && value.kind === 'op' ? reader : undefined);
      this.deliver(value, () => [{ file }], []);
      return file;
    };
    if (isNode(tree)) return [chained(tree, tree.part)];
    if ('operand' in tree && !isCoded(tree.operand)) return [holders.field(tree.operand)];
    const all = this.choices(tree).flatMap((source) => {
      const { kind } = this.core.parts.get(source.part)!;
      return kind === 'file'
        ? (holders.classOf(source) ?? [])
        : kind === 'immediate'
          ? []
          : chained({ source }, source.part);
    });
    return [...new Set(all)];
  }
}

export function tableForms(core: Core, holders: Holders, set: InstructionSet): Form[] {
  const readers = new Map<string | undefined, number>();
  for (const entry of set.entries)
    for (const { args } of slotsOf(core, entry))
      for (const source of leavesOf(args[1]).flatMap(choicesOf))
        if (source.register !== undefined)
          readers.set(holders.classOf(source), (readers.get(holders.classOf(source)) ?? 0) + 1);
  /** Of two registers, the one that fewer slots read is spoilt. */
  const spoilCost = (register: Source): number =>
    holders.classOf(register) ? 1 + (readers.get(holders.classOf(register)) ?? 0) / 1e6 : Infinity;

  const isOffered = ({ part, op }: Node): boolean => {
    const { owner, ops } = core.parts.get(part) as Unit;
    return !owner && isWorthACondition(ops.find(({ name }) => name === op)!.expression);
  };

  const draftsOf = (entry: TableEntry, slot: Effect): Draft[] => {
    const leaves = slot.args.flatMap(leavesOf);
    // An op that works in place spoils its operand, even if only a further result is wanted.
    const isFurther = nodesOf(slot.args[1]).some(({ part }) => (core.parts.get(part) as Unit).owner);
    const targets = slotsOf(core, entry).flatMap((other) =>
      isFurther && other !== slot && !other.memory ? leavesOf(other.args[0]) : [],
    );
    const tied = [
      ...leaves.filter((leaf) => isTied(leaf, [...leaves, ...targets])),
      ...(entry.condition ? [entry.condition] : []),
    ];
    const operands = new Set(
      tied.flatMap((leaf): CodedOperand[] => ('operand' in leaf && isCoded(leaf.operand) ? [leaf.operand] : [])),
    );
    const {
      args: [, value],
    } = slot;
    if (entry.condition && !(isNode(value) && value.kind === 'op' && isOffered(value))) return [];
    return [...settingsOf([...operands], entry)].flatMap((setting) => {
      const word = set.samplesOf(entry, setting, 2)[0] ?? (completed(core, entry, setting) as { word?: bigint }).word;
      const instance = word !== undefined && instanceOf(entry, [slot], word);
      const alone = instance && set.wordFor(instance, spoilCost);
      if (!alone) return [];
      const spoils = [...new Set(alone.spoils.map((register) => holders.classOf(register)!))].sort();
      const name = instance.condition && choicesOf(instance.condition)[0].part;
      const reader = new SlotReader(core, holders, setting, spoils);
      reader.read(
        slot,
        core.conditions.find((one) => one.name === name),
      );
      return reader.forms.filter(({ inputs }) => inputs.every(({ length }) => length > 0));
    });
  };

  const slots = new Map<string, { drafts: Draft[]; formats: bigint }>();
  for (const [at, entry] of set.entries.entries())
    for (const slot of slotsOf(core, entry)) {
      const key = keyOf(slot) + (entry.condition ? keyOf(entry.condition) : '');
      if (!slots.has(key)) slots.set(key, { drafts: draftsOf(entry, slot), formats: 0n });
      slots.get(key)!.formats |= 1n << BigInt(at);
    }
  return [...slots.values()].flatMap(({ drafts, formats }) =>
    drafts.map((draft) => ({ ...draft, formats, wires: draft.wires.map((wire) => ({ ...wire, formats })) })),
  );
}
