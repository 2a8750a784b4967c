// Peak memory of `run` on a short and a long WAV file, in the reference interpreter and on the simulator.
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import wavefile from 'wavefile';
import { machine, peakMegabytes, scratch } from './measure.js';

const RATE = 48_000;
const [SHORT_SECONDS, LONG_SECONDS] = [20, Number(process.argv[2] ?? 600)];
/** The garbage collector's own swings are about this large. */
const MOST_GROWTH_MEGABYTES = 20;

function recording(seconds) {
  const second = Int16Array.from({ length: RATE }, (_, at) => at * 7919);
  const wave = new wavefile.WaveFile();
  wave.fromScratch(1, RATE, '16', []);
  const header = Buffer.from(wave.toBuffer());
  header.writeUInt32LE(header.length - 8 + seconds * second.byteLength, 4);
  header.writeUInt32LE(seconds * second.byteLength, header.length - 4);
  const path = join(scratch, `${seconds}.wav`);
  writeFileSync(path, header);
  for (let at = 0; at < seconds; at++) appendFileSync(path, second);
  return path;
}

const inputs = [SHORT_SECONDS, LONG_SECONDS].map(recording);
console.log(`${machine}: peak memory of kernels/level.sfg on 16-bit audio at 48 kHz, from WAV to WAV`);
for (const [engine, flags] of Object.entries({ reference: [], simulator: ['-t', 'voice'] })) {
  const run = ['dist/cli/main.js', 'run', 'kernels/level.sfg', ...flags, '-o', join(scratch, 'out.wav')];
  const [short, long] = inputs.map((input) => peakMegabytes([...run, '-i', input], 1));
  console.log(`${engine}: ${short.toFixed(0)} MB for ${SHORT_SECONDS} s, ${long.toFixed(0)} MB for ${LONG_SECONDS} s`);
  if (long - short > MOST_GROWTH_MEGABYTES) process.exitCode = 1;
}
