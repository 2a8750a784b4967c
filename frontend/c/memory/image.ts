/** The objects that outlast a call, and what they hold at power-up. A global is initialised when it is first named. */
import { tooMuchMemory, unsupportedC } from '../../../model/diagnostics/c.js';
import { badInput } from '../../../model/diagnostics/diagnostic.js';
import type { Span } from '../../../model/source.js';
import { limits } from '../../limits.js';
import { hasVolatile, type CType } from '../c-type.js';
import { constantOf, Lowering, type Operand } from '../llvm/code.js';
import { indexed } from '../llvm/layout.js';
import { spanOf, type Definition, type Module } from '../llvm/module.js';
import { parseStatement, unquoted } from '../llvm/parse.js';
import { simpleType, type Typed } from '../llvm/syntax.js';
import type { Program } from '../program.js';
import type { Pointer } from '../symbolic/values.js';
import type { MemoryObject } from './objects.js';
import { Store } from './store.js';

const STREAMS = ['stdin', 'stdout', 'stderr'];
/** Locals lie from here up. */
export const STACK = 0x40000000;

export const pointerTo = (object: MemoryObject, offset = 0): Pointer => ({ kind: 'pointer', object, offset });
export const spaceFor = (size: number): number => 64 * (2 + (size >> 6));

export class Image {
  readonly store = new Store();
  readonly objects: MemoryObject[] = [];
  private readonly named = new Map<Module, Map<Operand, bigint | Pointer>>();
  private readonly globals = new Map<Definition | string, MemoryObject>();
  private bytes = 0;
  private next = 0x10000;

  constructor(private readonly program: Program) {}

  allocate(
    name: string,
    size: bigint,
    span: Span,
    more: Partial<Pick<MemoryObject, 'type' | 'kind' | 'definition'>> = {},
  ): MemoryObject {
    if (BigInt(this.bytes) + size > limits.cBytes || this.next >= STACK)
      throw badInput(tooMuchMemory(span, BigInt(this.bytes) + size, limits.cBytes));
    const { type, kind = 'static', definition } = more;
    const object: MemoryObject = {
      name,
      key: {},
      size: Number(size),
      address: this.next,
      span,
      type,
      kind,
      definition,
      loads: undefined,
      isGone: false,
    };
    this.bytes += object.size;
    this.next += spaceFor(object.size);
    this.objects.push(object);
    return object;
  }

  free(object: MemoryObject): void {
    if (!object.isGone) this.bytes -= object.size;
    object.isGone = true;
    this.store.drop(object);
  }

  /** A param is one whether or not anything reads it. */
  volatileGlobals(): MemoryObject[] {
    const isVolatile = (one: Definition): boolean =>
      !one.body && !!one.debug && hasVolatile(one.module.debug.variable(one.debug).type);
    return this.program.modules.flatMap((module) =>
      [...module.definitions.values()]
        .filter((one) => isVolatile(one) && this.program.resolve(module, one.name) === one)
        .map((one) => this.global(module, one.name, spanOf(one)))
        .sort((a, b) => a.span.start - b.span.start),
    );
  }

  /** The value of an operand that is no register. `span` is where it is used. */
  constant(module: Module, operand: Exclude<Operand, number>, span: Span): bigint | Pointer {
    if (typeof operand === 'bigint') return operand;
    const known = this.named.get(module) ?? this.named.set(module, new Map()).get(module)!;
    if (!known.has(operand)) known.set(operand, this.evaluate(module, operand, span));
    return known.get(operand)!;
  }

  private evaluate(module: Module, operand: Exclude<Operand, number | bigint>, span: Span): bigint | Pointer {
    if (typeof operand === 'string') return pointerTo(this.global(module, operand, span));
    const [first, ...rest] = operand.args.map((arg) => this.constant(module, arg as bigint, span));
    const numberOf = (value: bigint | Pointer): bigint =>
      typeof value === 'bigint' ? value : BigInt(value.object.address + value.offset);
    const moved = (by: bigint): bigint | Pointer =>
      typeof first === 'bigint' ? first + by : pointerTo(first.object, first.offset + Number(by));
    if (operand.op === 'getelementptr')
      return moved(
        indexed(operand.layout, rest.map(numberOf)).reduce(
          (total, { count, stride }) => total + count * BigInt(stride),
          0n,
        ),
      );
    if (operand.op === 'add') return moved(numberOf(rest[0]));
    if (operand.op === 'sub' || operand.op === 'xor')
      return operand.op === 'sub' ? numberOf(first) - numberOf(rest[0]) : numberOf(first) ^ numberOf(rest[0]);
    return first;
  }

  private global(module: Module, name: string, use: Span): MemoryObject {
    const definition = this.program.resolve(module, name);
    let object = this.globals.get(definition ?? name);
    if (object) return object;
    if (!definition || definition.body) {
      const kind = definition ? 'function' : STREAMS.includes(name) ? 'constant' : 'missing';
      object = this.allocate(name, kind === 'constant' ? 4n : 0n, use, { kind, definition });
      this.globals.set(definition ?? name, object);
      return object;
    }
    const [home, span] = [definition.module, definition.debug ? spanOf(definition) : use];
    const parsed = parseStatement(definition.heading);
    if (!parsed?.args.length)
      throw badInput(unsupportedC(span, `the variable \`${name}\``, 'give it a plain C type and initial value'));
    const variable = definition.debug ? home.debug.variable(definition.debug) : undefined;
    const type: CType | undefined = variable?.type;
    const kind = parsed.op === 'constant' && !(type && hasVolatile(type)) ? 'constant' : 'static';
    object = this.allocate(variable?.name || name.split('.').at(-1)!, BigInt(home.layoutOf(parsed.type).size), span, {
      kind,
      type,
    });
    this.globals.set(definition, object);
    this.initialise(home, object, 0, parsed.args[0]);
    return object;
  }

  private initialise(module: Module, object: MemoryObject, start: number, given: Typed): void {
    const { value } = given;
    const { size, element, fields } = module.layoutOf(given.type);
    const put = (at: number, bytes: number, word: bigint | Pointer): void =>
      this.store.set(object, at, at + bytes, { start: at, size: bytes, value: word, isFill: false });
    if (value.kind === 'aggregate')
      value.items.forEach((item, at) =>
        this.initialise(module, object, start + (fields?.[at].offset ?? at * element!.size), item),
      );
    else if (value.kind === 'bytes') unquoted(value.text).forEach((byte, at) => put(start + at, 1, BigInt(byte)));
    else if (value.kind === 'numbers')
      value.text
        .slice(1, -1)
        .split(', ')
        .forEach((item, at) => {
          const [type, text] = item.split(' ');
          put(start + at * element!.size, element!.size, constantOf(text, simpleType(type)));
        });
    else if (value.kind !== 'zero')
      put(start, size, this.constant(module, new Lowering(module).operand(given) as bigint, object.span));
  }
}
