import { describe, expect, it } from 'vitest';
import { checkSchedule } from '../../scheduler/index.js';
import { againstBruteForce, crossCheck, type Verdict } from './oracle.js';
import { plantedProblem } from './planted.js';
import { crampedProblem, entangledProblem, KINDS, laggingProblem, randomProblem } from './random-problems.js';

const TIMEOUT = 120_000;

function summarise(count: number, judge: (seed: number) => Verdict) {
  const verdicts = Array.from({ length: count }, (_, seed) => judge(seed));
  const results = verdicts.flatMap((verdict) => verdict.results);
  const part = (status: string): number => results.filter((result) => result.status === status).length / results.length;
  return {
    faults: verdicts.flatMap((verdict) => verdict.faults),
    optimal: part('optimal'),
    infeasible: part('infeasible'),
    nodes: results.reduce((sum, result) => sum + result.nodes, 0),
  };
}

describe.each(KINDS)('%s, with each rule on and off', (kind) => {
  it('decides tiny problems as brute force does', { timeout: TIMEOUT }, () => {
    const summary = summarise(30, (seed) => againstBruteForce(randomProblem(seed, kind, 4 + (seed % 2)), 20_000));
    expect(summary.faults).toEqual([]);
    expect(summary.optimal).toBeGreaterThan(0.5);
    expect(summary.infeasible).toBeGreaterThan(0.05);
    expect(summary.optimal + summary.infeasible).toBeGreaterThan(0.99);
  });

  it('decides tiny problems whose cliques span resources as brute force does', { timeout: TIMEOUT }, () => {
    const summary = summarise(12, (seed) => againstBruteForce(entangledProblem(seed, kind, 4 + (seed % 2)), 20_000));
    expect(summary.faults).toEqual([]);
    expect(summary.optimal).toBeGreaterThan(0.3);
  });

  it('decides tiny problems with files of one register as brute force does', { timeout: TIMEOUT }, () => {
    const summary = summarise(8, (seed) => againstBruteForce(crampedProblem(seed, kind, 5), 20_000));
    expect(summary.faults).toEqual([]);
    expect(summary.optimal).toBeGreaterThan(0.9);
  });

  it('decides tiny problems with late reads as brute force does', { timeout: TIMEOUT }, () => {
    const summary = summarise(6, (seed) => againstBruteForce(laggingProblem(seed, kind, 4), 20_000));
    expect(summary.faults).toEqual([]);
    expect(summary.optimal).toBeGreaterThan(0.3);
  });

  it('gives answers that agree on problems too large for brute force', { timeout: TIMEOUT }, () => {
    const summary = summarise(30, (seed) => crossCheck(randomProblem(seed, kind, 10 + (seed % 4)), 4000));
    expect(summary.faults).toEqual([]);
    expect(summary.optimal + summary.infeasible).toBeGreaterThan(0.7);
    expect(summary.nodes).toBeGreaterThan(1000);
  });

  it('never refutes a planted schedule', { timeout: TIMEOUT }, () => {
    const summary = summarise(12, (seed) => {
      const { problem, planted } = plantedProblem(seed, kind, 6 + 2 * seed);
      expect(checkSchedule(problem, planted)).toEqual([]);
      return crossCheck(problem, 6000, planted.cycles);
    });
    expect(summary.faults).toEqual([]);
    expect(summary.optimal).toBeGreaterThan(0.3);
  });
});
