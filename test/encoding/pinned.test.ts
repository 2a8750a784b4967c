import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { decode, deriveEncoding, encode } from '../../codegen/encoding/index.js';
import { encodingNotation, encodingYaml } from '../../codegen/encoding/notation.js';
import { imageFiles } from '../../codegen/encoding/images.js';
import { generateVerilog } from '../../hardware/verilog/index.js';
import { bundledTargets } from '../../frontend/targets.js';
import type { Core } from '../../model/core.js';
import { runVerilog } from '../../sim/icarus.js';
import { simulate } from '../../sim/simulator.js';
import { compiled, expectReferenceBits, failureOf } from '../compile/harness.js';
import { runPlainly } from '../support/plain-machine.js';
import { coreFromText, randomCoreText } from '../support/random-core.js';
import { instruction, randomRun } from '../support/random-microcode.js';
import { variedCoreText, withScrambledEncoding } from '../support/varied-core.js';

const seeds = (count: number): number[] => Array.from({ length: count }, (_, seed) => seed);
const withoutEncoding = (text: string): string => text.replace(/^encoding:.*\n(?:[ #].*\n?|\n)*/m, '');

/** The worked example of the manual. */
const legacy = /```yaml\n([^]*?)```/.exec(readFileSync('docs/encoding.md', 'utf8'))![1];

describe('words worked out from the data sheet', () => {
  const core = coreFromText(legacy);
  const encoding = deriveEncoding(core);
  const r = (register: number) => ({ part: 'r', register });

  it('the NOP, which also pads the image', () => {
    expect(encode(encoding, instruction())).toBe(0xe187f0n);
    expect(decode(encoding, 0xe187f0n)).toEqual(instruction());
    expect(imageFiles(core, encoding, { program: [], memories: new Map() }).get('program.hex')).toBe(
      'e187f0\n'.repeat(16),
    );
  });

  it('an op, a send and a jump', () => {
    const controls = instruction({
      issues: [
        {
          unit: 'alu',
          op: 'sub',
          operands: new Map([
            ['a', r(1)],
            ['b', r(2)],
          ]),
        },
      ],
      sends: [{ port: 'y', from: r(3) }],
      writes: [{ file: 'r', register: 2, from: { part: 'alu' } }],
      control: { kind: 'jump', target: 0b1001 },
    });
    expect(encode(encoding, controls)).toBe(0b1_1_0_1001_00_10_0_1_11_1_0100_01_10n);
  });

  it('an immediate that is split, and extended by its sign', () => {
    const controls = instruction({
      immediates: new Map([['k', -0b111_1011n]]),
      writes: [{ file: 'r', register: 1, from: { part: 'k' } }],
    });
    // In nine bits it is 1100 00101.
    const word = 0b1_0_1_0000_10_01_0_0_11_00101_1100n;
    expect(encode(encoding, controls)).toBe(word);
    expect(decode(encoding, word)).toEqual(controls);
  });

  it('zero is no instruction', () => {
    expect(() => decode(encoding, 0n)).toThrow('MF151');
  });
});

describe('one fault gives one located message', () => {
  it.each<[code: string, from: string, to: string, place: string, says: string]>([
    ['MF305', '    y.reg:', '    next: { bits: 1 }\n    y.reg:', 'next', 'already given'],
    ['MF306', 'width: 24', 'width: 5000', '5000', '4096'],
    ['MF310', 'idle: 0b1111', 'idel: 0b1111', 'idel', '`idle`'],
    ['MF311', '  width: 24\n', '', 'encoding', '`width`'],
    ['MF312', 'add: 0b0001', 'add: one', 'one', 'whole number'],
    ['MF313', 'add: 0b0001', 'add: -1', '-1', 'at least 0'],
    ['MF319', "'20:17'", '[]', 'bits', 'empty'],
    ['MF330', 'alu.op:', 'alu.opp:', 'alu.opp', '`alu.op`'],
    ['MF330', '    y.reg:', '    count: { bits: 8 }\n    y.reg:', 'count', '`fixed`'],
    ['MF331', "    r.w0.to: { bits: '14:13' }\n", '', 'fields', '`r.w0.to`'],
    ['MF332', '20:17', '17:20', '17:20', 'high one first'],
    ['MF332', '20:17', '20..17', '20..17', '7:4'],
    ['MF333', 'bits: 23', 'bits: 24', '24', 'highest is 23'],
    ['MF334', '20:17', '19:17', '19:17', 'needs 4 bits, and has 3'],
    ['MF335', '14:13', '15:14', '15:14', 'bit 15 already belongs to `r.w0.from`, on line 22'],
    ['MF335', '8:4', '7:3', '7:3', '`literal`, bit 3 already belongs to `k.value`'],
    ['MF335', ', formats: compute', '', '8', '`literal`, bit 8'],
    ['MF336', 'add: 0b0001', 'add: 16', '16', '4 bits'],
    ['MF336', 'bits: 23, value: 1', 'bits: 23, value: 2', '2', '1 bit'],
    ['MF337', 'add: 0b0001', 'add: 0010', '0010', '0b'],
    ['MF338', 'sub: 0b0100', 'sub: 0x1', '0x1', '`add`'],
    ['MF338', 'sub: 0b0100', 'sub: 15', '15', '`idle`'],
    ['MF339', 'sub: 0b0100', 'subb: 4', 'subb', '`sub`'],
    ['MF339', 'sub: 0b0100', 'sub: 4, idle: 5', 'idle', 'beside `codes`'],
    ['MF340', ', sub: 0b0100', '', 'codes', '`sub`'],
    ['MF341', 'idle: 0b1111, ', '', 'alu.op', '`idle`'],
    ['MF342', "'20:17'", "'20:17', codes: { a: 1 }", 'codes', 'jump target'],
    ['MF343', 'bits: 22', 'bits: 22, idle: 0', 'idle', 'first of the formats'],
    ['MF344', 'formats: compute', 'formats: compte', 'compte', '`compute`'],
    ['MF345', '0xe187f0', '0xe187e0', '0xe187e0', 'bit 4 that bit comes from the `idle` of `alu.op`'],
  ])('%s for %s as %s', (code, from, to, place, says) => {
    expect(legacy).toContain(from);
    const { fault, diagnostics } = failureOf(() => coreFromText(legacy.replace(from, to)));
    const found = diagnostics.map(({ code, span }) => [code, span!.file.text.slice(span!.start, span!.end)]);
    expect([fault, ...found]).toEqual(['input', [code, place]]);
    expect(`${diagnostics[0].message} ${diagnostics[0].hint}`).toContain(says);
  });
});

describe('the printed encoding, pasted into the core, changes nothing', () => {
  function expectSame(text: string, seed: number): void {
    const core = coreFromText(text);
    const encoding = deriveEncoding(core);
    const notation = encodingNotation(encoding);
    const notes = new Map(encoding.fields.map(({ name, meaning }) => [name, meaning]));
    const words = (each: Core) => randomRun(each, seed, { length: 8, words: 1 }).images.program;
    for (const pasted of [encodingYaml(notation, notes), `encoding: ${JSON.stringify(notation)}`]) {
      const pinned = coreFromText(`${withoutEncoding(text)}\n${pasted}`);
      expect(words(pinned)).toEqual(words(core));
      expect(generateVerilog(pinned)).toBe(generateVerilog(core));
    }
  }
  // A table has no fields to pin.
  const withFields = [...bundledTargets()].filter(([, path]) => !/^instructions:/m.test(readFileSync(path, 'utf8')));
  it.each(withFields)('for %s', (_, path) => expectSame(readFileSync(path, 'utf8'), 1));
  it.each(seeds(4))('for random core %i, derived and scrambled', (seed) => {
    expectSame(randomCoreText(seed), seed);
    expectSame(variedCoreText(randomCoreText(seed), seed), seed);
  });
});

it.each(seeds(14))('random core %i, scrambled and with more ports, runs alike on every engine', (seed) => {
  const core = coreFromText(variedCoreText(randomCoreText(seed), seed));
  const run = randomRun(core, seed, { words: 60 });
  const { images, inputs, wanted } = run;
  const expected = runPlainly(core, run);
  expect(simulate(core, images, inputs, wanted)).toEqual(expected);
  if (seed % 2 === 0)
    expect(runVerilog(core, images, inputs, wanted, { stallSeed: seed }).outputs).toEqual(expected.outputs);
  else
    expect(runVerilog(core, images, inputs, wanted, { resetAfter: 29 })).toEqual(
      simulate(core, images, inputs, wanted, { resetAfter: 29 }),
    );
});

it.each([
  ['fir', 'audio'],
  ['level', 'voice'],
])('%s compiles to the same instructions for a scrambled %s', (kernel, target) => {
  const scrambled = compiled(kernel, withScrambledEncoding(readFileSync(`targets/${target}.yaml`, 'utf8'), 5));
  const plain = compiled(kernel, target);
  expect(scrambled.microcode.instructions).toEqual(plain.microcode.instructions);
  expect(scrambled.images.program).not.toEqual(plain.images.program);
  expectReferenceBits(scrambled, runVerilog, 3, 32);
});
