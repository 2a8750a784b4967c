/**
 * Seeded chips: cores with views, chains, further results, late inputs, rotating memories, a fixed pass, conditions and
 * instruction tables. Like an able core, each can run any kernel whose ports fit its word, with any of these left out.
 */
import { coreText } from './able-core.js';
import { randomTable, tableOf, type TableDesign } from './chip-table.js';
import type { Dice } from './dice.js';

const CHAINS = ['load', 'store', 'receive', 'send', 'address', 'product'] as const;

export interface Chip {
  readonly word: number;
  readonly words: number;
  readonly registers: number;
  /** The bits of the immediate that gives constants. */
  readonly constant: number;
  readonly ops: readonly string[];
  readonly loops?: number;
  readonly fixed?: boolean;
  readonly distinctEnds?: boolean;
  readonly rotates?: 'down' | 'up';
  /** A memory word, an input or a product as an operand; a result that is stored, sent or used as an address. */
  readonly chains?: readonly (typeof CHAINS)[number][];
  /** Further results: the adder's carry, its flags, and the upper half of a product. */
  readonly carry?: boolean;
  readonly flags?: boolean;
  readonly high?: boolean;
  /** Every op sets the flags, and not only a subtraction. */
  readonly busyFlags?: boolean;
  /** A view of the low byte of each general register. */
  readonly bytes?: boolean;
  /** An accumulator, which is read through views, and which a `writable` one is loaded through too. */
  readonly mac?: { readonly size: number; readonly guard: number; readonly writable: boolean };
  readonly pointers?: number;
  /** How a pointer makes bit-reversed addresses. */
  readonly reversal?: 'output' | 'carry';
  readonly rom?: boolean;
  /** These are only for a chip with no table. `late` is the cycle in which the accumulator is read. */
  readonly late?: number;
  /** That of the multiplier and the memories, where no chain needs it to be 1. */
  readonly latency?: number;
  readonly ports?: number;
  readonly secondBus?: boolean;
  readonly formats?: boolean;
  readonly table?: TableDesign;
}

const NEEDED_OPS = { add: 'a + b', sub: 'a - b', and: 'a & b', shr: 'a >> (b & 63)', shl: 'a << (b & 63)', pass: 'b' };
const OPTIONAL_OPS: Record<string, string> = {
  or: 'a | b',
  xor: 'a ^ b',
  min: 'min(a, b)',
  max: 'max(a, b)',
  abs: 'abs(a)',
  lt: 'a < b',
  not: '~a',
};

export function randomChip(dice: Dice, word: number): Chip {
  const maybe = <Part>(chance: number, part: Part): Part | undefined => (dice.chance(chance) ? part : undefined);
  const table = maybe(0.55, randomTable(dice));
  const wired = <Part>(chance: number, part: Part): Part | undefined => maybe(table ? 0 : chance, part);
  const fixed = maybe(0.2, true);
  return {
    word,
    words: fixed ? dice.pick([100, 128, 200]) : dice.pick([1000, 1024]),
    // Selection tells apart the registers of a tied or conditional operand, which is slow if there are many.
    registers: table?.conditional || table?.inPlace ? 3 : dice.pick([3, 4, 4, 6, 8]),
    constant: dice.pick([word, word, word, 12]),
    ops: dice.some(Object.keys(OPTIONAL_OPS), table?.conditional ? 0.2 : 0.5),
    fixed,
    rotates: maybe(0.25, dice.pick(['down', 'up'] as const)),
    chains: dice.some(CHAINS, dice.pick([0, 0.3, 0.6])),
    carry: maybe(0.25, true),
    flags: maybe(table?.conditional ? 1 : 0.25, true),
    high: maybe(0.25, true),
    busyFlags: maybe(0.4, true),
    bytes: maybe(0.25, true),
    mac: maybe(0.5, { size: dice.pick([1, 1, 2]), guard: dice.pick([0, 4, 8]), writable: dice.chance(0.5) }),
    pointers: maybe(0.3, dice.pick([1, 2])),
    rom: maybe(0.4, true),
    late: wired(0.6, dice.between(1, 2)),
    latency: wired(0.4, dice.between(2, 3)),
    ports: wired(0.25, 2),
    secondBus: wired(0.5, true),
    formats: wired(0.3, true),
    table,
  };
}

