/** The instruction table of a random chip. Plain instructions reach every part; the others do several things at once. */
import { stringify } from 'yaml';
import type { Chip } from './chip-core.js';
import { Dice } from './dice.js';

export interface TableDesign {
  /** Seeds the places of the fields, and the opcodes. */
  readonly layout: number;
  /** A result goes to the register of the first operand. */
  readonly inPlace?: boolean;
  /** An access through a pointer moves that pointer on: by an immediate, or with `steps` by a register. */
  readonly postModify?: boolean;
  readonly steps?: boolean;
  /** A computation and an access can share a word. */
  readonly parallel?: boolean;
  /** With `parallel`: a computation on registers has no word without an access. */
  readonly crowded?: boolean;
  /** A store with an immediate address always writes a register too. */
  readonly busyStore?: boolean;
  readonly conditional?: boolean;
  /** One more immediate operand, which gives only the upper bits. */
  readonly shifted?: boolean;
  /** A loop takes its count in a word of its own. */
  readonly countWord?: boolean;
  /** Absent for a jump. */
  readonly round?: 'forever';
}

export function randomTable(dice: Dice): TableDesign {
  return {
    layout: dice.between(1, 1000),
    inPlace: dice.chance(0.3),
    postModify: dice.chance(0.7),
    steps: dice.chance(0.3),
    parallel: dice.chance(0.5),
    crowded: dice.chance(0.4),
    busyStore: dice.chance(0.3),
    conditional: dice.chance(0.35),
    shifted: dice.chance(0.3),
    countWord: dice.chance(0.5),
    round: dice.chance(0.4) ? 'forever' : undefined,
  };
}

/** A word's fields in any order. Operands that no instruction has together lie in the same field. */
class Fields {
  readonly width: number = 0;
  private readonly places = new Map<string, number>();

  constructor(
    dice: Dice,
    private readonly widths: Record<string, number>,
  ) {
    for (const name of dice.shuffled(Object.keys(widths))) {
      this.places.set(name, this.width);
      this.width += widths[name];
    }
  }

  bits(name: string, width = this.widths[name]): string {
    return `${this.places.get(name)! + width - 1}:${this.places.get(name)}`;
  }

  code(name: string, value: number): bigint {
    return BigInt(value) << BigInt(this.places.get(name)!);
  }
}

/** What an instruction or a choice does. Its syntax is its name, and then each operand. */
type Actions = Record<string, string | false | undefined>;

const when = (condition: unknown, does: string): string | undefined => (condition ? does : undefined);

function entryOf(name: string, does: string): { syntax: string; does: string } {
  return { syntax: `${name.toUpperCase()} ${[...new Set(does.match(/<\w+>/g))].join(', ')}`.trim(), does };
}

