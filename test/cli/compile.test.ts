import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { Workspace } from './workspace.js';

const work = new Workspace();

/** Written from the manual alone: it shares nothing with microfold's own bench, and takes the default image names. */
const bench = (words: number): string => `module bench;
  reg clk = 0, rst = 1;
  reg [23:0] samples [0:${words - 1}];
  integer taken = 0, given = 0, cycle = 0;
  wire adc_ready, dac_valid;
  wire [23:0] dac_data;
  audio core(.clk(clk), .rst(rst),
    .adc_data(taken < ${words} ? samples[taken] : 24'd0), .adc_valid(1'b1), .adc_ready(adc_ready),
    .dac_data(dac_data), .dac_valid(dac_valid), .dac_ready(1'b1));
  initial $readmemh("../samples.hex", samples);
  always #1 clk = !clk;
  always @(posedge clk) begin
    rst <= 0;
    cycle <= cycle + 1;
    if (!rst && adc_ready) taken <= taken + 1;
    if (!rst && dac_valid) begin
      $display("%0d %0d", cycle, $signed(dac_data));
      given <= given + 1;
    end
    if (given == ${words} || cycle > 100000) $finish;
  end
endmodule
`;

const hex = (value: number): string => (value & 0xffffff).toString(16).padStart(6, '0');
const numbersIn = (text: string): number[] => text.trim().split(/\s+/).map(Number);

function runInIcarus(folder: string, samples: number[]): { cycles: number[]; words: number[] } {
  work.write('samples.hex', samples.map((sample) => `${hex(sample)}\n`).join(''));
  work.write('bench.v', bench(samples.length));
  const options = { cwd: work.path(folder), encoding: 'utf8' } as const;
  execFileSync('iverilog', ['-g2005', '-o', '../bench.vvp', '../bench.v', 'audio.v'], options);
  const lines = execFileSync('vvp', ['-n', '../bench.vvp'], options).match(/^\d+ \S+$/gm) ?? [];
  const pairs = lines.slice(0, samples.length).map(numbersIn);
  return { cycles: pairs.map(([cycle]) => cycle), words: pairs.map(([, word]) => word) };
}

