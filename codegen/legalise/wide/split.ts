/**
 * Splits wide values over words. In the new kernel a node fits a word, or no more than a word of it matters. The only
 * exceptions are the words of ports and params, whose widths the outside world has fixed.
 */
import { narrowestType } from '../../../model/integers.js';
import type { Kernel, Node, NodeBody, NodeId } from '../../../model/kernel.js';
import { EXACT, type Need } from '../../terms/term.js';
import type { Line, Variable } from '../variables.js';
import { Arithmetic } from './arithmetic.js';
import { Builder, overlap } from './builder.js';
import { splitByCarry } from './carry.js';
import { Demand, neededOf, type Application } from './demand.js';
import type { Wide } from './limbs.js';
import { DigitVariables } from './digit-variables.js';
import { saturateInWords } from './saturation.js';
import { fitsWord, type Widths } from './widths.js';

/** A node of the new kernel that agrees with one of the old in `valid` low bits. */
interface Whole {
  readonly node: NodeId;
  readonly valid: Need;
  /** The digits that it was joined from, if it is stored as digits: wide users need not cut it again. */
  readonly digits?: Wide;
}

class Splitter {
  private readonly nodes: Builder;
  private readonly wide: Arithmetic;
  private readonly variables: DigitVariables;
  private readonly values: (Whole | Wide)[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly widths: Widths,
    private readonly demand: Demand,
  ) {
    this.nodes = new Builder(kernel.span);
    this.wide = new Arithmetic(this.nodes, widths);
    this.variables = new DigitVariables(kernel, demand, widths);
  }

  run(): Kernel {
    const { kernel, nodes, variables } = this;
    const { live, signals, states } = this.demand.variables;
    kernel.nodes.forEach((node, id) => {
      nodes.span = node.span;
      if (live[id]) this.values[id] = this.rewrite(node, id);
    });
    const [sources, nexts] = [signals, states].map((lines) => this.writesOf(lines));
    return {
      ...kernel,
      nodes: nodes.nodes,
      trace: undefined,
      outputs: kernel.outputs.map((output) => ({ ...output, node: this.delivered(output.node) })),
      signals: variables.signals.map((signal, at) => ({ ...signal, node: sources.get(at) ?? nodes.constant(0) })),
      states: variables.states.map((state, at) => ({ ...state, next: nexts.get(at) ?? nodes.constant(state.initial) })),
      arrays: variables.arrays,
    };
  }

  private writesOf(lines: readonly (Line | undefined)[]): Map<number, NodeId> {
    return new Map(lines.flatMap((line, index) => (line ? this.written(line, index, line.node) : [])));
  }

  private rewrite(node: Node, id: NodeId): Whole | Wide {
    const { signals, states, arrays } = this.demand.variables;
    switch (node.kind) {
      case 'const':
      case 'input':
        return { node: this.nodes.add(node, node.range), valid: EXACT };
      case 'delay':
        return this.read(id, signals[node.signal]!, node.signal, (signal) => ({ ...node, signal }));
      case 'state':
        return this.read(id, states[node.state]!, node.state, (state) => ({ ...node, state }));
      case 'load': {
        const index = this.delivered(node.index);
        return this.read(id, arrays[node.array]!, node.array, (array) => ({ ...node, array, index }));
      }
      case 'store': {
        const index = this.delivered(node.index);
        for (const [array, value] of this.written(arrays[node.array]!, node.array, node.value))
          this.nodes.add({ ...node, array, index, value }, this.nodes.range(value));
        return this.values[node.value];
      }
      case 'apply':
        return this.applied(node, id);
    }
  }

  private read(id: NodeId, variable: Variable, own: number, body: (index: number) => NodeBody): Whole | Wide {
    const declared = this.kernel.nodes[id].range;
    const range = overlap(declared, variable.range);
    const split = this.variables.of(variable);
    if (!split)
      return { node: this.nodes.add(body(own), fitsWord(declared, this.widths) ? declared : range), valid: EXACT };
    const digits = split.digits.map((digit) => this.nodes.add(body(digit.index), digit.range));
    const stored = this.wide.fromDigits(digits, split.places, range);
    const value = this.settled(id, stored);
    return 'limbs' in value ? value : { ...value, digits: stored };
  }

