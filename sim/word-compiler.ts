/** Turns one instruction into a JavaScript function that does its cycle: first every read, then every write. */
import { withRanges } from '../model/ranged-expression.js';
import type { Core, InputPort, Memory, OutputPort, Unit, View } from '../model/core.js';
import { operandsOf, type Expression } from '../model/expression.js';
import { bitsToChoose, rangeOf, type IntType } from '../model/integers.js';
import {
  portName,
  sourceNamed,
  type Access,
  type Instruction,
  type Issue,
  type Source,
  type Write,
} from '../model/program.js';
import { jsRuntime } from './js-runtime.js';
import { JsBlock, jsConstant, represent, type JsValue } from './js-values.js';
import type { Region, State } from './state.js';

/** The world outside the core. Ports are numbered as in `Core.inputs` and `Core.outputs`. */
export interface Ports {
  /** The next word of an input; only the bits of the port's type are looked at. */
  receive(port: number): bigint;
  send(port: number, word: bigint): void;
}

/** `time` counts instructions. */
export type Step = (time: number) => void;

/** Each step leaves in `values` what the named buses, units and memory ports offered in its cycle. */
export interface Probes {
  readonly names: readonly string[];
  readonly values: bigint[];
}

export function wordCompiler(
  core: Core,
  state: State,
  ports: Ports,
  probes?: Probes,
): (instruction: Instruction) => Step {
  const scope = {
    doubles: state.doubles,
    bigints: state.bigints,
    held: state.held,
    later: state.later,
    ports,
    probed: probes?.values,
    ...jsRuntime(),
  };
  const names = Object.keys(scope).join();
  return (instruction) => {
    const body = new StepWriter(core, state, instruction).body(probes?.names ?? []);
    return new Function(names, `return (function (time) {\n${body}\n});`)(...Object.values(scope)) as Step;
  };
}

const cell = ({ big, base }: Region, index: string | number): string =>
  `${big ? 'bigints' : 'doubles'}[${base} + (${index})]`;

class StepWriter {
  private block = new JsBlock();
  private writes: string[] = [];
  /** The issues and accesses that have been written. A chained one comes before its reader. */
  private readonly done = new Set<Issue | Access>();
  /** What input ports, buses, and parts with a latency of 1 offer in this cycle. */
  private readonly offers = new Map<string, JsValue>();

  constructor(
    private readonly core: Core,
    private readonly state: State,
    private readonly instruction: Instruction,
  ) {}

  body(probed: readonly string[]): string {
    const { core, block, instruction } = this;
    for (const [name, value] of instruction.immediates) this.offers.set(name, jsConstant(value));
    for (const name of instruction.receives) {
      const port = core.parts.get(name) as InputPort;
      // The word may be any integer: a range wider than the port's makes sure that it is wrapped.
      const anyWord = rangeOf({ bits: port.type.bits + 64, signed: true });
      const at = core.inputs.indexOf(port);
      const word = block.define(`${core.sequencer.fixed ? `held[${at}] ??= ` : ''}ports.receive(${at})`, anyWord, true);
      this.offers.set(name, block.wrap(word, port.type));
    }
    for (const issue of instruction.issues) this.issue(issue);
    // Decoding lists a memory's accesses by port, so of two writes to one word that of the higher port stays.
    for (const access of instruction.accesses) this.access(access);
    for (const { port: name, from } of instruction.sends) {
      const port = core.parts.get(name) as OutputPort;
      this.writes.push(
        `ports.send(${core.outputs.indexOf(port)}, ${this.converted(this.read(from), port.type, true)});`,
      );
    }
    for (const { bus, from } of instruction.drives) this.offers.set(bus, this.read(from));
    const condition = core.conditions.find(({ name }) => name === instruction.condition);
    if (condition) this.writes.push(`if (${this.evaluate(condition.expression).code}) {`);
    // Decoding lists the views last, so a write to one of them stays where its register is written whole too.
    for (const write of instruction.writes) this.write(write);
    if (condition) this.writes.push('}');
    probed.forEach((name, at) => this.writes.push(`probed[${at}] = ${represent(this.read(sourceNamed(name)), true)};`));
    return [...block.statements, ...this.writes].join('\n');
  }

  /** Of a condition. */
  private evaluate(expression: Expression): JsValue {
    const values = new Map(operandsOf(expression).map((part) => [part, this.read({ part, register: 0 })]));
    const test = { kind: 'apply', op: 'ne', args: [expression, { kind: 'const', value: 0n }] } as const;
    return this.block.evaluate(withRanges(test, values, 1), values);
  }

