/** Which bits of an operand matter, given the bits that matter of the result. */
import { bitLength, fits, type IntType, type Range } from '../../model/integers.js';
import { operators, readsLowBits, type OperatorName } from '../../model/operators.js';
import { constantOf, EXACT, type Need, type Term } from './term.js';

export function operandNeed(op: OperatorName, args: readonly Term[], index: number, need: Need, type?: IntType): Need {
  if (op === 'wrap') return Math.min(need, type!.bits);
  if (readsLowBits(op)) return type!.bits;
  if (op === 'shr' && index === 0) return need + Number(args[1].range.hi);
  // Two constants cannot each excuse the other's upper bits.
  if (op === 'and' && args[index].op !== 'const') {
    const mask = constantOf(args[1 - index]);
    if (mask !== undefined && mask > 0n) return Math.min(need, bitLength(mask));
  }
  return operators[op].modular.includes(index) ? need : EXACT;
}

/** The term without the outer wraps that leave the needed bits alone. */
export function unwrapped(term: Term, need: Need): Term {
  while (term.op === 'wrap' && need <= term.type!.bits) term = term.args[0];
  return term;
}

/** Whether a value keeps what is needed of it on entering a type. */
export const survives = (range: Range, need: Need, type: IntType): boolean => type.bits >= need || fits(range, type);

export function congruent(a: bigint, b: bigint, need: Need): boolean {
  return need === EXACT ? a === b : BigInt.asUintN(need, a - b) === 0n;
}
