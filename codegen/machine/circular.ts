/** Finds an op that does modulo addressing, however its expression is written, by trying it on every pointer. */
import { wrapTo } from '../../model/integers.js';
import { operators } from '../../model/operators.js';
import type { Algebra } from '../terms/algebra.js';
import { isApplication, narrow, type Term } from '../terms/term.js';
import type { Machine, Pattern } from './machine.js';

/** An op with all inputs but one fixed, which makes it `(pointer + offset) mod size`. */
export interface CircularStep {
  readonly pattern: Pattern;
  /** For each input; the gap is the pointer. */
  readonly constants: readonly (bigint | undefined)[];
}

/** Above this size the trial takes too long. */
const LARGEST_RING = 1 << 14;

function steps({ pattern, constants }: CircularStep, size: number, offset: number): boolean {
  const { shape, inputs, template } = pattern;
  const holds = (value: bigint, input: number): boolean =>
    value >= inputs[input].range.lo && value <= inputs[input].range.hi;
  if (!constants.every((value, input) => holds(value ?? BigInt(size - 1), input))) return false;
  for (let pointer = size - 1; pointer >= 0; pointer--) {
    const evaluate = (term: Term): bigint => {
      if (isApplication(term)) return operators[term.op].evaluate(term.args.map(evaluate), term.type);
      return term.op === 'const' ? term.value : (constants[inputs.indexOf(term)] ?? BigInt(pointer));
    };
    if (wrapTo(evaluate(shape), template.part.type) !== BigInt((pointer + offset) % size)) return false;
  }
  return true;
}

/** `offset` is from 0 to `size - 1`. The op may take it either way round, and the size or the last address. */
export function circularStep(machine: Machine, size: number, offset: number): CircularStep | undefined {
  const offsets = [offset, offset - size].sort((a, b) => Math.abs(a) - Math.abs(b));
  const choices = [...offsets, size, size - 1].map(BigInt);
  for (const pattern of size > LARGEST_RING ? [] : machine.patterns) {
    const { inputs, operators: used } = pattern;
    if (inputs.length > 3 || !(used.has('select') || used.has('and')) || used.has('shl')) continue;
    // A shift is worth trying only where it makes a mask of the ring's size.
    if (used.has('shr') && !used.has('clz')) continue;
    for (const pointer of inputs.keys()) {
      let settings: (bigint | undefined)[][] = [[]];
      for (const input of inputs.keys())
        settings = settings.flatMap((some) =>
          (input === pointer ? [undefined] : choices).map((value) => [...some, value]),
        );
      const found = settings.map((constants) => ({ pattern, constants })).find((step) => steps(step, size, offset));
      if (found) return found;
    }
  }
  return undefined;
}

/** The op's own expression, so that it is sure to match. */
export function circularTerm(terms: Algebra, { pattern, constants }: CircularStep, pointer: Term): Term {
  const build = (term: Term): Term => {
    if (isApplication(term)) return terms.literally(term.op, term.args.map(build), term.type);
    const value = term.op === 'const' ? term.value : constants[pattern.inputs.indexOf(term)];
    return value === undefined ? pointer : terms.constant(value);
  };
  return narrow(terms.wrap(build(pattern.shape), pattern.template.part.type), pointer.range);
}
