/**
 * From a cover to transfers in an order that fits the register files.
 *
 * A value that turns out not to survive until its user is given a *spill*: a roomier file, a word of RAM, or being
 * computed again. A spill is taken where the value is made, so the pass that finds the need carries on as if it had
 * been, and the next pass is the real one. A value's spill only ever gets more drastic, so the passes end.
 */
import type { RegisterFile } from '../../model/core.js';
import { outOfRegisters } from '../../model/diagnostics/compiling.js';
import { missedGoal } from '../../model/diagnostics/diagnostic.js';
import { narrowestType, typeName } from '../../model/integers.js';
import type { Value } from '../../model/transfer.js';
import type { Span } from '../../model/source.js';
import type { Layout } from '../memory/layout.js';
import type { Cover, Root, Step } from '../select/cover.js';
import { bitsAfter } from '../select/routes.js';
import type { Need, RegisterCell, Term } from '../terms/term.js';
import { CopyInserter } from './copy-insertion.js';
import { Inventory, type Preset, type SpareWord } from './inventory.js';
import { Decisions, type Wish } from './decisions.js';
import { isRoot, operandsOf, stepsBehind, type Task, type Timing } from './order.js';
import { keptBits, nextSpill, type Spill } from './spills.js';
import { copyOf, Sequence } from './sequence.js';

export interface Emitted {
  readonly sequence: Sequence;
  readonly layout: Layout;
  readonly presets: readonly Preset[];
  registerOf(cell: RegisterCell): number;
  /** The cell whose register a value is in. */
  cellOf(this: void, value: Value): RegisterCell | undefined;
}

export interface Site {
  readonly layout: Layout;
  readonly spareWord: SpareWord;
  /** Give up sooner, since there is another way. */
  readonly hasty?: boolean;
  /** Another order, for when steps are to be made at other times. */
  readonly reorder: (timing: Timing) => Task[] | undefined;
  /**
   * Registers that are reserved already, with the cell of each that is read or written. One that is `lent` is not
   * counted against its file: the caller sees to it that the other values fit round it.
   */
  readonly reserved: readonly (Preset & { readonly cell?: RegisterCell; readonly lent?: boolean })[];
}

/** What is left for all passes together. Values that are computed again and again could use any amount. */
interface Budget {
  fuel: number;
  /** How often a task may still run out of fuel. */
  stalls: number;
}

/** In operands tried: for one task, and for the average task over all passes. */
const FUEL = 4000;
const TASK_FUEL = 150;
/** For each order of a task's operands, at the first try. */
const RATION = 120;
const STALLS = 16;
const FEW_STALLS = 3;
const PASSES = 40;
const BALANCE = 1.2;
/** The effort that a transfer is charged, and each operand that is tried. */
const ENTRY_WORK = 30;
const FUEL_WORK = 15;

const spanOf = (task: Task): Span => (isRoot(task) ? task.effect.span : task.term.span);

class Pass {
  readonly sequence: Sequence;
  readonly inventory: Inventory;
  /** Whether this pass has pretended, and so is not the real one. */
  pretended = false;
  private readonly copier: CopyInserter;
  private readonly lastUse = new Map<Step, number>();
  private wishes: Wish[] = [];
  private now = 0;

  constructor(
    private readonly cover: Cover,
    private readonly order: readonly Task[],
    site: Site,
    private readonly decisions: Decisions,
    private readonly budget: Budget,
  ) {
    const { machine } = cover.solver.router;
    const { files, units, memories } = machine.core;
    const work = order.reduce(
      (sum, task) =>
        sum +
        1 +
        [...stepsBehind(task, this.decisions.isLazy)].filter(({ lazy, options }) => lazy && options.length > 0).length,
      0,
    );
    this.sequence = new Sequence(
      files,
      BALANCE,
      Math.max(1, work / (units.length + memories.length + 1)),
      !machine.core.flattened?.hasTable,
    );
    this.inventory = new Inventory(
      this.sequence,
      new Map(files.map((file) => [file, machine.working(file)])),
      site.layout.fork(),
      site.spareWord,
      (step) => (this.lastUse.get(step) ?? -1) >= this.now,
    );
    this.copier = new CopyInserter(cover, this.sequence, this.inventory, {
      isLazy: this.decisions.isLazy,
      wish: (file, value) => this.wishes.push({ file, value }),
    });
    for (const { file, register, value, cell, lent } of site.reserved) {
      if (!lent) this.sequence.reserve(file);
      if (cell) this.inventory.house(cell, register);
      else if (value === 0n) this.inventory.keep(file, value, register);
    }
    const cells = order.flatMap((task, at) => {
      const steps = [...stepsBehind(task, this.decisions.isLazy)];
      for (const step of steps) this.lastUse.set(step, at);
      if (!isRoot(task)) this.lastUse.set(task, at);
      const read = steps.flatMap(({ term }) => (term.op === 'carried' ? [term.cell] : []));
      return isRoot(task) && task.effect.kind === 'assign' ? [task.effect.cell, ...read] : read;
    });
    for (const cell of new Set(cells))
      if (!site.reserved.some((one) => one.cell === cell))
        this.inventory.house(cell, this.sequence.reserve(cell.file)!);
    for (const { file, value } of decisions.wishes) this.inventory.keep(file, value);
  }

