/** Runs C functions on symbols. What is known is computed, and the rest becomes the kernel's graph. */
import {
  invalidPointer,
  noBody,
  tooMuchMemory,
  unboundedRecursion,
  unsupportedC,
} from '../../../model/diagnostics/c.js';
import { lineOf, type Span } from '../../../model/source.js';
import { limits } from '../../limits.js';
import type { CType } from '../c-type.js';
import type { Idioms } from '../idioms/recognise.js';
import type { Instruction, Operand } from '../llvm/code.js';
import type { Loop } from '../llvm/control-flow.js';
import { spanOf, type Definition } from '../llvm/module.js';
import { Access } from '../memory/access.js';
import { Arrays } from '../memory/arrays.js';
import { Blocks } from '../memory/blocks.js';
import { Cells } from '../memory/cells.js';
import { pointerTo, spaceFor, STACK, type Image } from '../memory/image.js';
import type { MemoryObject } from '../memory/objects.js';
import type { Program } from '../program.js';
import type { Assumptions } from '../state/assumptions.js';
import { Entry } from '../state/entry.js';
import { isInteger, type Integer, type Pointer, type Value } from '../symbolic/values.js';
import { Frame } from './control.js';
import { callBuiltin } from './library.js';
import { Operations } from './operations.js';
import { Paths } from './paths.js';
import type { Run } from './run.js';

/** What lasts from one run to the next. */
export interface World {
  readonly program: Program;
  readonly image: Image;
  readonly idioms: Idioms;
  /** The keys of local variables: by where they are made, and then by how many of them exist. */
  readonly keys: Map<unknown, object[]>;
  readonly longLoops: Set<Loop>;
}

/** Of a recursion that the set-up function runs, and so that surely is needed. */
const SET_UP_DEPTH = 400;

export class Machine {
  readonly image: Image;
  readonly entry: Entry;
  readonly cells: Cells;
  readonly paths: Paths;
  readonly access: Access;
  readonly blocks: Blocks;
  readonly operations: Operations;
  frame!: Frame;
  private readonly frames: Frame[] = [];
  private readonly inUse = new Map<unknown, number>();
  private readonly sites = new WeakMap<MemoryObject, unknown>();
  private top = STACK;
  private heap = 0x60000000;

  constructor(
    readonly world: World,
    readonly run: Run,
    assumptions: Assumptions,
  ) {
    const { image, idioms } = world;
    this.image = image;
    this.entry = new Entry(run, assumptions);
    this.cells = new Cells(run, image, this.entry, new Arrays(run, assumptions));
    this.paths = new Paths(run, this.cells, idioms);
    this.access = new Access(run, this.paths, this.cells, image, assumptions);
    this.blocks = new Blocks(run, this.paths, this.access);
    this.operations = new Operations(run, this.entry, idioms);
  }

  /** `site` stands for the place in the program that makes it. */
  local(
    site: unknown,
    name: string,
    size: bigint,
    span: Span,
    type?: CType,
    kind: MemoryObject['kind'] = 'local',
  ): MemoryObject {
    const total = BigInt(this.top - STACK) + size;
    if (total > limits.cBytes) throw this.run.error(tooMuchMemory(span, total, limits.cBytes));
    const keys = this.world.keys.get(site) ?? this.world.keys.set(site, []).get(site)!;
    const count = this.inUse.get(site) ?? 0;
    this.inUse.set(site, count + 1);
    const [key, address] = [(keys[count] ??= {}), this.top];
    this.top += spaceFor(Number(size));
    return {
      name,
      key,
      size: Number(size),
      address,
      span,
      type,
      kind,
      definition: undefined,
      loads: undefined,
      isGone: false,
    };
  }

  /** For `malloc`. What the entry function allocates is gone when it returns. */
  allocate(size: bigint): MemoryObject {
    const { run } = this;
    const name = `allocation at line ${lineOf(run.span)}`;
    if (run.isSetUp) return this.image.allocate(name, size, run.span);
    const { top } = this;
    const object = { ...this.local(run.span, name, size, run.span), address: this.heap };
    [this.heap, this.top] = [this.heap + this.top - top, top];
    return object;
  }

  valueOf(operand: Operand): Value {
    if (typeof operand === 'number') return this.frame.registers[operand] ?? 0n;
    return this.image.constant(this.frame.routine.definition.module, operand, this.run.span);
  }

