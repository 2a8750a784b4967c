/** From the text of a system's YAML or JSON to a checked `System`, with its cores and kernels. */
import { tooSmall, wrongShape } from '../../model/diagnostics/cores.js';
import { badInput, type Diagnostic } from '../../model/diagnostics/diagnostic.js';
import { unknownFormat } from '../../model/diagnostics/regression.js';
import * as report from '../../model/diagnostics/systems.js';
import type { SourceFile, Span } from '../../model/source.js';
import { hyperperiodOf, type Resource, type Stream, type System, type Task } from '../../model/system.js';
import { readNamed } from '../bundled.js';
import { isNothing, itemsOf, ValueReader, wholeNumber, type Located, type NamedEntry } from '../core/values.js';
import { parseYaml } from '../core/yaml-tree.js';
import { limits } from '../limits.js';
import { ConnectionReader } from './connections.js';
import { NamedFiles } from './named-files.js';
import { systemLimits, systemSchema } from './schema.js';

/** A path, or the name of a bundled system. */
export const loadSystem = (nameOrPath: string): System =>
  parseSystem(readNamed('systems', nameOrPath, report.unknownSystem));

/** Throws `badInput` with every fault found: this file's first, in order. */
export function parseSystem(source: SourceFile): System {
  const problems: Diagnostic[] = [];
  const system = new SystemReader(source, new ValueReader(problems)).system();
  if (problems.length === 0) return system;
  const place = ({ span }: Diagnostic): number => (span?.file === source ? span.start : source.text.length);
  const shown = problems.sort((a, b) => place(a) - place(b)).slice(0, limits.diagnostics);
  // The readers of values are those of cores, and send people to the cores' page for a limit.
  const { hint } = report.systemLimit(system.span, '', 0);
  throw badInput(...shown.map((one) => (one.code === 'MF306' && one.span?.file === source ? { ...one, hint } : one)));
}

const listOf = (owner: Located | undefined): Located[] =>
  !owner || isNothing(owner.node)
    ? []
    : itemsOf(owner.node).map((node, at) => ({ node, path: `${owner.path}[${at}]`, span: node.span }));

class SystemReader {
  private readonly files: NamedFiles;
  private readonly resources: (Resource & { links: Set<number> })[] = [];
  private readonly resourceNamed = new Map<string, number>();
  private readonly tasks: Task[] = [];
  private readonly broken = new Set<string>();
  private readonly messages: Located[] = [];
  private hasCore = false;

  constructor(
    private readonly source: SourceFile,
    private readonly read: ValueReader,
  ) {
    this.files = new NamedFiles(read, source);
  }

  system(): System {
    const { read, tasks } = this;
    const node = parseYaml(this.source, read.problems, systemLimits);
    const format = node.kind === 'mapping' ? node.entries.get('format') : undefined;
    if (format && wholeNumber(format.value) !== 1) throw badInput(unknownFormat(format.value.span, 'systems'));
    const start: Span = { file: this.source, start: 0, end: 0 };
    const { written } = read.fields({ node, path: '', span: start }, systemSchema.system);
    const name = written.name && read.word(written.name);
    for (const entry of this.section(written.resources, 'dsp: { cost: 10 }', 'resources')) this.addResource(entry);
    for (const link of listOf(written.links)) this.addLink(link, true);
    for (const link of listOf(written['one-way'])) this.addLink(link, false);
    this.addApplications(this.section(written.applications, 'main: { tasks: { filter: { time: 8 } } }', 'tasks'));

    const isBuilt = read.entries(written.outputs).length > 0 && tasks.every(({ kernel }) => kernel);
    const connections = new ConnectionReader(read, tasks, this.broken, isBuilt);
    const [inputs, outputs] = this.streams(connections, written);
    this.requireAtMost(this.messages, 'messages');
    const messages = this.messages.flatMap((entry) => connections.message(entry) ?? []);
    if (isBuilt && read.problems.length === 0) {
      connections.requireAllFed();
      // It will be the name of a Verilog module.
      read.identifier(name!);
      const other = tasks.find(({ period }) => period !== tasks[0].period);
      if (other) read.problems.push(report.periodsDiffer(other.span, tasks[0].name, other.name));
    }
    return {
      name: name?.text ?? '',
      span: name?.span ?? start,
      resources: this.resources,
      tasks,
      messages,
      inputs,
      outputs,
    };
  }

  private section(owner: Located | undefined, example: string, limit: 'resources' | 'tasks'): NamedEntry[] {
    if (owner && isNothing(owner.node)) this.read.problems.push(report.emptySection(owner.span, owner.path, example));
    return this.requireAtMost(this.read.entries(owner), limit);
  }

  private requireAtMost<Entry extends { span: Span }>(
    entries: Entry[],
    what: 'resources' | 'tasks' | 'messages',
  ): Entry[] {
    const limit = systemLimits[what];
    if (entries.length > limit) throw badInput(report.systemLimit(entries[limit].span, `the number of ${what}`, limit));
    return entries;
  }

