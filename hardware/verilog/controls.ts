/** The instruction, which the sequencer drives, and its fields as signals. */
import { widthOf } from '../../model/bit-runs.js';
import { idle, type Encoding, type Field } from '../../codegen/encoding/index.js';
import { Decoder } from './decoder.js';
import { constant, firstOf, literal, unsigned, type Netlist, type Slice, type Value } from './netlist.js';

export class Controls {
  readonly instruction: Slice;
  /** Each condition that some instruction tests, and when this one does. */
  readonly conditions: readonly (readonly [name: string, when: string])[] = [];
  private readonly values = new Map<Field, Value>();
  private readonly codes = new Map<string, string>();

  constructor(
    private readonly net: Netlist,
    encoding: Encoding,
  ) {
    net.section('The instruction of this cycle, and its fields');
    this.instruction = net.wire('instruction', unsigned(encoding.wordBits));
    if (encoding.core.table) {
      const decoder = new Decoder(net, encoding, this.instruction, (field, choice) => this.code(field, choice));
      for (const field of encoding.fields) {
        const driver = decoder.driverOf(field, field.codes?.has(idle) ? this.code(field, idle) : undefined);
        this.values.set(field, net.wire(field.name, unsigned(field.needs), driver));
      }
      this.conditions = decoder.conditions;
      return;
    }
    // `format` comes first wherever it lies, since other fields depend on it.
    const isFormat = (field: Field): number => +(field === encoding.format);
    for (const field of encoding.fields.toSorted((a, b) => isFormat(b) - isFormat(a))) {
      const width = widthOf(field.runs);
      const runs = field.runs.map((run) => net.bits(this.instruction, run.width, run.position));
      let driver = runs.length > 1 ? `{${runs.join(', ')}}` : runs[0];
      // Only a field that sets a part going is silenced in other formats. The rest are not looked at while it is idle.
      if (field.formats && field.codes?.has(idle)) {
        const present = field.formats.map((format) => this.chooses(encoding.format, format));
        driver = firstOf(
          [[present.length > 1 ? `(${present.join(' || ')})` : present[0], driver]],
          literal(field.unused, width),
        );
      }
      this.values.set(field, net.wire(field.name, unsigned(width), driver));
    }
  }

  value(field: Field): Value {
    return this.values.get(field) ?? constant(0n);
  }

  /** The condition that a field makes this choice. */
  chooses(field: Field, choice: string): string {
    return this.compare(field, '==', choice);
  }

  active(field: Field): string {
    return this.compare(field, '!=', idle);
  }

  /** The name of a choice's code, such as `ALU_OP_ADD`. Linters allow only those that are used to be declared. */
  code(field: Field, choice: string): string {
    const key = `${field.name} ${choice}`;
    if (!this.codes.has(key)) {
      const name = `${field.name}_${choice === idle ? 'idle' : choice}`.toUpperCase();
      this.codes.set(
        key,
        this.net.parameter(name, field.codes!.get(choice)!, widthOf(field.runs) || Math.max(1, field.needs)),
      );
    }
    return this.codes.get(key)!;
  }

  private compare(field: Field, operator: string, choice: string): string {
    return `${this.net.bits(this.value(field))} ${operator} ${this.code(field, choice)}`;
  }
}
