import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { deriveEncoding } from '../../codegen/encoding/index.js';
import { imageFiles } from '../../codegen/encoding/images.js';
import { generateVerilog } from '../../hardware/verilog/index.js';
import { bundledTargets, loadCore } from '../../frontend/targets.js';
import type { Core } from '../../model/core.js';
import { completed } from '../../model/instruction-table.js';
import type { Images, Instruction } from '../../model/program.js';
import { coreFromText, randomCore, randomCoreText } from '../support/random-core.js';
import { imagesOf, randomRun } from '../support/random-microcode.js';
import { variedCoreText, withScrambledEncoding } from '../support/varied-core.js';

const targets = [...bundledTargets().keys()];
const varied = (seed: number): Core => coreFromText(variedCoreText(randomCoreText(seed), seed));

const hosted = (host: string): Core =>
  coreFromText(
    withScrambledEncoding(
      `format: 1
name: hosted
word: 12
sequencer: { words: 48, loops: 1 }
host: ${host}
immediates: { k: u4 }
inputs: { x: {} }
outputs: { y: { from: r } }
registers: { r: { size: 3, writes: 2, from: [x, ram, rom, one] } }
memories:
  ram: { depth: 16, ports: 2, address: [r, k], data: r }
  rom: { depth: 16, ports: 2, latency: 2, address: r }
  one: { depth: 1, latency: 2, address: k, data: r }`,
      1,
    ),
  );
const hosts = [
  '{ width: 5, readback: true }',
  '{ memories: one }',
  '{ width: 5, readback: true, shared: true }',
  '{ shared: true }',
];

/** Of a table, one word of each instruction. */
function programFor(core: Core): Images {
  if (core.sequencer.words <= 40) return { program: [], memories: new Map() };
  if (!core.table) return randomRun(core, 1).images;
  return imagesOf(
    core,
    core.table.entries.map((entry) => completed(core, entry, entry) as Instruction),
  );
}

/** Runs a tool on the core's Verilog, beside the images of a random program. */
function expectSilence(core: Core, tool: string, args: string[]): void {
  const folder = mkdtempSync(join(tmpdir(), 'verilog-'));
  try {
    const images = programFor(core);
    const files = imageFiles(core, deriveEncoding(core), images).set(`${core.name}.v`, generateVerilog(core));
    for (const [name, contents] of files) writeFileSync(join(folder, name), contents);
    const { status, stdout, stderr } = spawnSync(tool, [...args, `${core.name}.v`], { cwd: folder, encoding: 'utf8' });
    expect({ status, output: stdout + stderr }).toEqual({ status: 0, output: '' });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const lint = (core: Core): void => expectSilence(core, 'verilator', ['--lint-only', '-Wall']);

describe('Verilator finds nothing', () => {
  it.each(targets)('in %s', (name) => lint(loadCore(name)));
  it.each([0, 1, 2, 3, 4, 5, 6, 7])('in random core %i', (seed) => lint(randomCore(seed)));
  it.each([0, 1, 2, 3])('in random core %i, scrambled and with more ports', (seed) => lint(varied(seed)));
  it.each(hosts)('with the host port %s', (host) => lint(hosted(host)));
  it.each(['module', 'logic', 'pc', 'x_word'])('in a bare core called %s', (name) => {
    lint(coreFromText(`format: 1\nname: ${name}\nsequencer: { words: 1, loops: 1 }\ninputs: { x: u1 }`));
  });
  it('in parts that lead nowhere', () => {
    lint(
      coreFromText(`format: 1
name: loose
word: 600
sequencer: { words: 3 }
immediates: { k: u1, spare: i8 }
registers: { zero: { size: 1, from: [] }, unread: { size: 100, from: k }, r: { size: 2, from: r } }
buses: { b: { from: zero } }
memories: { m: { depth: 1, address: r } }
units: { u: { inputs: { a: r, idle: r }, ops: { square: a * a, one: 1 } } }`),
    );
  });
});

describe('Yosys finds no warning, latch or loop', () => {
  const synthesise = (core: Core): void => {
    const script = `synth -top ${core.name} -run :fine; select -assert-none t:$*latch*; check -assert`;
    expectSilence(core, 'yosys', ['-q', '-p', script]);
  };

  // The decoder of a large table takes Yosys too long.
  it.each(targets.filter((name) => (loadCore(name).table?.entries.length ?? 0) < 100))('in synthesising %s', (name) =>
    synthesise(loadCore(name)),
  );
  it.each(hosts)('in synthesising a scrambled dual-port core with the host port %s', (host) =>
    synthesise(hosted(host)),
  );
});

it('writes the header of the contract', () => {
  expect(generateVerilog(loadCore('audio')).replace(/\s+/g, ' ')).toContain(
    'module audio #( parameter PROGRAM_FILE = "program.hex", parameter RAM_FILE = "ram.hex", ' +
      'parameter ROM_FILE = "rom.hex" ) ( input clk, input rst, ' +
      'input [23:0] adc_data, input adc_valid, output adc_ready, ' +
      'output [23:0] dac_data, output dac_valid, input dac_ready );',
  );
});
