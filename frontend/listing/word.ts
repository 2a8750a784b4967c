/** One instruction as its statements fill it in. It knows who took each resource, to name both sides of a conflict. */
import {
  formatsOf,
  writePortsOf,
  type Core,
  type Format,
  type Immediate,
  type RegisterFile,
  type View,
} from '../../model/core.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import * as report from '../../model/diagnostics/listings.js';
import type { Access, Control, Drive, Instruction, Issue, Send, Write } from '../../model/program.js';
import type { Span } from '../../model/source.js';

interface PendingWrite {
  readonly write: Write;
  readonly port: number | undefined;
  readonly span: Span;
}

export class Word {
  readonly issues: Issue[] = [];
  readonly accesses: Access[] = [];
  readonly receives: string[] = [];
  readonly sends: Send[] = [];
  readonly drives: Drive[] = [];
  control: Control | undefined;
  /** For a word that is given whole, by a mnemonic or as a number. */
  bits: bigint | undefined;
  unchecked = false;
  /** Where the result of each unit or memory port is taken. */
  readonly results = new Map<string, Span>();
  private readonly claims = new Map<string, { span: Span; mode: string | undefined }>();
  private readonly immediates = new Map<string, bigint>();
  private readonly reads = new Map<RegisterFile, Set<number>>();
  private readonly writes = new Map<RegisterFile | View, PendingWrite[]>();
  private readonly steered = new Set<string>();
  private formats: readonly Format[];

  /** `span` is that of its first statement. */
  constructor(
    readonly core: Core,
    readonly span?: Span,
  ) {
    this.formats = core.formats;
  }

  /** Uses in the same `mode` share the resource. Says whether this is the first. */
  claim(resource: string, span: Span, mode?: string): boolean {
    const holder = this.claims.get(resource);
    if (!holder) this.claims.set(resource, { span, mode });
    else if (mode === undefined || mode !== holder.mode) throw badInput(report.usedTwice(span, resource, holder.span));
    return !holder;
  }

  claimant(resource: string): Span {
    return this.claims.get(resource)?.span ?? this.span!;
  }

  steer(span: Span, part: string, op?: string): void {
    const allowed = formatsOf(this.core, part, op);
    if (!allowed) return;
    const name = op === undefined ? part : `${part}.${op}`;
    const common = this.formats.filter((format) => allowed.includes(format));
    if (common.length === 0) throw badInput(report.noCommonFormat(span, [...this.steered, name]));
    this.formats = common;
    this.steered.add(name);
  }

  constant({ name }: Immediate, value: bigint, span: Span): void {
    this.steer(span, name);
    this.claim(name, span, String(value));
    this.immediates.set(name, value);
  }

  read(file: RegisterFile, register: number, span: Span): void {
    const read = new Set(this.reads.get(file)).add(register);
    if (file.reads !== undefined && read.size > file.reads)
      throw badInput(report.tooManyReads(span, file.name, file.reads));
    this.reads.set(file, read);
  }

  write(file: RegisterFile | View, pending: PendingWrite): void {
    const { write, port, span } = pending;
    const earlier = this.writes.get(file) ?? [];
    this.claim(`${file.name}[${write.register}]`, span);
    const ports = writePortsOf(this.core, file);
    if (earlier.length === ports) throw badInput(report.tooManyWrites(span, file.name, ports));
    if (port !== undefined) this.claim(`${file.name}.${port}`, span);
    this.writes.set(file, [...earlier, pending]);
  }

  /** For each file, the write on each port. Those that name no port take the free ones in turn. */
  private writePorts(): [RegisterFile | View, (PendingWrite | undefined)[]][] {
    return [...this.writes].map(([file, pending]) => {
      const free = pending.filter(({ port }) => port === undefined);
      const length = Math.max(pending.length, ...pending.map(({ port = 0 }) => port + 1));
      return [file, Array.from({ length }, (_, port) => pending.find((one) => one.port === port) ?? free.shift())];
    });
  }

  requireNoIdlePort(): void {
    for (const [{ name }, ports] of this.writePorts())
      if (ports.includes(undefined))
        throw badInput(report.writePortSkipped(ports.at(-1)!.span, name, ports.indexOf(undefined)));
  }

  instruction(): Instruction {
    const { immediates, issues, accesses, receives, sends, drives, control } = this;
    const writes = this.writePorts().flatMap(([, ports]) => ports.flatMap((taker) => taker?.write ?? []));
    return { immediates, issues, accesses, receives, sends, drives, writes, ...(control && { control }) };
  }
}
