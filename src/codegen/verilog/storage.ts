/** Register files and memories. */
import type { Memory, RegisterFile } from '../../model/core.js';
import { typeName } from '../../model/integers.js';
import type { Datapath } from './datapath.js';
import { firstOf, literal, unsigned } from './netlist.js';

export function declareFiles(path: Datapath): void {
  if (path.core.files.length > 0) path.net.section('Register files');
  for (const { name, type, size } of path.core.files) {
    // The attribute tells Yosys what it would otherwise warn of: an array with a reset is made of flip-flops.
    path.arrays.set(name, path.net.array(`${name}_regs`, type.bits, size, '(* mem2reg *) '));
  }
}

/** Comes after every reader of the file. */
export function addFileWrites(path: Datapath, { name, type, size }: RegisterFile, isRead: boolean): void {
  const { net, controls } = path;
  const array = path.arrays.get(name)!;
  net.section(`Register file ${name}: ${size} x ${typeName(type)}`);
  const writes = path.encoding.files.get(name)!.map((port, index) => {
    const value = net.bits(path.pick(`${name}_w${index}`, port), type.bits);
    return `if (${controls.active(port.from)}) ${path.element(array, size, controls.value(port.to))} <= ${value};`;
  });
  const zeroes = Array.from({ length: size }, (_, register) => `${array}[${register}] <= ${literal(0, type.bits)};`);
  net.clocked(['rst', zeroes], [path.advance, writes]);
  if (!isRead) net.wire(`${name}_unread`, type, `${array}[0]`);
}

/** A memory offers 0 in a cycle when no read is due. */
export function addMemory(path: Datapath, memory: Memory, imageParameter: string): void {
  const { net, controls } = path;
  const { name, type, depth, latency } = memory;
  const fields = path.encoding.memories.get(name)!;
  const isRam = memory.data.length > 0;
  net.section(`Memory ${name}: ${isRam ? 'RAM' : 'ROM'} of ${depth} x ${typeName(type)}, read latency ${latency}`);
  const array = net.array(`${name}_words`, type.bits, depth, depth > 1 ? '' : '(* nomem2reg *) ');
  net.add(`initial $readmemh(${imageParameter}, ${array});`);
  const address = path.pick(`${name}_address`, fields.address);
  const word = path.element(array, depth, address);
  if (isRam) {
    const data = net.bits(path.pick(`${name}_store`, fields.data), type.bits);
    net.clocked([`${path.advance} && ${controls.chooses(fields.access, 'write')}`, [`${word} <= ${data};`]]);
  }
  const reading = controls.chooses(fields.access, 'read');
  let due: [condition: string, word: string] = [reading, word];
  if (latency > 1) {
    const wasReading = path.delay(`${name}_reading`, net.wire(`${name}_reading`, unsigned(1), reading), 1);
    due = [
      net.bits(wasReading),
      isRam
        ? registeredWord(path, memory, word)
        : path.element(array, depth, path.delay(`${name}_address`, address, 1)),
    ];
  }
  const result = net.wire(`${name}_result`, type, firstOf([due], literal(0, type.bits)));
  path.offers.set(name, path.delay(`${name}_stage`, result, Math.max(0, latency - 2)));
}

/**
 * A bare register straight after the array lets synthesis use a synchronous RAM. A ROM registers its address instead:
 * Yosys, midway through its flow, leaves such a register undriven when a column of the image is constant.
 */
function registeredWord({ net, advance }: Datapath, { name, type }: Memory, word: string): string {
  const fetched = net.register(`${name}_fetched`, type);
  net.clocked([advance, [`${fetched.signal.name} <= ${word};`]]);
  return net.bits(fetched);
}
