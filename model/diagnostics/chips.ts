/** MF35x to MF37x: what can be wrong with views, chains, further results and instruction tables. */
import type { Span } from '../source.js';
import { quoted } from './cores.js';
import type { Diagnostic } from './diagnostic.js';
import { nearestOrAll } from './suggest.js';

export const viewOutside = (span: Span, view: string, file: string, bits: number): Diagnostic => ({
  code: 'MF350',
  message: `the view ${quoted(view)} lies outside ${quoted(file)}, whose registers have ${bits} bits`,
  span,
  hint: `bits count from 0, so the highest is ${bits - 1}`,
});

export const viewWidth = (span: Span, view: string, bits: number): Diagnostic => ({
  code: 'MF351',
  message: `the type of ${quoted(view)} is not as wide as its bits`,
  span,
  hint: `write i${bits} or u${bits}`,
});

export const notADirection = (span: Span): Diagnostic => ({
  code: 'MF352',
  message: 'a memory rotates `down` or `up`',
  span,
  hint: 'with `down`, a word that is written at address a is read at a + 1 in the next pass',
});

export const readTooLate = (span: Span, input: string, latency: number): Diagnostic => ({
  code: 'MF353',
  message: `${quoted(input)} would be read after the unit's result is written`,
  span,
  hint: `cycles count from 0, so with a latency of ${latency} the last is ${latency - 1}`,
});

export const strayInput = (span: Span, op: string, input: string): Diagnostic => ({
  code: 'MF354',
  message: `a further result of ${quoted(op)} reads ${quoted(input)}, and its \`result\` does not`,
  span,
  hint: 'an op reads the inputs that its `result` reads; give this one a unit of its own',
});

export const resultNamedResult = (span: Span): Diagnostic => ({
  code: 'MF355',
  message: "`result` is the name of a unit's own result",
  span,
  hint: 'call this one something else',
});

export const exclusiveKeys = (span: Span, key: string, other: string): Diagnostic => ({
  code: 'MF356',
  message: `${quoted(key)} cannot go with ${quoted(other)}`,
  span,
  hint: 'leave one of the two out',
});

export const slowChain = (span: Span, part: string, source: string): Diagnostic => ({
  code: 'MF357',
  message: `${quoted(part)} reads ${quoted(source)} within one instruction, and so both need a latency of 1`,
  span,
  hint: 'put a register between them, or describe the two as one pipelined unit',
});

export const chainInCircle = (span: Span, parts: readonly string[]): Diagnostic => ({
  code: 'MF358',
  message: `${parts.map(quoted).join(' reads ')} within one instruction, which is a circle`,
  span,
  hint: 'put a register between two of them',
});

export const contraryRotation = (span: Span, memory: string, other: string): Diagnostic => ({
  code: 'MF359',
  message: `${quoted(memory)} rotates the other way from ${quoted(other)}`,
  span,
  hint: 'the rotating memories of a core all go the same way',
});

export const operandKind = (span: Span, operand: string): Diagnostic => ({
  code: 'MF360',
  message: `the operand ${quoted(operand)} is of no one kind`,
  span,
  hint: 'give `choices` alone, or `bits` with at most one of `codes`, `conditions` and `immediate`',
});

export const unknownInTable = (span: Span, what: string, name: string, known: readonly string[]): Diagnostic => ({
  code: 'MF361',
  message: `${quoted(name)} is not ${what}`,
  span,
  hint: nearestOrAll(name, known, 'choices'),
});

export const codeTwice = (span: Span, operand: string, code: bigint): Diagnostic => ({
  code: 'MF362',
  message: `${quoted(operand)} has the code ${code} twice`,
  span,
  hint: 'a file takes a code for each of its registers, counting up from the one given',
});

export const operandTooWide = (span: Span, operand: string, immediate: string, bits: number): Diagnostic => ({
  code: 'MF363',
  message: `${quoted(operand)}, with its shift, is wider than the ${bits} bits of ${quoted(immediate)}`,
  span,
  hint: 'widen the immediate, or give the operand fewer bits',
});

