/** Speech vectors never overload the codec, so these do: the kernels leave out saturations that the model keeps. */
import { describe, expect, it } from 'vitest';
import { decode, encode } from './g722-model.js';
import { bundledKernel, clamp, harshRows, reference, upTo } from './harness.js';

const [encoder, decoder] = [bundledKernel('g722-encode'), bundledKernel('g722-decode')];

const tone = (hertz: number, height: number, pairs: number): number[][] =>
  upTo(pairs).map((pair) =>
    [2 * pair, 2 * pair + 1].map((at) =>
      clamp(Math.round(height * Math.sin((2 * Math.PI * hertz * at) / 16000)), -32768, 32767),
    ),
  );

describe('G.722', () => {
  it('encodes silence, noise and clipped tones as the model does', () => {
    const tones = [60, 1900, 3900, 4100, 7900].flatMap((hertz) => tone(hertz, 1e6, 600));
    const pairs = [...tone(0, 0, 50), ...tone(700, 300, 200), ...harshRows(encoder, 600), ...tones];
    expect(reference(encoder, pairs)).toEqual(encode(pairs));
  });

  it('decodes every code, and long runs of the largest, as the model does', () => {
    const runs = [[0xa0], [0x04], [0xa0, 0x04], [0xa0, 0xa0, 0x04, 0x04]].flatMap((cycle) =>
      upTo(700).map((at) => cycle[at % cycle.length]),
    );
    const codes = [...upTo(256), ...harshRows(decoder, 600).flat(), ...runs].map((code) => [code]);
    expect(reference(decoder, codes)).toEqual(decode(codes));
  });

  it('carries a tone with its noise 30 dB down, 22 samples late', () => {
    const pairs = tone(1000, 8000, 1000);
    const [sent, heard] = [pairs.flat(), reference(decoder, reference(encoder, pairs)).flat()];
    const noise = Math.hypot(...upTo(1000).map((at) => heard[at + 1000] - sent[at + 978]));
    expect(20 * Math.log10(Math.hypot(...sent.slice(1000)) / noise)).toBeGreaterThan(30);
  });
});
