/** The functions that the language provides, and the reading of types. */
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { noFiniteValue, numberTooSmall, unknownType } from '../../model/diagnostics/kernels.js';
import { powerOfTwo, type FixedType, type IntType } from '../../model/integers.js';
import { operators } from '../../model/operators.js';
import type { Span } from '../../model/source.js';
import { limits } from '../limits.js';
import { floorScaled, formatRational, fromDouble, numeratorOf, rational, toDouble } from '../rational.js';
import { parseTypeName } from '../type-name.js';
import { binary, unary, type Operand } from './arithmetic.js';
import { checkLimit } from './budget.js';
import { compute, expectInteger, fit, rescale, toConstant, toWholeNumber } from './conversions.js';
import type { Graph } from './graph.js';
import { loadTable } from './load.js';
import type { Expr } from './syntax/tree.js';
import { fixed, integer, untyped, type Scalar, type Value } from './values.js';

/** A call of a built-in. Arguments are evaluated on demand, because types and file names are not values. */
export interface Call {
  readonly graph: Graph;
  readonly args: readonly Expr[];
  readonly span: Span;
  operand(position: number): Operand;
}

interface BuiltIn {
  readonly arity: number;
  apply(call: Call): Value;
}

export const pi = untyped(fromDouble(Math.PI));

/** Types have a name space of their own: a value called `i1` or `q2` does not hide one. */
export function scalarType(syntax: Expr): FixedType {
  const { file, start, end } = syntax.span;
  const text = syntax.kind === 'name' ? syntax.text : file.text.slice(start, end);
  const type = syntax.kind === 'name' ? parseTypeName(text) : undefined;
  if (!type) throw badInput(unknownType(syntax.span, text, limits.typeBits));
  return type;
}

/** A compile-time integer of at least `least`, and at most a limit. */
export function toCount(
  graph: Graph,
  { value, span }: Operand,
  user: string,
  least: number,
  limit: 'typeBits' | 'arrayLength' | 'delayDistance',
): number {
  const count = toWholeNumber(graph, value, user, span);
  if (count < least) throw badInput(numberTooSmall(span, user, formatRational(rational(count)), least));
  checkLimit(limit, count, span);
  return Number(count);
}

/** Floors a value to `fraction` bits, and applies an operator that takes a type to its stored integer. */
function applyTyped(
  call: Call,
  op: 'sat' | 'wrap' | 'clz' | 'reverse',
  value: Scalar,
  type: IntType,
  fraction: number,
): Scalar {
  const { graph, span } = call;
  if (value.kind === 'constant')
    return fixed(operators[op].evaluate([floorScaled(value.value, fraction)], type), fraction);
  return compute(graph, op, [rescale(graph, value, fraction, span)], fraction, span, type);
}

function narrow(call: Call, op: 'sat' | 'wrap'): Scalar {
  const { value } = call.operand(0);
  const { bits, signed, fraction } = scalarType(call.args[1]);
  return applyTyped(call, op, value, { bits, signed }, fraction);
}

function onLowBits(call: Call, op: 'clz' | 'reverse'): Scalar {
  const { value, span } = call.operand(0);
  expectInteger(value, `\`${op}\``, span);
  const bits = toCount(call.graph, call.operand(1), `the width of \`${op}\``, 1, 'typeBits');
  return applyTyped(call, op, value, { bits, signed: false }, 0);
}

function round(call: Call): Scalar {
  const { graph, span } = call;
  const operand = call.operand(0);
  const fraction = toCount(graph, call.operand(1), 'the fraction count of `round`', 0, 'typeBits');
  const half = untyped(rational(1n, powerOfTwo(fraction + 1)));
  if (operand.value.kind === 'constant')
    return fixed(floorScaled(operand.value.value.add(half.value), fraction), fraction);
  if (operand.value.fraction <= fraction) return rescale(graph, operand.value, fraction, span);
  return rescale(graph, binary['+'](graph, operand, { value: half, span }, span), fraction, span);
}

function raw(call: Call): Scalar {
  const { value, span } = call.operand(0);
  if (value.kind === 'runtime') return { ...value, fraction: 0 };
  if (value.fraction === undefined) expectInteger(value, '`raw` of a number with no type', span);
  return fixed(floorScaled(value.value, value.fraction ?? 0), 0);
}

function fromRaw(call: Call): Scalar {
  const { value, span } = call.operand(0);
  const { fraction, ...stored } = scalarType(call.args[1]);
  expectInteger(value, '`from_raw`', span);
  fit(call.graph, value, { element: { ...stored, fraction: 0 }, shape: [] }, 'argument', 'from_raw', span);
  return value.kind === 'runtime' ? { ...value, fraction } : fixed(numeratorOf(value.value), fraction);
}

function floor(call: Call): Scalar {
  const { value, span } = call.operand(0);
  return integer(floorScaled(toConstant(call.graph, value, '`floor`', span).value, 0));
}

function ceil(call: Call): Scalar {
  const { value, span } = call.operand(0);
  return integer(-floorScaled(toConstant(call.graph, value, '`ceil`', span).value.neg(), 0));
}

const ofDoubles = [
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'atan2',
  'tanh',
  'exp',
  'log',
  'log2',
  'log10',
  'sqrt',
  'pow',
] as const;

function inDoublePrecision(name: (typeof ofDoubles)[number]): [string, BuiltIn] {
  const apply = (call: Call): Scalar => {
    const operands = call.args.map((_, position) => call.operand(position));
    const args = operands.map(({ value, span }) => toConstant(call.graph, value, `\`${name}\``, span).value);
    const [x, y] = args.map(toDouble);
    const result = Math[name](x, y);
    if (!Number.isFinite(result))
      throw badInput(noFiniteValue(call.span, `${name}(${args.map(formatRational).join(', ')})`));
    call.graph.budget.spend(4, call.span);
    return untyped(fromDouble(result));
  };
  return [name, { arity: Math[name].length, apply }];
}

export const builtIns: ReadonlyMap<string, BuiltIn> = new Map<string, BuiltIn>([
  ['abs', { arity: 1, apply: (call) => unary(call.graph, 'abs', call.operand(0), call.span) }],
  ['min', { arity: 2, apply: (call) => binary.min(call.graph, call.operand(0), call.operand(1), call.span) }],
  ['max', { arity: 2, apply: (call) => binary.max(call.graph, call.operand(0), call.operand(1), call.span) }],
  ['sat', { arity: 2, apply: (call) => narrow(call, 'sat') }],
  ['wrap', { arity: 2, apply: (call) => narrow(call, 'wrap') }],
  ['round', { arity: 2, apply: round }],
  ['clz', { arity: 2, apply: (call) => onLowBits(call, 'clz') }],
  ['reverse', { arity: 2, apply: (call) => onLowBits(call, 'reverse') }],
  ['raw', { arity: 1, apply: raw }],
  ['from_raw', { arity: 2, apply: fromRaw }],
  ['floor', { arity: 1, apply: floor }],
  ['ceil', { arity: 1, apply: ceil }],
  ['load', { arity: 1, apply: (call) => loadTable(call.graph, call.args[0]) }],
  ...ofDoubles.map(inDoublePrecision),
]);
