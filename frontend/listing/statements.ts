/** Turns a statement such as `acc[0]@bus = alu.add(a[1], k#3)` into the controls of its word. */
import { chainedParts, hasRegisters, writePortsOf } from '../../model/core.js';
import type { Bus, Memory, RegisterFile, Unit, View } from '../../model/core.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import * as report from '../../model/diagnostics/listings.js';
import { operandsOf } from '../../model/expression.js';
import { onPort, portName, type Source } from '../../model/program.js';
import { numbered, partNamed, partOf, readOperand, requireShape, requireWire } from './terms.js';
import type { OverBus, Term, Transfer } from './tree.js';
import type { Word } from './word.js';

export function addTransfer(word: Word, { targets, value }: Transfer): void {
  const from = produce(word, value, targets.length > 0);
  for (const target of targets) {
    if ('bus' in target) overBus(word, target, value, from);
    else deliver(word, target, value, from);
  }
}

/** The right-hand side. */
function produce(word: Word, term: Term, taken: boolean): Source {
  const part = partOf(word.core, term);
  if (part.kind === 'input') {
    requireShape(term, part, '');
    word.steer(term.span, part.name);
    // Where the port is chained, each of its readers names it.
    const mode = chainedParts(word.core).includes(part) ? 'chained' : undefined;
    if (word.claim(part.name, term.span, mode)) word.receives.push(part.name);
    return { part: part.name };
  }
  if (part.kind !== 'unit' && part.kind !== 'memory') {
    const source = readOperand(word, term);
    if (!taken) throw badInput(report.goesNowhere(term.span));
    return source;
  }
  requireShape(term, part, ...(part.kind === 'unit' ? [part.owner ? '.op' : '', '.op()'] : ['', '.N', '()', '.N()']));
  const port = part.kind === 'memory' ? portOf(part, term) : 0;
  const name = portName(part.name, port);
  if (!term.operands) {
    if (!taken) throw badInput(report.goesNowhere(term.span));
    if (!word.results.has(name)) word.results.set(name, term.span);
  } else {
    if (part.kind === 'unit') issue(word, part, term);
    else access(word, part, term);
    if (taken && part.latency > 1) throw badInput(report.notYet(term.span, name, part.latency));
  }
  return { part: part.name, ...onPort(port) };
}

/** A register, an immediate or a chained result, for an input that is wired to `sources`. */
function wiredOperand(word: Word, term: Term, to: string, sources: readonly string[]): Source {
  requireWire(term, { part: partOf(word.core, term).name }, to, sources);
  return produce(word, term, true);
}

function issue(word: Word, unit: Unit, { span, member, operands }: Term): void {
  const op = unit.ops.find(({ name }) => name === member!.text);
  const known = unit.ops.map(({ name }) => name);
  if (!op) throw badInput(report.unknownName(member!.span, `an op of \`${unit.name}\``, member!.text, known));
  const read = operandsOf(op.expression);
  const inputs = unit.inputs.filter(({ name }) => read.includes(name));
  if (operands!.length !== inputs.length) {
    const wanted = inputs.map(({ name }) => name);
    throw badInput(report.operandCount(span, `${unit.name}.${op.name}`, wanted, operands!.length));
  }
  word.claim(unit.name, span);
  word.steer(span, unit.name, op.name);
  const sources = inputs.map(
    ({ name, sources }, at) => [name, wiredOperand(word, operands![at], `${unit.name}.${name}`, sources)] as const,
  );
  word.issues.push({ unit: unit.name, op: op.name, operands: new Map(sources) });
}

const portOf = (memory: Memory, { member }: Term): number =>
  member ? numbered(member, memory, 'port', memory.ports) : 0;

function access(word: Word, memory: Memory, term: Term, data?: Source): void {
  const { span, operands } = term;
  const port = portOf(memory, term);
  if (operands!.length !== 1) throw badInput(report.operandCount(span, memory.name, ['address'], operands!.length));
  word.claim(portName(memory.name, port), span);
  word.steer(span, memory.name);
  const address = wiredOperand(word, operands![0], `${memory.name}.address`, memory.address);
  word.accesses.push({ memory: memory.name, ...onPort(port), address, ...(data && { data }) });
}

/** A left-hand side with no bus. */
function deliver(word: Word, target: Term, value: Term, from: Source): void {
  const { core } = word;
  const part = partNamed(core, target.name);
  if (part.kind === 'memory') {
    requireShape(target, part, '()', '.N()');
    requireWire(value, from, `${part.name}.data`, part.data);
    access(word, part, target, from);
  } else if (part.kind === 'output') {
    requireShape(target, part, '');
    requireWire(value, from, part.name, part.from);
    word.claim(part.name, target.span);
    word.steer(target.span, part.name);
    word.sends.push({ port: part.name, from });
  } else if (hasRegisters(part)) {
    requireShape(target, part, '[]', '.N[]');
    if (!part.from.includes(from.part)) {
      const buses = core.buses.filter((bus) => part.from.includes(bus.name) && bus.from.includes(from.part));
      const ways = buses.map(({ name }) => `${part.name}[${target.index!.text}]@${name}`);
      throw badInput(report.noWire(target.span, from.part, part.name, part.from, ways));
    }
    write(word, part, target, from);
  } else throw badInput(report.misused(target.span, part));
}

function overBus(word: Word, { span, term, bus: token }: OverBus, value: Term, from: Source): void {
  const { core } = word;
  const bus: Bus | undefined = core.buses.find(({ name }) => name === token.text);
  const known = core.buses.map(({ name }) => name);
  if (!bus) throw badInput(report.unknownName(token.span, 'a bus', token.text, known));
  requireWire(value, from, bus.name, bus.from);
  const driver = `${portName(from.part, from.port)} ${from.register}`;
  if (word.claim(bus.name, span, driver)) word.drives.push({ bus: bus.name, from });
  if (!term) return;
  const file = partNamed(core, term.name);
  if (!hasRegisters(file)) throw badInput(report.misused(span, file));
  requireShape(term, file, '[]', '.N[]');
  if (!file.from.includes(bus.name)) throw badInput(report.noWire(span, bus.name, file.name, file.from));
  write(word, file, term, { part: bus.name });
}

function write(word: Word, file: RegisterFile | View, { span, member, index }: Term, from: Source): void {
  const register = numbered(index!, file, 'register', file.size);
  const port = member && numbered(member, file, 'write port', writePortsOf(word.core, file));
  word.write(file, { write: { file: file.name, register, from }, port, span });
}
