/** The functions of the C library, and LLVM's intrinsics, that a program may call without defining them. */
import { certainFailure, unsupportedC } from '../../../model/diagnostics/c.js';
import { rangeOf } from '../../../model/integers.js';
import { classOf, floatBits } from '../floats.js';
import type { Instruction } from '../llvm/code.js';
import { pointerTo } from '../memory/image.js';
import { moved } from '../memory/pointers.js';
import type { Arithmetic } from '../symbolic/arithmetic.js';
import { divide } from '../symbolic/division.js';
import { isInteger, type Integer, type Value } from '../symbolic/values.js';
import type { Machine } from './machine.js';

interface Arguments {
  readonly machine: Machine;
  readonly math: Arithmetic;
  readonly args: readonly Value[];
  /** Of the first argument. */
  readonly bits: number;
  readonly resultBits: number;
  readonly signed: (at: number) => Integer;
  readonly unsigned: (at: number) => Integer;
  readonly real: (at: number) => number;
}

type Builtin = (call: Arguments) => Value | void;

function knownSize({ machine: { run }, math }: Arguments, size: Integer): bigint {
  const known = math.known(size);
  if (known === undefined)
    throw run.error(
      unsupportedC(run.span, 'an allocation whose size depends on data', 'allocate the most that it can need'),
    );
  return known;
}

function allocate(call: Arguments, size: Integer): Value {
  const { machine } = call;
  const bytes = knownSize(call, size);
  const pointer = pointerTo(machine.allocate(bytes));
  if (!machine.run.isSetUp) machine.blocks.fill(pointer, 0n, bytes);
  return pointer;
}

function free({ machine, args: [pointer] }: Arguments): void {
  if (machine.run.isSetUp && !isInteger(pointer) && pointer.kind === 'pointer') machine.image.free(pointer.object);
}

const copy: Builtin = ({ machine, args, unsigned }) => (machine.blocks.copy(args[0], args[1], unsigned(2)), args[0]);
const stop: Builtin = ({ machine: { run } }) => void (run.isSetUp && run.fault(certainFailure(run.span, 'stops')));
const magnitude: Builtin = ({ math, signed }) => math.apply('abs', [signed(0)]);

function lengthOf({ machine, math, args }: Arguments, at: number): bigint {
  for (let length = 0n; ; length++) {
    machine.run.spend(4);
    if (knownByte(machine, math, args[at], length) === 0n) return length;
  }
}

function knownByte({ access, run, operations }: Machine, math: Arithmetic, pointer: Value, at: bigint): bigint {
  const byte = math.known(operations.view(access.load(moved(math, pointer, at, 1), 1), 8, false));
  if (byte === undefined)
    throw run.error(unsupportedC(run.span, 'a string that depends on data', 'use a loop with a fixed count'));
  return byte;
}

function compareBytes({ machine, math, args }: Arguments, length: bigint): Integer {
  let order: Integer = 0n;
  for (let at = length - 1n; at >= 0n; at--) {
    machine.run.spend(8);
    const [a, b] = [0, 1].map((side) =>
      machine.operations.view(machine.access.load(moved(math, args[side], at, 1), 1), 8, false),
    );
    order = math.select(math.apply('eq', [a, b]), order, math.apply('sub', [a, b]));
  }
  return order;
}

function countOnes({ math, unsigned, bits }: Arguments): Integer {
  let total = unsigned(0);
  for (let width = 1n; width < bits; width *= 2n) {
    const mask = ((1n << BigInt(2 ** Math.ceil(Math.log2(bits)))) - 1n) / ((1n << width) + 1n);
    total = math.apply(
      'add',
      [total, math.apply('shr', [total, width])].map((half) => math.apply('and', [half, mask])),
    );
  }
  return math.narrowed(total, { lo: 0n, hi: BigInt(bits) });
}

