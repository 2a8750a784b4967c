/** `npm run fuzz:c` runs thousands more. */
import { expect, it } from 'vitest';
import { judge, roomy } from './random/judge.js';
import { randomProgram } from './random/program.js';

const programs = (first: number, count: number) => Array.from({ length: count }, (_, at) => randomProgram(first + at));
const faultsOf = (verdicts: ReturnType<typeof judge>) =>
  verdicts.flatMap(({ program, fault }) => (fault ? `${program.seed}: ${fault}` : []));

it('random C programs equal gcc on the reference', () => expect(faultsOf(judge(programs(1, 30)))).toEqual([]));

it('random C programs equal gcc on a core', () => expect(faultsOf(judge(programs(31, 3), roomy('vliw')))).toEqual([]));
