/** A random C program. Every name at file scope ends in its seed, so that many programs can share a file. */
import { Dice } from '../../support/dice.js';
import { inner, NARROW, WORDS, type CArray, type Scope } from './expressions.js';
import { Statements } from './statements.js';

export const HEADERS = ['assert', 'math', 'stdint', 'stdio', 'stdlib', 'string']
  .map((name) => `#include <${name}.h>\n`)
  .join('');

export interface CProgram {
  readonly seed: number;
  readonly text: string;
  readonly entry: string;
  readonly init: string;
  readonly features: ReadonlySet<string>;
}

class Writer extends Statements {
  readonly lines: string[] = [];
  readonly setUp: string[] = [];
  /** Whatever is read at the end, so that little of the program is dead. */
  readonly globals: Scope = { readable: [], writable: [], arrays: [], counters: [] };

  constructor(private readonly seed: number) {
    super(new Dice(seed));
  }

  global(prefix: string): string {
    return `${this.name(prefix)}_${this.seed}`;
  }

  /** Adds a statement that the rest of the program may use. */
  offer(feature: string, form: (scope: Scope, result: string) => string | undefined): void {
    this.forms.push((scope) => {
      const result = this.name('v');
      const text = form(scope, result);
      if (!text) return undefined;
      this.features.add(feature);
      const use = `${this.dice.pick(scope.writable)} += ${result};`;
      scope.readable.push(result);
      return `${text} ${use}`;
    });
  }

  constants(length: number): string {
    return `{${Array.from({ length }, () => this.constant()).join(', ')}}`;
  }

  scalar(): void {
    const name = this.global('g');
    this.lines.push(`${this.dice.pick(['', 'static '])}${this.type()} ${name} = ${this.constant()};`);
    this.globals.readable.push(name);
    this.globals.writable.push(name);
    this.features.add('mutable global');
  }

  param(): void {
    const [name, type] = [this.global('param'), this.dice.pick(NARROW)];
    const isArray = this.dice.chance(0.4);
    this.lines.push(`volatile ${type} ${name}${isArray ? `[4] = ${this.constants(4)}` : ` = ${this.constant()}`};`);
    if (isArray) this.offer('volatile param', (scope, v) => `int ${v} = ${name}[${this.index(scope, 4)}];`);
    else this.offer('volatile param', (_, v) => `int ${v} = ${name};`);
  }

  array(): void {
    const array = {
      name: this.global('t'),
      type: this.type(),
      length: this.dice.pick([3, 4, 6, 8, 11]),
      isConst: this.dice.chance(0.5),
    };
    this.lines.push(
      `static ${array.isConst ? 'const ' : ''}${array.type} ${array.name}[${array.length}] = ${this.constants(array.length)};`,
    );
    this.globals.arrays.push(array);
  }

  /** Its buffer comes from `malloc`, and is filled with floating point. */
  instance(): void {
    const { dice } = this;
    const [tag, name, type, length] = [this.global('kind'), this.global('self'), dice.pick(NARROW), dice.between(3, 7)];
    const isOnHeap = dice.chance(0.5);
    const self = isOnHeap ? `${name}->` : `${name}.`;
    this.lines.push(
      `struct ${tag} { ${this.type()} gain; unsigned flag : 1; int field : ${dice.between(2, 9)}; int length; ${type} *buffer; int16_t past[3]; };`,
      `static struct ${tag} ${isOnHeap ? '*' : ''}${name};`,
    );
    this.setUp.push(
      isOnHeap ? `${name} = calloc(1, sizeof *${name});` : '',
      `${self}gain = ${this.constant()}; ${self}length = ${length}; ${self}buffer = malloc(${self}length * sizeof(${type}));`,
      `for (int i = 0; i < ${self}length; i++) ${self}buffer[i] = (${type})${dice.pick(['lround(100 * sin(i + 0.3))', '(int)floor(3.7f * pow(1.9, i))', 'lrint(sqrt(900.0 + i) / exp(0.1 * i))'])};`,
    );
    const members = ['gain', 'flag', 'field'].map((member) => self + member);
    this.globals.readable.push(...members, `${self}length`);
    this.globals.writable.push(...members);
    this.globals.arrays.push(
      { name: `${self}buffer`, type, length },
      { name: `${self}past`, type: 'int16_t', length: 3 },
    );
    this.features.add('struct with pointers').add('malloc and floating point at set-up');
  }

