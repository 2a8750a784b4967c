import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { generateVerilog } from '../../hardware/verilog/index.js';
import { runVerilog } from '../../sim/icarus.js';
import { simulate } from '../../sim/simulator.js';
import { chipPairOf, withChip } from '../fuzz/chip-pairs.js';
import { FEATURES, featuresOf } from '../fuzz/features.js';
import { judge, type Verdict } from '../fuzz/judge.js';
import type { Chip } from '../support/chip-core.js';
import { coreFromText } from '../support/random-core.js';
import { randomTableRun } from '../support/table-words.js';

const IN_VERILOG = [77, 95, 101];
const SEEDS = [...IN_VERILOG, 19, 53, 98, 114, 127, 174, 200];

it('random chips run their kernels, with programs that between them use every feature', () => {
  const used = new Set<string>();
  for (const seed of SEEDS) {
    const verdict = judge(chipPairOf(seed), IN_VERILOG.includes(seed), (compilation) => {
      for (const feature of featuresOf(compilation)) used.add(feature);
    });
    expect({ seed, ...verdict }).toEqual({ seed, kind: 'pass' });
  }
  expect(FEATURES.filter((feature) => !used.has(feature))).toEqual([]);
});

describe('a chip runs', () => {
  const verdictOn = (body: string, features: Partial<Chip>): Verdict =>
    judge(
      withChip(
        { kernel: `kernel k(in x: i16, in z: i16, out y: i16) {\n  ${body}\n}\n`, options: { effort: 500 } },
        { word: 16, words: 256, registers: 3, constant: 16, ops: [], ...features },
      ),
    );

  it('a long sum, where one port of a memory could be chained both to and from the adder', () => {
    const body = 'state s: i32 = -3; s = wrap(s + (x << 16) + z, i32); y = wrap(s >> 16, i16);';
    expect(verdictOn(body, { registers: 8, chains: ['load', 'store'], carry: true })).toEqual({ kind: 'pass' });
  });

  it('a loop whose body is nothing but a loop', () => {
    const body = 'var t: i16 = x; for j in 0..14 { for i in 0..39 { t = wrap((t >> 1) - x, i16); } } y = t;';
    expect(verdictOn(body, { words: 20, loops: 2, table: { layout: 1 } })).toEqual({ kind: 'pass' });
  });

  it('a loop with distinct ends, whose loads are under way as it begins', () => {
    expect(judge(chipPairOf(647))).toEqual({ kind: 'pass' });
  });

  it('a difference, where only a sum can be sent at once', () => {
    const table = { layout: 459, inPlace: true };
    expect(verdictOn('y = wrap(x - z, i16);', { chains: ['store', 'send'], table })).toEqual({ kind: 'pass' });
  });

  it('a pipeline whose first output would come before the word that starts the endless loop', () => {
    expect(judge(chipPairOf(3827))).toEqual({ kind: 'pass' });
  });

  it('a kernel that ignores an input, at a time when every register is in use', () => {
    expect(judge(chipPairOf(2529))).toEqual({ kind: 'pass' });
  });

  it('a test whose subtraction works in place', () => {
    const body = 'state s: i16 = 1; if x == z { s = wrap(s + x, i16); } y = s;';
    const table = { layout: 24, inPlace: true, conditional: true };
    expect(verdictOn(body, { flags: true, table })).toEqual({ kind: 'pass' });
  });
});

describe('the Verilog of a chip with a table', () => {
  const core = coreFromText(chipPairOf(127).core);

  it('does what the simulator does with any words', () => {
    const { images, inputs, wanted } = randomTableRun(core, 1, 200);
    const { outputs } = simulate(core, images, inputs, wanted);
    expect(new Set([...outputs.values()].flat()).size).toBeGreaterThan(10);
    expect(runVerilog(core, images, inputs, wanted, { stallSeed: 1 }).outputs).toEqual(outputs);
  });

  it('is clean in Verilator', () => {
    const cwd = mkdtempSync(join(tmpdir(), 'chip-'));
    try {
      writeFileSync(join(cwd, 'chip.v'), generateVerilog(core));
      const { status, stderr } = spawnSync('verilator', ['--lint-only', '-Wall', 'chip.v'], { cwd, encoding: 'utf8' });
      expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    } finally {
      rmSync(cwd, { recursive: true });
    }
  });
});
