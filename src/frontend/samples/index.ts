import type { PortWord } from '../../model/kernel.js';
import { limits } from '../limits.js';
import { readBytes, readSource } from '../text.js';
import { parseSamples } from './text-samples.js';
import { decodeWav, wavSampleRate } from './wav.js';

export { formatSamples, parseSamples } from './text-samples.js';
export { encodeWav } from './wav.js';

export const isWavPath = (path: string): boolean => /\.wave?$/i.test(path);

/** Stored values, one row for each iteration, from a text file or a `.wav` file. */
export function readSamples(path: string, columns: readonly PortWord[]): bigint[][] {
  if (isWavPath(path)) return decodeWav(path, readBytes(path, limits.wavBytes), columns);
  return parseSamples(readSource(path), columns);
}

/** `undefined` for a text file, which has no rate. */
export function readSampleRate(path: string): number | undefined {
  return isWavPath(path) ? wavSampleRate(path, readBytes(path, limits.wavBytes)) : undefined;
}
