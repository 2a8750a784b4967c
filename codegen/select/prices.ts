/** What selection pays for using each resource, in units of one plain transfer. */
import type { RegisterFile } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import { magnitude } from '../../model/integers.js';
import type { Template, Wire } from '../../model/transfer.js';
import { makesAddresses, multiplyingFormats } from '../machine/addressing-modes.js';
import type { Machine } from '../machine/machine.js';
import { formatMask, type Holder } from '../machine/templates.js';

/** Factors on the price of the resources that an earlier selection overloaded. */
export type Surcharges = Readonly<Record<string, number>>;

/** The name of a surcharge on all constants that stay in registers. No part can have it. */
export const KEEPING = 'kept constants';
/** For a constant in a file that has no other use. */
const STRIDE_REGISTER = 0.2;

export class Prices {
  private beside?: ReadonlySet<Template>;
  private narrowings?: ReadonlyMap<Wire, number>;
  private readonly issues = new Map<Template, number>();
  private readonly exclusion = new Map<bigint, number>();

  constructor(
    private readonly machine: Machine,
    private readonly surcharges: Surcharges,
  ) {}

  issue(template: Template): number {
    return this.issues.get(template) ?? this.issues.set(template, this.priceOf(template)).get(template)!;
  }

  private priceOf(template: Template): number {
    const cycles =
      template.kind === 'op'
        ? template.part.interval
        : template.part.kind === 'memory'
          ? 1 / Math.sqrt(template.part.ports)
          : 1;
    const own = template.kind === 'move' ? 0.5 : cycles * this.factor(template.resource ?? template.part.name);
    return own + 0.05 * template.latency + (this.isBesideProducts(template) ? 0 : this.crowding(template.formats));
  }

  /** One that only some of its template's formats have costs what the others could have let in. */
  wire(wire: Wire): number {
    const { file, bus, formats } = wire;
    const narrowing = formats && !file.isChain ? this.narrowing(wire) : 0;
    return (
      narrowing + 0.05 * this.factor(`${file.name}.write`) ** 2 + (bus === undefined ? 0 : 0.2 * this.factor(bus) ** 2)
    );
  }

  /** Reading an immediate takes its field, and its formats. */
  field(holder: Holder): number {
    const { core, templates } = this.machine;
    const readers = templates.filter(({ inputs }) => inputs.some(({ sources }) => sources.includes(holder.name)));
    const formats = formatMask(core, holder.name);
    // A table's template that is found only with this field has paid for it.
    const isPaid = (template: Template): boolean => !!core.flattened?.hasTable && (template.formats & ~formats) === 0n;
    const isFree = readers.every((template) => this.isBesideProducts(template) || isPaid(template));
    return 0.05 * this.factor(holder.name) ** 2 + (isFree ? 0 : this.crowding(formats));
  }

  /** Keeping a constant in a file for good. Reset supplies a zero, and 1 serves the most purposes of the rest. */
  keeping(file: RegisterFile, value: bigint): number {
    const own = this.machine.steersAddresses(file)
      ? STRIDE_REGISTER
      : (magnitude(value) <= 1n ? 2.5 : 12) + 4 / file.size;
    return own * this.factor(KEEPING);
  }

  /** An address op that can go with a product has its place in the instruction, whatever else it keeps out. */
  private isBesideProducts(template: Template): boolean {
    const { machine } = this;
    this.beside ??= new Set(
      machine.templates.filter(
        (one) => makesAddresses(machine, one) && (one.formats & multiplyingFormats(machine)) !== 0n,
      ),
    );
    return this.beside.has(template);
  }

  private narrowing(wire: Wire): number {
    this.narrowings ??= new Map(
      this.machine.templates.flatMap(({ wires, formats }) =>
        wires.map((one) => [one, this.crowding(one.formats!) - this.crowding(formats)] as const),
      ),
    );
    return this.narrowings.get(wire)!;
  }

  private factor(resource: string): number {
    return Object.hasOwn(this.surcharges, resource) ? this.surcharges[resource] : 1;
  }

  /** An instruction format costs what it keeps out of the cycle. */
  private crowding(formats: bigint): number {
    let price = this.exclusion.get(formats);
    if (price === undefined) {
      const { templates, core } = this.machine;
      const all = templates.filter((template) => template.kind !== 'move');
      // A table spells an op in many ways, so there each unit and memory counts once.
      const issues = core.flattened?.hasTable
        ? groupBy(
            all.filter(({ kind, resource }) => kind === 'read' || (kind === 'op' && resource)),
            ({ resource, part }) => resource ?? part,
          )
        : all.map((template) => [template]);
      const excluded = issues.filter((same) => same.every((template) => (template.formats & formats) === 0n));
      this.exclusion.set(formats, (price = (3 * excluded.length) / Math.max(1, issues.length)));
    }
    return price;
  }
}
