/**
 * Proves that a binary, run for ever, does what its blocks of transfers would do run one at a time.
 *
 * Both are executed on tags that name a transfer and which of its runs it is. The binary is decoded and run cycle by
 * cycle, from reset, through the start-up code, the prologue and enough passes of the endless loop for every stage to
 * meet every other. It passes if each issue is the one that the word claims and reads the tags that it reads in the
 * serial run, each unit keeps its interval, and each port and each word of memory sees its accesses in serial order.
 * Since the loop issues each transfer as often as an iteration does, what holds for these passes holds for all.
 *
 * The same goes for a hardware loop, whose words are at a fixed point after a few passes. So a long one is cut short, in
 * both runs by the same number of passes, and a count that is one off leaves the two out of step.
 *
 * Nothing here comes from the scheduler's problem, its edges or its register assignment.
 */
import type { Core, Part, RegisterFile } from '../../model/core.js';
import { checkFailed } from '../../model/diagnostics/compiling.js';
import { ourBug } from '../../model/diagnostics/diagnostic.js';
import { portName, type Instruction, type Source } from '../../model/program.js';
import type { Code, Place, Transfer, TransferLoop } from '../../model/transfer.js';
import type { Microcode } from '../layout/fold.js';
import type { Slot } from '../layout/rows.js';
import { issueOrder } from './issue-order.js';
import { cellIn, inOrder, runSerially, type Cell, type Instance, type Trips } from './serial-run.js';
import { describe, inFile, isSame, type Tag } from './tags.js';

/** What a word asks of each part, such as `alu.add` or `ram.1.read`, and the sources in order. */
function issuesOf({ issues, accesses, receives, sends }: Instruction, core: Core): Map<string, readonly Source[]> {
  const inOrder = (unit: string, operands: ReadonlyMap<string, Source>): Source[] =>
    core.units.find(({ name }) => name === unit)!.inputs.flatMap(({ name }) => operands.get(name) ?? []);
  return new Map<string, readonly Source[]>([
    ...issues.map(({ unit, op, operands }) => [`${unit}.${op}`, inOrder(unit, operands)] as const),
    ...accesses.map(
      ({ memory, port, address, data }) =>
        [`${portName(memory, port)}.${data ? 'write' : 'read'}`, data ? [address, data] : [address]] as const,
    ),
    ...receives.map((port) => [`${port}.receive`, []] as const),
    ...sends.map(({ port, from }) => [`${port}.send`, [from]] as const),
  ]);
}

/** A word with its names looked up, since it runs many times. */
interface Word {
  /** Without `reads` if the word lacks the issue. */
  readonly issues: readonly { name: string; transfer: Transfer; results: Map<number, Tag>; reads?: (() => Tag)[] }[];
  readonly strays: readonly string[];
  readonly writes: readonly { file: string; cell: Cell; read: () => Tag }[];
}

function wordOf({ offset, ring, steps }: Place, iteration: number, counters: readonly number[]): number | undefined {
  if (offset === undefined) return undefined;
  const start = offset + iteration * (steps?.slide ?? +(ring !== undefined));
  const word = (steps?.strides ?? []).reduce((sum, stride, depth) => sum + stride * counters[depth], start);
  const size = ring ?? steps?.modulus;
  return size === undefined ? word : ((word % size) + size) % size;
}

interface Accesses {
  /** The highest ranks so far that wrote it, and that touched it. */
  written: number;
  touched: number;
  /** The last cycle that wrote it. A write shows only in the next cycle, on every port of its memory. */
  writtenIn: number;
}

class Run {
  /** By their slots, since equal words at two addresses issue different transfers. */
  private readonly words = new Map<readonly Slot[], Word>();
  private readonly registers = new Map<string, Cell>();
  /** By part, and then by the cycle in which they cross the bus. */
  private readonly results = new Map<string, Map<number, Tag>>();
  private readonly busyUntil = new Map<string, number>();
  private readonly issued = new Map<Transfer, number>();
  /** For each port or area, and each word of it. */
  private readonly accesses = new Map<string, Map<number | 'any' | 'unknown', Accesses>>();
  /** The reads of late inputs that are still to come. */
  private late: { due: number; name: string; misread: () => string | undefined }[] = [];
  private cycle = 0;

  constructor(
    private readonly core: Core,
    private readonly instances: ReadonlyMap<Transfer, readonly Instance[]>,
  ) {}

