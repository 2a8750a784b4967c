/**
 * Splits wide values into whole words, for a core whose adder gives and takes a carry. Sums, differences and logic go
 * word by word. Any other operator gets its operands joined again, and is left to the core's wide registers: so a
 * product stays whole, and its halves are taken from there.
 */
import { fits, narrowestType, type Range } from '../../../model/integers.js';
import type { Kernel, Node, NodeBody, NodeId } from '../../../model/kernel.js';
import type { Line, Variable } from '../variables.js';
import { Builder, overlap } from './builder.js';
import type { Application, Demand } from './demand.js';
import { DigitVariables } from './digit-variables.js';
import { placesOf, type Widths } from './widths.js';

/** The lowest first. All but the last are unsigned; the last has the rest of the value. */
type Words = readonly NodeId[];

class CarrySplitter {
  private readonly nodes: Builder;
  private readonly variables: DigitVariables;
  /** Each value as one node, as words, or both. Either is made from the other when it is wanted. */
  private readonly wholes = new Map<NodeId, NodeId>();
  private readonly split = new Map<NodeId, Words>();
  /** The products, and the sums that they go into, which belong in the multiplier's accumulator. */
  private readonly accumulated = new Set<NodeId>();

  constructor(
    private readonly kernel: Kernel,
    private readonly word: number,
    private readonly demand: Demand,
    widths: Widths,
  ) {
    this.nodes = new Builder(kernel.span);
    this.variables = new DigitVariables(kernel, demand, widths);
  }

  run(): Kernel {
    const { kernel, nodes, variables } = this;
    const { live, signals, states } = this.demand.variables;
    kernel.nodes.forEach((node, id) => {
      nodes.span = node.span;
      if (live[id]) this.rewrite(node, id);
    });
    const [sources, nexts] = [signals, states].map(
      (lines: readonly (Line | undefined)[]) =>
        new Map(lines.flatMap((line, index) => (line ? this.written(line, index, line.node) : []))),
    );
    const outputs = kernel.outputs.map((output) => ({ ...output, node: this.whole(output.node) }));
    return {
      ...kernel,
      nodes: nodes.nodes,
      trace: undefined,
      outputs,
      signals: variables.signals.map((signal, at) => ({ ...signal, node: sources.get(at) ?? nodes.constant(0) })),
      states: variables.states.map((state, at) => ({ ...state, next: nexts.get(at) ?? nodes.constant(state.initial) })),
      arrays: variables.arrays,
    };
  }

  private rewrite(node: Node, id: NodeId): unknown {
    const { signals, states, arrays } = this.demand.variables;
    switch (node.kind) {
      case 'const':
      case 'input':
        return this.wholes.set(id, this.nodes.add(node, node.range));
      case 'delay':
        return this.read(id, signals[node.signal]!, node.signal, (signal) => ({ ...node, signal }));
      case 'state':
        return this.read(id, states[node.state]!, node.state, (state) => ({ ...node, state }));
      case 'load': {
        const index = this.whole(node.index);
        return this.read(id, arrays[node.array]!, node.array, (array) => ({ ...node, array, index }));
      }
      case 'store': {
        const index = this.whole(node.index);
        for (const [array, value] of this.written(arrays[node.array]!, node.array, node.value))
          this.nodes.add({ ...node, array, index, value }, this.nodes.range(value));
        return this.split.has(node.value)
          ? this.split.set(id, this.split.get(node.value)!)
          : this.wholes.set(id, this.whole(node.value));
      }
      case 'apply': {
        const words = this.wordByWord(node, id);
        if (words) return this.split.set(id, this.trimmed(words, node.range));
        return this.wholes.set(
          id,
          this.nodes.add({ ...node, args: node.args.map((arg) => this.whole(arg)) }, node.range),
        );
      }
    }
  }

  private read(id: NodeId, variable: Variable, own: number, body: (index: number) => NodeBody): void {
    const digits = this.variables.of(variable)?.digits;
    if (digits)
      this.split.set(
        id,
        digits.map(({ index, range }) => this.nodes.add(body(index), range)),
      );
    else this.wholes.set(id, this.nodes.add(body(own), overlap(this.kernel.nodes[id].range, variable.range)));
  }

  private written(variable: Variable, own: number, id: NodeId): [index: number, node: NodeId][] {
    const digits = this.variables.of(variable)?.digits;
    this.nodes.span = this.kernel.nodes[id].span;
    return digits ? this.words(id, digits.length).map((node, at) => [digits[at].index, node]) : [[own, this.whole(id)]];
  }

  private countOf(range: Range): number {
    return placesOf(narrowestType(range).bits, this.word, this.word).length;
  }

