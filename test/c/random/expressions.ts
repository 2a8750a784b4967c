/** Random C expressions with no side effects, and nothing that `gcc -fwrapv` leaves undefined. */
import type { Dice } from '../../support/dice.js';

export const NARROW = ['int8_t', 'uint8_t', 'int16_t', 'int16_t', 'int16_t', 'uint16_t', 'char', 'short'];
export const WORDS = ['int32_t', 'int', 'int', 'uint32_t', 'unsigned'];
export const WIDE = ['int64_t', 'uint64_t', 'long long'];

const CONSTANTS = [
  0, 1, 1, 2, 3, 5, 7, 15, 100, 127, 128, 255, 256, 1000, 16384, 32767, 32768, 65535, 0x40000000, 0x7fffffff,
];

export interface CArray {
  readonly name: string;
  readonly type: string;
  readonly length: number;
  readonly isConst?: boolean;
}

export interface Scope {
  readonly readable: string[];
  readonly writable: string[];
  readonly arrays: CArray[];
  /** Counters of the loops in progress, each below its limit. */
  readonly counters: { name: string; limit: number }[];
}

export const inner = (scope: Scope): Scope => ({
  readable: [...scope.readable],
  writable: [...scope.writable],
  arrays: [...scope.arrays],
  counters: [...scope.counters],
});

export class Expressions {
  /** The names of the features that have been used. */
  readonly features = new Set<string>();

  constructor(readonly dice: Dice) {}

  type(): string {
    const { dice } = this;
    const type = dice.pick(dice.chance(0.08) ? WIDE : dice.chance(0.55) ? NARROW : WORDS);
    if (WIDE.includes(type)) this.features.add('64-bit arithmetic');
    return type;
  }

  constant(): string {
    const { dice } = this;
    const size = dice.chance(0.7) ? dice.pick(CONSTANTS) : dice.below(2 ** dice.between(2, 31));
    return dice.chance(0.25) ? `(-${size})` : dice.chance(0.1) ? `${size}u` : `${size}`;
  }

  /** From 0 to `length - 1`. */
  index(scope: Scope, length: number, depth = 1): string {
    const { dice } = this;
    const counter = dice.pick([...scope.counters.filter(({ limit }) => limit <= length), undefined]);
    if (counter) return dice.chance(0.7) ? counter.name : `${length - 1} - ${counter.name}`;
    if (dice.chance(0.5)) return `${dice.below(length)}`;
    this.features.add('index from data');
    const [value, name] = [this.any(scope, depth - 1), dice.pick(scope.readable)];
    return dice.pick([
      `${value} & ${2 ** Math.floor(Math.log2(length)) - 1}`,
      `(uint8_t)${value} % ${length}`,
      `${name} < 0 ? 0 : ${name} >= ${length} ? ${length - 1} : ${name}`,
      `(unsigned)${name} < ${length} ? (unsigned)${name} : 0`,
    ]);
  }

  element(scope: Scope, array: CArray, depth = 1): string {
    const index = this.index(scope, array.length, depth);
    return this.dice.chance(0.8) ? `${array.name}[${index}]` : `(*(${array.name} + (${index})))`;
  }

  test(scope: Scope, depth: number): string {
    const { dice } = this;
    if (depth > 0 && dice.chance(0.25))
      return `(${this.test(scope, depth - 1)} ${dice.pick(['&&', '||'])} ${this.test(scope, depth - 1)})`;
    if (dice.chance(0.15)) return `${dice.pick(['', '!'])}(${this.any(scope, depth - 1)} & ${this.constant()})`;
    const other = dice.chance(0.5) ? this.constant() : this.any(scope, depth - 1);
    return `(${this.any(scope, depth - 1)} ${dice.pick(['<', '<=', '>', '>=', '==', '!='])} ${other})`;
  }

