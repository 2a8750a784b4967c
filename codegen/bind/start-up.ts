/** The code that runs once, before the loop, to put values other than reset's zeros in reserved registers, and to fill the RAM if it has no image. */
import type { Span } from '../../model/source.js';
import type { Block } from '../../model/transfer.js';
import { fixedWord } from '../memory/addressing.js';
import type { InitialWord, Layout } from '../memory/layout.js';
import type { Effect } from '../legalise/lowered.js';
import { Cover, type Root } from '../select/cover.js';
import type { Router } from '../select/router.js';
import { Solver } from '../select/solver.js';
import { Algebra } from '../terms/algebra.js';
import { bundle } from './bundle.js';
import { emit } from './emit.js';
import type { Preset, SpareWord } from './inventory.js';
import { stepsBehind, USUAL_TIMING, type Task } from './order.js';
import { share } from './share.js';

/** The roots in their own order, each after the steps that it needs. */
function inTurn(roots: readonly Root[], { isLazy } = USUAL_TIMING): Task[] {
  const order = new Set<Task>();
  const visit = (task: Task): void => {
    for (const step of stepsBehind(task, isLazy)) if (!isLazy(step) && !order.has(step)) visit(step);
    order.add(task);
  };
  roots.forEach(visit);
  return [...order];
}

export function startUp(
  presets: readonly Preset[],
  layout: Layout,
  router: Router,
  span: Span,
  /** The words of RAM that it must store. */
  words: readonly InitialWord[],
): { block: Block; layout: Layout } {
  const terms = new Algebra(span);
  const reserved = presets
    .toSorted((a, b) => a.register - b.register)
    .map((preset) => ({
      ...preset,
      cell: preset.value === 0n ? undefined : { name: String(preset.value), file: preset.file, initial: 0n },
    }));
  const effects = reserved.flatMap(({ cell, value }): Effect[] =>
    cell
      ? [{ kind: 'assign', cell, value: terms.constant(value), need: cell.file.type.bits, span, note: cell.name }]
      : [],
  );
  const stores = words.map(({ memory, address, value }): Effect => ({
    kind: 'store',
    memory,
    ...fixedWord(terms, memory, address),
    value: terms.constant(value),
    need: memory.type.bits,
    span,
    note: String(value),
  }));
  const cover = new Cover(new Solver(router, terms, new Map(), { explore: 0 }), {
    terms,
    effects: [...stores, ...effects],
    after: new Map(),
  });
  // The pointer has not stepped yet, so even a word of a ring has a fixed address.
  const spareWord: SpareWord = (within, memory) => {
    const address = within.turnsWhole(memory)
      ? within.presetSlot(memory, within.reserveSlots(memory, 1), undefined)
      : within.reserve(memory, [undefined]);
    return fixedWord(terms, memory, address);
  };
  const emitted = emit(cover, inTurn(cover.roots), {
    layout,
    spareWord,
    reserved,
    reorder: (timing) => inTurn(cover.roots, timing),
  });
  return {
    block: bundle(share(emitted, 'roomy', false).block, router.machine.core, true).block,
    layout: emitted.layout,
  };
}
