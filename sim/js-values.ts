/**
 * Exact integer arithmetic as JavaScript source. A value is a double where its range proves that exact, and a bigint
 * elsewhere. The source holds numbers and our own identifiers only, never a user's text.
 */
import type { RangedApplication, RangedExpression } from '../model/ranged-expression.js';
import { fits, powerOfTwo, rangeOf, within, type IntType, type Range } from '../model/integers.js';
import { operators, readsLowBits } from '../model/operators.js';

export interface JsValue {
  /** Safe as an operand of any operator, and cheap to repeat: a name or a literal. */
  readonly code: string;
  readonly range: Range;
  /** Whether it is a bigint. A value that is not has a narrow range. */
  readonly big: boolean;
}

/** One bit short of what a double holds, so that a step inside `wrap` is exact too. */
const narrow: Range = { lo: -(1n << 52n), hi: 1n << 52n };
const int32: IntType = { bits: 32, signed: true };
const int64: IntType = { bits: 64, signed: true };
const uint32: IntType = { bits: 32, signed: false };

export const isWide = (range: Range): boolean => !within(range, narrow);

export const jsConstant = (value: bigint): JsValue => {
  const range = { lo: value, hi: value };
  return { code: `(${value}${isWide(range) ? 'n' : ''})`, range, big: isWide(range) };
};

/** Source for the value as a bigint, or as a double if its range is narrow. */
export function represent({ code, range, big }: JsValue, asBig: boolean): string {
  if (range.lo === range.hi) return `(${range.lo}${asBig ? 'n' : ''})`;
  return big === asBig ? code : `${asBig ? 'toBig' : 'toDouble'}(${code})`;
}

/** Statements that each name one value. They may use the members of `JsRuntime`. */
export class JsBlock {
  readonly statements: string[] = [];

  /** Blocks that lie inside each other need different prefixes for their names. */
  constructor(private readonly prefix = 'v') {}

  define(code: string, range: Range, big: boolean): JsValue {
    const name = `${this.prefix}${this.statements.length}`;
    this.statements.push(`const ${name} = ${code};`);
    return { code: name, range, big };
  }

  evaluate(node: RangedExpression, operands: ReadonlyMap<string, JsValue>): JsValue {
    if (node.kind === 'const') return jsConstant(node.value);
    if (node.kind === 'operand') return operands.get(node.name)!;
    const args = node.args.map((arg) => this.evaluate(arg, operands));
    if (node.op === 'wrap') return this.wrap(args[0], node.type!);
    const onDoubles = ![node, ...args].some(({ range }) => isWide(range)) && doubleOperator(node, args);
    if (onDoubles) return this.define(onDoubles, node.range, false);
    return this.define(bigOperator(node, args), node.range, true);
  }

  wrap(value: JsValue, type: IntType): JsValue {
    if (fits(value.range, type)) return value;
    const range = rangeOf(type);
    const spare = 32 - type.bits;
    if (spare < 0 && (value.big || isWide(range))) {
      return this.define(
        `BigInt.as${type.signed ? 'Int' : 'Uint'}N(${type.bits}, ${represent(value, true)})`,
        range,
        true,
      );
    }
    const code = value.big ? `low32(${value.code})` : value.code;
    if (spare >= 0) return this.define(`${code} << ${spare} ${type.signed ? '>>' : '>>>'} ${spare}`, range, false);
    const modulus = powerOfTwo(type.bits);
    return this.define(`${code} - Math.floor((${code} + ${-range.lo}) / ${modulus}) * ${modulus}`, range, false);
  }
}

/** `undefined` where JavaScript's 32-bit operators would not do. */
function doubleOperator(node: RangedApplication, args: readonly JsValue[]): string | undefined {
  const codes = args.map((arg) => represent(arg, false));
  const [a, b] = codes;
  switch (node.op) {
    case 'and':
    case 'or':
    case 'xor': {
      const low = `${a} ${operators[node.op].symbol} ${b}`;
      return fits(node.range, int32) ? low : fits(node.range, uint32) ? `(${low}) >>> 0` : undefined;
    }
    case 'not':
      return `-1 - ${a}`;
    case 'shl':
      return `${a} * pow2[${b}]`;
    case 'shr':
      return fits(args[0].range, int32) && args[1].range.hi < 32n ? `${a} >> ${b}` : `Math.floor(${a} / pow2[${b}])`;
    case 'reverse':
      return undefined;
    case 'clz': {
      const spare = 32 - node.type!.bits;
      return spare >= 0 ? `Math.min(Math.clz32(${a} << ${spare}), ${node.type!.bits})` : undefined;
    }
    default:
      return commonOperator(node, codes, '');
  }
}

function bigOperator(node: RangedApplication, args: readonly JsValue[]): string {
  const codes = args.map((arg) => represent(arg, true));
  if (node.op === 'shr' && fits(args[0].range, int64)) return `shiftRight64(${codes[0]}, ${represent(args[1], false)})`;
  return readsLowBits(node.op) ? `${node.op}(${codes[0]}, ${node.type!.bits})` : commonOperator(node, codes, 'n');
}

/** The spellings that differ between doubles and bigints only in the suffix of their literals. */
function commonOperator({ op, type }: RangedApplication, [a, b, c]: readonly string[], suffix: string): string {
  const { symbol, arity } = operators[op];
  switch (op) {
    case 'min':
    case 'max':
      return `${a} ${op === 'min' ? '<' : '>'} ${b} ? ${a} : ${b}`;
    case 'lt':
    case 'le':
    case 'eq':
    case 'ne':
      return `${a} ${symbol} ${b} ? 1${suffix} : 0${suffix}`;
    case 'abs':
      return `${a} < 0${suffix} ? -${a} : ${a}`;
    case 'sat': {
      // A bound too large for a double is rounded, and still lies beyond every narrow value.
      const [lo, hi] = [rangeOf(type!).lo + suffix, rangeOf(type!).hi + suffix];
      return `${a} < ${lo} ? ${lo} : ${a} > ${hi} ? ${hi} : ${a}`;
    }
    case 'select':
      return `${a} ? ${b} : ${c}`;
    default:
      return arity === 1 ? symbol + a : `${a} ${symbol} ${b}`;
  }
}
