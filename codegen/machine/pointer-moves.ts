/**
 * The single transfers that move a pointer in its own register, or set it. They are found by trying each op on
 * constants that might serve, so it does not matter how the core's file spells a step or a modulo step.
 */
import type { Memory, RegisterFile } from '../../model/core.js';
import { bitsToChoose, fits, point, rangeOf, wrapTo } from '../../model/integers.js';
import { operators } from '../../model/operators.js';
import type { Template, Wire } from '../../model/transfer.js';
import { isApplication, type Term } from '../terms/term.js';
import { Machine } from './machine.js';
import { formatMask, type Holder } from './templates.js';

/** A transfer into a pointer's register. `constants` has a gap for the input that reads the pointer. */
export interface Move {
  readonly template: Template;
  readonly wire: Wire;
  readonly constants: readonly ({ readonly value: bigint; readonly holder: Holder } | undefined)[];
}

/** The addresses that a pointer goes round: the first `size` of a memory. A ring of the whole memory wraps by itself. */
export interface Circuit {
  readonly size: number;
  readonly isWhole: boolean;
}

type Evaluate = (inputs: readonly bigint[]) => bigint;

interface Writer {
  readonly template: Template;
  readonly wire: Wire;
  readonly evaluate: Evaluate;
}

const MOST_INPUTS = 4;
/** A larger ring is tried only this near to where something wraps. */
const MARGIN = 70;

function evaluator(term: Term, inputs: readonly Term[]): Evaluate {
  if (term.op === 'const') return () => term.value;
  const [input, args] = [inputs.indexOf(term), term.args.map((arg) => evaluator(arg, inputs))];
  if (!isApplication(term)) return (values) => values[input];
  return (values) =>
    operators[term.op].evaluate(
      args.map((arg) => arg(values)),
      term.type,
    );
}

function pointersIn({ size, isWhole }: Circuit, by: number, file: RegisterFile): bigint[] {
  const { lo, hi } = isWhole ? rangeOf(file.type) : { lo: 0n, hi: BigInt(size - 1) };
  const marks = [hi, lo, BigInt(size), BigInt(size - by), BigInt(-by), 0n, hi / 3n];
  const near = marks.flatMap((mark) => Array.from({ length: 2 * MARGIN }, (_, at) => mark + BigInt(at - MARGIN)));
  return [...new Set(near)].filter((pointer) => pointer >= lo && pointer <= hi);
}

export class PointerMoves {
  private readonly writers = new Map<RegisterFile, Writer[]>();
  private readonly known = new Map<string, Move[]>();

  constructor(readonly machine: Machine) {}

  /** The files that address a memory, and in which one op takes a pointer to a neighbouring word. */
  filesOf(memory: Memory): RegisterFile[] {
    const whole = { size: memory.depth, isWhole: true };
    return this.machine
      .addressSources(memory)
      .filter((holder) => holder.kind === 'file')
      .filter((file) => file.type.bits >= bitsToChoose(memory.depth) && this.turns(file, whole));
  }

  turns(file: RegisterFile, circuit: Circuit): boolean {
    return [1, -1].some((by) => this.steps(file, circuit, by).length > 0);
  }

  /** Those that move any pointer of a circuit this far. */
  steps(file: RegisterFile, circuit: Circuit, by: number): Move[] {
    const { size, isWhole } = circuit;
    return this.once(`${file.name} ${size} ${isWhole} by ${by}`, () => {
      const [modulus, pointers] = [BigInt(size), pointersIn(circuit, by, file)];
      const wrapped = (value: bigint): bigint => ((value % modulus) + modulus) % modulus;
      const isRight = (from: bigint, to: bigint): boolean =>
        (isWhole ? wrapped(to) : to) === wrapped(from + BigInt(by));
      const values = [by, -by, by - Math.sign(by) * size, ...(isWhole ? [] : [size, size - 1]), 0];
      return this.find(file, values, pointers, isRight);
    });
  }

  /** Those that take a pointer from one address to another, as a modulo step does at the end of a table. */
  jumps(file: RegisterFile, from: number, to: number): Move[] {
    const values = [1, -1, from, to, Math.abs(from - to) + 1];
    return this.once(`${file.name} ${from} to ${to}`, () =>
      this.find(file, values, [BigInt(from)], (_, result) => result === BigInt(to)),
    );
  }

