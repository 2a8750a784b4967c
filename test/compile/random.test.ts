import { describe, it } from 'vitest';
import { runVerilog } from '../../src/sim/icarus.js';
import { simulate } from '../../src/sim/simulator.js';
import { ableCoreText } from '../support/able-core.js';
import { randomKernelText } from '../support/random-kernel.js';
import { compiled, expectReferenceBits } from './harness.js';

const seeds = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

describe.each([
  { cores: 'a random core', count: 24, coreOf: (seed: number) => ableCoreText(seed, 30 + ((seed * 7) % 36)) },
  { cores: 'voice', count: 12, coreOf: () => 'voice' },
])("a random kernel on $cores gives the reference's bits", ({ count, coreOf }) => {
  it.each(seeds(count))('for seed %i', (seed) => {
    const kernel = randomKernelText(seed, { bits: 8 + (seed % 5), linear: seed % 3 === 0 });
    const compilation = compiled(kernel, coreOf(seed));
    expectReferenceBits(compilation, simulate, seed + 1);
    if (seed % 5 === 1) expectReferenceBits(compilation, runVerilog, seed + 2, 32);
  });
});
