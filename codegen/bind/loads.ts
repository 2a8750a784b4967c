/** The cycles for which a block keeps each copy of each resource busy, as its transfers are exchanged for others. */
import type { Transfer } from '../../model/transfer.js';
import { claimsOf } from '../machine/resources.js';

interface Load {
  cycles: number;
}

export class Loads {
  private readonly loads = new Map<string, Load>();
  private readonly shares = new Map<Transfer, readonly { load: Load; cycles: number }[]>();

  constructor(transfers: readonly Transfer[]) {
    this.replace([], transfers);
  }

  of(resource: string): number {
    return this.loads.get(resource)?.cycles ?? 0;
  }

  get busiest(): number {
    return Math.ceil(Math.max(0, ...Array.from(this.loads.values(), ({ cycles }) => cycles)) - 1e-6);
  }

  /** Returns the change in the sum of the loads' fourth powers, which the busiest dominate. */
  replace(old: readonly Transfer[], fresh: readonly Transfer[]): number {
    let change = 0;
    for (const transfer of old) change += this.add(transfer, -1);
    for (const transfer of fresh) change += this.add(transfer, 1);
    return change;
  }

  private add(transfer: Transfer, sign: 1 | -1): number {
    const { loads, shares } = this;
    if (!shares.has(transfer))
      shares.set(
        transfer,
        claimsOf(transfer).map(({ resource, cycles, copies }) => ({
          load: loads.get(resource) ?? loads.set(resource, { cycles: 0 }).get(resource)!,
          cycles: cycles / copies,
        })),
      );
    let change = 0;
    for (const { load, cycles } of shares.get(transfer)!) {
      const [before, after] = [load.cycles, (load.cycles += sign * cycles)];
      change += after * after * after * after - before * before * before * before;
    }
    return change;
  }
}
