/** Random C statements. A call has a statement to itself, since C does not say in which order operands are evaluated. */
import { Expressions, inner, type CArray, type Scope } from './expressions.js';

export interface Place {
  readonly depth: number;
  readonly isInLoop?: boolean;
  readonly canReturn?: boolean;
}

export type Form = (scope: Scope, place: Place) => string | undefined;

export class Statements extends Expressions {
  /** Statements that use the program's own functions and state. */
  readonly forms: Form[] = [];
  private names = 0;

  name(prefix: string): string {
    return `${prefix}${this.names++}`;
  }

  target(scope: Scope): string {
    const arrays = scope.arrays.filter(({ isConst }) => !isConst);
    return arrays.length > 0 && this.dice.chance(0.3)
      ? this.element(scope, this.dice.pick(arrays))
      : this.dice.pick(scope.writable);
  }

  block(outer: Scope, place: Place, count = this.dice.between(1, 3)): string {
    const scope = inner(outer);
    return `{\n${this.sequence(scope, place, count)}\n}`;
  }

  sequence(scope: Scope, place: Place, count: number): string {
    return Array.from({ length: count }, () => this.statement(scope, place)).join('\n');
  }

  local(scope: Scope): string {
    const [name, value] = [this.name('v'), this.any(scope)];
    scope.readable.push(name);
    scope.writable.push(name);
    return `${this.dice.chance(0.05) ? '_Bool' : this.type()} ${name} = ${value};`;
  }

  private statement(scope: Scope, place: Place): string {
    const { dice } = this;
    const deeper = { ...place, depth: place.depth - 1 };
    const used = (feature: string, text: string) => (this.features.add(feature), text);
    const simple: Form[] = [
      () => this.local(scope),
      () => this.assignment(scope),
      () => this.assignment(scope),
      () => this.assignment(scope),
      () =>
        place.isInLoop
          ? used('break or continue', `if (${this.test(scope, 1)}) ${dice.pick(['break', 'continue'])};`)
          : undefined,
      () =>
        place.canReturn ? used('early return', `if (${this.test(scope, 1)}) return ${this.any(scope, 1)};`) : undefined,
      () =>
        dice
          .pick([this.localArray, this.staticLocal, this.silent, this.endingOnData, this.endingOnData, this.moving])
          .call(this, scope),
    ];
    const compound: Form[] = [
      () =>
        `if (${this.test(scope, 2)}) ${this.block(scope, deeper)}${dice.chance(0.5) ? ` else ${this.block(scope, deeper)}` : ''}`,
      () => this.counted(scope, deeper),
      () => dice.pick([this.walking, this.walking, this.cases, this.jump]).call(this, scope, deeper),
    ];
    for (;;) {
      const forms =
        this.forms.length > 0 && dice.chance(0.3)
          ? this.forms
          : place.depth > 0 && dice.chance(0.4)
            ? compound
            : simple;
      const text = dice.pick(forms)(scope, place);
      if (text) return text;
    }
  }

  private assignment(scope: Scope): string {
    const { dice } = this;
    if (dice.chance(0.1)) return `${dice.pick(scope.writable)}${dice.pick(['++', '--'])};`;
    return `${this.target(scope)} ${dice.pick(['=', '=', '+=', '+=', '-=', '^=', '|='])} ${this.any(scope)};`;
  }

  private localArray(scope: Scope): string {
    const { dice } = this;
    const array = { name: this.name('a'), type: this.type(), length: dice.between(2, 8) };
    const items = Array.from({ length: dice.between(1, array.length) }, () =>
      dice.chance(0.5) ? this.constant() : this.any(scope, 0),
    );
    scope.arrays.push(array);
    return `${array.type} ${array.name}[${array.length}] = {${items.join(', ')}};`;
  }

  private staticLocal(scope: Scope): string {
    const name = this.name('s');
    this.features.add('static local');
    scope.readable.push(name);
    scope.writable.push(name);
    return `static ${this.type()} ${name} = ${this.constant()};`;
  }

  private silent(scope: Scope): string {
    const name = this.dice.pick(scope.readable);
    this.features.add('assert, printf or abort');
    return this.dice.pick([
      `assert((${name} & 3) != 7 || ${name});`,
      `if (${this.test(scope, 1)}) printf("%d %f\\n", (int)${name}, ${name} / 3.0);`,
      `if ((${name} | 1) == 0) abort();`,
    ]);
  }

