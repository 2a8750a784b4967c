/** The resource bound of a loop program, from its ops alone: quick enough to choose among transforms by. */
import type { Core } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import { magnitude, signedBits } from '../../model/integers.js';
import type { Kernel, Node } from '../../model/kernel.js';
import { blocksOf, isAccess, isLoopBody, operandsOf } from '../../model/loop-ir/ir.js';
import type { BasicBlock, LoopProgram, Nested, Op } from '../../model/loop-ir/ir.js';
import { findVariables } from '../legalise/variables.js';
import { capacityOf, type Capacity } from '../machine/capacity.js';
import type { Machine } from '../machine/machine.js';
import { isPowerOfTwo } from '../terms/algebra.js';

export interface Estimate {
  readonly cycles: number;
  readonly words: number;
  /** What the operators alone need, which no transform changes. */
  readonly floor: number;
}

/** The words that even a full core has room for. */
const WORKING = 8;

const isSum = (op: Op): boolean => op.kind === 'apply' && (op.op === 'add' || op.op === 'sub');

function operatorCycles({ ops }: BasicBlock, addresses: number, capacity: Capacity): number {
  const isConstant = (id: number): boolean => ops[id].kind === 'const';
  const isProduct = (op: Op): boolean =>
    op.kind === 'apply' &&
    op.op === 'mul' &&
    !op.args.some((arg) => isConstant(arg) && isPowerOfTwo(magnitude(ops[arg].range.lo)));
  const products = ops.filter(isProduct).length;
  let others = capacity.addresses > 0 ? 0 : addresses;
  for (const op of ops) {
    // A scaling mostly goes into the op before or after it, and so does a saturation on a core with an accumulator.
    const isScaling = op.kind === 'apply' && ['shl', 'shr', 'mul'].includes(op.op) && op.args.some(isConstant);
    const isFused =
      op.kind === 'apply' &&
      capacity.accumulates &&
      (op.op === 'sat' || (isSum(op) && op.args.some((arg) => isProduct(ops[arg]))));
    if (
      op.kind === 'set' ? ops[op.value].kind === 'get' : op.kind === 'apply' && !isProduct(op) && !isScaling && !isFused
    )
      others++;
    // An accumulator has first to be loaded with a word that is to be added to.
    const isWord = (arg: number): boolean => !isProduct(ops[arg]) && !isSum(ops[arg]) && ops[arg].kind !== 'get';
    if (
      capacity.accumulates &&
      capacity.sharesMultiplier &&
      isSum(op) &&
      isWord(operandsOf(op)[0]) &&
      !isConstant(operandsOf(op)[1])
    )
      others++;
  }
  if (capacity.products === 0) return (others + 8 * products) / capacity.operators;
  if (capacity.sharesMultiplier) return (products + others) / capacity.operators;
  return Math.max(products / capacity.products, others / capacity.operators);
}

/** The loads that are made again, because more words wait for a later user than there are registers to spare. */
function reloads({ ops }: BasicBlock, registers: number): number {
  const uses = new Map<number, number[]>();
  ops.forEach((op, id) =>
    operandsOf(op).forEach((arg) => ops[arg].kind === 'load' && uses.set(arg, [...(uses.get(arg) ?? []), id])),
  );
  const shared = [...uses.values()].filter(({ length }) => length > 1);
  const waiting = Math.max(0, ...shared.map(([at]) => shared.filter((ids) => ids[0] <= at && at < ids.at(-1)!).length));
  const later = shared.reduce((sum, { length }) => sum + length - 1, 0);
  return waiting > registers ? later * (1 - registers / waiting) : 0;
}

