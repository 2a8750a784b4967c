/** MF3xx: what can be wrong with a core's YAML. `owner` is a dotted path to the entry, such as `units.alu`. */
import type { Part } from '../core.js';
import type { Span } from '../source.js';
import type { Diagnostic } from './diagnostic.js';
import { didYouMean, nearestOrAll, nearestType } from './suggest.js';

const kindNames: Record<Part['kind'], string> = {
  immediate: 'an immediate',
  file: 'a register file',
  view: 'a view',
  bus: 'a bus',
  unit: 'a unit',
  memory: 'a memory',
  input: 'an input port',
  output: 'an output port',
};

export const quoted = (text: string): string => `\`${text.length > 60 ? `${text.slice(0, 57)}...` : text}\``;

function either(choices: readonly string[]): string {
  return choices.length > 1 ? `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}` : choices.join('');
}

export const unknownTarget = (name: string, bundled: readonly string[]): Diagnostic => ({
  code: 'MF300',
  message: `${quoted(name)} is neither a file nor a bundled target (${bundled.join(', ')})`,
  hint: didYouMean(name, bundled) ?? 'give one of those names, or the path of a YAML file',
});

function yamlHint({ file, start }: Span, problem: string): string {
  if (file.text.startsWith('```', start)) return 'remove the Markdown marks around the text';
  if (/^\/[/*]/.test(file.text.slice(start, start + 2))) return 'begin a comment with `#`';
  if (/\btabs?\b/i.test(problem)) return 'indent with spaces';
  return 'indent the keys of one mapping alike, close every bracket and quote, and put an expression in quotes';
}

export const yamlSyntax = (span: Span, problem: string): Diagnostic => ({
  code: 'MF301',
  message: `this is not valid YAML: ${problem}`,
  span,
  hint: yamlHint(span, problem),
});

export const unquotedExpression = (span: Span, text: string): Diagnostic => ({
  code: 'MF302',
  message: `YAML reads part of ${quoted(text)} as its own punctuation`,
  span,
  hint: `put the expression in quotes: "${text}"`,
});

export const splitExpression = (span: Span, text: string): Diagnostic => ({
  code: 'MF303',
  message: `inside { }, YAML splits ${quoted(text)} at the comma`,
  span,
  hint: `put the expression in quotes: "${text}"`,
});

export const badAlias = (span: Span, name: string): Diagnostic => ({
  code: 'MF304',
  message: `the alias ${quoted(`*${name}`)} does not follow a complete anchor ${quoted(`&${name}`)}`,
  span,
  hint: 'if this is an expression, put it in quotes',
});

export const duplicateKey = (span: Span, key: string, firstLine: number): Diagnostic => ({
  code: 'MF305',
  message: `${quoted(key)} is already given on line ${firstLine}`,
  span,
  hint: 'remove or rename one of them',
});

export const coreLimit = (span: Span, what: string, limit: number): Diagnostic => ({
  code: 'MF306',
  message: `${what} is over the limit of ${limit}`,
  span,
  hint: 'make it smaller; docs/cores.md lists the limits',
});

export const noBreakSpace = (span: Span): Diagnostic => ({
  code: 'MF307',
  message: 'this is a no-break space (U+00A0), which YAML does not count as a space',
  span,
  hint: 'replace it with an ordinary space',
});

export const unknownKey = (span: Span, key: string, owner: string, known: readonly string[]): Diagnostic => ({
  code: 'MF310',
  message: `unknown key ${quoted(key)} in ${owner}`,
  span,
  hint:
    (/:\S/.test(key) ? 'YAML needs a space after the colon' : didYouMean(key, known)) ??
    `the keys here are ${known.join(', ')}`,
});

export const missingKey = (span: Span, key: string, owner: string): Diagnostic => ({
  code: 'MF311',
  message: `${owner} needs ${quoted(key)}`,
  span,
  hint: key === 'format' ? 'start the file with `format: 1`' : `add \`${key}: ...\`, indented like the keys beside it`,
});

const shapes = {
  mapping: 'a mapping of keys to values',
  merge: 'a mapping, or a list of mappings',
  number: 'a whole number',
  word: 'a single word',
  names: 'a name or a list of names',
  expression: 'an expression',
  flag: '`true` or `false`',
};

const shapeHints: Record<keyof typeof shapes, string> = {
  mapping: 'write `{ key: value }`, or one `key: value` a line, with a space after each colon',
  merge: 'write `<<: *name`, where `&name` marks a mapping',
  number: 'write it like 1024, 0x400 or 0b101, with no unit and no arithmetic',
  word: 'write it on the line of its key, with no brackets',
  names: 'write `a` or `[a, b]`',
  expression: 'write it on the line of its key, in quotes if it starts with `[`, `{` or `&`',
  flag: 'write one of those two words',
};

export const wrongShape = (span: Span, owner: string, expected: keyof typeof shapes): Diagnostic => ({
  code: 'MF312',
  message: `${owner} must be ${shapes[expected]}`,
  span,
  hint: shapeHints[expected],
});

export const tooSmall = (span: Span, owner: string, minimum: number): Diagnostic => ({
  code: 'MF313',
  message: `${owner} must be at least ${minimum}`,
  span,
  hint: `write ${minimum} or more`,
});

export const unknownCoreFormat = (span: Span): Diagnostic => ({
  code: 'MF314',
  message: 'this version of microfold reads only cores of `format: 1`',
  span,
  hint: 'write `format: 1`, or update microfold if the file is from a later version',
});

export const notAType = (span: Span, text: string): Diagnostic => ({
  code: 'MF316',
  message: `${quoted(text)} is not a type`,
  span,
  hint: nearestType(text) ?? 'types are written like i24, u8, q15 or q2.22',
});

export const noDefaultType = (span: Span, owner: string): Diagnostic => ({
  code: 'MF317',
  message: `${owner} has no type, and the core has no \`word\` to supply one`,
  span,
  hint: 'give it a `type`, or put `word: 16`, say, at the top of the file',
});

export const depthNotPowerOfTwo = (span: Span, depth: number): Diagnostic => ({
  code: 'MF318',
  message: `a memory's depth must be a power of two, and ${depth} is not`,
  span,
  hint: `the next one is ${2 ** Math.ceil(Math.log2(depth))}`,
});

export const emptyEntry = (span: Span, owner: string): Diagnostic => ({
  code: 'MF319',
  message: `${owner} cannot be empty`,
  span,
  hint: 'give it at least one entry, or remove what it belongs to',
});

export const notAnIdentifier = (span: Span, text: string): Diagnostic => ({
  code: 'MF320',
  message: `${quoted(text)} is not an identifier`,
  span,
  hint: /:\S/.test(text)
    ? 'YAML needs a space after the colon'
    : 'use ASCII letters, digits and _, and do not start with a digit',
});

export const duplicatePart = (span: Span, name: string, first: Part['kind'], firstLine: number): Diagnostic => ({
  code: 'MF321',
  message: `${quoted(name)} is already ${kindNames[first]}, on line ${firstLine}`,
  span,
  hint: 'all parts of a core share one name space',
});

export const memoryNamedProgram = (span: Span): Diagnostic => ({
  code: 'MF322',
  message: 'a memory cannot be called `program`: program.hex is the image of the microcode',
  span,
  hint: 'rename it',
});

export const unknownPart = (span: Span, name: string, owner: string, known: Iterable<string>): Diagnostic => ({
  code: 'MF323',
  message: `${owner} names ${quoted(name)}, which is not a part of this core`,
  span,
  hint: /[\s,]/.test(name)
    ? 'write several names as a list: [a, b]'
    : nearestOrAll(name, known, 'parts that can stand here'),
});

export const wrongKindOfPart = (
  span: Span,
  name: string,
  kind: Part['kind'],
  owner: string,
  allowed: readonly Part['kind'][],
): Diagnostic => ({
  code: 'MF324',
  message: `${owner} names ${quoted(name)}, which is ${kindNames[kind]}`,
  span,
  hint: `only ${either(allowed.map((each) => kindNames[each]))} can stand here`,
});

export const opTooWide = (span: Span, op: string, limit: number): Diagnostic => ({
  code: 'MF326',
  message: `the op ${quoted(op)} needs an intermediate value wider than the limit of ${limit} bits`,
  span,
  hint: 'bound the count of each left shift, as in `a << (n & 31)`',
});

export const unknownOp = (span: Span, unit: string, op: string, known: Iterable<string>): Diagnostic => ({
  code: 'MF325',
  message: `the unit ${quoted(unit)} has no op ${quoted(op)}`,
  span,
  hint: nearestOrAll(op, known, 'ops of this unit'),
});
