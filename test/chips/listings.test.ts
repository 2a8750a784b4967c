/** A model-written listing for `adsp`, against what the chip's rules say that it does. */
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { disassemble } from '../../driver/disassemble.js';
import { loadCore } from '../../frontend/targets.js';
import { simulate } from '../../sim/simulator.js';
import { assembled, filesOf, folderWith } from '../listings/harness.js';

const listing = `// The magnitude of each sample goes into a ring of five words at 40. Out go a weighted sum of the ring, oldest
// word first, and then the ring's pointer.
        I0 = 40
        L0 = 5
        M0 = 1
        I4 = 16
        L4 = 5
        M4 = 1
        DO pass UNTIL FOREVER
        AX0 = RX0
        AR = PASS AX0
        IF LT AR = -AX0
        DM(I0, M0) = AR
        MR = 0, MX0 = DM(I0, M0), MY0 = PM(I4, M4)
        CNTR = 4
        do taps until ce;
taps:   mr = mr + mx0 * my0 (ss), mx0 = dm(i0, m0), my0 = pm(i4, m4);
        MR = MR + MX0 * MY0 (SS)
        TX0 = MR1
        SI = I0
pass:   TX1 = SI

.image pm
16: 1000 -2000 3000 -4000 16384
`;
const weights = [1000n, -2000n, 3000n, -4000n, 16384n];

const core = loadCore('adsp');
const images = assembled(listing, core);

it('runs as the chip would', () => {
  const samples = [100n, -32767n, 0n, 32767n, -1n, 12345n, -20000n, 7n, -7n, 30000n, -30000n, 2n];
  const magnitude = (at: number): bigint => (at < 0 ? 0n : samples[at] < 0n ? -samples[at] : samples[at]);
  const sums = samples.map((_, at) =>
    weights.reduce((sum, weight, tap) => sum + 2n * weight * magnitude(at - 4 + tap), 0n),
  );
  const wanted = new Map(['tx0', 'tx1'].map((port) => [port, samples.length]));
  const { outputs } = simulate(core, images, new Map([['rx0', samples]]), wanted);
  expect(outputs.get('tx0')).toEqual(sums.map((sum) => sum >> 16n));
  expect(outputs.get('tx1')).toEqual(samples.map((_, at) => BigInt(40 + ((at + 1) % 5))));
});

it('has the bits that the table gives', () => {
  const words = { 0: 0x340280n, 6: 0x14012fn, 9: 0x233804n, 12: 0x3c0045n, 13: 0x1400een, 14: 0xe90000n };
  expect({ ...images.program }).toMatchObject(words);
});

it.each(['program.bin', 'program.hex'])('disassembles from %s, and assembles to the same bits', (name) => {
  const files = filesOf(core, images);
  const text = disassemble(join(folderWith(files), name), core).listing;
  expect(text).toMatch(/IF LT AR = -AX0\n[^]*CNTR = 4\n.*DO 14 UNTIL CE\n/);
  expect(filesOf(core, assembled(text, core))).toEqual(files);
});
