/** Both arms of a branch are run, each on a path of its own. Where paths meet, what differs becomes a `select`. */
import { point, wrapTo } from '../../../model/integers.js';
import type { Idioms } from '../idioms/recognise.js';
import type { Cells } from '../memory/cells.js';
import { declaredSign, type MemoryObject } from '../memory/objects.js';
import { choose, mapIntegers, targetsOf } from '../memory/pointers.js';
import type { Stretch } from '../memory/store.js';
import { ALWAYS, NEVER } from '../symbolic/guards.js';
import { isInteger, isWord, type Integer, type Pointer, type Value, type Word } from '../symbolic/values.js';
import type { Path, Run } from './run.js';

/** So many meet only after a loop, and their selects may be a loop too. */
const MANY_PATHS = 5;

/** Two paths that are being merged. */
interface Meeting {
  readonly sides: readonly [Path, Path];
  readonly both: Path;
  readonly choose: (first: Value, second: Value) => Value;
}

const isChoice = ({ op, args: [inner] }: Word): boolean =>
  op === 'select' || (op === 'wrap' && isWord(inner) && inner.op === 'select');

export class Paths {
  constructor(
    private readonly run: Run,
    private readonly cells: Cells,
    private readonly idioms: Idioms,
  ) {}

  /** The present path where `test` is 1, and where it is 0. One is missing if the program cannot go that way. */
  fork(test: Integer): [Path | undefined, Path | undefined] {
    const { math, guards, path } = this.run;
    const known = math.known(test);
    if (known !== undefined) return known === 0n ? [undefined, path] : [path, undefined];
    const holds = guards.of(math.nodeOf(test));
    const [yes, no] = [holds, guards.not(holds)].map((condition, side) => {
      const [guard, facts] = [guards.and(path.guard, condition), path.facts.copy()];
      return guard !== NEVER && facts.assume(test, [point(BigInt(1 - side))])
        ? { ...path, guard, facts, branch: this.run.span }
        : undefined;
    });
    if (yes && no) return [{ ...yes, store: path.store.copy() }, no];
    const only = { ...path, facts: (yes ?? no ?? path).facts };
    return yes ? [only, undefined] : [undefined, only];
  }

  /** Makes one path of several, and goes on with it. `bits` are those of each value that they carry. */
  join(paths: readonly Path[], bits: readonly number[]): Path {
    const { run } = this;
    run.path = paths[paths.length - 1];
    if (paths.length === 1) return run.path;
    // The last to come parted last, so each select needs only one test.
    const changed = new Map<number, Stretch>();
    const others = paths.slice(0, -1).reverse();
    const turns = paths.length < MANY_PATHS ? others.keys() : run.nodes.graph.tracer.loop(others.length, run.span);
    for (const turn of turns) this.merge(others[turn], run.path, bits, changed);
    const { path, math } = run;
    const simplest = (value: Value, width: number): Value =>
      isWord(value) && isChoice(value) && width > 1 ? this.idioms.simplest(math, path.facts, value, width) : value;
    path.carried = path.carried.map((value, at) => simplest(value, bits[at]));
    for (const { object, start, end } of changed.values()) {
      const cell = path.store.get(object, start);
      const isWhole = cell?.start === start && cell.size === end - start && path.store.get(object, end - 1) === cell;
      if (isWhole) this.cells.put(object, start, cell.size, simplest(cell.value, 8 * cell.size));
    }
    path.facts.dropIdle(path.guard === ALWAYS);
    return path;
  }

  /** Does something on a path of its own for each object that a pointer may point into. */
  forEachTarget(
    pointer: Value,
    bits: number,
    action: (target: Pointer | Integer) => Value | undefined,
  ): Value | undefined {
    if (typeof pointer === 'bigint' || pointer.kind !== 'choice') return action(pointer as Pointer);
    const { run } = this;
    const ends: Path[] = [];
    for (const [at, { test, value }] of targetsOf(pointer).entries()) {
      const [yes, no] = this.fork(at === pointer.targets.length - 1 ? 1n : test);
      if (yes) {
        run.path = yes;
        const result = action(value);
        ends.push({ ...run.path, carried: bits > 0 ? [result ?? 0n] : [] });
      }
      if (!no) break;
      run.path = no;
    }
    return this.join(ends, [bits]).carried[0];
  }

  private merge(first: Path, second: Path, bits: readonly number[], changed: Map<number, Stretch>): void {
    const { run } = this;
    const { guards, math } = run;
    const guard = guards.or(first.guard, second.guard);
    const both: Path = {
      guard,
      facts: first.facts.commonWith(second.facts),
      store: second.store.copy(),
      carried: [],
      branch: first.branch,
    };
    let test: { node: number; isReversed: boolean } | undefined;
    const meeting: Meeting = {
      sides: [first, second],
      both,
      choose: (one, other) => {
        test ??= guards.testFor(guards.within(first.guard, guard));
        return choose(
          math,
          math.ofNode(test.node),
          ...((test.isReversed ? [other, one] : [one, other]) as [Value, Value]),
        );
      },
    };
    both.carried = first.carried.map((value, at) => this.mergeValues(meeting, [value, second.carried[at]], bits[at]));
    for (const { object, start, end } of first.store.differences(second.store))
      for (let byte = start; byte < end;) {
        const size = this.mergeCell(meeting, object, byte, end);
        changed.set(object.address + byte, { object, start: byte, end: (byte += size) });
      }
    run.path = both;
  }

  /** Gives the count of bytes that it has merged. */
  private mergeCell(meeting: Meeting, object: MemoryObject, start: number, end: number): number {
    const { run, cells } = this;
    run.spend(4);
    if (cells.arrays.regionAt(object, start)) {
      meeting.both.store.set(object, start, start + 1, undefined);
      return 1;
    }
    const onEach = <Result>(action: () => Result): Result[] =>
      meeting.sides.map((side) => ((run.path = side), action()));
    const isSet = onEach(() => cells.at(object, start) !== undefined);
    const size = Math.min(...onEach(() => cells.pieceAt(object, start, end)));
    const values = onEach(() => cells.read(object, start, size));
    run.path = meeting.both;
    // A variable that one side never set may be anything there, but it must not seem to be in a range that it can leave.
    const value =
      isSet.includes(false) && object.kind === 'local'
        ? mapIntegers(values[isSet.indexOf(true)], (one) => (isWord(one) ? run.math.ofNode(one.node) : one))
        : this.mergeValues(meeting, values, 8 * size, declaredSign(object, start, size));
    cells.put(object, start, size, value);
    return size;
  }

  private mergeValues(
    { sides, both, choose }: Meeting,
    values: readonly Value[],
    bits: number,
    signed?: boolean,
  ): Value {
    const { run } = this;
    const { math } = run;
    run.path = both;
    if (values[0] === values[1]) return values[0];
    const settled = values.map((value, side) => {
      run.path = sides[side];
      return mapIntegers(isWord(value) ? math.lowBits(value, bits) : value, (one) => math.settled(one));
    });
    run.path = both;
    signed ??= bits > 1 && !settled.some((value) => isInteger(value) && math.isUnsigned(value, bits));
    const [one, other] = settled.map((value) => (typeof value === 'bigint' ? wrapTo(value, { bits, signed }) : value));
    return one === other ? one : choose(one, other);
  }
}
