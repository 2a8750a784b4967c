/** Chooses a home for each variable, and the size of each memory's ring. */
import type { Core, Memory, RegisterFile } from '../../model/core.js';
import { noHome } from '../../model/diagnostics/compiling.js';
import { missedGoal } from '../../model/diagnostics/diagnostic.js';
import { groupBy } from '../../model/group-by.js';
import type { Span } from '../../model/source.js';
import { bitsToChoose, fits, narrowestType, typeName } from '../../model/integers.js';
import { circularStep } from '../machine/circular.js';
import { ROOMY, type Machine } from '../machine/machine.js';
import type { Plan } from '../legalise/plan.js';
import { pointerMovesOf } from '../machine/pointer-moves.js';
import type { Router } from '../select/router.js';
import { EXACT } from '../terms/term.js';
import { usableWords } from './layout.js';
import type { Draft } from './draft.js';
import { isWritten, lengthOf, possibleHomes, type Home, type Line, type Variable } from '../legalise/variables.js';

export interface Placement {
  readonly homes: ReadonlyMap<Variable, Home>;
  readonly rings: ReadonlyMap<Memory, number>;
  /** Registers taken by delay lines and state. */
  readonly reserved: ReadonlyMap<RegisterFile, number>;
}

const wordsOf = (variable: Variable): number =>
  variable.kind === 'line' ? lengthOf(variable) : variable.array.initial.length;
const accessesOf = (variable: Variable): number =>
  variable.kind === 'line' ? variable.taps.length + 1 : Math.min(wordsOf(variable), 64);

/** Whether a line goes in its memory's ring. One of length 1 needs none, unless the whole memory turns. */
export const inRing = (line: Line, memory: Memory, size: number | undefined): boolean =>
  size !== undefined && (lengthOf(line) > 1 || size === memory.depth);

/** The words that the variables take of a memory outside its ring. */
export function standingWords({ homes, rings }: Placement, memory: Memory): number {
  const stands = (one: Variable): boolean => one.kind === 'array' || !inRing(one, memory, rings.get(memory));
  return [...homes].reduce((sum, [one, home]) => sum + (home === memory && stands(one) ? wordsOf(one) : 0), 0);
}

const canTurn = (memory: Memory, machine: Machine): boolean =>
  memory.rotates !== undefined || machine.addressSources(memory).some(({ kind }) => kind === 'file');

function ringSize(memory: Memory, variables: readonly Variable[], plan: Plan, machine: Machine): number | undefined {
  if (memory.rotates) return memory.depth;
  const long = variables.filter((variable) => variable.kind === 'line' && lengthOf(variable) > 1);
  if (long.length === 0 || plan.ring === 'none' || !canTurn(memory, machine)) return undefined;
  const total = (some: readonly Variable[]): number => some.reduce((sum, variable) => sum + wordsOf(variable), 0);
  const room = usableWords(memory) - (total(variables) - total(long)) - +(plan.pointers === 'memory');
  const loose = total(long) + long.length;
  const mayTurnWhole =
    !memory.hasDump && plan.pointers === 'registers' && variables.every(({ kind }) => kind === 'line');
  if (machine.symbolic.includes(memory)) {
    const moves = pointerMovesOf(machine);
    const powers = 2 ** bitsToChoose(loose);
    const modulo = [loose, total(long), powers].find(
      (size) =>
        size <= room &&
        size >= total(long) &&
        moves.filesOf(memory).some((file) => moves.turns(file, { size, isWhole: size === memory.depth })),
    );
    const whole = mayTurnWhole ? memory.depth : undefined;
    return plan.ring === 'modulo' ? (modulo ?? whole) : (whole ?? modulo);
  }
  if (plan.ring === 'whole' && mayTurnWhole) return memory.depth;
  const powers = [loose, total(long)].map((words) => 2 ** bitsToChoose(words));
  if (plan.ring === 'modulo')
    return (
      [loose, ...powers].find((size) => size <= room && circularStep(machine, size, plan.step > 0 ? 1 : size - 1)) ??
      total(long)
    );
  const sizes = [
    ...(typeof plan.ring === 'number' ? [2 ** plan.ring] : []),
    ...(plan.ring === 'exact' ? [] : powers),
    loose,
  ];
  return sizes.find((size) => size >= total(long) && size <= room) ?? total(long);
}

class Placer {
  readonly homes = new Map<Variable, Home>();
  readonly used = new Map<Home, number>();
  /** The elements of a state array, which share a declaration, are best kept together. */
  private readonly firstHomes = new Map<Span, Home>();
  private readonly accesses = new Map<Home, number>();

  constructor(
    private readonly core: Core,
    private readonly plan: Plan,
    private readonly router: Router,
    private readonly draft: () => Draft,
    private readonly hasty: boolean,
    /** How many variables each declaration has. */
    private readonly declared: ReadonlyMap<Span, number>,
  ) {}

