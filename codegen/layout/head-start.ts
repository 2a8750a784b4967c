/** Lets the first iteration begin while the start-up code is still under way, which saves words of program memory. */
import type { Core } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import { formatsOfTransfer, type Claim } from '../machine/resources.js';
import { ALL_FORMATS } from '../machine/templates.js';
import { isGroup, type Row, type WordRow } from './rows.js';

/** More rows than this are not worth comparing. */
const MOST_SHARED = 16;

/** The registers and memories that a row reads and writes. */
function touchedBy({ issues, landings, reads }: WordRow): { reads: unknown[]; writes: unknown[] } {
  const memories = (kind: 'read' | 'write'): unknown[] =>
    issues.flatMap(({ allocated: { template } }) => (template.kind === kind ? template.part : []));
  const results = landings.flatMap(({ allocated }) => allocated.destinations);
  return {
    reads: [...reads, ...memories('read')],
    writes: [...results.map(({ value }) => value), ...memories('write')],
  };
}

function areIndependent(first: WordRow, second: WordRow): boolean {
  const [a, b] = [touchedBy(first), touchedBy(second)];
  const meet = (some: unknown[], others: unknown[]): boolean => some.some((one) => others.includes(one));
  return !meet(a.writes, [...b.reads, ...b.writes]) && !meet(a.reads, b.writes);
}

function fitsOneWord({ issues, claims }: WordRow, core: Core): boolean {
  const copiesFor = (same: readonly Claim[]): number => new Set(same.map((claim) => claim.mode ?? Symbol())).size;
  const formats = issues.reduce((mask, { allocated }) => mask & formatsOfTransfer(core, allocated), ALL_FORMATS);
  return (
    formats !== 0n && groupBy(claims, ({ resource }) => resource).every((same) => copiesFor(same) <= same[0].copies)
  );
}

const joined = (a: WordRow, b: WordRow): WordRow => ({
  issues: [...a.issues, ...b.issues],
  landings: [...a.landings, ...b.landings],
  reads: [...a.reads, ...b.reads],
  claims: [...a.claims, ...b.claims],
});

/** The last rows of the start-up code move into the first of the prologue: as many as can, with every access in its order. */
export function withHeadStart(startUp: readonly Row[], prologue: readonly Row[], core: Core): [Row[], Row[]] {
  for (let count = Math.min(startUp.length, prologue.length, MOST_SHARED); count > 0; count--) {
    const [tail, head] = [startUp.slice(-count), prologue.slice(0, count)];
    if (tail.some(isGroup) || head.some(isGroup)) continue;
    const [last, first] = [tail as WordRow[], head as WordRow[]];
    const shared = last.map((row, at) => joined(row, first[at]));
    if (
      shared.every((row) => fitsOneWord(row, core)) &&
      last.every((row, at) => first.slice(0, at + 1).every((early) => areIndependent(row, early)))
    )
      return [startUp.slice(0, -count), [...shared, ...prologue.slice(count)]];
  }
  return [[...startUp], [...prologue]];
}
