/** Chooses a memory for each array of a loop program, and a register file or a memory for each scalar. */
import type { Memory, RegisterFile } from '../../model/core.js';
import { noHome } from '../../model/diagnostics/compiling.js';
import { missedGoal } from '../../model/diagnostics/diagnostic.js';
import { bitsToChoose, fits, narrowestType, typeName } from '../../model/integers.js';
import { arraysOf, blocksOf, isAccess, isLoopBody, scalarsOf } from '../../model/loop-ir/ir.js';
import type { LoopArray, LoopProgram, Nested, Op, Scalar } from '../../model/loop-ir/ir.js';
import { liveness } from '../../model/loop-ir/liveness.js';
import { lowerBlock } from '../legalise/blocks.js';
import type { Plan } from '../legalise/plan.js';
import type { Home } from '../legalise/variables.js';
import { capacityOf } from '../machine/capacity.js';
import type { Router } from '../select/router.js';
import { EXACT } from '../terms/term.js';
import type { AddressUnits } from './address-units.js';
import { reversedSteps } from './bit-reversal.js';
import { Draft } from './draft.js';

type Stored = Scalar | LoopArray;

/** How freely scalars take registers: all but those that ops need, only for pointers and wide values, or only if they must. */
export type RegisterUse = 'all' | 'pointers' | 'fewest';

/** The cost of a cycle that a memory adds to a block, against that of one transfer. */
const CYCLE = 3;
/** Drafts of blocks that run less often than this, against a value's busiest, are not worth making. */
const COLD = 0.2;

const touches = (op: Op, stored: Stored): boolean => ('scalar' in op ? op.scalar : isAccess(op) && op.array) === stored;

export class Homes {
  private readonly drafts = new Map<Nested, Draft>();
  private readonly arrayHomes = new Map<LoopArray, Memory>();
  private readonly blocks: Nested[];
  private readonly clusters: readonly (readonly RegisterFile[])[];

  constructor(
    private readonly program: LoopProgram,
    private readonly plan: Plan,
    private readonly router: Router,
  ) {
    this.blocks = blocksOf(program.body);
    this.clusters = capacityOf(router.machine).clusters;
  }

  /** The busiest arrays choose first. Each goes where its routes are short and its blocks have a port to spare. */
  ofArrays(others: readonly LoopArray[], units: AddressUnits): Map<LoopArray, Memory> {
    const homes = this.arrayHomes;
    const arrays = [...new Set([...arraysOf(this.program), ...others])];
    const accessesIn = ({ block }: Nested, memory: Memory): number =>
      block.ops.filter((op) => isAccess(op) && homes.get(op.array) === memory).length;
    const room = (memory: Memory): number =>
      [...homes].reduce((left, [{ initial }, home]) => left - (home === memory ? initial.length : 0), memory.depth);
    // One that fills much of a memory must find room before the small ones take it.
    const isLarge = ({ initial }: LoopArray): number =>
      +this.router.machine.core.memories.some(({ depth }) => 2 * initial.length > depth);
    for (const array of arrays.sort(
      (a, b) =>
        isLarge(b) - isLarge(a) ||
        +(b.role === 'data') - +(a.role === 'data') ||
        weightOf(this.blocks, b) - weightOf(this.blocks, a),
    )) {
      const wide = this.possible(array).filter((home) => home.kind === 'memory');
      const roomy = wide.filter((memory) => room(memory) >= array.initial.length);
      const crowding = (memory: Memory): number => {
        const shares = this.blocks.reduce(
          (sum, nested) => sum + nested.runs * usesIn(nested, array) * accessesIn(nested, memory),
          0,
        );
        const spoilsRing = [...homes].some(([other, home]) => home === memory && other.slide !== array.slide);
        const wastesRam = array.role !== 'data' && memory.data.length > 0;
        // Where its addresses can be reversed, the loads of its table of indices are saved.
        const space = arrays.some(({ target }) => target === array) && units.reversedSpace(memory);
        const saved = arrays
          .filter((table) => space && table.target === array && reversedSteps(table, 0, bitsToChoose(space.modulus)))
          .reduce((sum, table) => sum + 2 * weightOf(this.blocks, table), 0);
        return (
          (CYCLE * (shares / memory.ports - saved)) / Math.max(1, weightOf(this.blocks, array)) +
          0.3 * +spoilsRing +
          (wastesRam ? (this.router.surroundings.blankRam ? 5 : 0.05) : 0) -
          (0.01 * room(memory)) / memory.depth
        );
      };
      homes.set(
        array,
        this.best(array, wide, roomy, crowding, new Map(wide.map((memory) => [memory, memory.depth - room(memory)]))),
      );
    }
    return homes;
  }

