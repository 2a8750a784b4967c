/** A core, indexed for selection. */
import type { Core, Memory, Part, RegisterFile } from '../../model/core.js';
import type { Expression } from '../../model/expression.js';
import { groupBy } from '../../model/group-by.js';
import { hull, rangeOf, sameType, signedBits, type IntType } from '../../model/integers.js';
import type { Template } from '../../model/transfer.js';
import { Algebra } from '../terms/algebra.js';
import type { Term } from '../terms/term.js';
import { ANY_ADDRESS, deriveTemplates, type Holder } from './templates.js';

/** An op's expression in the normal form of terms. */
export interface Pattern {
  readonly template: Template & { kind: 'op' };
  readonly shape: Term;
  /** The leaves of `shape`, one for each of the template's inputs, and what each can read. */
  readonly inputs: readonly Term[];
  readonly holders: readonly (readonly Holder[])[];
  readonly operators: ReadonlySet<Term['op']>;
  /** It shifts, adds or inverts whether asked to or not. */
  readonly rigid: boolean;
}

/** What the core is good at, to steer the rewriting of what it lacks. */
export interface Idioms {
  readonly saturations: readonly IntType[];
  /** Types that a value can be cut to for nothing, by a file, a unit or an op. */
  readonly truncations: readonly IntType[];
  readonly zeroCounts: readonly IntType[];
  /** The counts of right shifts that an op has built in. */
  readonly fixedShifts: readonly number[];
  /** Some op shifts right by any count, and takes values as wide as those with a shift built in do. */
  readonly shiftsFreely: boolean;
  /** The constants by which an op multiplies an input unasked. */
  readonly fixedFactors: readonly bigint[];
  /** The constants that an op can add: built in, or as far as an immediate reaches. */
  readonly strides: readonly bigint[];
  /** The bits of each immediate, its sign not counted. */
  readonly fieldBits: readonly number[];
  /** The widths that a multiplier's inputs can read. */
  readonly factorBits: readonly number[];
  /** The widest word of a RAM, or of a file that is large enough to stand in for one. */
  readonly storedBits: number;
  /** The widest values that an op shifts right by any count; 0 if none does. */
  readonly aluBits: number;
  /** Some op doubles its product. */
  readonly fractional: boolean;
}

/** This many registers seldom run out. */
export const ROOMY = 6;

function subterms(term: Term): Term[] {
  return [term, ...term.args.flatMap(subterms)];
}

const distinctTypes = (types: readonly IntType[]): IntType[] =>
  types.filter((type, index) => types.findIndex((other) => sameType(other, type)) === index);

function stridesOf({ shape, holders }: Pattern): bigint[] {
  if (shape.op !== 'add' || shape.args[0].op !== 'unknown') return [];
  if (shape.args[1].op === 'const') return [shape.args[1].value];
  const fields = holders.flat().filter(({ kind }) => kind === 'immediate');
  return fields.flatMap(({ type }) => [rangeOf(type).lo, rangeOf(type).hi]).filter((stride) => stride !== 0n);
}

export const isProduct = (term: Term): boolean => term.op === 'mul' && term.args[1].op !== 'const';

export class Machine {
  readonly core: Core;
  readonly real: Machine;
  readonly templates: readonly Template[];
  readonly patterns: readonly Pattern[];
  /** Files, then immediates. */
  readonly holders: readonly Holder[];
  readonly idioms: Idioms;
  /** Every type that a part or an op has. */
  readonly types: readonly IntType[];
  private steering?: readonly RegisterFile[];
  private readonly sourceLists = new Map<Template, Holder[][]>();

  /** With `real`, it is that machine, except that the `symbolic` memories can also be addressed by `ANY_ADDRESS`. */
  constructor(
    core: Core,
    real?: Machine,
    readonly symbolic: readonly Memory[] = [],
  ) {
    this.core = core;
    this.real = real ?? this;
    this.holders = [...core.files, ...core.immediates, ...(real ? [ANY_ADDRESS] : [])];
    this.templates = real?.templates ?? deriveTemplates(core);
    for (const template of this.templates) {
      const sources = template.inputs.map((input) => input.sources.map((name) => core.parts.get(name) as Holder));
      if (symbolic.includes(template.part as Memory))
        sources[0] = [ANY_ADDRESS, ...sources[0].filter(({ kind }) => kind === 'file')];
      this.sourceLists.set(template, sources);
    }
    this.patterns = this.templates.flatMap((template) =>
      template.kind === 'op' && template.wires.length > 0 && this.sources(template).every((list) => list.length > 0)
        ? [this.patternOf(template)]
        : [],
    );
    this.idioms = this.findIdioms();
    const typed = [...core.parts.values(), ...this.patterns.flatMap(({ shape }) => subterms(shape))];
    this.types = distinctTypes(typed.flatMap((one) => ('type' in one && one.type ? [one.type] : [])));
  }

  get hasLateInputs(): boolean {
    return this.templates.some(({ inputs }) => inputs.some(({ cycle }) => cycle));
  }

  /** The width of the narrowest type with this many bits; `Infinity` if there is none. */
  nextWidth(bits: number): number {
    return this.types.reduce((least, type) => (type.bits >= bits ? Math.min(least, type.bits) : least), Infinity);
  }

  /** What each input of a template can read. */
  sources(template: Template): readonly (readonly Holder[])[] {
    return this.sourceLists.get(template)!;
  }

