/** The kernel's arrays: params, tables, and the regions that are written at run time. */
import { notWritable, unsupportedC } from '../../../model/diagnostics/c.js';
import { bitLength, hull, narrowestType, point, within, type Range } from '../../../model/integers.js';
import type { KernelArray, NodeId } from '../../../model/kernel.js';
import type { Span } from '../../../model/source.js';
import { checkLimit } from '../../kernel/budget.js';
import type { Run } from '../execute/run.js';
import type { Assumptions, Region } from '../state/assumptions.js';
import { stepOf } from '../symbolic/arithmetic.js';
import { ALWAYS } from '../symbolic/guards.js';
import { gcd } from '../symbolic/intervals.js';
import { isInteger, word, type Integer, type Value } from '../symbolic/values.js';
import type { MemoryObject } from './objects.js';
import { holdsByte } from './regions.js';

export interface Table {
  readonly array: number;
  readonly words: readonly bigint[];
  /** By the range of the index. */
  readonly contents: Map<string, { range: Range; step: bigint }>;
  /** The highest index that is read. */
  top: number;
}

export class Arrays {
  private readonly numbers = new Map<Region, number>();
  private readonly stores = new Map<Region, number>();
  private readonly tables = new Map<string, Table>();

  constructor(
    private readonly run: Run,
    private readonly assumptions: Assumptions,
  ) {
    for (const param of assumptions.params) this.numberOf(param);
  }

  regionsOf(object: MemoryObject): readonly Region[] {
    return this.assumptions.regionsOf(object);
  }

  regionAt(object: MemoryObject, byte: number): Region | undefined {
    const regions = this.regionsOf(object);
    return regions.length === 0 ? undefined : regions.find((region) => holdsByte(region, byte));
  }

  load(region: Region, index: Integer): Integer {
    const { graph } = this.run.nodes;
    const { range, step } = region.contents;
    const body = { kind: 'load', array: this.numberOf(region), index: this.inBounds(index, region.count) } as const;
    // Until the next store, loads of one word are one node, so that a test of the first tells about the second.
    const node = graph.share(
      `${body.array}[${body.index}] ${this.stores.get(region) ?? 0}`,
      body,
      range,
      this.run.span,
    );
    return word(node, range, step);
  }

  /** On a path that the program may not take, it stores what was there. */
  store(region: Region, index: Integer, given: Value): void {
    const { run } = this;
    const { math, nodes, guards, path } = run;
    if (region.param) throw run.error(notWritable(run.span, region.name, true));
    if (!isInteger(given))
      return run.fault(
        unsupportedC(
          run.span,
          'a pointer in an array that is written at a run-time index',
          'keep indices in it instead',
        ),
      );
    const stored = math.view(given, 8 * region.size, region.signed);
    const range = math.rangeOf(stored);
    region.contents.observe(range, stepOf(stored));
    let value = math.nodeOf(stored);
    if (path.guard !== ALWAYS) {
      const { node, isReversed } = guards.testFor(path.guard);
      const old = math.nodeOf(this.load(region, index));
      value = nodes.apply('select', isReversed ? [node, old, value] : [node, value, old]);
    }
    nodes.narrow(value, hull(range, region.contents.range));
    const body = {
      kind: 'store',
      array: this.numberOf(region),
      index: this.inBounds(index, region.count),
      value,
    } as const;
    nodes.graph.add(body, nodes.range(value), run.span);
    this.stores.set(region, (this.stores.get(region) ?? 0) + 1);
  }

  /** Equal keys are one table. */
  table(key: string, name: string, span: Span, wordsOf: () => bigint[]): Table {
    if (!this.tables.has(key)) {
      const words = wordsOf();
      const array = this.add({
        name,
        role: 'table',
        shape: [],
        type: { bits: 1, signed: false, fraction: 0 },
        initial: words,
        span,
      });
      this.tables.set(key, { array, words, contents: new Map(), top: 0 });
    }
    return this.tables.get(key)!;
  }

  lookUp(table: Table, index: Integer): Integer {
    const { math, nodes, span } = this.run;
    const body = { kind: 'load', array: table.array, index: this.inBounds(index, table.words.length) } as const;
    const widest = nodes.range(body.index);
    table.top = Math.max(table.top, Number(widest.hi));
    const node = nodes.graph.share(`${body.array}[${body.index}]`, body, this.contentsOf(table, widest).range, span);
    const { range, step } = this.contentsOf(table, math.rangeOf(index));
    return word(node, range, step);
  }

  /** With the words that nothing reads cut from the end of each table. */
  finish(): KernelArray[] {
    const arrays = [...this.run.nodes.graph.arrays];
    for (const { array, words, top } of this.tables.values()) {
      const initial = words.slice(0, top + 1);
      const type = { ...narrowestType(initial.map(point).reduce(hull)), fraction: 0 };
      arrays[array] = { ...arrays[array], initial, shape: [initial.length], type };
    }
    return arrays;
  }

  private contentsOf({ words, contents }: Table, { lo, hi }: Range): { range: Range; step: bigint } {
    const key = `${lo} ${hi}`;
    if (!contents.has(key)) {
      const some = words.slice(Number(lo), Number(hi) + 1);
      this.run.spend(some.length);
      contents.set(key, { range: some.map(point).reduce(hull), step: some.reduce(gcd, 0n) });
    }
    return contents.get(key)!;
  }

  /** An index that is in range on this path, made safe on the others, where its access is still done. */
  private inBounds(index: Integer, length: number): NodeId {
    const { math, nodes, path } = this.run;
    const [all, here] = [{ lo: 0n, hi: BigInt(length - 1) }, math.rangeOf(index)];
    let node = math.nodeOf(index);
    if (path.guard === ALWAYS) nodes.narrow(node, here);
    if (within(nodes.range(node), all)) return node;
    const mask = (1n << BigInt(bitLength(here.hi))) - 1n;
    if (mask <= all.hi) return nodes.apply('and', [node, nodes.constant(mask)]);
    if (nodes.range(node).lo < 0n) node = nodes.apply('max', [node, nodes.constant(0n)]);
    return nodes.range(node).hi > all.hi ? nodes.apply('min', [node, nodes.constant(all.hi)]) : node;
  }

  private numberOf(region: Region): number {
    if (!this.numbers.has(region)) {
      const { name, param, initial, span, count, contents } = region;
      const type = { ...narrowestType(contents.range), fraction: 0 };
      this.numbers.set(
        region,
        this.add({ name, role: param ? 'param' : 'state', shape: param?.shape ?? [count], type, initial, span }),
      );
    }
    return this.numbers.get(region)!;
  }

  private add(array: KernelArray): number {
    const { graph } = this.run.nodes;
    checkLimit('arrayLength', array.initial.length, array.span);
    return graph.arrays.push({ ...array, name: graph.uniqueName(array.name, 'storage') }) - 1;
  }
}
