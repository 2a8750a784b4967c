/**
 * On a flattened core, makes *bundles* of the transfers that one instruction has to do together:
 *
 * - what gives a chain its value, with each reader of that value;
 * - an op, with its further results;
 * - an access, with the step of its pointer, if the instruction table ties the two.
 *
 * A bundle is some transfers in a row, all but the last of them `joined`. It also writes the registers that it spoils.
 */
import type { Core, RegisterFile } from '../../model/core.js';
import { noInstruction, outOfRegisters } from '../../model/diagnostics/compiling.js';
import { missedGoal } from '../../model/diagnostics/diagnostic.js';
import { typeName } from '../../model/integers.js';
import { canPass, isSameValue, valuesRead } from '../../model/transfer.js';
import type { Block, Destination, Operand, Transfer, Value } from '../../model/transfer.js';
import { flatteningOf, type Flattening } from '../flatten/index.js';
import { spareFiles, written } from './spare.js';
import { unchain } from './unchain.js';

export interface Bundled {
  readonly block: Block;
  /** Where each of the given transfers has got to. */
  readonly places: readonly number[];
}

interface Bundle {
  members: Transfer[];
  /** Each register of these is overwritten by nothing that is wanted. */
  spoils: RegisterFile[];
  /** The given transfers that it does, by their places. */
  readonly origins: number[];
}

/** A transfer is joined to a bundle at most this far before it. */
const REACH = 24;

function areEqual(a: Operand, b: Operand): boolean {
  if (a.kind === 'register') return b.kind === 'register' && isSameValue(a.value, b.value) && a.distance === b.distance;
  return b.kind === 'immediate' && a.part === b.part && a.constant === b.constant;
}

class Bundler {
  readonly bundles: Bundle[] = [];
  /** The transfers that cannot be issued with what gives them an operand over a chain. */
  readonly stuck = new Set<number>();
  private readonly makers = new Map<Value, number>();
  private readonly taken = new Set<number>();

  constructor(
    private readonly flattening: Flattening,
    private readonly transfers: readonly Transfer[],
  ) {}

  add(at: number): void {
    const transfer = this.transfers[at];
    const { template } = transfer;
    const real = transfer.destinations.filter(({ value }) => !value.file.isChain);
    for (const { value } of transfer.destinations) if (value.file.isChain) this.makers.set(value, at);
    if (real.length === 0 && (transfer.destinations.length > 0 || template.isRepeatable)) return;
    this.taken.add(at);
    const isSplit = real.length > 1 && template.kind !== 'receive' && !this.fits(this.bundleOf(at, real));
    for (const destinations of isSplit ? real.map((one) => [one]) : [real]) {
      const bundle = this.bundleOf(at, destinations);
      if (!this.joinToEarlier(bundle)) this.bundles.push(bundle);
    }
  }

  /** Its transfers, with the dead writes added. */
  finished({ members, spoils }: Bundle): Transfer[] {
    const dead = spoils.map((file): Destination => ({ value: { file }, isDead: true }));
    const last = members.at(-1)!;
    return members.with(-1, { ...last, destinations: [...last.destinations, ...dead] });
  }

  fits(bundle: Bundle): ReturnType<Flattening['fit']> {
    return this.flattening.fit(this.finished(bundle));
  }

  private bundleOf(at: number, destinations: readonly Destination[]): Bundle {
    const origins: number[] = [];
    const members = this.withMakers(at, at, destinations, origins);
    const files = written(members).map(({ file }) => file);
    const spoils = new Set(members.flatMap(({ template }) => template.spoils ?? []));
    return { members, spoils: [...spoils].filter((file) => !files.includes(file)), origins };
  }

  /** A transfer, after its own copy of each one that gives it an operand over a chain. All are issued at `now`. */
  private withMakers(at: number, now: number, destinations: readonly Destination[], origins: number[]): Transfer[] {
    const transfer = this.transfers[at];
    const [before, copies]: [Transfer[], Map<Value, Value>] = [[], new Map()];
    const operands = transfer.operands.map((operand) => {
      if (operand.kind !== 'register' || !operand.value.file.isChain) return operand;
      const { value } = operand;
      if (!copies.has(value)) {
        const maker = this.makers.get(value) ?? this.refuse(transfer);
        const { template } = this.transfers[maker];
        const isSpent =
          template.kind === 'receive' && !template.isRepeatable && this.taken.size === this.taken.add(maker).size;
        if (
          isSpent ||
          value.reserved !== undefined ||
          !canPass(this.transfers[maker], this.transfers.slice(maker + 1, now))
        )
          this.stuck.add(at);
        copies.set(value, { file: value.file });
        before.push(...this.withMakers(maker, now, [{ value: copies.get(value)! }], origins));
      }
      return { ...operand, value: copies.get(value)! };
    });
    origins.push(at);
    return [...before, { ...transfer, operands, destinations }];
  }

