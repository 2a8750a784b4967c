/** What sets a schedule's lower bound, as data and in one line. */
import { counted } from '../../model/diagnostics/counted.js';
import { lineOf } from '../../model/source.js';
import type { Attempt, Bound } from '../../scheduler/index.js';
import { isClash } from '../machine/resources.js';
import type { Solved } from '../schedule/problem.js';
import { inWords } from './clashes.js';
import { brief, spansPhrase } from './phrases.js';

export interface Limit {
  /** `search`: no single bound forbids fewer cycles, but the search has refuted them. */
  readonly kind: 'resource' | 'recurrence' | 'path' | 'registers' | 'search';
  /** Resources or register files. */
  readonly parts: readonly string[];
  /** Source lines, for a recurrence or a path. */
  readonly lines: readonly number[];
  readonly reason: string;
}

export function partsOf({ problem }: Solved, { resources, stores }: Attempt): string[] {
  return [
    ...resources.slice(0, 3).map((index) => problem.resources[index].name),
    ...stores.slice(0, 2).map((index) => `${problem.stores![index].name} registers`),
  ];
}

function chainLimit({ body, problem }: Solved, bound: Bound & { kind: 'recurrence' | 'path' }): Limit {
  const transfers = bound.operations.map((index) => body.block.transfers[index]);
  const lines = [
    ...new Set(transfers.filter(({ span }) => !span.file.isIncluded).map(({ span }) => lineOf(span))),
  ].sort((a, b) => a - b);
  const names = transfers.map(({ template }) => template.name);
  const chain = `${(names.length > 8 ? [...names.slice(0, 5), '...', ...names.slice(-2)] : names).join(' > ')} (${spansPhrase(transfers.map(({ span }) => span))})`;
  const needs = `needs ${counted(bound.cycles, 'cycle')}`;
  const reason =
    bound.kind === 'recurrence'
      ? `the recurrence ${chain} ${needs}`
      : `the path ${chain} ${needs} in ${counted(problem.stages ?? 1, 'stage')}`;
  return { kind: bound.kind, parts: [], lines, reason };
}

export function busyLimit(busy: readonly string[], isPart: (name: string) => boolean, cycles: number): Limit {
  // A unit's buses and write ports are busy because the unit is.
  const parts = busy.some(isPart) ? busy.filter(isPart) : busy;
  return {
    kind: 'resource',
    parts,
    lines: [],
    reason: `${brief(parts)} ${parts.length > 1 ? 'are each' : 'is'} busy for ${counted(cycles, 'cycle')}`,
  };
}

export function limitOf(found: Solved): Limit {
  const { problem, result } = found;
  const tight = result.bounds.filter(({ cycles }) => cycles >= result.lowerBound);
  const busy = tight.flatMap((bound) => (bound.kind === 'resource' ? [problem.resources[bound.resource].name] : []));
  const cycles = counted(result.lowerBound, 'cycle');
  const isPart = (name: string): boolean =>
    found.body.block.transfers.some(({ template }) => template.part.name === name);
  const excluding = (parts: readonly string[]): Limit => ({
    kind: 'resource',
    parts,
    lines: [],
    reason: `transfers that exclude each other through ${inWords(found, parts)} need ${cycles}`,
  });
  if (busy.length > 0) {
    const limit = busyLimit(busy, isPart, result.lowerBound);
    return limit.parts.some(isClash) ? excluding(limit.parts) : limit;
  }
  for (const bound of tight) {
    if (bound.kind === 'recurrence' || bound.kind === 'path') return chainLimit(found, bound);
    if (bound.kind === 'clique') return excluding(bound.resources.map((index) => problem.resources[index].name));
    if (bound.kind === 'pairing') {
      const parts = bound.stores.map((index) => problem.stores![index].name);
      const users = inWords(
        found,
        bound.resources.map((index) => problem.resources[index].name),
      );
      return {
        kind: 'registers',
        parts,
        lines: [],
        reason: `with one free register in ${brief(parts)}, the transfers through ${users} need ${cycles}`,
      };
    }
    if (bound.kind === 'store') {
      const { name, registers } = problem.stores![bound.store];
      return {
        kind: 'registers',
        parts: [name],
        lines: [],
        reason: `the values in ${name} need its ${counted(registers, 'free register')} for ${cycles}`,
      };
    }
  }
  if (result.lowerBound <= 1)
    return { kind: 'resource', parts: [], lines: [], reason: 'an iteration takes at least 1 cycle' };
  const last = result.attempts.findLast(({ outcome }) => outcome === 'refuted');
  const loads = result.bounds.filter((bound) => bound.kind === 'resource').sort((a, b) => b.cycles - a.cycles);
  const blamed = last ? partsOf(found, last) : [];
  const parts = blamed.length > 0 ? blamed : loads.slice(0, 1).map(({ resource }) => problem.resources[resource].name);
  return {
    kind: 'search',
    parts,
    lines: [],
    reason: `the dependences and ${inWords(found, parts)} together rule out fewer than ${cycles}`,
  };
}