  /** The node that goes to each of a variable's signals, states or arrays. */
  private written(variable: Variable, own: number, id: NodeId): [index: number, node: NodeId][] {
    const split = this.variables.of(variable);
    if (!split) return [[own, this.delivered(id)]];
    this.nodes.span = this.kernel.nodes[id].span;
    const digits = this.wide.digits(this.limbsOf(id, EXACT), split.places);
    return split.digits.map(({ index }, at) => [index, digits[at]]);
  }

  private applied(node: Application, id: NodeId): Whole | Wide {
    const { nodes, demand } = this;
    const need = demand.needs[id];
    const needs = node.args.map((_, at) => neededOf(this.kernel, node, at, need));
    const readsWide = demand.countsWideZeros(id) || node.args.some((arg, at) => demand.isWide(arg, needs[at]));
    if (readsWide || demand.isWide(id)) {
      const operands = node.args.map((arg, at) => this.limbsOf(arg, needs[at]));
      return this.settled(id, this.wide.apply(node.op, operands, need, node.type));
    }
    const operands = node.args.map((arg, at) => this.wholeOf(arg, needs[at]));
    // Selection may take a factor apart, and must then find no bits above the word.
    const args = operands.map(({ node: arg, valid }) =>
      node.op === 'mul' && valid !== EXACT ? nodes.wrap(arg, this.widths.word, true) : arg,
    );
    return need === EXACT || operands.every(({ valid }) => valid === EXACT)
      ? { node: nodes.add({ ...node, args }, node.range), valid: EXACT }
      : { node: nodes.apply(node.op, args, node.type), valid: need };
  }

  /** A node's value, joined if it can be. */
  private settled(id: NodeId, value: Wide): Whole | Wide {
    const { range } = this.kernel.nodes[id];
    const need = this.demand.needs[id];
    const exact =
      value.valid === EXACT ? value : need === EXACT ? this.wide.wrapped(value, narrowestType(range)) : null;
    const known = exact ? { ...exact, range: overlap(exact.range, range) } : { ...value, range };
    if (exact && fitsWord(known.range, this.widths)) return { node: this.wide.joined(known), valid: EXACT };
    return need <= this.widths.word
      ? { node: this.wide.lowBits(known, need), valid: need }
      : this.wide.truncated(known, need);
  }

  private limbsOf(id: NodeId, need: Need): Wide {
    const value = this.values[id];
    if ('limbs' in value) return this.wide.truncated(value, need);
    if (value.digits) return this.wide.truncated(value.digits, need);
    const { range } = this.kernel.nodes[id];
    const unwanted = need <= this.widths.word && !fitsWord(this.nodes.range(value.node), this.widths);
    return this.wide.truncated(this.wide.of(value.node, range, Math.min(value.valid, unwanted ? need : EXACT)), need);
  }

  /** For a need of at most a word, or a value that fits one. */
  private wholeOf(id: NodeId, need: Need): Whole {
    const value = this.values[id];
    return 'limbs' in value ? { node: this.wide.lowBits(value, need), valid: need } : value;
  }

  /** The value itself as one node, however wide. */
  private delivered(id: NodeId): NodeId {
    const { range, span } = this.kernel.nodes[id];
    this.nodes.span = span;
    const type = narrowestType(range);
    const { node, valid } = this.wholeOf(id, type.bits <= this.widths.word ? type.bits : EXACT);
    return this.nodes.narrow(valid === EXACT ? node : this.nodes.wrap(node, type.bits, type.signed), range);
  }
}

/** A kernel with nothing wide comes back as the same object. */
export function splitWide(given: Kernel, widths: Widths): Kernel {
  const kernel = widths.carries ? given : saturateInWords(given, widths.word);
  const demand = new Demand(kernel, widths);
  if (widths.carries && demand.anythingWide) return splitByCarry(kernel, demand, widths);
  return demand.anythingWide ? new Splitter(kernel, widths, demand).run() : kernel;
}
