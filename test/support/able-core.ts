/**
 * Seeded cores that can run any kernel whose ports fit their word: each has an adder, logic, a shifter, a source of
 * constants and a RAM, and a path from every unit to every other. All else is left to chance. A core is first a
 * `Design`, any field of which can be made plain without making the core unable.
 */
import { stringify } from 'yaml';
import { Dice } from './dice.js';

interface Timing {
  readonly latency?: number;
  readonly interval?: number;
}

export interface Design {
  readonly word: number;
  /** One file for both operands, or the sizes of a file for each. */
  readonly files: { readonly size: number; readonly reads?: number; readonly writes?: number } | readonly number[];
  /** Seeds which producers drive which of two buses. */
  readonly secondBus?: number;
  readonly moves?: boolean;
  readonly constant: string;
  readonly constantOperand?: boolean;
  readonly ops: readonly string[];
  readonly alu?: Timing;
  readonly secondAlu?: Timing;
  readonly multiplier?: Timing & { readonly narrow: boolean };
  readonly mac?: Timing & { readonly size: number; readonly guard: number; readonly fractional: boolean };
  /** The size of a second cluster's file. */
  readonly cluster?: number;
  readonly ramLatency?: number;
  readonly rom?: 'fixed' | 'indexed';
  readonly pointers?: number;
  readonly formats?: Record<string, readonly string[]>;
  readonly sequencer: { readonly words: number; readonly loops?: number };
}

const NEEDED_OPS = { add: 'a + b', sub: 'a - b', and: 'a & b', shr: 'a >> (b & 63)' };

const optionalOps = (word: number): Record<string, string> => ({
  pass: 'b',
  or: 'a | b',
  xor: 'a ^ b',
  shl: 'a << (b & 63)',
  min: 'min(a, b)',
  max: 'max(a, b)',
  abs: 'abs(a)',
  lt: 'a < b',
  ge: 'a >= b',
  eq: 'a == b',
  not: '~a',
  adds: `sat(a + b, i${word >> 1})`,
  clz: `clz(a, ${word})`,
});

export const plainDesign = (word: number): Design => ({
  word,
  files: { size: 8 },
  constant: `i${word}`,
  ops: Object.keys(optionalOps(word)),
  sequencer: { words: 4096 },
});

export function randomDesign(dice: Dice, word: number): Design {
  const maybe = <Part>(chance: number, part: Part): Part | undefined => (dice.chance(chance) ? part : undefined);
  const timing = (): Timing => ({ latency: dice.pick([1, 1, 1, 2, 3]), interval: dice.pick([1, 1, 1, 2]) });
  const size = (): number => dice.pick([1, 1, 2, 2, 3, 4, 8]);
  const shared = { size: dice.pick([3, 4, 8, 16]), reads: dice.pick([2, 3, undefined]), writes: dice.pick([1, 2]) };
  return {
    word,
    files: dice.chance(0.5) ? shared : [size(), size()],
    secondBus: maybe(0.5, dice.between(1, 1000)),
    moves: dice.chance(0.5),
    constant: dice.chance(0.3) ? `i${word}` : `${dice.pick(['i', 'u'])}${dice.pick([4, 6, 8, 12])}`,
    constantOperand: dice.chance(0.7),
    ops: dice.some(Object.keys(optionalOps(word)), dice.pick([0.3, 0.6, 0.9])),
    alu: timing(),
    secondAlu: maybe(0.25, timing()),
    multiplier: maybe(0.8, { ...timing(), narrow: dice.chance(0.15) }),
    mac: maybe(0.25, {
      ...timing(),
      size: dice.pick([1, 2]),
      guard: dice.pick([0, 4, 8]),
      fractional: dice.chance(0.3),
    }),
    cluster: maybe(0.15, dice.pick([2, 4])),
    ramLatency: dice.pick([1, 1, 2]),
    rom: maybe(0.6, dice.pick(['fixed', 'indexed'] as const)),
    pointers: maybe(0.4, dice.pick([1, 2, 4])),
    formats: maybe(
      0.4,
      dice.pick<Design['formats']>([
        { compute: ['alu', 'k'], move: ['ram', 'input', 'output', 'k'] },
        { one: ['alu', 'ram'], two: ['ram', 'input'], three: ['input', 'alu'] },
      ]),
    ),
    sequencer: { words: 4096 },
  };
}