/** `ops` has the expression of each result of each op of the ALU. */
export function tableOf(chip: Chip, design: TableDesign, ops: Record<string, Record<string, string>>): string {
  const { mac, pointers, chains = [], carry, flags, loops } = chip;
  const dice = new Dice(design.layout);
  const widths = { opcode: 6, op: 5, access: 3, d: 3, s: 3, t: 3, e: 5, f: 3, acc: 1, p: 2, by: 1, at: 8 };
  const fields = new Fields(dice, { ...widths, number: Math.max(16, chip.constant) });
  const coded = (field: string, codes: object): object => ({ bits: fields.bits(field), codes });
  const general = { r: dice.between(0, 8 - chip.registers) };
  const choices = (field: string, actions: Actions): object => ({
    choices: Object.fromEntries(
      Object.entries(actions).flatMap(([name, does], at) =>
        does ? [[name, { bits: fields.code(field, at), ...entryOf(name, does) }]] : [],
      ),
    ),
  });

  const first = design.inPlace ? '<d>' : '<s>';
  const flagOf: Record<string, string> = { carry: 'cf', less: 'lf', zero: 'zf' };
  const alu = (to: string, second: string, names = Object.keys(ops)): Actions =>
    Object.fromEntries(
      names.map((name) => {
        const { result, ...further } = ops[name];
        const args = Object.entries({ a: first, b: second, c: 'cf' }).filter(([input]) =>
          new RegExp(`\\b${input}\\b`).test(result),
        );
        const kept = Object.keys(further).map((one) => `; ${flagOf[one]} = alu.${one}`);
        return [name, `${to} = alu.${name}(${args.map(([, arg]) => arg).join(', ')})${kept.join('')}`];
      }),
    );
  const few = ['add', 'sub', 'and'];
  const macOps = (second: string): Actions => ({
    mpy: `<acc> = mac.mul(<s>, ${second})`,
    mac: `<acc> = mac.mac(<s>, ${second}, <acc>)`,
    msu: `<acc> = mac.msu(<s>, ${second}, <acc>)`,
  });
  const step = `<p> = agu.step(<p>, ${design.steps ? '<by>' : '<at>'})`;
  const after = design.postModify ? `; ${step}` : '';
  // Beside a computation that needs no access, a store goes to a word that is kept for it.
  const isCrowded = design.parallel && design.crowded && !design.busyStore;
  const isConditional = design.conditional && flags;
  const operands = {
    d: coded('d', general),
    s: coded('s', general),
    t: coded('t', general),
    f: coded('f', general),
    source: coded('e', {
      r: 0,
      rx0: 8,
      rx1: 9,
      ...(chip.bytes && { byte: 24 }),
      ...(carry && { cf: 10 }),
      ...(flags && { lf: 11, zf: 12 }),
      ...(mac && { lo: 16, hi: 18, ...(mac.guard > 0 && { top: 21 }) }),
    }),
    target: {
      bits: [fields.bits('acc'), fields.bits('t')],
      codes: { r: 0, ...(pointers && { ptr: 8, ...(design.steps && { by: 13 }) }) },
    },
    port: coded('e', { tx0: 3, tx1: 30 }),
    k: { bits: fields.bits('number', chip.constant), immediate: 'k' },
    upper: { bits: fields.bits('number', 4), immediate: 'k', shift: chip.constant - 4 },
    at: { bits: fields.bits('at'), immediate: 'at' },
    label: { bits: fields.bits('number', 16), offset: dice.pick([0, 0, 1]) },
    times: { bits: fields.bits('at'), offset: dice.pick([0, -1]) },
    ...(mac && { acc: coded('acc', { acc: 0 }), low: coded('e', { lo: 0 }), half: coded('e', { lo: 4, hi: 6 }) }),
    ...(pointers && { p: coded('p', { ptr: 0 }), ...(design.steps && { by: coded('by', { by: 0 }) }) }),
    ...(isConditional && {
      cond: { bits: fields.bits('f'), conditions: { lt: 0, ge: 1, eq: 2, ne: 3, le: 6 } },
      guarded: choices('op', alu('<d>', '<t>', ['pass', 'add'])),
    }),
    compute: choices('op', {
      ...alu('<d>', '<t>'),
      mul: `<d> = mul.mul(${first}, <t>)`,
      mulh: when(chip.high, 'mul.mul(<s>, <t>); <d> = mul.high'),
      ...(mac && macOps('<t>')),
    }),
    constant: choices('op', alu('<d>', '<k>')),
    memory: choices('op', { ...alu('<d>', 'ram', few), ...(mac && macOps('ram')) }),
    stored: choices('op', alu('ram(<at>)', '<t>', few)),
    access: choices('access', {
      ld: '<f> = ram(<at>)',
      st: when(!design.busyStore, 'ram(<at>) = <f>'),
      ldp: when(pointers, `<f> = ram(<p>)${after}`),
      stp: when(pointers, `ram(<p>) = <f>${after}`),
      ldc: when(chip.rom, '<f> = rom(<at>)'),
      ldcp: when(chip.rom && pointers, `<f> = rom(<p>)${after}`),
      ldl: when(chip.rotates, '<f> = line(<at>)'),
      stl: when(chip.rotates, 'line(<at>) = <f>'),
    }),
  };
  const actions: Actions = {
    li: '<target> = <k>',
    mov: '<target> = <source>',
    out: '<port> = <s>',
    sta: when(design.busyStore, 'ram(<at>) = <s>; <d> = alu.add(<s>, <k>)'),
    ldx: '<d> = ram(<s>)',
    stx: 'ram(<s>) = <t>',
    ldcx: when(chip.rom, '<d> = rom(<s>)'),
    ldo: when(chains.includes('address'), 'index.plus(<s>, <at>); <d> = ram(index)'),
    x: '<access>',
    c: when(!isCrowded, '<compute>'),
    ci: '<constant>',
    cx: when(design.parallel, '<compute>; <access>'),
    cm: when(chains.includes('load'), 'ram(<at>); <memory>'),
    cs: when(chains.includes('store'), '<stored>'),
    addin: when(chains.includes('receive'), `<d> = alu.add(${first}, rx0)`),
    addout: when(chains.includes('send'), 'tx0 = alu.add(<s>, <t>)'),
    madd: when(chains.includes('product'), 'mul.mul(<s>, <t>); <d> = alu.add(<d>, mul)'),
    addu: when(design.shifted, `<d> = alu.add(${first}, <upper>)`),
    inc: `<d> = alu.add(${first}, k#1)`,
    outlo: when(mac, 'tx0 = <low>'),
    put: when(mac?.writable, '<half> = <s>'),
    ldr: when(pointers && chip.reversal === 'output', 'mirror.flip(<p>); <d> = ram(mirror)'),
    advr: when(pointers && chip.reversal === 'carry', '<p> = agu.back(<p>, <at>)'),
    adv: when(pointers, '<p> = agu.step(<p>, <at>)'),
    jump: when(!chip.fixed && !design.round, '.jump <label>'),
    forever: when(!chip.fixed && design.round, '.forever <label>'),
    loop: when(loops && !design.countWord, '.loop <times>, <label>'),
    count: when(loops && design.countWord, '.count <times>'),
    until: when(loops && design.countWord, '.loop <label>'),
  };
  const entries = [
    ['nop', {}],
    ...Object.entries(actions).flatMap(([name, does]) => (does ? [[name, entryOf(name, does)] as const] : [])),
    ...(isConditional ? [['when', { syntax: 'IF <cond> <guarded>', if: '<cond>', does: '<guarded>' }] as const] : []),
  ] as const;
  const opcodes = dice.shuffled([...Array(2 ** widths.opcode).keys()]);
  const table = entries.map(([name, entry], at) => [name, { bits: fields.code('opcode', opcodes[at]), ...entry }]);
  const lines = (parts: object): string[] =>
    Object.entries(parts).map(
      ([name, part]) =>
        `    ${name}: ${stringify(part, { collectionStyle: 'flow', aliasDuplicateObjects: false, lineWidth: 0 })}`,
    );
  return [
    `instructions:\n  width: ${fields.width}\n  operands:\n`,
    ...lines(operands),
    '  table:\n',
    ...lines(Object.fromEntries(table)),
  ].join('');
}
