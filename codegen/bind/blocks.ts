/** Selects and binds the transfers of one block of a loop program. */
import type { RegisterFile } from '../../model/core.js';
import { tasksInCircle } from '../../model/diagnostics/compiling.js';
import { ourBug } from '../../model/diagnostics/diagnostic.js';
import { groupBy } from '../../model/group-by.js';
import { isLoopBody, type Nested, type Scalar } from '../../model/loop-ir/ir.js';
import { valuesRead, type Block, type Transfer, type Value } from '../../model/transfer.js';
import type { Plan } from '../legalise/plan.js';
import { fixedWord } from '../memory/addressing.js';
import { lowerPlacedBlock, type Placement } from '../memory/block-storage.js';
import type { Holding } from '../memory/homes.js';
import type { Layout } from '../memory/layout.js';
import type { Addressed } from '../pointers/index.js';
import { reservedKey } from '../schedule/dependences.js';
import { Cover } from '../select/cover.js';
import type { Router } from '../select/router.js';
import { Solver } from '../select/solver.js';
import { findUsage } from '../select/usage.js';
import type { Cell, RegisterCell } from '../terms/term.js';
import { balanceUnits } from './balance.js';
import { bundle } from './bundle.js';
import { emit } from './emit.js';
import type { Preset } from './inventory.js';
import { serialOrder } from './order.js';
import { share } from './share.js';

/** Until registers are allocated, each scalar's is known by a number from here up, which no real register has. */
const FIRST_VIRTUAL = 1 << 13;

export const isVirtual = ({ reserved }: Value): boolean => reserved !== undefined && reserved >= FIRST_VIRTUAL;

/** A register that lasts from block to block: that of a scalar, or of a constant that some block wants ready. */
export interface Virtual {
  readonly file: RegisterFile;
  readonly number: number;
  readonly constant?: bigint;
}

export class Virtuals {
  private readonly known = new Map<Scalar | Value | string, Virtual>();

  /** Those of code that runs before the start-up block are other registers than the program's own. */
  constructor(private readonly isEarly = false) {}

  of(key: Scalar | Value | string, file: RegisterFile, constant?: bigint): Virtual {
    if (!this.known.has(key))
      this.known.set(key, { file, number: (this.isEarly ? 64 : 1) * FIRST_VIRTUAL + this.known.size, constant });
    return this.known.get(key)!;
  }

  alias(scalar: Scalar, virtual: Virtual): void {
    this.known.set(scalar, virtual);
  }
}

export interface BlockSite {
  readonly nested: Nested;
  readonly holding: Holding;
  readonly placement: Placement;
  readonly virtuals: Virtuals;
  readonly layout: Layout;
  /** Registers at the start of each file that the block must leave alone. */
  readonly taken: ReadonlyMap<RegisterFile, number>;
}

export interface BoundBlock {
  readonly block: Block;
  /** The registers that stay reserved for the whole block. */
  readonly reserved: readonly Virtual[];
  /** Those that it frees once it has read them, or takes only when it writes them. */
  readonly lent: readonly Virtual[];
  readonly constants: readonly Virtual[];
  readonly layout: Layout;
}

export interface HeldScalar {
  readonly scalar: Scalar;
  readonly file: RegisterFile;
  readonly virtual: Virtual;
  /** If the block reads or writes it. */
  readonly cell: RegisterCell | undefined;
}

/** The scalars that are in registers as the block begins or ends. */
export function heldScalars(
  { holding, placement, virtuals }: BlockSite,
  cells: ReadonlyMap<Scalar, Cell>,
): HeldScalar[] {
  return [...new Set([...holding.before, ...holding.after])].flatMap((scalar) => {
    const file = placement.homes.get(scalar)!;
    return file.kind === 'file'
      ? { scalar, file, virtual: virtuals.of(scalar, file), cell: cells.get(scalar) as RegisterCell | undefined }
      : [];
  });
}

/**
 * With `lending`, the block's own values may use a scalar's register while that holds nothing: after its last read in
 * straight code, or between the read and the write of a running sum. The result may then not fit; the scheduler tells.
 * `address` makes the addresses that the router's machine leaves open.
 */