/** The high or the low word of two that are shifted as one. */
const funnel =
  (isLeft: boolean): Builtin =>
  ({ math, unsigned, bits }) => {
    const count = math.apply('and', [unsigned(2), BigInt(bits - 1)]);
    const rest = math.apply('sub', [BigInt(bits), count]);
    return math.apply('or', [
      math.apply('shl', [unsigned(0), isLeft ? count : rest]),
      math.apply('shr', [unsigned(1), isLeft ? rest : count]),
    ]);
  };

const withSigns = (make: (sign: 's' | 'u', signed: boolean) => [string, Builtin][]): Record<string, Builtin> =>
  Object.fromEntries([...make('s', true), ...make('u', false)]);

const SILENT =
  'printf fprintf vprintf vfprintf puts fputs putchar putc fputc fflush perror stacksave stackrestore va_end assume prefetch';

const BUILTINS: Record<string, Builtin> = {
  ...Object.fromEntries(SILENT.split(' ').map((name) => [name, () => 0n])),
  ...Object.fromEntries(['abort', 'exit', '_Exit', '__assert_fail', 'trap', 'debugtrap'].map((name) => [name, stop])),
  ...withSigns((sign, signed) => {
    const operands = (call: Arguments): Integer[] => [0, 1].map(signed ? call.signed : call.unsigned);
    return [
      ...(['min', 'max'] as const).map((op): [string, Builtin] => [
        sign + op,
        (call) => call.math.apply(op, operands(call)),
      ]),
      ...(['add', 'sub', 'mul'] as const).flatMap((op): [string, Builtin][] => [
        [
          `${sign}${op}.sat`,
          (call) => call.math.apply('sat', [call.math.apply(op, operands(call))], { bits: call.bits, signed }),
        ],
        [
          `${sign}${op}.with.overflow`,
          (call) => {
            const { math, bits } = call;
            const [exact, { lo, hi }] = [math.apply(op, operands(call)), rangeOf({ bits, signed })];
            return {
              kind: 'pair',
              items: [exact, math.apply('or', [math.apply('lt', [exact, lo]), math.apply('lt', [hi, exact])])],
            };
          },
        ],
      ]),
    ];
  }),
  memcpy: copy,
  memmove: copy,
  memset: ({ machine, args, unsigned }) => (machine.blocks.fill(args[0], unsigned(1), unsigned(2)), args[0]),
  bzero: ({ machine, args, unsigned }) => machine.blocks.fill(args[0], 0n, unsigned(1)),
  memcmp: (call) => compareBytes(call, knownSize(call, call.unsigned(2))),
  strlen: (call) => lengthOf(call, 0),
  strcmp: (call) => compareBytes(call, 1n + [0, 1].map((at) => lengthOf(call, at)).reduce((a, b) => (a < b ? a : b))),
  strcpy: (call) => (call.machine.blocks.copy(call.args[0], call.args[1], lengthOf(call, 1) + 1n), call.args[0]),
  malloc: (call) => allocate(call, call.unsigned(0)),
  calloc: (call) => allocate(call, call.math.apply('mul', [call.unsigned(0), call.unsigned(1)])),
  aligned_alloc: (call) => allocate(call, call.unsigned(1)),
  posix_memalign: (call) => (call.machine.access.store(call.args[0], 4, allocate(call, call.unsigned(2))), 0n),
  realloc: (call) => {
    const [fresh, old] = [allocate(call, call.unsigned(1)), call.args[0]];
    if (!isInteger(old) && old.kind === 'pointer')
      call.machine.blocks.copy(fresh, old, call.math.apply('min', [call.unsigned(1), BigInt(old.object.size)]));
    free(call);
    return fresh;
  },
  free,
  abs: magnitude,
  labs: magnitude,
  llabs: magnitude,
  div: ({ machine, math, args, signed }) => {
    const { quotient, remainder } = divide(math, signed(1), signed(2));
    [quotient, remainder].forEach((part, at) => machine.access.store(moved(math, args[0], BigInt(at), 4), 4, part));
  },
  expect: ({ args }) => args[0],
  'is.constant': () => 0n,
  ctlz: ({ math, args, bits }) =>
    math.apply('clz', [math.eitherView(args[0] as Integer, bits)], { bits, signed: false }),
  cttz: ({ math, signed, bits }) => {
    const below = math.apply('and', [math.apply('sub', [signed(0), 1n]), math.apply('not', [signed(0)])]);
    return math.apply('sub', [BigInt(bits), math.apply('clz', [below], { bits, signed: false })]);
  },
  ctpop: countOnes,
  bitreverse: ({ math, unsigned, bits }) => math.apply('reverse', [unsigned(0)], { bits, signed: false }),
  bswap: ({ math, unsigned, bits }) =>
    Array.from({ length: bits / 8 }, (_, at) =>
      math.apply('and', [math.apply('shr', [unsigned(0), BigInt(8 * at)]), 255n]),
    ).reduce((high, low) => math.apply('or', [math.apply('shl', [high, 8n]), low])),
  fshl: funnel(true),
  fshr: funnel(false),
  ptrmask: ({ math, args: [pointer], signed }) =>
    !isInteger(pointer) && pointer.kind === 'pointer' && !pointer.index
      ? pointerTo(pointer.object, pointer.offset & Number(math.known(signed(1))))
      : undefined,
  va_start: ({ machine, args }) => machine.access.store(args[0], 4, machine.frame.extras ?? 0n),
  va_copy: ({ machine, args }) => machine.blocks.copy(args[0], args[1], 4n),
  'is.fpclass': ({ real, bits, args }) => ((args[1] as bigint) >> BigInt(classOf(real(0), bits))) & 1n,
  ldexp: ({ real, math, signed, resultBits }) => floatBits(real(0) * 2 ** Number(math.known(signed(1))), resultBits),
  modf: ({ machine, args, real, resultBits }) => {
    machine.access.store(args[1], resultBits / 8, floatBits(Math.trunc(real(0)), resultBits));
    return floatBits(real(0) % 1, resultBits);
  },
  frexp: ({ machine, args, real, resultBits }) => {
    let [fraction, exponent] = [real(0), 0n];
    for (; Number.isFinite(fraction) && Math.abs(fraction) >= 1; exponent++) fraction /= 2;
    for (; fraction !== 0 && Math.abs(fraction) < 0.5; exponent--) fraction *= 2;
    machine.access.store(args[1], 4, exponent);
    return floatBits(fraction, resultBits);
  },
};

