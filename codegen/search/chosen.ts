/** The selection of an unrolled kernel that the scheduler makes among its alternatives. */
import type { RegisterFile } from '../../model/core.js';
import { wrapTo } from '../../model/integers.js';
import type { Span } from '../../model/source.js';
import { chooseAlternatives, type ChosenBlock, type Request } from '../alternatives/index.js';
import type { Preset } from '../bind/inventory.js';
import type { Routers } from '../select/routers.js';
import { complete, type Selection } from './complete.js';
import type { Lowering } from './lowering.js';

export interface Chosen {
  /** It has no schedule yet if pointers have been added. */
  readonly found?: { readonly selection: Selection; readonly block?: ChosenBlock };
  readonly isCutShort: boolean;
  readonly work: number;
}

export function chooseSelection(
  lowering: Lowering,
  routers: Routers,
  span: Span,
  request: Omit<Request, 'free' | 'pointers'>,
): Chosen {
  const { lowered, usage, pointers } = lowering;
  const written = lowered.effects.flatMap((effect) => (effect.kind === 'assign' ? effect.cell : []));
  const given = [...usage.keys()].flatMap((term) =>
    term.op === 'carried' && !written.includes(term.cell) ? term.cell : [],
  );
  const free = (file: RegisterFile): number => file.size - given.filter((cell) => cell.file === file).length;
  const { found, ...outcome } = chooseAlternatives(lowering, { ...request, free, pointers });
  if (!found) return outcome;
  const presets: Preset[] = [];
  const count = (file: RegisterFile): number => presets.filter((preset) => preset.file === file).length;
  const { block, layout } = found(({ initial }, file) => {
    presets.push({ file, register: count(file), value: wrapTo(initial!, file.type) });
    return count(file) - 1;
  });
  const reserved = new Map(routers.machine.core.files.map((file) => [file, count(file)]));
  const selection = complete(
    { block: { transfers: block.transfers, reserved }, presets, layout },
    lowering,
    routers,
    span,
  );
  const isSame =
    !routers.machine.hasLateInputs &&
    selection.body.transfers.every((transfer, at) => transfer === block.transfers[at]);
  return { ...outcome, found: { selection, block: isSame ? block : undefined } };
}