  private issue(issue: Issue, cycle = 0, values = new Map<string, JsValue>()): void {
    if (cycle === 0 && this.done.size === this.done.add(issue).size) return;
    const unit = this.core.parts.get(issue.unit) as Unit;
    const inputs = unit.inputs.filter(({ name }) => issue.operands.has(name));
    for (const { name, cycle: own = 0 } of inputs)
      if (own === cycle) values.set(name, this.read(issue.operands.get(name)!));
    const next = Math.min(...inputs.map(({ cycle: own = 0 }) => (own > cycle ? own : Infinity)));
    if (next < Infinity) return this.later(next, () => this.issue(issue, next, values));
    for (const result of [unit, ...(unit.results ?? [])]) {
      const op = result.ops.find((each) => each.name === issue.op);
      if (op)
        this.produce(
          result.name,
          result,
          this.block.evaluate(withRanges(op.expression, values, result.type.bits), values),
        );
    }
  }

  /** What `rest` writes runs at the start of the instruction that is so many cycles after this one. */
  private later(cycles: number, rest: () => void): void {
    const { block, writes } = this;
    [this.block, this.writes] = [new JsBlock(`late${cycles}_`), []];
    rest();
    writes.push(`later(time + ${cycles}, () => {`, ...this.block.statements, ...this.writes, '});');
    [this.block, this.writes] = [block, writes];
  }

  private access(access: Access): void {
    if (this.done.size === this.done.add(access).size) return;
    const { memory: name, port, address, data } = access;
    const memory = this.core.parts.get(name) as Memory;
    const [words, base] = [this.state.stores.get(name)!, this.state.bases.get(name)];
    const addressType = { bits: bitsToChoose(memory.depth), signed: false };
    const offset = memory.depth > 1 ? this.converted(this.read(address), addressType, false) : 0;
    const index = base ? `${offset} + ${cell(base, 0)} & ${memory.depth - 1}` : offset;
    if (data) this.store(words, index, this.read(data));
    else
      this.produce(portName(name, port), memory, this.block.define(cell(words, index), rangeOf(words.type), words.big));
  }

  private write({ file, register, from }: Write): void {
    const [part, value] = [this.core.parts.get(file)!, this.read(from)];
    if (part.kind !== 'view') return this.store(this.state.stores.get(file)!, register, value);
    const region = this.state.stores.get(part.file)!;
    const [low, target] = [BigInt(part.low), cell(region, register)];
    const changed = (part.extend ? -1n : (1n << BigInt(part.type.bits)) - 1n) << low;
    const bits = `BigInt(${target}) & ${~changed}n | ${this.converted(value, part.type, true)} << ${low}n & ${changed}n`;
    const whole = `BigInt.as${region.type.signed ? 'Int' : 'Uint'}N(${region.type.bits}, ${bits})`;
    this.writes.push(`${target} = ${region.big ? whole : `Number(${whole})`};`);
  }

  private view({ file, low, type }: View, register: number): JsValue {
    const whole = new Map([[file, this.read({ part: file, register })]]);
    const args = [{ kind: 'operand', name: file }, { kind: 'const', value: BigInt(low) }] as const; // prettier-ignore
    return this.block.wrap(
      this.block.evaluate(withRanges({ kind: 'apply', op: 'shr', args }, whole, type.bits), whole),
      type,
    );
  }

  private produce(name: string, { type, latency }: Unit | Memory, value: JsValue): void {
    const pipeline = this.state.pipelines.get(name);
    if (pipeline) {
      const due = `time + ${latency - 1}`;
      const slot = `${due} & ${pipeline.results.length - 1}`;
      this.store(pipeline.results, slot, value);
      this.writes.push(`${cell(pipeline.stamps, slot)} = ${due};`);
    } else {
      this.offers.set(name, this.block.wrap(value, type));
    }
  }

  private read({ part, register, port }: Source): JsValue {
    const own = this.core.parts.get(part);
    if (own?.kind === 'view') return this.view(own, register!);
    if (register !== undefined) {
      const file = this.state.stores.get(part)!;
      return this.block.define(cell(file, register), rangeOf(file.type), file.big);
    }
    const name = portName(part, port);
    const pipeline = this.state.pipelines.get(name);
    if (!pipeline) {
      const { issues, accesses } = this.instruction;
      for (const issue of issues) if (own?.kind === 'unit' && issue.unit === (own.owner ?? part)) this.issue(issue);
      for (const access of accesses)
        if (!access.data && portName(access.memory, access.port) === name) this.access(access);
      return this.offers.get(name) ?? jsConstant(0n);
    }
    const { results, stamps } = pipeline;
    const slot = `time & ${results.length - 1}`;
    const code = `${cell(stamps, slot)} === time ? ${cell(results, slot)} : 0${results.big ? 'n' : ''}`;
    return this.block.define(code, rangeOf(results.type), results.big);
  }

  private store(region: Region, index: string | number, value: JsValue): void {
    this.writes.push(`${cell(region, index)} = ${this.converted(value, region.type, region.big)};`);
  }

  private converted(value: JsValue, type: IntType, asBig: boolean): string {
    return represent(this.block.wrap(value, type), asBig);
  }
}
