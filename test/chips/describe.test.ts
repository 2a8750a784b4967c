import { afterEach, expect, it, vi } from 'vitest';
import { describeCommand } from '../../cli/commands/describe.js';
import { describe } from '../../driver/describe.js';
import { loadCore } from '../../frontend/targets.js';
import { areaOf, DEFAULT_AREA_MODEL } from '../../hardware/area/index.js';
import { coreFromText } from '../support/random-core.js';
import { tabledChip, wiredChip } from './small-chip.js';

afterEach(() => vi.restoreAllMocks());

function printed(target: string, flags = {}): string {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  describeCommand(target, flags);
  return log.mock.lastCall![0];
}

it("keeps the core's own names for views, results and chains", () => {
  const description = describe(coreFromText(wiredChip));
  const template = (name: string) => description.templates.find((one) => one.name === name);
  expect(description).toMatchObject({
    views: [{ name: 'hi', file: 'acc', bits: '15:8', type: 'i8', writable: true, extend: false }],
    conditions: [{ name: 'eq', expression: 'z' }],
    rotating: [{ memory: 'ram', direction: 'down' }],
    distinctEnds: true,
  });
  expect(template('alu.add')!.results).toMatchObject([{ name: 'alu.zero', destinations: [{ file: 'z' }] }]);
  expect(template('ram.read')!.chained).toEqual(['mul']);
  expect(template('r.move')!.destinations).toEqual([{ file: 'hi' }]);
});

it('shows only what a table can do, and its instructions in place of fields', () => {
  const { templates, conflicts, fields, table } = describe(coreFromText(tabledChip));
  expect(templates.map(({ name }) => name)).toEqual([
    'alu.add',
    'alu.neg',
    'mul.mul',
    'ram.read',
    'rx.receive',
    'tx.send',
  ]);
  expect(templates[0].inputs.map(({ sources }) => sources)).toEqual([['r'], ['k']]);
  const over = (pair: string) => conflicts.edges.find(({ between }) => between.join() === pair)?.over;
  expect(['alu.add,alu.neg', 'alu.add,rx.receive', 'alu.neg,rx.receive'].map(over)).toEqual([
    ['alu'],
    ['table'],
    undefined,
  ]);
  expect(fields).toEqual([]);
  expect(table!.instructions[1]).toEqual({ name: 'sum', syntax: '<sum>', pattern: '.001..........dd' });
  expect(table!.forms[1]).toEqual({ name: 'sum.add', syntax: 'ADD <d>, <s>, <n>', pattern: '0001nnnnnnnnssdd' });
});

it('gives each op of a table only its own destinations', () => {
  const core = coreFromText(
    tabledChip
      .replace('from: r }\nmemories', 'from: alu }\nmemories')
      .replace('<s> = alu.neg(hi)', 'hi = alu.neg(<s>)'),
  );
  const [add, neg] = describe(core).templates.map(({ destinations }) => destinations.map(({ file }) => file));
  expect([add, neg]).toEqual([['r'], ['r', 'hi']]);
});

it('prints a table, a fixed pass, rotation and a late input', () => {
  const text = printed('fv1');
  expect(text).toMatch(
    /all 128 words[^]*delay rotates down[^]*k{11}0a{15}00011 {2}WRAP <a>, <k>[^]*reg0..reg31=32..63/,
  );
  expect(text).not.toContain('fields:');
  expect(printed('fv1', { encoding: true })).toMatch(/^Instructions \(13, of 32 bits\)/);
  expect(printed('fv1', { dot: true })).toContain('"adcl.receive" -- "adcr.receive" [tooltip="table", style=dashed]');
  expect(printed('dsp48')).toContain('p: p in cycle 2');
});

it('adds no key for a core that has none of these', () => {
  expect(Object.keys(describe(loadCore('minimal'))).join(' ')).toBe(
    'format name templates conflicts cliques wordBits fields encoding memories host unreachable',
  );
});

it('counts views, results and rotation in the area, and takes the width of the word from the table', () => {
  const area = (text: string, part: string): number =>
    areaOf(coreFromText(text), DEFAULT_AREA_MODEL).parts.find(({ name }) => name === part)!.area;
  expect(area(wiredChip.replace("'15:8', from: r", "'15:8'"), 'acc')).toBeLessThan(area(wiredChip, 'acc'));
  expect(area(wiredChip.replace(', zero: a + b == 0', ''), 'alu')).toBeLessThan(area(wiredChip, 'alu'));
  expect(area(wiredChip.replace('rotates: down, ', ''), 'ram')).toBeLessThan(area(wiredChip, 'ram'));
  expect(area(tabledChip.replace('width: 16', 'width: 32'), 'program')).toBeCloseTo(2 * area(tabledChip, 'program'));
});