  any(scope: Scope, depth = 2): string {
    const { dice } = this;
    if (depth <= 0 || dice.chance(0.15)) {
      if (dice.chance(0.1)) return this.constant();
      return depth >= 0 && scope.arrays.length > 0 && dice.chance(0.35)
        ? this.element(scope, dice.pick(scope.arrays), depth)
        : dice.pick(scope.readable);
    }
    const part = () => this.any(scope, depth - 1);
    const partOrConstant = () => (dice.chance(0.35) ? this.constant() : part());
    const forms: [number, () => string][] = [
      [10, () => `(${part()} ${dice.pick(['+', '-'])} ${partOrConstant()})`],
      [3, () => `((int16_t)${part()} * ${dice.chance(0.7) ? '(int16_t)' : ''}${partOrConstant()})`],
      [1, () => `(${part()} * ${partOrConstant()})`],
      [6, () => `(${part()} ${dice.pick(['&', '|', '^'])} ${partOrConstant()})`],
      [
        6,
        () =>
          `(${part()} ${dice.pick(['<<', '>>', '>>'])} ${dice.chance(0.75) ? dice.pick([1, 2, 4, 8, 14, 15, 16, 31, dice.below(32)]) : `(${part()} & ${dice.pick([7, 15, 31])})`})`,
      ],
      [3, () => `(${dice.pick(['-', '~', '!'])}${part()})`],
      [5, () => `((${this.type()})${part()})`],
      [2, () => this.test(scope, depth)],
      [3, () => `(${this.test(scope, depth - 1)} ? ${part()} : ${partOrConstant()})`],
      [1, () => this.division(part)],
      [4, () => this.idiom(dice.pick(scope.readable), dice.pick(scope.readable))],
    ];
    return dice.pick(forms.flatMap(([weight, form]) => Array(weight).fill(form)))();
  }

  private division(part: () => string): string {
    const { dice } = this;
    const isConstant = dice.chance(0.8);
    this.features.add(isConstant ? 'division by a constant' : 'division by data');
    const divisor = isConstant
      ? dice.pick(['2', '3', '8', '10', '-4', '-7', '1000', '5u', '65536', '12345'])
      : `(${dice.pick(['1 +', '-2 -'])} (int)(${part()} & 255))`;
    return `(${dice.chance(0.7) ? '(int16_t)' : ''}${part()} ${dice.pick(['/', '%'])} ${divisor})`;
  }

  /** Saturation and its kin. Some are off by one, and so must not be taken for what they look like. */
  private idiom(a: string, b: string): string {
    const { dice } = this;
    const near = (value: number) => `(${value + (dice.chance(0.15) ? dice.pick([-1, 1]) : 0)})`;
    const bits = dice.pick([7, 11, 15, 15, 15]);
    const [top, bottom] = [() => near(2 ** bits - 1), () => near(-(2 ** bits))];
    const sum = `((int)${a} + (int)${b})`;
    this.features.add('saturation, abs, min or max');
    return dice.pick([
      () => `(${a} > ${top()} ? ${top()} : ${a} < ${bottom()} ? ${bottom()} : ${a})`,
      () => `(${a} == (int16_t)${a} ? ${a} : ${a} > ${near(0)} ? ${near(32767)} : ${near(-32768)})`,
      () =>
        `((unsigned)(${a} + ${near(2 ** bits)}) > ${near(2 ** (bits + 1) - 1)} ? ((int)${a} >> 31) ^ ${top()} : ${a})`,
      () =>
        `(((int)${a} ^ (int)${b}) >= ${near(0)} && (${sum} ^ (int)${a}) < 0 ? ((int)${a} < 0 ? INT32_MIN : ${near(2 ** 31 - 2)} + 1) : ${sum})`,
      () => `(${a} ${dice.pick(['<', '<=', '>', '>='])} ${near(0)} ? -${a} : ${a})`,
      () => `((${a} ^ (${a} >> ${dice.pick([15, 31])})) - (${a} >> 31))`,
      () => `(${a} == ${near(-32768)} ? ${near(32767)} : abs((int16_t)${a}))`,
      () => `(${a} - ${b} ${dice.pick(['<', '>'])} ${near(0)} ? ${a} : ${b})`,
      () => `(${a} ${dice.pick(['<', '>='])} ${b} ? ${a} : ${b})`,
      () => `(${b} + ((${a} - ${b}) & ((${a} - ${b}) >> 31)))`,
      () => `(((${a} >> ${bits - 1}) + ${near(1)}) >> 1)`,
      () => `((${a} >> ${bits}) + ((${a} >> ${near(bits - 1)}) & 1))`,
      () => `((int)((unsigned)${a} << ${dice.pick([8, 16])}) >> ${dice.pick([8, 16, 20])})`,
    ])();
  }
}
