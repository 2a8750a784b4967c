/** The sizes of LLVM's types, and the offsets of their members. Every scalar is aligned to its size. */
import type { Type } from './syntax.js';

export interface Layout {
  /** In bytes, with the padding at its end. */
  readonly size: number;
  readonly alignment: number;
  /** Of a scalar; 0 for an aggregate. */
  readonly bits: number;
  readonly element?: Layout;
  readonly fields?: readonly { readonly offset: number; readonly layout: Layout }[];
}

const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

function scalar(bits: number): Layout {
  const size = bits === 0 ? 0 : 2 ** Math.ceil(Math.log2(Math.ceil(bits / 8)));
  return { size, alignment: Math.max(1, size), bits };
}

export function layoutOf(type: Type, named: (name: string) => Layout): Layout {
  switch (type.kind) {
    case 'named':
      return named(type.name);
    case 'array': {
      const element = layoutOf(type.element, named);
      return { size: type.length * element.size, alignment: element.alignment, bits: 0, element };
    }
    case 'struct': {
      let [size, alignment] = [0, 1];
      const fields = type.fields.map((field) => {
        const layout = layoutOf(field, named);
        const offset = type.isPacked ? size : roundUp(size, layout.alignment);
        if (!type.isPacked) alignment = Math.max(alignment, layout.alignment);
        size = offset + layout.size;
        return { offset, layout };
      });
      return { size: roundUp(size, alignment), alignment, bits: 0, fields };
    }
    default:
      return scalar('bits' in type ? type.bits : type.kind === 'pointer' ? 32 : 0);
  }
}

/** What the indices of a `getelementptr` add to an address: `count` times `stride` bytes for each. */
export function indexed<Count>(
  layout: Layout,
  indices: readonly (Count | bigint)[],
): { count: Count | bigint; stride: number }[] {
  return indices.map((count, at) => {
    const field = at > 0 && layout.fields?.[Number(count)];
    if (at > 0) layout = field ? field.layout : layout.element!;
    return field ? { count: 1n, stride: field.offset } : { count, stride: layout.size };
  });
}
