/** The core that a seed stands for: a bundled target, one from a folder, or a random one. */
import { readdirSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { obstaclesIn } from '../../explore/cores/editable.js';
import { bundledTargets, loadCore } from '../../frontend/targets.js';
import { readSource } from '../../frontend/text.js';
import type { Core } from '../../model/core.js';
import { ableCoreText } from '../support/able-core.js';
import type { Dice } from '../support/dice.js';
import { coreFromText, randomCoreText } from '../support/random-core.js';
import { variedCoreText } from '../support/varied-core.js';

export interface Target {
  readonly text: string;
  readonly core: Core;
}

/** A core, or a family of random ones. */
export interface CoreSource {
  readonly name: string;
  draw(dice: Dice): Target;
}

export const targetOf = (text: string): Target => ({ text, core: coreFromText(text) });

function fromFile(path: string): CoreSource {
  const target = targetOf(readSource(path).text);
  return { name: basename(path, extname(path)), draw: () => target };
}

/** Cores that can run any kernel. Some have memories with several ports, and a pinned encoding. */
export const ABLE: CoreSource = {
  name: 'able',
  draw(dice) {
    const seed = dice.below(2 ** 31);
    const text = ableCoreText(seed, dice.pick([16, 16, 18, 24, 24, 32, 32, 37, 48]));
    return targetOf(dice.chance(0.25) ? variedCoreText(text, seed) : text);
  },
};

/** Cores with arbitrary ops, widths and wires, which run little but their own witnesses. */
export const WILD: CoreSource = { name: 'wild', draw: (dice) => targetOf(randomCoreText(dice.below(2 ** 31))) };

/** Witnesses are built from plain templates, each of which reads its operands as it is issued. */
const isPlain = (core: Core): boolean =>
  obstaclesIn(core).length === 0 && core.units.every(({ inputs }) => inputs.every(({ cycle }) => !cycle));

export const bundledCores = (): CoreSource[] =>
  [...bundledTargets().values()].filter((path) => isPlain(loadCore(path))).map(fromFile);

export const coresIn = (folder: string): CoreSource[] =>
  readdirSync(folder)
    .filter((file) => /\.ya?ml$/.test(file))
    .sort()
    .map((file) => fromFile(join(folder, file)));

/**
 * Of every twelve seeds, five take bundled targets, three the folder's cores, three able cores and one a wild core.
 * Able cores stand in for a group that is empty, which leaves the other seeds as they are.
 */
export function rota(folder: readonly CoreSource[], wild: boolean) {
  const groups: [readonly CoreSource[], number][] = [
    [bundledCores(), 5],
    [folder, 3],
    [[ABLE], 3],
    [wild ? [WILD] : [], 1],
  ];
  const slots = groups.flatMap(([cores, share]) => Array.from({ length: share }, (_, at) => ({ cores, share, at })));
  const sourceOf = (seed: number): CoreSource => {
    const { cores, share, at } = slots[seed % slots.length];
    return cores.length > 0 ? cores[(Math.floor(seed / slots.length) * share + at) % cores.length] : ABLE;
  };
  return { sourceOf, names: groups.flatMap(([cores]) => cores.map(({ name }) => name)) };
}
