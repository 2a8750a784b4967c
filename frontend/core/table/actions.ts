/** Reads what an instruction `does`. That is written as in a listing, with operands in angle brackets and no buses. */
import { hasRegisters, routeOf, type Core, type Memory, type Part, type Unit } from '../../../model/core.js';
import * as report from '../../../model/diagnostics/chips.js';
import { badInput, type MicrofoldError } from '../../../model/diagnostics/diagnostic.js';
import { doesNotFit } from '../../../model/diagnostics/listings.js';
import { wordFaults } from '../../../model/diagnostics/simulation.js';
import { operandsOf } from '../../../model/expression.js';
import { choicesOf } from '../../../model/instruction-table.js';
import type {
  Argument,
  NumberOperand,
  TableAction,
  TableControl,
  TableOperand,
} from '../../../model/instruction-table.js';
import { wrapTo } from '../../../model/integers.js';
import { onPort, portName } from '../../../model/program.js';
import type { Span } from '../../../model/source.js';
import type { Token } from '../../listing/lexer.js';
import { parseLine, valueOf } from '../../listing/parse.js';
import { numbered, shapeOf } from '../../listing/terms.js';
import type { Directive, Term, Transfer } from '../../listing/tree.js';
import type { Variant } from './choices.js';
import type { Operands } from './operands.js';

const { actionFaults } = report;
const bad = (span: Span, reason: string): MicrofoldError => badInput(report.badAction(span, reason));
const misused = ({ span, name }: Term): MicrofoldError => bad(span, actionFaults.misused(name.text));

/** Many instructions share their statements. */
export type ParsedStatements = Map<string, Transfer | Directive>;

function statementsIn(tokens: readonly Token[], parsed: ParsedStatements): (Transfer | Directive)[] {
  const groups: Token[][] = [[]];
  for (const token of tokens)
    if (token.text === ';') groups.push([]);
    else groups.at(-1)!.push(token);
  return groups.flatMap((group) => {
    const key = group.map(({ span, text }) => span.start + text).join();
    if (group.length === 0 || parsed.has(key)) return parsed.get(key) ?? [];
    const { openers, statements } = parseLine(group);
    if (openers.length > 0 || statements.length === 0) throw bad(group[0].span, actionFaults.misused(group[0].text));
    return parsed.set(key, statements[0] as Transfer | Directive).get(key)!;
  });
}

export class ActionReader {
  readonly actions: TableAction[] = [];
  readonly used = new Set<TableOperand>();
  control: TableControl | undefined;
  /** The units and memory ports that are set going, the results that they make, and where a result is taken. */
  private readonly busy = new Set<string>();
  private readonly made = new Set<string>();
  private readonly taken = new Map<string, Span>();

  constructor(
    private readonly core: Core,
    private readonly operands: Operands,
    private readonly variant: Variant,
    parsed: ParsedStatements,
  ) {
    for (const statement of statementsIn(variant.does, parsed)) {
      if ('name' in statement) {
        this.sequence(statement);
        continue;
      }
      const { targets, value } = statement;
      if (targets.length === 0 && !value.operands) throw misused(value);
      const from = value.operands ? this.start(value) : this.argument(value);
      for (const target of targets) {
        if ('bus' in target) throw bad(target.span, actionFaults.misused(`@${target.bus.text}`));
        if (target.operands) this.access(target, { from, span: value.span });
        else this.move(target, from);
      }
    }
    for (const [name, span] of this.taken) if (!this.made.has(name)) throw bad(span, actionFaults.notMade(name));
  }

  operand({ text }: Pick<Token, 'text'>): TableOperand | undefined {
    const operand = text.startsWith('<') ? this.operands.get(text.slice(1, -1)) : undefined;
    if (!operand || operand.kind === 'choices') return undefined;
    this.used.add(operand);
    return operand;
  }

  private sequence({ span, name, args }: Directive): void {
    const numbers = args.map((arg) => this.operand(arg)).filter((one): one is NumberOperand => one?.kind === 'number');
    const [first, second] = numbers;
    const forms: Record<string, TableControl> = {
      'jump 1': { kind: 'jump', address: first },
      'loop 2': { kind: 'loop', count: first, address: second },
      'count 1': { kind: 'count', count: first },
      'loop 1': { kind: 'counted', address: first },
      'forever 1': { kind: 'forever', address: first },
    };
    const control = forms[`${name.text} ${args.length}`];
    if (!control || numbers.length < args.length) throw bad(span, actionFaults.control());
    if (control.kind !== 'jump' && this.core.sequencer.loops === 0) throw bad(span, actionFaults.noLoops());
    this.occupy('the sequencer', span);
    this.control = control;
  }

  private occupy(name: string, span: Span): void {
    if (this.busy.size === this.busy.add(name).size)
      throw badInput(report.actionsConflict(span, this.variant.name, wordFaults.usedTwice(name)));
  }

