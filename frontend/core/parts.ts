/** Reads each kind of part. After a fault a part is filled with placeholders, and never leaves the loader. */
import type { BitRun } from '../../model/bit-runs.js';
import { isBuildable, widestIntermediate } from '../../model/ranged-expression.js';
import type {
  Bus,
  Condition,
  Format,
  Immediate,
  InputPort,
  Memory,
  OutputPort,
  RegisterFile,
  Unit,
  UnitInput,
  UnitOp,
  View,
} from '../../model/core.js';
import * as chips from '../../model/diagnostics/chips.js';
import * as report from '../../model/diagnostics/cores.js';
import { MicrofoldError } from '../../model/diagnostics/diagnostic.js';
import { operandsOf } from '../../model/expression.js';
import { hull, rangeOf, type IntType, type Range } from '../../model/integers.js';
import { parseOpExpression } from '../op-expression.js';
import { busSourceKinds, fileSourceKinds, operandKinds, steeredKinds, type NameSpace } from './name-space.js';
import type { CoreSchema } from './schema.js';
import { bitRun, isNothing, type Located, type NamedEntry, type ValueReader } from './values.js';
import type { YamlNode } from './yaml-tree.js';

/** Small and unsigned, so that no op expression finds a second fault with it. */
export const placeholderType: IntType = { bits: 1, signed: false };

/** In an op with several results, the key of the unit's own. */
export const MAIN_RESULT = 'result';

/** The expression parser's code, whose hint is about kernels. */
const UNKNOWN_NAME = 'MF210';

export class PartReader {
  /** The type that each part's entry gives. A unit may read one that comes later in the file. */
  private readonly operandTypes = new Map<string, IntType>();
  private readonly opNames = new Map<string, string[]>();

  constructor(
    private readonly read: ValueReader,
    private readonly schema: CoreSchema,
    private readonly names: NameSpace,
    private readonly defaultType: IntType | undefined,
  ) {}

  immediate(entry: NamedEntry): Immediate {
    const type = this.typeAlone(entry);
    this.operandTypes.set(entry.name, type);
    return { kind: 'immediate', name: entry.name, span: entry.span, type };
  }

  input(entry: NamedEntry): InputPort {
    const type = this.typeAlone(entry);
    this.operandTypes.set(entry.name, type);
    return { kind: 'input', name: entry.name, span: entry.span, type };
  }

  /** Notes the types of units and memories, before any op is read. */
  declare(entries: readonly NamedEntry[]): void {
    for (const entry of entries) this.operandTypes.set(entry.name, this.type(entry, this.read.child(entry, 'type')));
  }

  /** Notes the type of a unit's further result. */
  declareResult(entry: NamedEntry): void {
    this.operandTypes.set(entry.name, this.typeAlone(entry));
  }

  output(entry: NamedEntry): OutputPort {
    const { written } = this.read.fields(entry, this.schema.output);
    const from = this.names.sources(written.from, operandKinds, 'required');
    return { kind: 'output', name: entry.name, span: entry.span, type: this.type(entry, written.type), from };
  }

  file(entry: NamedEntry): RegisterFile {
    const { values, written } = this.read.fields(entry, this.schema.file);
    const { size = 1, writes = 1, reads } = values;
    const type = this.type(entry, written.type);
    this.operandTypes.set(entry.name, type);
    const from = this.names.sources(written.from, fileSourceKinds, 'may be empty');
    return { kind: 'file', name: entry.name, span: entry.span, type, size, from, writes, reads };
  }

  view(entry: NamedEntry, file: RegisterFile): View {
    const { name, span } = entry;
    const { written } = this.read.fields(entry, this.schema.view);
    const run = written.bits && this.bitsOfView(name, written.bits.node, file);
    const { position = 0, width = 1 } = run ?? {};
    const type = (written.type && this.read.type(written.type)) ?? { bits: width, signed: width > 1 };
    if (run && type.bits !== width) this.read.problems.push(chips.viewWidth(written.type!.node.span, name, width));
    this.operandTypes.set(name, type);
    const from = this.names.sources(written.from, fileSourceKinds, 'may be empty');
    const extend = written.extend !== undefined && this.read.flag(written.extend);
    return { kind: 'view', name, span, type, file: file.name, size: file.size, low: position, from, extend };
  }

