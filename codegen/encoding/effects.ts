/**
 * An instruction as its *effects*: for each register, port or word that it writes, the tree of ops and reads that gives
 * the value. Two instructions with the same effects do the same, whichever buses and ports of a memory they use.
 */
import type { Core } from '../../model/core.js';
import { isCoded, operandType, sourceKey, withOperand } from '../../model/instruction-table.js';
import type { Argument, Given, Setting, TableAction, TableEntry } from '../../model/instruction-table.js';
import { wrapTo } from '../../model/integers.js';
import type { Instruction, Source } from '../../model/program.js';

export type Node =
  /** `part` is the unit, or one of its further results. */
  | { readonly kind: 'op'; readonly part: string; readonly op: string; readonly args: readonly Tree[] }
  | { readonly kind: 'read'; readonly part: string; readonly op?: undefined; readonly args: readonly Tree[] };

export type Tree = Node | Argument;

/** A move has its destination and its value, and a store its address and its data. */
export interface Effect {
  /** Absent for a move. */
  readonly memory?: string;
  readonly args: readonly [Tree, Tree];
}

export interface Effects {
  readonly effects: readonly Effect[];
  readonly condition?: Argument;
}

/** An operand that makes no difference to the result. */
export const ANYTHING: Source = { part: '*' };

export const isNode = (tree: Tree): tree is Node => 'args' in tree;

export const leavesOf = (tree: Tree): Argument[] => (isNode(tree) ? tree.args.flatMap(leavesOf) : [tree]);
export const nodesOf = (tree: Tree): Node[] => (isNode(tree) ? [tree, ...tree.args.flatMap(nodesOf)] : []);

function effectsOfActions(core: Core, actions: readonly TableAction[]): Effect[] {
  const treeOf = (argument: Argument): Tree => {
    if ('operand' in argument) return argument;
    const { part: name, port = 0 } = argument.source;
    const part = core.parts.get(name);
    const maker = actions.find((action) =>
      action.kind === 'issue'
        ? part?.kind === 'unit' && action.unit === (part.owner ?? name)
        : action.kind === 'access' && action.memory === name && action.port === port,
    );
    if (!maker) return argument;
    const args = maker.args.map(treeOf);
    return maker.kind === 'issue' ? { kind: 'op', part: name, op: maker.op, args } : { kind: 'read', part: name, args };
  };
  return actions.flatMap((action): Effect[] => {
    if (action.kind === 'issue' || action.args.length < 2) return [];
    const args = [treeOf(action.args[0]), treeOf(action.args[1])] as const;
    return [action.kind === 'access' ? { memory: action.memory, args } : { args }];
  });
}

const known = new WeakMap<TableEntry, readonly Effect[]>();

/** The effects of an entry, with operands among their leaves, are its *slots*. */
export const slotsOf = (core: Core, entry: TableEntry): readonly Effect[] =>
  known.get(entry) ?? known.set(entry, effectsOfActions(core, entry.actions)).get(entry)!;

export function effectsOf(core: Core, instruction: Instruction): Effects {
  const { immediates, issues, accesses, sends, drives, writes, condition } = instruction;
  const given = (from: Source): Given => {
    const source = drives.find(({ bus }) => bus === from.part)?.from ?? from;
    return { source, constant: immediates.get(source.part) };
  };
  const actions: TableAction[] = [
    ...issues.map(({ unit, op, operands }): TableAction => {
      return { kind: 'issue', unit, op, inputs: [...operands.keys()], args: [...operands.values()].map(given) };
    }),
    ...accesses.map(({ memory, port = 0, address, data }): TableAction => {
      return { kind: 'access', memory, port, args: (data ? [address, data] : [address]).map(given) };
    }),
    ...sends.map(({ port, from }): TableAction => ({ kind: 'move', args: [{ source: { part: port } }, given(from)] })),
    ...writes.map(({ file, register, from }): TableAction => {
      return { kind: 'move', args: [{ source: { part: file, register } }, given(from)] };
    }),
  ];
  return {
    effects: effectsOfActions(core, actions),
    condition: condition ? { source: { part: condition } } : undefined,
  };
}

/** The same for equal trees and effects. */
export function keyOf(tree: Tree | Effect): string {
  if ('operand' in tree) return `<${tree.operand.name}>`;
  if ('source' in tree) return sourceKey(tree.source) + (tree.constant ?? '');
  return `${'kind' in tree ? `${tree.part}.${tree.op}` : (tree.memory ?? '')}(${tree.args.map(keyOf).join()})`;
}

/** A setting with the operand bits added that make a slot's tree the given one, if any do. */
export function unify(slot: Tree, tree: Tree, setting: Setting | undefined): Setting | undefined {
  if (!setting) return undefined;
  if (isNode(slot) || isNode(tree))
    return isNode(slot) && isNode(tree) && slot.part === tree.part && slot.op === tree.op
      ? slot.args.reduce<Setting | undefined>((sofar, arg, at) => unify(arg, tree.args[at], sofar), setting)
      : undefined;
  const { source, constant } = tree as Given;
  const isSame = ({ part, register }: Source): boolean => part === source.part && register === source.register;
  if (source === ANYTHING) return setting;
  if ('source' in slot) return isSame(slot.source) && slot.constant === constant ? setting : undefined;
  const { operand } = slot;
  if (isCoded(operand)) {
    for (const [code, one] of operand.codes) if (isSame(one)) return withOperand(setting, operand, code);
    return undefined;
  }
  if (source.part !== operand.immediate.name) return undefined;
  const bits = wrapTo(constant! >> BigInt(operand.shift), operandType(operand));
  return bits << BigInt(operand.shift) === constant ? withOperand(setting, operand, bits) : undefined;
}

export interface Match {
  readonly setting: Setting;
  /** The slots that no effect has taken. */
  readonly left: readonly Effect[];
}

/** Each way to give every effect a slot of an entry. */
export function* matchesOf(core: Core, entry: TableEntry, { effects, condition }: Effects): Generator<Match> {
  function* place(count: number, setting: Setting | undefined, left: readonly Effect[]): Generator<Match> {
    if (!setting) return;
    if (count === effects.length) return yield { setting, left };
    const { memory, args } = effects[count];
    for (const slot of left) {
      const next = slot.memory === memory && unify(slot.args[0], args[0], unify(slot.args[1], args[1], setting));
      if (next)
        yield* place(
          count + 1,
          next,
          left.filter((other) => other !== slot),
        );
    }
  }
  const slots = slotsOf(core, entry);
  if (slots.length < effects.length || !entry.condition !== !condition) return;
  yield* place(0, condition ? unify(entry.condition!, condition, entry) : entry, slots);
}