  /** Returns what is wrong with this cycle, if anything. */
  step(instruction: Instruction, slots: readonly Slot[]): string | undefined {
    const { issues, strays, writes } = this.words.get(slots) ?? this.prepared(instruction, slots);
    if (this.late.length > 0) {
      const wrong = this.late.find(({ due, misread }) => due === this.cycle && misread());
      if (wrong) return `${wrong.name} ${wrong.misread()}`;
      this.late = this.late.filter(({ due }) => due > this.cycle);
    }
    for (const { name, transfer, results, reads } of issues) {
      const fault = reads ? this.issue(transfer, results, reads) : 'is missing';
      if (fault) return `${name} ${fault}`;
    }
    if (strays.length > 0) return `${strays.join(' and ')} belongs to no transfer`;
    writes.map(({ file, read }) => inFile(read(), file)).forEach((tag, at) => (writes[at].cell.tag = tag));
    this.cycle++;
    return undefined;
  }

  private prepared(instruction: Instruction, slots: readonly Slot[]): Word {
    const { core } = this;
    const resultsOf = (name: string): Map<number, Tag> =>
      this.results.get(name) ?? this.results.set(name, new Map()).get(name)!;
    const reader = ({ part, register, port }: Source): (() => Tag) => {
      const { kind, isChain } = core.parts.get(part) as Part & Pick<RegisterFile, 'isChain'>;
      if (isChain) {
        const read = reader(instruction.writes.find(({ file }) => file === part)!.from);
        return () => inFile(read(), part);
      }
      if (kind === 'bus') return reader(instruction.drives.find(({ bus }) => bus === part)!.from);
      if (kind === 'file' || kind === 'immediate') {
        const cell =
          kind === 'file'
            ? cellIn(this.registers, `${part} ${register}`)
            : { tag: `#${instruction.immediates.get(part)}` };
        return () => cell.tag;
      }
      const results = resultsOf(portName(part, port));
      return () => results.get(this.cycle) ?? `no result of ${portName(part, port)}`;
    };
    const asked = issuesOf(instruction, core);
    const issues = slots.flatMap(({ transfer, port }) => {
      const { kind, part } = transfer.template;
      if (kind === 'move') return [];
      const name = part.kind === 'memory' ? `${portName(part.name, port)}.${kind}` : transfer.template.name;
      const reads = asked.get(name)?.map(reader);
      asked.delete(name);
      return { name, transfer, results: resultsOf(portName(part.name, port)), reads };
    });
    const writes = instruction.writes.map(({ file, register, from }) => ({
      file,
      cell: cellIn(this.registers, `${file} ${register}`),
      read: reader(from),
    }));
    const word = { issues, strays: [...asked.keys()], writes };
    this.words.set(slots, word);
    return word;
  }

  private issue(transfer: Transfer, results: Map<number, Tag>, reads: readonly (() => Tag)[]): string | undefined {
    const { template } = transfer;
    const count = this.issued.get(transfer) ?? 0;
    const instance = this.instances.get(transfer)?.[count];
    if (!instance) return 'is issued too often';
    this.issued.set(transfer, count + 1);
    for (const [input, tag] of instance.operands.entries()) {
      const { name, cycle = 0 } = template.inputs[input];
      const misread = (): string | undefined =>
        reads[input] && isSame(tag, reads[input]())
          ? undefined
          : `reads ${describe(reads[input]?.())} at \`${name}\`, and should read ${describe(tag)}`;
      if (cycle > 0) this.late.push({ due: this.cycle + cycle, name: template.name, misread });
      else if (misread()) return misread();
    }
    const { part } = template;
    if (part.kind === 'unit') {
      if (this.cycle < (this.busyUntil.get(part.name) ?? 0)) return 'is issued while its unit is busy';
      this.busyUntil.set(part.name, this.cycle + part.interval);
    }
    results.set(this.cycle + ('latency' in part ? part.latency : 1) - 1, instance.result);
    return this.inOrder(transfer, instance) ? undefined : 'overtakes an access that should come before it';
  }

