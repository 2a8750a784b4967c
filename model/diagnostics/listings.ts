/** Mistakes in listings (MF60x to MF65x), and in the image files that are disassembled (MF66x). */
import type { Part } from '../core.js';
import { rangeOf, typeName, wrapTo, type IntType } from '../integers.js';
import { lineOf, type Span } from '../source.js';
import { counted } from './counted.js';
import type { Diagnostic } from './diagnostic.js';
import { didYouMean } from './suggest.js';

const at = (span: Span | undefined, code: number, message: string, hint: string): Diagnostic => ({
  code: `MF${code}`,
  message,
  span,
  hint,
});

const quote = (text: string): string => `\`${text.length > 60 ? `${text.slice(0, 57)}...` : text}\``;
const written = ({ file, start, end }: Span): string => quote(file.text.slice(start, end));
const listed = (items: readonly string[], last = 'or'): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${last} ${items.at(-1)}`;
const names = (items: readonly string[], last?: string): string => listed(items.map(quote), last);

const ELSEWHERE = 'move one of them to another word; a word starts at `:`, an address or a label';
const UNCHECKED = 'or mark the word `.unchecked`';

// The text

export function unexpectedToken(span: Span, expected: readonly string[]): Diagnostic {
  const { file, start, end } = span;
  const code = file.text.codePointAt(start) ?? 0;
  const character = `the character U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  const found = start === end ? 'the end of the line' : code < 32 || code > 126 ? character : written(span);
  const line = file.text.slice(file.text.lastIndexOf('\n', start - 1) + 1, end);
  const hint = /;|[#/]$/.test(line)
    ? 'a comment starts with `//`, and `;` parts two statements'
    : 'a word looks like `3: r[0] = alu.add(r[1], k#2)`';
  return at(span, 601, `expected ${listed(expected)}, and found ${found}`, hint);
}

export const notANumber = (span: Span): Diagnostic =>
  at(
    span,
    602,
    `${written(span)} is not a whole number`,
    'write `-12`, `0x7f` or `0b101`; a fraction is its stored integer',
  );

export const lineTooLong = (span: Span, tokens: number): Diagnostic =>
  at(span, 603, `this line has more than ${tokens} names, numbers and symbols`, 'split it');

export const directiveForms = {
  format: '.format 1',
  target: '.target CORE',
  program: '.program',
  image: '.image MEMORY',
  jump: '.jump WORD',
  loop: '.loop COUNT, LAST_WORD',
  nop: '.nop',
  unchecked: '.unchecked',
  word: '.word NUMBER',
};

export const unknownDirective = (span: Span, name: string): Diagnostic =>
  at(
    span,
    604,
    `there is no directive ${quote(`.${name}`)}`,
    didYouMean(name, Object.keys(directiveForms)) ?? `there are ${names(Object.values(directiveForms), 'and')}`,
  );

export const wrongArguments = (span: Span, name: keyof typeof directiveForms): Diagnostic =>
  at(span, 605, `these are not the arguments of \`.${name}\``, `write \`${directiveForms[name]}\``);

export const otherTarget = (span: Span, core: string): Diagnostic =>
  at(
    span,
    606,
    `the listing is for ${written(span)}, and the core is ${quote(core)}`,
    'give that core as --target, or change this line',
  );

export const outsideWords = (span: Span): Diagnostic =>
  at(
    span,
    607,
    'this belongs to no word of the program',
    'under `.program`, start a word with `:`, an address or a label',
  );

export const outsideImages = (span: Span): Diagnostic =>
  at(span, 608, 'these numbers belong to no memory', 'put `.image MEMORY` above them; an address ends with `:`');

export const noWords = (path: string): Diagnostic =>
  at(undefined, 609, `${path} has no words of program`, 'a program needs at least one');

// Addresses and labels

export const addressPassed = (span: Span, next: number): Diagnostic =>
  at(
    span,
    610,
    `address ${written(span)} is out of order: the next free one is ${next}`,
    'addresses only rise; a `:` alone takes the next',
  );

export const tooManyWords = (span: Span | undefined, image: string, capacity: number): Diagnostic =>
  at(
    span,
    611,
    `there are too many words for ${quote(image)}, which holds ${capacity}`,
    `shorten it, or raise \`${image === 'program' ? 'sequencer.words' : 'depth'}\` in the core`,
  );

export const labelTwice = (span: Span, first: Span): Diagnostic =>
  at(span, 612, `the label ${written(span)} is already on line ${lineOf(first)}`, 'rename one of them');

