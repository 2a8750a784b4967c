/** The IR of one C file, cut into its definitions. Each is parsed when it is first used, since most never are. */
import type { SourceFile, Span } from '../../../model/source.js';
import { startOf } from '../places.js';
import { DebugInfo } from './debug-info.js';
import { layoutOf, type Layout } from './layout.js';
import { parseStatement } from './parse.js';
import type { Type } from './syntax.js';

/** A function with its body, or a variable with its initial value. */
export interface Definition {
  readonly module: Module;
  readonly name: string;
  readonly heading: string;
  /** Absent for a variable. */
  readonly body?: readonly string[];
  /** `local` is `static`. A `weak` one gives way to any other of its name. */
  readonly linkage: 'local' | 'weak' | 'strong';
  readonly debug?: string;
}

export const attachment = (line: string, kind: string): string | undefined =>
  new RegExp(`!${kind} (!\\d+)`).exec(line.slice(-80))?.[1];

export const spanOf = ({ module, debug, body }: Definition): Span =>
  (debug && (body ? module.debug.span(debug) : module.debug.variable(debug).span)) || startOf(module.file);

export class Module {
  readonly definitions = new Map<string, Definition>();
  readonly debug: DebugInfo;
  private readonly typeLines = new Map<string, string>();
  private readonly layouts = new Map<string, Layout>();

  constructor(
    text: string,
    readonly file: SourceFile,
    fileOf: (name: string) => SourceFile | undefined,
  ) {
    const metadata = new Map<string, string>();
    this.debug = new DebugInfo(metadata, fileOf);
    let body: string[] | undefined;
    for (const line of text.split('\n')) {
      if (line === '}') body = undefined;
      else if (body) body.push(line);
      else if (line[0] === '!') metadata.set(line.slice(0, line.indexOf(' ')), line.slice(line.indexOf('=') + 2));
      else if (line[0] === '%') this.typeLines.set(line.slice(0, line.indexOf(' = ')), line);
      else if (line.startsWith('define ')) this.define(line, (body = []));
      else if (line[0] === '@' && !/^\S+ = extern(al|_weak) /.test(line)) this.define(line);
    }
  }

  layoutOf(type: Type): Layout {
    return layoutOf(type, (name) => {
      if (!this.layouts.has(name))
        this.layouts.set(name, this.layoutOf(parseStatement(this.typeLines.get(name)!)?.type ?? { kind: 'void' }));
      return this.layouts.get(name)!;
    });
  }

  private define(heading: string, body?: string[]): void {
    const [, name] = /@([-\w.$]+|"[^"]*")/.exec(heading)!;
    const [, word] = /^(?:define|\S+ =) (\w+)/.exec(heading) ?? [];
    const linkage = /^(internal|private|appending)/.test(word)
      ? 'local'
      : /^(weak|common|linkonce)/.test(word)
        ? 'weak'
        : 'strong';
    this.definitions.set(name, { module: this, name, heading, body, linkage, debug: attachment(heading, 'dbg') });
  }
}