  condition(entry: NamedEntry, files: readonly RegisterFile[]): Condition {
    const { problems } = this.read;
    const flags = files.filter(({ size }) => size === 1);
    const before = problems.length;
    const condition = this.op(entry, new Map(flags.map(({ name, type }) => [name, rangeOf(type)])));
    const known = flags.map(({ name }) => name);
    for (const [at, { code, span }] of [...problems.entries()].slice(before))
      if (code === UNKNOWN_NAME)
        problems[at] = chips.notTestable(span!, span!.file.text.slice(span!.start, span!.end), known);
    const operands = new Map(flags.map(({ name, type }) => [name, { range: rangeOf(type) }]));
    if (!isBuildable(condition.expression, operands, widestIntermediate))
      problems.push(report.opTooWide(condition.span, condition.name, widestIntermediate));
    return condition;
  }

  bus(entry: NamedEntry): Bus {
    const { written } = this.read.fields(entry, this.schema.bus);
    const from = this.names.sources(written.from, busSourceKinds, 'required');
    return { kind: 'bus', name: entry.name, span: entry.span, from };
  }

  memory(entry: NamedEntry): Memory {
    const { name, span } = entry;
    const { values, written } = this.read.fields(entry, this.schema.memory);
    const { depth = 1, latency = 1, ports = 1 } = values;
    if (name === 'program') this.read.problems.push(report.memoryNamedProgram(span));
    if (depth & (depth - 1)) this.read.problems.push(report.depthNotPowerOfTwo(written.depth!.node.span, depth));
    const address = this.names.sources(written.address, operandKinds, 'required');
    const data = this.names.sources(written.data, operandKinds, 'may be empty');
    const direction = written.rotates && this.read.word(written.rotates);
    if (direction && !['down', 'up'].includes(direction.text))
      this.read.problems.push(chips.notADirection(direction.span));
    const memory = {
      kind: 'memory',
      name,
      span,
      type: this.operandTypes.get(name)!,
      depth,
      address,
      data,
      latency,
      ports,
    } as const;
    return direction ? { ...memory, rotates: direction.text === 'up' ? 1 : -1 } : memory;
  }

  unit(entry: NamedEntry): Unit {
    const { name, span } = entry;
    const { values, written } = this.read.fields(entry, this.schema.unit);
    const { latency = 1, interval = 1 } = values;
    const inputs = this.read.named(written.inputs).map((input) => this.unitInput(input, latency));
    const ranges = new Map(inputs.map((input) => [input.name, this.rangeOfInput(input)]));
    if (written.ops && isNothing(written.ops.node)) {
      this.read.problems.push(report.emptyEntry(written.ops.span, written.ops.path));
    }
    const operands = new Map([...ranges].map(([input, range]) => [input, { range }]));
    const resultNames = this.read.entries(written.results).map((result) => result.name);
    const entries = this.read.named(written.ops).map((op) => this.expressions(op, resultNames));
    const unitFor = (result: string): Unit => {
      const own = result === MAIN_RESULT ? name : `${name}.${result}`;
      const type = this.operandTypes.get(own)!;
      const ops = entries.flatMap((expressions) =>
        expressions.has(result) ? this.op(expressions.get(result)!, ranges) : [],
      );
      for (const op of ops.filter(({ expression }) => !isBuildable(expression, operands, type.bits)))
        this.read.problems.push(report.opTooWide(op.span, op.name, widestIntermediate));
      return { kind: 'unit', name: own, span, type, inputs, ops, latency, interval };
    };
    const before = this.read.problems.length;
    const unit = unitFor(MAIN_RESULT);
    // An op that could not be read seems to read no input.
    const isSound = this.read.problems.length === before;
    const results = resultNames.map((result): Unit => ({ ...unitFor(result), owner: name }));
    for (const op of results.flatMap(({ ops }) => ops)) {
      const main = unit.ops.find((one) => one.name === op.name);
      const stray = main && operandsOf(op.expression).find((input) => !operandsOf(main.expression).includes(input));
      if (stray && isSound) this.read.problems.push(chips.strayInput(op.span, op.name, stray));
    }
    this.opNames.set(
      name,
      unit.ops.map((op) => op.name),
    );
    return results.length > 0 ? { ...unit, results } : unit;
  }