  private addResource(entry: NamedEntry): void {
    const { name, span } = entry;
    const { values, written } = this.read.fields(entry, systemSchema.resource);
    if (written.core && written.hop) this.read.problems.push(report.carrierCannotRun(written.core.span, name));
    if (written.core) this.read.identifier({ kind: 'scalar', text: name, span });
    this.hasCore ||= written.core !== undefined;
    const core = written.core && this.files.core(written.core);
    this.resourceNamed.set(name, this.resources.length);
    this.resources.push({ name, cost: values.cost ?? 0, hop: values.hop, core, links: new Set() });
  }

  private resource(name: string, span: Span): number | undefined {
    const found = this.resourceNamed.get(name);
    if (found === undefined && this.resources.length > 0)
      this.read.problems.push(report.unknownName(span, name, 'resource', this.resourceNamed.keys()));
    return found;
  }

  private addLink({ node }: Located, isBothWays: boolean): void {
    const items = itemsOf(node);
    const names = items.filter((item) => item.kind === 'scalar');
    if (items.length !== 2 || names.length !== 2 || names[0].text === names[1].text)
      return void this.read.problems.push(report.notALink(node.span));
    const [from, to] = names.map(({ text, span }) => this.resource(text, span));
    if (from === undefined || to === undefined) return;
    this.resources[from].links.add(to);
    if (isBothWays) this.resources[to].links.add(from);
  }

  private addApplications(entries: readonly NamedEntry[]): void {
    const { read, tasks } = this;
    const seen = new Map<string, Span>();
    const applications = entries.map((entry) => ({ ...entry, ...read.fields(entry, systemSchema.application) }));
    const timed = applications.find(({ written }) => written.period);
    for (const { name: application, span, values, written } of applications) {
      if (timed && !written.period) read.problems.push(report.periodMissing(span, application, timed.name));
      for (const entry of this.section(written.tasks, 'filter: { time: 8 }', 'tasks')) {
        const earlier = seen.get(entry.name);
        if (earlier) read.problems.push(report.nameTaken(entry.span, entry.name, 'task', earlier));
        seen.set(entry.name, entry.span);
        const { period, deadline } = values;
        tasks.push({ name: entry.name, span: entry.span, application, period, deadline, ...this.work(entry) });
      }
      this.requireAtMost(tasks, 'tasks');
      this.messages.push(...listOf(written.messages));
    }
    if (timed && hyperperiodOf(tasks) > Number.MAX_SAFE_INTEGER)
      read.problems.push(
        report.systemLimit(timed.span, 'the least common multiple of the periods', Number.MAX_SAFE_INTEGER),
      );
  }

  private work(entry: NamedEntry): Pick<Task, 'times' | 'kernel'> {
    const { read, resources } = this;
    const before = read.problems.length;
    const { written } = read.fields(entry, systemSchema.task);
    const { time, kernel: path } = written;
    const times = new Map<number, number>();
    if (!time === !path && read.problems.length === before)
      read.problems.push(report.timeOrKernel(entry.span, entry.name));
    if (path && !this.hasCore) read.problems.push(report.nowhereToRun(entry.span, entry.name, 'with a `core`'));
    const kernel = this.files.kernel(written);
    if (time?.node.kind === 'mapping') {
      for (const option of this.section(time, 'dsp: 8', 'resources')) {
        const [resource, cycles] = [this.resource(option.name, option.span), this.cycles(option)];
        if (resource === undefined) continue;
        if (resources[resource].hop === undefined) times.set(resource, cycles);
        else read.problems.push(report.carrierCannotRun(option.span, option.name));
      }
    } else if (time) {
      const cycles = this.cycles(time);
      resources.forEach(({ hop }, resource) => hop === undefined && times.set(resource, cycles));
      if (times.size === 0 && resources.length > 0)
        read.problems.push(report.nowhereToRun(entry.span, entry.name, 'with no `hop`'));
    }
    if (!kernel && (path || !time)) this.broken.add(entry.name);
    return { times, kernel };
  }

  private cycles({ node, path }: Located): number {
    const value = wholeNumber(node);
    if (value === undefined) this.read.problems.push(wrongShape(node.span, path, 'number'));
    else if (value < 0) this.read.problems.push(tooSmall(node.span, path, 0));
    else if (value > systemLimits.cycles)
      this.read.problems.push(report.systemLimit(node.span, path, systemLimits.cycles));
    return value ?? 0;
  }

  private streams(connections: ConnectionReader, written: { inputs?: Located; outputs?: Located }): Stream[][] {
    const seen = new Map<string, Span>();
    return (['inputs', 'outputs'] as const).map((side) =>
      this.read.named(written[side]).map((entry) => {
        const earlier = seen.get(entry.name);
        if (earlier) this.read.problems.push(report.nameTaken(entry.span, entry.name, 'stream', earlier));
        seen.set(entry.name, entry.span);
        return connections.stream(entry, side);
      }),
    );
  }
}
