/** What one solver finds out about a core, which spares the next the trouble. */
import { Recipes, type Shallow } from './recipes.js';
import type { Router } from './router.js';

export interface Lore {
  readonly recipes: Recipes;
  readonly shapes: Map<string, number>;
  /** The keys of shapes that have no rule. */
  readonly hopeless: Set<number>;
}

const lores = new WeakMap<Router, Lore>();

export function loreOf(router: Router, shallow: Shallow): Lore {
  if (!lores.has(router))
    lores.set(router, { recipes: new Recipes(router, shallow), shapes: new Map(), hopeless: new Set() });
  return lores.get(router)!;
}
