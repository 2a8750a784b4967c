/**
 * Makes the addresses of a block that was selected without them, as a programmer would on a core with post-modify: each
 * access reads a pointer that the access before it has moved on, or takes its address from a field where that is free.
 *
 *     x = dm(#7)      becomes      x = dm(i[0]);  i[0] = dag.step(i[0], m[0])
 *     y = dm(#8)                   y = dm(i[0]);  i[0] = dag.step(i[0], m[1])        with m[0] = 1 and m[1] = -1
 */
import type { RegisterFile } from '../../model/core.js';
import { noAddress } from '../../model/diagnostics/compiling.js';
import { missedGoal } from '../../model/diagnostics/diagnostic.js';
import { wrapTo } from '../../model/integers.js';
import type { Block, Operand, RegisterOperand, Value } from '../../model/transfer.js';
import type { Preset } from '../bind/inventory.js';
import { pointerMovesOf, type Move } from '../machine/pointer-moves.js';
import { Layout } from '../memory/layout.js';
import { TOP_LEVEL } from '../select/router.js';
import { Routers } from '../select/routers.js';
import { EXACT } from '../terms/term.js';
import { accessesOf, type Access } from './accesses.js';
import { assignStreams } from './assign.js';
import { Costing, Room } from './costs.js';
import { shortStreams, type Hop } from './streams.js';

export interface Addressed {
  readonly block: Block;
  readonly presets: readonly Preset[];
  readonly layout: Layout;
}

/** `routers` are those of the real core. `places` says where each of the given transfers has got to. */
export function assignPointers(
  { block, presets: given, layout: loose }: Addressed,
  routers: Routers,
): Addressed & { places: number[] } {
  const { accesses, layout } = accessesOf(block.transfers, loose, !routers.blankRam);
  const router = routers.of({});
  const canKeep = (file: RegisterFile, value: bigint): boolean =>
    router.constantOrigins({ value, need: EXACT }, TOP_LEVEL).some(({ part }) => part === file);
  const room = new Room(block, pointerMovesOf(routers.machine), canKeep);
  const assigned = assignStreams(shortStreams(accesses, layout.step), room, routers.graph.meter);
  const costing = new Costing(room, assigned);
  const fields = new Costing(room, []);

  const [presets, reserved] = [[...given], new Map(block.reserved)];
  const reserve = (file: RegisterFile, value: bigint): Value => {
    const register = reserved.get(file)!;
    presets.push({ file, register, value: wrapTo(value, file.type) });
    reserved.set(file, register + 1);
    return { file, reserved: register };
  };
  const constants = new Map<string, Value>();
  const operandFor = ({ holder, value }: NonNullable<Move['constants'][number]>): Operand => {
    if (holder.kind === 'immediate') return { kind: 'immediate', part: holder, constant: wrapTo(value, holder.type) };
    const key = `${holder.name} ${value}`;
    return {
      kind: 'register',
      value: constants.get(key) ?? constants.set(key, reserve(holder, value)).get(key)!,
      distance: 0,
    };
  };

  const transfers = block.transfers.map((transfer) => [transfer]);
  const refusal = ({ transfer, memory }: Access): Error =>
    missedGoal(
      noAddress(block.transfers[transfer].span, routers.machine.core.name, block.transfers[transfer].note, memory.name),
    );
  const useAddress = ({ transfer }: Access, address: Operand): void => {
    const [own] = transfers[transfer];
    transfers[transfer] = [{ ...own, operands: own.operands.with(0, address) }];
  };
  /** Appends the moves of a hop to an access. Gives the pointer as it is afterwards. */
  const hopFrom = (from: RegisterOperand, hop: Hop, to: Value, access: Access): RegisterOperand => {
    const moves = hop.by === 0 ? [] : costing.movesFor(hop, to.file);
    if (!moves) throw refusal(access);
    const [{ span }, note] = [block.transfers[access.transfer], `${access.memory.name} pointer`];
    return moves.reduce((pointer, { template, wire, constants: inputs }): RegisterOperand => {
      const [operands, value] = [inputs.map((constant) => (constant ? operandFor(constant) : pointer)), { ...to }];
      transfers[access.transfer].push({ template, operands, destinations: [{ value, bus: wire.bus }], span, note });
      return { kind: 'register', value, distance: 0 };
    }, from);
  };
  for (const { stream, file } of assigned) {
    const [first] = stream.accesses;
    if (!file) {
      for (const access of stream.accesses) {
        const field = fields.fieldFor(access);
        if (!field) throw refusal(access);
        useAddress(access, operandFor({ holder: field, value: BigInt(access.address) }));
      }
      continue;
    }
    const newPointer = (): RegisterOperand => ({
      kind: 'register',
      value: reserve(file, BigInt(first.address)),
      distance: +(stream.kinds.length > 0),
    });
    const [start, anchor] = [newPointer(), stream.isAnchored && newPointer()];
    stream.accesses.reduce((pointer, access, at) => {
      const hop = stream.hops[at];
      useAddress(access, pointer);
      const next = hopFrom((hop.isLast && anchor) || pointer, hop, start.value, access);
      if (hop.isLast && anchor) hopFrom(anchor, hop, anchor.value, access);
      return next;
    }, start);
    if (reserved.get(file)! > block.reserved.get(file)! + room.free.get(file)!) throw refusal(first);
  }
  let count = 0;
  const places = transfers.map(({ length }) => (count += length) - length);
  return { block: { transfers: transfers.flat(), reserved }, presets, layout, places };
}
