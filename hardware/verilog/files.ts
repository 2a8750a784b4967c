/** Register files. */
import type { RegisterFile } from '../../model/core.js';
import { typeName } from '../../model/integers.js';
import type { Datapath } from './datapath.js';
import { literal } from './netlist.js';

export function declareFiles(path: Datapath): void {
  if (path.core.files.length > 0) path.net.section('Register files');
  for (const { name, type, size } of path.core.files) {
    // The attribute tells Yosys what it would otherwise warn of: an array with a reset is made of flip-flops.
    path.arrays.set(name, path.net.array(`${name}_regs`, type.bits, size, '(* mem2reg *) '));
  }
}

/** Comes after every reader of the file. */
export function addFileWrites(path: Datapath, file: RegisterFile, isRead: boolean): void {
  const { name, type, size } = file;
  const { net, controls } = path;
  const array = path.arrays.get(name)!;
  net.section(`Register file ${name}: ${size} x ${typeName(type)}`);
  const writes = [file, ...path.core.views.filter((view) => view.file === name)].flatMap((part) => {
    const low = part.kind === 'view' ? part.low : 0;
    const width = part.kind === 'view' && !part.extend ? part.type.bits : type.bits - low;
    return path.encoding.files.get(part.name)!.map((port, index) => {
      const picked = path.pick(`${part.name}_w${index}`, port);
      const isExtended = width > part.type.bits;
      const value = isExtended ? net.wire(`${part.name}_written`, part.type, net.bits(picked, part.type.bits)) : picked;
      const target =
        path.element(array, size, controls.value(port.to)) + (width < type.bits ? `[${low + width - 1}:${low}]` : '');
      return `if (${controls.active(port.from)}) ${target} <= ${net.bits(value, width)};`;
    });
  });
  const zeroes = Array.from({ length: size }, (_, register) => `${array}[${register}] <= ${literal(0, type.bits)};`);
  net.clocked(['rst', zeroes], [path.conditionMet ? `${path.advance} && ${path.conditionMet}` : path.advance, writes]);
  if (!isRead) net.wire(`${name}_unread`, type, `${array}[0]`);
}