export function bindBlock(
  site: BlockSite,
  plan: Plan,
  router: Router,
  lending: boolean,
  address: (bound: Addressed) => Addressed,
): BoundBlock {
  const { nested, holding, placement, virtuals } = site;
  const { cells, ...lowered } = lowerPlacedBlock(nested, placement, plan, router.machine);
  const cover = new Cover(new Solver(router, lowered.terms, findUsage(lowered.effects), plan), lowered);
  const order = serialOrder(cover, plan);
  if (!order && !plan.snapshots) return bindBlock(site, { ...plan, snapshots: true }, router, lending, address);
  if (!order) throw ourBug(tasksInCircle());

  const isSet = new Set(nested.block.ops.flatMap((op) => (op.kind === 'set' ? [op.scalar] : [])));
  const held = heldScalars(site, cells);
  const isLent = ({ scalar }: HeldScalar): boolean =>
    lending && !holding.pinned.has(scalar) && (isSet.has(scalar) || !holding.after.has(scalar));
  const isFull = (file: RegisterFile): boolean =>
    held.filter((one) => one.file === file).length + (site.taken.get(file) ?? 0) >= file.size;
  // One running sum of a full file stands in for a free register.
  const running = held.filter(({ scalar, file }) => lending && isLoopBody(nested) && isSet.has(scalar) && isFull(file));
  const standIns = running.filter(({ file }, at) => running.findIndex((other) => other.file === file) === at);
  const emitted = emit(cover, order, {
    layout: site.layout,
    spareWord: (layout, memory) => fixedWord(lowered.terms, memory, layout.reserve(memory, [undefined])),
    reorder: (timing) => serialOrder(cover, plan, timing),
    reserved: [
      ...[...site.taken].flatMap(([file, count]) =>
        Array.from({ length: count }, () => ({ file, register: -1, value: 1n })),
      ),
      ...held.map((one) => ({
        file: one.file,
        register: one.virtual.number,
        value: 1n,
        cell: one.cell,
        lent: isLent(one) || standIns.includes(one),
      })),
    ],
  });
  const { block, presets } = share(emitted, plan.share, isLoopBody(nested));
  // A register that stands in for a free one cannot be given to a pointer for good.
  const kept = new Map(block.reserved);
  for (const { file } of standIns) kept.set(file, kept.get(file)! + 1);
  const shared = address({ block: { ...block, reserved: kept }, presets, layout: emitted.layout });
  const transfers = balanceUnits(shared.block.transfers, router.machine);
  updateInPlace(
    transfers,
    running.map(({ virtual }) => virtual),
  );
  const constants = nameConstants(transfers, shared.presets, virtuals);
  const reserved = [...held.filter((one) => !isLent(one)).map(({ virtual }) => virtual), ...constants];
  const counts = router.machine.core.files.map(
    (file) => [file, (site.taken.get(file) ?? 0) + reserved.filter((one) => one.file === file).length] as const,
  );
  return {
    block: bundle({ transfers, reserved: new Map(counts) }, router.machine.core, false).block,
    reserved,
    lent: held.filter(isLent).map(({ virtual }) => virtual),
    constants,
    layout: shared.layout,
  };
}

const renumber = (value: Value, reserved: number): unknown => Object.assign(value, { reserved });

/**
 * Gives the constants that the block keeps in registers their virtual numbers. A pointer that the block moves and then
 * puts back counts as one, but is shared with no other block.
 */
function nameConstants(transfers: readonly Transfer[], presets: readonly Preset[], virtuals: Virtuals): Virtual[] {
  const written = transfers.flatMap(({ destinations }) => destinations.map(({ value }) => value));
  const values = [...new Set([...transfers.flatMap(valuesRead), ...written])].filter(
    (value) => value.reserved !== undefined && !isVirtual(value),
  );
  const constants = groupBy(values, reservedKey).map((same) => {
    const { file, value: constant } = presets.find(
      ({ file: its, register }) => its === same[0].file && register === same[0].reserved,
    )!;
    const virtual = virtuals.of(
      same.find((value) => written.includes(value)) ?? `${file.name} ${constant}`,
      file,
      constant,
    );
    for (const value of same) renumber(value, virtual.number);
    return virtual;
  });
  return [...new Set(constants)];
}

/** Where each step from a register's old value to its new one is the last to read the step before, all use that register. */
function updateInPlace(transfers: readonly Transfer[], running: readonly Virtual[]): void {
  const lastReader = (test: (value: Value) => boolean, before: number): number =>
    transfers.findLastIndex((one, at) => at <= before && valuesRead(one).some(test));
  for (const { file, number } of running) {
    const isOwn = (value: Value): boolean => value.file === file && value.reserved === number;
    const writer = transfers.findIndex(({ destinations }) => destinations.some(({ value }) => isOwn(value)));
    const lastOld = lastReader(isOwn, writer);
    const steps: Value[] = [];
    for (let at = writer; at > lastOld;) {
      const step = valuesRead(transfers[at]).find(
        (value) =>
          value.file === file && value.reserved === undefined && lastReader((one) => one === value, Infinity) === at,
      );
      at = step ? transfers.findIndex(({ destinations }) => destinations.some(({ value }) => value === step)) : -1;
      if (at >= Math.max(0, lastOld)) steps.push(step!);
    }
    for (const step of steps) renumber(step, number);
  }
}
