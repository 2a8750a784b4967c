/** The generators of the random tests, and their judge. Nothing here compiles a kernel. */
import { describe, expect, it } from 'vitest';
import { assemble } from '../../driver/assemble.js';
import { readKernel } from '../../frontend/kernels.js';
import type { Core } from '../../model/core.js';
import { formatExpression } from '../../model/expression.js';
import { typeName } from '../../model/integers.js';
import { Dice } from '../support/dice.js';
import { imagesOf } from '../support/random-microcode.js';
import { ABLE, bundledCores, targetOf, WILD } from './cores.js';
import { coreYaml } from './grow/core-yaml.js';
import { grown } from './grow/grow.js';
import { drawsOf, judge, type Compiled } from './judge.js';
import { checkWitness, listingOf, randomWitness } from './program/witness.js';
import { checkSpellings, randomSpellings } from './respell/respell.js';
import { RULES } from './respell/rules.js';
import { missedGoals, type Result } from './summary.js';
import { TESTS } from './trials.js';

const sources = [...bundledCores(), ABLE, WILD];
const seeds = (count: number): number[] => Array.from({ length: count }, (_, seed) => seed);

const samples = sources.flatMap((source, at) =>
  [2 * at, 2 * at + 1].map((seed) => {
    const dice = new Dice(seed);
    const { core } = source.draw(dice);
    return { name: source.name, seed, core, witness: randomWitness(core, dice)! };
  }),
);

describe.each(samples)('witness $seed, for $name', ({ core, witness, seed }) => {
  const { instructions, cycles } = witness;

  it('is legal, and computes its kernel', () => {
    checkWitness(core, witness);
    expect(cycles).toBeGreaterThanOrEqual(2);
    expect(cycles).toBeLessThanOrEqual(16);
  });

  it('has a listing that assembles to the same program', () => {
    const { program } = assemble({ path: 'witness.lst', text: listingOf(core, witness) }, core);
    expect(program).toEqual(imagesOf(core, instructions).program);
  });

  it('is caught when its loop loses its writes, or it claims a cycle too few', () => {
    const lazy = instructions.map((word, at) => (at < instructions.length - cycles ? word : { ...word, writes: [] }));
    expect(() => checkWitness(core, { ...witness, instructions: lazy })).toThrow('is not its kernel');
    expect(() => checkWitness(core, { ...witness, cycles: cycles - 1 })).toThrow(`takes ${cycles} cycles`);
  });

  it('still runs on a grown core', () => {
    const dice = new Dice(seed);
    for (let growths = 0; growths < 3; growths++)
      checkWitness(grown(core, dice).core, { ...witness, passesToCheck: 64 });
  });
});

describe('the witnesses together', () => {
  it('are packed, and have every feature', () => {
    const total = (key: keyof (typeof samples)[0]['witness']['facts']): number =>
      samples.reduce((sum, { witness }) => sum + Number(witness.facts[key]), 0);
    expect(total('transfers') / total('words')).toBeGreaterThan(2);
    expect(total('idleWords') / total('words')).toBeLessThan(0.1);
    for (const feature of [
      'hasRegisterState',
      'hasMoves',
      'hasMemoryConstants',
      'hasMemoryState',
      'hasDelayLine',
    ] as const)
      expect(total(feature), feature).toBeGreaterThan(0);
  });

  it('mostly change their outputs when any one write is lost', () => {
    const caught = samples.flatMap(({ core, witness }) =>
      witness.instructions.flatMap((word, at) => {
        if (at < witness.instructions.length - witness.cycles || word.writes.length === 0) return [];
        const instructions = witness.instructions.with(at, { ...word, writes: word.writes.slice(1) });
        try {
          checkWitness(core, { ...witness, instructions, passesToCheck: 96 });
          return [false];
        } catch {
          return [true];
        }
      }),
    );
    expect(caught.filter(Boolean).length / caught.length).toBeGreaterThan(0.85);
  });

  it('have no wrap of a value that provably fits', () => {
    for (const { witness } of samples) {
      const { nodes } = readKernel({ path: 'witness.sfg', text: witness.kernel });
      for (const node of nodes)
        if (node.kind === 'apply' && node.op === 'wrap') expect(node.range).not.toEqual(nodes[node.args[0]].range);
    }
  });
});

