/** The plans that differ from one plan in one choice, leaving out those that cannot differ for this kernel and core. */
import { hasFreeFields, hasModulo, hasPointers, longestOffset } from '../machine/addressing-modes.js';
import { capacityOf } from '../machine/capacity.js';
import { ROOMY, type Machine } from '../machine/machine.js';
import { isWritten, lengthOf, type Line } from '../legalise/variables.js';
import { mustSplit } from '../legalise/wide/index.js';
import { FIRST_PLAN, type Plan } from '../legalise/plan.js';
import { pointerMovesOf } from '../machine/pointer-moves.js';
import type { Selector } from './selection.js';

type Choices = { readonly [Key in keyof Plan]?: readonly Plan[Key][] };

const MANY_TAPS = 128;
/** Short delay lines of this many words in all may stay in registers. */
const FEW_WORDS = 16;
const MANY_NODES = 150;
const CROSSING = 10;

const when = <Choice>(relevant: boolean, ...choices: Choice[]): Choice[] => (relevant ? choices : []);

const wordsIn = (lines: readonly Line[]): number => lines.reduce((sum, line) => sum + lengthOf(line), 0);
const tapsOf = (lines: readonly Line[]): number => lines.reduce((sum, line) => sum + line.taps.length, 0);

/** Whether the adder's results can meet at its inputs without passing through a multiplier, as partial sums must. */
function joinsSums({ patterns }: Machine): boolean {
  const widest = Math.max(
    0,
    ...patterns.filter(({ operators }) => operators.has('mul')).map(({ template }) => template.part.type.bits),
  );
  return patterns.some(({ operators, holders, template }) => {
    const fedBack = holders.filter((sources) => template.wires.some(({ file }) => sources.includes(file)));
    return operators.has('add') && fedBack.length > 1 && 2 * template.part.type.bits > widest;
  });
}

/** The busiest resources hold up one RAM, or the bus that it drives, and no other. */
function oneBankIsCrowded({ core }: Machine, crowded: readonly string[] = []): boolean {
  const buses = core.buses.filter(({ name }) => crowded.includes(name));
  const held = [...crowded, ...buses.flatMap(({ from }) => from)];
  return core.memories.filter(({ name, data }) => data.length > 0 && held.includes(name)).length === 1;
}

/** How many products, or else additions, can be under way at once. */
const overlapOf = (machine: Machine): number =>
  Math.max(
    ...(['mul', 'add'] as const).map((operator) =>
      machine
        .unitsWith(({ op }) => op === operator)
        .reduce((sum, unit) => sum + (unit.kind === 'unit' ? Math.ceil(unit.latency / unit.interval) : 0), 0),
    ),
  );

/** Delay lines have to go the way that a rotating memory does. */
const rotationOf = ({ core }: Machine): 1 | -1 | undefined => core.memories.find(({ rotates }) => rotates)?.rotates;

/** All that is computed goes through one register, and so does every copy. */
function hasOneAccumulator({ patterns }: Machine): boolean {
  const computing = patterns.filter(({ operators }) => operators.has('mul') || operators.has('sat'));
  const files = new Set(computing.flatMap(({ template }) => template.wires.map(({ file }) => file)));
  return files.size === 1 && [...files][0].size === 1 && patterns.every(({ template }) => template.latency === 1);
}

const banksOf = ({ core }: Machine): number => core.memories.filter(({ data }) => data.length > 0).length;

/** A line in several memories is no faster unless its sum is in as many parts. */
const inBanks = (plan: Plan, machine: Machine): Plan => ({
  ...plan,
  banks: banksOf(machine),
  ways: Math.max(1, Math.min(banksOf(machine), overlapOf(machine))),
});

