/** What the generators of the parts share: the values on offer in this cycle, and the multiplexers that pick them. */
import type { Core, RegisterFile, View } from '../../model/core.js';
import { bitsToChoose, hull, narrowestType, rangeOf, type IntType, type Range } from '../../model/integers.js';
import { idle, type Encoding, type Field, type Selector } from '../../codegen/encoding/index.js';
import type { Controls } from './controls.js';
import type { HostPort } from './host.js';
import { MemoryInstances } from './memory-instance.js';
import { isShared } from './memory-ports.js';
import { literal, unsigned, type Arm, type Netlist, type Slice, type Value } from './netlist.js';

const sourcesOf = ({ codes }: Field): string[] => [...codes!.keys()].filter((source) => source !== idle);

export class Datapath {
  readonly core: Core;
  /** What each part that is not a file offers in this cycle. A part is added before any that reads it. */
  readonly offers = new Map<string, Value>();
  /** The array that holds each file. */
  readonly arrays = new Map<string, string>();
  /** High when this cycle's instruction completes at the next edge. Low in a stall, and in reset. */
  readonly advance: string;
  /** Conditions, besides those of the ports, that hold the instruction up. */
  readonly stalls: string[] = [];
  /** Where a host shares the port of program memory: high when the last cycle's address there was the host's. */
  readonly refetching: string | undefined;
  /** High when there is an instruction to carry out. */
  readonly awake: string;
  readonly memories: MemoryInstances;
  /** High in the last instruction of a pass, for a core on which that matters. */
  readonly passEnds: string | undefined;
  /** Low when a conditional instruction writes nothing. */
  conditionMet: string | undefined;

  constructor(
    readonly net: Netlist,
    readonly encoding: Encoding,
    readonly controls: Controls,
    readonly host: HostPort | undefined,
  ) {
    this.core = encoding.core;
    net.section('High when the instruction completes at the next edge; low in a stall and in reset');
    this.advance = net.flag('advance');
    this.refetching = isShared(this.core, 'program') ? net.bits(net.register('refetching', unsigned(1))) : undefined;
    this.awake = this.refetching ? `!rst && !${this.refetching}` : '!rst';
    const { sequencer, memories, inputs } = this.core;
    const hasPasses =
      (sequencer.fixed && inputs.length > 0) || memories.some(({ rotates, depth }) => rotates && depth > 1);
    this.passEnds = hasPasses ? net.flag('pass_ends') : undefined;
    this.memories = new MemoryInstances(net, this.core.name);
    for (const { name, type } of this.core.immediates) {
      this.offers.set(name, { ...controls.value(encoding.immediates.get(name)!), ...type });
    }
  }

  /** Every value that the selector can pick. */
  range({ from }: Selector): Range {
    const sources = sourcesOf(from);
    return sources.map((source) => rangeOf(this.offers.get(source) ?? this.file(source).type)).reduce(hull);
  }

  /**
   * The picked value, whole and with its own sign. It is of no interest when the selector's owner is idle. With `late`,
   * it is what the instruction of so many cycles ago has picked.
   */
  pick(wish: string, selector: Selector, late = 0): Value {
    const sources = sourcesOf(selector.from);
    const [choice, register] = [selector.from, selector.register].map((field) =>
      this.delay(`${field.name}_late`, this.controls.value(field), field.needs > 0 ? late : 0),
    );
    if (sources.length === 1) return this.source(wish, sources[0], register);
    const type = narrowestType(this.range(selector));
    const values = sources.map((source) =>
      this.net.bits(this.source(`${wish}_${source}`, source, register), type.bits),
    );
    const arms = sources
      .slice(0, -1)
      .map((source, at): Arm => [[this.controls.code(selector.from, source)], values[at]]);
    const picked = this.net.register(wish, type);
    const code = this.net.bits(choice);
    this.net.cases(picked.signal.name, code, arms, values.at(-1)!, `from ${sources.at(-1)}`);
    return picked;
  }

  /** The value as it was `cycles` instructions ago. */
  delay(wish: string, value: Value, cycles: number): Value {
    if (cycles === 0) return value;
    const type: IntType = { bits: value.bits, signed: value.signed };
    const stages = Array.from({ length: cycles }, (_, index) => this.net.register(`${wish}${index + 1}`, type));
    this.net.clocked(
      ['rst', stages.map(({ signal }) => `${signal.name} <= ${literal(0, type.bits)};`)],
      [
        this.advance,
        stages.map(({ signal }, index) => `${signal.name} <= ${this.net.bits(stages[index - 1] ?? value)};`),
      ],
    );
    return stages[cycles - 1];
  }

  /** A word of an array whose length is `length`, addressed by the low bits of `index`. */
  element(array: string, length: number, index: Value): string {
    return `${array}[${length > 1 ? this.net.bits(index, bitsToChoose(length)) : 0}]`;
  }

  private source(wish: string, name: string, register: Value): Value {
    const offer = this.offers.get(name);
    if (offer) return offer;
    const part = this.file(name);
    if (part.kind === 'file')
      return this.net.wire(wish, part.type, this.element(this.arrays.get(name)!, part.size, register));
    return { ...(this.source(wish, part.file, register) as Slice), offset: part.low, ...part.type };
  }

  private file(name: string): RegisterFile | View {
    return this.core.parts.get(name) as RegisterFile | View;
  }
}
