/** The one name space of a core's parts, and which kinds of part may be named where. */
import type { Part } from '../../model/core.js';
import * as report from '../../model/diagnostics/cores.js';
import { lineOf, type Span } from '../../model/source.js';
import { isNothing, type Located, type NamedEntry, type ValueReader } from './values.js';
import type { YamlScalar } from './yaml-tree.js';

type Kind = Part['kind'];

export const busSourceKinds: readonly Kind[] = ['unit', 'memory', 'input', 'immediate', 'file', 'view'];
export const operandKinds: readonly Kind[] = ['file', 'immediate', 'view', 'unit', 'memory', 'input'];
export const fileSourceKinds: readonly Kind[] = [...busSourceKinds, 'bus'];
export const steeredKinds: readonly Kind[] = ['unit', 'memory', 'input', 'output', 'immediate'];

/** A hint searches every name, so a file full of faults gets hints for the first ones only. */
const mostHints = 100;

export class NameSpace {
  private readonly declared = new Map<string, { kind: Kind; span: Span }>();

  constructor(
    private readonly read: ValueReader,
    sections: Record<Kind, readonly NamedEntry[]>,
  ) {
    const inFileOrder = (Object.keys(sections) as Kind[])
      .flatMap((kind) => sections[kind].map(({ name, span }) => ({ kind, name, span })))
      .sort((a, b) => a.span.start - b.span.start);
    for (const { kind, name, span } of inFileOrder) {
      const first = this.declared.get(name);
      if (first) read.problems.push(report.duplicatePart(span, name, first.kind, lineOf(first.span)));
      else this.declared.set(name, { kind, span });
    }
  }

  kindOf(name: string): Kind | undefined {
    return this.declared.get(name)?.kind;
  }

  /** The parts that a list names, each once. */
  sources(list: Located | undefined, allowed: readonly Kind[], emptiness: 'may be empty' | 'required'): string[] {
    if (!list) return [];
    if (isNothing(list.node) && !(list.node.kind === 'scalar' && this.declared.has(list.node.text))) {
      if (emptiness === 'required') this.read.problems.push(report.emptyEntry(list.span, list.path));
      return [];
    }
    const names = this.read.names(list);
    for (const name of names) this.resolves(name, list.path, allowed);
    return [...new Set(names.map(({ text }) => text))];
  }

  resolves({ text, span }: YamlScalar, owner: string, allowed: readonly Kind[]): boolean {
    const part = this.declared.get(text);
    if (part && allowed.includes(part.kind)) return true;
    if (part) {
      this.read.problems.push(report.wrongKindOfPart(span, text, part.kind, owner, allowed));
    } else {
      const candidates = this.read.problems.length > mostHints ? [] : [...this.declared];
      const known = candidates.filter(([, { kind }]) => allowed.includes(kind)).map(([name]) => name);
      this.read.problems.push(report.unknownPart(span, text, owner, known));
    }
    return false;
  }
}
