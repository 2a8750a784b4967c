import type { Frame } from './frame.js';
import { stronglyConnectedComponents } from './graph.js';
import type { Meter } from './meter.js';
import type { Model } from './model.js';
import { edgeWeights, FAR, longestPaths, modulo } from './paths.js';

/** How many operations of each component are tried as its anchor. */
const ANCHOR_TRIALS = 6;

/**
 * A period's frame when there may be any number of stages. Moving a strongly connected component by whole periods
 * changes no potential, and can satisfy all edges between components afterwards. So those edges are dropped, and one
 * anchor in each component is confined to a single period. Moving everything by a cycle changes nothing either, so
 * the anchor of the busiest component is pinned. The frame ignores any horizon: it may only have more solutions.
 */
export class ComponentFrame implements Frame {
  readonly graph;
  readonly weight: Int32Array;
  readonly earliest: Int32Array;
  readonly latest: Int32Array;
  /** False if some distance is so large that an interval has no useful end. */
  readonly isBounded: boolean;
  private readonly components: number[][];
  private readonly anchors: number[] = [];

  /** No cycle of edges may be too long for the period. */
  constructor(
    model: Model,
    readonly period: number,
    meter: Meter,
  ) {
    const graph = (this.graph = model.graph);
    const busy = (component: number[]): number[] => component.filter((v) => model.claimsOf[v].length > 0);
    this.components = stronglyConnectedComponents(graph).sort((a, b) => busy(b).length - busy(a).length);
    const componentOf = new Int32Array(graph.size);
    this.components.forEach((component, c) => component.forEach((v) => (componentOf[v] = c)));
    this.weight = edgeWeights(graph, period).map((weight, e) =>
      componentOf[graph.edges[e].from] === componentOf[graph.edges[e].to] ? weight : -FAR,
    );
    this.earliest = new Int32Array(graph.size);
    this.latest = new Int32Array(graph.size);

    const candidates = this.components.map((all) => (busy(all).length > 0 ? busy(all) : all).sort((a, b) => a - b));
    const leastWidth = candidates.map(() => Infinity);
    for (let trial = 0; trial < ANCHOR_TRIALS; trial++) {
      const anchors = candidates.map((some) => some[Math.floor(((trial + 0.5) * some.length) / ANCHOR_TRIALS)]);
      const initial = new Int32Array(graph.size).fill(-FAR);
      for (const anchor of anchors) initial[anchor] = 0;
      const after = longestPaths(graph, this.weight, initial, 'forward', meter).length;
      const before = longestPaths(graph, this.weight, initial, 'backward', meter).length;
      this.components.forEach((component, c) => {
        const width = candidates[c].reduce((sum, v) => sum - after[v] - before[v], 0);
        if (width >= leastWidth[c]) return;
        leastWidth[c] = width;
        this.anchors[c] = anchors[c];
        // Whole periods are added so that no use falls before cycle 0.
        const lack = component.reduce((most, v) => Math.max(most, model.release[v] - after[v]), 0);
        const origin = Math.ceil(lack / period) * period;
        for (const v of component) {
          this.earliest[v] = origin + after[v];
          this.latest[v] = Math.min(FAR, origin - before[v] + (c === 0 ? 0 : period - 1));
        }
      });
    }
    this.isBounded = this.latest.every((cycle) => cycle < FAR / 2);
  }

  /** The same potentials, but for one rotation, with each component moved into this frame. */
  translate(start: ArrayLike<number>): Int32Array {
    const moved = new Int32Array(this.graph.size);
    this.components.forEach((component, c) => {
      const anchor = this.anchors[c];
      const shift = this.earliest[anchor] + modulo(start[anchor] - start[this.anchors[0]], this.period) - start[anchor];
      for (const v of component) moved[v] = start[v] + shift;
    });
    return moved;
  }
}
