/** Each format is read back by a tool that is not ours, and compared with the words that went in. */
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cCommentText, cString } from '../../driver/formats/c-text.js';
import { assembledFiles, compiledFiles, imageFormats, parseFormats } from '../../driver/artefacts.js';
import { compiled, failureOf } from '../compile/harness.js';
import { coreFromText } from '../support/random-core.js';
import { Folder } from './tools.js';

const STRICT = '-Wall -Wextra -pedantic -Werror';
const pinned = readFileSync('docs/encoding.md', 'utf8').match(/```yaml\n([^]*?)```/)![1];
const NOP = 0xe187f0n;

const coreWith = (memories: string): string => `{ format: 1, name: int, word: 8, inputs: { x: {} },
  outputs: { y: { from: r } }, registers: { r: { size: 1, from: x } }, memories: { ${memories} } }`;

/** Negative words, long runs of zeros, and a last word that is not 0. */
const wordsOf = (bits: number, depth: number): bigint[] =>
  Array.from({ length: depth }, (_, at) =>
    at % 97 < 40 && at < depth - 1 ? 0n : BigInt.asIntN(bits, 7n ** 53n * BigInt(at)),
  );

const digitsOf = (words: readonly bigint[], bits: number, digits: number): string[] =>
  words.map((word) => BigInt.asUintN(bits, word).toString(16).padStart(digits, '0'));

describe.each([
  [8, 131072],
  [18, 32768],
  [33, 64],
  [54, 64],
  [64, 1],
  [129, 4096],
])('%i-bit words, %i of them', (bits, depth) => {
  const core = coreFromText(coreWith(`m: { depth: ${depth}, type: i${bits}, address: r }`));
  const words = wordsOf(bits, depth);
  const folder = new Folder(
    assembledFiles(core, { program: [], memories: new Map([['m', words]]) }, { formats: imageFormats }),
  );
  const size = Math.ceil(bits / 8);
  const bigEndian = digitsOf(words, bits, 2 * size);
  const littleEndian = (length: number): Buffer =>
    Buffer.from(
      digitsOf(words, bits, 2 * length)
        .reverse()
        .join(''),
      'hex',
    ).reverse();

  it('ihex is the same bytes to srec_cat and to objcopy, with no gaps', () => {
    folder.output(`srec_cat m.ihex -intel -fill 0xA5 0 ${size * depth} -o a.bin -binary`);
    folder.output('objcopy -I ihex -O binary --gap-fill 0xA5 m.ihex b.bin');
    expect(['a.bin', 'b.bin'].map((name) => folder.read(name).equals(littleEndian(size)))).toEqual([true, true]);
  });

  // Byte tools see overlapping records, of which the last wins: what stays at an address is its word's top byte.
  it('ihex-word has each word at its own address, high byte first', () => {
    folder.output(
      'srec_cat -contradictory-bytes=ignore -redundant-bytes=ignore -disable-sequence-warnings m.word.hex -intel -o w.bin -binary',
    );
    const tops = bigEndian.map((word) => word.slice(0, 2)).join('') + bigEndian.at(-1)!.slice(2);
    expect(folder.read('w.bin').toString('hex') === tops).toBe(true);
    const records = folder
      .read('m.word.hex')
      .toString()
      .toLowerCase()
      .match(/(?<=^:.{6}00).*(?=..$)/gm)!;
    expect(records.join() === bigEndian.join()).toBe(true);
  });

  it('mif and coe hold the words that Icarus loads', () => {
    const [mif, coe] = ['m.mif', 'm.coe'].map((name) => folder.read(name).toString());
    expect(mif).toContain(
      `\nWIDTH = ${bits};\nDEPTH = ${depth};\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT BEGIN\n`,
    );
    expect([mif.slice(-6), coe.slice(-2)]).toEqual(['\nEND;\n', ';\n']);
    folder.write('mif.txt', mif.split(/BEGIN|END;/)[1].replace(/(\w+) : (\w+);/g, '@$1 $2'));
    folder.write('coe.txt', coe.split('radix=16;\nmemory_initialization_vector=')[1].replace(/[,;]/g, ''));
    folder.write(
      't.v',
      `module t; reg [${bits - 1}:0] a [0:${depth - 1}], b [0:${depth - 1}];
       initial begin $readmemh("mif.txt", a); $readmemh("coe.txt", b); $writememh("a.txt", a); $writememh("b.txt", b); end
       endmodule`,
    );
    expect(folder.output('iverilog -o t.vvp t.v && vvp t.vvp')).toBe('');
    const wanted = digitsOf(words, bits, Math.ceil(bits / 4)).join();
    for (const name of ['a.txt', 'b.txt'])
      expect(folder.read(name).toString().match(/^\w+$/gm)!.join() === wanted).toBe(true);
  });

  if (bits === 8)
    it('mif is the same bytes to srec_cat', () => {
      folder.output('srec_cat m.mif -Memory_Initialization_File -o mif.bin -binary');
      expect(folder.read('mif.bin').equals(littleEndian(1))).toBe(true);
    });

  it('the header gives the words to a C program', () => {
    folder.write(
      'm.c',
      `#include "program.h"\n#include <stdio.h>
       int main(void) { return fwrite(int_image_m, sizeof int_image_m[0], INT_IMAGE_M_WORDS, stdout) != ${depth} || INT_IMAGE_M_BITS != ${bits}; }`,
    );
    folder.output(`gcc -std=c99 ${STRICT} m.c -o m && ./m > c.bin`);
    const elementBytes = [1, 2, 4, 8].find((bytes) => bytes >= size) ?? 4 * Math.ceil(size / 4);
    expect(folder.read('c.bin').equals(littleEndian(elementBytes))).toBe(true);
  });
});

