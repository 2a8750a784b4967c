/**
 * Reads the values of a core out of located YAML. A reader that finds a fault notes it and returns `undefined` or an
 * empty list, so that one run reports every independent fault.
 */
import * as z from 'zod/mini';
import type { BitRun } from '../../model/bit-runs.js';
import * as report from '../../model/diagnostics/cores.js';
import type { Diagnostic } from '../../model/diagnostics/diagnostic.js';
import { notBits } from '../../model/diagnostics/encodings.js';
import { didYouMean } from '../../model/diagnostics/suggest.js';
import type { IntType } from '../../model/integers.js';
import type { Span } from '../../model/source.js';
import { parseTypeName } from '../type-name.js';
import { coreLimits } from './limits.js';
import type { Keys } from './schema.js';
import type { YamlEntry, YamlNode, YamlScalar } from './yaml-tree.js';

/** A value, the dotted path that messages call it by, and the place of its key. */
export interface Located {
  readonly node: YamlNode;
  readonly path: string;
  readonly span: Span;
}

export interface NamedEntry extends Located {
  readonly name: string;
}

/** The sound values of a mapping, and every value that was written, by key. */
export interface Fields<K extends Keys> {
  readonly values: { readonly [Key in keyof K]?: z.output<K[Key]> };
  readonly written: { readonly [Key in keyof K]?: Located };
}

/** Decimal, `0x`, `0o` or `0b`. */
export function exactNumber(node: YamlNode): bigint | undefined {
  const text = node.kind === 'scalar' && !/^[-+]?_/.test(node.text) ? node.text.replaceAll('_', '') : '';
  const match = /^([-+]?)(?:(0x[\da-f]+|0o[0-7]+|0b[01]+)|(\d+)(?:\.0*)?)$/i.exec(text);
  return match ? (match[1] === '-' ? -1n : 1n) * BigInt(match[2] ?? match[3]) : undefined;
}

/** The value is capped far above every limit, so that it stays finite. */
export function wholeNumber(node: YamlNode): number | undefined {
  const value = exactNumber(node);
  if (value === undefined) return undefined;
  return Math.max(Number.MIN_SAFE_INTEGER, Math.min(Number(value), Number.MAX_SAFE_INTEGER));
}

/** A bit, or a range with the high bit first. */
export function bitRun(node: YamlNode): BitRun | undefined {
  const match = node.kind === 'scalar' ? /^(\d+)(?: *: *(\d+))?$/.exec(node.text) : null;
  const [high, low] = [match?.[1], match?.[2] ?? match?.[1]].map((text) =>
    Math.min(Number(text), Number.MAX_SAFE_INTEGER),
  );
  return match && high >= low ? { position: low, width: high - low + 1 } : undefined;
}

export class ValueReader {
  constructor(readonly problems: Diagnostic[]) {}

  fields<K extends Keys>(owner: Located, keys: K): Fields<K> {
    const values: Record<string, unknown> = {};
    const written: Record<string, Located> = {};
    const entries = this.mapping(owner);
    const known = Object.keys(keys);
    const title = owner.path || 'this file';
    const misspelt: string[] = [];
    for (const { key, value } of entries ?? []) {
      if (known.includes(key.text)) {
        written[key.text] = { node: value, path: owner.path ? `${owner.path}.${key.text}` : key.text, span: key.span };
      } else if (owner.path !== '' || !key.text.startsWith('x-')) {
        this.problems.push(report.unknownKey(key.span, key.text, title, known));
        misspelt.push(key.text);
      }
    }
    for (const key of known) {
      const field = written[key] as Located | undefined;
      const result = z.safeParse(keys[key], field && (wholeNumber(field.node) ?? field.node));
      if (result.success) values[key] = result.data;
      else if (field) this.problems.push(numberProblem(field, result.error.issues[0]));
      else if (entries && !didYouMean(key, misspelt)) this.problems.push(report.missingKey(owner.span, key, title));
    }
    return { values, written } as Fields<K>;
  }