export const unknownName = (span: Span, what: string, name: string, known: readonly string[]): Diagnostic =>
  at(
    span,
    613,
    `${quote(name)} is not ${what}`,
    didYouMean(name, known) ??
      (known.length > 0 ? `choose from ${names(known.slice(0, 30), 'and')}` : 'there are none'),
  );

// Statements

const uses: Record<Part['kind'], (name: string) => [noun: string, forms: string[]]> = {
  immediate: (name) => ['an immediate', [`${name}#VALUE`]],
  file: (name) => ['a register file', [`${name}[N]`]],
  view: (name) => ['a view', [`${name}[N]`]],
  bus: (name) => ['a bus', [`FILE[N]@${name} = ...`]],
  unit: (name) => ['a unit', [`${name}.OP(...)`, `... = ${name}`]],
  memory: (name) => ['a memory', [`${name}(ADDRESS)`, `${name}(ADDRESS) = ...`, `... = ${name}`]],
  input: (name) => ['an input port', [`... = ${name}`]],
  output: (name) => ['an output port', [`${name} = ...`]],
};

export function misused(span: Span, part: Part): Diagnostic {
  const [noun, forms] = uses[part.kind](part.name);
  return at(span, 620, `${quote(part.name)} is ${noun}, and cannot be used like this`, `write ${names(forms)}`);
}

export const goesNowhere = (span: Span): Diagnostic =>
  at(span, 621, `${written(span)} does nothing alone`, 'put a destination and `=` before it');

export const operandCount = (span: Span, op: string, inputs: readonly string[], given: number): Diagnostic =>
  at(
    span,
    622,
    `${quote(op)} takes ${counted(inputs.length, 'operand')}, not ${given}`,
    `write \`${op}(${inputs.join(', ')})\``,
  );

export const noSuchNumber = (span: Span, part: string, noun: string, count: number): Diagnostic =>
  at(span, 623, `${quote(part)} has no ${noun} ${written(span)}`, `it has ${counted(count, noun)}, numbered from 0`);

/** `over` holds the ways to write it that would work. */
export const noWire = (
  span: Span,
  from: string,
  to: string,
  sources: readonly string[],
  over: string[] = [],
): Diagnostic =>
  at(
    span,
    624,
    `no wire leads from ${quote(from)} to ${quote(to)}`,
    over.length > 0
      ? `take a bus: ${names(over)}`
      : `${quote(to)} takes ${sources.length > 0 ? names(sources) : 'nothing'}`,
  );

export function doesNotFit(span: Span, value: bigint, part: string, type: IntType): Diagnostic {
  const { lo, hi } = rangeOf(type);
  const sameBits = BigInt.asUintN(type.bits, value) === value ? `; those bits are ${wrapTo(value, type)}` : '';
  return at(
    span,
    625,
    `${written(span)} does not fit ${quote(part)}`,
    `${typeName(type)} runs from ${lo} to ${hi}${sameBits}`,
  );
}

export const notYet = (span: Span, part: string, latency: number): Diagnostic =>
  at(
    span,
    626,
    `${quote(part)} has a latency of ${latency}, so this result is not ready in this word`,
    `issue it alone, and write \`... = ${part}\` ${counted(latency - 1, 'word')} later`,
  );

// Conflicts within a word

export const usedTwice = (span: Span, what: string, first: Span): Diagnostic =>
  at(span, 630, `this word already uses ${quote(what)}, for ${written(first)} on line ${lineOf(first)}`, ELSEWHERE);

export const tooManyReads = (span: Span, file: string, reads: number): Diagnostic =>
  at(span, 631, `a word can read only ${counted(reads, 'register')} of ${quote(file)}`, ELSEWHERE);

export const tooManyWrites = (span: Span, file: string, writes: number): Diagnostic =>
  at(span, 632, `a word can write only ${counted(writes, 'register')} of ${quote(file)}`, ELSEWHERE);

export const noCommonFormat = (span: Span, steered: readonly string[]): Diagnostic =>
  at(span, 633, `no format steers ${names(steered, 'and')} together`, ELSEWHERE);

export const writePortSkipped = (span: Span, file: string, port: number): Diagnostic =>
  at(span, 634, `write port ${port} of ${quote(file)} is left idle`, 'ports fill from 0 up; leave out the port number');

// Conflicts between words

