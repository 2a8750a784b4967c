/**
 * Gives each access its address. Accesses that move in step form a *stream*: they share a pointer, which each pass of
 * their loop moves on by the stride, and each is a short step from the pointer or from the access before it. To the loop
 * outside, an inner stream is one access that begins at one address and ends at another.
 *
 *     for i0 in 0..8 { y[i0] <- x[i0] }      becomes      p <- 0;  q <- 8
 *                                                         for i0 in 0..8 { y at q <- x at p;  p <- p + 1;  q <- q + 1 }
 */
import { groupBy } from '../../model/group-by.js';
import { bitsToChoose, rangeOf } from '../../model/integers.js';
import { BlockBuilder, mapBlocks, padded } from '../../model/loop-ir/edit.js';
import { isAccess, isLoop, mapOperands } from '../../model/loop-ir/ir.js';
import type {
  AccessOp,
  AddressSpace,
  BasicBlock,
  LoopArray,
  LoopProgram,
  Op,
  OpId,
  Scalar,
  Statement,
} from '../../model/loop-ir/ir.js';
import type { Span } from '../../model/source.js';
import type { AddressUnits } from './address-units.js';
import { reverseBits } from './bit-reversal.js';
import type { Region } from './regions.js';

/** An access, or the stream of an inner loop. Addresses leave out the counters of the loops round it, and the origin. */
interface Member {
  /** Which statement of the body it is in. */
  readonly at: number;
  readonly region: Region;
  readonly strides: readonly number[];
  readonly entry: number;
  readonly exit: number;
  readonly span: Span;
  readonly name: string;
  readonly op?: AccessOp;
  readonly pointer?: Scalar;
  readonly trips?: number;
}

/** A pointer's value within one block. */
interface Position {
  readonly id: OpId;
  readonly address: number;
}

/** With no more accesses to a memory than this, each is best off with a pointer of its own. */
const FEW_ACCESSES = 3;
/** A file of fewer pointers than this may not hold those of two nested loops. */
const SCARCE = 8;

const spaceKey = ({ space, origin }: Region): string =>
  `${space.memory} ${space.modulus} ${space.isReversed} ${origin?.name}`;

class StreamMaker {
  constructor(
    private readonly regions: ReadonlyMap<LoopArray, Region>,
    private readonly units: AddressUnits,
    /** Use as few pointers as will do. */
    private readonly sparing: boolean,
    private readonly span: Span,
  ) {}

  /** The body with its addresses, and its streams as members of the body outside. `trips` is absent at the top. */
  body(given: readonly Statement[], trips?: number): { body: Statement[]; streams: Omit<Member, 'at'>[] } {
    const members: Member[] = [];
    const body = padded(given).map((statement, at): Statement => {
      if (!isLoop(statement)) return this.withMirrors(statement, at, members);
      const inner = this.body(statement.body, statement.trips);
      members.push(...inner.streams.map((stream) => ({ ...stream, at })));
      return { ...statement, body: inner.body };
    });
    const isStill = ({ strides }: Member): boolean => strides.every((stride) => stride === 0);
    const chains = this.chains(
      members.filter((member) => !isStill(member)),
      body.length === 1,
    ).map((chain) => {
      const [{ region, name, span }] = chain;
      const own = {
        name: `${name} pointer`,
        span,
        range: { lo: 0n, hi: BigInt(region.space.modulus - 1) },
        space: region.space,
      };
      return { chain, pointer: this.continued(chain)?.pointer ?? own, address: chain[0].entry };
    });
    const addressed = body.map((statement, at) => {
      if (isLoop(statement)) return statement;
      const to = new AddressedBlock(statement, this.units, this.span, this.regions);
      const isHere = (member: Member): boolean => member.at === at + +!member.op;
      for (const same of groupBy(members.filter(isStill).filter(isHere), ({ region }) => spaceKey(region)))
        to.follow(same, same[0].region.origin, 0);
      for (const one of chains) {
        const { chain, pointer } = one;
        const here = chain.filter(isHere);
        const next =
          at === body.length - 1
            ? chain[0].entry + chain[0].strides.at(-1)!
            : here.find((member) => member.pointer === pointer)?.entry;
        one.address = to.follow(here, pointer, one.address, next);
        one.address = here.find((member) => member.pointer === pointer)?.exit ?? one.address;
      }
      return to.finish();
    });
    const streams = chains.map(({ chain: [first], pointer }) => ({
      ...first,
      op: undefined,
      pointer,
      trips,
      strides: first.strides.slice(0, -1),
      exit: first.entry + trips! * first.strides.at(-1)!,
    }));
    return { body: addressed, streams };
  }