  /** The entries of a mapping whose keys the user chooses. */
  named(owner: Located | undefined): NamedEntry[] {
    const entries = this.entries(owner);
    for (const { name, span } of entries) this.identifier({ kind: 'scalar', text: name, span });
    return entries;
  }

  /** The entries of a mapping whose keys the caller checks. */
  entries(owner: Located | undefined): NamedEntry[] {
    if (!owner) return [];
    return (this.mapping(owner) ?? []).map(({ key, value }) => {
      return { name: key.text, node: value, path: `${owner.path}.${key.text}`, span: key.span };
    });
  }

  /** One value of a mapping, ahead of the rest. It notes no fault. */
  child({ node, path }: Located, key: string): Located | undefined {
    const entry = node.kind === 'mapping' ? node.entries.get(key) : undefined;
    return entry && { node: entry.value, path: `${path}.${key}`, span: entry.key.span };
  }

  run(node: YamlNode, path: string): BitRun | undefined {
    const run = bitRun(node);
    if (!run) this.problems.push(notBits(node.span, path));
    return run;
  }

  flag({ node, path }: Located): boolean {
    const text = node.kind === 'scalar' ? node.text.toLowerCase() : '';
    if (text !== 'true' && text !== 'false') this.problems.push(report.wrongShape(node.span, path, 'flag'));
    return text === 'true';
  }

  /** A list of names; a list of one may be bare. */
  names(owner: Located): YamlScalar[] {
    return itemsOf(owner.node).filter((item): item is YamlScalar => {
      if (item.kind !== 'scalar') this.problems.push(report.wrongShape(item.span, owner.path, 'names'));
      return item.kind === 'scalar';
    });
  }

  word({ node, path }: Located): YamlScalar | undefined {
    if (node.kind === 'scalar') return node;
    this.problems.push(report.wrongShape(node.span, path, 'word'));
    return undefined;
  }

  identifier({ text, span }: YamlScalar): void {
    if (!/^[A-Za-z_]\w*$/.test(text)) this.problems.push(report.notAnIdentifier(span, text));
    else if (text.length > coreLimits.nameCharacters) {
      this.problems.push(report.coreLimit(span, 'the length of this name', coreLimits.nameCharacters));
    }
  }

  /** Hardware knows no binary point, so a `q` type is its integer width. */
  type(owner: Located): IntType | undefined {
    const word = this.word(owner);
    if (!word) return undefined;
    const type = parseTypeName(word.text);
    const bits = type?.bits ?? Number(/^[iuq](\d+)$/.exec(word.text)?.[1]);
    if (bits > coreLimits.typeBits) {
      this.problems.push(report.coreLimit(word.span, `the width of ${owner.path}`, coreLimits.typeBits));
      return undefined;
    }
    if (!type) this.problems.push(report.notAType(word.span, word.text));
    return type && { bits: type.bits, signed: type.signed };
  }

  private mapping({ node, path }: Located): YamlEntry[] | undefined {
    if (node.kind === 'mapping') return [...node.entries.values()];
    if (isNothing(node)) return [];
    this.problems.push(report.wrongShape(node.span, path || 'this file', 'mapping'));
    return undefined;
  }
}

/** A list of one may be bare. */
export const itemsOf = (node: YamlNode): readonly YamlNode[] =>
  node.kind === 'list' ? node.items : node.kind === 'empty' ? [] : [node];

/** The ways of writing "none" in YAML. */
export function isNothing(node: YamlNode): boolean {
  if (node.kind === 'list') return node.items.length === 0;
  if (node.kind === 'mapping') return node.entries.size === 0;
  return node.kind === 'empty' || /^(~|null|none)$/i.test(node.text);
}

function numberProblem({ node, path }: Located, issue: z.core.$ZodIssue): Diagnostic {
  if (issue.code === 'too_big') return report.coreLimit(node.span, path, Number(issue.maximum));
  if (issue.code === 'too_small') return report.tooSmall(node.span, path, Number(issue.minimum));
  return report.wrongShape(node.span, path, 'number');
}