  private endingOnData(scope: Scope): string {
    const { dice } = this;
    const [x, n, value] = [this.name('x'), this.name('n'), this.any(scope, 1)];
    const limit = dice.pick([0x4000, 0x4000, 0x3fff, 100]);
    this.features.add('loop that ends on data');
    const loop = dice.pick([
      `int16_t ${x} = ${value}; if (${x} > 0) while (${x} < ${limit}) ${x} <<= 1, ${n}++;`,
      `int ${x} = ${value}; if (${x} != 0 && ${x} != -1) { if (${x} < 0) ${x} = ~${x}; for (; ${x} < 0x40000000; ${n}++) ${x} <<= 1; }`,
      `uint16_t ${x} = ${value}; while (${x}) ${x} >>= 1, ${n}++;`,
      `uint8_t ${x} = ${value}; if (${x}) do ${n} += 3; while (!((${x} <<= 1) & 0x80) && ${x});`,
      `int ${x} = ${value} & 1023; while (${x} > ${dice.pick([7, 15, 20])}) ${x} >>= 1, ${n}--;`,
      `int ${x} = ${value} & 63; while (${x} >= 11) ${x} -= 11, ${n}++;`,
      `int ${x} = ${value} & 3; while (${x}--) ${n} = 2 * ${n} + ${x};`,
      `uint8_t ${x} = ${value};\n#pragma microfold bound(8)\nwhile (${x}) ${x} &= ${x} - 1, ${n}++;`,
    ]);
    if (loop.includes('pragma')) this.features.add('bound from a pragma');
    scope.readable.push(x, n);
    return `int ${n} = ${dice.below(3)}; ${loop}`;
  }

  private moving(scope: Scope): string | undefined {
    const { dice } = this;
    const to = dice.pick([...scope.arrays.filter(({ isConst }) => !isConst), undefined]);
    if (!to) return undefined;
    const from = dice.pick(scope.arrays.filter(({ type }) => type === to.type));
    const count = dice.between(1, Math.min(to.length, from.length));
    const start = ({ name, length }: CArray) => `${name} + (${this.index(scope, length - count + 1)})`;
    const size = `${dice.chance(0.85) ? count : `(${this.index(scope, count + 1)})`} * sizeof *${to.name}`;
    this.features.add('memmove or memset');
    return dice.chance(0.75)
      ? `memmove(${start(to)}, ${start(from)}, ${size});`
      : `memset(${start(to)}, ${dice.chance(0.6) ? 0 : this.any(scope, 0)}, ${size});`;
  }

  private counted(outer: Scope, place: Place): string {
    const { dice } = this;
    const [name, limit, scope] = [this.name('i'), dice.between(1, 5), inner(outer)];
    scope.counters.push({ name, limit });
    scope.readable.push(name);
    const body = this.block(scope, { ...place, isInLoop: true });
    return dice.pick([
      `for (int ${name} = 0; ${name} < ${limit}; ${name}++) ${body}`,
      `for (unsigned ${name} = ${limit}; ${name}--;) ${body}`,
      `{ short ${name} = 0; do ${body} while (++${name} != ${limit}); }`,
    ]);
  }

  private walking(outer: Scope, place: Place): string | undefined {
    const { dice } = this;
    if (outer.arrays.length === 0) return undefined;
    const [{ name, type, length, isConst }, p, scope] = [dice.pick(outer.arrays), this.name('p'), inner(outer)];
    scope.readable.push(`(*${p})`);
    if (!isConst) scope.writable.push(`(*${p})`);
    this.features.add('walking pointer');
    const [pointer, body] = [
      `${isConst ? 'const ' : ''}${type} *${p}`,
      this.block(scope, { ...place, isInLoop: true }, 1),
    ];
    // The body may point `name` elsewhere.
    const [first, end] = [`${p}_first`, `${p}_first + ${Math.min(length, 6)}`];
    return dice.chance(0.7)
      ? `for (${pointer} = ${name}, *${first} = ${p}; ${p} ${dice.pick(['<', '!='])} ${end}; ${p}++) ${body}`
      : `for (${pointer}_first = ${name}, *${p} = ${end}; ${p}-- > ${first};) ${body}`;
  }

  private cases(scope: Scope, place: Place): string {
    const { dice } = this;
    const labels = [
      ...dice.some([-1, 0, 1, 2, 3, 5], 0.5).map((value) => `case ${value}`),
      ...dice.some(['default'], 0.7),
    ];
    const arms = dice
      .shuffled(labels)
      .map((label) => `${label}: ${this.block(scope, { ...place, depth: 0 }, 1)}${dice.chance(0.7) ? ' break;' : ''}`);
    this.features.add('switch');
    return `switch (((int)${this.any(scope, 1)} & 7) - 1) {\n${arms.join('\n')}\n}`;
  }

  private jump(scope: Scope, place: Place): string {
    const label = this.name('past');
    this.features.add('goto');
    return `if (${this.test(scope, 1)}) goto ${label};\n${this.block(scope, place)}\n${label}:;`;
  }
}
