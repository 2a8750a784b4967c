// The size of a Verilog core in Yosys's generic cells.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Gates and flip-flops after a full `synth` of FOLDER/TOP.v, with the images that lie beside it.
 *
 * Yosys folds an image that nothing writes into logic, and with it whatever the image leaves constant. So the count is
 * that of the core running this one program. For the count of the core itself, call `writeRandomImages` first.
 */
export function cellCount(folder, top) {
  const args = ['-p', `synth -top ${top}; stat`, `${top}.v`];
  const { error, status, stdout, stderr } = spawnSync('yosys', args, { cwd: folder, maxBuffer: 2 ** 30 });
  const count = [...String(stdout).matchAll(/Number of cells: +(\d+)|^ +(\d+) +cells$/gm)].at(-1);
  if (error || status !== 0 || !count) throw new Error(`yosys failed on ${top}.v: ${error?.message ?? stderr}`);
  return Number(count[1] ?? count[2]);
}

/** Writes or replaces every image that FOLDER/TOP.v loads, with noise that is the same in every run. */
export function writeRandomImages(folder, top) {
  const verilog = readFileSync(join(folder, `${top}.v`), 'utf8');
  for (const [, parameter, array] of verilog.matchAll(/\$readmemh\((\w+), (\w+)\)/g)) {
    const [, file] = new RegExp(`parameter ${parameter} = "(.*?)"`).exec(verilog);
    const [, high = 0, last] = new RegExp(`reg (?:\\[(\\d+):0\\] )?${array} \\[0:(\\d+)\\]`).exec(verilog);
    const bits = Number(high) + 1;
    const words = Array.from({ length: Number(last) + 1 }, (_, word) => {
      const noise = createHash('shake128', { outputLength: Math.ceil(bits / 8) }).update(`${file} ${word}`);
      return `${BigInt.asUintN(bits, BigInt(`0x${noise.digest('hex')}`)).toString(16)}\n`;
    });
    writeFileSync(join(folder, file), words.join(''));
  }
}
