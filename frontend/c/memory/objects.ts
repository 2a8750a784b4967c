/** What a pointer can point into: a variable, an allocation or a function. */
import type { Span } from '../../../model/source.js';
import { partsAt, scalarAt, type CType, type Member } from '../c-type.js';
import type { Definition } from '../llvm/module.js';

export interface MemoryObject {
  readonly name: string;
  /** Equal for a local variable in every call and every run. */
  readonly key: unknown;
  readonly size: number;
  /** Only for a program that computes with addresses as numbers. */
  readonly address: number;
  readonly span: Span;
  /** An allocation has none. */
  readonly type: CType | undefined;
  /** `static` lasts from one iteration to the next. `missing` is declared, and not defined. */
  readonly kind: 'static' | 'constant' | 'local' | 'output' | 'function' | 'missing';
  readonly definition: Definition | undefined;
  /** Where it has no type: the loads that were seen at each offset. */
  loads: Map<number, Scalar> | undefined;
  isGone: boolean;
}

export interface Scalar {
  readonly size: number;
  readonly signed: boolean;
}

export const isLasting = ({ kind }: MemoryObject): boolean => kind === 'static' || kind === 'constant';

/** Whether a store of `size` bytes there is of a signed integer; nothing if its type does not tell. */
export function declaredSign({ type }: MemoryObject, byte: number, size: number): boolean | undefined {
  const scalar = type && scalarAt(type, byte);
  return scalar?.kind === 'integer' && scalar.size === size ? scalar.signed : undefined;
}

export const signAt = (object: MemoryObject, byte: number, size: number): boolean =>
  declaredSign(object, byte, size) ?? object.loads?.get(byte)?.signed ?? true;

/** From the whole down to the scalar; none if it has no type. */
export const partsIn = ({ name, type }: MemoryObject, byte: number): Member[] =>
  type ? partsAt({ name, offset: 0, type }, byte) : [];

/** The outermost array that holds some bytes, or else the whole object. */
export function arrayAround(
  object: MemoryObject,
  start: number,
  end: number,
): { name: string; start: number; end: number } {
  const array = partsIn(object, start).find(({ type }) => type.kind === 'array');
  return array && array.offset + array.type.size >= end
    ? { name: array.name, start: array.offset, end: array.offset + array.type.size }
    : { name: object.name, start: 0, end: object.size };
}
