/** Each operator as cells. Every word is exact, and as wide as its range; `prune` then drops what nothing needs. */
import { bitLength, fits, narrowestType, trailingZeros, type IntType } from '../../model/integers.js';
import type { RangedApplication, RangedExpression } from '../../model/ranged-expression.js';
import { isConstant, ONE, repeated, ZERO, type Bit, type Bits, type Circuit } from './circuit.js';

export interface Word {
  readonly bits: Bits;
  readonly signed: boolean;
}

const signOf = ({ bits, signed }: Word): Bit => (signed ? bits[bits.length - 1] : ZERO);

/** `width` bits of a word from bit `from` up, extended by its own sign. */
export function cut(word: Word, width: number, from = 0): Bit[] {
  const own = word.bits.slice(from, from + width);
  return own.length === width ? own : own.concat(repeated(signOf(word), width - own.length));
}

/** The bits that hold both words as signed numbers. */
const commonWidth = (a: Word, b: Word): number => Math.max(a.bits.length + +!a.signed, b.bits.length + +!b.signed);

export function wordOf(circuit: Circuit, node: RangedExpression, operands: ReadonlyMap<string, Word>): Word {
  if (node.kind === 'operand') return operands.get(node.name)!;
  const { bits: width, signed } = narrowestType(node.range);
  if (node.kind === 'const') {
    const digits = BigInt.asUintN(width, node.value).toString(2).padStart(width, '0');
    return { bits: [...digits].reverse().map(Number), signed };
  }
  const args = node.args.map((arg) => wordOf(circuit, arg, operands));
  return { bits: applied(circuit, node, args, width), signed };
}

function applied(circuit: Circuit, { op, args, type }: RangedApplication, [a, b, c]: Word[], width: number): Bits {
  const low = (word: Word): Bit[] => cut(word, width);
  const count = args[1]?.kind === 'const' ? args[1].value : undefined;
  switch (op) {
    case 'add':
    case 'sub':
      return sum(circuit, op, low(a), low(b));
    case 'neg':
      return sum(circuit, 'sub', repeated(ZERO, width), low(a));
    case 'mul':
      return product(circuit, args, a, b, width);
    case 'and':
    case 'or':
    case 'xor':
      return circuit.gates(op, low(a), low(b));
    case 'not':
      return circuit.not(low(a));
    case 'wrap':
      return low(a);
    case 'shl':
      return count === undefined ? circuit.cell('shl', width, [low(a), b.bits]) : shiftedUp(a, Number(count), width);
    case 'shr': {
      if (count !== undefined) return cut(a, width, Number(count));
      const { bits, signed } = a;
      return low({ bits: circuit.cell('shr', bits.length, [bits, b.bits], { signed }), signed });
    }
    case 'lt':
      return [less(circuit, a, b)];
    case 'le':
      return circuit.not([less(circuit, b, a)]);
    case 'eq':
      return circuit.not([differs(circuit, a, b)]);
    case 'ne':
      return [differs(circuit, a, b)];
    case 'min':
      return circuit.mux(less(circuit, a, b), low(a), low(b));
    case 'max':
      return circuit.mux(less(circuit, a, b), low(b), low(a));
    case 'abs':
      return circuit.mux(signOf(a), sum(circuit, 'sub', repeated(ZERO, width), low(a)), low(a));
    case 'sat':
      return low(fits(args[0].range, type!) ? a : saturated(circuit, a, type!));
    case 'clz':
      return low(leadingZeros(circuit, a, type!.bits));
    case 'reverse':
      return cut(a, type!.bits).reverse().slice(0, width);
    case 'select':
      return circuit.mux(circuit.any(a.bits), low(b), low(c));
  }
}

const shiftedUp = (word: Word, count: number, width: number): Bit[] =>
  [...repeated(ZERO, Math.min(count, width)), ...cut(word, width)].slice(0, width);

/** Low bits to which nothing is added pass by the adder. */
function sum(circuit: Circuit, kind: 'add' | 'sub', a: Bits, b: Bits): Bit[] {
  const start = a.findIndex((bit, at) => b[at] !== ZERO && (kind === 'sub' || bit !== ZERO));
  const passed = a.slice(0, start < 0 ? a.length : start).map((bit, at) => (bit === ZERO ? b[at] : bit));
  return start < 0 ? passed : [...passed, ...circuit.cell(kind, a.length - start, [a.slice(start), b.slice(start)])];
}

/** Factors of two pass by the multiplier. */
function product(circuit: Circuit, args: readonly RangedExpression[], a: Word, b: Word, width: number): Bit[] {
  for (const [side, arg] of args.entries()) {
    if (arg.kind === 'const' && arg.value > 0n && (arg.value & (arg.value - 1n)) === 0n)
      return shiftedUp(side === 0 ? b : a, trailingZeros(arg.value), width);
  }
  const [belowA, belowB] = [a, b].map(({ bits }) => bits.findIndex((bit) => bit !== ZERO));
  const rest = width - belowA - belowB;
  if (belowA < 0 || belowB < 0 || rest <= 0) return repeated(ZERO, width);
  const factors = [cut(a, rest, belowA), cut(b, rest, belowB)];
  return [...repeated(ZERO, width - rest), ...circuit.cell('mul', rest, factors, { signed: a.signed || b.signed })];
}

function less(circuit: Circuit, a: Word, b: Word): Bit {
  if (b.bits.every((bit) => bit === ZERO)) return signOf(a);
  const [left, right] = [a, b].map((word) => cut(word, commonWidth(a, b)));
  const top = left.findLastIndex((bit, at) => bit !== right[at]);
  if (top < 0) return ZERO;
  if (isConstant(left[top]) && isConstant(right[top])) return top === left.length - 1 ? left[top] : right[top];
  return circuit.cell('less', 1, [left, right])[0];
}

function differs(circuit: Circuit, a: Word, b: Word): Bit {
  const width = commonWidth(a, b);
  return circuit.any(circuit.gates('xor', cut(a, width), cut(b, width)));
}

/** A value fits when all its bits above the magnitude equal the sign that it may have. */
function saturated(circuit: Circuit, a: Word, { bits, signed }: IntType): Word {
  const magnitude = bits - +signed;
  const sign = signOf(a);
  const upper = cut(a, Math.max(1, a.bits.length - magnitude), magnitude);
  const outside = circuit.any(signed ? circuit.gates('xor', upper, repeated(sign, upper.length)) : upper);
  const clipped = circuit.mux(outside, circuit.not(repeated(sign, magnitude)), cut(a, magnitude));
  return { bits: signed ? [...clipped, sign] : clipped, signed };
}

/** A binary search, one bit of the count at a time, in the word with ones appended up to a power of two. */
function leadingZeros(circuit: Circuit, a: Word, bits: number): Word {
  let rest = [...repeated(ONE, 2 ** bitLength(BigInt(bits)) - bits), ...cut(a, bits)];
  const found: Bit[] = [];
  for (let half = rest.length / 2; half >= 1; half /= 2) {
    found.unshift(circuit.any(rest.slice(half)));
    rest = circuit.mux(found[0], rest.slice(half), rest.slice(0, half));
  }
  return { bits: found.flatMap((bit) => circuit.not([bit])), signed: false };
}
