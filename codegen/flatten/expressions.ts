/** What the ops of a flattened core compute. Their inputs are called by their places: `0`, `1` and so on. */
import type { RegisterFile, Unit, UnitInput, View } from '../../model/core.js';
import { operandsOf, type Expression } from '../../model/expression.js';
import { hull, rangeOf, type IntType } from '../../model/integers.js';
import type { OperatorName } from '../../model/operators.js';
import { ANYTHING } from '../encoding/effects.js';
import { Algebra } from '../terms/algebra.js';
import { isApplication, type Term } from '../terms/term.js';
import type { Form, Meaning } from './forms.js';
import type { Holders } from './holders.js';

type Draft = Omit<Form, 'formats'>;

const input = (place: number): Expression => ({ kind: 'operand', name: String(place) });
const constant = (value: number | bigint): Expression => ({ kind: 'const', value: BigInt(value) });
const apply = (op: OperatorName, ...args: Expression[]): Expression => ({ kind: 'apply', op, args });
const wrapped = (value: Expression, type: IntType): Expression => ({ kind: 'apply', op: 'wrap', args: [value], type });
const shifted = (op: 'shl' | 'shr', value: Expression, count: number): Expression =>
  count > 0 ? apply(op, value, constant(count)) : value;

/** Whether a write to a view leaves any bits of the register as they are. */
export const keepsBits = ({ low, extend, type }: View, file: RegisterFile): boolean =>
  low > 0 || (!extend && type.bits < file.type.bits);

/** The inputs that a real op reads, in their order. */
export function inputsOf({ result, op }: Meaning & { kind: 'op' }, owner: Unit = result): UnitInput[] {
  const read = operandsOf(owner.ops.find(({ name }) => name === op)!.expression);
  return owner.inputs.filter(({ name }) => read.includes(name));
}

/** A shifted factor is a shifted product, which is the form in which terms have it. */
function substituted(expression: Expression, values: ReadonlyMap<string, Expression>): Expression {
  if (expression.kind !== 'apply') return expression.kind === 'const' ? expression : values.get(expression.name)!;
  const args = expression.args.map((arg) => substituted(arg, values));
  const at = args.findIndex((arg, i) => expression.args[i].kind === 'operand' && arg.kind === 'apply');
  const scaled = args[at];
  if (expression.op !== 'mul' || scaled?.kind !== 'apply') return { ...expression, args };
  return apply('shl', { ...expression, args: args.with(at, scaled.args[0]) }, scaled.args[1]);
}

function viewWrite(view: View, file: RegisterFile): Expression {
  const { low, extend, type } = view;
  const top = low + type.bits;
  const parts = [
    ...(extend || top === file.type.bits ? [] : [shifted('shl', shifted('shr', input(1), top), top)]),
    shifted(
      'shl',
      wrapped(input(0), extend || top === file.type.bits ? type : { bits: type.bits, signed: false }),
      low,
    ),
    ...(low > 0 ? [wrapped(input(1), { bits: low, signed: false })] : []),
  ];
  return parts.reduce((sum, part) => apply('add', sum, part));
}

/** Inputs that make no difference stay in the expression as zeros. `file` is where the result goes. */
export function expressionOf(meaning: Meaning, owner: Unit | undefined, file: RegisterFile | undefined): Expression {
  if (meaning.kind !== 'op')
    return meaning.kind === 'view read' ? shifted('shr', input(0), meaning.view.low) : viewWrite(meaning.view, file!);
  const { result, op, inputs, condition } = meaning;
  let places = 0;
  const values = new Map(
    inputsOf(meaning, owner).map(({ name }, at) => {
      const given = inputs[at];
      return [name, typeof given === 'number' ? shifted('shl', input(places++), given) : constant(given.constant ?? 0)];
    }),
  );
  const own = substituted(result.ops.find(({ name }) => name === op)!.expression, values);
  if (!condition) return own;
  const flags = new Map(operandsOf(condition.expression).map((name) => [name, input(places++)]));
  const value = result.type.bits < file!.type.bits ? wrapped(own, result.type) : own;
  return apply('select', substituted(condition.expression, flags), value, input(places));
}

/**
 * With an immediate of zero an op may no longer depend on one of its registers, as `a + (r - a) * k` does not on `r`.
 * Chips load and clear registers so. Each such case is a form of its own, which leaves that register unread.
 */
export function specialCases(form: Draft & { action: { kind: 'op' } }, holders: Holders): Draft[] {
  const { action, inputs } = form;
  if (action.result.owner) return [];
  const places = [...action.inputs.keys()].filter((at) => typeof action.inputs[at] === 'number');
  return inputs.flatMap(([name], zero) => {
    const field = holders.fields.get(name);
    if (!field) return [];
    const terms = new Algebra(action.result.span);
    const leaves = inputs.map((sources, at) => {
      const ranges = sources.map((one) => rangeOf((holders.files.get(one) ?? holders.immediates.get(one)!).type));
      return at === zero || ranges.length === 0
        ? terms.constant(0)
        : terms.leaf({ op: 'unknown' }, ranges.reduce(hull));
    });
    const build = (part: Expression): Term =>
      part.kind === 'apply'
        ? terms.apply(part.op, part.args.map(build), part.type)
        : part.kind === 'const'
          ? terms.constant(part.value)
          : leaves[Number(part.name)];
    const shape = build(expressionOf(action, undefined, undefined));
    const reads = (term: Term, leaf: Term): boolean =>
      term === leaf || (isApplication(term) && term.args.some((arg) => reads(arg, leaf)));
    const dropped = [...inputs.keys()].filter((at) => at !== zero && !reads(shape, leaves[at]));
    const isIdle = form.wires.every(({ file }) => inputs[leaves.indexOf(shape)]?.join() === file);
    if (dropped.length === 0 || isIdle) return [];
    const given = action.inputs.map((own, at) => {
      const place = places.indexOf(at);
      return place === zero
        ? { source: { part: field.part }, constant: 0n }
        : dropped.includes(place)
          ? { source: ANYTHING }
          : own;
    });
    const kept = inputs.filter((_, at) => at !== zero && !dropped.includes(at));
    return { ...form, action: { ...action, inputs: given }, inputs: kept };
  });
}