type Entries = Record<string, Record<string, unknown>>;

/** The YAML document of a design. Its parts have names that are keywords of Verilog. */
export function documentOf(design: Design) {
  const { word, files, multiplier, mac } = design;
  const [left, right] = 'size' in files ? ['r', 'r'] : ['a', 'b'];
  const buses = design.secondBus ? ['bus', 'reg'] : ['bus'];
  const registers: Entries =
    'size' in files
      ? { r: { ...files, from: buses } }
      : { a: { size: files[0], from: buses }, b: { size: files[1], from: buses } };
  const inputs = { a: left, b: design.constantOperand ? [right, 'k'] : right };
  const ops = { ...NEEDED_OPS, ...Object.fromEntries(design.ops.map((name) => [name, optionalOps(word)[name]])) };
  const units: Entries = { alu: { inputs, ops, ...design.alu } };
  if (design.secondAlu) units.signed = { inputs, ops: { add: ops.add, sub: ops.sub }, ...design.secondAlu };
  if (multiplier) {
    const { narrow, ...timing } = multiplier;
    const mul = narrow ? `wrap(a, i${word >> 1}) * wrap(b, i${word >> 1})` : 'a * b';
    units.mul = { inputs: { a: left, b: right }, ops: { mul }, ...timing };
  }
  if (mac) units.scale = { inputs: { s: 'acc', n: 'at' }, ops: { take: 's >> n', clip: `sat(s >> n, i${word})` } };
  const address = [left, 'at', ...(design.pointers ? ['ptr'] : [])];
  const memories: Entries = { ram: { depth: 256, address, data: right, latency: design.ramLatency } };
  if (design.rom) memories.rom = { depth: 256, address: design.rom === 'fixed' ? 'at' : [right, ...address.slice(1)] };

  const producers = [...Object.keys(units), ...Object.keys(memories), 'input', 'k'];
  if (design.cluster) producers.push('far');
  const dice = new Dice(design.secondBus ?? 0);
  const drivers = buses.map((_, at) => producers.filter((_, index) => index % buses.length === at || dice.chance(0.3)));
  if (design.moves) drivers[0].push(left);

  if (mac) {
    const { size, guard, fractional, ...timing } = mac;
    const [type, product] = [`i${2 * word + guard}`, fractional ? '(a * b << 1)' : 'a * b'];
    const macOps = { mul: product, mac: `s + ${product}`, msu: `s - ${product}` };
    registers.acc = { size, type, from: 'mac' };
    units.mac = { type, inputs: { a: left, b: right, s: 'acc' }, ops: macOps, ...timing };
  }
  if (design.cluster) {
    registers.far = { size: design.cluster, from: ['wire', 'bank', 'bus'] };
    units.wire = { inputs: { a: 'far', b: ['far', 'k'] }, ops };
    memories.bank = { depth: 256, address: ['far', 'at'], data: 'far' };
  }
  if (design.pointers) {
    registers.ptr = { size: design.pointers, type: 'u8', from: ['agu', 'bus'] };
    units.agu = { type: 'u8', inputs: { p: 'ptr', n: 'at' }, ops: { step: 'p + n' } };
  }
  return {
    format: 1,
    name: 'able',
    word,
    sequencer: design.sequencer,
    immediates: { k: design.constant, at: 'u8' },
    inputs: { input: { type: `i${word}` } } as Entries,
    outputs: { output: { from: design.moves ? right : left } } as Entries,
    registers,
    buses: Object.fromEntries(buses.map((bus, at) => [bus, { from: drivers[at] }])),
    memories,
    units,
    formats: design.formats,
  };
}

/** Each part on a line of its own. */
export function coreText(document: object): string {
  const inline = (value: unknown): string =>
    stringify(value, { collectionStyle: 'flow', aliasDuplicateObjects: false, lineWidth: 0 }).trim();
  const isSection = (key: string, value: unknown): value is object =>
    key !== 'sequencer' && typeof value === 'object' && Object.keys(value!).length > 0;
  return Object.entries(document)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) =>
      isSection(key, value)
        ? `${key}:\n${Object.entries(value)
            .map(([name, part]) => `  ${name}: ${inline(part)}\n`)
            .join('')}`
        : `${key}: ${inline(value)}\n`,
    )
    .join('');
}

export const ableCoreText = (seed: number, word: number): string =>
  coreText(documentOf(randomDesign(new Dice(seed), word)));
