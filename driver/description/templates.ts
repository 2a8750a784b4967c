/** The templates and conflicts of a core in its own names, which flattening would replace with those of its making. */
import { conflictGraph, coverWithCliques } from '../../codegen/machine/conflict-graph.js';
import type { Conflict, ConflictGraph } from '../../codegen/machine/conflict-graph.js';
import { deriveTemplates, wiresFrom } from '../../codegen/machine/templates.js';
import { routeOf, type Core, type RegisterFile, type View } from '../../model/core.js';
import { choicesOf, maskOf, type Argument, type TableEntry } from '../../model/instruction-table.js';
import type { Template, Wire } from '../../model/transfer.js';

/** Something that an instruction can set going, and the bits of the operand that choose it, if one does. */
interface Use {
  readonly template: string;
  readonly choosing: bigint;
}

const partsOf = (argument: Argument): string[] => choicesOf(argument).map(({ part }) => part);

export class OwnTemplates {
  readonly templates: readonly Template[];
  /** Each view stands as a file. */
  private readonly wired: Core;
  /** What the table has: `TEMPLATE`, `TEMPLATE INPUT SOURCE`, `SOURCE > FILE` and, of an op, `TEMPLATE >> FILE`. */
  private readonly tabled = new Set<string>();
  private readonly uses: readonly Use[][];

  constructor(private readonly core: Core) {
    const asFile = (view: View): RegisterFile => ({ ...view, kind: 'file', writes: 1, reads: undefined });
    this.wired = { ...core, files: [...core.files, ...core.views.map(asFile)] };
    this.uses = core.table?.entries.map((entry) => this.note(entry)) ?? [];
    const all = deriveTemplates(this.wired);
    this.templates = core.table ? all.flatMap((template) => this.inTable(template)) : all;
  }

  /** The files and views that a part's result can be written to. */
  wiresFrom(name: string): Wire[] {
    const { core } = this;
    return wiresFrom(this.wired, core.parts.get(name)!).filter(
      ({ file, bus }) =>
        !core.table || (this.tabled.has(`${name} > ${file.name}`) && routeOf(core, name, file) === (bus ?? name)),
    );
  }

  /** The parts that can read a unit, a memory or an input port within the same instruction. */
  chainedTo(name: string): string[] {
    if (!['unit', 'memory', 'input'].includes(this.core.parts.get(name)!.kind)) return [];
    const readers = this.templates.filter(({ inputs }) => inputs.some(({ sources }) => sources.includes(name)));
    return [...new Set(readers.map(({ part }) => part.name))];
  }

  /** A table settles the deliveries of each instruction, so its graph has only issues. */
  conflicts(): ConflictGraph {
    if (!this.core.table) return conflictGraph(this.wired, this.templates);
    const together = new Set(
      this.uses.flatMap((uses) =>
        uses.flatMap((a) => uses.flatMap((b) => (a.choosing & b.choosing ? [] : `${a.template} ${b.template}`))),
      ),
    );
    const issues = this.templates.filter(({ kind }) => kind !== 'move');
    const edges = issues.flatMap((later, b) =>
      issues.slice(0, b).flatMap((earlier, a): Conflict[] => {
        if (together.has(`${earlier.name} ${later.name}`)) return [];
        return [{ between: [a, b], over: [earlier.part === later.part ? later.part.name : 'table'] }];
      }),
    );
    const vertices = issues.map(({ name, formats }) => ({ name, offset: 0, modes: new Map(), formats }));
    return { vertices, edges, cliques: coverWithCliques(vertices.length, edges), limits: [] };
  }

  private note({ actions }: TableEntry): Use[] {
    const { core, tabled } = this;
    const uses: Use[] = [];
    const reads = (template: string, input: string, argument: Argument): void => {
      for (const part of partsOf(argument)) tabled.add(`${template} ${input} ${part}`);
    };
    for (const action of actions) {
      if (action.kind === 'move') {
        const [to, from] = action.args;
        for (const target of new Set(partsOf(to))) {
          if (core.parts.get(target)!.kind === 'output') reads(`${target}.send`, 'data', from);
          else
            for (const source of partsOf(from)) {
              tabled.add(`${source} > ${target}`);
              for (const one of actions)
                if (one.kind === 'issue' && one.unit === source) tabled.add(`${source}.${one.op} >> ${target}`);
            }
        }
      } else {
        const [template, inputs] =
          action.kind === 'issue'
            ? [`${action.unit}.${action.op}`, action.inputs]
            : [`${action.memory}.${action.args.length > 1 ? 'write' : 'read'}`, ['address', 'data']];
        action.args.forEach((argument, at) => reads(template, inputs[at], argument));
        uses.push({ template, choosing: 0n });
      }
      for (const argument of action.args)
        for (const part of partsOf(argument)) {
          const { kind } = core.parts.get(part)!;
          if (kind !== 'input' && kind !== 'output') continue;
          const choosing = 'operand' in argument ? maskOf(argument.operand) : 0n;
          uses.push({ template: `${part}.${kind === 'input' ? 'receive' : 'send'}`, choosing });
        }
    }
    for (const { template } of uses) tabled.add(template);
    return uses;
  }

  /** With only the sources and destinations that some instruction gives it. */
  private inTable(template: Template): Template[] {
    const { kind, name, part } = template;
    const wires = (template.wires.length > 0 ? this.wiresFrom(part.name) : []).filter(
      ({ file }) => kind !== 'op' || this.tabled.has(`${name} >> ${file.name}`),
    );
    if (kind === 'move') return wires.length > 0 ? [{ ...template, wires }] : [];
    const inputs = template.inputs.map((input) => ({
      ...input,
      sources: input.sources.filter((source) => this.tabled.has(`${name} ${input.name} ${source}`)),
    }));
    return this.tabled.has(name) ? [{ ...template, inputs, wires }] : [];
  }
}