  ring(): void {
    const { dice } = this;
    const [ring, at, step] = [this.global('ring'), this.global('at'), dice.between(1, 2)];
    const length = step * dice.between(2, 7);
    const isPointer = dice.chance(0.5);
    const [first, word] = isPointer ? [ring, `${at}[${step - 1}]`] : ['0', `${ring}[${at} + ${step - 1}]`];
    this.lines.push(
      `static int16_t ${ring}[${length}]; static ${isPointer ? 'int16_t *' : dice.pick(['int ', 'unsigned ', 'uint8_t '])}${at} = ${first};`,
    );
    const advance = dice.pick([
      `${at} += ${step}; if (${at} ${dice.pick(['==', '>='])} ${first} + ${length}) ${at} = ${first};`,
      `if (${at} == ${first}) ${at} = ${first} + ${length}; ${at} -= ${step};`,
      `${at} = ${first} + (${at} - ${first} + ${step}) % ${length};`,
    ]);
    this.offer(
      isPointer ? 'pointer that state moves' : 'ring with an index',
      (scope, v) => `int ${v} = ${word}; ${word} = ${this.any(scope, 1)}; ${advance}`,
    );
  }

  swapped(): void {
    const [a, b, front, back] = ['a', 'b', 'front', 'back'].map((prefix) => this.global(prefix));
    this.lines.push(`static int16_t ${a}[3] = {1, 2, 3}, ${b}[4], *${front} = ${a}, *${back} = ${b} + 1;`);
    this.globals.arrays.push({ name: front, type: 'int16_t', length: 3 });
    this.offer(
      'pointers that change places',
      (scope, v) =>
        `int ${v} = *${back}; if (${this.test(scope, 0)}) { int16_t *was = ${front}; ${front} = ${back}; ${back} = was; }`,
    );
  }

  halves(): void {
    const name = this.global('pair');
    this.lines.push(`static union { int32_t whole; int16_t half[2]; uint8_t byte[4]; } ${name};`);
    this.globals.readable.push(`${name}.whole`, `${name}.byte[2]`);
    this.globals.writable.push(`${name}.whole`, `${name}.half[0]`, `${name}.half[1]`);
    this.offer('two 16-bit words read as one', (scope, v) => {
      const array = scope.arrays.find(({ type, length }) => type === 'int16_t' && length > 1);
      const from = array && `${array.name} + (${this.index(scope, array.length - 1)})`;
      return (
        from &&
        this.dice.pick([`int32_t ${v}; memcpy(&${v}, ${from}, 4);`, `int32_t ${v} = *(const int32_t *)(${from});`])
      );
    });
  }

  body(parameters: readonly string[], arrays: readonly CArray[] = []): string {
    const scope = inner(this.globals);
    scope.readable.push(...parameters, ...parameters);
    scope.writable.push(...parameters);
    scope.arrays.push(...arrays, ...arrays);
    return `{\n${this.sequence(scope, { depth: 1, canReturn: true }, this.dice.between(1, 2))}\nreturn ${this.any(scope)};\n}`;
  }

  function(): void {
    const [name, result, a, b] = [this.global('f'), this.type(), this.dice.pick(NARROW), this.type()];
    const isOld = this.dice.chance(0.3);
    this.lines.push(
      `static ${result} ${name}${isOld ? `(a, b) ${a} a; ${b} b;` : `(${a} a, ${b} b)`} ${this.body(['a', 'b'])}`,
    );
    this.offer(
      isOld ? 'K&R definition' : 'call',
      (scope, v) => `${result} ${v} = ${name}((${a})${this.any(scope, 1)}, (${b})${this.any(scope, 1)});`,
    );
  }

  /** Its two pointers may be into one array. */
  aliasing(): void {
    const name = this.global('f');
    const arrays = ['to', 'from'].map((one) => ({ name: one, type: 'int16_t', length: 2 }));
    const body = this.body(['to[0]', 'from[1]'], arrays).replace(
      '{',
      '{ for (int i = 0; i < count; i++) to[i] += from[i] >> 1;',
    );
    this.lines.push(`static int ${name}(int16_t *to, int16_t *from, int count) ${body}`);
    this.offer('aliasing pointers, and a trip count from the caller', (scope, v) => {
      const fit = scope.arrays.filter(({ type, isConst, length }) => type === 'int16_t' && !isConst && length > 1);
      const place = ({ name: array, length }: CArray) => `${array} + (${this.index(scope, length - 1)})`;
      const pointer = () =>
        (this.dice.chance(0.2) ? `${this.test(scope, 0)} ? ${place(this.dice.pick(fit))} : ` : '') +
        place(this.dice.pick(fit));
      return fit.length > 0 ? `int ${v} = ${name}(${pointer()}, ${pointer()}, ${this.dice.between(0, 2)});` : undefined;
    });
  }

