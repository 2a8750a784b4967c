/** Runs the blocks of one call. Every path goes through them in one order, so a block is run once for all that reach it. */
import { certainFailure, endlessLoop, unboundedLoop } from '../../../model/diagnostics/c.js';
import { point } from '../../../model/integers.js';
import { limits } from '../../limits.js';
import type { Instruction } from '../llvm/code.js';
import type { Loop, Step } from '../llvm/control-flow.js';
import type { MemoryObject } from '../memory/objects.js';
import type { Routine } from '../program.js';
import { isWord, type Integer, type Value, type Word } from '../symbolic/values.js';
import type { Machine } from './machine.js';
import type { Path } from './run.js';

/** More than a loop over the bits of a word takes. */
const FEW_PASSES = 70;

/** Ends a run in which ranges have not ended a loop. The next run looks closer at its tests, which takes longer. */
export class LongLoop {
  constructor(readonly loop: Loop) {}
}

export class Frame {
  /** Paths can share these, since clang keeps in memory whatever outlives an expression. */
  readonly registers: Value[] = [];
  readonly locals: MemoryObject[] = [];
  /** Where the arguments after a `...` are. */
  extras: Value | undefined;
  /** For each block, the paths that wait there. */
  private readonly waiting: (Path[] | undefined)[] = [];
  private readonly returned: Path[] = [];
  /** The loops in progress whose tests are worth a closer look. */
  private readonly doubted = new Set<Loop>();
  /** The loops that have made all the passes that their pragmas allow. */
  private readonly spent = new Set<Loop>();

  constructor(
    private readonly machine: Machine,
    readonly routine: Routine,
  ) {}

  /** Gives the result, if there is one. */
  run(): Value | undefined {
    const { run, paths } = this.machine;
    run.path.carried = [];
    this.waiting[0] = [run.path];
    this.runSteps(this.routine.steps);
    for (const { store } of this.returned) for (const local of this.locals) store.drop(local);
    return paths.join(this.returned, [this.routine.resultBits]).carried[0];
  }

  private runSteps(steps: readonly Step[]): void {
    for (const step of steps)
      if (typeof step !== 'number') this.runLoop(step);
      else if (this.waiting[step]) this.runBlock(step);
  }

  private gather(block: number): Path {
    const { run, paths } = this.machine;
    const { phis, instructions } = this.routine.blocks[block];
    const waiting = this.waiting[block]!;
    this.waiting[block] = undefined;
    if (waiting.length === 1) return (run.path = waiting[0]);
    run.nodes.span = phis[0]?.span ?? waiting[0].branch ?? instructions[0].span ?? run.span;
    return paths.join(
      waiting,
      phis.map(({ layout }) => layout.bits),
    );
  }

  private runBlock(block: number): void {
    const { machine, registers } = this;
    const { phis, instructions } = this.routine.blocks[block];
    const { carried } = this.gather(block);
    machine.run.spend(instructions.length);
    for (let at = 0; at < phis.length; at++) registers[phis[at].result] = carried[at] ?? 0n;
    for (let at = 0; at < instructions.length - 1; at++) machine.execute(instructions[at]);
    this.leave(block, instructions[instructions.length - 1]);
  }

  private runLoop(loop: Loop): void {
    const { run, world } = this.machine;
    const { head, bound } = loop;
    if (!this.waiting[head] && !this.waiting.some((paths, block) => paths && loop.blocks.has(block))) return;
    const progress = { span: loop.span ?? run.span, passes: 0, calls: run.calls.length };
    if (loop.exit === undefined && !run.isSetUp) throw run.error(endlessLoop(progress.span));
    run.loops.push(progress);
    if (world.longLoops.has(loop)) this.doubted.add(loop);
    let [guard, undecided] = [this.waiting[head]?.[0].guard, 0];
    for (const pass of run.nodes.graph.tracer.loop(Infinity, progress.span)) {
      progress.passes = pass;
      if (bound !== undefined && !run.isSetUp && pass >= bound - Number(loop.testsLast)) this.spent.add(loop);
      this.runSteps(loop.body);
      if (!this.waiting[head]) break;
      const path = this.gather(head);
      if (path.guard !== guard) [guard, undecided] = [path.guard, undecided + 1];
      if (undecided > FEW_PASSES && bound === undefined && !world.longLoops.has(loop)) throw new LongLoop(loop);
      if (undecided > FEW_PASSES) this.doubted.delete(loop);
      const isUnbounded = undecided > limits.undecidedPasses && bound === undefined;
      if (isUnbounded) run.fault(unboundedLoop(progress.span, limits.undecidedPasses));
      if (this.spent.has(loop)) run.overrun(loop, bound!, progress.span);
      const isOver = isUnbounded || this.spent.has(loop);
      this.wait(isOver ? loop.exit! : head, path);
      if (isOver) break;
    }
    this.spent.delete(loop);
    this.doubted.delete(loop);
    run.loops.pop();
  }