it('pads the program with a NOP that is not zero, in every format', () => {
  const files = assembledFiles(
    coreFromText(pinned),
    { program: [NOP ^ 0x1000n], memories: new Map() },
    { formats: imageFormats },
  );
  const folder = new Folder(files);
  folder.output('objcopy -I ihex -O binary program.ihex p.bin');
  expect(folder.read('p.bin').toString('hex')).toBe(`f097e1${'f087e1'.repeat(15)}`);
  for (const name of ['program.word.hex', 'program.mif', 'program.coe', 'program.h'])
    expect(String(files.get(name)).match(/E187F0/g), name).toHaveLength(15);
});

it('gives memories that differ only in case their own files and identifiers', () => {
  const names = ['ram', 'RAM', 'ram_2', 'ram_host', 'Program', 'word', 'int', '_int'];
  const core = coreFromText(coreWith(names.map((name) => `${name}: { depth: 2, address: r }`).join()));
  const files = assembledFiles(core, { program: [], memories: new Map() }, { formats: imageFormats });
  expect(new Set([...files.keys()].map((name) => name.toLowerCase())).size).toBe(3 + 5 * (names.length + 1));
  expect(files.get('program.h')).toMatch(/Image of ram_2 \*\/\n#define INT_IMAGE_RAM_2_WORDS/);
  new Folder(files).output(
    `gcc -x c ${STRICT} -fsyntax-only program.h && g++ -x c++ ${STRICT} -fsyntax-only program.h`,
  );
});

it("tells C and C++ where each param is, whatever it is called, and the host's address for it", () => {
  const kernel = `kernel class(in x: q23, out y: q23) {
    param int: q23 = 0.5; param INT: q23 = -0.25; param int_2: q2.22[2] = [0.125, 1.5];
    y = sat(int * x + INT * x@1 + int_2[0] * x@2 + int_2[1] * x@3, q23); }`;
  const compilation = compiled(kernel, `${readFileSync('targets/audio.yaml', 'utf8')}\nhost: {}\n`);
  const folder = new Folder(compiledFiles(compilation, { formats: ['c'], testbench: [[1n], [-5000n]] }));
  const [first, , array] = compilation.report.params;
  folder.write(
    'p.c',
    `#include "program.h"\n#include "program.h"\n#include <stdio.h>
     int main(void) {
       for (int at = 0; at < CLASS_AUDIO_PARAMS; at++) {
         const struct class_audio_param *p = &class_audio_params[at];
         const uint32_t *words = p->memory[1] == 'a' ? class_audio_image_ram : class_audio_image_rom;
         printf("%s %s %s %u %u %x\\n", p->name, p->type, p->memory, p->address, p->length, words[p->address + p->length - 1]);
       }
       printf("%d %d\\n", CLASS_AUDIO_PARAM_INT_HOST, CLASS_AUDIO_PARAM_INT_2_ADDRESS);
     }`,
  );
  const rests = { int: ['q23', '1 400000'], INT: ['q23', '1 e00000'], int_2: ['q2.22', '2 600000'] } as Record<
    string,
    string[]
  >;
  const lines = compilation.report.params.map(
    ({ name, memory, address }) => `${name} ${rests[name][0]} ${memory} ${address} ${rests[name][1]}\n`,
  );
  const expected = `${lines.join('')}${(first.memory === 'ram' ? 0x800 : 0x900) + first.address} ${array.address}\n`;
  for (const compiler of ['gcc -std=c99', 'g++ -x c++ -std=c++11'])
    expect(folder.output(`${compiler} ${STRICT} p.c -o p && ./p`)).toBe(expected);
  expect(folder.output('iverilog -Wall -Wno-sensitivity-entire-array -o tb audio_tb.v audio.v && vvp tb')).toMatch(
    /^PASS/,
  );
});

it('keeps any text as text in C', () => {
  const text = 'a"b\\ */ /* ??/\n%s é1';
  const source = `#include <stdio.h>\n/* ${cCommentText(text)} */\nint main(void) { fputs(${cString(text)}, stdout); }\n`;
  expect(new Folder(new Map([['t.c', source]])).output(`gcc -std=c99 ${STRICT} t.c -o t && ./t`)).toBe(text);
});

it('takes aliases in any case, and suggests a format for a misspelt one', () => {
  expect(parseFormats(['H, Intel-HEX,', 'header', 'IHEX_WORD', 'Mif'])).toEqual(['ihex', 'ihex-word', 'mif', 'c']);
  expect(failureOf(() => parseFormats(['miff,verilog'])).diagnostics).toMatchObject([
    { code: 'MF170', hint: expect.stringContaining('did you mean `mif`?') },
    { code: 'MF170', hint: expect.stringMatching(/^The formats are/) },
  ]);
  expect(() => parseFormats([''])).toThrow('names no format');
});

it('refuses a word that is longer than a record', () => {
  const core = coreFromText(pinned.replace('width: 24', 'width: 2048'));
  expect(() => assembledFiles(core, { program: [], memories: new Map() }, { formats: ['ihex-word'] })).toThrow('MF171');
});
