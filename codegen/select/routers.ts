/** What is derived from a core once, and shared by every pass and every candidate of a compile. */
import type { Core, Memory } from '../../model/core.js';
import { flatten } from '../flatten/index.js';
import { Machine } from '../machine/machine.js';
import { pointerMovesOf } from '../machine/pointer-moves.js';
import { SelectionMeter } from './meter.js';
import { Prices, type Surcharges } from './prices.js';
import { Router } from './router.js';
import { RoutingGraph } from './routes.js';

export class Routers {
  readonly machine: Machine;
  readonly graph: RoutingGraph;
  private readonly routers = new Map<string, Router>();

  private withoutAddresses?: Routers;

  constructor(
    described: Core,
    /** Whether the code must fill the RAMs itself. */
    readonly blankRam = false,
    /** Given for `symbolic` alone. */
    private readonly real?: Routers,
  ) {
    const core = flatten(described);
    const pointed =
      real &&
      core.memories.filter((memory) => !memory.rotates && pointerMovesOf(real.machine).filesOf(memory).length > 0);
    this.machine = new Machine(core, real?.machine, pointed);
    this.graph = new RoutingGraph(this.machine, real?.graph.meter ?? new SelectionMeter(), real?.graph);
  }

  /** For selecting as if the addresses that pointers can supply cost nothing. */
  get symbolic(): Routers {
    return (this.withoutAddresses ??= new Routers(this.machine.core, this.blankRam, this));
  }

  /** Without `presets`, for code that cannot have the start-up code leave constants in registers. */
  of(surcharges: Surcharges, turning: readonly Memory[] = [], presets = true): Router {
    const key = JSON.stringify([surcharges, turning.map(({ name }) => name), presets]);
    if (!this.routers.has(key)) {
      const { memories, sequencer } = this.machine.core;
      const surroundings = {
        turning: new Set([...turning, ...memories.filter(({ rotates }) => rotates)]),
        blankRam: this.blankRam,
        startUp: presets && !sequencer.fixed ? (this.real ?? this).of({}, [], false) : undefined,
      };
      this.routers.set(key, new Router(this.graph, new Prices(this.machine, surcharges), surroundings));
    }
    return this.routers.get(key)!;
  }
}