export const tooSoon = (span: Span, unit: string, interval: number, earlier: number): Diagnostic =>
  at(
    span,
    640,
    `${quote(unit)} takes an op every ${interval} cycles, and is still busy with that of word ${earlier}`,
    `issue this one later, ${UNCHECKED}`,
  );

/** `issuer` is the word that should have issued it; absent when that would be before the start. */
export const nothingDue = (span: Span, part: string, latency: number, issuer: number | undefined): Diagnostic =>
  at(
    span,
    641,
    `no result of ${quote(part)} is due: ${issuer === undefined ? 'the program has only just started' : `word ${issuer} ${latency > 1 ? `runs ${counted(latency - 1, 'cycle')} earlier and ` : ''}asks for none`}`,
    `with a latency of ${latency}, a result must be taken ${latency > 1 ? `exactly ${counted(latency - 1, 'word')} after` : 'in the word of'} its issue; move it, ${UNCHECKED}`,
  );

export const loopTooDeep = (span: Span, loops: number): Diagnostic =>
  at(
    span,
    642,
    loops === 0 ? 'the sequencer has no loops' : `the sequencer nests loops only ${loops} deep`,
    'unroll this loop, or raise `sequencer.loops` in the core',
  );

export const badLoop = (span: Span, last: number, first: number, limit: number): Diagnostic =>
  at(
    span,
    643,
    `this loop cannot end at word ${last}`,
    first <= limit
      ? `its last word must be from ${first} to ${limit}: after this one, and inside the program and any outer loop`
      : 'no word is left for its body, inside the program and any outer loop',
  );

export const badJump = (span: Span, target: number, crossed: number | undefined): Diagnostic =>
  crossed === undefined
    ? at(span, 644, `word ${target} is past the end of the program`, 'jump to one of its words')
    : at(
        span,
        644,
        `the jump to word ${target} crosses the edge of the loop that word ${crossed} starts`,
        'a body is entered from its `.loop`, and left at its last word',
      );

export const badCount = (span: Span, most: number): Diagnostic =>
  at(span, 645, `a loop cannot run ${written(span)} times`, `the count is from 1 to ${most}`);

// Instruction tables

/** `nearest` is the syntax of the instruction that it begins like, and `detail` says what that wants of an operand. */
export const noInstruction = (span: Span, core: string, nearest?: string, detail?: string): Diagnostic =>
  at(
    span,
    650,
    `${written(span)} is no instruction of ${quote(core)}`,
    nearest
      ? `the nearest is \`${nearest}\`${detail ? `, where ${detail}` : ''}`
      : '`microfold describe` lists the instructions',
  );

export const illegalInstruction = (span: Span, reason: string): Diagnostic =>
  at(span, 651, `${written(span)} is no legal word: ${reason}`, '`microfold describe` lists the instructions');

export const notAlone = (span: Span): Diagnostic =>
  at(span, 652, `${written(span)} is a whole word, and shares one with something else`, 'give each a word to itself');

export const noCount = (span: Span | undefined, address: number): Diagnostic =>
  at(
    span,
    653,
    `the loop of word ${address} has no count that is sure to reach it`,
    'set the count shortly before it, with no jump or loop beginning or ending between the two',
  );

export const badForever = (span: Span | undefined, address: number): Diagnostic =>
  at(
    span,
    654,
    `the endless loop of word ${address} is not the program's one way round`,
    'have one such loop and no jump; it lies in no other loop, and ends at a later word that does not steer the sequencer',
  );

export const sharedEnd = (span: Span, last: number): Diagnostic =>
  at(
    span,
    655,
    `this loop ends at word ${last}, as does a loop round it`,
    'on this core, add a word after the inner loop',
  );

// Image files

export const notHex = (span: Span): Diagnostic =>
  at(
    span,
    660,
    `${written(span)} is not a word in hexadecimal`,
    'a text image is what `$readmemh` reads; a binary one must be named `.bin`',
  );

export const wordTooWide = (span: Span, bits: number): Diagnostic =>
  at(span, 661, `${written(span)} has more than the ${bits} bits of a word`, 'was the image made for another core?');

export const partialWord = (path: string, bytes: number, size: number): Diagnostic =>
  at(
    undefined,
    662,
    `${path} has ${counted(bytes, 'byte')}, which is not a whole number of ${size}-byte words`,
    'is it cut short, or made for another core?',
  );

export const illegalWord = (path: string, address: number, span: Span | undefined, why: Diagnostic): Diagnostic =>
  at(span, 663, `at address ${address} of ${path}, ${why.message}`, why.hint ?? 'was the image made for another core?');
