/** Each law is a list of intervals. The kernels must agree with it on every sample and every code. */
import { describe, expect, it } from 'vitest';
import { bundledKernel, reference, upTo } from './harness.js';

describe.each([
  {
    law: 'alaw',
    inverted: 0x55,
    bottom: 0,
    width: (interval: number) => 16 << Math.max((interval >> 4) - 1, 0),
    known: { 0xd5: 8, 0x55: -8, 0xaa: 32256, 0x2a: -32256 },
  },
  {
    law: 'ulaw',
    inverted: 0x7f,
    bottom: -4,
    width: (interval: number) => 8 << (interval >> 4),
    known: { 0xff: 0, 0xfe: 8, 0x80: 32124, 0x00: -32124 },
  },
])('G.711 $law', ({ law, inverted, bottom, width, known }) => {
  const edges = [bottom];
  for (const interval of upTo(128)) edges.push(edges[interval] + width(interval));
  const run = (way: string, words: number[]): number[] =>
    reference(
      bundledKernel(`g711-${law}-${way}`),
      words.map((word) => [word]),
    ).flat();

  it('encodes every sample to its interval', () => {
    const samples = upTo(65536).map((at) => at - 32768);
    const codeOf = (x: number): number => {
      const interval = edges.findLastIndex((edge) => edge <= (x < 0 ? -x - 1 : x));
      return (x < 0 ? 0 : 128) + (Math.min(interval, 127) ^ inverted);
    };
    expect(run('encode', samples).filter((code, at) => code !== codeOf(samples[at]))).toEqual([]);
  });

  it('decodes every code to the middle of its interval', () => {
    const decoded = run('decode', upTo(256));
    const middle = (interval: number): number => (edges[interval] + edges[interval + 1]) / 2;
    expect(decoded).toEqual(upTo(256).map((code) => (code < 128 ? -1 : 1) * middle((code & 127) ^ inverted) + 0));
    expect({ ...decoded }).toMatchObject(known);
  });
});