  private bitsOfView(view: string, node: YamlNode, { name, type }: RegisterFile): BitRun | undefined {
    const run = bitRun(node);
    if (run && run.position + run.width <= type.bits) return run;
    if (!run) this.read.problems.push(chips.notOneRange(node.span, view));
    else if (type !== placeholderType) this.read.problems.push(chips.viewOutside(node.span, view, name, type.bits));
    return undefined;
  }

  private unitInput(input: NamedEntry, latency: number): UnitInput {
    const { name } = input;
    if (input.node.kind !== 'mapping' || isNothing(input.node))
      return { name, sources: this.names.sources(input, operandKinds, 'required') };
    const { values, written } = this.read.fields(input, this.schema.lateInput);
    const { cycle = 0 } = values;
    if (cycle >= latency) this.read.problems.push(chips.readTooLate(written.cycle!.node.span, name, latency));
    const sources = this.names.sources(written.from, cycle > 0 ? ['file'] : operandKinds, 'required');
    return cycle > 0 ? { name, sources, cycle } : { name, sources };
  }

  /** An op's expression for each result that it gives. */
  private expressions(op: NamedEntry, results: readonly string[]): Map<string, NamedEntry> {
    if (op.node.kind !== 'mapping' || results.length === 0) return new Map([[MAIN_RESULT, op]]);
    const known = [MAIN_RESULT, ...results];
    const entries = this.read.entries(op);
    for (const { name, span } of entries.filter(({ name }) => !known.includes(name)))
      this.read.problems.push(report.unknownKey(span, name, op.path, known));
    if (!entries.some(({ name }) => name === MAIN_RESULT))
      this.read.problems.push(report.missingKey(op.span, MAIN_RESULT, op.path));
    return new Map(entries.map((entry) => [entry.name, { ...entry, name: op.name }]));
  }

  /** Formats are read after units. */
  format(entry: NamedEntry): Format {
    const steers = this.read.names(entry).map(({ text, span }) => {
      const dot = text.indexOf('.');
      const part = { kind: 'scalar', text: dot < 0 ? text : text.slice(0, dot), span } as const;
      if (this.names.resolves(part, entry.path, dot < 0 ? steeredKinds : ['unit']) && dot >= 0) {
        const [op, known] = [text.slice(dot + 1), this.opNames.get(part.text)!];
        if (!known.includes(op)) this.read.problems.push(report.unknownOp(span, part.text, op, known));
      }
      return text;
    });
    return { name: entry.name, span: entry.span, steers: [...new Set(steers)] };
  }

  private op({ name, span, node, path }: NamedEntry, inputs: ReadonlyMap<string, Range>): UnitOp {
    try {
      if (node.kind === 'scalar') return { name, span, expression: parseOpExpression(node.span, node.text, inputs) };
      this.read.problems.push(report.wrongShape(node.span, path, 'expression'));
    } catch (error) {
      if (!(error instanceof MicrofoldError) || error.fault !== 'input') throw error;
      this.read.problems.push(...error.diagnostics);
    }
    return { name, span, expression: { kind: 'const', value: 0n } };
  }

  private rangeOfInput({ sources }: UnitInput): Range {
    const ranges = sources.map((source) => rangeOf(this.operandTypes.get(source) ?? placeholderType));
    return ranges.length > 0 ? ranges.reduce(hull) : rangeOf(placeholderType);
  }

  /** An entry that has nothing but a type may be written `u8` or `{ type: u8 }`. */
  private typeAlone(entry: NamedEntry): IntType {
    const bare = entry.node.kind === 'scalar' && !isNothing(entry.node);
    return this.type(entry, bare ? entry : this.read.fields(entry, this.schema.typed).written.type);
  }

  private type(owner: NamedEntry, written: Located | undefined): IntType {
    if (!written && !this.defaultType) this.read.problems.push(report.noDefaultType(owner.span, owner.path));
    return (written ? this.read.type(written) : this.defaultType) ?? placeholderType;
  }
}
