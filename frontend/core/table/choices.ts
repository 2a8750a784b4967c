/** Writes an instruction out once for each of its choices. Its tokens keep their places in the YAML. */
import * as report from '../../../model/diagnostics/chips.js';
import { coreLimit } from '../../../model/diagnostics/cores.js';
import { badInput } from '../../../model/diagnostics/diagnostic.js';
import type { Outline } from '../../../model/instruction-table.js';
import { bitLength } from '../../../model/integers.js';
import type { Span } from '../../../model/source.js';
import { tokensOf, type Token } from '../../listing/lexer.js';
import { coreLimits } from '../limits.js';
import type { CoreSchema } from '../schema.js';
import { isNothing, type Located, type NamedEntry, type ValueReader } from '../values.js';
import { WordBits } from '../word-bits.js';
import type { YamlScalar } from '../yaml-tree.js';
import type { Operands } from './operands.js';

export const PLACEHOLDER = /<(\w+)>/g;
const MOST_TOKENS = 1024;

export interface Variant {
  readonly name: string;
  readonly span: Span;
  readonly syntax: string;
  readonly bits: bigint;
  /** An operand is one token, with its brackets. */
  readonly does: readonly Token[];
  readonly condition?: YamlScalar;
}

/** If YAML had to unfold or unquote the text, every token has the place of the whole. */
function tokensIn({ text: lines, span }: YamlScalar): Token[] {
  const written = span.file.text.slice(span.start, span.end).indexOf(lines);
  // As in a listing, a line's end parts statements too.
  const text = lines.replace(/\/\/.*/g, (comment) => ' '.repeat(comment.length)).replaceAll('\n', ';');
  const file = { ...span.file, text: text.replace(PLACEHOLDER, '_$1_') };
  return tokensOf(file, 0, text.length, MOST_TOKENS).map(({ type, span: { start, end } }) => {
    const [own, first] = [text.slice(start, end), span.start + written];
    return {
      type,
      text: own,
      value: own,
      span: written < 0 ? span : { ...span, start: first + start, end: first + end },
    };
  });
}

export class ChoiceExpander {
  readonly outline: Outline[] = [];
  private readonly known = new Map<string, Variant[]>();
  /** The operands whose choices are being written out. */
  private readonly open: string[] = [];

  constructor(
    private readonly read: ValueReader,
    private readonly schema: CoreSchema,
    private readonly operands: Operands,
    private readonly width: number,
  ) {}

  /** An instruction's syntax is its name unless it has one, and a choice's is empty. */
  variants(entry: NamedEntry, choiceOf?: string): Variant[] {
    const { read, operands } = this;
    const { name, span } = entry;
    const before = read.problems.length;
    const { written } = read.fields(entry, this.schema.instruction);
    const text = (value: Located | undefined): YamlScalar | undefined =>
      value && !isNothing(value.node) ? read.word(value) : undefined;
    const [syntax, does, condition] = [written.syntax, written.does, written.if].map(text);
    const bits = (written.bits && new WordBits(read, this.width, []).value(written.bits, this.width)) ?? 0n;
    if (read.problems.length > before) return [];
    const own = { name, span, syntax: syntax?.text ?? (choiceOf ? '' : name), bits, condition };
    this.outline.push({ name, syntax: own.syntax, bits, choiceOf });
    let variants: Variant[] = [{ ...own, does: does ? tokensIn(does) : [] }];
    const places = new Map(
      [syntax, does, condition].flatMap((one) =>
        [...(one?.text.matchAll(PLACEHOLDER) ?? [])].map(([, key]) => [key, one!.span]),
      ),
    );
    for (const [key, place] of places) {
      const operand = operands.get(key);
      if (!operand) {
        read.problems.push(report.unknownInTable(place, 'an operand', key, [...operands.keys()]));
        return [];
      }
      if (operand.kind !== 'choices') continue;
      const choices = this.choicesOf(key, operand.choices, place);
      if (variants.length * choices.length > coreLimits.instructions)
        throw badInput(coreLimit(span, 'the number of instructions', coreLimits.instructions));
      variants = variants.flatMap((variant) => choices.map((choice) => this.chosen(variant, `<${key}>`, choice)));
    }
    return variants;
  }

  private choicesOf(key: string, choices: readonly NamedEntry[], place: Span): Variant[] {
    const { known, open } = this;
    if (open.includes(key)) throw badInput(report.choiceInCircle(place, key));
    if (known.has(key)) return known.get(key)!;
    if (open.length === coreLimits.nesting)
      throw badInput(coreLimit(place, 'the nesting of choices', coreLimits.nesting));
    const all: Variant[] = [];
    // After a fault it has none, so that the fault is reported once.
    known.set(key, []);
    open.push(key);
    try {
      for (const choice of choices)
        if (all.push(...this.variants(choice, key)) > coreLimits.instructions)
          throw badInput(coreLimit(choice.span, 'the number of instructions', coreLimits.instructions));
    } finally {
      open.pop();
    }
    known.set(key, all);
    return all;
  }

  private chosen(outer: Variant, placeholder: string, choice: Variant): Variant {
    const [name, shared] = [`${outer.name}.${choice.name}`, outer.bits & choice.bits];
    if (shared) this.read.problems.push(report.bitTwice(choice.span, name, bitLength(shared) - 1, `\`${outer.name}\``));
    const does = outer.does.flatMap((token) => (token.text === placeholder ? choice.does : token));
    const syntax = outer.syntax.replaceAll(placeholder, () => choice.syntax);
    if (Math.max(does.length, syntax.length) > MOST_TOKENS)
      throw badInput(coreLimit(outer.span, 'the length of an instruction', MOST_TOKENS));
    return {
      ...outer,
      name,
      syntax,
      bits: outer.bits | choice.bits,
      does,
      condition: outer.condition ?? choice.condition,
    };
  }
}
