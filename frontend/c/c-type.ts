/** The types of C variables, as clang's debug information gives them. LLVM's own types have no names and no signs. */

interface Common {
  /** In bytes. */
  readonly size: number;
  readonly isConst?: boolean;
  readonly isVolatile?: boolean;
}

export interface Member {
  readonly name: string;
  readonly offset: number;
  readonly type: CType;
}

export type CType = Common &
  (
    | { readonly kind: 'integer'; readonly bits: number; readonly signed: boolean }
    /** `packed` is a union, or the bytes that bit-fields share. */
    | { readonly kind: 'float' | 'pointer' | 'packed' | 'void' }
    | { readonly kind: 'array'; readonly length: number; readonly element: CType }
    | { readonly kind: 'struct'; readonly members: readonly Member[] }
  );

/** A qualifier on an aggregate holds for all that is in it. */
export function qualified(type: CType, qualifier: Pick<Common, 'isConst' | 'isVolatile'>): CType {
  if (type.kind === 'array') return { ...type, ...qualifier, element: qualified(type.element, qualifier) };
  if (type.kind !== 'struct') return { ...type, ...qualifier };
  const members = type.members.map((member) => ({ ...member, type: qualified(member.type, qualifier) }));
  return { ...type, ...qualifier, members };
}

/** The parts that hold a byte, from the whole down to a scalar, or to the struct whose padding it is. */
export function partsAt(whole: Member, byte: number): Member[] {
  const parts = [whole];
  for (let part: Member | undefined = whole; (part = innerPart(part, byte));) parts.push(part);
  return parts;
}

function innerPart({ name, offset, type }: Member, byte: number): Member | undefined {
  if (type.kind === 'array' && type.element.size > 0) {
    const index = Math.floor((byte - offset) / type.element.size);
    return { name: `${name}[${index}]`, offset: offset + index * type.element.size, type: type.element };
  }
  const member =
    type.kind === 'struct' &&
    type.members.find((one) => byte >= offset + one.offset && byte < offset + one.offset + one.type.size);
  return member ? { name: `${name}.${member.name}`, offset: offset + member.offset, type: member.type } : undefined;
}

/** The type of the scalar that holds a byte: what `partsAt` ends with, found without making names. */
export function scalarAt(type: CType, byte: number): CType {
  if (type.kind === 'array' && type.element.size > 0) return scalarAt(type.element, byte % type.element.size);
  if (type.kind !== 'struct') return type;
  const member = type.members.find((one) => byte >= one.offset && byte < one.offset + one.type.size);
  return member ? scalarAt(member.type, byte - member.offset) : type;
}

/** The parts of a variable in the order of their addresses: scalars, and whatever `isWhole` accepts. */
export function* partsOf(part: Member, isWhole: (type: CType) => boolean = () => false): Generator<Member> {
  const { name, offset, type } = part;
  if (isWhole(type) || (type.kind !== 'array' && type.kind !== 'struct')) yield part;
  else if (type.kind === 'struct')
    for (const member of type.members)
      yield* partsOf({ name: `${name}.${member.name}`, offset: offset + member.offset, type: member.type }, isWhole);
  else
    for (let index = 0; index < type.length; index++)
      yield* partsOf(
        { name: `${name}[${index}]`, offset: offset + index * type.element.size, type: type.element },
        isWhole,
      );
}

export const elementOf = (type: CType): CType => (type.kind === 'array' ? elementOf(type.element) : type);
export const shapeOf = (type: CType): number[] =>
  type.kind === 'array' ? [type.length, ...shapeOf(type.element)] : [];

export const hasVolatile = (type: CType): boolean =>
  type.kind === 'array'
    ? hasVolatile(type.element)
    : type.kind === 'struct'
      ? type.members.some((member) => hasVolatile(member.type))
      : type.isVolatile === true;
