import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { describe as describeCore } from '../../driver/describe.js';
import { exploreCores } from '../../driver/explore/cores.js';
import { MicrofoldError } from '../../model/diagnostics/diagnostic.js';
import { failureOf } from '../compile/harness.js';
import { assembled } from '../listings/harness.js';
import { coreFromText } from '../support/random-core.js';
import { tabledChip, wiredChip } from './small-chip.js';

function mistakesOf({ fault, diagnostics }: MicrofoldError) {
  expect(fault).toBe('input');
  return diagnostics.map(({ code, span, message, hint }) => ({
    code,
    place: span!.file.text.slice(span!.start, span!.end),
    text: `${message} ${hint}`,
  }));
}

const one = (code: string, place: string, says: string) => [{ code, place, text: expect.stringContaining(says) }];

describe('a mistake in a core has a code, a place and a hint', () => {
  it.each([
    ['MF350', "'15:8'", "'16:9'", '16:9', 'the highest is 15'],
    ['MF351', "'15:8'", "'15:8', type: u7", 'u7', 'i8 or u8'],
    ['MF352', 'rotates: down', 'rotates: true', 'true', '`down` or `up`'],
    ['MF353', 'x: r,', 'x: { from: r, cycle: 1 },', '1', 'the last is 0'],
    ['MF354', 'neg: -a', 'neg: { result: -a, zero: b == 0 }', 'zero', 'reads `b`'],
    ['MF355', '{ zero: u1 }', '{ zero: u1, result: u1 }', 'result', 'something else'],
    ['MF356', 'distinctEnds', 'fixed', 'fixed', '`loops`'],
    ['MF356', 'conditions:', 'formats: { all: alu }\nconditions:', 'formats', '`instructions`'],
    ['MF357', 'depth: 16', 'depth: 16, latency: 2', 'mul', 'latency of 1'],
    ['MF358', 'address: k', 'address: [k, mul]', 'mul', '`mul` reads `ram` reads `mul`'],
    ['MF359', 'units:', '  up: { depth: 2, rotates: up, address: k }\nunits:', 'up', 'from `ram`'],
    ['MF360', 'immediate: k', 'immediate: k, codes: { r: 0 }', 'n', 'at most one'],
    ['MF361', 'immediate: k', 'immediate: kk', 'kk', '`k`'],
    ['MF361', 'codes: { r: 0 }', "codes: { 'r[2:4]': 0 }", 'r[2:4]', 'r[0:3]'],
    ['MF361', 'alu.neg(<s>)', 'alu.nag(<s>)', 'nag', '`neg`'],
    ['MF361', 'tx = <s>', 'tx = <t>', 'tx = <t>', 'an operand'],
    ['MF361', 'if: eq', 'if: ne', 'ne', 'a condition'],
    ['MF362', 'codes: { r: 0 }', 'codes: { r: 0, hi: 3 }', '3', 'the code 3 twice'],
    ['MF363', 'immediate: k', 'immediate: k, shift: 1', '11:4', '8 bits'],
    ['MF364', '0x5000', '0x4000', 'OUT', '`IN` on line'],
    ['MF364', '0x5000', '0x1800', 'OUT', '0x1800 is both'],
    ['MF365', '0x5000', '0x5004', 'OUT', 'bit 2'],
    ['MF365', '0x8000', '0x9000', 'top', 'bit 12'],
    ['MF366', 'tx = <s>', 'tx = <s>; tx = r[0]', 'OUT', 'tx'],
    ['MF366', "= rx' }", "= rx; <d> = alu.neg(hi)' }", 'IN', 'written'],
    ['MF366', 'alu.neg(<s>)', 'alu.neg(<s>); alu.neg(hi)', 'alu.neg(hi)', 'alu'],
    ['MF367', 'tx = <s>', 'tx = hi', 'tx', 'no wire from `hi` to `tx`'],
    ['MF367', 'alu.neg(<s>)', 'alu.neg(<s>, <s>)', 'alu.neg(<s>, <s>)', 'takes 1 operand'],
    ['MF367', 'ram(<n>); acc', 'acc', 'ram', 'makes a result of `ram`'],
    ['MF367', '.jump <to>', '.call <to>', '.call <to>', '`.jump <a>`'],
    ['MF367', "'OUT <s>',", "'OUT <s>', if: eq,", 'eq', 'only write registers'],
    ['MF368', "'OUT <s>'", 'OUT', 'OUT', '<s>'],
    ['MF369', '    NOP: { bits: 0 }\n', '', 'instructions', 'does nothing'],
    ['MF369', 'width: 16', 'width: 16\n  nop: 0xf000', '0xf000', 'none of its words'],
    ['MF370', 'mul: { type: i16,', 'mul: { type: i16, interval: 2,', 'mul', 'more than one cycle'],
    ['MF371', "'TOP <d>'", "'TOP <sum>'", 'TOP <sum>', 'its own choices'],
    ['MF372', / {4}(JMP|EVER).*\n/g, '', 'instructions', '`sequencer.fixed`'],
    ['MF373', "'15:8'", '[15, 8]', '[15, 8]', 'one range'],
    ['MF374', 'eq: z', 'eq: z & hi', 'hi', 'files of one register'],
    ['MF350', "'15:8'", "'99999999999:0'", '99999999999:0', 'the highest is 15'],
    ['MF303', "'MUL <s>, <n>'", 'MUL <s>, <n>', 'MUL <s>, <n>', 'in quotes'],
    ['MF312', '0x5000', '0101 xxxx', '0101 xxxx', 'number'],
    ['MF210', 'result: a + b,', 'result: a + c,', 'c', 'unknown name'],
  ])('%s for %s as %s', (code, from, to, place, says) => {
    expect(mistakesOf(failureOf(() => coreFromText(tabledChip.replace(from, to))))).toEqual(one(code, place, says));
  });
});

