/** Finds how a core makes bit-reversed addresses, if it does. */
import type { Memory, RegisterFile } from '../../model/core.js';
import { bitsToChoose, type IntType } from '../../model/integers.js';
import type { Term } from '../terms/term.js';
import type { Machine, Pattern } from './machine.js';

/**
 * - `output`: a pointer counts as any other, and an op reverses it on its way to the memory: `reverse(p, n)`.
 * - `carry`: a pointer is the address, and an op adds from the top bit down: `reverse(reverse(p, n) + reverse(k, n), n)`.
 */
export interface Reversal {
  readonly way: 'output' | 'carry';
  /** Of the bits that are reversed. */
  readonly type: IntType;
  /** Where the op can find the pointer. */
  readonly files: readonly RegisterFile[];
}

const isReversedInput = ({ op, args }: Term): boolean => op === 'reverse' && args[0].op === 'unknown';

function wayOf({ shape }: Pattern): Reversal['way'] | undefined {
  if (isReversedInput(shape)) return 'output';
  const [sum] = shape.args;
  const isAlike = (term: Term): boolean => isReversedInput(term) && term.type!.bits === shape.type!.bits;
  return shape.op === 'reverse' && sum.op === 'add' && sum.args.every(isAlike) ? 'carry' : undefined;
}

export function reversalOf(machine: Machine, memory: Memory): Reversal | undefined {
  const addresses = machine.addressSources(memory);
  const able = machine.patterns.filter(
    (pattern) =>
      wayOf(pattern) &&
      pattern.shape.type!.bits >= bitsToChoose(memory.depth) &&
      pattern.template.wires.some(({ file }) => addresses.includes(file)),
  );
  if (able.length === 0) return undefined;
  const [way, type] = [wayOf(able[0])!, able[0].shape.type!];
  const files = able
    .filter((pattern) => wayOf(pattern) === way && pattern.shape.type!.bits === type.bits)
    .flatMap(({ holders }) => holders.flat())
    .filter((holder) => holder.kind === 'file')
    .filter((file) => !file.isChain && file.type.bits >= type.bits && (way === 'output' || addresses.includes(file)));
  return { way, type, files: [...new Set(files)] };
}
