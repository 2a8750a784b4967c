/**
 * Evens out the work of units that can do the same thing on the same registers. Binding takes the idlest unit for each
 * op in turn, without knowing what is still to come; this pass moves ops once all are known.
 */
import type { Transfer } from '../../model/transfer.js';
import type { Machine } from '../machine/machine.js';
import { Loads } from './loads.js';
import { movedTo, scattered, twinsOf } from './twins.js';

function alternativesOf(transfer: Transfer, machine: Machine): Transfer[] {
  const twins = twinsOf(machine).get(transfer.template);
  const [a, b] = transfer.operands;
  const isCopy = a?.kind === 'register' && b?.kind === 'register' && a.value === b.value;
  return (isCopy ? twins?.copying : twins?.same)?.flatMap((other) => movedTo(transfer, other, machine) ?? []) ?? [];
}

/** The transfers as they are, unless the busiest resource can be relieved. */
export function balanceUnits(transfers: readonly Transfer[], machine: Machine): readonly Transfer[] {
  const choices = transfers.map((transfer) => [transfer, ...alternativesOf(transfer, machine)]);
  const movable = scattered([...transfers.keys()].filter((at) => choices[at].length > 1));
  if (movable.length === 0) return transfers;
  const [loads, balanced] = [new Loads(transfers), [...transfers]];
  const before = loads.busiest;
  for (let moved = true; moved;) {
    moved = false;
    for (const at of movable)
      for (const other of choices[at]) {
        if (other === balanced[at]) continue;
        if (loads.replace([balanced[at]], [other]) < -1e-3) [balanced[at], moved] = [other, true];
        else loads.replace([other], [balanced[at]]);
      }
  }
  return loads.busiest < before ? balanced : transfers;
}
