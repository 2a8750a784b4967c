/** A function's body in the form in which it is run: registers and blocks have numbers, and types have layouts. */
import type { Span } from '../../../model/source.js';
import { floatBits } from '../floats.js';
import type { Variable } from './debug-info.js';
import type { Layout } from './layout.js';
import { attachment, type Definition, type Module } from './module.js';
import { parseStatement } from './parse.js';
import { statement, VOID, type Statement, type Type, type Typed } from './syntax.js';

/** A constant, a register's number, a global's name, or a constant expression. */
export type Operand = bigint | number | string | Instruction;

export interface Instruction {
  readonly op: string;
  /** A register; -1 if there is none. */
  readonly result: number;
  readonly layout: Layout;
  readonly args: readonly Operand[];
  /** Of each argument. */
  readonly bits: readonly number[];
  /** Blocks, by number. A `switch` has its default first. */
  readonly targets: readonly number[];
  /** Of a comparison. For a load, `unsigned` if its value is then widened with zeros. */
  predicate: string;
  /** Absent in clang's own headers, and for code that no line of C asks for. */
  readonly span: Span | undefined;
  /** For an `alloca`. */
  variable: Variable | undefined;
  /** For a branch back to the start of a loop. */
  readonly loop: string | undefined;
}

export interface Block {
  /** Clang writes the blocks in the order of the source. */
  readonly line: number;
  readonly phis: Instruction[];
  /** The last is the branch or return. */
  readonly instructions: Instruction[];
}

export interface Code {
  readonly definition: Definition;
  /** The first registers. `copied` is the size of a struct that is passed by value. */
  readonly parameters: readonly { readonly copied?: number; readonly isPointer: boolean }[];
  readonly resultBits: number;
  readonly blocks: readonly Block[];
}

/** An integer as a signed number, and a float as its bits. */
export function constantOf(text: string, type: Type): bigint {
  if (type.kind !== 'float') return text === 'true' ? 1n : text === 'false' ? 0n : BigInt(text);
  if (!text.startsWith('0x')) return floatBits(Number(text), type.bits);
  return floatBits(Buffer.from(text.slice(2).padStart(16, '0'), 'hex').readDoubleBE(), type.bits);
}

class Numbering extends Map<string, number> {
  of(name: string): number {
    if (!this.has(name)) this.set(name, this.size);
    return this.get(name)!;
  }
}

export class Lowering {
  readonly registers = new Numbering();
  readonly labels = new Numbering();

  constructor(private readonly module: Module) {}

  operand({ type, value }: Typed): Operand {
    if (value.kind === 'local') return this.registers.of(value.text);
    if (value.kind === 'global') return value.text.slice(1);
    if (value.kind === 'expression') return this.instruction(value.statement, '');
    return value.kind === 'number' ? constantOf(value.text, type) : 0n;
  }

  instruction({ op, result, type, args, labels = [], predicate = '' }: Statement, line: string): Instruction {
    const { module } = this;
    return {
      op,
      result: result === undefined ? -1 : this.registers.of(result),
      layout: module.layoutOf(type),
      args: args.map((arg) => this.operand(arg)),
      bits: args.map((arg) => module.layoutOf(arg.type).bits),
      targets: labels.map((label) => this.labels.of(label)),
      predicate,
      span: module.debug.span(attachment(line, 'dbg')),
      variable: undefined,
      loop: attachment(line, 'llvm.loop'),
    };
  }
}

/** An empty `asm` with no result only holds back an optimiser. */
const isBarrier = (line: string): boolean => /^ *call void asm [\w ]*"",/.test(line);

/** A line that does not parse is an error only if it is reached. */
const unknown = (line: string): Statement => statement(/ asm /.test(line) ? 'asm' : 'unknown', VOID, []);

export function codeOf(definition: Definition): Code | undefined {
  const { module, heading, body } = definition;
  const signature = parseStatement(heading);
  if (!signature) return undefined;
  const lowering = new Lowering(module);
  for (const parameter of signature.args) lowering.operand(parameter);
  const blocks: Block[] = [];
  const allocations = new Map<string | undefined, Instruction>();
  let block!: Block;
  for (const [number, line] of body!
    .join('\n')
    .replace(/\n(?: {4}(?=i\d)| {2}(?=\]))/g, ' ')
    .split('\n')
    .entries()) {
    const label = /^([-\w.$]+|"[^"]*"):/.exec(line);
    const declared = /^ *#dbg_declare\(ptr (\S+), (!\d+)/.exec(line);
    const allocation = declared && allocations.get(declared[1]);
    if (label) block = blocks[lowering.labels.of(`%${label[1]}`)] = { line: number, phis: [], instructions: [] };
    else if (allocation) allocation.variable = module.debug.variable(declared[2]);
    else if (!/^ *(#|$)/.test(line) && !isBarrier(line)) {
      const parsed = parseStatement(line) ?? unknown(line);
      const instruction = lowering.instruction(parsed, line);
      const last = block.instructions.at(-1);
      if (parsed.op === 'zext' && last?.op === 'load' && instruction.args[0] === last.result)
        last.predicate = 'unsigned';
      if (parsed.op === 'alloca') allocations.set(parsed.result, instruction);
      (parsed.op === 'phi' ? block.phis : block.instructions).push(instruction);
    }
  }
  const parameters = signature.args.map(({ type, copied }) => ({
    copied: copied && module.layoutOf(copied).size,
    isPointer: type.kind === 'pointer',
  }));
  return { definition, parameters, resultBits: module.layoutOf(signature.type).bits, blocks };
}
