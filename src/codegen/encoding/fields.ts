/**
 * The instruction word as data. The encoder, the decoder and the Verilog generator take every position and code from
 * these fields and assume nothing about how they were chosen.
 */
import type { Core } from '../../model/core.js';

/** The choice that does nothing. It cannot be mistaken for a part or an op, whose names are identifiers. */
export const idle = '-';

/** A loop's count is stored less one, so that every code is a count. */
export const loopCountBits = 16;
export const maxLoopCount = 2 ** loopCountBits;

export interface Field {
  /** `alu.op`, `alu.a.from`, `acc.w0.to`. Only the fields of the word itself, such as `next`, have no dot. */
  readonly name: string;
  /** Of the lowest bit. */
  readonly position: number;
  /** 0 when there is nothing to choose; such a field reads as 0. */
  readonly width: number;
  /** The formats that have this field; `undefined` when all do. In the others it reads as 0. */
  readonly formats: readonly string[] | undefined;
  /** What each code chooses, by code; `undefined` when the field holds a number. */
  readonly codes: readonly string[] | undefined;
  /** In a few words, for people. */
  readonly meaning: string;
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

export interface Encoding {
  readonly core: Core;
  readonly wordBits: number;
  readonly nop: bigint;
  /** Every field that has bits, by position. */
  readonly fields: readonly Field[];
  readonly format: Field;
  /** Chooses idle (the next word), `jump` or `loop`. */
  readonly next: Field;
  /** Where a jump goes, or a loop's last word. */
  readonly target: Field;
  readonly count: Field;
  readonly immediates: ReadonlyMap<string, Field>;
  readonly units: ReadonlyMap<string, UnitFields>;
  readonly memories: ReadonlyMap<string, MemoryFields>;
  /** Each chooses idle or `receive`. */
  readonly inputs: ReadonlyMap<string, Field>;
  readonly outputs: ReadonlyMap<string, Selector>;
  readonly buses: ReadonlyMap<string, Selector>;
  readonly files: ReadonlyMap<string, readonly WritePort[]>;
}
