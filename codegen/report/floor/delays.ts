/** The least time that a product or an addition adds to a feedback loop. */
import { shortestLatency } from '../../../model/transfer.js';
import type { Abilities, Ability } from './abilities.js';

export interface Delays {
  readonly product: number;
  readonly scaling: number;
  readonly addition: number;
}

/**
 * An op that multiplies and adds can have its latency charged to either. So there are several answers, and under each
 * no op takes less than the charges on any way through it.
 */
export function delaysOf({ ops, productToProduct }: Abilities, factorBits: number): Delays[] {
  type Kind = keyof Ability['depth'];
  const most = (kind: Kind, other: Kind, charged: number): number =>
    Math.min(
      ...ops
        .filter(({ depth }) => depth[kind] > 0)
        .map(
          ({ template, depth }) => (shortestLatency(template) - (depth[other] && charged * depth[other])) / depth[kind],
        ),
    );
  const [product, addition] = [most('products', 'additions', 0), most('additions', 'products', 0)];
  // A tree of adders can stand in for a multiplier. It gets half its levels, as it may lie on the way to another.
  const byAdders = addition * (1 + Math.floor(Math.log2(factorBits)) / 2);
  const chained = Math.max(1, ...ops.map(({ depth }) => depth.products));
  const first = Math.min(product, byAdders);
  return [
    [first, most('additions', 'products', first)],
    [Math.min(most('products', 'additions', addition), byAdders), addition],
    [Math.min(productToProduct / chained, byAdders), 0],
  ].map((charges) => {
    const [product, addition, scaling] = [...charges, Math.min(...charges)].map((one) => (one < Infinity ? one : 0));
    return { product, scaling, addition };
  });
}
