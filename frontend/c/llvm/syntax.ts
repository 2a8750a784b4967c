/** One line of LLVM's IR as it is written, and the functions with which the grammar builds it. */

export type Type =
  | { readonly kind: 'integer' | 'float'; readonly bits: number }
  | { readonly kind: 'pointer' | 'void' }
  | { readonly kind: 'array'; readonly length: number; readonly element: Type }
  | { readonly kind: 'struct'; readonly fields: readonly Type[]; readonly isPacked: boolean }
  | { readonly kind: 'named'; readonly name: string };

export type Written =
  | { readonly kind: 'local' | 'global' | 'number' | 'numbers' | 'bytes'; readonly text: string }
  | { readonly kind: 'zero' }
  | { readonly kind: 'aggregate'; readonly items: readonly Typed[] }
  | { readonly kind: 'expression'; readonly statement: Statement };

export interface Typed {
  readonly type: Type;
  readonly value: Written;
  /** For a parameter that points at a struct which is passed by value: the struct. */
  readonly copied?: Type;
}

/** An instruction; or with the ops `type`, `global`, `constant` and `define`, a definition. */
export interface Statement {
  readonly op: string;
  readonly result?: string;
  /** What is made, loaded, allocated or indexed. */
  readonly type: Type;
  readonly args: readonly Typed[];
  readonly labels?: readonly string[];
  readonly predicate?: string;
}

export const POINTER: Type = { kind: 'pointer' };
export const VOID: Type = { kind: 'void' };

const FLOAT_BITS: Readonly<Record<string, number>> = { float: 32, double: 64 };

export function simpleType(name: string): Type {
  if (name in FLOAT_BITS) return { kind: 'float', bits: FLOAT_BITS[name] };
  return name === 'ptr' ? POINTER : name === 'void' ? VOID : { kind: 'integer', bits: Number(name.slice(1)) };
}

export const statement = (op: string, type: Type, args: readonly Typed[], more?: Partial<Statement>): Statement => ({
  op,
  type,
  args,
  ...more,
});

export const list = <Item>([first, rest]: [[Item], [unknown, [Item]][]]): Item[] => [
  first[0],
  ...rest.map(([, [item]]) => item),
];
