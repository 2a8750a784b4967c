/** `run` and `verify`. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Workspace } from './workspace.js';

const work = new Workspace({
  'big.sfg': 'kernel big(in x: i32, out y: i64, out z: i32) { y = x * x; z = x; }',
  'big.in': '2147483647\n-3\n',
  'copy.sfg': 'kernel copy(in x: q15, out y: q15) { y = x; }',
});
const level = 'kernels/level.sfg --target voice --effort 5000';
const noTools = { PATH: work.path('kernels') };

describe('run', () => {
  it.each(['kernels/level.sfg', level, `${level} --engine verilog --stall-seed 4`])('%s prints level.out', (args) => {
    expect(work.output(`run ${args} --input kernels/level.in`)).toBe(work.read('kernels/level.out'));
  });

  it('writes --output, and then prints nothing', () => {
    expect(work.output('run kernels/fir.sfg -i kernels/fir.in -o new/fir.txt')).toBe('');
    expect(work.read('new/fir.txt')).toBe(work.read('kernels/fir.out'));
  });

  it('loses nothing through a .wav file', () => {
    work.output('run kernels/level.sfg -i kernels/level.in -o level.wav');
    expect(work.read('level.wav').slice(0, 4)).toBe('RIFF');
    expect(work.output('run copy.sfg -i level.wav')).toBe(work.read('kernels/level.out'));
  });

  it('keeps every digit under --json', () => {
    expect(work.output('run big.sfg -i big.in --json')).toBe(
      '{"format":1,"kernel":"big","ports":["y","z"],"iterations":2,' +
        '"outputs":[[4611686014132420609,2147483647],[9,-3]]}\n',
    );
  });

  it('says what to install for --engine verilog', () => {
    const { status, stderr } = work.run(`run ${level} -i kernels/level.in --engine verilog`, noTools);
    expect([status, stderr]).toEqual([2, expect.stringContaining('Icarus')]);
  });
});

describe('verify', () => {
  it('runs both engines, with and without stalls, on the given rows and its own', () => {
    expect(work.json(`verify ${level} -i kernels/level.in --iterations 40 --seed 9`)).toMatchObject({
      passed: true,
      iterations: 640,
      seed: 9,
      skipped: [],
      runs: ['simulator', 'verilog'].flatMap((engine) => [false, true].map((stalls) => ({ engine, stalls }))),
    });
  });

  it('says so when there is no Icarus', () => {
    expect(work.output(`verify ${level}`, noTools)).toMatch(
      /matches the reference[^]*simulator +same bits[^]*Icarus +not run: Icarus Verilog is not installed/,
    );
  });

  it('exits 1 and names the first difference when the Verilog core loads a corrupt image', () => {
    work.write('gain.sfg', 'kernel gain(in x: q23, out y: q23) { param g: q23 = 0.5; y = sat(g * x, q23); }');
    work.write('gain.in', '0\n0\n1000\n');
    // A stand-in for vvp that halves the param in the images of the run, and then calls the real one.
    const vvp = execFileSync('sh', ['-c', 'command -v vvp'], { encoding: 'utf8' }).trim();
    const corrupt = 'for f in ram.hex rom.hex; do [ -f $f ] && sed -i.bak s/^400000$/200000/ $f; done';
    mkdirSync(work.path('tools'));
    writeFileSync(work.path('tools/vvp'), `#!/bin/sh\n${corrupt}\nexec "${vvp}" "$@"\n`, { mode: 0o755 });
    const { status, stdout } = work.run('verify gain.sfg -t audio -i gain.in --effort 5000 --iterations 8', {
      PATH: `${work.path('tools')}:${process.env.PATH}`,
    });
    expect(status).toBe(1);
    expect(stdout).toMatch(/DIFFERS[^]*simulator +same bits[^]*Icarus +in iteration 2, `y` is 250 and should be 500/);
  });
});