  /** Lists a block's accesses, with a second store for each word of a mirrored line. */
  private withMirrors({ ops }: BasicBlock, at: number, members: Member[]): BasicBlock {
    const [all, ids]: [Op[], OpId[]] = [[], []];
    for (const given of ops) {
      const op = mapOperands(given, (operand) => ids[operand]);
      ids.push(all.push(op) - 1);
      if (!isAccess(op) || op.offset !== undefined) continue;
      const region = this.regions.get(op.array)!;
      const { step = 1 } = region;
      const add = (one: AccessOp, entry: number): unknown =>
        members.push({
          at,
          region,
          strides: op.strides.map((stride) => stride * step),
          entry,
          exit: entry,
          span: op.span,
          name: op.array.name,
          op: one,
        });
      add(op, region.base + op.base * step);
      if (op.kind === 'store' && region.mirror)
        add(all[all.push({ ...op }) - 1] as AccessOp, region.base + op.base + region.mirror);
    }
    return { ops: all };
  }

  /** The inner stream whose pointer can serve the whole chain, because it ends a short step from the next access. */
  private continued(chain: readonly Member[]): Member | undefined {
    return chain.find((member, at) => {
      const next = chain[at + 1]?.entry ?? chain[0].entry + member.strides.at(-1)!;
      const isAlone = chain.every((other) => other.op || other === member || other.at !== member.at);
      if (!member.pointer || !isAlone) return false;
      const [{ units }, { space }, by] = [this, member.region, next - member.exit];
      if (units.reaches(space, by)) return true;
      // Where pointers are scarce, several steps after a long loop cost less than a second pointer.
      const steps = units.steps(space, by);
      return (
        units.registersFor(space) < SCARCE &&
        units.cost(space, steps.at(-1)!) < Infinity &&
        2 * steps.length <= member.trips!
      );
    });
  }

  /** Fewer pointers cost registers less, and leave the scheduler less freedom. So there are as many as there is room for. */
  private chains(members: readonly Member[], isInnermost: boolean): Member[][] {
    const { units } = this;
    return groupBy(members, ({ region }) => units.fileFor(region.space)).flatMap((sharing) => {
      const registers = units.registersFor(sharing[0].region.space);
      const chained = (byKind: boolean, isNear: (from: Member, to: Member) => boolean): Member[][] =>
        groupBy(
          sharing,
          ({ region, strides, op }) => `${spaceKey(region)} ${strides.join()} ${byKind && op?.kind}`,
        ).flatMap((same) => {
          const chains: Member[][] = [];
          for (const member of same) {
            // Two streams of one inner loop would need a third pointer to start from.
            const isApart = (chain: Member[]): boolean =>
              registers < SCARCE && !member.op && chain.some(({ op, at }) => !op && at === member.at);
            const near = chains.find(
              (chain) => !isApart(chain) && (isNear(chain.at(-1)!, member) || isNear(chain[0], member)),
            );
            (near ?? chains[chains.push([]) - 1]).push(member);
          }
          return chains;
        });
      const reaches = (from: Member, to: Member): boolean => units.reaches(to.region.space, to.entry - from.entry);
      const isFew = groupBy(sharing, ({ region }) => region.memory).every(({ length }) => length <= FEW_ACCESSES);
      const isFree = isInnermost && !this.sparing;
      const isTied = units.stepsInPlace(sharing[0].region.space);
      const ways = [
        // A pointer that steps in place puts its accesses in a fixed order, so only equal addresses share one freely.
        ...(isTied
          ? [
              chained(false, (from, to) => from.entry === to.entry),
              chained(false, (from, to) => from.region === to.region),
            ]
          : []),
        ...(isFree && isFew ? [sharing.map((member) => [member])] : []),
        ...(isFree ? [chained(true, reaches)] : []),
        chained(false, reaches),
        chained(false, (from, to) => units.cost(to.region.space, to.entry - from.entry) < Infinity),
      ];
      return (
        ways.find((chains) => chains.length + +(!isTied && chains.some(({ length }) => length > 1)) <= registers) ??
        ways.at(-2)!
      );
    });
  }
}

