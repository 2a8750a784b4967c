/** Reads bit ranges and the values that go in them, and keeps track of who has each bit of the word. */
import { scatter, type BitRun } from '../../model/bit-runs.js';
import * as shape from '../../model/diagnostics/cores.js';
import * as report from '../../model/diagnostics/encodings.js';
import { isInFormat, type Formats } from '../../model/fields.js';
import { bitLength } from '../../model/integers.js';
import { lineOf, type Span } from '../../model/source.js';
import { exactNumber, itemsOf, type Located, type ValueReader } from './values.js';
import type { YamlNode } from './yaml-tree.js';

interface Claim {
  /** A field; `undefined` for fixed bits. */
  readonly owner: string | undefined;
  readonly span: Span;
}

export class WordBits {
  /** For each format, the bits that are taken and who took them. */
  private readonly taken: { format: string | undefined; mask: bigint; claims: [mask: bigint, claim: Claim][] }[];

  constructor(
    private readonly read: ValueReader,
    private readonly width: number,
    formats: readonly string[],
  ) {
    this.taken = (formats.length > 0 ? formats : [undefined]).map((format) => ({ format, mask: 0n, claims: [] }));
  }

  /** Reads `bits`, and gives them to `owner` in these formats. */
  claim(bits: Located, owner: string | undefined, formats: Formats): BitRun[] | undefined {
    const items = itemsOf(bits.node);
    if (items.length === 0) this.read.problems.push(shape.emptyEntry(bits.span, bits.path));
    const runs = items.flatMap((item) => {
      const run = this.run(item, bits.path);
      if (run) this.take(run, { owner, span: item.span }, formats);
      return run ?? [];
    });
    return runs.length > 0 && runs.length === items.length ? runs : undefined;
  }

  /** The field that has a bit in the first format. */
  ownerInNop(bit: number): string | undefined {
    return this.taken[0].claims.find(([mask]) => (mask >> BigInt(bit)) & 1n)?.[1].owner;
  }

  /** An unsigned value of `width` bits. */
  value({ node, path }: Located, width: number): bigint | undefined {
    const value = exactNumber(node);
    const { problems } = this.read;
    if (value === undefined || node.kind !== 'scalar') problems.push(shape.wrongShape(node.span, path, 'number'));
    // A data sheet's 0011 is binary, YAML 1.1 takes it for octal, and elsewhere in a core it is decimal.
    else if (/^0[\d_]/.test(node.text) && value > 7n) problems.push(report.leadingZero(node.span, node.text));
    else if (value < 0n) problems.push(shape.tooSmall(node.span, path, 0));
    else if (bitLength(value) > width) problems.push(report.valueTooWide(node.span, path, width));
    else return value;
    return undefined;
  }

  private run(node: YamlNode, path: string): BitRun | undefined {
    const run = this.read.run(node, path);
    if (!run || run.position + run.width <= this.width) return run;
    this.read.problems.push(report.outsideWord(node.span, this.width));
    return undefined;
  }

  private take(run: BitRun, claim: Claim, formats: Formats): void {
    const own = scatter([run], -1n);
    const words = this.taken.filter(({ format }) => isInFormat(formats, format));
    const clashing = words.find(({ mask }) => mask & own);
    if (clashing) {
      const [mask, { owner, span }] = clashing.claims.find(([mask]) => mask & own)!;
      const bit = bitLength(mask & own) - 1;
      this.read.problems.push(report.overlap(claim.span, bit, owner, lineOf(span), clashing.format));
      return;
    }
    for (const word of words) {
      word.mask |= own;
      word.claims.push([own, claim]);
    }
  }
}
