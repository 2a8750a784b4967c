/** What `regress` reads and answers. */
import type { Mistake } from './diagnostics/mistake.js';
import type { COptions } from './kernel-source.js';

/** Paths are relative to the manifest, with `/` between folders. */
export interface PairName {
  readonly kernel: string;
  readonly target: string;
  /** Tells apart cases of one kernel and target. */
  readonly name?: string;
}

export interface Pair extends PairName {
  /** These four open from the working folder. */
  readonly kernelPath: string;
  readonly targetPath: string;
  readonly input?: string;
  readonly expect?: string;
  /** The options of a kernel in C, and the paths of its files after the first. */
  readonly c?: COptions & { readonly others: readonly string[] };
  readonly budget?: number;
  /** A system's file stands for the kernel, and `system` for the target. */
  readonly isSystem?: boolean;
  readonly mostCost?: number;
  readonly options: { readonly effort?: number; readonly stages?: number; readonly selfInit?: boolean };
}

export interface Manifest {
  readonly baseline: string;
  readonly pairs: readonly Pair[];
}

export interface Figures {
  readonly cycles: number;
  readonly programWords: number;
  /** Of a system, whose `cycles` are its period. */
  readonly cost?: number;
  readonly status: 'optimal' | 'feasible';
}

export type Recorded = PairName & Figures;

export interface Judgement extends PairName {
  /** `failed`: over its budget, or wrong outputs. `error`: it could not be compiled or run. */
  readonly verdict: 'same' | 'better' | 'worse' | 'new' | 'removed' | 'failed' | 'error';
  readonly passed: boolean;
  readonly old?: Figures;
  /** A system has no `floor`. */
  readonly new?: Figures & { readonly lowerBound: number; readonly floor?: number };
  readonly budget?: number;
  /** What sets the lower bound. */
  readonly limit?: string;
  /** Each change and each failure, in words. */
  readonly reasons: readonly string[];
  readonly errors: readonly Mistake[];
  readonly seconds: number;
}

export interface Regression {
  readonly format: 1;
  readonly passed: boolean;
  /** 0 if it passed; else 1, or 2 if some case has a mistake in its files, or 3 for a fault of ours. */
  readonly exitCode: number;
  readonly baseline: string;
  readonly updated: boolean;
  readonly cases: readonly Judgement[];
}

export const keyOf = ({ kernel, target, name = '' }: PairName): string => [kernel, target, name].join('\0');

/** By code unit, which no locale changes. */
export const byKey = (a: PairName, b: PairName): number => +(keyOf(a) > keyOf(b)) - +(keyOf(a) < keyOf(b));

export const labelOf = ({ kernel, target, name }: PairName): string =>
  `${kernel} on ${target}${name === undefined ? '' : ` (${name})`}`;
