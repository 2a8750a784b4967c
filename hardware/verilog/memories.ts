/** The core's side of each memory. */
import { resultNames, type Memory } from '../../model/core.js';
import { bitsToChoose, typeName } from '../../model/integers.js';
import type { Datapath } from './datapath.js';
import type { HostAccess } from './host.js';
import type { Wiring } from './memory-instance.js';
import { shapeOf } from './memory-ports.js';
import { firstOf, literal, unsigned, type Slice, type Value } from './netlist.js';

export function addMemory(path: Datapath, memory: Memory, imageParameter: string): void {
  const { net, controls, advance } = path;
  const { name, type, depth, latency } = memory;
  const isRam = memory.data.length > 0;
  net.section(`Memory ${name}: ${isRam ? 'RAM' : 'ROM'} of ${depth} x ${typeName(type)}, read latency ${latency}`);
  const host = path.host?.access(name);
  const base = memory.rotates && depth > 1 ? addBase(path, memory) : undefined;
  const ports = resultNames(memory).map((port, index) => {
    const fields = path.encoding.memories.get(name)![index];
    const address = path.pick(`${port}_address`, fields.address);
    const store = isRam ? net.bits(path.pick(`${port}_store`, fields.data), type.bits) : undefined;
    const word = net.wire(`${port}_rdata`, type);
    const wiring: Wiring = {
      address: () => net.bits(address, bitsToChoose(depth)) + (base ? ` + ${base}` : ''),
      enable: () => `${advance} && ${controls.active(fields.access)}`,
      write: isRam ? () => `${advance} && ${controls.chooses(fields.access, 'write')}` : undefined,
      wdata: store,
      rdata: word,
    };
    return { port, fields, word, wiring };
  });
  const wirings = ports.map(({ wiring }) => wiring);
  path.memories.add(shapeOf(path.core, memory), imageParameter, wirings, host);
  if (host?.shared) path.stalls.push(host.busy);

  // A port offers 0 in a cycle when no read is due.
  ports.forEach(({ port, fields, word }, index) => {
    let reading = controls.chooses(fields.access, 'read');
    if (latency > 1)
      reading = net.bits(path.delay(`${port}_reading`, net.wire(`${port}_reading`, unsigned(1), reading), 1));
    const kept = latency > 1 && index === 0 && host?.shared && host.read ? keptFromHost(path, port, word, host) : word;
    const result = net.wire(`${port}_result`, type, firstOf([[reading, net.bits(kept)]], literal(0, type.bits)));
    path.offers.set(port, path.delay(`${port}_stage`, result, Math.max(0, latency - 2)));
  });
}

function addBase({ net, advance, passEnds }: Datapath, { name, depth, rotates }: Memory): string {
  const bits = bitsToChoose(depth);
  const base = net.bits(net.register(`${name}_base`, unsigned(bits)));
  net.clocked(
    ['rst', [`${base} <= ${literal(0, bits)};`]],
    [`${advance} && ${passEnds}`, [`${base} <= ${base} ${rotates! < 0 ? '-' : '+'} ${literal(1, bits)};`]],
  );
  return base;
}

/** A host's read through the core's port replaces the word that the stalled core has yet to take. */
function keptFromHost({ net, advance }: Datapath, port: string, word: Slice, { read }: HostAccess): Value {
  const replaced = net.bits(net.register(`${port}_replaced`, unsigned(1)));
  const kept = net.bits(net.register(`${port}_kept`, word));
  net.clocked(
    [`rst || ${advance}`, [`${replaced} <= 1'b0;`]],
    [`${read} && !${replaced}`, [`${replaced} <= 1'b1;`, `${kept} <= ${net.bits(word)};`]],
  );
  return net.wire(`${port}_word`, word, firstOf([[replaced, kept]], net.bits(word)));
}