  /** The registers of a file that must stay free for operands: one, or two if an op has no other file for either. */
  working(file: RegisterFile): number {
    const only = (sources: readonly Holder[]): boolean =>
      sources.includes(file) && sources.every((holder) => holder === file || holder.kind === 'immediate');
    const paired = this.patterns.some(({ holders }) => holders.filter(only).length > 1);
    return file.from.length === 0 || (file.size < 3 && this.steersAddresses(file)) ? 0 : paired ? 2 : 1;
  }

  /** Whether a file only gives bases, strides and limits to address units, so that a constant there is in nobody's way. */
  steersAddresses(file: RegisterFile): boolean {
    if (!this.steering) {
      const { files, memories, outputs } = this.core;
      const data = [...memories.flatMap((memory) => memory.data), ...outputs.flatMap(({ from }) => from)];
      const isAddress = (one: RegisterFile): boolean => memories.some(({ address }) => address.includes(one.name));
      const isPointer = (one: RegisterFile): boolean => isAddress(one) && !data.includes(one.name);
      const steers = (one: RegisterFile): boolean => {
        const readers = this.templates.filter((template) => this.sources(template).flat().includes(one));
        const ops = readers.filter(({ kind }) => kind === 'op');
        // One that can be saved and moved like any other register counts only if all its ops make pointers.
        const isClosed = ops.length === readers.length;
        return (
          (isClosed || ops.length > 0) &&
          ops.every(({ wires }) => wires.every(({ file: to }) => (isClosed && to === one) || isPointer(to)))
        );
      };
      this.steering = files.filter((one) => !isAddress(one) && steers(one));
    }
    return this.steering.includes(file);
  }

  addressSources(memory: Memory): readonly Holder[] {
    return this.sources(this.template(memory, 'read')!)[0];
  }

  template(part: Part, kind: Template['kind']): Template | undefined {
    return this.templates.find((template) => template.part === part && template.kind === kind);
  }

  /** The units that have an op with a part that passes the test. */
  unitsWith(test: (shape: Term) => boolean): Part[] {
    const able = this.patterns.filter((pattern) => subterms(pattern.shape).some(test));
    return groupBy(able, ({ template }) => template.resource ?? template.part).map(([{ template }]) => template.part);
  }

  private patternOf(template: Template & { kind: 'op' }): Pattern {
    const terms = new Algebra(template.op.span);
    const holders = this.sources(template);
    const inputs = holders.map((list) =>
      terms.leaf({ op: 'unknown' }, list.map(({ type }) => rangeOf(type)).reduce(hull)),
    );
    const build = (expression: Expression): Term => {
      if (expression.kind === 'const') return terms.constant(expression.value);
      if (expression.kind === 'apply') return terms.apply(expression.op, expression.args.map(build), expression.type);
      return inputs[template.inputs.findIndex((input) => input.name === expression.name)];
    };
    const shape = build(template.op.expression);
    const parts = subterms(shape);
    const rigid = parts.some(({ op, args }) =>
      op === 'not' ? args[0].op !== 'unknown' : (op === 'shr' || op === 'add') && args[1].op === 'const',
    );
    return { template, shape, inputs, holders, operators: new Set(parts.map(({ op }) => op)), rigid };
  }

  private findIdioms(): Idioms {
    const shapes = this.patterns.flatMap((pattern) => subterms(pattern.shape));
    const typesOf = (op: Term['op']): IntType[] => shapes.filter((term) => term.op === op).map((term) => term.type!);
    const counts = shapes.flatMap(({ op, args }) =>
      op === 'shr' && args[1].op === 'const' ? [Number(args[1].value)] : [],
    );
    const widestShifted = (fixed: boolean): number =>
      Math.max(
        0,
        ...shapes
          .filter(({ op, args }) => op === 'shr' && (args[1].op === 'const') === fixed)
          .map(({ args }) => signedBits(args[0].range)),
      );
    const factorBits = this.patterns.flatMap(({ shape, inputs, holders }) =>
      subterms(shape)
        .filter(isProduct)
        .flatMap((product) => product.args.flatMap((arg) => holders[inputs.indexOf(arg)] ?? []))
        .map(({ type }) => type.bits),
    );
    const { memories, files } = this.core;
    const stores = [...memories.filter(({ data }) => data.length > 0), ...files.filter(({ size }) => size >= ROOMY)];
    return {
      saturations: distinctTypes(typesOf('sat')),
      truncations: distinctTypes(
        [...this.core.files, ...this.core.units].map(({ type }) => type).concat(typesOf('wrap')),
      ),
      zeroCounts: distinctTypes(typesOf('clz')),
      fixedShifts: [...new Set(counts)],
      fixedFactors: shapes.flatMap(({ op, args }) =>
        op === 'mul' && args[0].op === 'unknown' && args[1].op === 'const' ? [args[1].value] : [],
      ),
      shiftsFreely: widestShifted(false) >= Math.max(1, widestShifted(true)),
      strides: [...new Set(this.patterns.flatMap(stridesOf))],
      fieldBits: this.core.immediates.map(({ type }) => type.bits - +type.signed),
      factorBits: [...new Set(factorBits)],
      aluBits: widestShifted(false),
      storedBits: Math.max(0, ...stores.map(({ type }) => type.bits)),
      fractional: shapes.some(({ op, args }) => op === 'mul' && args[1].op === 'const' && isProduct(args[0])),
    };
  }
}
