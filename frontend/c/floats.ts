/** Floating point, at compile time. A float is kept as its bits, so memory and registers hold only integers. */

const view = new DataView(new ArrayBuffer(8));

export function floatBits(value: number, bits: number): bigint {
  if (bits === 32) view.setFloat32(0, value);
  else view.setFloat64(0, value);
  return bits === 32 ? BigInt(view.getInt32(0)) : view.getBigInt64(0);
}

export function floatValue(word: bigint, bits: number): number {
  view.setBigInt64(0, bits === 32 ? word << 32n : word);
  return bits === 32 ? view.getFloat32(0) : view.getFloat64(0);
}

/** A tie goes away from zero. */
const round = (x: number): number =>
  Math.abs(x - Math.trunc(x)) >= 0.5 ? Math.trunc(x) + Math.sign(x) : Math.trunc(x);
/** A tie goes to the even neighbour. */
const rint = (x: number): number => (Math.abs(x % 1) === 0.5 ? 2 * round(x / 2) : round(x));

type Real = (...args: number[]) => number;

const SAME_IN_JAVASCRIPT =
  'sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh exp expm1 log log2 log10 log1p sqrt cbrt hypot floor ceil trunc';

/** A whole power is exact in C wherever the result can be, and users round such results down. */
function pow(x: number, y: number): number {
  const isWhole = Number.isSafeInteger(x) && Number.isInteger(y) && Math.abs(y) <= 64 && x !== 0;
  const exact = isWhole ? Number(BigInt(x) ** BigInt(Math.abs(y))) : NaN;
  return isWhole && y >= 0 ? exact : Number.isSafeInteger(exact) ? 1 / exact : x ** y;
}

/** LLVM's instructions, and the functions of `<math.h>`, from floats to a float. */
export const realFunctions: ReadonlyMap<string, Real> = new Map<string, Real>([
  ...SAME_IN_JAVASCRIPT.split(' ').map((name): [string, Real] => [name, Math[name as 'atan2']]),
  ...Object.entries<Real>({
    fadd: (a, b) => a + b,
    fsub: (a, b) => a - b,
    fmul: (a, b) => a * b,
    fdiv: (a, b) => a / b,
    frem: (a, b) => a % b,
    fneg: (a) => -a,
    fpext: (a) => a,
    fptrunc: (a) => a,
    fmod: (a, b) => a % b,
    remainder: (a, b) => a - b * rint(a / b),
    fabs: Math.abs,
    fmin: Math.min,
    fmax: Math.max,
    fdim: (a, b) => Math.max(a - b, 0),
    copysign: (a, b) => (b < 0 || Object.is(b, -0) ? -Math.abs(a) : Math.abs(a)),
    exp2: (a) => pow(2, a),
    exp10: (a) => pow(10, a),
    pow,
    round,
    rint,
    nearbyint: rint,
  }),
]);

/** From a float to an integer. */
export const roundingFunctions: ReadonlyMap<string, Real> = new Map(
  Object.entries({ fptosi: Math.trunc, fptoui: Math.trunc, lrint: rint, llrint: rint, lround: round, llround: round }),
);

/** `predicate` is `o` or `u`, for what a NaN gives, and then the relation. */
export function compareFloats(predicate: string, a: number, b: number): boolean {
  if (Number.isNaN(a) || Number.isNaN(b)) return predicate[0] === 'u';
  const relation = predicate.slice(1);
  return (
    relation === 'rd' ||
    (a < b ? ['lt', 'le', 'ne'] : a > b ? ['gt', 'ge', 'ne'] : ['eq', 'le', 'ge']).includes(relation)
  );
}

/** The bit for its class in the mask of `llvm.is.fpclass`. */
export function classOf(value: number, bits: number): number {
  if (Number.isNaN(value)) return 1;
  const size = Math.abs(value);
  const rank = size === 0 ? 0 : size < 2 ** (bits === 32 ? -126 : -1022) ? 1 : size < Infinity ? 2 : 3;
  return value < 0 || Object.is(value, -0) ? 5 - rank : 6 + rank;
}