  place(variable: Variable): void {
    const words = wordsOf(variable);
    const wide = possibleHomes(this.core, variable);
    const roomy = wide.filter(
      (home) => (this.used.get(home) ?? 0) + words <= (home.kind === 'file' ? home.size : usableWords(home)),
    );
    const preferred = roomy.filter(
      (home) => home.kind === 'memory' || (fits(variable.range, home.type) && this.mayKeep(home, variable)),
    );
    const ranked = this.rank(variable, preferred.some((home) => home.kind === 'memory') ? preferred : roomy);
    const home = ranked[Math.min(this.plan.rehome, ranked.length - 1)];
    if (!home) {
      const lack = wide.length === 0 ? 'width' : roomy.length === 0 ? 'room' : 'route';
      throw missedGoal(
        noHome(
          variable.span,
          this.core.name,
          variable.name,
          typeName(narrowestType(variable.range)),
          words,
          isWritten(variable),
          lack,
          wide,
          this.used,
        ),
      );
    }
    this.homes.set(variable, home);
    if (home.kind === 'memory' && !this.firstHomes.has(variable.span)) this.firstHomes.set(variable.span, home);
    this.used.set(home, (this.used.get(home) ?? 0) + words);
    this.accesses.set(home, (this.accesses.get(home) ?? 0) + accessesOf(variable));
  }

  private mayKeep(file: RegisterFile, variable: Variable): boolean {
    const [{ keep }, words] = [this.plan, wordsOf(variable)];
    if (keep === 'nothing' || (keep === 'scalars' && words > 1)) return false;
    const { machine } = this.router;
    const pointing = [...this.homes].some(
      ([line, home]) =>
        line.kind === 'line' &&
        lengthOf(line) > 1 &&
        home.kind === 'memory' &&
        machine.addressSources(home).includes(file),
    );
    const spare = file.size - Math.max(2, machine.working(file) + +pointing);
    const limit =
      keep === 'everything' ? Math.max(1, file.size - 1) : keep === 'cheaper' ? spare : Math.min(file.size / 2, spare);
    // The few registers of a small file would do next to nothing for a long state array.
    if (file.size < ROOMY && keep !== 'everything' && this.declared.get(variable.span)! > 2 * file.size) return false;
    return (this.used.get(file) ?? 0) + words <= limit;
  }

  private rank(variable: Variable, homes: readonly Home[]): Home[] {
    if (homes.length <= 1) return [...homes];
    const drafting = !this.hasty || homes.some(({ kind }) => kind === 'file');
    const costs = new Map(
      homes.map((home) => [
        home,
        (drafting ? this.draft().cost(variable, home, this.homes) : 0) + this.upkeep(variable, home),
      ]),
    );
    return homes.filter((home) => costs.get(home)! < Infinity).sort((a, b) => costs.get(a)! - costs.get(b)!);
  }

  /** What a home costs besides the reads and writes themselves. */
  private upkeep(variable: Variable, home: Home): number {
    const words = wordsOf(variable);
    if (home.kind === 'memory') {
      const turns = [...this.homes].some(
        ([other, its]) => its === home && other.kind === 'line' && lengthOf(other) > 1,
      );
      const spoilsRing = variable.kind === 'array' && turns && this.plan.ring === 'whole';
      const accesses = this.accesses.get(home) ?? 0;
      const crowding = (0.4 * accesses) / (accesses + 40);
      const reluctance = this.hasty || this.router.surroundings.blankRam ? 5 : 0.005;
      const ramTable = home.data.length > 0 && !isWritten(variable) ? reluctance : 0;
      const parted = this.firstHomes.has(variable.span) && this.firstHomes.get(variable.span) !== home && words === 1;
      // Each further ring costs a pointer, and a memory that could have held constants.
      const opensRing = variable.kind === 'line' && !home.rotates && words > 1 && !turns && this.plan.banks === 1;
      const isCopied = variable.kind === 'line' && !canTurn(home, this.router.machine);
      return (
        (isCopied ? 2 * (words - 1) : 0) +
        (spoilsRing ? 1000 : 0) +
        (opensRing ? 0.5 : 0) +
        (parted ? 0.5 : 0) +
        crowding +
        ramTable +
        (this.plan.keep === 'everything' ? 100 : 0)
      );
    }
    const left = home.size - (this.used.get(home) ?? 0) - words;
    const squeeze = (left === 0 ? 6 : left === 1 ? 1.5 : 0) + words / home.size;
    return words === 1 ? squeeze : squeeze + (words - 1) * this.shiftCost(variable, home);
  }

  /** Copying one register of a file to another. */
  private shiftCost(variable: Variable, file: RegisterFile): number {
    const network = this.router.network(variable.range, EXACT);
    const edges = network.leaving[this.router.graph.holding(file, true)];
    return Math.min(Infinity, ...edges.map((edge) => network.price(edge) + network.distance(edge.to, [file])));
  }
}

export function placeVariables(
  variables: readonly Variable[],
  plan: Plan,
  router: Router,
  draft: () => Draft,
  hasty: boolean,
): Placement {
  const { core } = router.machine;
  const declared = new Map(groupBy(variables, ({ span }) => span).map((same) => [same[0].span, same.length]));
  const placer = new Placer(core, plan, router, draft, hasty, declared);
  // What cannot go in registers chooses first, so that it finds room.
  const short = (variable: Variable): number => +(variable.kind === 'line' && lengthOf(variable) === 1);
  for (const variable of variables.toSorted((a, b) => short(a) - short(b))) placer.place(variable);
  const rings = new Map<Memory, number>();
  for (const memory of core.memories) {
    const size = ringSize(
      memory,
      variables.filter((variable) => placer.homes.get(variable) === memory),
      plan,
      router.machine,
    );
    if (size !== undefined) rings.set(memory, size);
  }
  return {
    homes: placer.homes,
    rings,
    reserved: new Map(core.files.map((file) => [file, placer.used.get(file) ?? 0])),
  };
}
