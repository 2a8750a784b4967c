/** The cycles that the slowest feedback loop needs for its products and additions. All else on it counts as free. */
import { counted } from '../../../model/diagnostics/counted.js';
import { isProduct } from '../../machine/machine.js';
import { isApplication, type Term } from '../../terms/term.js';
import { spansPhrase } from '../phrases.js';
import type { Delays } from './delays.js';
import { roundedUp, type Floor } from './floor.js';
import type { Past } from './graph.js';
import { takesProduct, type Addend, type Sum, type Sums } from './sums.js';

/** `to` waits for `from` of `distance` iterations ago, and then for so many operators of each kind. */
export interface Edge extends Readonly<Record<keyof Delays, number>> {
  readonly from: Term;
  readonly to: Term;
  readonly distance: number;
}

/** Any loop gives a true bound, so the search for the slowest may stop after this many sweeps of the graph. */
const MOST_SWEEPS = 12;

function edgesOfSum(sums: Sums, to: Term, { addends, need, cancels }: Sum): Edge[] {
  const { keyOf, isWide } = sums.values;
  const partsOf = (addend: Addend): Past[] => (isProduct(addend.term) ? sums.factorsOf(addend) : [addend]);
  const uses = new Map<number, number>();
  for (const key of addends.flatMap(partsOf).map(keyOf)) uses.set(key, (uses.get(key) ?? 0) + 1);
  const beforeCut = (term: Term): Term => (term.op === 'shr' || term.op === 'wrap' ? beforeCut(term.args[0]) : term);
  return addends.map((addend) => {
    const { term: from, distance, factor } = addend;
    const [parts, isScaled] = [partsOf(addend), takesProduct(factor, need)];
    // The other addends can be added to an earlier sum, off the loop: `((s + a) >> 1) + b` is `(s + (a + 2 * b)) >> 1`.
    const followsSum = parts.some(
      ({ term, distance }) => distance === 0 && sums.of(isScaled || isProduct(from) ? term : beforeCut(term)),
    );
    // Those with a common factor need no addition after it: `g * s + h * s` is `(g + h) * s`.
    const related = parts.reduce((count, part) => count + uses.get(keyOf(part))! - 1, 1);
    const counts = !cancels && isWide(from) && !followsSum;
    const [scaling, addition] = [+(counts && isScaled && !isProduct(from)), +(counts && addends.length > related)];
    return { from, to, distance, product: 0, scaling, addition };
  });
}

/** In the order of their users. */
export function edgesOf(sums: Sums): Edge[] {
  const { live, pasts } = sums.values.graph;
  if (![...pasts].some(([leaf, { term }]) => term.id > leaf.id)) return [];
  return live.flatMap((to) => {
    const sum = sums.of(to);
    if (sum) return edgesOfSum(sums, to, sum);
    const operands = isApplication(to) ? to.args.map((term) => ({ term, distance: 0 })) : (pasts.get(to) ?? []);
    const product = +sums.isFullProduct(to);
    return [operands]
      .flat()
      .map(({ term, distance }) => ({ from: term, to, distance, product, scaling: 0, addition: 0 }));
  });
}

/** The loops that following each term's latest edge backwards runs into. */
function loopsAmong(latest: ReadonlyMap<Term, Edge>): Edge[][] {
  const loops: Edge[][] = [];
  const walks = new Map<Term, Term>();
  for (const start of latest.keys()) {
    const path: Edge[] = [];
    let term = start;
    for (let edge; !walks.has(term) && (edge = latest.get(term)); term = edge.from) {
      walks.set(term, start);
      path.push(edge);
    }
    if (path.length > 0 && walks.get(term) === start) loops.push(path.slice(path.findIndex(({ to }) => to === term)));
  }
  return loops;
}

/** Nothing, unless a loop is found that needs more cycles than `known`. */
export function feedbackFloor(edges: readonly Edge[], delays: Delays, known: number): Floor | undefined {
  const delayOf = ({ product, scaling, addition }: Edge): number =>
    product * delays.product + scaling * delays.scaling + addition * delays.addition;
  const total = (loop: readonly Edge[], of: (edge: Edge) => number): number =>
    loop.reduce((sum, edge) => sum + of(edge), 0);
  const [times, latest] = [new Map<Term, number>(), new Map<Term, Edge>()];
  let [cycles, slowest] = [known, [] as Edge[]];
  for (let sweep = 0, isSettled = false; sweep < MOST_SWEEPS && !isSettled; sweep++) {
    isSettled = true;
    for (const edge of edges) {
      const time = (times.get(edge.from) ?? 0) + delayOf(edge) - cycles * edge.distance;
      if (time <= (times.get(edge.to) ?? 0) + 1e-9) continue;
      times.set(edge.to, time);
      latest.set(edge.to, edge);
      isSettled = false;
    }
    for (const loop of isSettled ? [] : loopsAmong(latest)) {
      const needed = roundedUp(total(loop, delayOf) / total(loop, ({ distance }) => distance));
      if (needed > cycles) [cycles, slowest] = [needed, loop];
    }
  }
  if (slowest.length === 0) return undefined;
  const where = spansPhrase(slowest.filter((edge) => delayOf(edge) > 0).map(({ to }) => to.span));
  return { cycles, reason: `${counted(cycles, 'cycle')} for the feedback through ${where}` };
}