  indirect(): void {
    const [f, g, table, chosen] = ['f', 'f', 'table', 'chosen'].map((prefix) => this.global(prefix));
    for (const name of [f, g]) this.lines.push(`static int ${name}(int a) ${this.body(['a'])}`);
    this.lines.push(`static int (*const ${table}[3])(int) = {${f}, ${g}, ${f}}, (*${chosen})(int);`);
    this.setUp.push(`${chosen} = ${g};`);
    this.offer(
      'function pointer',
      (scope, v) =>
        `int ${v} = ${chosen}(${this.any(scope, 1)});${this.dice.chance(0.5) ? ` ${chosen} = ${table}[${this.index(scope, 3)}];` : ''}`,
    );
  }

  recursive(): void {
    const name = this.global('r');
    const scope = { readable: ['a', 'n'], writable: [], arrays: [], counters: [] };
    this.lines.push(
      `static int ${name}(int a, int n) { if (n <= 0) return a; return ${this.any(scope, 1)} + ${name}(${this.any(scope, 1)}, n ${this.dice.pick(['- 1', '/ 2'])}); }`,
    );
    this.offer('recursion', (outer, v) => `int ${v} = ${name}(${this.any(outer, 1)}, ${this.index(outer, 4)});`);
  }

  byValue(): void {
    const [tag, name] = [this.global('complex'), this.global('turn')];
    const scope = { readable: ['z.re', 'z.im'], writable: [], arrays: [], counters: [] };
    this.lines.push(
      `typedef struct { int16_t re; ${this.type()} im; } ${tag};`,
      `static ${tag} ${name}(${tag} z) { z.re ^= 5; return (${tag}){${this.any(scope, 1)}, ${this.any(scope, 1)}}; }`,
    );
    this.offer(
      'struct by value',
      (outer, v) =>
        `${tag} z${v} = {${this.any(outer, 0)}, 3}, w${v} = ${name}(z${v}); int ${v} = z${v}.re + w${v}.re - w${v}.im;`,
    );
  }

  entry(name: string): void {
    const { dice } = this;
    const portType = () => dice.pick(dice.chance(0.75) ? NARROW : WORDS);
    const [input, output] = ['in', 'out'].map((port) => ({
      name: port,
      type: dice.chance(0.5) ? 'int16_t' : portType(),
      length: dice.between(1, 4),
    }));
    const scope = inner(this.globals);
    scope.readable.push('x', 'x', 'y', 'y');
    scope.writable.push('y');
    scope.arrays.push({ ...input, isConst: true }, output);
    const body = this.sequence(scope, { depth: 2, canReturn: dice.chance(0.3) }, dice.between(2, 5));
    const all = [...new Set(scope.readable), ...scope.arrays.map((array) => this.element(scope, array, 0))];
    this.lines.push(
      `int ${name}(${portType()} x, ${portType()} y, const ${input.type} in[${input.length}], ${output.type} out[${output.length}]) {`,
      'memset(out, 0, ' + `${output.length} * sizeof *out);`,
      body,
      `return ${all.reduce((total, one, at) => `(${total} ${'+^'[at % 2]} (int)${one})`, '0')};\n}`,
    );
  }
}

export function randomProgram(seed: number): CProgram {
  const writer = new Writer(seed);
  const { dice } = writer;
  const [entry, init] = [`step_${seed}`, `setup_${seed}`];
  const data = [
    writer.scalar,
    writer.array,
    writer.array,
    writer.param,
    writer.instance,
    writer.ring,
    writer.swapped,
    writer.halves,
  ];
  const functions = [
    writer.function,
    writer.function,
    writer.aliasing,
    writer.indirect,
    writer.recursive,
    writer.byValue,
  ];
  for (const part of [...dice.some(data, 0.25), ...dice.some(functions, 0.2)]) part.call(writer);
  writer.entry(entry);
  const text = `${writer.lines.join('\n')}\nvoid ${init}(void) {\n${writer.setUp.join('\n')}\n}\n`;
  return { seed, text, entry, init, features: writer.features };
}
