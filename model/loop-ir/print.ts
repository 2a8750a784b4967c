/** The loop IR as text. */
import { formatApplication } from '../expression.js';
import { narrowestType, typeName } from '../integers.js';
import { kernelLineOf, lineLabel } from '../source.js';
import { arraysOf, isLoop, operandsOf, scalarsOf } from './ir.js';
import type { Access, BasicBlock, LoopArray, LoopProgram, Op, OpId, Scalar, Statement } from './ir.js';

const SHOWN_WORDS = 6;

export type Stored = Scalar | LoopArray;

class Printer {
  private readonly names = new Map<Stored, string>();
  private temporaries = 0;

  constructor(stored: readonly Stored[]) {
    const counts = new Map<string, number>();
    for (const one of stored) {
      const count = counts.set(one.name, (counts.get(one.name) ?? 0) + 1).get(one.name)!;
      this.names.set(one, count === 1 ? one.name : `${one.name}'${count}`);
    }
  }

  declaration(one: Stored): string {
    const head = `${this.names.get(one)}: ${typeName(narrowestType(one.range))}`;
    if (!('role' in one)) {
      if (one.space) return `pointer ${this.names.get(one)}: ${one.space.memory} mod ${one.space.modulus}`;
      return one.initial === undefined ? `scalar ${head}` : `state ${head} = ${one.initial}`;
    }
    const { role, initial, slide, target } = one;
    const words = initial.slice(0, SHOWN_WORDS).join(' ') + (initial.length > SHOWN_WORDS ? ' ...' : '');
    const facts = [
      ...(role === 'table' ? [`= ${words}`] : []),
      ...(slide === undefined ? [] : [`slides by ${slide}`]),
      ...(target ? [`indexes ${this.names.get(target)}`] : []),
    ];
    return [`${role} ${head}[${initial.length}]`, ...facts].join(' ');
  }

  statements(body: readonly Statement[], depth: number): string[] {
    return body.flatMap((one, at) => {
      if (!isLoop(one)) return [...(at > 0 && !isLoop(body[at - 1]) ? ['--'] : []), ...this.block(one)];
      const inner = this.statements(one.body, depth + 1).map((line) => `  ${line}`);
      return [`for i${depth} in 0..${one.trips} {  // line ${lineLabel(kernelLineOf(one.span))}`, ...inner, '}'];
    });
  }

  /** Constants and scalars are written where they are used. */
  private block({ ops }: BasicBlock): string[] {
    const used = new Set(ops.flatMap(operandsOf));
    const texts: string[] = [];
    return ops.flatMap((op, id) => {
      const text = this.op(op, (operand) => texts[operand]);
      const isInline = op.kind === 'const' || op.kind === 'get';
      texts.push(isInline || !used.has(id) ? text : `%${this.temporaries++}`);
      return isInline ? [] : used.has(id) ? `${texts[id]} = ${text}` : text;
    });
  }

  private op(op: Op, text: (operand: OpId) => string): string {
    switch (op.kind) {
      case 'const':
        return String(op.value);
      case 'apply':
        return formatApplication(op.op, op.args.map(text), op.args.map(text), op.type);
      case 'get':
        return this.names.get(op.scalar)!;
      case 'set':
        return `${this.names.get(op.scalar)} <- ${text(op.value)}`;
      case 'load':
        return this.access(op, text);
      case 'store':
        return `${this.access(op, text)} <- ${text(op.value)}`;
      case 'receive':
        return `receive ${op.name}`;
      case 'send':
        return `send ${op.name} ${text(op.value)}`;
      case 'advance':
        return `advance(${text(op.value)}, ${op.by})`;
    }
  }

  private access({ array, base, strides, offset, address }: Access, text: (operand: OpId) => string): string {
    const steps = strides.flatMap((stride, depth) =>
      stride === 0 ? [] : `${stride < 0 ? '-' : ''}${Math.abs(stride) === 1 ? '' : `${Math.abs(stride)}*`}i${depth}`,
    );
    const parts = [...steps, ...(offset === undefined ? [] : [text(offset)])];
    const index = (base === 0 && parts.length > 0 ? parts : [base, ...parts]).join(' + ').replaceAll('+ -', '- ');
    return `${this.names.get(array)}[${index}]${address === undefined ? '' : ` at ${text(address)}`}`;
  }
}

/** `homeOf` adds to each declaration where it lives. */
export function printProgram(program: LoopProgram, homeOf?: (stored: Stored) => string | undefined): string {
  const stored = [...arraysOf(program), ...scalarsOf(program)];
  const printer = new Printer(stored);
  const declarations = stored.map((one) => printer.declaration(one) + (homeOf?.(one) ? ` in ${homeOf(one)}` : ''));
  return [...declarations, ...printer.statements(program.body, 0), ''].join('\n');
}