  /** Moves a bundle up into one that shares an op, a read or a tied register with it. */
  private joinToEarlier(bundle: Bundle): boolean {
    const { members } = bundle;
    const { kind } = members.at(-1)!.template;
    const files = written(members).flatMap(({ file }) => (file.isChain ? [] : file));
    const touches = (values: readonly Value[]): boolean => values.some(({ file }) => files.includes(file));
    for (const earlier of kind === 'op' || kind === 'read' ? this.bundles.slice(-REACH).reverse() : []) {
      if (touches(written(earlier.members)) || !members.every((one) => canPass(one, earlier.members))) return false;
      const joined = this.joined(earlier, bundle, files);
      if (joined) return (Object.assign(earlier, joined).origins.push(...bundle.origins), true);
      if (touches(earlier.members.flatMap(valuesRead)) || earlier.spoils.some((file) => files.includes(file)))
        return false;
    }
    return false;
  }

  private joined(
    earlier: Bundle,
    later: Bundle,
    files: readonly RegisterFile[],
  ): Pick<Bundle, 'members' | 'spoils'> | undefined {
    const { flattening } = this;
    const members = [...earlier.members];
    const resourceOf = ({ template }: Transfer): string => template.resource ?? template.part.name;
    const renamed = new Map<Value, Value>();
    let isImplied = false;
    for (const given of later.members) {
      const operands = given.operands.map((one) =>
        one.kind === 'register' ? { ...one, value: renamed.get(one.value) ?? one.value } : one,
      );
      const rival = members.findIndex((other) => resourceOf(other) === resourceOf(given));
      const other = members[rival];
      if (!other) {
        members.push({ ...given, operands });
        continue;
      }
      const isTwin =
        flattening.issueOf(other.template) === flattening.issueOf(given.template) &&
        operands.every((one, at) => areEqual(one, other.operands[at]));
      if (!isTwin || given.template.kind === 'receive') return undefined;
      isImplied = given === later.members.at(-1);
      const chain = written([other]).find(({ file }) => file.isChain && file === given.destinations[0].value.file);
      if (chain) renamed.set(given.destinations[0].value, chain);
      else if (other.template === given.template)
        members[rival] = { ...other, destinations: [...other.destinations, ...given.destinations] };
      else members.push({ ...given, operands, isImplied: true });
    }
    const reads = earlier.members.flatMap(valuesRead);
    const isInPlace = later.members
      .flatMap(valuesRead)
      .some((value) => files.includes(value.file) && reads.some((read) => isSameValue(read, value)));
    if (!isImplied && (!isInPlace || later.spoils.length > 0)) return undefined;
    const bundle = { members, spoils: earlier.spoils.filter((file) => !files.includes(file)), origins: [] };
    const fit = this.fits(bundle);
    return fit && (isImplied || fit.isOneGroup) ? { members, spoils: bundle.spoils } : undefined;
  }

  refuse({ span, template }: Transfer): never {
    throw missedGoal(noInstruction(span, this.flattening.real.name, template.name));
  }
}

/** With `mustFit`, it is refused unless its values fit their files when its bundles run one at a time. */
export function bundle(block: Block, core: Core, mustFit: boolean): Bundled {
  const flattening = flatteningOf(core);
  if (!flattening) return { block, places: [...block.transfers.keys()] };
  const bundler = new Bundler(flattening, block.transfers);
  for (const at of block.transfers.keys()) bundler.add(at);
  const unfit = bundler.bundles
    .filter((one) => one.members.length > 1 && !bundler.fits(one))
    .map(({ origins }) => origins.toReversed());
  const faults = bundler.stuck.size > 0 ? [...bundler.stuck].map((at) => [at]) : unfit;
  if (faults.length > 0) {
    const mended = faults.reduce((sofar, readers) => unchain(sofar, readers) ?? sofar, block);
    return mended === block ? bundler.refuse(block.transfers[faults[0][0]]) : bundle(mended, core, mustFit);
  }
  const spare = spareFiles(
    bundler.bundles.map((one) => bundler.finished(one)),
    block,
  );
  const [transfers, places]: [Transfer[], number[]] = [[], []];
  for (const [at, one] of bundler.bundles.entries()) {
    const last = one.members.at(-1)!;
    const { span, template, destinations } = last;
    if (mustFit && !spare[at]) throw missedGoal(outOfRegisters(span, core, typeName(template.part.type)));
    // A word that nothing needs has still to be taken from its port, and a table has no way to drop it.
    if (template.kind === 'receive' && destinations.length === 0 && core.flattened!.hasTable) {
      const bin = template.wires.find(({ file }) => spare[at]?.includes(file));
      if (!bin) throw missedGoal(outOfRegisters(span, core, typeName(template.part.type)));
      one.members = [{ ...last, destinations: [{ value: { file: bin.file }, bus: bin.bus }] }];
    }
    const { formats, occupies } = bundler.fits(one) ?? bundler.refuse(last);
    const members = bundler.finished(one);
    transfers.push(
      ...members.map((member, place) => ({
        ...member,
        formats,
        ...(place < members.length - 1 ? { joined: true as const } : { occupies }),
      })),
    );
    for (const origin of one.origins) places[origin] ??= transfers.length - 1;
  }
  return { block: { ...block, transfers }, places };
}
