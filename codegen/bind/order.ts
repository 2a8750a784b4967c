/**
 * An order in which to carry out the steps and effects one at a time with few values alive. The graph is cut into
 * trees at the values that have several users. A tree is done in one go, its hungriest branch first, and an effect
 * follows as soon as it can, since it frees a register.
 */
import { cellOf, type Effect } from '../legalise/lowered.js';
import type { Plan } from '../legalise/plan.js';
import type { Cover, Root, Step, Use } from '../select/cover.js';
import type { Cell, Term } from '../terms/term.js';
import { unwind, type Recursion } from '../terms/unwind.js';

export type Task = Step | Root;

/** When steps are made. */
export interface Timing {
  /** Afresh for each user, just before it. */
  isLazy(this: void, step: Step): boolean;
  /** Before the tree that it belongs to is begun. */
  isEarly(this: void, step: Step): boolean;
}

export const USUAL_TIMING: Timing = { isLazy: ({ lazy }) => lazy, isEarly: () => false };

export const isRoot = (task: Task): task is Root => 'effect' in task;
export const operandsOf = (task: Task): readonly Use[] =>
  isRoot(task) ? task.operands : (task.options[0]?.operands ?? []);

/** The steps that a task reads, looking through the lazy ones, which are listed too. */
export function stepsBehind(task: Task, lazy: (step: Step) => boolean): Set<Step> {
  const found = new Set(operandsOf(task).map((use) => use.step));
  for (const step of found) if (lazy(step)) for (const use of operandsOf(step)) found.add(use.step);
  return found;
}

/** Taking an input, and filing it in its delay line, can wait until something else wants that input. */
function follows(task: Task): boolean {
  if (!isRoot(task)) return false;
  const { effect } = task;
  return (
    effect.kind === 'receive' ||
    (effect.kind === 'store' && effect.value.op === 'input' && effect.place.ring !== undefined)
  );
}

interface Vertex {
  readonly task: Task;
  readonly operands: Vertex[];
  /** What must come first for reasons other than its value. */
  readonly after: Vertex[];
  readonly followers: Vertex[];
  users: number;
  /** The registers that its tree needs at once, after Sethi and Ullman. */
  hunger: number;
  /** The steps in its tree. */
  size: number;
  waiting: number;
  state: 'new' | 'open' | 'done';
}

function dependsOn(vertex: Vertex, earlier: Vertex): boolean {
  const found = new Set([vertex]);
  for (const one of found) for (const other of [...one.operands, ...one.after]) found.add(other);
  return found.has(earlier);
}

/** Puts the step that makes a register's new value after the other readers of its old one. */
function makeLast({ task, operands, after }: Vertex): void {
  const maker = operands.find((operand) => operand.task === operandsOf(task)[0].step);
  for (const reader of maker ? after : []) if (!dependsOn(reader, maker!)) maker!.after.push(reader);
}

function dependences(cover: Cover, { isLazy, isEarly }: Timing): Vertex[] {
  const vertices = new Map<Task, Vertex>();
  const vertexOf = (task: Task): Vertex => {
    if (!vertices.has(task))
      vertices.set(task, {
        task,
        operands: [],
        after: [],
        followers: [],
        users: 0,
        hunger: 1,
        size: 1,
        waiting: 0,
        state: 'new',
      });
    return vertices.get(task)!;
  };
  const byEffect = new Map(cover.roots.map((root) => [root.effect, vertexOf(root)]));
  const writers = new Map<Cell | undefined, Vertex>();
  for (const [effect, vertex] of byEffect) writers.set(cellOf(effect), vertex);
  const noteRead = (term: Term, reader: Vertex): void => {
    const writer = (term.op === 'load' || term.op === 'carried') && term.cell && writers.get(term.cell);
    if (!writer || writer === reader) return;
    if (term.op === 'carried' && term.updated) reader.after.push(writer);
    else writer.after.push(reader);
  };
  for (const [task, vertex] of vertices) {
    if (!isRoot(task)) noteRead(task.term, vertex);
    if (!isRoot(task) && isEarly(task)) vertex.users += 2;
    for (const step of stepsBehind(task, isLazy))
      if (isLazy(step)) noteRead(step.term, vertex);
      else vertex.operands.push(vertexOf(step));
    if (!follows(task)) for (const operand of vertex.operands) operand.users++;
  }
  const verticesOf = (item: Effect | Term): Vertex[] =>
    'op' in item ? cover.stepsOf(item).flatMap((step) => vertices.get(step) ?? []) : [byEffect.get(item)!];
  for (const [item, earlier] of cover.lowered.after)
    for (const vertex of verticesOf(item)) for (const one of earlier) vertex.after.push(...verticesOf(one));
  for (const [effect, writer] of byEffect) if (effect.kind === 'assign' && effect.cell.inPlace) makeLast(writer);
  for (const vertex of vertices.values())
    for (const earlier of new Set([...vertex.operands, ...vertex.after])) {
      earlier.followers.push(vertex);
      vertex.waiting++;
    }
  return [...vertices.values()];
}