export const patternsOverlap = (span: Span, entry: string, other: string, line: number, word: bigint): Diagnostic => ({
  code: 'MF364',
  message: `the bits of ${quoted(entry)} overlap those of ${quoted(other)} on line ${line}: 0x${word.toString(16)} is both`,
  span,
  hint: 'two instructions must differ in some bit that is no operand, or in the codes of an operand',
});

export const bitTwice = (span: Span, entry: string, bit: number, owner: string): Diagnostic => ({
  code: 'MF365',
  message: `${quoted(entry)} sets bit ${bit}, which belongs to ${owner}`,
  span,
  hint: '`bits` is the word with zeros for every operand and every choice',
});

export const actionsConflict = (span: Span, entry: string, reason: string): Diagnostic => ({
  code: 'MF366',
  message: `the transfers of ${quoted(entry)} conflict: ${reason}`,
  span,
  hint: 'in one instruction a unit, a port of a memory and a bus each do one thing, and a register is written once; the second port of `ram` is `ram.1`',
});

export const badAction = (span: Span, reason: string): Diagnostic => ({
  code: 'MF367',
  message: reason,
  span,
  hint: 'write what an instruction does as in a listing, such as `<d> = alu.add(<s>, k#1); ram(<p>) = acc`',
});

export const operandUnwritten = (span: Span, entry: string, operand: string): Diagnostic => ({
  code: 'MF368',
  message: `the syntax of ${quoted(entry)} does not show <${operand}>`,
  span,
  hint: 'add it to `syntax`, so that a listing can say what it is',
});

export const noNop = (span: Span): Diagnostic => ({
  code: 'MF369',
  message: 'the table has no instruction that does nothing, or `nop` is none of its words',
  span,
  hint: 'add an entry with `bits` and no `does`, or give as `nop` a word that changes nothing',
});

export const slowInTable = (span: Span, part: string): Diagnostic => ({
  code: 'MF370',
  message: `${quoted(part)} takes more than one cycle, and an instruction of a table does all its work in one`,
  span,
  hint: 'give it a `latency` and `interval` of 1, or describe the word with `encoding`',
});

export const choiceInCircle = (span: Span, operand: string): Diagnostic => ({
  code: 'MF371',
  message: `<${operand}> is among its own choices`,
  span,
  hint: 'an instruction has a fixed size, so no choice can contain itself',
});

export const noWayRound = (span: Span): Diagnostic => ({
  code: 'MF372',
  message: 'no instruction of the table leads back to the start of a pass',
  span,
  hint: 'add one that does `.jump` or `.forever`, or set `sequencer.fixed`',
});

export const notOneRange = (span: Span, view: string): Diagnostic => ({
  code: 'MF373',
  message: `the bits of ${quoted(view)} must be one bit, or one range with the high bit first`,
  span,
  hint: 'write 5 or 31:16; bits that lie apart need a view each',
});

export const notTestable = (span: Span, name: string, known: readonly string[]): Diagnostic => ({
  code: 'MF374',
  message: `a condition reads only files of one register, and ${quoted(name)} is none`,
  span,
  hint: known.length > 0 ? nearestOrAll(name, known, 'choices') : 'give the flag a file of its own, with `size: 1`',
});

/** The reasons of `badAction` and `actionsConflict`. */
export const actionFaults = {
  noWire: (from: string, to: string): string => `there is no wire from ${quoted(from)} to ${quoted(to)}`,
  operandCount: (name: string, count: number): string =>
    `${quoted(name)} takes ${count} operand${count === 1 ? '' : 's'}`,
  notMade: (name: string): string => `nothing in this instruction makes a result of ${quoted(name)}`,
  misused: (text: string): string => `${quoted(text)} cannot stand here`,
  control: (): string =>
    'the sequencer takes `.jump <a>`, `.loop <n>, <a>`, `.count <n>`, `.loop <a>` or `.forever <a>`, with operands that have only `bits`',
  noCommonCode: (): string => 'operands that share bits have no codes that agree',
  noLoops: (): string => 'a loop needs `sequencer.loops`',
  conditional: (): string => 'a conditional instruction can only write registers, from no port',
};
