/** The decoder of an instruction table: from the chip's own word to the fields that steer the datapath. */
import type { Encoding, Field, Selector } from '../../codegen/encoding/index.js';
import { widthOf } from '../../model/bit-runs.js';
import { routeOf, type RegisterFile, type View } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import { isCoded, operandType } from '../../model/instruction-table.js';
import type {
  Argument,
  CodedOperand,
  NumberOperand,
  TableAction,
  TableEntry,
  TableOperand,
} from '../../model/instruction-table.js';
import { syntaxText } from '../../model/mnemonics.js';
import { portName, type Source } from '../../model/program.js';
import { firstOf, literal, unsigned, type Netlist, type Slice } from './netlist.js';

/** What an argument is under a condition on its operand: one part, and a register that may follow from the bits. */
interface Case {
  readonly when: readonly string[];
  readonly source: Source;
  readonly register: (width: number) => string;
}

const anyOf = (conditions: readonly string[]): string => conditions.join(' || ');

export class Decoder {
  /** For each field, each of its values, and each condition on operands: the entries that then give it that value. */
  private readonly drivers = new Map<Field, Map<string, Map<string, Set<string>>>>();
  private readonly operands = new Map<TableOperand, Slice>();
  private readonly cases = new Map<CodedOperand, readonly Case[]>();
  private readonly unions = new Map<string, string>();
  /** By name. One that only tells a field's default from its other choices is never read. */
  private readonly flags = new Map<string, Slice>();
  /** For each condition, when the instruction tests it. */
  private readonly tests = new Map<string, string[]>();
  /** The flag of the entry in hand. */
  private entry = '';

  constructor(
    private readonly net: Netlist,
    private readonly encoding: Encoding,
    private readonly word: Slice,
    private readonly codeOf: (field: Field, choice: string) => string,
  ) {
    const { entries, wordBits } = encoding.core.table!;
    for (const entry of entries.filter(({ actions, control }) => actions.length > 0 || control)) {
      const pattern = `(${net.bits(word)} & ${literal(entry.mask, wordBits)}) == ${literal(entry.bits, wordBits)}`;
      // Another entry may have the codes that an operand lacks.
      const shares = entries.some((other) => other !== entry && !((other.bits ^ entry.bits) & other.mask & entry.mask));
      const partial = entry.operands
        .filter(isCoded)
        .filter(({ codes, runs }) => shares && codes.size < 2 ** widthOf(runs));
      const valid = partial.map((operand) => `(${anyOf(this.casesOf({ operand }).flatMap(({ when }) => when))})`);
      net.add(`// instruction ${syntaxText(entry).replace(/\s/g, ' ')}`);
      this.entry = this.flag(`is_${entry.name}`, [pattern, ...valid].join(' && '));
      this.decode(entry);
    }
  }

  /** A field that sets a part going is idle by default. Any other is of no interest then, and keeps its last choice. */
  driverOf(field: Field, idle: string | undefined): string {
    const choices = [...(this.drivers.get(field) ?? [])];
    const otherwise = idle ?? choices.pop()?.[0] ?? literal(0, field.needs);
    const cases = choices.map(([value, conditions]) => {
      const terms = [...conditions].map(([operands, entries]) =>
        [this.union([...entries]), operands].filter(Boolean).join(' && '),
      );
      return [`(${anyOf(terms)})`, value] as const;
    });
    return this.reading(firstOf(cases, otherwise));
  }

  /** Each condition that some instruction tests, and when this one does. */
  get conditions(): [name: string, when: string][] {
    return [...this.tests].map(([name, cases]) => [name, this.reading(anyOf(cases))]);
  }

  private flag(wish: string, driver: string): string {
    const wire = this.net.wire(wish, unsigned(1), this.reading(driver));
    this.flags.set(wire.signal.name, wire);
    return wire.signal.name;
  }

  /** Tells the netlist of the flags that an expression reads. */
  private reading(expression: string): string {
    return expression.replace(/\w+/g, (name) => (this.flags.has(name) ? this.net.bits(this.flags.get(name)!) : name));
  }

  private union(flags: readonly string[]): string {
    const { unions } = this;
    const key = anyOf(flags);
    if (flags.length > 1 && !unions.has(key))
      unions.set(key, this.flag('is_one_of', `\n    ${flags.join('\n    || ')}`));
    return unions.get(key) ?? key;
  }

  private decode({ actions, control, condition }: TableEntry): void {
    const { next, target, count } = this.encoding;
    for (const action of actions) this.act(action);
    for (const { when, source } of condition ? this.casesOf(condition) : [])
      this.tests.set(source.part, [...(this.tests.get(source.part) ?? []), [this.entry, ...when].join(' && ')]);
    if (!control) return;
    this.choose(next, control.kind, []);
    if (control.address) this.drive(target, (width) => this.number(control.address!, width, 0), []);
    if (control.count) this.drive(count, (width) => this.number(control.count!, width, 1), []);
  }

  private act(action: TableAction): void {
    const { encoding } = this;
    if (action.kind === 'issue') {
      const { op, inputs } = encoding.units.get(action.unit)!;
      this.choose(op, action.op, []);
      action.args.forEach((argument, at) => this.select(inputs.get(action.inputs[at])!, argument, []));
    } else if (action.kind === 'access') {
      const { access, address, data } = encoding.memories.get(action.memory)![action.port];
      this.choose(access, action.args.length > 1 ? 'write' : 'read', []);
      action.args.forEach((argument, at) => this.select([address, data][at], argument, []));
    } else for (const to of this.casesOf(action.args[0])) this.move(to, action.args[1]);
  }