  /** Returns the task that could not be done, if any. */
  run(): Task | undefined {
    for (const task of this.order) {
      if (isRoot(task) || !this.decisions.isLazy(task)) {
        if (this.budget.fuel < 0) return task;
        this.copier.span = spanOf(task);
        while (!this.try(() => (isRoot(task) ? this.complete(task) : this.make(task))))
          if (this.budget.fuel < 0 || !this.relieve(task)) return task;
        if (!isRoot(task) && !this.try(() => this.spillEarly(task)) && !this.escalate(task)) return task;
      }
      this.now++;
    }
    return undefined;
  }

  /** The values that have been made, and are still to be used. */
  live(): Term[] {
    const made = new Set(this.order.slice(0, this.now));
    return [...this.lastUse].flatMap(([step, last]) =>
      last >= this.now && made.has(step) && !this.decisions.isLazy(step) ? step.term : [],
    );
  }

  private try(action: () => unknown): boolean {
    const { issuer } = this.copier;
    const { meter } = this.cover.solver.router.graph;
    this.wishes = [];
    for (const ration of [RATION, FUEL]) {
      Object.assign(issuer, { fuel: FUEL, ration, rationed: false });
      this.sequence.commit();
      const done = this.sequence.attempt(() => action() || undefined) !== undefined;
      this.budget.fuel -= FUEL - issuer.fuel;
      if (issuer.fuel <= 0 && --this.budget.stalls < 0) this.budget.fuel = -1;
      meter.spend(FUEL_WORK * (FUEL - issuer.fuel));
      if (meter.work > meter.deadline) this.budget.fuel = -1;
      if (done || !issuer.rationed) return done;
    }
    return false;
  }

  private make(step: Step): unknown {
    const carrier = this.copier.perform(step);
    const copy = carrier && 'operand' in carrier && copyOf(carrier.operand);
    if (copy) this.sequence.unpin(copy);
    return carrier;
  }

  private complete({ effect, template, operands }: Root): unknown {
    if (effect.kind === 'receive') return true;
    const { step } = operands[operands.length - 1];
    if (effect.kind === 'assign') {
      const done = this.assign(effect.cell, step, effect.need);
      if (done) this.inventory.overwritten.add(effect.cell);
      return done;
    }
    const suppliers = operands.map((use) => this.copier.supplier(use, use.sources));
    const place = effect.kind === 'store' ? effect.place : undefined;
    const entry = this.copier.issuer.issue(template!, suppliers, { span: effect.span, note: effect.note, place });
    if (!entry || effect.kind === 'send') return entry;
    if (effect.cell) this.inventory.overwritten.add(effect.cell);
    // Nothing else writes this word in this iteration, so it is a spill that costs nothing.
    if ((effect.cell || effect.place.ring) && !this.decisions.isLazy(step))
      this.inventory.add(step, 'words', { ...effect, bits: effect.need });
    return entry;
  }

  /** Best of all, the transfer that made the value writes the cell too, if nothing has read the cell since. */
  private assign(cell: RegisterCell, step: Step, need: Need): unknown {
    const { file } = cell;
    const { reserved, until: lastRead } = this.inventory.registerOf(cell);
    for (const { entry, bits: made } of this.inventory.of(step).results) {
      const bits = bitsAfter(made, step.term.range, file.type);
      if (entry.index < lastRead || bits < need) continue;
      const copy = this.inventory
        .of(step)
        .copies.find((one) => one.file === file && one.born === entry.index && one.reserved === undefined);
      if (copy) return (this.sequence.promote(copy, reserved!), copy);
      const written = this.sequence.deliver(entry, { file, reserved, content: step, bits });
      if (written) return (this.inventory.add(step, 'copies', written), written);
    }
    return this.copier.write({ step, need }, file, reserved);
  }