export function blockCycles(nested: Nested, core: Core, capacity: Capacity): number {
  const { ops } = nested.block;
  const accesses = ops.filter(isAccess);
  const scalars = new Set(ops.flatMap((op) => ('scalar' in op ? [op.scalar] : [])));
  // Scalars beyond the registers live in RAM.
  const spilled =
    2 * Math.max(0, scalars.size - Math.max(2, capacity.registers + 2)) +
    reloads(nested.block, Math.max(WORKING, capacity.registers - scalars.size));
  const ports = (memories: Core['memories']): number =>
    Math.max(
      1,
      memories.reduce((sum, memory) => sum + memory.ports, 0),
    );
  const rams = core.memories.filter(({ data }) => data.length > 0);
  const most = (groups: readonly unknown[][]): number => Math.max(0, ...groups.map(({ length }) => length));
  const sums = ops.some((op) => op.kind === 'set' && operandsOf(ops[op.value]).some((arg) => ops[arg].kind === 'get'));
  const addresses = accesses.filter(({ strides }) => strides.some((stride) => stride !== 0)).length;
  // A load and a store of one word share an address.
  const places = groupBy(
    accesses.filter(({ strides }) => strides.at(-1)),
    ({ array }) => array,
  ).reduce((sum, same) => sum + new Set(same.map(({ base }) => base)).size, 0);
  // Without an accumulator each operator's result is written, and partial sums cross between the clusters.
  const results = capacity.accumulates
    ? 0
    : ops.filter(
        (op) => op.kind === 'load' || (op.kind === 'apply' && !op.args.some((arg) => ops[arg].kind === 'const')),
      ).length;
  // Past one address a pointer, the steps come from registers that have to be loaded, and fix the accesses' order.
  const crowding = capacity.tiedPointers > 0 ? Math.max(0, places - capacity.tiedPointers) : 0;
  return Math.max(
    operatorCycles(nested.block, addresses, capacity) + crowding,
    capacity.addresses > 0 ? places / capacity.addresses : 0,
    (results + addresses + 2 * (capacity.clusters.length - 1)) / capacity.writes,
    (accesses.length + spilled) / ports(core.memories),
    (accesses.filter(({ array }) => array.role === 'data').length + spilled) / ports(rams),
    most(groupBy(accesses, ({ array }) => array)) / Math.max(1, ...core.memories.map((memory) => memory.ports)),
    most(
      groupBy(
        ops.filter((op) => 'port' in op),
        ({ port }) => port,
      ),
    ),
    isLoopBody(nested) && sums ? capacity.recurrence : 0,
  );
}

export function estimate(program: LoopProgram, core: Core, capacity: Capacity): Estimate {
  let [cycles, words, floor] = [0, 0, 0];
  for (const nested of blocksOf(program.body)) {
    const each = Math.max(1, Math.ceil(blockCycles(nested, core, capacity) - 1e-9));
    // A loop fills and drains its pipeline, partly in the shadow of its neighbours.
    const filling = isLoopBody(nested) ? capacity.depth : 0;
    cycles += nested.runs * each + (nested.runs / (nested.loops.at(-1)?.trips ?? 1)) * filling;
    words += each + 2 * filling;
    floor += nested.runs * operatorCycles(nested.block, 0, capacity);
  }
  return { cycles, words, floor };
}

/** The same bound for a kernel that is unrolled whole, where constants cost nothing and a zero drops out of its sum. */
export function unrolledCycles(kernel: Kernel, core: Core, capacity: Capacity): number {
  const { live } = findVariables(kernel);
  const isZero = ({ range }: Node): boolean => range.lo === 0n && range.hi === 0n;
  const isIdle = (node: Node): boolean =>
    node.kind === 'apply' && ['add', 'mul'].includes(node.op) && node.args.some((arg) => isZero(kernel.nodes[arg]));
  const ops = kernel.nodes.map((node, id): Op =>
    node.kind === 'const' || (node.kind === 'apply' && live[id] && !isIdle(node))
      ? node
      : { ...node, kind: 'receive', port: '', name: '' },
  );
  const isSignal = (id: number): boolean => {
    const node = kernel.nodes[id];
    return (
      node.kind !== 'const' && !(node.kind === 'load' && ['param', 'table'].includes(kernel.arrays[node.array].role))
    );
  };
  // A product that no multiplier takes is built from a shift and an addition for each bit.
  const bitByBit = ops
    .filter((op) => op.kind === 'apply' && op.op === 'mul' && op.args.every(isSignal))
    .reduce((sum, op) => sum + 2 * Math.min(...operandsOf(op).map((arg) => signedBits(ops[arg].range))), 0);
  const read = new Set(ops.flatMap(operandsOf));
  const loads = [...read].filter((id) => ['delay', 'load'].includes(kernel.nodes[id].kind)).length;
  const fetching =
    (loads - capacity.registers) /
    Math.max(
      1,
      core.memories.reduce((sum, { ports }) => sum + ports, 0),
    );
  return Math.max(
    operatorCycles({ ops }, 0, capacity) + (capacity.multipliesSignals ? 0 : bitByBit / capacity.operators),
    fetching,
    kernel.inputs.length / core.inputs.length || 0,
    kernel.outputs.length / core.outputs.length || 0,
  );
}

/** Whether its ops alone, unrolled, would fill the program memory twice. Then selection is not worth beginning. */
export const isHopeless = (kernel: Kernel, machine: Machine): boolean =>
  unrolledCycles(kernel, machine.core, capacityOf(machine)) > 2 * machine.core.sequencer.words;