  private move(to: Case, from: Argument): void {
    const { core, outputs, buses, files } = this.encoding;
    const part = core.parts.get(to.source.part) as RegisterFile | View;
    if (outputs.has(part.name)) return this.select(outputs.get(part.name)!, from, to.when);
    const all = this.casesOf(from);
    for (const cases of groupBy(all, ({ source }) => routeOf(core, source.part, part))) {
      const route = routeOf(core, cases[0].source.part, part)!;
      const bus = buses.get(route);
      const name = bus ? route : portName(route, cases[0].source.port);
      const port = files.get(part.name)!.find(({ from: { codes } }) => codes!.has(name))!;
      const when = cases.length === all.length ? to.when : [...to.when, `(${anyOf(cases.flatMap((one) => one.when))})`];
      this.drive(port.to, to.register, when);
      if (bus) this.choose(port.from, route, when);
      // Where every destination takes the same bus, its source does not depend on which it is.
      this.select(bus ?? port, from, bus && this.isOnlyRoute(route, cases) ? [] : to.when, cases);
    }
  }

  /** Whether these sources reach nothing but over this bus. */
  private isOnlyRoute(bus: string, cases: readonly Case[]): boolean {
    const { files, views, buses, outputs } = this.encoding.core;
    return [...files, ...views, ...buses, ...outputs].every(
      ({ name, from }) => name === bus || cases.every(({ source }) => !from.includes(source.part)),
    );
  }

  private select(
    selector: Selector,
    argument: Argument,
    outer: readonly string[],
    cases = this.casesOf(argument),
  ): void {
    const { inputs, immediates } = this.encoding;
    for (const { when: own, source, register } of cases) {
      const when = [...outer, ...own];
      this.choose(selector.from, portName(source.part, source.port), when);
      if (source.register !== undefined) this.drive(selector.register, register, when);
      if (inputs.has(source.part)) this.choose(inputs.get(source.part)!, 'receive', own);
      if (immediates.has(source.part))
        this.drive(immediates.get(source.part)!, (width) => this.immediate(argument, width), []);
    }
  }

  private choose(field: Field, choice: string, when: readonly string[]): void {
    this.drive(field, () => this.codeOf(field, choice), when);
  }

  private drive(field: Field, valueOf: (width: number) => string, when: readonly string[]): void {
    if (field.needs === 0) return;
    const entry = <Key, Value>(map: Map<Key, Value>, key: Key, fresh: Value): Value =>
      map.get(key) ?? map.set(key, fresh).get(key)!;
    const conditions = entry(entry(this.drivers, field, new Map()), valueOf(field.needs), new Map());
    entry(conditions, when.join(' && '), new Set()).add(this.entry);
  }

  private bitsOf(operand: TableOperand): Slice {
    const { net, operands, word } = this;
    if (!operands.has(operand)) {
      const runs = operand.runs.map(({ width, position }) => net.bits(word, width, position));
      const type = operand.kind === 'immediate' ? operandType(operand) : unsigned(widthOf(operand.runs));
      operands.set(
        operand,
        net.wire(`operand_${operand.name}`, type, runs.length > 1 ? `{${runs.join(', ')}}` : runs[0]),
      );
    }
    return operands.get(operand)!;
  }

  private immediate(argument: Argument, width: number): string {
    if ('source' in argument) return literal(argument.constant!, width);
    const shift = argument.operand.kind === 'immediate' ? argument.operand.shift : 0;
    const bits = this.net.bits(this.bitsOf(argument.operand), width - shift);
    return shift > 0 ? `{${bits}, ${literal(0, shift)}}` : bits;
  }

  /** The number less `least`. */
  private number(operand: NumberOperand, width: number, least: number): string {
    return this.less(operand, BigInt(operand.offset + least), width);
  }

  private less(operand: TableOperand, amount: bigint, width: number): string {
    const bits = this.net.bits(this.bitsOf(operand), width);
    return BigInt.asUintN(width, amount) === 0n ? bits : `${bits} - ${literal(amount, width)}`;
  }

  /** Codes that count up with a file's registers are one case. */
  private casesOf(argument: Argument): readonly Case[] {
    if ('source' in argument)
      return [{ when: [], source: argument.source, register: (width) => literal(argument.source.register!, width) }];
    const { operand } = argument;
    if (!isCoded(operand)) return [{ when: [], source: { part: operand.immediate.name }, register: () => '' }];
    if (this.cases.has(operand)) return this.cases.get(operand)!;
    const runs: { first: bigint; last: bigint; source: Source }[] = [];
    for (const [code, source] of [...operand.codes].sort(([a], [b]) => Number(a - b))) {
      const run = runs.at(-1);
      const follows =
        run?.source.part === source.part && source.register === run.source.register! + Number(code - run.first);
      if (follows && code === run.last + 1n) run.last = code;
      else runs.push({ first: code, last: code, source });
    }
    const width = widthOf(operand.runs);
    const cases = runs.map(({ first, last, source }): Case => {
      const compare = (operator: string, code: bigint): string =>
        `${this.net.bits(this.bitsOf(operand))} ${operator} ${literal(code, width)}`;
      const tests =
        first === last
          ? [compare('==', first)]
          : [
              ...(first > 0n ? [compare('>=', first)] : []),
              ...(last < (1n << BigInt(width)) - 1n ? [compare('<=', last)] : []),
            ];
      return {
        when: tests.length > 0 ? [this.flag(`${operand.name}_is_${source.part}`, tests.join(' && '))] : [],
        source,
        register: (bits) =>
          first === last ? literal(source.register!, bits) : this.less(operand, first - BigInt(source.register!), bits),
      };
    });
    return this.cases.set(operand, cases).get(operand)!;
  }
}