const builtins = new Map(Object.entries(BUILTINS));

/** Nothing if there is no such function. `sinf` and `llvm.sin.f32` are both `sin`. */
export function callBuiltin(
  machine: Machine,
  written: string,
  instruction: Instruction,
  args: readonly Value[],
): Value | undefined {
  const { operations, run } = machine;
  const [widths, resultBits] = [instruction.bits.slice(1), instruction.layout.bits];
  const name = written.replace(/^llvm\.|(\.[ifp]\d+)+$/g, '');
  for (const one of [name, name.replace(/[fl]$/, '')]) {
    const builtin = builtins.get(one);
    const isReal = ['ldexp', 'modf', 'frexp'].includes(one);
    if (!builtin || (one !== name && !isReal)) {
      const result = operations.onFloats(one, args, widths, resultBits);
      if (result !== undefined) return result;
      continue;
    }
    const view = (signed: boolean) => (at: number) => operations.view(args[at] ?? 0n, widths[at] ?? 32, signed);
    const real = (at: number): number => operations.floats([args[at]], [widths[at]])[0];
    return (
      builtin({
        machine,
        math: run.math,
        args,
        bits: widths[0],
        resultBits,
        signed: view(true),
        unsigned: view(false),
        real,
      }) ?? 0n
    );
  }
  return undefined;
}