/** In the order in which they most often help. `crowded` names the busiest resources, if the plan worked at all. */
export function neighbours(plan: Plan, selector: Selector, crowded: readonly string[] | undefined): Plan[] {
  const { machine, traits } = selector;
  const { all } = selector.subject(FIRST_PLAN).variables;
  const lines = all.filter((variable) => variable.kind === 'line');
  const long = lines.some((line) => lengthOf(line) > 1);
  const indexed = selector.kernel.nodes.some(
    (node) => (node.kind === 'load' || node.kind === 'store') && selector.kernel.nodes[node.index].kind !== 'const',
  );
  const works = crowded !== undefined;
  const adders = machine.unitsWith(({ op }) => op === 'add');
  const overlap = overlapOf(machine);
  const unsignedWidths = machine.idioms.truncations.filter(
    ({ signed, bits }) => !signed && machine.core.memories.some(({ depth }) => 2 ** bits < depth),
  );
  const scarce = machine.core.files.every(({ size }) => size < ROOMY);
  const choices: Choices = {
    words:
      !works || (plan.words !== 'whole' && !plan.words.carries)
        ? [...selector.widths, ...when<Plan['words']>(!works, 'whole')]
        : selector.byCarry,
    rescale: when(!works || !machine.idioms.shiftsFreely || machine.idioms.fractional, true, false),
    ways: when(
      works && joinsSums(machine),
      ...[1, 2, 3, 4, 8].filter((ways) => ways <= overlap && 2 * ways <= Math.max(2, traits.longestSum)),
    ),
    lift: when(selector.lifted !== selector.kernel, false, true),
    factor: when(traits.repeatsCoefficient, false, true),
    bias: when(traits.hasBias, 'last', 'first'),
    repeat: [
      ...when<Plan['repeat']>(!works && traits.sharesLongSum, 'long'),
      ...when<Plan['repeat']>(traits.sharesSum, 'wide', 'all', 'none'),
    ],
    keep: when(lines.length > 0, 'scalars', 'cheaper', 'everything', 'nothing'),
    ring: when<Plan['ring']>(
      long,
      'whole',
      ...when<Plan['ring']>(hasModulo(machine), 'modulo'),
      ...when<Plan['ring']>(plan.addresses === 'offsets', 'least'),
      ...when<Plan['ring']>(
        !works ||
          plan.addresses === 'streams' ||
          wordsIn(lines) <= Math.max(6 * lines.length, adders.length === 1 ? 2 * tapsOf(lines) : 0),
        'none',
      ),
      ...unsignedWidths.map(({ bits }) => bits),
      ...when<Plan['ring']>(!works, 'exact'),
    ),
    addresses: when(hasPointers(machine) && all.length > 0, 'offsets', 'streams'),
    pointers: when(long && plan.ring !== 'none' && (!works || scarce), 'registers', 'memory'),
    step: when(long && plan.ring !== 'none' && !rotationOf(machine), -1, 1),
    share: ['roomy', 'tight', 'none'],
    surcharges: (crowded ?? []).flatMap((name) =>
      // In a long kernel a slight push moves a few transfers, and a hard one too many.
      [...when(selector.kernel.nodes.length > MANY_NODES, 1.3), 2.5].map((factor) => ({
        ...plan.surcharges,
        [name]: factor * (Object.hasOwn(plan.surcharges, name) ? plan.surcharges[name] : 1),
      })),
    ),
    sums: [
      'arrival',
      ...when<Plan['sums']>(plan.addresses === 'streams', 'listed'),
      ...when<Plan['sums']>(lines.length > 0, 'feedback'),
      'written',
    ],
    scalarise: when(indexed, 0, 4, ...when(!works, 64, 1024)),
    explore: [0, 2, ...when(!works, 3)],
    rehome: when(all.length > 0, 0, 1),
    order: when(all.some(isWritten), 'written', 'demand'),
    snapshots: when(lines.length > 0, false, true),
  };
  const banks = banksOf(machine);
  const banked = when(
    works && plan.banks < banks && joinsSums(machine) && lines.some(({ taps }) => taps.length > 4),
    inBanks(plan, machine),
  );
  const changed = Object.entries(choices).flatMap(([key, values]) =>
    values.filter((value) => value !== plan[key as keyof Plan]).map((value) => ({ ...plan, [key]: value })),
  );
  const rehomed = changed.filter(
    ({ rehome }) => rehome > plan.rehome && banks > 1 && oneBankIsCrowded(machine, crowded),
  );
  // With pointers, the order of the words matters more than anything.
  const isReordered = ({ ring, sums, addresses }: Plan): boolean =>
    ring !== plan.ring || sums !== plan.sums || addresses !== plan.addresses;
  const reordered = changed.filter(
    (other) => works && plan.addresses === 'streams' && other.sums !== 'written' && isReordered(other),
  );
  return [...reordered, ...banked, ...rehomed, ...changed];
}

