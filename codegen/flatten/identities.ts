/**
 * An instruction may do more than is wanted of it. A slot that writes a register is harmless if its operands can be set
 * so that the register keeps its value: `acc * 1.0`, or a pointer that steps by a register of zero. Those settings are
 * found by trying the op on corner and random values, so it does not matter how the core's file spells it.
 */
import { widthOf } from '../../model/bit-runs.js';
import { hasRegisters, type Core, type Unit } from '../../model/core.js';
import { evaluateExpression, operandsOf } from '../../model/expression.js';
import { choicesOf, isCoded, operandType, sourceKey, withOperand } from '../../model/instruction-table.js';
import type { Argument, Setting } from '../../model/instruction-table.js';
import { rangeOf, wrapTo, type IntType } from '../../model/integers.js';
import { isNode, keyOf, leavesOf, slotsOf, unify, type Effect, type Node, type Tree } from '../encoding/effects.js';
import { isTied } from './holders.js';

const TRIALS = 300;
const MOST_SETTINGS = 4000;
const NO_BITS: Setting = { mask: 0n, bits: 0n };

/** For each input of an op, its value if that is settled, and the bits that settle it. */
interface Trial {
  readonly values: readonly (bigint | undefined)[];
  readonly setting: Setting;
}

export class Identities {
  /** The registers that are set aside to hold the zero of reset, by their keys. */
  readonly zeroes = new Set<string>();
  private readonly known = new Map<string, Setting[]>();

  constructor(private readonly core: Core) {
    for (const entry of core.table?.entries ?? [])
      for (const slot of slotsOf(core, entry)) {
        const others = slotsOf(core, entry).flatMap((other) => (other === slot ? [] : other.args.flatMap(leavesOf)));
        const to = slot.args[0] as Argument;
        if (!slot.memory && isTied(to, [to, ...others]) && !this.known.has(keyOf(slot))) this.setZeroAside(slot);
      }
    this.known.clear();
  }

  /** The ways to make a slot change nothing. */
  of(slot: Effect): readonly Setting[] {
    const key = keyOf(slot);
    return this.known.get(key) ?? this.known.set(key, slot.memory ? [] : this.find(slot)).get(key)!;
  }

  /** For an op that an access implies, and that no immediate can switch off. */
  private setZeroAside(slot: Effect): void {
    const [, value] = slot.args;
    if (this.of(slot).length > 0 || !isNode(value)) return;
    for (const arg of value.args) {
      const choices = isNode(arg) || isTied(arg, slot.args.flatMap(leavesOf)) ? [] : choicesOf(arg);
      if (choices.length < 2 || this.core.parts.get(choices.at(-1)!.part)!.kind !== 'file') continue;
      const key = sourceKey(choices.at(-1)!);
      if (this.zeroes.has(key)) continue;
      this.zeroes.add(key);
      if (this.find(slot).length > 0) return;
      this.zeroes.delete(key);
    }
  }

  private find({ args: [to, value] }: Effect): Setting[] {
    const inputs = !isNode(value) ? [value] : value.kind === 'op' ? value.args : [];
    const kept = new Map<string, Setting | undefined>();
    return choicesOf(to as Argument).flatMap((source) => {
      const part = this.core.parts.get(source.part)!;
      if (!hasRegisters(part) || (part.kind === 'view' && part.extend)) return [];
      return inputs.flatMap((input, at) => {
        const same = isNode(input) ? undefined : unify(input, { source }, unify(to, { source }, NO_BITS));
        if (!same || !isNode(value)) return same ?? [];
        const key = `${part.name} ${at}`;
        if (!kept.has(key)) kept.set(key, this.keeping(value, at, part.type));
        const rest = kept.get(key);
        return (rest && together(same, rest)) ?? [];
      });
    });
  }

  /** A setting of the other operands with which an op gives back one of them. */
  private keeping(node: Node, kept: number, type: IntType): Setting | undefined {
    const unit = this.core.parts.get(node.part) as Unit;
    const owner = this.core.parts.get(unit.owner ?? unit.name) as Unit;
    const [{ expression }, main] = [unit, owner].map(({ ops }) => ops.find(({ name }) => name === node.op)!);
    const names = owner.inputs.map(({ name }) => name).filter((name) => operandsOf(main.expression).includes(name));
    const types = node.args.map((arg, at) => (at === kept ? [type] : this.typesOf(arg)));
    let trials: Trial[] = [{ values: [], setting: NO_BITS }];
    for (const [at, arg] of node.args.entries())
      trials = trials.flatMap((trial) => this.extended(trial, at === kept ? undefined : arg)).slice(0, MOST_SETTINGS);
    const holds = ({ values }: Trial, round: number): boolean => {
      const given = values.map((value, at) => value ?? sample(types[at][round % types[at].length], round, at));
      const result = evaluateExpression(expression, (name) => given[names.indexOf(name)]);
      return wrapTo(wrapTo(result, unit.type), type) === given[kept];
    };
    const rounds = Array.from({ length: TRIALS }, (_, round) => TRIALS - 1 - round);
    return trials.find((trial) => rounds.every((round) => holds(trial, round)))?.setting;
  }

  private extended({ values, setting }: Trial, arg: Tree | undefined): Trial[] {
    const settled = (value: bigint | undefined, next: Setting | undefined): Trial[] =>
      next ? [{ values: [...values, value], setting: next }] : [];
    if (!arg || isNode(arg)) return settled(undefined, setting);
    if ('source' in arg) return settled(arg.constant, setting);
    const { operand } = arg;
    if (isCoded(operand)) {
      const zeroes = [...operand.codes].filter(([, source]) => this.zeroes.has(sourceKey(source)));
      return [
        ...settled(undefined, setting),
        ...zeroes.flatMap(([code]) => settled(0n, withOperand(setting, operand, code))),
      ];
    }
    const powers = Array.from({ length: widthOf(operand.runs) }, (_, power) => 1n << BigInt(power));
    return [0n, -1n, ...powers].flatMap((bits) =>
      settled(wrapTo(bits, operandType(operand)) << BigInt(operand.shift), withOperand(setting, operand, bits)),
    );
  }

  private typesOf(arg: Tree): IntType[] {
    const names = isNode(arg) ? [arg.part] : choicesOf(arg).map(({ part }) => part);
    return [...new Set(names)].map((name) => (this.core.parts.get(name) as { type: IntType }).type);
  }
}

export const together = (a: Setting, b: Setting): Setting | undefined =>
  (a.bits ^ b.bits) & a.mask & b.mask ? undefined : { mask: a.mask | b.mask, bits: a.bits | b.bits };

/** The first rounds pair the corners of the inputs with each other. The others have random values of every size. */
function sample(type: IntType, round: number, input: number): bigint {
  const { lo, hi } = rangeOf(type);
  if (round < 125) return wrapTo([lo, hi, 0n, 1n, -1n][Math.floor(round / 5 ** (input % 3)) % 5], type);
  let bits = BigInt(round * 7919 + input * 104_729);
  for (let width = 0; width < type.bits + 64; width += 64) bits = (bits << 64n) ^ ((bits + 1n) * 0x9e3779b97f4a7c15n);
  return wrapTo(bits >> 29n, type) >> BigInt(((round * (input + 3)) % 3 === 0 ? round + input : 0) % type.bits);
}