  /** `addressed` is the program with its pointers. `rams` have a word to spare. */
  ofScalars(addressed: LoopProgram, rams: readonly Memory[], units: AddressUnits, use: RegisterUse): Map<Scalar, Home> {
    const { machine } = this.router;
    const [blocks, homes] = [blocksOf(addressed.body), new Map<Scalar, Home>()];
    const points = holdingPoints(addressed);
    const free = (scalar: Scalar, file: RegisterFile): number =>
      file.size -
      Math.max(
        0,
        ...points
          .filter((held) => held.has(scalar))
          .map((held) => [...held].filter((one) => homes.get(one) === file).length),
      );
    const inRam = (scalar: Scalar): Memory[] =>
      this.possible(scalar).filter((home): home is Memory => rams.includes(home as Memory));
    const isBound = (scalar: Scalar): number => +(inRam(scalar).length === 0);
    const weights = new Map(scalarsOf(addressed).map((scalar) => [scalar, weightOf(blocks, scalar)]));
    for (const scalar of [...weights.keys()].sort(
      (a, b) => isBound(b) - isBound(a) || weights.get(b)! - weights.get(a)! || +!a.space - +!b.space,
    )) {
      const isWanted = use === 'all' || (use === 'pointers' && scalar.space !== undefined);
      const isRunning = blocks.some((nested) => isLoopBody(nested) && usesIn(nested, scalar) > 1);
      const spare = (file: RegisterFile): number => {
        const isOwn = scalar.space
          ? file.type.bits < machine.idioms.storedBits
          : isRunning && file.type.bits > machine.idioms.storedBits;
        return isBound(scalar) || (isOwn && use === 'all')
          ? 0
          : isWanted
            ? Math.max(machine.working(file), file.size >> 3)
            : Infinity;
      };
      const files = machine.core.files.filter((file) => free(scalar, file) > spare(file));
      if (scalar.space) {
        // Other pointers start from a ring's, so it cannot be in a register that only steps in place.
        const isCopied = scalar.initial !== undefined && units.stepsInPlace(scalar.space);
        const able = files.filter((file) => !isCopied || machine.template(file, 'move'));
        const home = units.fileFor(scalar.space, able) ?? inRam(scalar).at(0);
        homes.set(scalar, home ?? this.best(scalar, this.possible(scalar), [], () => 0));
        continue;
      }
      const wide = this.possible(scalar);
      const roomy = wide.filter((home) =>
        home.kind === 'file'
          ? files.includes(home) && (fits(scalar.range, home.type) || isBound(scalar))
          : rams.includes(home),
      );
      // State would hold its register through every loop, so unless a loop uses it RAM is as good.
      const isIdle =
        scalar.initial !== undefined && !blocks.some((nested) => nested.runs > 1 && usesIn(nested, scalar) > 0);
      const upkeep = (home: Home): number => (home.kind === 'memory' ? 1 : (isIdle ? 24 : 0.2) / free(scalar, home));
      homes.set(scalar, this.best(scalar, wide, roomy, upkeep));
    }
    return homes;
  }

  private possible(stored: Stored): Home[] {
    const { files, memories } = this.router.machine.core;
    const isWritten = !('role' in stored) || stored.role === 'data';
    const homes = [...('role' in stored ? [] : files), ...memories.filter(({ data }) => data.length > 0 || !isWritten)];
    return homes.filter(({ type }) => type.bits >= narrowestType(stored.range).bits);
  }

