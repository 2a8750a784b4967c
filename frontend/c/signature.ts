/**
 * The parameters of an entry function as they are written. The IR, and its debug information too, has a pointer where C
 * has `in[32]`. So clang prints the function, and then compiles a struct that has its parameters for members.
 */
import type { Member } from './c-type.js';
import type { Compiler } from './clang/compiler.js';
import type { Definition } from './llvm/module.js';

const PROBE = '__microfold_parameters_';

/** The text inside the brackets that open at `start`, cut at its outer commas, and the text after them. */
function bracketed(text: string, start: number): { items: string[]; rest: string } {
  const items = [''];
  let at = start + 1;
  for (let depth = 0; at < text.length && (depth > 0 || text[at] !== ')'); at++) {
    depth += '(['.includes(text[at]) ? 1 : ')]'.includes(text[at]) ? -1 : 0;
    if (depth === 0 && text[at] === ',') items.push('');
    else items[items.length - 1] += text[at];
  }
  return { items, rest: text.slice(at + 1) };
}

function membersOf(printed: string, name: string): string {
  const sections = printed.split(/^Printing (.*):\n/m);
  const definition = sections.findLast((text, at) => at % 2 === 0 && sections[at - 1] === name && text.includes('{\n'));
  const heading = definition?.slice(0, definition.indexOf('{\n')) ?? '';
  const { items, rest } = bracketed(heading, heading.lastIndexOf(`${name}(`) + name.length);
  // An old-style definition declares its parameters after the brackets, or leaves them as `int`.
  const declarations = rest.includes(';') ? rest.split(';') : items;
  return declarations
    .map((text) => text.trim())
    .filter((text) => !['', 'void', '...'].includes(text))
    .map((text) => (/^\w+$/.test(text) ? `int ${text}` : text))
    .map((text) => text.replace(/\bregister\b|(?<=\[[\w\s]*)\b(static|const|volatile|(__)?restrict)\b/g, ''))
    .map((text) => `${text.replace(/\[\s*\]/, '[0]')};`)
    .join(' ');
}

function commonPrefix(names: readonly string[]): string {
  let prefix = names[0];
  while (!names.every((name) => name.startsWith(prefix))) prefix = prefix.slice(0, -1);
  return prefix;
}

/** For functions of one file, whose names begin alike. */
export function parametersOf(compiler: Compiler, entries: readonly Definition[]): Member[][] {
  const { file } = entries[0].module;
  const printed = compiler.declarations(file, commonPrefix(entries.map(({ name }) => name)));
  const appendix = entries.map(({ name }) => `struct { ${membersOf(printed, name)} } *${PROBE}${name};\n`).join('');
  const { definitions, debug } = compiler.module(file, { appendix });
  return entries.map(({ name }) => debug.membersBehind(definitions.get(PROBE + name)!.debug!));
}
