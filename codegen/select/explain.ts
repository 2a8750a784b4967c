/** Why a term cannot be had, in the kernel's words, and what would change that. */
import type { RegisterFile } from '../../model/core.js';
import {
  cannotApply,
  cannotFetch,
  cannotRoute,
  stepByStep,
  tooWide,
  type Obstacle,
} from '../../model/diagnostics/compiling.js';
import type { Diagnostic } from '../../model/diagnostics/diagnostic.js';
import { formatApplication } from '../../model/expression.js';
import { groupBy } from '../../model/group-by.js';
import { fits, narrowestType, signedBits, typeName } from '../../model/integers.js';
import { operators, type OperatorName } from '../../model/operators.js';
import type { Effect } from '../legalise/lowered.js';
import { isProduct, Machine } from '../machine/machine.js';
import type { Holder } from '../machine/templates.js';
import { scaling } from '../terms/algebra.js';
import { survives, unwrapped } from '../terms/needs.js';
import { EXACT, isApplication, type Need, type Term } from '../terms/term.js';
import { Solver } from './solver.js';
import { needOfOperand } from './usage.js';

const type = (term: Term): string => typeName(narrowestType(term.range));
const partsOf = (shape: Term): Term[] => [shape, ...shape.args.flatMap(partsOf)];
const isFile = (holder: Holder): holder is RegisterFile => holder.kind === 'file';

const isSum = ({ op }: Term): boolean => op === 'add' || op === 'sub';
const isSaturatingStep = (shape: Term): boolean =>
  shape.op === 'sat' && partsOf(shape).some(isSum) && partsOf(shape).some(isProduct);

/** The ops that apply a term's operator straight to their inputs, with what each of those can read. */
function likeOps({ patterns }: Machine, term: Term): { unit: string; holders: (readonly Holder[])[] }[] {
  return patterns.flatMap(({ shape, inputs, holders, template }) =>
    partsOf(shape)
      .filter(
        ({ op, args, type: its }) =>
          op === term.op && its?.bits === term.type?.bits && args.every((arg) => inputs.includes(arg)),
      )
      .map(({ args }) => ({ unit: template.part.name, holders: args.map((arg) => holders[inputs.indexOf(arg)]) })),
  );
}

function obstacleTo(solver: Solver, term: Term & { op: OperatorName }): Obstacle {
  const { machine } = solver.router;
  const { args } = term;
  const isIn = (arg: Term, holders: readonly Holder[]): boolean =>
    solver.costOf(solver.solve(arg, EXACT, holders), holders) < Infinity;
  const filesWith = (arg: Term): RegisterFile[] => machine.core.files.filter((file) => isIn(arg, [file]));
  const orders = operators[term.op].commutative ? [args, args.toReversed()] : [args];
  const uses = likeOps(machine, term).flatMap((op) => orders.map((operands) => ({ ...op, operands })));
  const holds = (arg: Term, holders: readonly Holder[]): boolean =>
    holders.some((holder) => fits(arg.range, holder.type));
  const wide = uses.filter(({ operands, holders }) => operands.every((arg, at) => holds(arg, holders[at])));
  for (const { unit, operands, holders } of wide) {
    const cutOff = operands.flatMap((arg, at) => (isIn(arg, holders[at]) ? [] : at));
    const [operand, files] = [operands[cutOff[0]], holders[cutOff[0]]?.filter(isFile) ?? []];
    const file = files.find((one) => fits(operand.range, one.type));
    const sources = cutOff.length === 1 && file ? filesWith(operand).flatMap(({ from }) => from) : [];
    // A part that many files take their values from is the likeliest to carry this one.
    const source = groupBy(sources, (name) => name)
      .sort((a, b) => b.length - a.length)
      .at(0)?.[0];
    if (source)
      return { kind: 'route', unit, operand, file: file!.name, from: file!.from, source, isChain: file!.isChain };
  }
  if (wide.length === 0 && uses.length > 0) {
    const excess = ({ operands, holders }: (typeof uses)[number], at: number): number =>
      signedBits(operands[at].range) - Math.max(...holders[at].map((holder) => holder.type.bits));
    const worst = (use: (typeof uses)[number]): number => Math.max(...args.map((_, at) => excess(use, at)));
    const nearest = uses.reduce((a, b) => (worst(b) < worst(a) ? b : a));
    const at = args.findIndex((_, index) => excess(nearest, index) === worst(nearest));
    const holder = nearest.holders[at].reduce((a, b) => (b.type.bits > a.type.bits ? b : a));
    const operand = nearest.operands[at];
    return {
      kind: 'width',
      unit: nearest.unit,
      operand,
      type: type(operand),
      holder: holder.name,
      limit: typeName(holder.type),
    };
  }
  const names = args.map((arg, at) => (arg.op === 'const' ? String(arg.value) : 'abc'[at]));
  const types = args.map((arg) => (arg.op === 'const' ? String(arg.value) : type(arg)));
  return {
    kind: 'op',
    types: formatApplication(term.op, types, types, term.type),
    expression: formatApplication(term.op, names, names, term.type),
    result: type(term),
    files: args.flatMap((arg) => (arg.op === 'const' ? [] : (filesWith(arg).at(0)?.name ?? []))),
  };
}

/** Walks down to the first term that cannot be had, although its operands can. */
export function explain(
  solver: Solver,
  goal: Term,
  goalNeed: Need,
  sources: readonly Holder[],
  effect: Pick<Effect, 'span' | 'note'>,
): Diagnostic {
  const { machine } = solver.router;
  const { core } = machine;
  const possible = (term: Term, need: Need): boolean => solver.solve(term, need, machine.holders).best < Infinity;
  const holdable = (term: Term, need: Need): boolean =>
    core.files.some((file) => survives(term.range, need, file.type));
  if (!solver.obstacle && possible(goal, goalNeed))
    return cannotRoute(
      effect.span,
      core.name,
      effect.note,
      type(goal),
      sources.map(({ name }) => name),
    );
  const { obstacle } = solver;
  let [term, need] = obstacle ? [obstacle.term, obstacle.need] : [unwrapped(goal, goalNeed), goalNeed];
  for (;;) {
    const operands = term.args.map((arg, index) => [arg, needOfOperand(term, index, need)] as const);
    const worse =
      operands.find((operand) => solver.doomOfOperand(...operand) > 0) ??
      (obstacle ? undefined : operands.find((operand) => !possible(...operand)));
    if (!worse) break;
    [term, need] = [unwrapped(...worse), worse[1]];
    if (!holdable(term, need)) break;
  }
  // The shift that lines a sum up with its format is not in the source, but the sum is.
  while (term.op === 'shr' && !holdable(term, need)) [term, need] = [term.args[0], EXACT];
  if (!holdable(term, need)) {
    const refusal = tooWide(term.span, core.name, type(term), Math.max(0, ...core.files.map((file) => file.type.bits)));
    const step = isSum(scaling(term).base) && machine.patterns.find(({ shape }) => isSaturatingStep(shape));
    return step ? stepByStep(refusal, core.name, step.shape.type!.bits) : refusal;
  }
  if (isApplication(term)) return cannotApply(term.span, core.name, obstacleTo(solver, term));
  return cannotFetch(
    term.span,
    core.name,
    term.op === 'const' ? `make the constant ${term.value}` : `bring \`${term.name}\` (${type(term)}) into a register`,
  );
}
