/** The C files of a kernel, compiled and linked. */
import { definedTwice, noSuchFunction } from '../../model/diagnostics/c.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import type { Compiler } from './clang/compiler.js';
import { codeOf, type Code } from './llvm/code.js';
import { controlFlowOf, type ControlFlow } from './llvm/control-flow.js';
import { spanOf, type Definition, type Module } from './llvm/module.js';
import { startOf } from './places.js';

export interface Routine extends Code, ControlFlow {
  /** From a pragma: how many calls of it may be in progress. */
  readonly depth?: number;
}

function givenDepth({ module, name }: Definition): number | undefined {
  const annotations = module.definitions.get('llvm.global.annotations')?.heading ?? '';
  for (const [, subject, label, args] of annotations.matchAll(
    /\{ ptr @(\S+), ptr @(\S+), ptr \S+, i32 \d+, ptr @(\S+) \}/g,
  ))
    if (subject === name && module.definitions.get(label)!.heading.includes('microfold depth'))
      return Number(/\{ i32 (-?\d+) \}/.exec(module.definitions.get(args)!.heading)![1]);
  return undefined;
}

export class Program {
  readonly modules: readonly Module[];
  private readonly exported = new Map<string, Definition>();
  private readonly routines = new Map<Definition, Routine | undefined>();

  /** `wanted` are the functions that will be looked for. */
  constructor(compiler: Compiler, wanted: readonly string[]) {
    this.modules = compiler.files.map((file) => compiler.module(file));
    const missing = wanted.filter((name) => !this.functions.some((one) => one.name === name));
    // Such a function is `static`. If no file names it, it is in a header.
    const isNamed = ({ file }: Module): boolean => missing.some((name) => file.text.includes(name));
    const again = this.modules.some(isNamed)
      ? this.modules.filter(isNamed)
      : missing.length > 0
        ? this.modules.slice(0, 1)
        : [];
    this.modules = this.modules.map((module) =>
      again.includes(module) ? compiler.module(module.file, { keepsUnused: true }) : module,
    );
    for (const definition of this.definitions) this.link(definition);
  }

  get definitions(): Definition[] {
    return this.modules.flatMap(({ definitions }) => [...definitions.values()]);
  }

  get functions(): Definition[] {
    return this.definitions.filter(({ body }) => body);
  }

  /** What a name means in a module. */
  resolve(module: Module, name: string): Definition | undefined {
    const own = module.definitions.get(name);
    return own?.linkage === 'local' ? own : this.exported.get(name);
  }

  /** `flag` is the option that named it. */
  functionNamed(name: string, flag: string): Definition {
    const found = this.exported.get(name) ?? this.functions.find((one) => one.name === name);
    if (found?.body) return found;
    throw badInput(
      noSuchFunction(
        startOf(this.modules[0].file),
        flag,
        name,
        this.functions.map((one) => one.name),
      ),
    );
  }

  /** Nothing if its parameters are of types that cannot be compiled. */
  routineOf(definition: Definition): Routine | undefined {
    if (!this.routines.has(definition)) {
      const code = codeOf(definition);
      this.routines.set(definition, code && { ...code, ...controlFlowOf(code), depth: givenDepth(definition) });
    }
    return this.routines.get(definition);
  }

  private link(definition: Definition): void {
    const { name, linkage } = definition;
    if (linkage === 'local') return;
    const other = this.exported.get(name);
    if (!other || (other.linkage === 'weak' && linkage === 'strong')) return void this.exported.set(name, definition);
    // A header's `inline` function is defined once by each file that includes it.
    const [here, there] = [spanOf(definition), spanOf(other)];
    if (linkage === 'strong' && !(definition.body && here.file === there.file && here.start === there.start))
      throw badInput(definedTwice(here, name, other.module.file.path));
  }
}
