/**
 * The instruction word as data. The encoder, the decoder and the Verilog generator take every position and code from
 * these fields and assume nothing about how they were chosen.
 */
import { scatter, type BitRun } from './bit-runs.js';

/** The choice that does nothing. It cannot be mistaken for a part or an op, whose names are identifiers. */
export const idle = '-';

/** A loop's count is stored less one, so that every code is a count. */
export const loopCountBits = 16;
export const maxLoopCount = 2 ** loopCountBits;

/** Some of the core's formats; `undefined` for all. */
export type Formats = readonly string[] | undefined;

export const isInFormat = (formats: Formats, format: string | undefined): boolean =>
  !formats || formats.includes(format!);

/** What an encoding decides about a field. */
export interface Layout {
  /** None when there is nothing to choose. */
  readonly runs: readonly BitRun[];
  /** The code of each choice; `undefined` when the field holds a number. */
  readonly codes: ReadonlyMap<string, bigint> | undefined;
  /** What the field holds when an instruction does not use it, and reads as in a format that lacks it. */
  readonly unused: bigint;
}

export interface Field extends Layout {
  /** `alu.op`, `alu.a.from`, `acc.w0.to`. Only the fields of the word itself, such as `next`, have no dot. */
  readonly name: string;
  /** The fewest bits that would do. */
  readonly needs: number;
  readonly formats: Formats;
  /** In a few words, for people. */
  readonly meaning: string;
}

/** Bits that steer nothing and yet must have a value. */
export interface FixedBits {
  readonly runs: readonly BitRun[];
  readonly value: bigint;
  readonly formats: Formats;
}

/** A checked `encoding:`. It lays out every field that needs bits. */
export interface PinnedEncoding {
  readonly wordBits: number;
  readonly layouts: ReadonlyMap<string, Layout>;
  readonly fixed: readonly FixedBits[];
}

/** The word of a format in which no field is used. */
export function blankWord(fields: readonly Field[], fixed: readonly FixedBits[], format: string | undefined): bigint {
  const values = fields.map(({ name, runs, formats, codes, unused }): FixedBits => {
    return { runs, formats, value: name === 'format' ? codes!.get(format!)! : unused };
  });
  return [...values, ...fixed]
    .filter(({ formats }) => isInFormat(formats, format))
    .reduce((word, { runs, value }) => word | scatter(runs, value), 0n);
}

/** A multiplexer: which part a value comes from and, if that is a file, which register. */
export interface Selector {
  readonly from: Field;
  readonly register: Field;
}

export interface UnitFields {
  readonly op: Field;
  readonly inputs: ReadonlyMap<string, Selector>;
}

export interface MemoryFields {
  /** Chooses idle, `read` or `write`. */
  readonly access: Field;
  readonly address: Selector;
  readonly data: Selector;
}

export interface WritePort extends Selector {
  /** The register that is written. */
  readonly to: Field;
}

/** A core's fields, by what they steer. */
export interface FieldGroups {
  readonly format: Field;
  /** Chooses idle (the next word), `jump` or `loop`. */
  readonly next: Field;
  /** Where a jump goes, or a loop's last word. */
  readonly target: Field;
  readonly count: Field;
  readonly immediates: ReadonlyMap<string, Field>;
  readonly units: ReadonlyMap<string, UnitFields>;
  /** For each memory, the fields of each port. */
  readonly memories: ReadonlyMap<string, readonly MemoryFields[]>;
  /** Each chooses idle or `receive`. */
  readonly inputs: ReadonlyMap<string, Field>;
  readonly outputs: ReadonlyMap<string, Selector>;
  readonly buses: ReadonlyMap<string, Selector>;
  /** And views. */
  readonly files: ReadonlyMap<string, readonly WritePort[]>;
}
