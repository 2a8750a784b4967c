/** `microfold.yaml`, as the kernel and target pairs that it lists. */
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import * as z from 'zod/mini';
import { badInput, type Diagnostic } from '../../model/diagnostics/diagnostic.js';
import * as report from '../../model/diagnostics/regression.js';
import { keyOf, labelOf, type Manifest, type Pair } from '../../model/regression.js';
import type { SourceFile, Span } from '../../model/source.js';
import { bundled } from '../bundled.js';
import type { Keys } from '../core/schema.js';
import { itemsOf, ValueReader, wholeNumber, type Located } from '../core/values.js';
import { parseYaml } from '../core/yaml-tree.js';
import { cKeys, namedKernel } from '../kernel-keys.js';
import { limits } from '../limits.js';
import { bundledTargets } from '../targets.js';

const [required, optional] = [z.nonoptional(z.unknown()), z.optional(z.unknown())];
const atLeast = (least: number): z.ZodMiniOptional<z.ZodMiniNumber<number>> =>
  z.optional(z.number().check(z.gte(least)));

const manifestKeys = { format: required, baseline: optional, effort: atLeast(0), cases: required } satisfies Keys;
const caseKeys = {
  kernel: required,
  targets: required,
  name: optional,
  budget: atLeast(1),
  input: optional,
  expect: optional,
  effort: atLeast(0),
  stages: atLeast(1),
  'self-init': optional,
  ...cKeys,
} satisfies Keys;

const systemKeys = {
  system: required,
  name: optional,
  budget: atLeast(1),
  cost: atLeast(0),
  input: optional,
  expect: optional,
  effort: atLeast(0),
} satisfies Keys;

class ManifestReader {
  readonly pairs: Pair[] = [];
  private readonly seen = new Map<string, { pair: Pair; span: Span }>();
  private readonly bundled = bundledTargets();

  constructor(
    private readonly read: ValueReader,
    private readonly folder: string,
  ) {}

  /** A path that can be opened from the working folder. A manifest written on Windows works anywhere. */
  locate(written: string): string {
    return isAbsolute(written) ? written : join(this.folder, written.replaceAll('\\', '/'));
  }

  path(field: Located | undefined): string | undefined {
    const word = field && this.read.word(field);
    return word && this.locate(word.text);
  }

  addCase(entry: Located, effort: number | undefined): void {
    if (entry.node.kind === 'mapping' && entry.node.entries.has('system')) return this.addSystem(entry, effort);
    const { read } = this;
    const { values, written } = read.fields(entry, caseKeys);
    const named = namedKernel(read, written, (path) => this.locate(path));
    const [input, expect] = [written.input, written.expect].map((one) => this.path(one));
    if (written.expect && !written.input) read.problems.push(report.expectNeedsInput(written.expect.span));
    if (written.targets && itemsOf(written.targets.node).length === 0)
      read.problems.push(report.nothingListed(written.targets.span, '`targets`'));
    const { budget, stages } = values;
    const selfInit = (written['self-init'] && read.flag(written['self-init'])) || undefined;
    const implied = [
      named?.options.entry,
      ...(named?.options.define ?? []),
      stages && `stages ${stages}`,
      selfInit && 'self-init',
    ]
      .filter(Boolean)
      .join(', ');
    const name = (written.name && read.word(written.name)?.text) || implied || undefined;
    const options = { effort: values.effort ?? effort, stages, selfInit };
    for (const { text, span } of written.targets ? read.names(written.targets) : []) {
      if (!named) continue;
      const [kernelPath, ...others] = named.paths;
      const targetPath = this.bundled.has(text) ? text : this.locate(text);
      const target = this.bundled.has(text) ? text : this.portable(targetPath);
      const kernel = this.portable(kernelPath);
      const c = { ...named.options, others };
      this.add({ kernel, target, name, kernelPath, c, targetPath, budget, input, expect, options }, span);
    }
  }

  /** Its limits pick the point that is judged, so they name the case unless it has a name. */
  private addSystem(entry: Located, effort: number | undefined): void {
    const { read } = this;
    const { values, written } = read.fields(entry, systemKeys);
    const [input, expect] = [written.input, written.expect].map((one) => this.path(one));
    if (written.expect && !written.input) read.problems.push(report.expectNeedsInput(written.expect.span));
    const word = read.word(written.system!);
    if (!word) return;
    const isBundled = bundled('systems').has(word.text);
    const kernelPath = isBundled ? word.text : this.locate(word.text);
    const { budget, cost: mostCost } = values;
    const implied = budget ? `budget ${budget}` : mostCost === undefined ? undefined : `cost ${mostCost}`;
    const name = (written.name && read.word(written.name)?.text) || implied;
    const names = { kernel: isBundled ? word.text : this.portable(kernelPath), target: 'system', name };
    const options = { effort: values.effort ?? effort };
    this.add(
      { ...names, kernelPath, targetPath: kernelPath, isSystem: true, budget, mostCost, input, expect, options },
      word.span,
    );
  }

  /** The same on every machine, however the manifest spells it. */
  private portable(path: string): string {
    return relative(this.folder, path).split(sep).join('/');
  }

  private add(pair: Pair, span: Span): void {
    const twin = this.seen.get(keyOf(pair));
    if (twin && JSON.stringify([twin.pair.options, twin.pair.c]) !== JSON.stringify([pair.options, pair.c]))
      this.read.problems.push(report.ambiguousPair(span, labelOf(pair), twin.span));
    this.seen.set(keyOf(pair), { pair, span });
    this.pairs.push(pair);
  }
}

export function parseManifest(source: SourceFile): Manifest {
  const problems: Diagnostic[] = [];
  const node = parseYaml(source, problems);
  const format = node.kind === 'mapping' ? node.entries.get('format') : undefined;
  if (format && wholeNumber(format.value) !== 1) throw badInput(report.unknownFormat(format.value.span, 'manifests'));
  const read = new ValueReader(problems);
  const { values, written } = read.fields({ node, path: '', span: { file: source, start: 0, end: 0 } }, manifestKeys);
  const reader = new ManifestReader(read, dirname(source.path));
  const baseline = reader.path(written.baseline) ?? reader.locate('cycles.json');
  const cases = written.cases ? itemsOf(written.cases.node) : [];
  if (written.cases && cases.length === 0) problems.push(report.nothingListed(written.cases.span, '`cases`'));
  cases.forEach((item, at) => reader.addCase({ node: item, path: `cases[${at}]`, span: item.span }, values.effort));
  if (problems.length > 0)
    throw badInput(...problems.sort((a, b) => a.span!.start - b.span!.start).slice(0, limits.diagnostics));
  return { baseline, pairs: reader.pairs };
}
