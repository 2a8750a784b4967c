/** Each answer is held to its promise: its YAML is compiled afresh, as a user would. */
import { describe, expect, it } from 'vitest';
import { deriveEncoding } from '../../../codegen/encoding/index.js';
import { exploreCores } from '../../../driver/explore/cores.js';
import { obstaclesIn } from '../../../explore/cores/editable.js';
import { coreText } from '../../../explore/cores/text.js';
import { generateVerilog } from '../../../hardware/verilog/index.js';
import { bundledTargets, loadCore } from '../../../frontend/targets.js';
import { simulate } from '../../../sim/simulator.js';
import { Workspace } from '../../cli/workspace.js';
import { compiled, expectReferenceBits } from '../../compile/harness.js';
import { coreFromText, randomCore } from '../../support/random-core.js';

const EFFORT = 24_000;
const source = (name: string, text: string) => ({ path: name, text: `${text}\n` });
const kernels = {
  sums: source('sums', 'kernel sums(in x: i8, out y: i16) { y = x + x@1 - x@2 + 5 - x@3; }'),
  fir: source('fir', 'kernel fir(in x: q7, out y: q7) { y = sat(sum(i in 0..6: (2 * i + 3) / 128 * x@i), q7); }'),
  peak: source('peak', 'kernel peak(in x: i8, out y: i8) { y = max(x, x@1); }'),
  copy: source('copy', 'kernel copy(in x: i8, out y: i16) { y = x + 1; }'),
};

const small = `format: 1
name: small
word: 16
sequencer: { words: 64 }
immediates: { k: i8 }
inputs: { rx: {} }
outputs: { tx: { from: r } }
registers: { r: { size: 8, writes: 4, from: [rx, alu, r] } }
units: { alu: { inputs: { a: r, b: [r, k] }, ops: { add: a + b, sub: a - b } } }
`;

const explore = (question, list, more = {}) =>
  exploreCores({ question, kernels: list, effort: EFFORT, candidates: 8, jobs: 1, ...more });

function expectKept(offer): void {
  for (const { kernel, cycles } of offer.kernels.filter((one) => one.cycles !== null)) {
    const compilation = compiled(kernels[kernel].text, offer.yaml, { effort: EFFORT });
    expect(compilation.report).toMatchObject({ cycles, wordBits: offer.wordBits });
    expectReferenceBits(compilation, simulate, 7, 30);
  }
}

it('writes any core that can be edited back as YAML that means the same hardware', () => {
  for (const core of [
    ...[...bundledTargets().keys()].map(loadCore).filter((core) => obstaclesIn(core).length === 0),
    ...[1, 2, 3, 4, 5, 6].map((seed) => randomCore(seed)),
  ]) {
    const again = coreFromText(coreText(core));
    expect(deriveEncoding(again).wordBits).toBe(deriveEncoding(core).wordBits);
    expect(generateVerilog(again)).toBe(generateVerilog(core));
  }
});

it('keeps a late input late, and wires only files to it', async () => {
  const late = small
    .replace('inputs: { a: r, b: [r, k] }', 'latency: 2, inputs: { a: { from: r, cycle: 1 }, b: r }')
    .replace('alu, r]', 'alu]');
  const [offer] = (await explore('wire', [{ kernel: kernels.copy }], { target: source('late', late) })).cores;
  expect(offer.changes).not.toEqual([]);
  expect(offer.yaml).toContain('a: { from: r, cycle: 1 }');
  expectKept(offer);
});

describe('design', () => {
  it('gives a front of cores that meet every budget', async () => {
    const { cores } = await explore(
      'design',
      [
        { kernel: kernels.fir, budget: 16 },
        { kernel: kernels.peak, budget: 3 },
      ],
      { most: 2 },
    );
    const cycles = cores.map((core) => core.kernels[0].cycles + core.kernels[1].cycles);
    expect(cores).toHaveLength(2);
    expect([cores[0].area < cores[1].area, cycles[0] > cycles[1]]).toEqual([true, true]);
    for (const core of cores) {
      expect(core.kernels.filter(({ cycles, budget }) => cycles > budget)).toEqual([]);
      expectKept(core);
    }
  });

  it('says what forbids a budget', async () => {
    const kernel = source('wide', 'kernel wide(in x: i8[3], out y: i10) { y = x[0] + x[1] + x[2]; }');
    await expect(explore('design', [{ kernel, budget: 2 }])).rejects.toMatchObject({
      fault: 'goal',
      diagnostics: [
        { code: 'MF860', message: expect.stringMatching(/\bin\b.* busy for 3/), hint: expect.stringContaining('is 3') },
      ],
    });
  });
});

