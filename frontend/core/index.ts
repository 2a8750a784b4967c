/** From the text of a core's YAML to a checked `Core`. */
import { unitsAndResults, type Core, type Part } from '../../model/core.js';
import * as chips from '../../model/diagnostics/chips.js';
import * as report from '../../model/diagnostics/cores.js';
import { badInput, type Diagnostic, type MicrofoldError } from '../../model/diagnostics/diagnostic.js';
import type { SourceFile, Span } from '../../model/source.js';
import { checkChains } from './chains.js';
import { readEncoding } from './encoding.js';
import { readHost } from './host.js';
import { coreLimits } from './limits.js';
import { NameSpace } from './name-space.js';
import { MAIN_RESULT, PartReader, placeholderType } from './parts.js';
import { coreSchema } from './schema.js';
import { readTable } from './table/index.js';
import { ValueReader, wholeNumber, type Located } from './values.js';
import { parseYaml } from './yaml-tree.js';

export { coreLimits };

const mostProblemsShown = 20;

/** Throws `badInput` with every fault found, in the order of the file. */
export function parseCore(source: SourceFile): Core {
  const problems: Diagnostic[] = [];
  const core = readCore(source, new ValueReader(problems));
  if (problems.length > 0) throw rejection(problems);
  return core;
}

function readCore(source: SourceFile, read: ValueReader): Core {
  const node = parseYaml(source, read.problems);
  const format = node.kind === 'mapping' ? node.entries.get('format') : undefined;
  // Nothing else in a file of another format can be judged.
  if (format && wholeNumber(format.value) !== 1) throw badInput(report.unknownCoreFormat(format.value.span));

  const schema = coreSchema();
  const start: Span = { file: source, start: 0, end: 0 };
  const { values, written } = read.fields({ node, path: '', span: start }, schema.core);
  const name = written.name && read.word(written.name);
  if (name) read.identifier(name);
  const sequencer = written.sequencer ?? { node: { kind: 'empty', span: start }, path: 'sequencer', span: start };
  const sequencing = read.fields(sequencer, schema.sequencer);
  const { words = 1, loops = 0 } = sequencing.values;
  const isSet = (flag: Located | undefined): boolean => flag !== undefined && read.flag(flag);
  const fixed = isSet(sequencing.written.fixed);
  if (fixed && loops > 0) read.problems.push(chips.exclusiveKeys(sequencing.written.fixed!.span, 'fixed', 'loops'));

  const sections = {
    immediate: read.named(written.immediates),
    file: read.named(written.registers),
    bus: read.named(written.buses),
    unit: read.named(written.units),
    memory: read.named(written.memories),
    input: read.named(written.inputs),
    output: read.named(written.outputs),
  };
  const views = sections.file.map((file) => read.named(read.child(file, 'views')));
  const results = sections.unit.flatMap((unit) =>
    read.named(read.child(unit, 'results')).map((result) => {
      if (result.name === MAIN_RESULT) read.problems.push(chips.resultNamedResult(result.span));
      return { ...result, name: `${unit.name}.${result.name}` };
    }),
  );
  const named = { ...sections, view: views.flat(), unit: [...sections.unit, ...results] };
  const formatEntries = read.named(written.formats);
  requireAtMost(Object.values(named).flat(), 'the number of parts', coreLimits.parts);
  requireAtMost(formatEntries, 'the number of formats', coreLimits.formats);

  const defaultType = values.word ? { bits: values.word, signed: true } : written.word && placeholderType;
  const names = new NameSpace(read, named);
  const reader = new PartReader(read, schema, names, defaultType);
  reader.declare([...sections.unit, ...sections.memory]);
  for (const result of results) reader.declareResult(result);
  const files = sections.file.map((entry) => reader.file(entry));
  const inputs = sections.input.map((entry) => reader.input(entry));
  const lists = {
    immediates: sections.immediate.map((entry) => reader.immediate(entry)),
    files,
    views: views.flatMap((entries, at) => entries.map((entry) => reader.view(entry, files[at]))),
    buses: sections.bus.map((entry) => reader.bus(entry)),
    units: sections.unit.map((entry) => reader.unit(entry)),
    memories: sections.memory.map((entry) => reader.memory(entry)),
    inputs,
    outputs: sections.output.map((entry) => reader.output(entry)),
  };
  if (lists.memories.reduce((total, { depth }) => total + depth, 0) > coreLimits.memoryWords) {
    read.problems.push(report.coreLimit(written.memories!.span, 'the depth of all memories', coreLimits.memoryWords));
  }
  const [rotating, ...others] = lists.memories.filter(({ rotates }) => rotates);
  const contrary = others.find(({ rotates }) => rotates !== rotating.rotates);
  if (contrary) read.problems.push(chips.contraryRotation(contrary.span, contrary.name, rotating.name));
  const parts: Part[] = Object.values({ ...lists, units: unitsAndResults(lists) }).flat();
  const core: Core = {
    name: name?.text ?? '',
    span: name?.span ?? start,
    sequencer: {
      words,
      loops,
      ...(fixed && { fixed }),
      ...(isSet(sequencing.written.distinctEnds) && { distinctEnds: true }),
    },
    ...lists,
    formats: formatEntries.map((entry) => reader.format(entry)),
    conditions: read.named(written.conditions).map((entry) => reader.condition(entry, files)),
    parts: new Map(parts.map((part) => [part.name, part])),
    ...(written.host && { host: readHost(read, schema, names, written.host, lists.memories) }),
  };
  for (const key of ['formats', 'encoding'] as const)
    if (written.instructions && written[key])
      read.problems.push(chips.exclusiveKeys(written[key].span, key, 'instructions'));
  if (read.problems.length === 0) checkChains(core, read.problems);
  // The instructions and their fields follow from everything else, so they are known only when that is sound.
  if (read.problems.length > 0) return core;
  if (written.instructions) return { ...core, table: readTable(read, schema, written.instructions, core) };
  if (!written.encoding) return core;
  return { ...core, encoding: readEncoding(read, schema, written.encoding, core) };
}

function requireAtMost(entries: readonly { span: Span }[], what: string, limit: number): void {
  if (entries.length > limit) throw badInput(report.coreLimit(entries[limit].span, what, limit));
}

/** A fault under an anchor is met once for each alias; equal messages are shown once. */
function rejection(problems: readonly Diagnostic[]): MicrofoldError {
  const place = ({ span }: Diagnostic): number => span?.start ?? 0;
  const distinct = new Map<string, Diagnostic>();
  for (const problem of problems) distinct.set(`${place(problem)} ${problem.message}`, problem);
  return badInput(...[...distinct.values()].sort((a, b) => place(a) - place(b)).slice(0, mostProblemsShown));
}
