/**
 * Microcode, before encoding or after decoding. An instruction holds the controls that act in its cycle, so a transfer
 * with a latency of 2 has its issue in one instruction, and its bus and write controls in the next.
 */

/** Where a value is taken from. `register` is present exactly when `part` is a register file or a view. */
export interface Source {
  readonly part: string;
  readonly register?: number;
  /** Which port of a memory gives the result; absent for the first. */
  readonly port?: number;
}

/** A memory's first port goes by the memory's name, and the others by `ram.1`, `ram.2` and so on. */
export const portName = (part: string, port = 0): string => (port === 0 ? part : `${part}.${port}`);

/** To spread into a `Source` or an `Access`. */
export const onPort = (port: number): { port?: number } => (port === 0 ? {} : { port });

/** The reverse of `portName`. */
export function sourceNamed(name: string): Source {
  const [, part = name, port = '0'] = /^(.*)\.(\d+)$/.exec(name) ?? [];
  return { part, ...onPort(Number(port)) };
}

export interface Issue {
  readonly unit: string;
  readonly op: string;
  /** By input name; only the inputs that the op reads. */
  readonly operands: ReadonlyMap<string, Source>;
}

/** A read of a memory or, with `data`, a write. */
export interface Access {
  readonly memory: string;
  /** Absent for the first port. */
  readonly port?: number;
  readonly address: Source;
  readonly data?: Source;
}

export interface Send {
  readonly port: string;
  readonly from: Source;
}

export interface Drive {
  readonly bus: string;
  readonly from: Source;
}

export interface Write {
  /** Or a view. */
  readonly file: string;
  readonly register: number;
  readonly from: Source;
  /** Only on a flattened core: the register is overwritten as a side effect, with nothing that is wanted. */
  readonly isDead?: true;
}

export type Control =
  | { readonly kind: 'jump'; readonly target: number }
  /** The words after this one, up to and including word `last`, run `count` times. */
  | { readonly kind: 'loop'; readonly last: number; readonly count: number };

/** What an instruction of a table tells the sequencer in advance. `withControls` works out what follows from it. */
export type SetUp =
  | { readonly kind: 'count'; readonly count: number }
  /** A loop with that count, and one with no end. */
  | { readonly kind: 'counted' | 'forever'; readonly last: number };

export interface Instruction {
  /** The value of each immediate that something in this instruction reads. */
  readonly immediates: ReadonlyMap<string, bigint>;
  readonly issues: readonly Issue[];
  readonly accesses: readonly Access[];
  /** The input ports that take a word, whether or not a file keeps it. */
  readonly receives: readonly string[];
  readonly sends: readonly Send[];
  readonly drives: readonly Drive[];
  readonly writes: readonly Write[];
  /** Absent: go on to the next word. */
  readonly control?: Control;
  readonly setUp?: SetUp;
  /** Its writes happen only if this condition holds. */
  readonly condition?: string;
  /** The word of an instruction table that it stands for. Several may do the same. */
  readonly word?: bigint;
}

/** What is loaded at power-up. */
export interface Images {
  /** Encoded instructions from word 0 on. The rest of program memory holds the NOP. */
  readonly program: readonly bigint[];
  /** For each memory, every word, as a value of the memory's type. */
  readonly memories: ReadonlyMap<string, readonly bigint[]>;
}

/** Words on each port of a core, by port name and in order, as values of the port's type. */
export type Streams = ReadonlyMap<string, readonly bigint[]>;
