import { frameAt, unfoldedDeadline, type Frame } from '../frame.js';
import type { Meter } from '../meter.js';
import { spanOf, type Model } from '../model.js';
import { Random } from '../random.js';
import type { Schedule } from '../result.js';
import { bindInOrder, type Binding } from './binding.js';
import { compact } from './compaction.js';
import { placeOperations } from './placement.js';
import { serialSchedule } from './serial.js';

/** The variants that use no random numbers. */
const PLAIN_VARIANTS = 4;

/** Quick schedules with no promise of being the best. Each `variant` is another binding, priority and patience. */
export class Incumbents {
  private readonly plainBindings: (Binding | undefined)[] = [];
  private readonly random = new Random(1);

  constructor(
    private readonly model: Model,
    private readonly meter: Meter,
  ) {}

  /** A first schedule of `least` to `most` cycles: galloping up from `least`, then bisecting. */
  first(least: number, most: number): Schedule | undefined {
    const { model, meter } = this;
    if (!model.periodic) {
      const listed = this.tryVariants(unfoldedDeadline(model, model.graph)) ?? this.serial();
      return listed && listed.cycles <= most ? listed : undefined;
    }
    let best = this.tryVariants(least);
    if (best) return best;
    best = this.serial();
    if (best && best.cycles > most) best = undefined;
    let top = Math.min(most, best ? best.cycles - 1 : least + unfoldedDeadline(model, model.graph));
    let failed = least;
    for (let step = 1 + (least >> 7); failed < top && !meter.interrupted(); step *= 2) {
      const cycles = Math.min(failed + step, (failed + top + 1) >> 1);
      const found = this.tryVariants(cycles);
      if (found) [best, top] = [found, cycles - 1];
      else failed = cycles;
      if (found && meter.exhausted()) break;
    }
    return best;
  }

  /** A schedule of `cycles`; for goal `latency`, of that many at most. */
  attempt(cycles: number, variant: number, binding = this.binding(variant)): Schedule | undefined {
    const { model, meter } = this;
    const frame = binding && frameAt(model, binding.graph, cycles, meter);
    if (!frame) return undefined;
    const patience = variant < PLAIN_VARIANTS ? cycles : this.random.below(2) * this.random.below(cycles + 1);
    const tactics = { order: this.priorities(frame, variant), patience, placements: 5 * model.size + 20 };
    const start = placeOperations(model, frame, tactics, meter);
    if (!start) return undefined;
    const { registers, graph } = binding;
    if (model.periodic) return { cycles, start: Array.from(start), registers };
    return compact(model, { cycles: spanOf(model, start), start: Array.from(start), registers }, meter, graph);
  }

  binding(variant: number): Binding | undefined {
    const { model, meter } = this;
    if (variant >= PLAIN_VARIANTS) return bindInOrder(model, variant % 4 !== 0, meter, this.random);
    return (this.plainBindings[variant >> 1] ??= bindInOrder(model, variant < 2, meter));
  }

  private serial(): Schedule | undefined {
    const binding = this.binding(PLAIN_VARIANTS - 1);
    return binding && serialSchedule(this.model, binding, this.meter);
  }

  private tryVariants(cycles: number): Schedule | undefined {
    const variants = this.model.stores.length > 0 ? PLAIN_VARIANTS : PLAIN_VARIANTS / 2;
    for (let variant = 0; variant < variants; variant++) {
      const found = this.attempt(cycles, variant);
      if (found) return found;
    }
    return undefined;
  }

  /** Odd variants keep the problem's order; even ones put the least latest start first. */
  private priorities({ graph, latest }: Frame, variant: number): Int32Array {
    const blur = variant < PLAIN_VARIANTS ? 0 : 1 + this.random.below(32);
    const key = new Float64Array(graph.size);
    graph.order.forEach((v, position) => {
      const urgency = 8 * (variant % 2 === 0 ? latest[v] : position) + (blur > 0 ? this.random.below(blur) : 0);
      key[v] = urgency * graph.size + position;
    });
    this.meter.steps += 20 * graph.size;
    return graph.order.slice().sort((a, b) => key[a] - key[b]);
  }
}