const times = (count: number, text: (at: number) => string): string =>
  Array.from({ length: count }, (_, at) => text(at)).join('');
const extended = (operands: string, syntax: string): string =>
  `${tabledChip.replace('width: 16', 'width: 64').replace('    sum:\n', `${operands}    sum:\n`)}    X: { bits: 0xd000, syntax: '${syntax}' }`;

it.each([
  [
    'the nesting of choices',
    extended(
      times(40, (at) => `    c${at}: { choices: { a: { syntax: <c${at + 1}> } } }\n`),
      '<c0>',
    ),
  ],
  [
    'the number of instructions',
    extended(
      `    a: { choices: { ${times(70, (at) => `a${at}: {}, `)} } }\n    b: { choices: { ${times(70, (at) => `b${at}: { syntax: <a> }, `)} } }\n`,
      '<b>',
    ),
  ],
  [
    'MF366',
    extended(
      times(22, (at) => `    o${at}: { bits: '${17 + 2 * at}:${16 + 2 * at}', codes: { r: 0 } }\n`) +
        times(2, (at) => `    u${at}: { bits: 63, codes: { z: ${at} } }\n`),
      `${times(22, (at) => `<o${at}> `)}<u0> <u1>`,
    ),
  ],
  ['bits', tabledChip.replace('eq: z', 'eq: acc << (acc & 32767) << (acc & 32767)')],
])('a core that would take too long is refused: %s', (says, text) => {
  const [{ code, text: message }] = mistakesOf(failureOf(() => coreFromText(text)));
  expect(`${code} ${message}`).toContain(says);
});

it('the transfers of an instruction may have a line each', () => {
  const lines = tabledChip.replace("'<d> = rx; <s> = alu.neg(hi)'", '"<d> = rx // first\\n<s> = alu.neg(hi)\\n"');
  expect(lines).not.toBe(tabledChip);
  expect(describeCore(coreFromText(lines))).toEqual(describeCore(coreFromText(tabledChip)));
});

it('a value of any wrong shape, in any key, is a located mistake or means something', () => {
  const strangers = [null, 1e9, '<d>', [[]], { r: null }];
  const whole = parse(tabledChip);
  const owners = [whole.sequencer, whole.registers.acc, whole.memories.ram, whole.units.alu, whole.conditions];
  const { operands, table } = whole.instructions;
  owners.push(whole.registers.acc.views.hi, whole.units.alu.ops.add, whole.instructions);
  owners.push(operands.d, operands.n, operands.sum, operands.sum.choices.top, table.NEG);
  for (const owner of owners)
    for (const [key, sound] of Object.entries(owner)) {
      for (const stranger of strangers) {
        owner[key] = stranger;
        try {
          describeCore(coreFromText(stringify(whole)));
        } catch (error) {
          expect(error, `${key}: ${JSON.stringify(stranger)}`).toBeInstanceOf(MicrofoldError);
          expect(mistakesOf(error as MicrofoldError)).not.toEqual([]);
        }
      }
      owner[key] = sound;
    }
});

describe('a mistake in a listing of mnemonics has a code, a place and a hint', () => {
  const chip = coreFromText(tabledChip);
  it.each([
    ['MF650', 'HALT', 'HALT', '`microfold describe`'],
    ['MF650', 'IN r4', 'IN r4', 'one of r0, r1, r2, r3, and not `r4`'],
    ['MF650', 'ADD r0, r1, 128', 'ADD r0, r1, 128', 'type i8'],
    ['MF650', 'ADD r0, r1', 'ADD r0, r1', '`ADD <d>, <s>, <n>`'],
    ['MF650', 'top: JMP tpo', 'JMP tpo', 'a label or a number'],
    ['MF651', 'TWO r1, r1', 'TWO r1, r1', 'written'],
    ['MF651', 'JMP 32', 'JMP 32', '32'],
    ['MF651', ': r[0] = alu.add(r[1], r[2])', 'r[0] = alu.add(r[1], r[2])', 'lists the instructions'],
    ['MF652', ': .word 0x4000|tx = r[0]', '.word 0x4000', 'to itself'],
    ['MF653', 'DO end|end: NOP', 'DO end', 'set the count'],
    ['MF654', 'EVER end|end: NOP|JMP 0', 'EVER end', 'one way round'],
    ['MF655', 'CNT 2|DO end|CNT 3|DO  end|end: NOP', 'DO  end', 'add a word'],
  ])('%s for %s', (code, text, place, says) => {
    expect(mistakesOf(failureOf(() => assembled(text.replaceAll('|', '\n'), chip)))).toEqual(one(code, place, says));
  });
});

describe('explore names what it cannot edit', () => {
  const kernels = [{ kernel: { path: 'k.sfg', text: 'kernel k(in x: i8, out y: i8) { y = x; }' } }];
  const refusal = (question, text: string) =>
    exploreCores({ question, kernels, target: { path: 'chip.yaml', text }, jobs: 1 }).then(() => [], mistakesOf);

  it.each(['trim', 'wire', 'advise', 'cover'])('in %s', async (question) => {
    expect(await refusal(question, tabledChip)).toEqual(one('MF862', 'instructions', 'an instruction table'));
  });

  it('each feature at its place', async () => {
    expect(await refusal('trim', wiredChip.replace('loops: 2', 'fixed: true'))).toEqual([
      ...one('MF862', 'chip', 'a fixed pass'),
      ...one('MF862', 'hi', 'a view'),
      ...one('MF862', 'alu', 'a further result'),
      ...one('MF862', 'ram', 'within the same instruction'),
      ...one('MF862', 'ram', 'a rotating memory'),
      ...one('MF862', 'eq', 'a condition'),
    ]);
  });
});