const rank = ({ task }: Vertex): number => (isRoot(task) ? task.effect.value.id : task.term.id);
const startsTree = (vertex: Vertex): boolean => isRoot(vertex.task) || vertex.users !== 1;

/** The other trees that a tree reads or waits for. */
function frontier(root: Vertex): Vertex[] {
  const found = new Set<Vertex>();
  for (const pending = [root]; pending.length > 0;) {
    const vertex = pending.pop()!;
    if (vertex !== root) for (const earlier of vertex.after) if (isRoot(earlier.task)) found.add(earlier);
    for (const operand of vertex.operands)
      if (startsTree(operand)) found.add(operand);
      else pending.push(operand);
  }
  return [...found].sort((a, b) => rank(a) - rank(b));
}

/** `undefined` if the tasks wait for each other in a circle. */
export function serialOrder(cover: Cover, plan: Pick<Plan, 'order'>, timing = USUAL_TIMING): Task[] | undefined {
  const vertices = dependences(cover, timing);
  const steps = vertices.filter(({ task }) => !isRoot(task)).sort((a, b) => (a.task as Step).id - (b.task as Step).id);
  for (const vertex of steps) {
    const branches = vertex.operands.filter((operand) => !startsTree(operand));
    const hungers = branches.map((operand) => operand.hunger);
    for (const { size } of branches) vertex.size += size;
    vertex.hunger = Math.max(1, ...hungers.sort((a, b) => b - a).map((hunger, held) => hunger + held));
  }
  const isStep = ({ task }: Vertex): boolean => !isRoot(task) && cover.lowered.steps?.has(task.term) === true;
  const order: Task[] = [];
  const isDeferred = ({ task, operands }: Vertex, last: Vertex): boolean =>
    plan.order === 'deferred' && cellOf((task as Root).effect) !== undefined && !operands.includes(last);
  const finish = (first: Vertex): void => {
    for (const ready = [first]; ready.length > 0;) {
      const vertex = ready.pop()!;
      vertex.state = 'done';
      order.push(vertex.task);
      for (const follower of vertex.followers)
        if (--follower.waiting === 0 && isRoot(follower.task) && !isDeferred(follower, vertex)) ready.push(follower);
    }
  };
  function* visitOperands(vertex: Vertex): Recursion<void> {
    const branches = vertex.operands.toSorted(
      (a, b) => +isStep(a) - +isStep(b) || b.hunger - a.hunger || b.size - a.size || rank(a) - rank(b),
    );
    const others = startsTree(vertex) ? frontier(vertex).filter((other) => !isStep(other)) : [];
    for (const earlier of [...others, ...branches]) yield visit(earlier);
  }
  function* visit(vertex: Vertex): Recursion<void> {
    if (vertex.state !== 'new') return;
    vertex.state = 'open';
    for (const earlier of vertex.after) if (isRoot(earlier.task)) yield visit(earlier);
    yield* visitOperands(vertex);
    for (const earlier of vertex.after) yield visit(earlier);
    if (vertex.state === 'open' && vertex.waiting === 0) finish(vertex);
  }
  const roots = vertices.filter(({ task }) => isRoot(task));
  const group = ({ task }: Vertex): number => {
    const { effect } = task as Root;
    if (effect.kind === 'assign' && effect.cell.steps) return 0;
    if (effect.kind === 'assign' && effect.cell.inPlace === 'pointer') return 4;
    return follows(task) ? 3 : plan.order === 'demand' && effect.kind === 'send' ? 1 : 2;
  };
  roots.sort((a, b) => group(a) - group(b) || rank(a) - rank(b));
  // The readers of a cell belong to other trees, so overwriting it waits for them and does not hurry them.
  const waits = (root: Vertex): boolean => group(root) > 0 && cellOf((root.task as Root).effect) !== undefined;
  if (plan.order === 'strict') {
    // A word waits for its turn on a port, and must not make its value wait too.
    for (const { task, operands } of roots)
      if ((task as Root).effect.kind === 'send') for (const operand of operands) operand.users++;
    const trees = steps
      .filter((vertex) => startsTree(vertex) && vertex.followers.length > 0)
      .sort((a, b) => rank(a) - rank(b));
    for (const vertex of [...roots.filter((root) => group(root) === 0), ...trees]) unwind(visit(vertex));
  }
  for (const root of roots) unwind(waits(root) ? visitOperands(root) : visit(root));
  for (const root of roots) unwind(visit(root));
  return order.length === vertices.length ? order : undefined;
}
