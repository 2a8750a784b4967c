/** Parts of a core that no program can put to use. */
import type { Core } from '../../model/core.js';
import type { Template } from '../../model/transfer.js';
import { flatten } from '../flatten/index.js';
import { deriveTemplates } from './templates.js';

export interface Unreachable {
  readonly part: string;
  readonly reason:
    'nothing writes it' | 'nothing that it gives reaches an output' | 'no format steers it with its operands';
}

/** Of a core as it is described. Flattening makes parts of its own, which are nobody's concern. */
export function unusableParts(described: Core): Unreachable[] {
  const core = flatten(described);
  const all = unreachableParts(core, deriveTemplates(core));
  return core === described
    ? all
    : all.filter(({ part }) => ['file', 'memory', 'input'].includes(described.parts.get(part)?.kind ?? ''));
}

export function unreachableParts(core: Core, templates: readonly Template[]): Unreachable[] {
  const usable = templates.filter(({ inputs }) => inputs.every(({ sources }) => sources.length > 0));
  const feeds = new Map([...core.parts.keys()].map((name) => [name, new Set<string>()]));
  for (const { part, inputs, wires } of usable) {
    for (const source of inputs.flatMap(({ sources }) => sources)) feeds.get(part.name)!.add(source);
    for (const { file, bus } of wires) {
      feeds.get(file.name)!.add(bus ?? part.name);
      if (bus !== undefined) feeds.get(bus)!.add(part.name);
    }
  }
  const useful = new Set(core.outputs.map(({ name }) => name));
  for (const name of useful) for (const source of feeds.get(name)!) useful.add(source);
  const unwritten = (name: string): boolean => [...feeds.get(name)!].every((source) => source === name);
  return [
    ...[...core.parts.values()].flatMap(({ name: part, kind }): Unreachable[] => {
      if (!useful.has(part)) return [{ part, reason: 'nothing that it gives reaches an output' }];
      return kind === 'file' && unwritten(part) ? [{ part, reason: 'nothing writes it' }] : [];
    }),
    ...templates
      .filter((template) => !usable.includes(template))
      .map(({ name }): Unreachable => ({ part: name, reason: 'no format steers it with its operands' })),
  ];
}