  /** Those that read nothing but fields. */
  loads(file: RegisterFile, address: number): Move[] {
    return this.once(`${file.name} to ${address}`, () =>
      this.writersOf(file).flatMap((writer) => {
        const values = writer.template.inputs.map((_, input) => BigInt(input === 0 ? address : 0));
        const moves = this.movesOf(writer, values, file, -1).filter(({ constants }) =>
          constants.every((one) => one!.holder.kind === 'immediate'),
        );
        return moves.length > 0 && writer.evaluate(values) === BigInt(address) ? moves : [];
      }),
    );
  }

  private once(key: string, find: () => Move[]): Move[] {
    return this.known.get(key) ?? this.known.set(key, find()).get(key)!;
  }

  private find(
    file: RegisterFile,
    choices: readonly number[],
    pointers: readonly bigint[],
    isRight: (from: bigint, to: bigint) => boolean,
  ): Move[] {
    return this.writersOf(file).flatMap((writer) =>
      this.machine.sources(writer.template).flatMap((holders, pointer, all) => {
        if (!holders.includes(file)) return [];
        let settings: bigint[][] = [[]];
        for (const [input, sources] of all.entries()) {
          const held = [...new Set(choices)]
            .map(BigInt)
            .filter((value) => sources.some(({ type }) => fits(point(value), type)));
          settings = settings.flatMap((some) => (input === pointer ? [0n] : held).map((value) => [...some, value]));
        }
        return settings
          .filter((values) => pointers.every((from) => isRight(from, writer.evaluate(values.with(pointer, from)))))
          .flatMap((values) => this.movesOf(writer, values, file, pointer));
      }),
    );
  }

  /** One for each way to supply the constants: from fields of their own, or from registers that keep them. */
  private movesOf({ template, wire }: Writer, values: readonly bigint[], file: RegisterFile, pointer: number): Move[] {
    let ways: Move['constants'][] = [[]];
    for (const [input, holders] of this.machine.sources(template).entries()) {
      const value = values[input];
      const able = holders.filter((holder) => holder !== file && fits(point(value), holder.type));
      ways = ways.flatMap((some) =>
        input === pointer
          ? [[...some, undefined]]
          : able
              .filter((holder) => some.every((one) => one?.holder !== holder))
              .map((holder) => [...some, { value, holder }]),
      );
    }
    return ways
      .map((constants) => ({ template, wire, constants }))
      .filter((move) => formatsOfMove(this.machine, move) !== 0n);
  }

  private writersOf(file: RegisterFile): Writer[] {
    const { templates, patterns } = this.machine;
    if (!this.writers.has(file)) {
      const writers = templates.flatMap((template): Writer[] => {
        const [wire, pattern] = [
          template.wires.find((one) => one.file === file),
          patterns.find((one) => one.template === template),
        ];
        if (!wire || template.inputs.length > MOST_INPUTS) return [];
        if (template.kind === 'move') return [{ template, wire, evaluate: ([value]) => wrapTo(value, file.type) }];
        if (!pattern || pattern.operators.has('shl')) return [];
        const own = evaluator(pattern.shape, pattern.inputs);
        return [
          { template, wire, evaluate: (values) => wrapTo(wrapTo(own(values), pattern.template.part.type), file.type) },
        ];
      });
      this.writers.set(file, writers);
    }
    return this.writers.get(file)!;
  }
}

export const formatsOfMove = ({ core }: Machine, { template, constants }: Move): bigint =>
  constants.reduce(
    (mask, constant) => (constant?.holder.kind === 'immediate' ? mask & formatMask(core, constant.holder.name) : mask),
    template.formats,
  );

const known = new WeakMap<Machine, PointerMoves>();

export function pointerMovesOf({ real }: Machine): PointerMoves {
  return known.get(real) ?? known.set(real, new PointerMoves(real)).get(real)!;
}

/** A memory's index registers, if an instruction table ties each to its own step, which makes each a file by itself. */
export function tiedPointers(machine: Machine, memory: Memory): RegisterFile[] {
  const pointers = machine.core.flattened ? pointerMovesOf(machine).filesOf(memory) : [];
  const own = pointers.filter(({ type }) => type.bits < machine.idioms.storedBits);
  return own.length > 1 && own.every(({ size }) => size === 1) ? own : [];
}
