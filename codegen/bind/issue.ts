/** Issues one transfer: gathers its operands, in whichever order the registers allow. */
import type { Operand, Template } from '../../model/transfer.js';
import type { Machine } from '../machine/machine.js';
import { formatsFor } from '../machine/resources.js';
import { ANY_ADDRESS, formatMask, type Holder } from '../machine/templates.js';
import type { Need } from '../terms/term.js';
import { copyOf, type Entry, type Sequence } from './sequence.js';

/** Brings one operand to one of the holders offered, and pins it. */
export interface Supplier {
  /** Suppliers of the same content can share a register. */
  readonly content: unknown;
  readonly need: Need;
  /** Lower goes first: what is in place, then what might be lost, then what can always be made again. */
  readonly turn: number;
  supply(holders: readonly Holder[]): Operand | undefined;
}

export const holderOf = (operand: Operand): Holder => (operand.kind === 'register' ? operand.value.file : operand.part);

function* orders(first: readonly number[]): Generator<readonly number[]> {
  if (first.length <= 1) yield first;
  else
    for (const [at, head] of first.entries()) for (const rest of orders(first.toSpliced(at, 1))) yield [head, ...rest];
}

export class Issuer {
  /** Operands that may still be tried, so that a hopeless task ends. */
  fuel = 0;
  /** The most that one order of a task's own operands may use, so that a hopeless order cannot starve the next. */
  ration = Infinity;
  /** Whether some order has been cut short by that. */
  rationed = false;

  constructor(
    private readonly machine: Machine,
    private readonly sequence: Sequence,
  ) {}

  issue(
    template: Template,
    suppliers: readonly Supplier[],
    label: Pick<Entry, 'span' | 'note' | 'place'>,
  ): Entry | undefined {
    const inputs = suppliers.map((_, input) => input).sort((a, b) => suppliers[a].turn - suppliers[b].turn);
    for (const order of orders(inputs)) {
      const entry = this.onRation(() =>
        this.sequence.attempt(() => {
          const operands = this.gather(template, suppliers, order);
          return operands && this.sequence.append({ template, operands, ...label });
        }),
      );
      if (entry) return entry;
      if (this.fuel <= 0) break;
    }
    return undefined;
  }

  private onRation<Result>(action: () => Result): Result {
    const { ration } = this;
    const withheld = Math.max(0, this.fuel - ration);
    [this.fuel, this.ration] = [this.fuel - withheld, Infinity];
    const result = action();
    this.rationed ||= withheld > 0 && this.fuel <= 0;
    [this.fuel, this.ration] = [this.fuel + withheld, ration];
    return result;
  }

  private gather(template: Template, suppliers: readonly Supplier[], order: readonly number[]): Operand[] | undefined {
    const operands: Operand[] = [];
    for (const input of order) {
      const sources = this.machine.sources(template)[input];
      const { content, need } = suppliers[input];
      if (sources[0] === ANY_ADDRESS && typeof content === 'bigint') {
        operands[input] = { kind: 'immediate', part: ANY_ADDRESS, constant: content };
        continue;
      }
      const twin = operands.find(
        (operand, other) =>
          operand &&
          suppliers[other].content === content &&
          suppliers[other].need >= need &&
          sources.includes(holderOf(operand)),
      );
      const copy = twin && copyOf(twin);
      if (copy) this.sequence.pin(copy);
      const taken = operands.filter((operand) => operand !== undefined);
      const operand =
        twin ??
        (this.fuel-- > 0
          ? suppliers[input].supply(sources.filter((holder) => this.isFree(template, holder, taken)))
          : undefined);
      if (!operand) return undefined;
      operands[input] = operand;
    }
    return operands;
  }

  /** Whether a transfer that has these operands can read one more from a holder. */
  private isFree(template: Template, holder: Holder, taken: readonly Operand[]): boolean {
    const reads = new Set(taken.filter((operand) => holderOf(operand) === holder)).size;
    if (holder.kind === 'file') return reads < (holder.reads ?? Infinity);
    const { core } = this.machine;
    return (
      reads === 0 &&
      (core.formats.length === 0 || (formatsFor(core, template, taken) & formatMask(core, holder.name)) !== 0n)
    );
  }
}
