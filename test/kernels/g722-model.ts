/** G.722 the slow way: every sum saturates, intervals are searched one by one, and codes are taken apart by sign. */
import { clamp, upTo } from './harness.js';

const add = (a: number, b: number): number => clamp(a + b, -32768, 32767);
const mult = (a: number, b: number): number => add(Math.floor((a * b) / 32768), 0);
const limit = (a: number): number => clamp(a, -16384, 16383);
const agree = (a: number, b: number): number => (a < 0 === b < 0 ? 1 : -1);
const numbers = (text: string): number[] => text.trim().split(/\s+/).map(Number);

const half = numbers('3 -11 -11 53 12 -156 32 362 -210 -805 951 3876');
const qmf = [...half, ...half.toReversed()];
const decisions = numbers(`35 72 110 150 190 233 276 323 370 422 473 530 587 650 714
  786 858 940 1023 1121 1219 1339 1458 1612 1765 1980 2195 2557 2919`);
const sixBitLevels = numbers(`17 54 91 130 170 211 254 300 347 396 447 501 558 618 682
  750 822 899 982 1072 1170 1279 1399 1535 1689 1873 2088 2376 2738 3101`);
const fourBitLevels = numbers('0 150 323 530 786 1121 1612 2557');
const lowWeights = numbers('-60 -30 58 172 334 538 1198 3042');
const antilogs = numbers(`2048 2093 2139 2186 2233 2282 2332 2383 2435 2489 2543 2599 2656 2714 2774 2834
  2896 2960 3025 3091 3158 3228 3298 3371 3444 3520 3597 3676 3756 3838 3922 4008`);
const positiveCodes = upTo(30).map((interval) => 61 - interval);
const negativeCodes = [63, 62, ...upTo(28).map((interval) => 31 - interval)];

class Band {
  estimate = 0;
  private zeros = 0;
  private logarithm = 0;
  private a = [0, 0];
  private b = [0, 0, 0, 0, 0, 0];
  private d = [0, 0, 0, 0, 0, 0];
  private p = [0, 0];
  private r = [0, 0];

  constructor(private readonly octaves: number) {}

  scaled(level: number): number {
    const mantissa = antilogs[(this.logarithm >> 6) & 31];
    return mult(8 * level, 4 * Math.floor(mantissa * 2 ** ((this.logarithm >> 11) + 1 - this.octaves)));
  }

  /** Returns the reconstructed signal. */
  update(level: number, weight: number): number {
    const d = this.scaled(level);
    const [p, r] = [add(d, this.zeros), add(d, this.estimate)];
    this.logarithm = clamp(add(mult(this.logarithm, 32512), weight), 0, 2048 * this.octaves);
    this.b = this.b.map((b, at) => add(mult(b, 32640), d === 0 ? 0 : 128 * agree(d, this.d[at])));
    const pull = add(-agree(p, this.p[0]) * add(4 * this.a[0], 0), 0) >> 7;
    const a2 = clamp(add(add(pull, 128 * agree(p, this.p[1])), mult(this.a[1], 32512)), -12288, 12288);
    this.a = [clamp(add(192 * agree(p, this.p[0]), mult(this.a[0], 32640)), a2 - 15360, 15360 - a2), a2];
    [this.d, this.p, this.r] = [[d, ...this.d.slice(0, 5)], [p, this.p[0]], [r, this.r[0]]]; // prettier-ignore
    const filter = (past: number[], taps: number[]): number =>
      past.reduceRight((total, value, at) => add(total, mult(add(value, value), taps[at])), 0);
    this.zeros = filter(this.d, this.b);
    this.estimate = add(filter(this.r, this.a), this.zeros);
    return r;
  }
}

function updateLow(band: Band, code: number): void {
  const top = code >> 2;
  const size = top === 0 ? 0 : top < 8 ? 8 - top : 15 - top;
  band.update((top < 8 ? -1 : 1) * fourBitLevels[size], lowWeights[size]);
}

const updateHigh = (band: Band, code: number): number =>
  band.update((code < 2 ? -1 : 1) * (code % 2 ? 202 : 926), code % 2 ? -214 : 798);

function quantise(band: Band, x: number, levels: number[]): { negative: boolean; interval: number } {
  const e = add(limit(x), -band.estimate);
  const size = e < 0 ? 32767 - (e & 32767) : e;
  return { negative: e < 0, interval: levels.filter((level) => band.scaled(level) <= size).length };
}

/** Takes a pair, the older first, and gives the sums over the even and over the odd taps. */
function mirrorFilter(): (older: number, newer: number) => number[] {
  let past = qmf.map(() => 0);
  return (older, newer) => {
    past = [newer, older, ...past.slice(0, 22)];
    return [0, 1].map((phase) => past.reduce((total, x, at) => total + (at % 2 === phase ? x * qmf[at] : 0), 0));
  };
}

export function encode(pairs: readonly number[][]): number[][] {
  const [low, high, filter] = [new Band(9), new Band(11), mirrorFilter()];
  return pairs.map(([first, second]) => {
    const [even, odd] = filter(first, second);
    const l = quantise(low, (even + odd) >> 14, decisions);
    const h = quantise(high, (even - odd) >> 14, [564]);
    const lowCode = (l.negative ? negativeCodes : positiveCodes)[l.interval];
    const highCode = (h.negative ? [1, 0] : [3, 2])[h.interval];
    updateLow(low, lowCode);
    updateHigh(high, highCode);
    return [64 * highCode + lowCode];
  });
}

export function decode(codes: readonly number[][]): number[][] {
  const [low, high, filter] = [new Band(9), new Band(11), mirrorFilter()];
  return codes.map(([code]) => {
    const positive = positiveCodes.indexOf(code & 63);
    const level = positive >= 0 ? sixBitLevels[positive] : -sixBitLevels[Math.max(negativeCodes.indexOf(code & 63), 0)];
    const l = limit(add(low.estimate, low.scaled(level)));
    updateLow(low, code & 63);
    const h = limit(updateHigh(high, code >> 6));
    return filter(add(l, h), add(l, -h)).map((total) => add(total >> 11, 0));
  });
}
