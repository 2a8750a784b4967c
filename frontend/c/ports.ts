/** The parameters and the result of the entry function, as the kernel's ports. */
import { badPort, barePointer } from '../../model/diagnostics/c.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { rangeOf } from '../../model/integers.js';
import type { Kernel, PortWord } from '../../model/kernel.js';
import type { Span } from '../../model/source.js';
import { checkLimit } from '../kernel/budget.js';
import { elementOf, partsOf, type CType, type Member } from './c-type.js';
import type { Machine } from './execute/machine.js';
import { spanOf, type Definition } from './llvm/module.js';
import { pointerTo } from './memory/image.js';
import type { MemoryObject } from './memory/objects.js';
import type { Routine } from './program.js';
import type { Value } from './symbolic/values.js';

export interface Port {
  readonly name: string;
  readonly type: CType;
  readonly span: Span;
  readonly isInput: boolean;
  /** Whether the function is given its address. */
  readonly isInMemory: boolean;
  readonly words: readonly (PortWord & { readonly offset: number; readonly size: number })[];
}

export interface Ports {
  readonly parameters: readonly Port[];
  readonly result?: Port;
}

function portOf(name: string, type: CType, span: Span, isInput: boolean, isInMemory: boolean): Port {
  if (type.kind === 'pointer' || (type.kind === 'array' && type.length === 0)) throw badInput(barePointer(span, name));
  checkLimit('arrayLength', type.size / elementOf(type).size, span);
  const words = [...partsOf({ name, offset: 0, type })].map((part) => {
    if (part.type.kind !== 'integer') throw badInput(badPort(span, part.name, 'it is not a plain integer'));
    const { bits, signed, size } = part.type;
    return { port: name, name: part.name, type: { bits, signed, fraction: 0 }, span, offset: part.offset, size };
  });
  return { name, type, span, isInput, isInMemory, words };
}

/** Where its heading names a parameter. */
function spanOfParameter(entry: Definition, name: string): Span {
  const heading = spanOf(entry);
  const at = heading.file.text
    .slice(heading.end, heading.end + 2000)
    .search(new RegExp(`\\b${name.replace(/\W/g, '.')}\\b`));
  return at < 0 ? heading : { file: heading.file, start: heading.end + at, end: heading.end + at + name.length };
}

export function portsOf(routine: Routine, declared: readonly Member[]): Ports {
  const { definition, parameters, resultBits } = routine;
  const span = spanOf(definition);
  const resultType = definition.module.debug.resultOf(definition.debug ?? '');
  // A struct is returned through a first parameter that the C does not have.
  const hidden = Number(resultType.kind !== 'void' && resultBits === 0);
  if (declared.length + hidden !== parameters.length)
    throw badInput(badPort(span, definition.name, 'each of its parameters needs a name and an integer type'));
  const ports = declared.map(({ name, type }, at) => {
    const isInput = type.kind !== 'array' || elementOf(type).isConst === true;
    return portOf(name, type, spanOfParameter(definition, name), isInput, parameters[at + hidden].isPointer);
  });
  if (resultType.kind === 'pointer') throw badInput(badPort(span, 'result', 'it is a pointer'));
  const name = declared.some((member) => member.name === 'result') ? 'return' : 'result';
  const result = resultType.kind === 'void' ? undefined : portOf(name, resultType, span, false, hidden === 1);
  if (!result && ports.every(({ isInput }) => isInput))
    throw badInput(badPort(span, definition.name, 'it has no output'));
  return { parameters: ports, result };
}

/** Calls the entry function on symbols for its inputs. An output word that it does not write is 0. */
export function callEntry(
  machine: Machine,
  entry: Definition,
  { parameters, result }: Ports,
): Pick<Kernel, 'inputs' | 'outputs'> {
  const { run, cells, operations } = machine;
  const { math, nodes } = run;
  const inputs: PortWord[] = [];
  const objects = new Map<Port, MemoryObject>();
  const args = [...(result?.isInMemory ? [result] : []), ...parameters].map((port): Value => {
    const { name, type, span, isInput, words } = port;
    const object = machine.local(
      port,
      name,
      BigInt(type.size),
      span,
      type,
      isInput || port === result ? 'local' : 'output',
    );
    objects.set(port, object);
    nodes.span = span;
    for (const at of nodes.graph.tracer.loop(words.length, span)) {
      const { offset, size, ...word } = words[at];
      const node = isInput && nodes.graph.add({ kind: 'input', word: inputs.push(word) - 1 }, rangeOf(word.type), span);
      if (node !== false || cells.arrays.regionAt(object, offset))
        cells.write(object, offset, size, node === false ? 0n : math.ofNode(node));
    }
    return port.isInMemory ? pointerTo(object) : cells.read(object, 0, type.size);
  });
  nodes.span = spanOf(entry);
  const returned = machine.call(entry, args);
  const outputs = [...parameters, ...(result ? [result] : [])].flatMap((port) => {
    const { isInput, words, span } = port;
    const object = objects.get(port);
    if (isInput) return [];
    if (object && !run.path.store.has(object))
      run.firstFault ??= badInput(
        badPort(span, port.name, 'it is not `const`, so it is an output, but it is never written'),
      );
    const read: Kernel['outputs'][number][] = [];
    for (const at of nodes.graph.tracer.loop(words.length, span)) {
      const { offset, size, ...word } = words[at];
      const value = operations.view(
        object ? cells.read(object, offset, size) : returned,
        word.type.bits,
        word.type.signed,
      );
      read.push({ ...word, node: math.nodeOf(value) });
    }
    return read;
  });
  for (const object of objects.values()) object.isGone = true;
  return { inputs, outputs };
}
