/** Where a value goes that would not survive in its register until its user: a roomier file, a word of RAM, or nowhere. */
import type { Memory, RegisterFile } from '../../model/core.js';
import type { Step } from '../select/cover.js';
import type { Router } from '../select/router.js';
import { bitsAfter } from '../select/routes.js';
import { EXACT, isApplication, type Need } from '../terms/term.js';
import type { Whereabouts } from './inventory.js';

export type Spill = RegisterFile | Memory | 'recompute';

/** What a spill is asked to keep: the whole value if it can, else what the users need. */
export function keptBits(step: Step, spill: RegisterFile | Memory): Need {
  const whole =
    step.options.every((option) => option.bits === EXACT) && bitsAfter(EXACT, step.term.range, spill.type) === EXACT;
  return whole ? EXACT : Math.min(step.options[0].bits, Math.max(0, ...step.users.map((use) => use.need)));
}

/** The cheapest that has not been tried. `hasRoom` says whether a file could have kept the value since a transfer. */
export function nextSpill(
  router: Router,
  step: Step,
  { results, copies }: Whereabouts,
  tried: readonly Spill[],
  hasRoom: (file: RegisterFile, since: number) => boolean,
): Spill | undefined {
  const { core } = router.machine;
  const from =
    results.length > 0
      ? router.graph.outlet(results[0].entry.template.part, results[0].bits === EXACT)
      : router.graph.holding(copies[0].file, true);
  const roomy = (file: RegisterFile): boolean =>
    results.length > 0 &&
    !file.isChain &&
    hasRoom(file, results[0].entry.index) &&
    !copies.some((copy) => copy.file === file);
  const cost = (home: RegisterFile | Memory): number => {
    const need = keptBits(step, home);
    const back = step.users.map((use) =>
      router.network(step.term.range, use.need).distance(router.graph.holding(home, need === EXACT), use.sources),
    );
    return router.network(step.term.range, need).distance(from, [home]) + Math.min(...back);
  };
  const homes = [
    ...core.files.filter(roomy),
    ...core.memories.filter((memory) => memory.data.length > 0 && !tried.includes(memory)),
  ];
  const costs = new Map(homes.map((home) => [home, cost(home)]));
  const [best] = homes.filter((home) => costs.get(home)! < Infinity).sort((a, b) => costs.get(a)! - costs.get(b)!);
  const { term } = step;
  const repeatable = isApplication(term) || (term.op === 'load' && !term.volatile);
  return best ?? (repeatable && !tried.includes('recompute') ? 'recompute' : undefined);
}