  private whole(id: NodeId): NodeId {
    if (!this.wholes.has(id))
      this.wholes.set(id, this.nodes.narrow(this.joined(this.split.get(id)!), this.kernel.nodes[id].range));
    return this.wholes.get(id)!;
  }

  private joined(words: Words): NodeId {
    const { nodes } = this;
    return words.reduceRight((upper, low) => nodes.apply('add', [nodes.shl(upper, this.word), low]));
  }

  /** A value as so many words. */
  private words(id: NodeId, count: number): Words {
    return this.resized(this.split.get(id) ?? [this.whole(id)], count);
  }

  private resized(words: Words, count: number): Words {
    const { nodes, word } = this;
    if (words.length >= count) return [...words.slice(0, count - 1), this.joined(words.slice(count - 1))];
    const top = words.at(-1)!;
    return this.resized([...words.slice(0, -1), nodes.wrap(top, word, false), nodes.shr(top, word)], count);
  }

  /** Without the upper words that only repeat the sign. */
  private trimmed(words: Words, range: Range): Words {
    const { nodes, word } = this;
    const count = Math.min(words.length, this.countOf(range));
    const place = BigInt(word * (count - 1));
    const top = count < words.length ? nodes.wrap(words[count - 1], word, range.lo < 0n) : words[count - 1];
    return [...words.slice(0, count - 1), nodes.narrow(top, { lo: range.lo >> place, hi: range.hi >> place })];
  }

  /** `undefined` for an operator that stays whole. */
  private wordByWord({ op, args, type, range }: Application, id: NodeId): Words | undefined {
    const { nodes, word, kernel, accumulated } = this;
    const [a, b] = args;
    const isSum = op === 'add' || op === 'sub';
    if (op === 'mul' || ((isSum || op === 'shl') && args.some((arg) => accumulated.has(arg))))
      return void accumulated.add(id);
    const count = Math.max(...args.map((arg) => this.countOf(kernel.nodes[arg].range)));
    const by = b === undefined ? undefined : kernel.nodes[b].range;
    const places = by && by.lo === by.hi && by.lo % BigInt(word) === 0n ? Number(by.lo) / word : undefined;
    if (op === 'shl' && places) return [...new Array<NodeId>(places).fill(nodes.constant(0)), ...this.words(a, count)];
    if (count === 1 || !args.some((arg) => this.split.has(arg))) return undefined;
    if (op === 'shr' && places) return this.words(a, Math.max(count, places + 1)).slice(places);
    if (op === 'wrap') {
      const kept = Math.ceil(type!.bits / word);
      const words = this.words(a, Math.max(count, kept)).slice(0, kept);
      return words.with(-1, nodes.wrap(words.at(-1)!, type!.bits - word * (kept - 1), type!.signed));
    }
    if (op === 'not') return this.words(a, count).map((one, at) => this.inner(nodes.apply('not', [one]), at, count));
    if (op === 'neg') return this.sum('sub', this.resized([nodes.constant(0)], count), this.words(a, count));
    if (op === 'select') {
      const [yes, no] = args.slice(1).map((arg) => this.words(arg, this.countOf(range)));
      return yes.map((one, at) => nodes.apply('select', [this.whole(a), one, no[at]]));
    }
    if (!isSum && op !== 'and' && op !== 'or' && op !== 'xor') return undefined;
    const [left, right] = [this.words(a, count), this.words(b, count)];
    return isSum ? this.sum(op, left, right) : left.map((one, at) => nodes.apply(op, [one, right[at]]));
  }

  private inner(node: NodeId, at: number, count: number): NodeId {
    return at < count - 1 ? this.nodes.wrap(node, this.word, false) : node;
  }

  /** In a difference the carry is 1 unless something was borrowed. */
  private sum(op: 'add' | 'sub', left: Words, right: Words): Words {
    const { nodes, word } = this;
    const none = nodes.constant(+(op === 'sub'));
    let carry = none;
    return left.map((a, at) => {
      const b = right[at];
      const plain = nodes.apply(op, [a, b]);
      const carried = nodes.apply('add', [plain, carry]);
      const total = carry === none ? plain : op === 'add' ? carried : nodes.apply('sub', [carried, none]);
      const isClear =
        op === 'add' ? fits(nodes.range(total), { bits: word, signed: false }) : nodes.range(total).lo >= 0n;
      if (isClear) carry = none;
      else if (op === 'add') carry = nodes.shr(total, word);
      else carry = carry === none ? nodes.apply('le', [b, a]) : nodes.apply('lt', [b, nodes.apply('add', [a, carry])]);
      return this.inner(total, at, left.length);
    });
  }
}

export const splitByCarry = (kernel: Kernel, demand: Demand, widths: Widths): Kernel =>
  new CarrySplitter(kernel, widths.word, demand, widths).run();