  private best<One extends Home>(
    stored: Stored,
    wide: readonly Home[],
    roomy: readonly One[],
    upkeep: (home: One) => number,
    used: ReadonlyMap<Home, number> = new Map(
      wide.map((home) => [home, home.kind === 'file' ? home.size : home.depth]),
    ),
  ): One {
    const costs = roomy.map((home) => (roomy.length === 1 ? 0 : this.routeCost(stored, home) + upkeep(home)));
    if (Math.min(...costs) < Infinity) return roomy[costs.indexOf(Math.min(...costs))];
    const [words, isWritten] = 'role' in stored ? [stored.initial.length, stored.role === 'data'] : [1, true];
    const lack = wide.length === 0 ? 'width' : roomy.length === 0 ? 'room' : 'route';
    throw missedGoal(
      noHome(
        stored.span,
        this.router.machine.core.name,
        stored.name,
        typeName(narrowestType(stored.range)),
        words,
        isWritten,
        lack,
        wide,
        used,
      ),
    );
  }

  /** For one use, on average. */
  private routeCost(stored: Stored, home: Home): number {
    const { router, clusters } = this;
    const users = this.blocks.filter((nested) => usesIn(nested, stored) > 0);
    const most = Math.max(...users.map(({ runs }) => runs));
    const hot = users
      .filter(({ runs }) => runs >= COLD * most)
      .sort((a, b) => b.runs - a.runs)
      .slice(0, 3);
    const total = hot.reduce(
      (sum, nested) =>
        sum + nested.runs * this.draftOf(nested).cost(stored, home, 'role' in stored ? this.arrayHomes : undefined),
      0,
    );
    const away =
      stored.cluster === undefined
        ? 0
        : router.network(stored.range, EXACT).distance(router.graph.holding(home, true), clusters[stored.cluster]);
    return total / Math.max(1, weightOf(hot, stored)) + 4 * CYCLE * Math.min(away, 10);
  }

  private draftOf(nested: Nested): Draft {
    const { plan, router } = this;
    if (!this.drafts.has(nested))
      this.drafts.set(
        nested,
        new Draft(
          this.program.span,
          (terms, { read, write, index }) =>
            lowerBlock(
              nested.block,
              {
                get: (scalar) => read(scalar, this.possible(scalar)),
                set: write,
                load: ({ array }, at) => (at && index(array, at), read(array, this.possible(array))),
                store: ({ array }, at, value) => (at && index(array, at), write(array, value)),
                advance: (_, from) => from,
              },
              terms,
              plan,
              router.machine,
            ).effects,
          plan,
          router,
        ),
      );
    return this.drafts.get(nested)!;
  }
}

const usesIn = ({ block }: Nested, stored: Stored): number =>
  block.ops.reduce((count, op) => count + +touches(op, stored), 0);
const weightOf = (blocks: readonly Nested[], stored: Stored): number =>
  blocks.reduce((sum, nested) => sum + nested.runs * usesIn(nested, stored), 0);

export interface Holding {
  readonly before: ReadonlySet<Scalar>;
  readonly after: ReadonlySet<Scalar>;
  /** State, and what is live round an enclosing loop: these must stay in the same register. */
  readonly pinned: ReadonlySet<Scalar>;
}

/** The scalars that take up their homes as each block begins and ends. */
export function holdings(program: LoopProgram): Map<Nested['block'], Holding> {
  const live = liveness(program);
  const state = scalarsOf(program).filter(({ initial }) => initial !== undefined);
  return new Map(
    blocksOf(program.body).map((nested) => {
      const { block, loops } = nested;
      const set = block.ops.flatMap((op) => (op.kind === 'set' ? [op.scalar] : []));
      const pinned = new Set([
        ...state,
        ...loops.flatMap((loop) => [...live.get(loop)!.before]),
        ...(isLoopBody(nested) ? set : []),
      ]);
      const { before, after } = live.get(block)!;
      return [
        block,
        { before: new Set([...pinned, ...before]), after: new Set([...pinned, ...after, ...set]), pinned },
      ];
    }),
  );
}

const holdingPoints = (program: LoopProgram): ReadonlySet<Scalar>[] =>
  [...holdings(program).values()].flatMap(({ before, after }) => [before, after]);