describe('compiling portable-audio', () => {
  const command = 'compile kernels/portable-audio.sfg --target audio --out';
  let terminal: string;
  beforeAll(() => {
    terminal = work.output(`${command} build`);
  });

  it('writes the files of the manual, and no others', () => {
    const names = ['audio.v', 'program.bin', 'program.hex', 'program.lst', 'ram.hex', 'report.json', 'rom.hex'];
    expect(Object.keys(work.snapshot('build'))).toEqual(names);
  });

  it('shows the cycles, the bound, the loads and the limit', () => {
    expect(terminal).toMatch(/^portable_audio on audio: 58 cycles an iteration, optimal\n +lower bound +58, for /);
    expect(terminal).toMatch(/limited by +mult and alu are each busy for 58 cycles/);
    for (const unit of ['mult', 'alu']) expect(terminal).toMatch(new RegExp(`\n +${unit} +58 +100% +#+ +<- limit`));
    expect(terminal).toMatch(/\n +adc +2 +3% +#\.+\n/);
  });

  it('gives files that run bit-exactly, at 58 cycles a sample, in an independent test bench', () => {
    const { words, cycles } = runInIcarus('build', numbersIn(work.read('kernels/portable-audio.in')));
    expect(words).toEqual(numbersIn(work.read('kernels/portable-audio.out')));
    expect(new Set(cycles.slice(2).map((cycle, at) => cycle - cycles[at]))).toEqual(new Set([58]));
  });

  it('holds the same words in program.bin, little-endian, as in program.hex', () => {
    const { programWords, wordBits } = JSON.parse(work.read('build/report.json'));
    const bytes = Buffer.from(work.snapshot('build')['program.bin'], 'latin1');
    const size = Math.ceil(wordBits / 8);
    const lines = work.read('build/program.hex').trim().split('\n');
    expect([bytes.length, lines.length]).toEqual([programWords * size, 512]);
    for (const [at, line] of lines.slice(0, programWords).entries()) {
      const word = bytes.subarray(at * size, (at + 1) * size).reverse();
      expect(word.toString('hex')).toBe(line.padStart(2 * size, '0'));
    }
  });

  it('lists every word, and each multiplication with its source line', () => {
    const listing = work.read('build/program.lst');
    const { programWords } = JSON.parse(work.read('build/report.json'));
    const addresses = listing.slice(0, listing.indexOf('.image')).match(/^ *\d+(?=:)/gm)!;
    expect(addresses.map(Number)).toEqual([...Array(programWords).keys()]);
    const loop = listing.slice(listing.indexOf('\n// loop'));
    const lines = [...loop.matchAll(/mult\.mul\(.*\/\/ stage \d, line (\d+):/g)].map(([, line]) => Number(line));
    expect(lines.sort()).toEqual([...Array(50).fill(12), ...Array(8).fill(23)]);
  });

  it('writes the same bytes again, and prints the report under --json', () => {
    const report = work.json(`${command} deep/er/again`);
    expect(work.snapshot('deep/er/again')).toEqual(work.snapshot('build'));
    expect(report).toEqual(JSON.parse(work.read('build/report.json')));
    expect(report).toMatchObject({ format: 1, kernel: 'portable_audio', target: 'audio', cycles: 58, params: [] });
  });

  it('writes the Verilog that `verilog` writes', () => {
    expect(work.json('verilog targets/audio.yaml --out rtl').files).toEqual(['rtl/audio.v']);
    expect(work.snapshot('rtl')).toEqual({ 'audio.v': work.read('build/audio.v') });
  });

  it('has every field of its report in the manual', () => {
    const manual = readFileSync('docs/commands.md', 'utf8');
    const fields = Object.keys(JSON.parse(work.read('build/report.json')));
    expect(fields.filter((field) => !manual.includes(`\`${field}\``))).toEqual([]);
  });
});

it("changes the output as the kernel says when a param's word is patched", () => {
  const { params } = work.json('compile kernels/echo.sfg --target audio --out echo --effort 5000');
  expect(params).toMatchObject([{ name: 'feedback', type: 'q23' }]);
  const [{ memory, address }] = params;
  const image = work.read(`echo/${memory}.hex`).split('\n');
  expect(image[address]).toBe(hex(Math.round(0.45 * 2 ** 23)));
  work.write(`echo/${memory}.hex`, image.with(address, hex(-0.5 * 2 ** 23)).join('\n'));

  const impulse = Array.from({ length: 420 }, (_, at) => (at === 0 ? 2 ** 22 : 0));
  const dry = Math.round(0.7 * 2 ** 23) / 2;
  const echoes = { 0: dry, 200: Math.floor(-dry / 2), 400: Math.floor(-Math.floor(-dry / 2) / 2) };
  expect(runInIcarus('echo', impulse).words).toEqual(impulse.map((_, at) => echoes[at] ?? 0));
});

it('passes --stages on, and leaves the other files of its folder alone', () => {
  work.write('notes.txt', 'mine');
  work.write('report.json', 'stale');
  work.output('compile kernels/echo.sfg --target audio --out . --stages 1 --effort 5000');
  expect(JSON.parse(work.read('report.json'))).toMatchObject({ kernel: 'echo', stages: 1 });
  expect(work.read('notes.txt')).toBe('mine');
});

it('writes the page of --html into the folder, or where it is asked to', () => {
  const user = new Workspace();
  user.output('compile kernels/fir.sfg --target audio --out one --html');
  user.output('compile kernels/fir.sfg --target audio --out two --html fir.html');
  expect(user.read('one/report.html')).toMatch(/^<!doctype html>[^]*<svg/i);
  expect(user.read('fir.html')).toBe(user.read('one/report.html'));
  expect(user.run('compile --html kernels/fir.sfg kernels/echo.sfg --target audio --out three').status).toBe(2);
});