/** A block whose addresses are being made. They come first in it, since they depend on nothing else. */
class AddressedBlock {
  private readonly to: BlockBuilder;
  private readonly addresses = new Map<Op, OpId>();

  constructor(
    private readonly block: BasicBlock,
    private readonly units: AddressUnits,
    span: Span,
    private readonly regions: ReadonlyMap<LoopArray, Region>,
  ) {
    this.to = new BlockBuilder(span);
  }

  /**
   * Makes the members' addresses from a pointer that is at `address`, or as constants if there is none. Leaves the
   * pointer at `next`, if that is given. Returns where the pointer is.
   */
  follow(members: readonly Member[], pointer: Scalar | undefined, address: number, next?: number): number {
    const { to, units } = this;
    if (members.length === 0 && (next ?? address) === address) return address;
    to.span = (members.at(0) ?? pointer!).span;
    const space: AddressSpace = members.at(0)?.region.space ?? pointer!.space!;
    const known: Position[] = pointer ? [{ id: to.get(pointer), address }] : [];
    const reach = (target: number): OpId => {
      if (!pointer) {
        const counted = ((target % space.modulus) + space.modulus) % space.modulus;
        return to.constant(units.carriesBackwards(space) ? reverseBits(counted, bitsToChoose(space.modulus)) : counted);
      }
      if (units.stepsInPlace(space)) known.splice(0, known.length - 1);
      const same = known.find((position) => position.address === target);
      if (same) return same.id;
      const [first, last] = [known[0], known.at(-1)!];
      const from =
        (units.hasOffsets && units.reaches(space, target - first.address)) ||
        units.cost(space, target - first.address) <
          units.cost(space, target - last.address) - (units.hasOffsets ? 0 : 1)
          ? first
          : last;
      const id = units
        .steps(space, target - from.address)
        .reduce(
          (value, by) => to.add({ kind: 'advance', value, by, space }, { lo: 0n, hi: BigInt(space.modulus - 1) }),
          from.id,
        );
      return known[known.push({ id, address: target }) - 1].id;
    };
    for (const member of members) {
      if (member.op) this.addresses.set(member.op, reach(member.entry));
      else if (member.pointer !== pointer) to.set(member.pointer!, reach(member.entry));
    }
    if (next !== undefined) to.set(pointer!, reach(next));
    return next ?? address;
  }

  finish(): BasicBlock {
    const { to } = this;
    const ids: OpId[] = [];
    for (const given of this.block.ops) {
      const op = mapOperands(given, (operand) => ids[operand]);
      to.span = op.span;
      const space = isAccess(op) ? this.regions.get(op.array)!.space : undefined;
      if (space?.isReversed) ids.push(this.trueAddress(this.addresses.get(given)!, space));
      else if (!isAccess(op)) ids.push(to.push(op));
      else
        ids.push(
          to.push({
            ...op,
            address:
              this.addresses.get(given) ??
              to.apply('add', op.offset!, to.constant(this.regions.get(op.array)!.base + op.base)),
          } as Op),
        );
    }
    return to.finish();
  }

  /** What a table of bit-reversed addresses would have held. */
  private trueAddress(pointer: OpId, space: AddressSpace): OpId {
    if (this.units.carriesBackwards(space)) return pointer;
    const type = { bits: bitsToChoose(space.modulus), signed: false };
    return this.to.add({ kind: 'apply', op: 'reverse', args: [pointer], type }, rangeOf(type));
  }
}

export function makeAddresses(
  program: LoopProgram,
  regions: ReadonlyMap<LoopArray, Region>,
  units: AddressUnits,
  sparing: boolean,
): LoopProgram {
  const { body } = new StreamMaker(regions, units, sparing, program.span).body(program.body);
  return mapBlocks({ ...program, body }, (block) => block);
}
