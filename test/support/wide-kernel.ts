/** Seeded kernels of wide integers, with every operator and every kind of storage. Their ports are narrow. */
import { Dice } from './dice.js';

export interface WideStyle {
  /** The widest named value. */
  readonly bits: number;
  /** The width of ports and params. */
  readonly port: number;
  /** The most `let`s, and the deepest expression. */
  readonly size: number;
}

export function wideKernelText(seed: number, { bits, port, size }: WideStyle): string {
  const dice = new Dice(seed);
  const anyType = () => ({
    bits: dice.pick([bits, port, port + 1, dice.between(2, bits), dice.between(port, bits)]),
    signed: dice.chance(0.7),
  });
  const nameOf = (type: { bits: number; signed: boolean }): string => `${type.signed ? 'i' : 'u'}${type.bits}`;
  const lets = Array.from({ length: dice.between(1, size) }, (_, index) => ({ name: `v${index}`, type: anyType() }));
  const readable = ['x', 'z'];
  const body: string[] = [];
  const writable: { place: () => string; type: string }[] = [];
  let hasArray = false;

  const leaf = (): string => {
    if (dice.chance(0.15)) return `${dice.pick(lets).name}@${dice.pick([1, 1, 2, 7])}`;
    return hasArray && dice.chance(0.2) ? `a[${dice.pick(readable)} & 3]` : dice.pick(readable.slice(-4));
  };
  const constant = (): string =>
    `(${dice.chance(0.3) ? (dice.pick([1n, -1n]) << BigInt(dice.below(bits))) - BigInt(dice.below(2)) : dice.value(anyType())})`;
  const count = (): string => (dice.chance(0.6) ? `${dice.below(bits)}` : `(${leaf()} & ${dice.pick([1, 3, 7, 21])})`);
  const comparison = (): string => dice.pick(['<', '<=', '>', '>=', '==', '!=']);

  function expression(depth: number): string {
    if (depth === 0) return leaf();
    const part = (): string => expression(dice.below(depth));
    const other = (): string => (dice.chance(0.25) ? constant() : part());
    return dice.pick([
      () => `(${part()} ${dice.pick(['+', '-'])} ${other()})`,
      () => `(${other()} ${dice.pick(['+', '-'])} ${part()})`,
      () => `(${leaf()} * ${dice.chance(0.4) ? constant() : leaf()})`,
      () => `(${part()} ${dice.pick(['&', '|', '^'])} ${other()})`,
      () => `(${part()} ${dice.pick(['<<', '>>', '>>'])} ${count()})`,
      () => (dice.chance(0.3) ? `(${part()} >> abs(${leaf()}))` : `clz(${part()}, ${anyType().bits})`),
      () => `${dice.pick(['min', 'max'])}(${part()}, ${other()})`,
      () => `${dice.pick(['abs', '-', '~', '!'])}(${part()})`,
      () => `(${part()} ${comparison()} ${other()})`,
      () => `(${part()} ${dice.chance(0.7) ? `${comparison()} ${other()}` : ''} ? ${part()} : ${other()})`,
      () => `${dice.pick(['sat', 'wrap'])}(${part()}, ${nameOf(anyType())})`,
    ])();
  }
  const value = (type: string): string =>
    `${dice.pick(['sat', 'wrap', 'wrap'])}(${expression(dice.between(1, size))}, ${type})`;

  body.push(
    `let w = wrap((x << ${bits - port}) + z * ${dice.value({ bits: bits - port + 1, signed: false })}, i${bits});`,
  );
  readable.push('w');
  if (dice.chance(0.3)) {
    body.push(`param p: i${port} = ${dice.value({ bits: port, signed: true })};`);
    readable.push('p');
  }
  if (dice.chance(0.4)) {
    const type = anyType();
    body.push(`state s: ${nameOf(type)} = ${dice.value(type)};`);
    readable.push('s');
    writable.push({ place: () => 's', type: nameOf(type) });
  }
  if (dice.chance(0.3)) {
    const [type, kind] = [anyType(), dice.pick(['const', 'state', 'var'])];
    body.push(`${kind} a: ${nameOf(type)}[4] = [${[0, 1, 2, 3].map(() => dice.value(type)).join(', ')}];`);
    hasArray = true;
    if (kind !== 'const') writable.push({ place: () => `a[${leaf()} & 3]`, type: nameOf(type) });
  }
  for (const { name, type } of lets) {
    body.push(`let ${name}: ${nameOf(type)} = ${value(nameOf(type))};`);
    readable.push(name);
    for (const { place, type: its } of dice.some(writable, 0.6)) body.push(`${place()} = ${value(its)};`);
  }
  // Between them the outputs show the low, the middle and the top bits of the last value.
  const last = lets.at(-1)!;
  const shifts = [0, last.type.bits >> 1, Math.max(0, last.type.bits - port)];
  const ports = shifts.map(() => `${dice.chance(0.8) ? 'i' : 'u'}${port}`);
  shifts.forEach((shift, at) => body.push(`y${at} = wrap(${last.name} >> ${shift}, ${ports[at]});`));
  const outputs = ports.map((type, at) => `out y${at}: ${type}`).join(', ');
  const inputs = `in x: i${port}, in z: ${dice.pick(['i', 'u'])}${port}`;
  return `kernel k${seed}(${inputs}, ${outputs}) {\n${body.map((line) => `  ${line}\n`).join('')}}\n`;
}
