/** Seeded kernels that are valid by construction: every named value is cut to its type. */
import { Dice } from './dice.js';

export interface KernelStyle {
  /** The widest named value. */
  bits: number;
  /** Only sums of products by constants, as a filter has. */
  linear: boolean;
}

export function randomKernelText(seed: number, { bits, linear }: KernelStyle): string {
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
  const named = (prefix, count) =>
    Array.from({ length: count }, (_, index) => ({ name: prefix + index, type: typeOf() }));
  const [inputs, outputs, lets] = [
    named('x', dice.between(1, 3)),
    named('y', dice.between(1, 2)),
    named('v', dice.between(0, 5)),
  ];
  const [states, params] = [named('s', dice.between(0, 2)), named('p', dice.between(0, 1))];
  const arrays =
    !linear && dice.chance(0.3)
      ? [{ name: 'a', type: typeOf(), kind: dice.pick(['const', 'state', 'param', 'var']) }]
      : [];
  const readable = [...inputs, ...states].map(({ name }) => name);
  const delayable = [...inputs, ...lets, ...outputs].map(({ name }) => name);
  const small = () => (linear ? String(dice.between(-60, 60) / 64) : String(dice.between(0, 1)));
  const constant = () =>
    dice.pick([dice.between(-4, 4), dice.between(-130, 130), 2 ** dice.between(0, bits - 2) - dice.between(0, 1)]);
  const signal = () =>
    dice.chance(0.35) ? `${dice.pick(delayable)}@${dice.pick([1, 1, 1, 2, 2, 3, 7, 16])}` : dice.pick(readable);
  const coefficients = [];

  function filter() {
    const terms = Array.from({ length: dice.between(1, 6) }, () => {
      if (dice.chance(0.15)) return signal();
      if (params.length > 0 && dice.chance(0.15)) return `${params[0].name} * ${signal()}`;
      if (coefficients.length === 0 || dice.chance(0.8))
        coefficients.push(dice.chance(0.2) ? dice.pick([0.5, -0.25, -1]) : dice.between(-9999, 9999) / 10000);
      return `c${coefficients.length - 1} * ${signal()}`;
    });
    const sum = terms.reduce((a, b) => `${a} ${dice.pick(['+', '+', '-'])} ${b}`);
    return dice.chance(0.2) ? `round(${sum}, ${fraction})` : sum;
  }

  function expression(depth) {
    const leaf = () => (params.length > 0 && dice.chance(0.1) ? params[0].name : signal());
    if (depth === 0) return dice.chance(0.2) ? `(${constant()})` : leaf();
    const part = () => expression(dice.between(0, depth - 1));
    const forms = [
      () => `(${part()} ${dice.pick(['+', '-', '+', '-', '&', '|', '^'])} ${part()})`,
      () => `(${part()} ${dice.pick(['+', '-'])} ${part()})`,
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
    return dice.pick(forms)();
  }

  const test = (depth) => `${expression(depth)} ${dice.pick(['<', '<=', '>', '>=', '==', '!='])} ${expression(0)}`;
  const value = (type) =>
    linear ? `sat(${filter()}, ${type})` : `${dice.pick(['sat', 'wrap'])}(${expression(dice.between(0, 3))}, ${type})`;
  const body = [
    ...params.map(({ name, type }) => `param ${name}: ${type} = ${small()};`),
    ...states.map(({ name, type }) => `state ${name}: ${type} = ${small()};`),
    ...arrays.map(({ name, type, kind }) => `${kind} ${name}: ${type}[8] = [i in 0..8: (i * 5) % 2];`),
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