  private part({ text, span }: Pick<Token, 'text' | 'span'>): Part {
    const part = this.core.parts.get(text);
    if (!part) throw badInput(report.unknownInTable(span, 'a part of the core', text, [...this.core.parts.keys()]));
    if ('latency' in part && (part.latency > 1 || (part.kind === 'unit' && part.interval > 1)))
      throw badInput(report.slowInTable(span, text));
    return part;
  }

  private argument(term: Term): Argument {
    const { name, member, index, constant, span } = term;
    const [operand, shape] = [this.operand(name), shapeOf(term)];
    if (operand) {
      if (shape !== '' || operand.kind === 'number' || operand.kind === 'condition') throw misused(term);
      return { operand };
    }
    const isResult = shape === '.op' && this.part(name).kind === 'unit';
    const part = this.part(isResult ? { text: `${name.text}.${member!.text}`, span } : name);
    const source = { part: part.name };
    if (hasRegisters(part) && (shape === '[]' || (shape === '' && part.size === 1)))
      return { source: { ...source, register: index ? numbered(index, part, 'register', part.size) : 0 } };
    if (part.kind === 'immediate' && shape === '#') {
      const value = valueOf(constant!);
      if (wrapTo(value, part.type) !== value) throw badInput(doesNotFit(constant!.span, value, part.name, part.type));
      return { source, constant: value };
    }
    if ((part.kind === 'input' || part.kind === 'output') && shape === '') return { source };
    const port = part.kind === 'memory' && shape === '.N' ? numbered(member!, part, 'port', part.ports) : undefined;
    if (!('latency' in part) || !(shape === '' || isResult || port !== undefined)) throw misused(term);
    this.taken.set(portName(part.name, port), span);
    return { source: { ...source, ...onPort(port ?? 0) } };
  }

  private wired(argument: Argument, span: Span, to: string, sources: readonly string[]): Argument {
    const stray = choicesOf(argument).find(({ part }) => !sources.includes(part));
    if (stray) throw bad(span, actionFaults.noWire(stray.part, to));
    return argument;
  }

  /** An issue or a read. Gives its result. */
  private start(term: Term): Argument {
    const part = this.part(term.name);
    return part.kind === 'unit' && shapeOf(term) === '.op()' ? this.issue(part, term) : this.access(term);
  }

  private issue(unit: Unit, { span, member, operands }: Term): Argument {
    const op = unit.ops.find(({ name }) => name === member!.text);
    const known = unit.ops.map(({ name }) => name);
    if (!op) throw badInput(report.unknownInTable(member!.span, `an op of \`${unit.name}\``, member!.text, known));
    const inputs = unit.inputs.filter(({ name }) => operandsOf(op.expression).includes(name));
    if (operands!.length !== inputs.length)
      throw bad(span, actionFaults.operandCount(`${unit.name}.${op.name}`, inputs.length));
    const args = operands!.map((one, at) =>
      this.wired(this.argument(one), one.span, `${unit.name}.${inputs[at].name}`, inputs[at].sources),
    );
    this.occupy(unit.name, span);
    for (const { name, ops } of [unit, ...(unit.results ?? [])])
      if (ops.some((one) => one.name === op.name)) this.made.add(name);
    this.actions.push({ kind: 'issue', unit: unit.name, op: op.name, inputs: inputs.map(({ name }) => name), args });
    return { source: { part: unit.name } };
  }

  private access(term: Term, data?: { from: Argument; span: Span }): Argument {
    const { span, member, operands } = term;
    const memory = this.part(term.name) as Memory;
    if (memory.kind !== 'memory' || member?.type === 'name') throw misused(term);
    if (operands!.length !== 1) throw bad(span, actionFaults.operandCount(memory.name, 1));
    const port = member ? numbered(member, memory, 'port', memory.ports) : 0;
    const args = [this.wired(this.argument(operands![0]), operands![0].span, `${memory.name}.address`, memory.address)];
    if (data) args.push(this.wired(data.from, data.span, `${memory.name}.data`, memory.data));
    else this.made.add(portName(memory.name, port));
    this.occupy(portName(memory.name, port), span);
    this.actions.push({ kind: 'access', memory: memory.name, port, args });
    return { source: { part: memory.name, ...onPort(port) } };
  }

  private move(target: Term, from: Argument): void {
    const { core } = this;
    const to = this.argument(target);
    for (const name of new Set(choicesOf(to).map(({ part }) => part))) {
      const part = core.parts.get(name)!;
      if (!hasRegisters(part) && part.kind !== 'output') throw bad(target.span, actionFaults.misused(name));
      const stray = choicesOf(from).find((source) => !routeOf(core, source.part, part));
      if (stray) throw bad(target.span, actionFaults.noWire(stray.part, name));
    }
    this.actions.push({ kind: 'move', args: [to, from] });
  }
}
