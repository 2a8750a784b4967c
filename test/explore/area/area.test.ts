import { readAreaModel } from '../../../explore/area-model.js';
import { describe, expect, it } from 'vitest';
import { areaOf, COEFFICIENTS, DEFAULT_AREA_MODEL, muxInputsOf } from '../../../hardware/area/index.js';
import { bundledTargets, loadCore } from '../../../frontend/targets.js';
import type { Core, Part } from '../../../model/core.js';
import type { MicrofoldError } from '../../../model/diagnostics/diagnostic.js';
import { mistakeOf } from '../../../model/diagnostics/mistake.js';
import { ableCoreText } from '../../support/able-core.js';
import { coreFromText, randomCore } from '../../support/random-core.js';

const total = (core: Core): number => areaOf(core, DEFAULT_AREA_MODEL).total;
const modelOf = (text: string) => readAreaModel({ path: 'model.yaml', text });

function withPart(core: Core, part: Part): Core {
  const swap = <P extends Part>(parts: readonly P[]): P[] =>
    parts.map((one) => (one.name === part.name ? (part as P) : one));
  const { immediates, files, views, buses, units, memories, outputs } = core;
  const lists = Object.entries({ immediates, files, views, buses, units, memories, outputs });
  const edited = Object.fromEntries(lists.map(([key, parts]) => [key, swap<Part>(parts)]));
  return { ...core, ...edited, parts: new Map(core.parts).set(part.name, part) };
}

const lessOne = <Item>(items: readonly Item[]): Item[][] =>
  items.length > 1 ? items.map((_, at) => items.toSpliced(at, 1)) : [];

/** The part with one thing less, in every way. */
function smaller(part: Part): Part[] {
  const fewer = (key: string, now: number | undefined, then = now! - 1): Part[] =>
    then >= 1 ? [{ ...part, [key]: then }] : [];
  const unwired = (key: string, sources: readonly unknown[]): Part[] =>
    lessOne(sources).map((rest) => ({ ...part, [key]: rest }));
  switch (part.kind) {
    case 'file':
      return [
        ...unwired('from', part.from),
        ...(['size', 'writes', 'reads'] as const).flatMap((key) => fewer(key, part[key])),
      ];
    case 'memory':
      return [
        ...unwired('address', part.address),
        ...unwired('data', part.data),
        ...fewer('depth', part.depth, part.depth / 2),
        ...fewer('ports', part.ports),
      ];
    case 'unit':
      return [
        ...unwired('ops', part.ops),
        ...fewer('latency', part.latency),
        ...part.inputs.flatMap((input, at) =>
          lessOne(input.sources).map((sources) => ({ ...part, inputs: part.inputs.with(at, { ...input, sources }) })),
        ),
      ];
    case 'immediate':
      return part.type.bits > 1 ? [{ ...part, type: { ...part.type, bits: part.type.bits - 1 } }] : [];
    case 'input':
      return [];
    default:
      return unwired('from', part.from);
  }
}

describe('the area falls with every wire, op, register, port, word and bit that goes', () => {
  const check = (pinned: Core): void => {
    const core = { ...pinned, encoding: undefined };
    const before = total(core);
    // A further result has no inputs or latency of its own to lose.
    const edits = [...core.parts.values()].filter((part) => !('owner' in part)).flatMap(smaller);
    expect(edits.length).toBeGreaterThan(5);
    expect(edits.filter((part) => total(withPart(core, part)) >= before).map(({ name }) => name)).toEqual([]);
    expect(total({ ...core, sequencer: { ...core.sequencer, words: core.sequencer.words - 1 } })).toBeLessThan(before);
  };
  it.each([...bundledTargets().keys()])('from %s', (name) => check(loadCore(name)));
  it.each([1, 2, 3])('from able core %i', (seed) => check(coreFromText(ableCoreText(seed, 16))));
  it.each([1, 2, 3, 4])('from random core %i', (seed) => check(randomCore(seed)));
});

const withOps = (ops: string, word = 16): Core =>
  coreFromText(`format: 1
name: one
word: ${word}
immediates: { k: i8 }
inputs: { x: {} }
outputs: { y: { from: r } }
registers: { r: { size: 2, from: [x, u, k] } }
units: { u: { type: i${2 * word}, inputs: { a: r, b: [r, k] }, ops: { ${ops} } } }`);

const unitArea = (ops: string, word?: number): number => areaOf(withOps(ops, word), DEFAULT_AREA_MODEL).parts[0].area;

it('prices a unit by what its ops compute', () => {
  expect(unitArea('p: a * b', 32) / unitArea('p: a * b', 16)).toBeCloseTo(4, 0);
  expect(unitArea('p: a * b')).toBeGreaterThan(5 * unitArea('p: a + b'));
  expect(unitArea('p: a * 8')).toBe(unitArea('p: a << 3'));
  expect(unitArea('p: a >> (b & 15)')).toBeGreaterThan(5 * unitArea('p: a >> 3'));
  expect(unitArea('p: a * b, q: b * a + a')).toBeLessThan(1.3 * unitArea('p: a * b'));
  expect(unitArea('p: a * b, q: a * a')).toBeGreaterThan(1.9 * unitArea('p: a * b'));
});

it('counts the sources of the sockets that have several', () => expect(muxInputsOf(withOps('p: a + b'))).toBe(5));

describe('a model in YAML', () => {
  const core = loadCore('audio');

  it('overrides a unit by name, and leaves the rest', () => {
    const { parts } = areaOf(core, modelOf('format: 1\nunits: { mult: 1_200.5, other: 3 }'));
    const usual = areaOf(core, DEFAULT_AREA_MODEL).parts;
    expect(parts).toEqual(usual.map((part) => (part.name === 'mult' ? { ...part, area: 1200.5 } : part)));
  });

  it('overrides every coefficient', () => {
    const doubled = COEFFICIENTS.map((name) => `${name}: ${2 * DEFAULT_AREA_MODEL.coefficients[name]}`);
    expect(areaOf(core, modelOf(`coefficients: { ${doubled.join(', ')} }`)).total).toBeCloseTo(2 * total(core));
  });

  it.each([
    ['', ['MF832 1:1']],
    ['format: 2', ['MF702 1:9']],
    ['coefficients:\n  rams: 1\n  rom: -1\n  mux: 0,5\n  gate:', ['MF310 2:3', 'MF830 3:8', 'MF830 4:8', 'MF830 5:3']],
    ['units: { mult: 1e999, alu: 5 um2 }', ['MF831 1:16', 'MF830 1:28']],
    ['ram: 1', ['MF310 1:1']],
  ])('is refused if it is %j', (text, wanted) => {
    let found: string[] = [];
    try {
      modelOf(text);
    } catch (error) {
      found = (error as MicrofoldError).diagnostics
        .map(mistakeOf)
        .map((one) => `${one.code} ${one.line}:${one.column}`);
    }
    expect(found).toEqual(wanted);
  });
});
