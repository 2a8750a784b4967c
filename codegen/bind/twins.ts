/** Twins: ops of different units that do the same thing in the same time, so that one can take over the other's work. */
import type { Immediate, Unit } from '../../model/core.js';
import { formatExpression } from '../../model/expression.js';
import { fits, point, sameType } from '../../model/integers.js';
import type { Operand, Template, Transfer } from '../../model/transfer.js';
import type { Machine } from '../machine/machine.js';
import { formatsFor } from '../machine/resources.js';

export type OpTemplate = Template & { kind: 'op' };
type Twins = Map<Template, { same: OpTemplate[]; copying: OpTemplate[] }>;

const meaningOf = ({ op, inputs }: OpTemplate): string =>
  formatExpression(op.expression, (name) => `$${inputs.findIndex((input) => input.name === name)}`);
const IDEMPOTENT = ['min($0, $1)', 'max($0, $1)', '$0 & $1', '$0 | $1'];

/** The same transfer on another op, if that can read its operands and reach its destinations. */
export function movedTo(transfer: Transfer, template: OpTemplate, machine: Machine): Transfer | undefined {
  const fields = new Set<Immediate>();
  const operands = transfer.operands.map((operand, input): Operand | undefined => {
    const sources = machine.sources(template)[input];
    if (operand.kind === 'register') return sources.includes(operand.value.file) ? operand : undefined;
    const part = sources.find(
      (one): one is Immediate =>
        one.kind === 'immediate' && !fields.has(one) && fits(point(operand.constant), one.type),
    );
    return part && fields.add(part) && { ...operand, part };
  });
  const wires = transfer.destinations.map(({ value, bus }) =>
    template.wires.find((wire) => wire.file === value.file && wire.bus === bus),
  );
  if (
    operands.includes(undefined) ||
    wires.includes(undefined) ||
    formatsFor(machine.core, template, operands as Operand[]) === 0n
  )
    return undefined;
  return { ...transfer, template, operands: operands as Operand[] };
}

/** For each op, the other units' ops that do the same; and those that do when both operands are one value. */
function findTwins(machine: Machine): Twins {
  const ops = machine.templates.flatMap((template) =>
    template.kind === 'op' && !machine.core.flattened ? { template, meaning: meaningOf(template) } : [],
  );
  return new Map(
    ops.map(({ template, meaning }) => {
      const isTwin = (part: Unit): boolean =>
        part !== template.part && sameType(part.type, template.part.type) && part.latency === template.latency;
      const among = (meanings: readonly string[]): OpTemplate[] =>
        ops.flatMap((other) => (meanings.includes(other.meaning) && isTwin(other.template.part) ? other.template : []));
      return [
        template,
        { same: among([meaning]), copying: among(IDEMPOTENT.includes(meaning) ? IDEMPOTENT : [meaning]) },
      ];
    }),
  );
}

const known = new WeakMap<Machine, Twins>();

export const twinsOf = (machine: Machine): Twins =>
  known.get(machine) ?? known.set(machine, findTwins(machine)).get(machine)!;

/** The order in which to try moves: all over a block, so that each part of it stays balanced too. */
export const scattered = (places: readonly number[]): number[] =>
  places.toSorted((a, b) => ((a * 0.618034) % 1) - ((b * 0.618034) % 1));
