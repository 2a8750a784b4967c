/** Reads the metadata of a module, each node when it is first wanted: places in the C files, variables and their types. */
import type { SourceFile, Span } from '../../../model/source.js';
import { qualified, type CType, type Member } from '../c-type.js';
import { spanAt } from '../places.js';
import { unquoted } from './parse.js';

export interface Variable {
  readonly name: string;
  readonly type: CType;
  readonly span?: Span;
}

type Fields = Readonly<Record<string, string>>;

const textOf = (quoted: string | undefined): string => (quoted ? unquoted(quoted).toString() : '');

export class DebugInfo {
  private readonly nodes = new Map<string, Fields>();
  private readonly types = new Map<string, CType>();
  private readonly spans = new Map<string, Span | undefined>();

  constructor(
    /** By their names, such as `!12`. */
    private readonly lines: ReadonlyMap<string, string>,
    /** Nothing for one of clang's own headers. */
    private readonly fileOf: (name: string) => SourceFile | undefined,
  ) {}

  /** Of a location, or of whatever has a line and a name. */
  span(id: string | undefined): Span | undefined {
    if (id === undefined) return undefined;
    if (!this.spans.has(id)) {
      const { line, column, name } = this.fields(id);
      let scope = this.fields(id);
      while (!scope.file && scope.scope) scope = this.fields(scope.scope);
      const file = this.fileOf(textOf(this.fields(scope.file).filename));
      this.spans.set(
        id,
        file && Number(line) > 0 ? spanAt(file, Number(line), Number(column) || textOf(name)) : undefined,
      );
    }
    return this.spans.get(id);
  }

  variable(given: string): Variable {
    const id = this.fields(given).var ?? given;
    const { name, type } = this.fields(id);
    return { name: textOf(name), type: this.type(type), span: this.span(id) };
  }

  /** Of the struct that a global points at. */
  membersBehind(global: string): Member[] {
    const struct = this.fields(this.fields(this.fields(this.fields(global).var).type).baseType);
    return this.items(struct.elements).map((id) => this.member(this.fields(id)));
  }

  resultOf(subprogram: string): CType {
    return this.type(this.items(this.fields(this.fields(subprogram).type).types)[0]);
  }

  /** Where a loop begins, and the value of one of its hints. */
  loop(id: string, hint: string): { span?: Span; value?: number } {
    const items = this.items(id).slice(1);
    const hinted = items.map((item) => this.lines.get(item)!).find((line) => line.includes(`"${hint}"`));
    const span = this.span(items.find((item) => this.fields(item).line));
    return { span, value: hinted === undefined ? undefined : Number(/i32 (\d+)/.exec(hinted)![1]) };
  }

  private fields(id: string | undefined): Fields {
    let fields = this.nodes.get(id!);
    if (!fields) {
      const line = this.lines.get(id!) ?? '';
      const pairs = [...line.matchAll(/(\w+): ("[^"]*"|[^,)]*)/g)].map(([, key, value]) => [key, value]);
      this.nodes.set(id!, (fields = Object.fromEntries(pairs) as Fields));
    }
    return fields;
  }

  private items(id: string | undefined): string[] {
    return this.lines.get(id!)?.match(/!\d+|null/g) ?? [];
  }

  private type(id: string | undefined): CType {
    if (id === undefined || id === 'null') return { kind: 'void', size: 0 };
    if (!this.types.has(id)) this.types.set(id, this.readType(this.fields(id)));
    return this.types.get(id)!;
  }

  private readType({ tag, baseType, size: bitsText = '0', encoding = '', elements }: Fields): CType {
    const [bits, size] = [Number(bitsText), Number(bitsText) / 8];
    switch (tag) {
      case undefined:
        if (encoding.endsWith('float')) return { kind: 'float', size };
        return {
          kind: 'integer',
          size,
          bits: encoding.endsWith('boolean') ? 1 : bits,
          signed: encoding.includes('_signed'),
        };
      case 'DW_TAG_pointer_type':
        return { kind: 'pointer', size };
      case 'DW_TAG_const_type':
        return qualified(this.type(baseType), { isConst: true });
      case 'DW_TAG_volatile_type':
        return qualified(this.type(baseType), { isVolatile: true });
      case 'DW_TAG_union_type':
        return { kind: 'packed', size };
      case 'DW_TAG_structure_type':
        return { kind: 'struct', size, members: this.items(elements).map((id) => this.member(this.fields(id))) };
      case 'DW_TAG_array_type':
        return this.items(elements).reduceRight((element: CType, id): CType => {
          const length = Math.max(0, Number(this.fields(id).count) || 0);
          return { kind: 'array', length, element, size: length * element.size, isConst: element.isConst };
        }, this.type(baseType));
      default:
        return this.type(baseType);
    }
  }

  private member({ name, baseType, offset = '0', size, flags = '' }: Fields): Member {
    const first = Math.floor(Number(offset) / 8);
    const type: CType = flags.includes('BitField')
      ? { kind: 'packed', size: Math.ceil((Number(offset) + Number(size)) / 8) - first }
      : this.type(baseType);
    return { name: textOf(name), offset: first, type };
  }
}
