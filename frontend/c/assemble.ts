/** Makes a kernel of the last run's graph. State that no output depends on is dropped. */
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { point } from '../../model/integers.js';
import type { Kernel, Node, NodeId, State } from '../../model/kernel.js';
import { compact } from '../kernel/compact.js';
import type { Run } from './execute/run.js';

type Draft = Omit<Kernel, 'nodes' | 'states' | 'signals'>;

/** `parts` has what each state node stands for. */
export function assemble(run: Run, draft: Draft, parts: ReadonlyMap<NodeId, State | bigint>): Kernel {
  const nodes: Node[] = [...run.nodes.graph.nodes];
  const stores = draft.arrays.map((): NodeId[] => []);
  nodes.forEach((node, id) => node.kind === 'store' && stores[node.array].push(id));
  const [live, loaded] = [new Uint8Array(nodes.length), new Set<number>()];
  for (const pending = draft.outputs.map(({ node }) => node); pending.length > 0;) {
    const id = pending.pop()!;
    const [node, part] = [nodes[id], parts.get(id)];
    if (live[id]) continue;
    live[id] = 1;
    if (run.unknowns.has(id)) throw badInput(run.unknowns.get(id)!);
    if (typeof part === 'object') pending.push(part.next);
    if (node.kind === 'apply') pending.push(...node.args);
    if (node.kind === 'store') pending.push(node.index, node.value);
    if (node.kind !== 'load') continue;
    pending.push(node.index);
    loaded.add(node.array);
    for (const store of stores[node.array].splice(0)) pending.push(store);
  }
  const states: State[] = [];
  for (const [id, part] of parts) {
    const { span, range } = nodes[id];
    if (typeof part === 'bigint') nodes[id] = { kind: 'const', value: part, range: point(part), span };
    else if (live[id]) nodes[id] = { kind: 'state', state: states.push(part) - 1, range, span };
  }
  // Stores to a scratch array that is never loaded are dead.
  const arrays = draft.arrays.map((array, at) =>
    array.role === 'state' && !loaded.has(at) ? { ...array, role: 'scratch' as const } : array,
  );
  return compact({ ...draft, nodes, states, arrays, signals: [] });
}
