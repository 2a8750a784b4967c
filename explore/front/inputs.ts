/** Reads the files and options of one request, and refuses what no search could mend. */
import { parse } from 'node:path';
import { loadLibrary, type Library } from '../../frontend/modules/library.js';
import { limits } from '../../frontend/limits.js';
import { isDot, readProblemSource } from '../../frontend/problem/index.js';
import { badInput, missedGoal, type Diagnostic } from '../../model/diagnostics/diagnostic.js';
import * as report from '../../model/diagnostics/fronts.js';
import { graphLimits, inOrder, tasksOf, WIRE, type OpGraph } from './graph.js';
import { graphOfKernel } from './kernel-graph.js';
import { buildSpace, type Space } from './space.js';
import type { FrontGraph, FrontOptions, FrontSource } from './types.js';

export interface Inputs {
  readonly library: Library;
  readonly graphs: readonly OpGraph[];
  /** Only ops that the graphs have. */
  readonly free: ReadonlySet<string>;
  readonly space: Space;
}

/** `implied` holds the ops that are free because the library does not mention them. */
async function readGraph(source: FrontSource, offered: Set<string>): Promise<{ graph: OpGraph; implied: string[] }> {
  const file = typeof source === 'string' ? readProblemSource(source) : source;
  const identity = { name: parse(file.path).name, span: { file, start: 0, end: 0 } };
  if (isDot(file)) {
    const { parseDataflow } = await import('../../frontend/problem/dot.js');
    return { graph: inOrder({ ...identity, ...parseDataflow(file) }), implied: [] };
  }
  const { readKernel } = await import('../../frontend/kernels.js');
  const graph = inOrder({ ...identity, ...graphOfKernel(readKernel(file), offered) });
  return { graph, implied: offered.has('sat') ? [] : ['sat'] };
}

function checkNumbers(graphs: readonly FrontGraph[], options: FrontOptions): void {
  const { budget, maxArea = 0, maxUnits = {}, effort, timeLimitSeconds = 1, jobs } = options;
  const whole = (what: string, value: number | undefined, least: number): Diagnostic[] =>
    value === undefined || (Number.isInteger(value) && value >= least)
      ? []
      : [report.badRequest(what, `a whole number, ${least} or more`)];
  const faults = [
    ...(graphs.length > 0 ? [] : [report.badRequest('the graphs', 'one or more')]),
    ...[budget, ...graphs.map((one) => one.budget)].flatMap((one) => whole('a budget', one, 1)),
    ...Object.entries(maxUnits).flatMap(([name, most]) => whole(`the most units of ${name}`, most, 0)),
    ...whole('the effort', effort, 0),
    ...whole('the number of jobs', jobs, 1),
    ...(maxArea >= 0 ? [] : [report.badRequest('the most area', 'a number, 0 or more')]),
    ...(timeLimitSeconds > 0 ? [] : [report.badRequest('the time limit', 'a number above 0')]),
  ];
  if (faults.length > 0) throw badInput(...faults);
  if (budget !== undefined && graphs.every((one) => one.budget !== undefined))
    throw badInput(report.budgetForNothing());
}

function capsOf({ modules }: Library, maxUnits: FrontOptions['maxUnits'] = {}): number[] {
  const names = modules.map(({ name }) => name);
  const caps = names.map(() => Infinity);
  for (const [name, most] of Object.entries(maxUnits)) {
    const m = names.findIndex((one) => one.toLowerCase() === name.toLowerCase());
    if (m < 0) throw badInput(report.unknownModule(name, names));
    caps[m] = Math.min(caps[m], most);
  }
  return caps;
}

function requireModules({ library, graphs, free }: Omit<Inputs, 'space'>, caps: readonly number[]): void {
  const { modules, path } = library;
  const nodes = graphs.flatMap(({ nodes, span }) => nodes.map((node) => ({ span, ...node })));
  const faults: Diagnostic[] = [];
  for (const op of new Set(nodes.map((node) => node.op))) {
    if (op === WIRE || free.has(op) || faults.length === limits.diagnostics) continue;
    if (modules.some(({ ops }, m) => ops.includes(op) && caps[m] > 0)) continue;
    const uses = nodes.filter((node) => node.op === op);
    const able = modules.flatMap(({ name, ops }) => (ops.includes(op) ? name : []));
    const offered = modules.flatMap(({ ops }) => ops);
    const [{ span }] = uses;
    faults.push(
      able.length > 0 ? report.cappedOp(span, op, able) : report.missingOp(span, op, uses.length, path, offered),
    );
  }
  if (faults.length > 0) throw missedGoal(...faults);
}

export async function readInputs(
  asked: readonly FrontGraph[],
  from: FrontSource,
  options: FrontOptions,
): Promise<Inputs> {
  checkNumbers(asked, options);
  const library = loadLibrary(from);
  const caps = capsOf(library, options.maxUnits);
  const named = new Set([...library.free, ...(options.free ?? []).map((op) => op.trim().toLowerCase())]);
  const offered = new Set([...library.modules.flatMap(({ ops }) => ops), ...named]);
  const graphs: OpGraph[] = [];
  for (const { source } of asked) {
    const { graph, implied } = await readGraph(source, offered);
    graphs.push(graph);
    for (const op of implied) named.add(op);
  }
  const free = new Set(
    graphs.flatMap(({ nodes }) => nodes.flatMap(({ op }) => (op !== WIRE && named.has(op) ? op : []))),
  );
  const turns = graphs.map((graph, g) => ({ name: graph.name, tasks: tasksOf(graph, free), budget: asked[g].budget }));
  requireModules({ library, graphs, free }, caps);
  const space = buildSpace(library.modules, caps, turns);
  const long = space.turns.findIndex(({ serial }) => serial > graphLimits.cycles);
  if (long >= 0)
    throw badInput(
      report.frontLimit(graphs[long].span, 'the sum of latencies on the slowest modules', graphLimits.cycles),
    );
  return { library, graphs, free, space };
}
