import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { generatedFrom, generateGrammar, GRAMMARS } from '../../scripts/generate-grammars.js';
import { deriveEncoding } from '../../codegen/encoding/index.js';
import { loadCore } from '../../frontend/targets.js';
import { compiledFiles } from '../../driver/artefacts.js';
import { compile } from '../../driver/compile.js';
import { disassemble } from '../../driver/disassemble.js';
import type { Core } from '../../model/core.js';
import type { Images } from '../../model/program.js';
import { kernelOf } from '../frontend/kernel-harness.js';
import { coreFromText, randomCoreText } from '../support/random-core.js';
import { imagesOf, instruction, randomRun } from '../support/random-microcode.js';
import { variedCoreText } from '../support/varied-core.js';
import { assembled, bench, filesOf, folderWith } from './harness.js';

/** Returns the listing of the binary. */
function expectRoundTrip(core: Core, images: Images): string {
  const files = filesOf(core, images);
  const folder = folderWith(files);
  const [ofBinary, ofText] = ['program.bin', 'program.hex'].map(
    (name) => disassemble(join(folder, name), core).listing,
  );
  expect(filesOf(core, assembled(ofBinary, core))).toEqual(files);
  // Only the binary says how many NOPs end the program.
  expect(filesOf(core, assembled(ofText, core)).set('program.bin', files.get('program.bin')!)).toEqual(files);
  return ofBinary;
}

it.each(GRAMMARS)('has a parser generated from %s as it is', async (grammar) => {
  expect(readFileSync(generatedFrom(grammar), 'utf8')).toBe(await generateGrammar(grammar));
});

describe('compiled code', () => {
  const cramped = coreFromText(readFileSync('targets/voice.yaml', 'utf8').replace('words: 2048', 'words: 48'));
  const long = 'kernel long(in x: q15, out y: q15) { param h: q15[64] = [i in 0..64: i / 99]; y = sat(sum(i in 0..64: h[i] * x@i), q15); }'; // prettier-ignore
  const bundled = (name: string): string => readFileSync(`kernels/${name}.sfg`, 'utf8');

  it.each([
    ['fir on audio', bundled('fir'), loadCore('audio'), '.image rom'],
    ['echo on mac24', bundled('echo'), loadCore('mac24'), '.jump'],
    ['level on voice', bundled('level'), loadCore('voice'), '@main'],
    ['complex-update on vliw', bundled('dspstone/complex-update'), loadCore('vliw'), '= ma'],
    ['dot-product on minimal', bundled('dspstone/dot-product'), loadCore('minimal'), '@bus'],
    ['a hardware loop', long, cramped, '.loop'],
  ])('%s assembles and disassembles to the same bits, and has no hazard', (_, source, core, feature) => {
    const compilation = compile(kernelOf(source), core, { effort: 2000 });
    const listing = compiledFiles(compilation).get('program.lst') as string;
    expect(listing).toContain(feature);
    expect(filesOf(core, assembled(listing, core))).toEqual(filesOf(core, compilation.images));
    expect(listing + expectRoundTrip(core, compilation.images)).not.toContain('.unchecked');
  });
});

describe('random legal programs', () => {
  const roundTrip = (core: Core, seed: number): string =>
    expectRoundTrip(core, randomRun(core, seed, { length: Math.min(24, core.sequencer.words), words: 0 }).images);

  it('keep their bits on random cores with scrambled encodings', () => {
    const coreOf = (seed: number): Core => coreFromText(variedCoreText(randomCoreText(seed), seed));
    const listings = Array.from({ length: 20 }, (_, seed) => roundTrip(coreOf(seed), seed)).join('');
    for (const feature of ['.loop', '.jump', '.unchecked', '.image']) expect(listings).toContain(feature);
  });

  it('keep the ports of memories and of register files', () => {
    const listings = [1, 2, 3, 4].map((seed) => roundTrip(bench, seed)).join('');
    for (const feature of ['ram.1(', '= ram.1\n', 'r.1[', ' @bus = ']) expect(listings).toContain(feature);
  });

  it('keep their bits whatever the parts are called', () => {
    const core = coreFromText(`{ format: 1, name: target, word: 65, sequencer: { words: 24, loops: 1 },
      immediates: { jump: i37 }, inputs: { nop: {} }, outputs: { unchecked: { from: reg } },
      registers: { reg: { size: 3, writes: 3, from: [loop, image, jump, constructor] }, x0: { size: 1, from: reg } },
      buses: { loop: { from: [program, nop] } },
      memories: { image: { depth: 2, address: jump, data: x0 }, constructor: { depth: 2, address: reg } },
      units: { program: { inputs: { a: reg }, ops: { jump: a + 1, toString: '7' } } } }`);
    expect(roundTrip(core, 1)).toMatch(/program\.jump\(reg\[\d\]\)/);
  });

  it("keep their bits on the manual's pinned core, whose NOP is not zero", () => {
    const core = coreFromText(/```yaml\n([^`]*\nencoding:[^`]*)```/.exec(readFileSync('docs/encoding.md', 'utf8'))![1]);
    const { nop } = deriveEncoding(core);
    expect(nop).not.toBe(0n);
    for (const seed of [1, 2, 3]) roundTrip(core, seed);
    expect(assembled('2: .nop', core).program).toEqual([nop, nop, nop]);
  });
});

it('keeps a program of NOPs, and jumps and loops that make no sense', () => {
  expectRoundTrip(bench, imagesOf(bench, [instruction(), instruction()]));
  const astray = [
    instruction({ control: { kind: 'loop', last: 0, count: 65536 } }),
    instruction({ control: { kind: 'jump', target: 20 } }),
  ];
  expect(expectRoundTrip(bench, imagesOf(bench, astray)).match(/\.unchecked/g)).toHaveLength(2);
});
