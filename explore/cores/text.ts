/** A core as the YAML that a user would have written. */
import { Document, isMap, isSeq, visit } from 'yaml';
import type { Core, Part } from '../../model/core.js';
import { formatExpression } from '../../model/expression.js';
import { typeName } from '../../model/integers.js';

const bare = (names: readonly string[]): unknown => (names.length === 1 ? names[0] : [...names]);
const unlessOne = (count: number): number | undefined => (count === 1 ? undefined : count);

function entryOf(part: Part): unknown {
  if (part.kind === 'bus') return { from: bare(part.from) };
  const type = typeName(part.type);
  switch (part.kind) {
    case 'immediate':
      return type;
    case 'input':
      return { type };
    case 'output':
      return { type, from: bare(part.from) };
    case 'file':
      return { size: part.size, type, reads: part.reads, writes: unlessOne(part.writes), from: bare(part.from) };
    case 'memory': {
      const { depth, address, data, latency, ports } = part;
      const sockets = { address: bare(address), data: data.length > 0 ? bare(data) : undefined };
      return { depth, type, latency: unlessOne(latency), ports: unlessOne(ports), ...sockets };
    }
    case 'unit':
      return {
        type,
        latency: unlessOne(part.latency),
        interval: unlessOne(part.interval),
        inputs: new Map(
          part.inputs.map(({ name, sources, cycle }) => [name, cycle ? { from: bare(sources), cycle } : bare(sources)]),
        ),
        ops: new Map(part.ops.map(({ name, expression }) => [name, formatExpression(expression)])),
      };
  }
}

/** An encoding is never written: an edited core's is derived. */
export function coreText(core: Core, comment?: string): string {
  const section = (parts: readonly Part[]): unknown =>
    parts.length > 0 ? new Map(parts.map((part) => [part.name, entryOf(part)])) : undefined;
  const { name, sequencer, formats, host } = core;
  const contents = {
    format: 1,
    name,
    sequencer: { words: sequencer.words, loops: sequencer.loops || undefined, distinctEnds: sequencer.distinctEnds },
    immediates: section(core.immediates),
    inputs: section(core.inputs),
    outputs: section(core.outputs),
    registers: section(core.files),
    buses: section(core.buses),
    memories: section(core.memories),
    units: section(core.units),
    formats: formats.length > 0 ? new Map(formats.map((format) => [format.name, format.steers])) : undefined,
    host: host && { ...host, readback: host.readback || undefined, shared: host.shared || undefined },
  };
  const document = new Document(contents, { aliasDuplicateObjects: false });
  // A unit has several lines, with one for each op. Any other part has one.
  visit(document, {
    Collection(_, node, path) {
      const keys = path.flatMap((step) => ('key' in step ? [String(step.key)] : []));
      const oneLine =
        keys[0] === 'units' ? keys[2] === 'inputs' : keys.length > 1 || ['sequencer', 'host'].includes(keys[0]);
      if (isSeq(node) || (isMap(node) && oneLine)) node.flow = true;
    },
  });
  if (comment) document.commentBefore = comment.replace(/^/gm, ' ');
  return document.toString({ lineWidth: 0 });
}