  private spillEarly(step: Step): unknown {
    const spill = this.decisions.spillOf(step);
    if (spill === undefined || spill === 'recompute') return true;
    const need = keptBits(step, spill);
    if (spill.kind === 'memory') return this.copier.spill(step, spill, need);
    const operand = this.copier.supplier({ step, need }, [spill]).supply([spill]);
    if (operand) this.sequence.unpin(copyOf(operand)!);
    return operand;
  }

  /** After a task has failed: finds something to change, and says whether it did. */
  private relieve(task: Task): boolean {
    const wish = this.wishes.find(
      ({ file, value }) => !this.decisions.wishes.some((one) => one.file === file && one.value === value),
    );
    const operands = [...stepsBehind(task, this.decisions.isLazy)].filter(
      (step) => !this.decisions.isLazy(step) && this.inventory.of(step).words.length === 0,
    );
    const lost = operands.filter((step) => step.users.some((use) => this.copier.distance(use) === Infinity));
    if (wish && lost.length === 0) {
      this.decisions.wishes.push(wish);
      this.pretended = true;
      return this.inventory.keep(wish.file, wish.value, -1) !== undefined;
    }
    const captive = lost.find((step) => !this.spills(step));
    if (captive && this.decisions.clearTheWay(task, (step) => this.spills(step))) {
      this.pretended = true;
      const [{ entry, bits }] = this.inventory.of(captive).results;
      const [born, until] = [entry.index, this.sequence.entries.length];
      for (const { file } of entry.template.wires)
        this.inventory.add(captive, 'copies', { file, content: captive, bits, born, until, pins: 0 });
      return true;
    }
    return [...lost, ...operands.sort((a, b) => a.id - b.id)].some((step) => this.escalate(step));
  }

  private spills(step: Step): boolean {
    return this.inventory.of(step).results.length === 0 || typeof this.nextSpill(step, [], false) === 'object';
  }

  private nextSpill(step: Step, tried: readonly Spill[], files: boolean): Spill | undefined {
    const hasRoom = (file: RegisterFile, since: number): boolean => files && this.sequence.hasRoomSince(file, since);
    return nextSpill(this.cover.solver.router, step, this.inventory.of(step), tried, hasRoom);
  }

  /** Gives a step the next spill, and pretends that it had been taken. */
  private escalate(step: Step): boolean {
    const tried = this.decisions.spills.get(step) ?? [];
    const spill = this.nextSpill(step, tried, tried.length === 0);
    if (!spill) return false;
    this.decisions.spills.set(step, [...tried, spill]);
    this.pretended = true;
    if (spill === 'recompute') return true;
    const bits = keptBits(step, spill);
    const [made] = this.inventory.of(step).results;
    if (spill.kind === 'file')
      this.inventory.add(step, 'copies', {
        file: spill,
        content: step,
        bits,
        born: made.entry.index,
        until: made.entry.index,
        pins: 0,
      });
    else {
      const word = this.inventory.spare(spill, step);
      if (!word) return this.escalate(step);
      this.inventory.add(step, 'words', { ...word, bits });
    }
    return true;
  }
}

export function emit(cover: Cover, order: readonly Task[], site: Site): Emitted {
  const decisions = new Decisions();
  const budget = { stalls: site.hasty ? FEW_STALLS : STALLS, fuel: 10 * FUEL + TASK_FUEL * order.length };
  for (let passes = 1; ; passes++) {
    const pass = new Pass(cover, order, site, decisions, budget);
    const stuck = pass.run();
    const { sequence, inventory } = pass;
    const { layout, presets } = inventory;
    cover.solver.router.graph.meter.spend(ENTRY_WORK * sequence.entries.length);
    if (!stuck && !pass.pretended)
      return {
        sequence,
        layout,
        presets,
        registerOf: (cell) => inventory.registerOf(cell).reserved!,
        cellOf: (value) => inventory.cellOf(value),
      };
    if (passes < PASSES && budget.fuel >= 0) {
      // What is computed again reads its operands later, and the cells among them must not be overwritten till then.
      const stale = stuck && order.some((task) => !isRoot(task) && decisions.isLazy(task));
      const unburdened = stuck && !stale && !pass.pretended && decisions.unburden(stuck);
      const other = stale || unburdened || decisions.outdated ? site.reorder(decisions) : undefined;
      decisions.outdated = false;
      order = other ?? order;
      if (other || pass.pretended) continue;
    }
    const task = stuck ?? order[order.length - 1];
    const { range } = isRoot(task) ? task.effect.value : task.term;
    const sources = operandsOf(task).flatMap((use) => use.sources);
    const { core } = cover.solver.router.machine;
    throw missedGoal(outOfRegisters(spanOf(task), core, typeName(narrowestType(range)), sources, pass.live()));
  }
}
