/** What registers and memory hold while a C function is run on symbols. */
import type { IntType, Range } from '../../../model/integers.js';
import type { NodeId } from '../../../model/kernel.js';
import type { OperatorName } from '../../../model/operators.js';
import type { MemoryObject } from '../memory/objects.js';

/**
 * An integer that is known only at run time. The node's own range always holds. `range` and `step` may say more, and
 * hold only if the program comes the way that made the word.
 */
export interface Word {
  readonly kind: 'word';
  readonly node: NodeId;
  readonly range: Range;
  /** It is a multiple of this. */
  readonly step: bigint;
  /** How it was made, so that a test of it can tell about its operands. A `select` has only its two arms. */
  readonly op: OperatorName | undefined;
  readonly args: readonly Integer[];
  readonly type: IntType | undefined;
}

/**
 * Only its low bits count, as many as the C type has: it is wrapped when an instruction needs its sign or its size. So
 * a sum of products stays one sum. The null pointer is 0, and a float is its bits.
 */
export type Integer = bigint | Word;

/** Byte `offset + stride * index` of an object. */
export interface Pointer {
  readonly kind: 'pointer';
  readonly object: MemoryObject;
  readonly offset: number;
  readonly index?: Word;
  readonly stride?: number;
}

/** A pointer to one of several objects: the first whose test is 1, or else the last. */
export interface Choice {
  readonly kind: 'choice';
  readonly targets: readonly { readonly test: Integer; readonly value: Pointer | Integer }[];
}

/** The result and the overflow flag of `__builtin_add_overflow` and its kin. */
export interface Pair {
  readonly kind: 'pair';
  readonly items: readonly Integer[];
}

export type Value = Integer | Pointer | Choice | Pair;

export const isInteger = (value: Value): value is Integer => typeof value === 'bigint' || value.kind === 'word';
export const isWord = (value: Value | undefined): value is Word => typeof value === 'object' && value.kind === 'word';

export const word = (
  node: NodeId,
  range: Range,
  step = 1n,
  op?: OperatorName,
  args: readonly Integer[] = [],
  type?: IntType,
): Word => ({ kind: 'word', node, range, step, op, args, type });
