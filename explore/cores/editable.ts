/** The edits know files, units, buses and memories that work one to an issue. A core with more is refused whole. */
import { chainedParts, type Core } from '../../model/core.js';
import { cannotEdit } from '../../model/diagnostics/core-sizing.js';
import { badInput, type Diagnostic } from '../../model/diagnostics/diagnostic.js';
import type { Span } from '../../model/source.js';

/** The first of each feature that stands in the way. */
export function obstaclesIn(core: Core): Diagnostic[] {
  const first = (feature: string, [one]: readonly { name: string; span: Span }[]): Diagnostic[] =>
    one ? [cannotEdit(one.span, core.name, `${feature}, such as \`${one.name}\``)] : [];
  // Nothing else can be changed while a table fixes the machine code, so the rest would only be noise.
  if (core.table) return [cannotEdit(core.table.span, core.name, 'an instruction table')];
  return [
    ...(core.sequencer.fixed ? [cannotEdit(core.span, core.name, 'a fixed pass')] : []),
    ...first('a view', core.views),
    ...first(
      'a further result',
      core.units.flatMap(({ results = [] }) => results),
    ),
    ...first('a part that is read within the same instruction', chainedParts(core)),
    ...first(
      'a rotating memory',
      core.memories.filter(({ rotates }) => rotates),
    ),
    ...first('a condition', core.conditions),
  ];
}

export function requireEditable(core: Core): void {
  const obstacles = obstaclesIn(core);
  if (obstacles.length > 0) throw badInput(...obstacles);
}