/** Chips that are one step simpler, and still able. */
export function* simplerChips(chip: Chip): Generator<Chip> {
  for (const [key, value] of Object.entries(chip)) {
    if (Array.isArray(value)) for (const at of value.keys()) yield { ...chip, [key]: value.toSpliced(at, 1) };
    else if (value !== undefined && !['word', 'words', 'registers', 'constant'].includes(key))
      yield { ...chip, [key]: undefined };
  }
  for (const [key, value] of Object.entries(chip.table ?? {}))
    if (value && key !== 'layout') yield { ...chip, table: { ...chip.table!, [key]: undefined } };
  if (chip.constant < chip.word) yield { ...chip, constant: chip.word };
  if (chip.registers < 8) yield { ...chip, registers: 8 };
}

/** The expression of each result of each op of the ALU. */
function aluOps({ word, ops, carry, flags, busyFlags }: Chip): Record<string, Record<string, string>> {
  const [a, b] = [`wrap(a, u${word})`, `wrap(b, u${word})`];
  const carries: Record<string, string> = {
    add: `${a} + ${b} >> ${word}`,
    addc: `${a} + ${b} + c >> ${word}`,
    sub: `${b} <= ${a}`,
    subc: `${b} < ${a} + c`,
  };
  const all = {
    ...NEEDED_OPS,
    ...Object.fromEntries(ops.map((name) => [name, OPTIONAL_OPS[name]])),
    ...(carry && { addc: 'a + b + c', subc: 'a - b + c - 1' }),
  };
  return Object.fromEntries(
    Object.entries(all).map(([name, result]) => [
      name,
      {
        result,
        ...(carry && carries[name] && { carry: carries[name] }),
        ...(flags && busyFlags && { less: `(${result}) < 0`, zero: `wrap(${result}, u${word}) == 0` }),
        ...(flags && name === 'sub' && { less: 'a < b', zero: 'a == b' }),
      },
    ]),
  );
}

type Entries = Record<string, Record<string, unknown>>;