/** The default plan, with wide values split if they must be. */
export function firstPlan(selector: Selector): Plan {
  const { machine } = selector;
  const accumulates = machine.core.files.some(({ type }) => type.bits > machine.idioms.storedBits);
  const lift = !accumulates && selector.lifted !== selector.kernel;
  const words = mustSplit(lift ? selector.lifted : selector.kernel, machine) ? selector.widths.at(0) : undefined;
  const lines = selector.subject(FIRST_PLAN).variables.all.filter((variable) => variable.kind === 'line');
  const keep = wordsIn(lines) <= FEW_WORDS && lines.every((line) => lengthOf(line) <= 3) ? 'cheaper' : 'scalars';
  const addressed = addressedPlan(selector);
  const order =
    hasOneAccumulator(machine) && machine.core.files.some(({ size }) => size >= ROOMY) ? 'deferred' : 'written';
  const plan: Plan = {
    ...addressed,
    order,
    lift,
    keep,
    words: words ?? 'whole',
    step: rotationOf(machine) ?? addressed.step,
  };
  // The effort may not reach a second plan for a long line, and one memory would keep all but one multiplier idle.
  const isLong = lines.some(({ taps }) => taps.length >= MANY_TAPS);
  const { clusters } = capacityOf(machine);
  if (!isLong || clusters.length < 2) return plan;
  // Binding does one partial sum after another, and must not take the other cluster for idle meanwhile.
  const crossings = machine.core.buses.filter(({ from }) => clusters.flat().some(({ name }) => from.includes(name)));
  return { ...inBanks(plan, machine), surcharges: Object.fromEntries(crossings.map(({ name }) => [name, CROSSING])) };
}

/** The default plan, with the addressing that suits the core. */
function addressedPlan(selector: Selector): Plan {
  const { machine } = selector;
  const { core, idioms } = machine;
  const { all } = selector.subject(FIRST_PLAN).variables;
  const lines = all.filter((variable) => variable.kind === 'line');
  const [words, taps] = [wordsIn(lines), tapsOf(lines)];
  // With one adder and no register to spare, an address costs more than copying a word along.
  const adders = machine.unitsWith(({ op }) => op === 'add');
  if (adders.length === 1 && core.files.every(({ size }) => size === 1) && words <= 1.5 * taps)
    return { ...FIRST_PLAN, ring: 'none' };
  const shallowest = Math.min(...core.memories.filter(({ data }) => data.length > 0).map(({ depth }) => depth));
  const addsAnything = machine.patterns.some(
    ({ shape, holders }) =>
      shape.op === 'add' &&
      shape.args.every(({ op }) => op === 'unknown') &&
      holders.every((list) => list.some(({ kind }) => kind === 'file')),
  );
  const reaches = longestOffset(machine) >= Math.min(words + lines.length, shallowest >> 1) - 1;
  const hasOffsets =
    lines.every((line) => lengthOf(line) === 1) ||
    reaches ||
    (addsAnything && longestOffset(machine) === 0 && !core.files.some((file) => machine.steersAddresses(file)));
  const moves = pointerMovesOf(machine);
  const goes = (by: number): boolean =>
    core.files.some(
      (file) =>
        file.type.bits < idioms.storedBits &&
        moves.steps(file, { size: 2 ** file.type.bits, isWhole: true }, by).length > 0,
    );
  if (all.length === 0 || (hasOffsets && hasFreeFields(machine)) || !hasPointers(machine))
    return { ...FIRST_PLAN, step: words > lines.length && !goes(1) && goes(-1) ? -1 : 1 };
  const isListed = all.some(({ kind }) => kind === 'array');
  return {
    ...FIRST_PLAN,
    addresses: 'streams',
    ring: hasModulo(machine) ? 'modulo' : 'whole',
    sums: isListed ? 'listed' : 'arrival',
    step: isListed ? -1 : 1,
  };
}

/** The choices that the search of alternatives makes for itself. */
const BINDING: readonly (keyof Plan)[] = [
  'keep',
  'share',
  'surcharges',
  'order',
  'snapshots',
  'pointers',
  'step',
  'banks',
];

export const changesTerms = (plan: Plan, other: Plan): boolean =>
  BINDING.every((choice) => plan[choice] === other[choice]);