it('trim keeps the cycles, and saves multiplexer inputs and instruction bits', async () => {
  const { base, cores } = await explore('trim', [{ kernel: kernels.fir }, { kernel: kernels.peak }], {
    target: 'voice',
    candidates: 3,
  });
  const [trimmed] = cores;
  expect(trimmed.kernels.filter(({ cycles }, at) => cycles > base.kernels[at].cycles)).toEqual([]);
  expect([trimmed.muxInputs < base.muxInputs, trimmed.wordBits < base.wordBits]).toEqual([true, true]);
  expect(trimmed.changes).toContain('remove op alu.zeros: clz(a, 32)');
  expect(trimmed.yaml).toContain('max(a, b)');
  expectKept(trimmed);
});

it('wire adds the one wire that a new kernel lacks', async () => {
  const cut = `format: 1
name: cut
word: 16
immediates: { k: i8 }
inputs: { rx: {} }
outputs: { tx: { from: r } }
registers: { r: { size: 4, writes: 2, from: [rx, alu] }, s: { size: 2, from: pick } }
units:
  alu: { inputs: { a: r, b: [r, k] }, ops: { add: a + b } }
  pick: { inputs: { a: r, b: r }, ops: { max: "max(a, b)" } }`;
  const { base, cores } = await explore('wire', [{ kernel: kernels.peak }, { kernel: kernels.copy }], {
    target: source('cut', cut),
    candidates: 16,
  });
  expect(base.kernels.map(({ cycles }) => cycles)).toEqual([null, 1]);
  expect(cores[0].changes).toEqual([expect.stringMatching(/^add wire (pick > r|s > tx|s > r)$/)]);
  expect(cores[0].kernels[1].cycles).toBe(1);
  expectKept(cores[0]);
});

it('advise ranks edits by cycles saved for their area', async () => {
  const { base, cores } = await explore('advise', [{ kernel: kernels.sums }], { target: source('small', small) });
  const worth = cores.map(({ area, kernels: [{ cycles }] }) => (base.kernels[0].cycles - cycles) / (area - base.area));
  expect(cores[0].edits).toContain('a second unit like alu');
  expect(worth).toEqual(worth.filter((one) => one > 0).sort((a, b) => b - a));
  cores.forEach(expectKept);
});

it('cover climbs from the core as it is to one that runs everything', async () => {
  const list = [
    { kernel: kernels.peak, budget: 2 },
    { kernel: kernels.sums, budget: 3 },
    { kernel: kernels.copy, required: true },
  ];
  const { cores } = await explore('cover', list, { target: source('small', small) });
  expect(cores.map(({ covers }) => covers)).toEqual([['copy'], ['copy', 'peak'], ['copy', 'peak', 'sums']]);
  expect(cores[1].edits).toEqual(['the op `max(a, b)` on alu']);
  expect(cores.map(({ area }) => area)).toEqual(cores.map(({ area }) => area).sort((a, b) => a - b));
  cores.forEach(expectKept);
});

it('the command gives the same on any number of threads, and writes cores and a plot', () => {
  const work = new Workspace({ 'small.yaml': small, 'sums.sfg': kernels.sums.text });
  const line = `explore trim sums.sfg:6 --target small.yaml --effort ${EFFORT} --candidates 6`;
  const alone = work.json(`${line} -j 1`);
  expect(work.output(`${line} -j 3 --out cores --plot front.svg`)).toMatch(
    /saves \d+ multiplexer inputs, \d+ instruction bits/,
  );
  expect(work.read('cores/small-trimmed.yaml')).toBe(alone.cores[0].yaml);
  expect(work.read('front.svg')).toContain('small-trimmed');
  expect(work.run('explore advise nothing.sfg --target nowhere.yaml --json')).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/nowhere.yaml.*nothing.sfg/),
  });
});
