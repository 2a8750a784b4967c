/** Sorts a listing's lines into the words of the program and those of each memory, and gives labels their addresses. */
import type { Core, Memory } from '../../model/core.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import * as report from '../../model/diagnostics/listings.js';
import { wrapTo } from '../../model/integers.js';
import type { Span } from '../../model/source.js';
import { argumentsOf, isSection, isWholeWord } from './directives.js';
import type { Token } from './lexer.js';
import type { Mistakes } from '../mistakes.js';
import { valueOf } from './parse.js';
import type { Directive, Line, Statement } from './tree.js';

export type Labels = ReadonlyMap<string, { readonly address: number; readonly span: Span }>;

export class Layout {
  /** The statements of each word, with a hole for each word that was skipped. */
  readonly words: (Statement[] | undefined)[] = [];
  readonly labels = new Map<string, { address: number; span: Span }>();
  readonly memories = new Map<string, bigint[]>();
  /** `unknown` follows an `.image` that names no memory: its rows are passed over. */
  private section: 'program' | 'unknown' | Memory = 'program';
  /** Labels on lines of their own, which name the word that starts next. */
  private waiting: Token[] = [];

  constructor(
    private readonly core: Core,
    private readonly mistakes: Mistakes,
  ) {}

  add({ openers, statements, numbers }: Line): void {
    const { section, mistakes } = this;
    if (section === 'program') {
      this.waiting.push(...openers.filter(({ type }) => type === 'name'));
      for (const opener of openers) if (opener.type !== 'name') this.open(opener);
      // A mnemonic needs no `:` to start its word.
      const whole = statements.find(isWholeWord);
      const isTaken = this.waiting.length === 0 && this.words.at(-1)?.length !== 0;
      if (whole && isTaken) this.open({ type: 'symbol', text: ':', value: ':', span: whole.span });
      if (numbers.length > 0) mistakes.add(report.outsideImages(numbers[0].span));
    } else if (section !== 'unknown') {
      mistakes.attempt(() => this.fill(section, openers, numbers));
    }
    for (const statement of statements) {
      if ('name' in statement && isSection(statement)) this.enter(statement);
      else if (this.section === 'program' && this.current()) this.current()!.push(statement);
      else mistakes.add(report.outsideWords(statement.span));
    }
  }

  /** The word that statements now go to. A waiting label starts one. */
  current(): Statement[] | undefined {
    if (this.waiting.length > 0) this.open(this.waiting[0]);
    return this.words.at(-1);
  }

  private open(opener: Token): void {
    const { words, labels, mistakes, core } = this;
    let address = words.length;
    if (opener.type === 'number') mistakes.attempt(() => (address = addressOf(opener, address)));
    if (address >= core.sequencer.words) {
      mistakes.add(report.tooManyWords(opener.span, 'program', core.sequencer.words));
      mistakes.throwIfAny();
    }
    words[address] = [];
    for (const { text, span } of this.waiting.splice(0)) {
      if (labels.has(text)) mistakes.add(report.labelTwice(span, labels.get(text)!.span));
      else labels.set(text, { address, span });
    }
  }

  private enter(directive: Directive): void {
    const { core } = this;
    if (directive.name.text === 'image') this.section = 'unknown';
    this.mistakes.attempt(() => {
      const [argument] = argumentsOf(directive);
      switch (directive.name.text) {
        case 'format':
          if (valueOf(argument) !== 1n) throw badInput(report.wrongArguments(directive.span, 'format'));
          break;
        case 'target':
          if (argument.text !== core.name) throw badInput(report.otherTarget(argument.span, core.name));
          break;
        case 'program':
          this.section = 'program';
          break;
        case 'image': {
          const memory = core.parts.get(argument.text);
          const known = core.memories.map(({ name }) => name);
          if (memory?.kind !== 'memory')
            throw badInput(report.unknownName(argument.span, 'a memory', argument.text, known));
          if (!this.memories.has(memory.name)) this.memories.set(memory.name, []);
          this.section = memory;
        }
      }
    });
  }

  private fill({ name, type, depth }: Memory, openers: readonly Token[], numbers: readonly Token[]): void {
    const words = this.memories.get(name)!;
    const requireRoom = (address: number, { span }: Token): void => {
      if (address >= depth) throw badInput(report.tooManyWords(span, name, depth));
    };
    for (const opener of openers) {
      if (opener.type === 'name') throw badInput(report.outsideWords(opener.span));
      const address = opener.type === 'number' ? addressOf(opener, words.length) : words.length;
      requireRoom(address, opener);
      while (words.length < address) words.push(0n);
    }
    for (const number of numbers) {
      requireRoom(words.length, number);
      const value = valueOf(number);
      const isPattern = /^0[xb]/i.test(number.text) && BigInt.asUintN(type.bits, value) === value;
      if (!isPattern && wrapTo(value, type) !== value)
        throw badInput(report.doesNotFit(number.span, value, name, type));
      words.push(wrapTo(value, type));
    }
  }
}

function addressOf(token: Token, next: number): number {
  const address = Number(valueOf(token));
  if (address < next) throw badInput(report.addressPassed(token.span, next));
  return address;
}
