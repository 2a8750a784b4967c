/** Binds a DOT graph or a kernel, on units that are given or on the cheapest that a library offers for a budget. */
import { parse } from 'node:path';
import { loadLibrary, type Library } from '../../frontend/modules/library.js';
import { isDot, readProblemSource, type UnitOptions } from '../../frontend/problem/index.js';
import { noteDefaultUnit, type OnDefaultUnit } from '../../frontend/problem/units.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { libraryNeedsBudget } from '../../model/diagnostics/hardware.js';
import type { SourceFile } from '../../model/source.js';
import { inOrder } from '../../explore/front/graph.js';
import { exploreFront } from './front.js';
import { allocationOf, bind, type BindOptions, type Bound } from '../../explore/binding/bind.js';
import type { Flow } from '../../explore/binding/flow.js';
import { withoutFreeOps } from '../../explore/binding/free-ops.js';
import { flowOfGraph } from '../../explore/binding/from-graph.js';
import { flowOfKernel } from '../../explore/binding/from-kernel.js';

export type { Bound };

export interface BindRequest extends BindOptions, UnitOptions {
  /** Takes the place of the `UnitOptions`, and needs a `budget`. */
  readonly library?: string | SourceFile;
  /** Ops that take no unit and no time. */
  readonly free?: readonly string[];
}

async function flowOf(file: SourceFile, offered: ReadonlySet<string>): Promise<Flow> {
  if (!isDot(file)) return flowOfKernel((await import('../../frontend/kernels.js')).readKernel(file), offered);
  const { parseDataflow } = await import('../../frontend/problem/dot.js');
  const { name } = parse(file.path);
  return flowOfGraph(name, inOrder({ name, span: { file, start: 0, end: 0 }, ...parseDataflow(file) }));
}

/** Here every result passes through a register, so modules are chosen as if none could be chained. */
function unchained({ path, scale, modules, free }: Library): SourceFile {
  const entries = modules.map(({ name, area, latency, interval, ops }) => {
    return [name, { area: (area / scale).toFixed(Math.log10(scale)), latency, interval, ops }];
  });
  return { path, text: JSON.stringify({ format: 1, modules: Object.fromEntries(entries), free }) };
}

/** With a library, `area` is that of the modules. */
export async function bindGraph(
  graph: string | SourceFile,
  request: BindRequest,
  onDefaultUnit?: OnDefaultUnit,
): Promise<Bound & { area?: number }> {
  const { budget, effort } = request;
  const file = typeof graph === 'string' ? readProblemSource(graph) : graph;
  const free = (request.free ?? []).map((op) => op.toLowerCase());
  if (request.library === undefined) {
    const flow = withoutFreeOps(await flowOf(file, new Set(['neg'])), new Set(free));
    if (isDot(file)) noteDefaultUnit({ nodes: flow.operations }, request, onDefaultUnit);
    return bind(flow, allocationOf(flow, request), request);
  }
  if (budget === undefined) throw badInput(libraryNeedsBudget());
  const library = loadLibrary(request.library);
  const offered = new Set([...library.modules.flatMap(({ ops }) => ops), ...library.free, ...free]);
  const whole = await flowOf(file, offered);
  // The front's own default is five times that of a binding.
  const options = { budget, free, effort: effort === undefined ? undefined : 5 * effort, jobs: 1 };
  const front = await exploreFront([{ source: file }], unchained(library), options);
  const [{ area, units, schedules }] = front.points;
  const flow = withoutFreeOps(whole, new Set(front.free));
  const kinds = library.modules
    .filter(({ name }) => Object.hasOwn(units, name))
    .map(({ name, latency, interval }) => ({ name, copies: units[name], latency, interval }));
  const moduleOf = new Map(schedules[0].operations.map(({ id, module }) => [id, module]));
  const kindOf = flow.operations.map(({ id }) => kinds.findIndex(({ name }) => name === moduleOf.get(id)));
  return { ...bind(flow, { kinds, kindOf }, request), area };
}
