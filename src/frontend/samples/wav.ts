/**
 * WAV audio: a channel for each port word, with full scale at the full scale of the port's type. Silence is the middle
 * of the type's range, which for an unsigned type is not 0.
 */
import { createRequire } from 'node:module';
import type { WaveFile } from 'wavefile';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import {
  damagedWav,
  fileTooLong,
  unsupportedWav,
  unwritableWav,
  wrongChannelCount,
} from '../../model/diagnostics/files.js';
import { clampTo, magnitude, powerOfTwo, rangeOf, type IntType } from '../../model/integers.js';
import type { PortWord, Samples } from '../../model/kernel.js';
import { limits } from '../limits.js';
import { fromDouble, roundScaled } from '../rational.js';

/** The fields of wavefile's chunks that are read here. */
interface Chunks {
  readonly container: string;
  readonly fmt: {
    audioFormat: number;
    numChannels: number;
    sampleRate: number;
    blockAlign: number;
    bitsPerSample: number;
    subformat: number[];
  };
  readonly data: { chunkSize: number; samples: Uint8Array };
}

const formats = { pcm: 1, float: 3, aLaw: 6, muLaw: 7, extensible: 0xfffe };

/** Sizes from here up are what recorders write when they stream and cannot know the length. */
const unknownLength = 0x7fff0000;

/** Loaded on first use, because most runs read no audio. */
function newWaveFile(): WaveFile {
  const library = createRequire(import.meta.url)('wavefile') as { WaveFile: typeof WaveFile };
  return new library.WaveFile();
}

export function decodeWav(path: string, bytes: Uint8Array, columns: readonly PortWord[]): bigint[][] {
  const { container, fmt, data } = openWav(path, bytes);
  const { numChannels, blockAlign } = fmt;
  if (numChannels !== columns.length) throw badInput(wrongChannelCount(path, numChannels, columns));
  const format = formatOf(fmt);
  const width = blockAlign / numChannels;
  const widths = format === formats.pcm ? [1, 2, 3, 4] : format === formats.float ? [4, 8] : [];
  if (!widths.includes(width)) throw badInput(unsupportedWav(path, format, fmt.bitsPerSample));

  const buffer = Buffer.from(data.samples.buffer, data.samples.byteOffset, data.samples.length);
  const frames = Math.floor(buffer.length / blockAlign);
  if (frames > limits.wavFrames) throw badInput(fileTooLong(path, limits.wavFrames, 'frames'));
  const read = sampleReader(buffer, format, width, container !== 'RIFX');
  const scales = columns.map(({ type }) => ({ type, range: rangeOf(type), silence: silenceOf(type) }));
  return Array.from({ length: frames }, (_, frame) =>
    scales.map(({ type, range, silence }, channel) => {
      const level = read(frame * blockAlign + channel * width);
      if (Number.isNaN(level)) throw badInput(damagedWav(path, `sample ${frame + 1} is not a number`));
      return clampTo(quantise(Math.max(-1, Math.min(1, level)), type.bits - 1) + silence, range);
    }),
  );
}

export const wavSampleRate = (path: string, bytes: Uint8Array): number => openWav(path, bytes).fmt.sampleRate;

/** PCM of 16, 24 or 32 bits: the least that holds the widest column. Wider columns are rounded. */
export function encodeWav(rows: Samples, columns: readonly PortWord[], sampleRate: number): Uint8Array {
  const depth = [16, 24].find((bits) => columns.every(({ type }) => type.bits <= bits)) ?? 32;
  if (columns.length === 0 || (columns.length * depth) / 8 > 0xffff) throw badInput(unwritableWav(columns.length));
  const range = rangeOf({ bits: depth, signed: true });
  const samples = new Int32Array(rows.length * columns.length);
  columns.forEach(({ type }, channel) => {
    const silence = silenceOf(type);
    const extra = BigInt(type.bits - depth);
    rows.forEach((row, frame) => {
      const level = row[channel] - silence;
      const size = extra > 0n ? ((magnitude(level) >> (extra - 1n)) + 1n) >> 1n : magnitude(level) << -extra;
      samples[frame * columns.length + channel] = Number(clampTo(level < 0n ? -size : size, range));
    });
  });
  const wave = newWaveFile();
  wave.fromScratch(columns.length, sampleRate, String(depth), samples);
  return wave.toBuffer();
}

function openWav(path: string, bytes: Uint8Array): Chunks {
  const wave = newWaveFile();
  const chunks = wave as unknown as Chunks;
  try {
    wave.fromBuffer(bytes);
  } catch (error) {
    throw badInput(damagedWav(path, (error as Error).message.replace(/\.$/, '').toLowerCase()));
  }
  const { chunkSize, samples } = chunks.data;
  if (samples.length < chunkSize && chunkSize < unknownLength) {
    throw badInput(damagedWav(path, `it is cut short, with ${samples.length} of ${chunkSize} bytes of audio`));
  }
  if (chunks.fmt.audioFormat === formats.aLaw) wave.fromALaw();
  if (chunks.fmt.audioFormat === formats.muLaw) wave.fromMuLaw();
  return chunks;
}

const formatOf = ({ audioFormat, subformat }: Chunks['fmt']): number =>
  audioFormat === formats.extensible ? subformat[0] : audioFormat;

/** Reads the sample at a byte offset as a fraction of full scale, which a double holds exactly. */
function sampleReader(buffer: Buffer, format: number, width: number, littleEndian: boolean): (at: number) => number {
  const order = littleEndian ? 'LE' : 'BE';
  if (format === formats.float) return buffer[`read${width === 4 ? 'Float' : 'Double'}${order}`].bind(buffer);
  if (width === 1) return (at) => (buffer[at] - 128) / 128;
  const read = buffer[`readInt${order}`].bind(buffer);
  return (at) => read(at, width) / 2 ** (8 * width - 1);
}

const silenceOf = ({ bits, signed }: IntType): bigint => (signed ? 0n : powerOfTwo(bits - 1));

/** `level * 2^bits` to the nearest integer, with ties away from zero. */
function quantise(level: number, bits: number): bigint {
  const scaled = level * 2 ** bits;
  return Number.isInteger(scaled) ? BigInt(scaled) : roundScaled(fromDouble(level), bits);
}