  private wait(block: number, path: Path): void {
    (this.waiting[block] ??= []).push(path);
  }

  private leave(block: number, instruction: Instruction): void {
    const { machine } = this;
    const { run } = machine;
    const { op, args, targets, span } = instruction;
    if (span) run.nodes.span = span;
    if (op === 'br' && targets.length === 1) this.go(block, targets[0], run.path);
    else if (op === 'br') this.branch(block, machine.valueOf(args[0]) as Integer, targets);
    else if (op === 'switch') this.dispatch(block, instruction);
    else if (op === 'ret' || op === 'unreachable') {
      run.path.carried = this.routine.resultBits > 0 ? [args.length > 0 ? machine.valueOf(args[0]) : 0n] : [];
      this.returned.push(run.path);
    } else machine.execute(instruction);
  }

  private go(from: number, to: number, path: Path): void {
    const { machine } = this;
    const { phis, instructions } = this.routine.blocks[to];
    if (phis.length > 0 || path.carried.length > 0)
      path.carried = phis.map(({ args, targets }) => machine.valueOf(args[targets.indexOf(from)]));
    if (phis.length !== 1 || phis[0].layout.bits !== 1 || instructions[0].op !== 'br') return this.wait(to, path);
    // The two sides of a `&&` meet only to part again. Each goes on alone, and keeps what it knows.
    this.registers[phis[0].result] = path.carried[0];
    machine.run.path = path;
    this.leave(to, instructions[0]);
  }

  private branch(block: number, test: Integer, targets: readonly number[]): void {
    const { run, paths } = this.machine;
    const { failing } = this.routine;
    if (failing.has(targets[0]) !== failing.has(targets[1])) {
      // A check makes no code, and nothing is assumed from it. Only the set-up function can fail one.
      if (run.isSetUp && failing.has(targets[test === 0n ? 1 : 0]))
        run.fault(certainFailure(run.span, 'fails a check and stops'));
      return this.go(block, targets[Number(failing.has(targets[0]))], run.path);
    }
    for (const loop of this.spent) {
      const [first, second] = targets.map((target) => loop.cycle.has(target));
      if (first === second) continue;
      const [yes, no] = paths.fork(test);
      const [staying, whole] = [first ? yes : no, run.path];
      if (staying) run.overrun(loop, loop.bound!, loop.span ?? run.span, staying.guard);
      return this.go(block, targets[Number(first)], staying ? whole : (yes ?? no)!);
    }
    for (const loop of isWord(test) ? this.doubted : []) {
      const [first, second] = targets.map((target) => loop.cycle.has(target));
      const leaves = point(BigInt(second));
      if (first !== second && run.rangeWithin(test as Word, leaves))
        return this.go(block, targets[Number(first)], run.path);
    }
    const [yes, no] = paths.fork(test);
    if (yes) this.go(block, targets[0], yes);
    if (no) this.go(block, targets[1], no);
  }

  private dispatch(block: number, { args, targets, bits }: Instruction): void {
    const { run, paths, operations } = this.machine;
    const value = operations.view(this.machine.valueOf(args[0]), bits[0], true);
    const isSound = (target: number): boolean => run.isSetUp || !this.routine.failing.has(target);
    const cases = [...args.keys()].slice(1).filter((at) => isSound(targets[at]));
    const otherwise = isSound(targets[0]) || cases.length === 0 ? 0 : cases.pop()!;
    for (const at of cases) {
      const [yes, no] = paths.fork(operations.compared('eq', value, args[at] as bigint));
      if (yes) this.go(block, targets[at], yes);
      if (!no) return;
      run.path = no;
    }
    this.go(block, targets[otherwise], run.path);
  }
}