/** Everything that a core has, one item a line. */
function inventory({ parts, formats }: Core): string[] {
  const wires = (sink: string, from: readonly string[]) => from.map((source) => `${source} to ${sink}`);
  const items = [...parts.values()].flatMap((part) => {
    const { name } = part;
    const figures = Object.entries(part).filter(([key, value]) => key !== 'size' && typeof value === 'number');
    return [
      `${part.kind} ${name} ${'type' in part ? typeName(part.type) : ''} ${figures.sort().join(' ')}`,
      ...('size' in part ? seeds(part.size).map((index) => `${name}[${index}]`) : []),
      ...('from' in part ? wires(name, part.from) : []),
      ...('address' in part ? [...wires(`${name}.address`, part.address), ...wires(`${name}.data`, part.data)] : []),
      ...('inputs' in part ? part.inputs.flatMap((input) => wires(`${name}.${input.name}`, input.sources)) : []),
      ...('ops' in part ? part.ops.map((op) => `${name}.${op.name} = ${formatExpression(op.expression)}`) : []),
    ];
  });
  return [...items, ...formats.flatMap(({ name, steers }) => wires(`format ${name}`, steers))];
}

describe.each(sources)('the core $name', (source) => {
  it('is the same when written out again', () => {
    const { core } = source.draw(new Dice(1));
    expect(inventory(targetOf(coreYaml(core)).core)).toEqual(inventory(core));
  });

  it('keeps all that it has when it grows', () => {
    const kinds = seeds(16).map((seed) => {
      const dice = new Dice(seed);
      const { core } = source.draw(dice);
      const { core: larger, change } = grown(core, dice);
      const [before, after] = [inventory(core), new Set(inventory(larger))];
      expect(
        before.filter((item) => !after.has(item)),
        change,
      ).toEqual([]);
      expect(after.size, change).toBeGreaterThan(before.length);
      return change.split(' ')[0];
    });
    expect(new Set(kinds).size).toBeGreaterThan(2);
  });
});

describe('respellings', () => {
  it('differ in text and not in function, under every rule', () => {
    const all = seeds(120).map((seed) => randomSpellings(new Dice(seed), [16, 24, 32][seed % 3]));
    for (const { before, after } of all) expect(after).not.toBe(before);
    expect(new Set(all.flatMap(({ rules }) => rules))).toEqual(new Set(RULES));
  });

  it('are caught when they change the function', () => {
    const kernel = (value: string) => `kernel k(in x: i8, out y: i9) { y = ${value}; }`;
    checkSpellings({ before: kernel('x - x@1'), after: kernel('-x@1 + x') });
    expect(() => checkSpellings({ before: kernel('x - x@1'), after: kernel('x@1 - x') })).toThrow('differ');
  });
});

describe('a trial', () => {
  it.each(Object.keys(TESTS))('of %s depends on its seed alone', (name) => {
    const texts = (seed: number) => {
      const [{ kernel, target, files }] = drawsOf(TESTS[name], ABLE, seed);
      return [kernel, target.text, files];
    };
    const first = texts(5);
    expect(texts(6)).not.toEqual(first);
    expect(texts(5)).toEqual(first);
  });

  const took = (cycles: number): Compiled => ({ cycles, milliseconds: 0 });
  const refused: Compiled = { kind: 'refused', code: 'MF405', detail: '', milliseconds: 0 };
  it.each([
    ['equal', [took(5), took(5)]],
    ['worse', [took(5), took(6)]],
    ['refused', [took(5), refused]],
    ['better', [refused, took(5), took(4)]],
    ['skipped', []],
  ])('is judged %s', (kind, answers) => {
    expect(judge(drawsOf(TESTS.respell, ABLE, 1), () => answers.shift() ?? refused).kind).toBe(kind);
  });

  it.each([
    [6, 5],
    [5, 6],
  ])('is a crash when one of %i and %i cycles is under the floor', (rival, cycles) => {
    const answers = [took(rival), { ...took(cycles), floor: { cycles: 6, reason: '6 cycles' } }];
    expect(judge(drawsOf(TESTS.respell, ABLE, 1), () => answers.shift()!)).toMatchObject({
      kind: 'crash',
      code: 'floor',
    });
  });

  it('is a crash when its generator fails', () => {
    const broken = { ...TESTS.witness, draw: () => expect.unreachable() };
    expect(judge(drawsOf(broken, ABLE, 1), () => refused)).toMatchObject({ kind: 'crash', code: 'generator' });
  });

  it('counts towards the goals', () => {
    const missed = (name: string, ...others: Partial<Result>[]) => {
      const equal: Result = { core: 'able', kind: 'equal', cycles: 10, rivalCycles: 10, milliseconds: 0 };
      return missedGoals(
        seeds(20).map((at) => ({ ...equal, ...others[at] })),
        TESTS[name],
      );
    };
    const worse = (cycles: number) => ({ kind: 'worse', cycles }) as const;
    expect(missed('grow', worse(11))).toEqual([]);
    expect(missed('witness', worse(30))).toEqual([]);
    expect(missed('grow', worse(12))).toEqual(['1 lose more than 10%']);
    expect(missed('grow', worse(11), worse(11))).toEqual(['90.0% lose no cycles, and 95% should']);
    expect(missed('witness', { kind: 'refused', code: 'MF405' })).toEqual(['refused: 1 MF405']);
  });
});
