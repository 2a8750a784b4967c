/** Seeded kernels that are valid by construction: every named value is cut to its type. */
import { Dice } from './dice.js';

export interface KernelStyle {
  /** The widest named value. */
  bits: number;
  /** Only sums of products by constants, as a filter has. */
  linear: boolean;
  /** From 1 to 3: how many statements there are, and how deep their expressions. */
  size?: number;
  /** Constants to favour. */
  constants?: readonly bigint[];
}

export function randomKernelText(
  seed: number,
  { bits, linear, size = 3, constants: favoured = [] }: KernelStyle,
): string {
  const dice = new Dice(seed);
  const fraction = linear ? bits - 1 : 0;
  const widths = [bits, bits, bits - 1, Math.max(2, bits >> 1)];
  const typeOf = () =>
    linear
      ? `q${fraction}`
      : `${dice.chance(0.8) ? 'i' : 'u'}${dice.pick(widths.slice(dice.chance(0.5) ? 0 : 2))}`.replace(
          `u${bits}`,
          `i${bits}`,
        );
  const named = (prefix: string, count: number) =>
    Array.from({ length: count }, (_, index) => ({ name: prefix + index, type: typeOf() }));
  const [inputs, outputs, lets] = [
    named('x', dice.between(1, size)),
    named('y', dice.between(1, Math.min(2, size))),
    named('v', dice.between(0, 2 * size - 1)),
  ];
  const [states, params] = [named('s', dice.between(0, Math.min(2, size))), named('p', dice.between(0, 1))];
  const arrays =
    !linear && dice.chance(0.35)
      ? [{ name: 'a', type: typeOf(), kind: dice.pick(['const', 'state', 'param', 'var']) }]
      : [];
  const readable = [...inputs, ...states].map(({ name }) => name);
  const delayable = [...inputs, ...lets, ...outputs].map(({ name }) => name);
  const small = () => (linear ? String(dice.between(-60, 60) / 64) : String(dice.between(0, 1)));
  const constant = () =>
    dice.pick([
      dice.between(-4, 4),
      dice.between(-130, 130),
      (1n << BigInt(dice.between(0, bits - 2))) - BigInt(dice.between(0, 1)),
      ...favoured,
    ]);
  const signal = () =>
    dice.chance(0.35) ? `${dice.pick(delayable)}@${dice.pick([1, 1, 1, 2, 2, 3, 7, 16])}` : dice.pick(readable);
  const coefficients: number[] = [];

  function filter(): string {
    const terms = Array.from({ length: dice.between(1, 2 * size) }, () => {
      if (dice.chance(0.15)) return signal();
      if (params.length > 0 && dice.chance(0.15)) return `${params[0].name} * ${signal()}`;
      if (coefficients.length === 0 || dice.chance(0.8))
        coefficients.push(dice.chance(0.2) ? dice.pick([0.5, -0.25, -1]) : dice.between(-9999, 9500) / 10000);
      return `c${coefficients.length - 1} * ${signal()}`;
    });
    const sum = terms.reduce((a, b) => `${a} ${dice.pick(['+', '+', '-'])} ${b}`);
    return dice.chance(0.2) ? `round(${sum}, ${fraction})` : sum;
  }

  function expression(depth: number): string {
    const leaf = () => (params.length > 0 && dice.chance(0.1) ? params[0].name : signal());
    if (depth === 0) return dice.chance(0.2) ? `(${constant()})` : leaf();
    const part = () => expression(dice.between(0, depth - 1));
    const forms = [
      () => `(${part()} ${dice.pick(['+', '-', '+', '-', '&', '|', '^'])} ${part()})`,
      () => `(${part()} ${dice.pick(['+', '-'])} ${part()})`,
      () => `(${part()} ${dice.pick(['+', '-', '&', '^', '<'])} (${constant()}))`,
      () => `(${leaf()} * ${dice.chance(0.5) ? leaf() : `(${constant()})`} >> ${dice.between(bits - 2, bits)})`,
      () => `(${leaf()} * ${dice.between(-9, 9)})`,
      () => `(${part()} ${dice.pick(['>>', '>>', '<<'])} ${dice.chance(0.7) ? dice.between(0, 3) : `(${leaf()} & 3)`})`,
      () => `${dice.pick(['min', 'max'])}(${part()}, ${part()})`,
      () => `${dice.pick(['abs', '-', '~', '!'])}(${part()})`,
      () => `(${test(depth - 1)} ? ${part()} : ${part()})`,
      () => `(${test(depth - 1)})`,
      () => `${dice.pick(['sat', 'wrap'])}(${part()}, ${typeOf()})`,
      () => (dice.chance(0.3) ? `clz(${leaf()}, ${bits})` : leaf()),
      () => (arrays.length > 0 ? `a[${leaf()} & 7]` : leaf()),
    ];
    if (arrays.length > 0 && dice.chance(0.25)) return `a[${dice.chance(0.8) ? `${leaf()} & 7` : dice.below(8)}]`;
    return dice.pick(forms)();
  }

  const test = (depth: number): string =>
    `${expression(depth)} ${dice.pick(['<', '<=', '>', '>=', '==', '!='])} ${expression(0)}`;
  const value = (type: string): string =>
    linear
      ? `sat(${filter()}, ${type})`
      : `${dice.pick(['sat', 'wrap'])}(${expression(dice.between(0, Math.max(2, size)))}, ${type})`;
  const contents = (type: string): string =>
    Array.from({ length: 8 }, () => dice.value({ bits: Number(type.slice(1)), signed: type[0] === 'i' })).join(', ');
  const body = [
    ...params.map(({ name, type }) => `param ${name}: ${type} = ${small()};`),
    ...states.map(({ name, type }) => `state ${name}: ${type} = ${small()};`),
    ...arrays.map(({ name, type, kind }) => `${kind} ${name}: ${type}[8] = [${contents(type)}];`),
  ];
  const update = () => {
    const writable = [
      ...states,
      ...arrays
        .filter(({ kind }) => kind === 'state' || kind === 'var')
        .map(({ type }) => ({ name: `a[${signal()} & 7]`, type })),
    ];
    if (writable.length === 0) return;
    const { name, type } = dice.pick(writable);
    const assignment = `${name} = ${value(type)};`;
    body.push(!linear && dice.chance(0.4) ? `if ${test(1)} { ${assignment} }` : assignment);
  };
  for (const { name, type } of [...lets, ...outputs]) {
    if (dice.chance(0.5)) update();
    body.push(name.startsWith('v') ? `let ${name}: ${type} = ${value(type)};` : `${name} = ${value(type)};`);
    readable.push(name, name);
  }
  update();
  const ports = [
    ...inputs.map(({ name, type }) => `in ${name}: ${type}`),
    ...outputs.map(({ name, type }) => `out ${name}: ${type}`),
  ];
  const constants = coefficients.map((coefficient, index) => `const c${index}: q${fraction} = ${coefficient};\n`);
  return `${constants.join('')}kernel k${seed}(${ports.join(', ')}) {\n${body.map((line) => `  ${line}\n`).join('')}}\n`;
}