export function chipText(chip: Chip): string {
  const { word, mac, table, pointers, carry, flags, high } = chip;
  const chained = (chain: (typeof CHAINS)[number], part: string): string[] =>
    chip.chains?.includes(chain) ? [part] : [];
  const late = table ? undefined : chip.late;
  const latency = (...chains: (typeof CHAINS)[number][]): number | undefined =>
    table || chains.some((chain) => chip.chains?.includes(chain)) ? undefined : chip.latency;
  const ops = aluOps(chip);
  const results = { ...(carry && { carry: 'u1' }), ...(flags && { less: 'u1', zero: 'u1' }) };
  const hasResults = carry || flags;
  const bits = { ...(carry && { cf: 'alu.carry' }), ...(flags && { lf: 'alu.less', zf: 'alu.zero' }) };

  const buses = chip.secondBus || table?.parallel ? ['bus', 'side'] : ['bus'];
  const bytes = chip.bytes ? { byte: { bits: '7:0' } } : undefined;
  const registers: Entries = { r: { size: chip.registers, writes: buses.length, from: buses, views: bytes } };
  for (const [name, from] of Object.entries(bits)) registers[name] = { size: 1, type: 'u1', from };
  const operand = ['r', 'k', ...chained('load', 'ram'), ...chained('receive', 'rx0'), ...chained('product', 'mul')];
  const units: Entries = {
    alu: {
      inputs: { a: 'r', b: operand, ...(carry && { c: 'cf' }) },
      ...(hasResults && { results }),
      ops: hasResults ? ops : Object.fromEntries(Object.entries(ops).map(([name, op]) => [name, op.result])),
    },
    mul: {
      latency: latency('product'),
      inputs: { a: 'r', b: 'r' },
      ...(high && { results: { high: `i${word}` } }),
      ops: { mul: high ? { result: 'a * b', high: `a * b >> ${word}` } : 'a * b' },
    },
  };
  const address = ['r', 'at', ...(pointers ? ['ptr'] : []), ...chained('address', 'index')];
  if (pointers && chip.reversal === 'output') {
    address.push('mirror');
    units.mirror = { type: 'u8', inputs: { p: 'ptr' }, ops: { flip: 'reverse(p, 8)' } };
  }
  if (address.includes('index')) units.index = { type: 'u8', inputs: { a: 'r', n: 'at' }, ops: { plus: 'a + n' } };
  const memories: Entries = {
    ram: {
      depth: 256,
      latency: chip.reversal === 'output' ? undefined : latency('load', 'store', 'address'),
      ports: table ? undefined : chip.ports,
      address,
      data: ['r', ...chained('store', 'alu')],
    },
    ...(chip.rom && { rom: { depth: 256, address } }),
  };
  if (chip.rotates) memories.line = { depth: 256, latency: latency(), rotates: chip.rotates, address: 'at', data: 'r' };
  const computed = ['alu', 'mul', ...(high ? ['mul.high'] : [])];
  const moved = [...Object.keys(memories), 'rx0', 'rx1', 'k', 'r', ...Object.keys({ ...bits, ...bytes })];
  if (mac) {
    const type = `i${2 * word + mac.guard}`;
    const from = mac.writable ? { from: 'r' } : {};
    const views = {
      lo: { bits: `${word - 1}:0`, ...from },
      hi: { bits: `${2 * word - 1}:${word}`, ...from, ...(mac.writable && { extend: true }) },
      ...(mac.guard > 0 && { top: { bits: `${2 * word + mac.guard - 1}:${2 * word}` } }),
    };
    registers.acc = { size: mac.size, type, from: 'mac', views };
    units.mac = {
      type,
      ...(late && { latency: late + 1 }),
      inputs: {
        a: 'r',
        b: late ? 'r' : ['r', ...chained('load', 'ram')],
        s: late ? { from: 'acc', cycle: late } : 'acc',
      },
      ops: { mul: 'a * b', mac: 's + a * b', msu: 's - a * b' },
    };
    moved.push(...Object.keys(views));
  } else if (late) {
    units.fused = { latency: late + 1, inputs: { a: 'r', b: 'r', s: { from: 'r', cycle: late } }, ops: { mac: 's + a * b' } }; // prettier-ignore
    computed.push('fused');
  }
  if (pointers) {
    registers.ptr = { size: pointers, type: 'u8', from: ['agu', buses.at(-1)] };
    if (table?.steps) registers.by = { size: 2, type: 'u8', from: buses.at(-1) };
    units.agu = {
      type: 'u8',
      inputs: { p: 'ptr', n: table?.steps ? ['at', 'by'] : 'at' },
      ops: { step: 'p + n', ...(chip.reversal === 'carry' && { back: 'reverse(reverse(p, 8) + reverse(n, 8), 8)' }) },
    };
  }
  const drivers = buses.length > 1 ? [computed, moved] : [[...computed, ...moved]];
  const sent = ['r', ...chained('send', 'alu'), ...(mac ? ['lo'] : [])];
  const loops = chip.fixed ? 0 : (chip.loops ?? 0) + +(table?.round === 'forever');
  return coreText({
    format: 1,
    name: 'chip',
    word,
    sequencer: { words: chip.words, loops, fixed: chip.fixed, distinctEnds: chip.distinctEnds },
    immediates: { k: `i${chip.constant}`, at: 'u8' },
    inputs: { rx0: {}, rx1: {} },
    outputs: { tx0: { from: sent }, tx1: { from: 'r' } },
    registers,
    buses: Object.fromEntries(buses.map((bus, at) => [bus, { from: drivers[at] }])),
    memories,
    units,
    formats: chip.formats && !table ? { compute: ['alu', 'k', 'ram'], move: ['ram', 'mul', 'tx0', 'k'] } : undefined,
    conditions: table?.conditional && flags ? { lt: 'lf', ge: '!lf', eq: 'zf', ne: '!zf', le: 'lf | zf' } : undefined,
  }).concat(table ? tableOf(chip, table, ops) : '');
}