  /** Reads may pass each other. Nothing passes a write, and every word on a port counts as one. */
  private inOrder({ template, place }: Transfer, { rank, iteration, counters }: Instance): boolean {
    const isPort = (template.kind === 'receive' && !template.isRepeatable) || template.kind === 'send';
    if (!isPort && !place) return true;
    const area = place?.area ?? template.part.name;
    const word = place && wordOf(place, iteration, counters);
    if (Number.isNaN(word)) return true;
    const writes = template.kind !== 'read';
    const words = this.accesses.get(area) ?? this.accesses.set(area, new Map()).get(area)!;
    const at = (key: number | 'any' | 'unknown'): Accesses =>
      words.get(key) ?? words.set(key, { written: -1, touched: -1, writtenIn: -1 }).get(key)!;
    const [any, own] = [at('any'), at(word ?? 'unknown')];
    for (const rival of word === undefined ? [any] : [own, at('unknown')])
      if ((writes ? rival.touched : rival.written) > rank || rival.writtenIn === this.cycle) return false;
    for (const one of [any, own]) {
      one.touched = Math.max(rank, one.touched);
      if (writes) [one.written, one.writtenIn] = [Math.max(rank, one.written), this.cycle];
    }
    return true;
  }
}

/**
 * A loop's first passes and its last, with their true counters. Those between stand for the rest: they keep the two
 * ends apart in time, as they really are, and their words of memory are not followed.
 */
function shortenedCounters({ trips }: TransferLoop, cut: number): number[] {
  const [length, third] = [trips - cut, Math.floor((trips - cut) / 3)];
  return Array.from({ length }, (_, pass) =>
    cut === 0 || pass < third ? pass : pass >= length - third ? pass + cut : NaN,
  );
}

/** `slots` and `loops` are the compiler's claims about the words. */
export function checkProgram(
  core: Core,
  decoded: readonly Instruction[],
  { slots, loops }: Pick<Microcode, 'slots' | 'loops'>,
  startUp: Code,
  body: Code,
): void {
  const reject = (word: number, reason: string): never => {
    throw ourBug(checkFailed(word, reason));
  };
  const last = decoded.length - 1;
  const { control } = decoded[last];
  const stray = decoded.findIndex((instruction, word) => word < last && instruction.control?.kind === 'jump');
  if (stray >= 0) reject(stray, 'it leaves the straight path');
  const target =
    control?.kind === 'jump' && control.target <= last ? control.target : reject(last, 'it does not jump back');

  const skipped = new Map<TransferLoop, number>();
  const shortened = decoded.map((word, address): Instruction => {
    if (word.control?.kind !== 'loop') return word;
    const loop = loops.get(address) ?? reject(address, 'its loop is none of the kernel');
    const filling = Math.max(0, loop.trips - word.control.count);
    const count = Math.min(word.control.count, 2 * filling + 6);
    const cut = word.control.count - count;
    if ((skipped.get(loop) ?? cut) !== cut) reject(address, 'its loop has the wrong count');
    skipped.set(loop, cut);
    return { ...word, control: { ...word.control, count } };
  });
  const trips: Trips = (loop) => shortenedCounters(loop, skipped.get(loop) ?? 0);
  const order = issueOrder(shortened, core.sequencer.loops);
  if (typeof order === 'number') return reject(order, 'its loop does not nest');
  const loopStart = order.indexOf(target);
  if (order.lastIndexOf(target) !== loopStart) reject(last, 'it jumps into a counted loop');

  const issuedIn = (words: readonly number[]): Transfer[] =>
    words.flatMap((word) => slots[word].map(({ transfer }) => transfer));
  const due = (code: Code): Transfer[] => {
    const transfers: Transfer[] = [];
    inOrder(code, trips, (transfer) => transfers.push(transfer));
    return transfers;
  };
  const eachIteration = due(body);
  const repeating = new Set(eachIteration);
  if (!isSameMultiset(issuedIn(order.slice(loopStart)), eachIteration))
    reject(target, 'the loop does not issue each transfer once for each of its runs');
  if (
    !isSameMultiset(
      issuedIn(order).filter((one) => !repeating.has(one)),
      due(startUp),
    )
  )
    reject(0, 'the start-up code does not issue each transfer once for each of its runs');
  const first = order.findIndex((word) => slots[word].some(({ transfer }) => repeating.has(transfer)));
  const stages = Math.ceil((order.length - first) / (order.length - loopStart));
  const passes = stages + 2;
  const run = new Run(core, runSerially(startUp, body, trips, stages + passes + 1));
  for (let pass = 0; pass < passes; pass++)
    for (const word of pass === 0 ? order : order.slice(loopStart)) {
      const fault = run.step(decoded[word], slots[word]);
      if (fault) reject(word, fault);
    }
}

function isSameMultiset(some: readonly Transfer[], others: readonly Transfer[]): boolean {
  const counts = new Map<Transfer, number>();
  for (const one of some) counts.set(one, (counts.get(one) ?? 0) + 1);
  for (const one of others) counts.set(one, (counts.get(one) ?? 0) - 1);
  return [...counts.values()].every((count) => count === 0);
}
