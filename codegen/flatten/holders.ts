/**
 * The files and immediates of a flattened core. Selection takes the registers of a file to be all alike, so a file is
 * cut into the *classes* that no instruction tells apart. A result that is an operand at once is held by a *chain*.
 */
import { hasRegisters, type Core, type Immediate, type RegisterFile, type View } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import { choicesOf, isCoded, maskOf, operandType, sourceKey } from '../../model/instruction-table.js';
import type { Argument, ImmediateOperand, TableEntry } from '../../model/instruction-table.js';
import type { IntType } from '../../model/integers.js';
import type { Source } from '../../model/program.js';

/** A file this small is cut into single registers even for a conditional write, or a write to a view. */
const FEW_REGISTERS = 4;

/** Whether other arguments of its entry come from the same bits. */
export function isTied(argument: Argument, others: readonly Argument[]): boolean {
  const bitsOf = (one: Argument): bigint => ('operand' in one ? maskOf(one.operand) : 0n);
  return others.filter((other) => bitsOf(other) & bitsOf(argument)).length > 1;
}

export class Holders {
  readonly files = new Map<string, RegisterFile>();
  readonly immediates = new Map<string, Immediate>();
  /** By the name of a class, its file and registers on the real core; by that of an immediate, the real one. */
  readonly classes = new Map<string, { readonly part: string; readonly registers: readonly number[] }>();
  readonly fields = new Map<string, { readonly part: string; readonly shift: number }>();
  private readonly classOfRegister = new Map<string, string>();

  /** The `zeroes` are never written, and are in no class. */
  constructor(
    private readonly core: Core,
    zeroes: ReadonlySet<string>,
  ) {
    const marks = this.marks(core.table?.entries ?? []);
    for (const file of core.files) {
      const keyOf = (register: number): string => sourceKey({ part: file.name, register });
      const all = Array.from({ length: file.size }, (_, at) => at).filter((register) => !zeroes.has(keyOf(register)));
      const classes = groupBy(all, (register) => [...(marks.get(keyOf(register)) ?? [])].join());
      for (const registers of classes) {
        const [first, last] = [registers[0], registers.at(-1)];
        const name = classes.length === 1 ? file.name : `${file.name}[${first === last ? first : `${first}:${last}`}]`;
        const ports = core.table && { writes: registers.length, reads: undefined };
        this.files.set(name, { ...file, ...ports, name, size: registers.length });
        this.classes.set(name, { part: file.name, registers });
        for (const register of registers) this.classOfRegister.set(keyOf(register), name);
      }
    }
    for (const immediate of core.table ? [] : core.immediates) this.addField(immediate, immediate, 0);
  }

  /** Of a register, or of the one that a view is of. */
  classOf(source: Source): string | undefined {
    return this.classOfRegister.get(this.registerKey(source));
  }

  field(operand: ImmediateOperand): string {
    const [{ immediate, shift }, type] = [operand, operandType(operand)];
    const name =
      type.bits === immediate.type.bits ? immediate.name : `${immediate.name}[${shift + type.bits - 1}:${shift}]`;
    return this.addField({ ...immediate, name, type }, immediate, shift);
  }

  /** With no register, it is never taken for a home. A `reader` has one of its own, if not all ops can reach every reader. */
  chain(source: string, reader?: string): string {
    const { type, span, kind } = this.core.parts.get(source) as { type: IntType } & (View | RegisterFile);
    const name = kind === 'view' ? source : `${source} value${reader ? ` for ${reader}` : ''}`;
    if (!this.files.has(name))
      this.files.set(name, { kind: 'file', name, span, type, size: 0, from: [], writes: 1, reads: 1, isChain: true });
    return name;
  }

  isChain = (name: string): boolean => this.files.get(name)?.isChain === true;

  private addField(field: Immediate, real: Immediate, shift: number): string {
    if (!this.immediates.has(field.name)) this.immediates.set(field.name, field);
    this.fields.set(field.name, { part: real.name, shift });
    return field.name;
  }

  private registerKey({ part: name, register }: Source): string {
    const part = this.core.parts.get(name)!;
    return sourceKey({ part: part.kind === 'view' ? part.file : name, register });
  }

  /** For each register, what sets it apart: the operands that have a code for it, or its own name. */
  private marks(entries: readonly TableEntry[]): Map<string, Set<string>> {
    const marks = new Map<string, Set<string>>();
    const seen = new Set<string>();
    for (const { actions, condition } of entries) {
      const all = actions.flatMap(({ args }) => args);
      for (const argument of all) {
        const isWritten = actions.some(({ kind, args }) => kind === 'move' && args[0] === argument);
        const isAlone = 'source' in argument || isTied(argument, all);
        const name = 'source' in argument ? sourceKey(argument.source) : argument.operand.name;
        if ('operand' in argument && !isCoded(argument.operand)) continue;
        if (seen.size === seen.add(`${name} ${isAlone} ${isWritten} ${!condition}`).size) continue;
        for (const source of choicesOf(argument)) {
          const part = this.core.parts.get(source.part)!;
          if (!hasRegisters(part)) continue;
          const isKept = isWritten && (condition || part.kind === 'view') && part.size <= FEW_REGISTERS;
          const key = this.registerKey(source);
          marks.set(key, (marks.get(key) ?? new Set<string>()).add(isAlone || isKept ? key : `${name} ${part.name}`));
        }
      }
    }
    return marks;
  }
}
