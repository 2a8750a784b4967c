import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { generateSchema } from '../../scripts/generate-schema.js';
import { bundledTargets } from '../../frontend/targets.js';
import { ableCoreText } from '../support/able-core.js';
import { coreFromText } from '../support/random-core.js';
import { variedCoreText } from '../support/varied-core.js';

const schema = JSON.parse(readFileSync('targets/core.schema.json', 'utf8'));
const validate = new Ajv().compile(schema);

function expectValid(text: string): void {
  for (const merge of [true, false]) {
    validate(parse(text, { merge }));
    expect(validate.errors).toBeNull();
  }
}

const examples = (page: string): string[] =>
  [...readFileSync(`docs/${page}.md`, 'utf8').matchAll(/```yaml\n(format: [^]*?)```/g)].map(([, text]) => text);

it('is up to date: `npx tsx scripts/generate-schema.ts` writes it', () => {
  expect(schema).toEqual(generateSchema());
});

it.each([...bundledTargets()])('accepts %s', (_, path) => expectValid(readFileSync(path, 'utf8')));

it("accepts the manual's cores, and random ones with every feature", () => {
  const texts = [
    ...['chips', 'cores', 'encoding', 'verilog'].flatMap(examples),
    ...[1, 2, 3, 4].map((seed) => variedCoreText(ableCoreText(seed, 16), seed)),
  ];
  texts.forEach(expectValid);
});

const sound = `${examples('encoding')[0]}memories:\nhost: { readback: true }`;

it.each([
  ['format: 1', 'format: 2'],
  ['name: legacy', 'name: my-core'],
  ['name: legacy', ''],
  ['registers:', 'regsters:'],
  ['size: 4, ', ''],
  ['size: 4', 'size: 0'],
  ['size: 4', 'size: four'],
  ['size: 4', 'size: 4, type: int16'],
  ['{ from: r }', '{ from: [] }'],
  ['{ from: r }', '{ from: r k }'],
  ['{ add: a + b, sub: a - b }', '[add, sub]'],
  ['memories:', 'memories: { m: { depth: 100, address: r } }'],
  ['memories:', 'memories: { m: { depth: 8, ports: 9, address: r } }'],
  ['  width: 24\n', ''],
  ['20:17', '20..17'],
  ['add: 0b0001', 'add: -1'],
  ['readback: true', 'readback: 1'],
])('rejects `%s` written as `%s`, as the loader does', (from, to) => {
  expectValid(sound);
  expect(validate(parse(sound.replace(from, to)))).toBe(false);
  expect(() => coreFromText(sound.replace(from, to))).toThrow(/MF3/);
});
