/** A chain is a result that is an operand in the same instruction. It takes one cycle, and cannot lead back to itself. */
import type { Core, Memory, Unit } from '../../model/core.js';
import { chainInCircle, slowChain } from '../../model/diagnostics/chips.js';
import type { Diagnostic } from '../../model/diagnostics/diagnostic.js';

export function checkChains({ units, memories, outputs, parts }: Core, problems: Diagnostic[]): void {
  const producers = (names: readonly string[]): (Unit | Memory)[] =>
    names.flatMap((name) => {
      const part = parts.get(name)!;
      return part.kind === 'unit' ? (parts.get(part.owner ?? name) as Unit) : part.kind === 'memory' ? part : [];
    });
  const operandsOf = (part: Unit | Memory): readonly string[] =>
    part.kind === 'unit' ? part.inputs.flatMap(({ sources }) => sources) : part.address;
  for (const part of [...units, ...memories, ...outputs]) {
    const names =
      part.kind === 'output' ? part.from : [...operandsOf(part), ...(part.kind === 'memory' ? part.data : [])];
    const isSlow = part.kind !== 'output' && part.latency > 1;
    const slow = names.find(
      (name) => !['file', 'immediate'].includes(parts.get(name)!.kind) && (isSlow || producers([name])[0]?.latency > 1),
    );
    if (slow) problems.push(slowChain(part.span, part.name, slow));
  }
  const done = new Set<Unit | Memory>();
  const visit = (part: Unit | Memory, path: readonly (Unit | Memory)[]): void => {
    if (path.includes(part))
      problems.push(
        chainInCircle(
          part.span,
          [...path.slice(path.indexOf(part)), part].map(({ name }) => name),
        ),
      );
    if (done.size === done.add(part).size) return;
    for (const source of new Set(producers(operandsOf(part)))) visit(source, [...path, part]);
  };
  for (const part of [...units, ...memories]) visit(part, []);
}
