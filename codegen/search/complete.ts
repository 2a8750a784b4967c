/** The last passes of a selection, whoever made it: pointers for the addresses that are still open, bundles, and the start-up code. */
import type { Span } from '../../model/source.js';
import type { Block } from '../../model/transfer.js';
import type { Incumbent } from '../alternatives/incumbent.js';
import { bundle } from '../bind/bundle.js';
import { assignPointers, type Addressed } from '../pointers/index.js';
import type { Param } from '../report/report.js';
import { Routers } from '../select/routers.js';
import { initialise, type StartUp } from './initialise.js';
import type { Lowering } from './lowering.js';

export interface Selection {
  readonly startUp: StartUp;
  readonly body: Block;
  readonly params: readonly Param[];
  /** For one that greedy binding has made: what it was made from, so that the scheduler can go on from it. */
  readonly origin?: Origin;
}

export interface Origin extends Pick<Incumbent, 'cellOf' | 'transfers'> {
  readonly lowering: Lowering;
  /** Where each of the transfers is in the selection's body. */
  readonly places: readonly number[];
}

export function complete(
  bound: Addressed,
  { params, solver }: Lowering,
  routers: Routers,
  span: Span,
): Selection & Pick<Origin, 'places'> {
  const { block, presets, layout, places } =
    solver.router.machine === routers.machine
      ? { ...bound, places: [...bound.block.transfers.keys()] }
      : assignPointers(bound, routers);
  const { block: body, places: bundled } = bundle(block, routers.machine.core, true);
  return { startUp: initialise(presets, layout, routers, span), body, params, places: places.map((at) => bundled[at]) };
}