  execute(instruction: Instruction): void {
    const { run, frame } = this;
    const { op, args, span } = instruction;
    if (span) run.nodes.span = span;
    let result: Value | undefined;
    if (op === 'store')
      return this.access.store(this.valueOf(args[1]), this.scalarSize(instruction), this.valueOf(args[0]));
    if (op === 'load')
      result = this.access.load(
        this.valueOf(args[0]),
        this.scalarSize(instruction),
        instruction.predicate !== 'unsigned',
      );
    else if (op === 'alloca') result = this.declare(instruction);
    else if (op === 'call') result = this.callThrough(instruction);
    else
      result = this.operations.apply(
        instruction,
        args.map((arg) => this.valueOf(arg)),
      );
    if (result === undefined)
      throw run.error(
        op === 'asm'
          ? unsupportedC(run.span, 'inline assembly', 'select the portable version of this code, perhaps with -D')
          : unsupportedC(
              run.span,
              'this operation',
              'use plain C here, with no vectors, atomics, complex types or computed `goto`',
            ),
      );
    if (instruction.result >= 0) frame.registers[instruction.result] = result;
  }

  /** `widths` are the bits of each argument. */
  call(definition: Definition, args: readonly Value[], widths: readonly number[] = []): Value {
    const { run, frames } = this;
    const [routine, { name }] = [this.world.program.routineOf(definition), definition];
    if (!routine)
      throw run.error(
        unsupportedC(run.span, `\`${name}\`, with the types of its parameters,`, 'pass integers, pointers and structs'),
      );
    const [most, caller, { top }] = [run.isSetUp ? SET_UP_DEPTH : limits.callDepth, this.frame, this];
    if (
      routine.depth !== undefined &&
      !run.isSetUp &&
      frames.filter((frame) => frame.routine === routine).length >= routine.depth
    ) {
      run.overrun(routine, routine.depth, spanOf(definition));
      return 0n;
    }
    if (frames.length >= most) throw run.error(unboundedRecursion(run.span, name, most));
    const frame = new Frame(this, routine);
    frames.push((this.frame = frame));
    routine.parameters.forEach((parameter, at) => {
      const { copied } = parameter;
      frame.registers[at] = copied === undefined ? (args[at] ?? 0n) : this.temporary(parameter, 'an argument', copied);
      if (copied !== undefined) this.blocks.copy(frame.registers[at], args[at], BigInt(copied));
    });
    if (args.length > routine.parameters.length)
      this.passExtras(args.slice(routine.parameters.length), widths.slice(routine.parameters.length));
    const result = frame.run() ?? 0n;
    for (const local of frame.locals) {
      const site = this.sites.get(local);
      local.isGone = true;
      this.inUse.set(site, this.inUse.get(site)! - 1);
    }
    frames.pop();
    [this.frame, this.top] = [caller, top];
    return result;
  }

  private scalarSize({ layout }: Instruction): number {
    if (layout.bits > 0) return layout.size;
    throw this.run.error(
      unsupportedC(this.run.span, 'this operation', 'use plain C here, with no vectors, atomics or complex types'),
    );
  }

  private temporary(site: unknown, name: string, size: number | bigint, span = this.run.span, type?: CType): Pointer {
    const object = this.local(site, name, BigInt(size), span, type);
    this.sites.set(object, site);
    this.frame.locals.push(object);
    return pointerTo(object);
  }

  private declare(instruction: Instruction): Pointer {
    const { run } = this;
    const { args, layout, variable, bits } = instruction;
    const count =
      args.length === 0 ? 1n : run.math.rangeOf(this.operations.view(this.valueOf(args[0]), bits[0], false)).hi;
    const type = args.length === 0 ? variable?.type : undefined;
    return this.temporary(
      instruction,
      variable?.name ?? 'a temporary',
      count * BigInt(layout.size),
      variable?.span,
      type,
    );
  }

  /** Each takes 4 bytes or more, aligned to its size. */
  private passExtras(values: readonly Value[], widths: readonly number[]): void {
    const extras = (this.frame.extras = this.temporary(this.frame.routine, 'the arguments', 8 * values.length));
    let offset = 0;
    values.forEach((value, at) => {
      const size = widths[at] > 32 ? 8 : 4;
      offset = Math.ceil(offset / size) * size + size;
      this.cells.write(extras.object, offset - size, size, value);
    });
  }

  private callThrough(instruction: Instruction): Value {
    const { run } = this;
    const [callee, ...args] = instruction.args.map((arg) => this.valueOf(arg));
    const { span } = run;
    const call = (target: Pointer | Integer): Value | undefined => {
      const object = isInteger(target) ? undefined : target.object;
      run.nodes.span = span;
      if (object?.kind === 'missing') {
        const result = callBuiltin(this, object.name, instruction, args);
        if (result === undefined) throw run.error(noBody(span, object.name));
        return result;
      }
      if (!object?.definition) return void run.fault(invalidPointer(span, object ? 'to data, as a function' : 'null'));
      run.calls.push({ callee: object.name, span });
      const result = this.call(object.definition, args, instruction.bits.slice(1));
      run.calls.pop();
      return result;
    };
    const result = this.paths.forEachTarget(callee, instruction.layout.bits, call) ?? 0n;
    run.nodes.span = span;
    return result;
  }
}
