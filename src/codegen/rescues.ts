/** Which other plans might succeed where one was refused. */
import { neighbours } from './neighbours.js';
import type { Plan } from './plan.js';
import type { Refusal, Selector } from './selection.js';

/** For each pass of selection, the choices that bear on its refusals, the likeliest first. */
const CURES: Readonly<Record<Refusal['pass'], readonly (keyof Plan)[]>> = {
  placing: ['words', 'scalarise', 'rescale', 'sums', 'explore', 'keep', 'rehome'],
  lowering: ['ring', 'step', 'keep', 'addresses', 'rehome'],
  covering: ['rescale', 'addresses', 'words', 'ring', 'scalarise', 'sums', 'explore', 'rehome', 'keep', 'step', 'bias'],
  emitting: [
    'ring',
    'keep',
    'share',
    'snapshots',
    'order',
    'addresses',
    'rehome',
    'sums',
    'words',
    'scalarise',
    'explore',
    'rescale',
    'step',
  ],
};

/** How far a plan got. */
export const progressOf = ({ pass }: Refusal): number => Object.keys(CURES).indexOf(pass);

export function rescues(plan: Plan, { pass }: Refusal, selector: Selector): Plan[] {
  const others = neighbours(plan, selector, undefined);
  return CURES[pass].flatMap((choice) => others.filter((other) => other[choice] !== plan[choice]));
}
