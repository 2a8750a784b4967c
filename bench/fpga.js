// The size and clock rate of cores on a Lattice iCE40 UP5K, which has DSP blocks. Needs Yosys and nextpnr-ice40.
// Exits 1 unless every memory of dsp48 becomes block RAM.
// usage: npm run bench:fpga -- [--only REGEXP]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { parse, stringify } from 'yaml';
import { root, runNode, scratch } from './measure.js';
import { writeRandomImages } from './yosys.js';

const KERNEL = 'kernels/dspstone/fir.sfg';
const DEVICE = ['--up5k', '--package', 'sg48'];
const LOGIC_CELLS = 5280;

const CORES = [
  { title: 'dsp48', target: 'dsp48' },
  { title: 'audio', target: 'audio' },
  { title: 'audio, memories of latency 2', target: 'audio', latency: 2 },
];

function run(folder, program, args) {
  const { error, status, stdout, stderr } = spawnSync(program, args, { cwd: folder, maxBuffer: 2 ** 30 });
  if (error || status !== 0) throw new Error(`${program} failed: ${error?.message ?? stderr.subarray(-2000)}`);
  return `${stdout}${stderr}`.trim();
}

function compile(folder, { target, latency }) {
  const core = parse(readFileSync(new URL(`targets/${target}.yaml`, root), 'utf8'), { merge: true });
  if (latency) for (const memory of Object.values(core.memories)) memory.latency = latency;
  writeFileSync(join(folder, 'core.yaml'), stringify(core));
  runNode(['dist/cli/main.js', 'compile', KERNEL, '--target', join(folder, 'core.yaml'), '--out', folder]);
}

/** Yosys drops each bit that is the same in all words of a ROM, and all that it steers. So the unused words get noise. */
function fillImages(folder, top) {
  const wordsOf = (name) => readFileSync(join(folder, name), 'utf8').trimEnd().split('\n');
  const images = readdirSync(folder).flatMap((name) => (name.endsWith('.hex') ? [[name, wordsOf(name)]] : []));
  writeRandomImages(folder, top);
  for (const [name, words] of images) {
    const used = words.findLastIndex((word) => /[^0]/.test(word)) + 1;
    writeFileSync(join(folder, name), `${[...words.slice(0, used), ...wordsOf(name).slice(used)].join('\n')}\n`);
  }
}

/** The package has too few pins for a core's ports, so a shift register feeds the inputs and another takes the outputs. */
function harness(verilog, top) {
  const [, header] = new RegExp(`^module ${top} [^]*?^\\) \\(([^]*?)\\);`, 'm').exec(verilog);
  const bits = { input: 0, output: 0 };
  const wires = [...header.matchAll(/(input|output) (?:\[(\d+):0\] )?(\w+)/g)].map(([, side, high = 0, name]) => {
    if (name === 'clk') return '.clk(clk)';
    const low = bits[side];
    bits[side] += Number(high) + 1;
    return `.${name}(${side}s[${bits[side] - 1}:${low}])`;
  });
  return `module harness (input clk, input serial_in, input capture, output serial_out);
  reg [${bits.input - 1}:0] inputs;
  reg [${bits.output - 1}:0] captured;
  wire [${bits.output - 1}:0] outputs;
  always @(posedge clk) begin
    inputs <= (inputs << 1) | serial_in;
    captured <= capture ? outputs : captured >> 1;
  end
  assign serial_out = captured[0];
  ${top} core (${wires.join(', ')});
endmodule
`;
}

function measure(core) {
  const [folder, top] = [mkdtempSync(join(scratch, 'core-')), core.target];
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  compile(folder, core);
  fillImages(folder, top);
  const verilog = read(`${top}.v`);
  writeFileSync(join(folder, 'harness.v'), harness(verilog, top));

  const log = run(folder, 'yosys', ['-p', 'synth_ice40 -dsp -top harness -json netlist.json', `${top}.v`, 'harness.v']);
  const types = Object.values(JSON.parse(read('netlist.json')).modules.harness.cells).map(({ type }) => type);
  const [luts, flipFlops, rams, multipliers] = ['SB_LUT4', 'SB_DFF', 'SB_RAM40', 'SB_MAC16'].map(
    (kind) => types.filter((type) => type.startsWith(kind)).length,
  );
  const memories = [...verilog.matchAll(new RegExp(`^module ${top}_mem_(\\w+)`, 'gm'))].map(([, name]) => name);
  const outside = memories.filter((name) => !new RegExp(`^mapping memory \\S*\\.${name}_words via `, 'm').test(log));

  let megahertz = 'does not fit';
  if (Math.max(luts, flipFlops) <= LOGIC_CELLS) {
    const flags = ['--json', 'netlist.json', '--report', 'timing.json', '--seed', '1', '--timing-allow-fail'];
    run(folder, 'nextpnr-ice40', [...DEVICE, ...flags]);
    const [, { achieved }] = Object.entries(JSON.parse(read('timing.json')).fmax).find(([net]) => /^clk/.test(net));
    megahertz = achieved.toFixed(1);
  }
  const { cycles } = JSON.parse(read('report.json'));
  return { outside, cells: [cycles, luts, flipFlops, rams, multipliers, megahertz, outside.join(', ') || 'none'] };
}

const { values } = parseArgs({ options: { only: { type: 'string', default: '' } } });
const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

console.log(`${run(scratch, 'yosys', ['-V'])}\n${run(scratch, 'nextpnr-ice40', ['--version'])}\n`);
printRow(['Core', 'Cycles', 'LUTs', 'Flip-flops', 'Block RAMs', 'Multipliers', 'MHz', 'Not in block RAM']);
printRow(['---', ...Array(6).fill('---:'), '---']);
for (const core of CORES.filter(({ title }) => new RegExp(values.only).test(title))) {
  const { outside, cells } = measure(core);
  printRow([core.title, ...cells]);
  if (core.target === 'dsp48' && outside.length > 0) process.exitCode = 1;
}
