/** From an instruction of a flattened core to what it asks of the real one. */
import { routeOf, type Core, type Unit } from '../../model/core.js';
import type { Drive, Instruction, Issue, Source, Write } from '../../model/program.js';
import type { Built } from './build.js';
import { inputsOf } from './expressions.js';
import type { Meaning } from './forms.js';
import type { Holders } from './holders.js';

export interface Lifted {
  readonly instruction: Instruction;
  /** The registers that it may spoil. */
  readonly dead: readonly Source[];
}

export function lift(real: Core, { core, meanings }: Built, holders: Holders, word: Instruction): Lifted {
  const immediates = new Map<string, bigint>();
  const issueTo = (unit: string): Issue => word.issues.find((issue) => issue.unit === unit)!;
  /** The same for all ops of a unit, as far as its result goes. */
  const meaningOf = (unit: string, op = (core.parts.get(unit) as Unit).ops[0].name): Meaning =>
    meanings.get(`${unit}.${op}`)!;
  const sourceOf = (source: Source): Source => {
    const { part: name, register } = source;
    const [own, field] = [holders.classes.get(name), holders.fields.get(name)];
    if (own) return { part: own.part, register: own.registers[register!] };
    if (field)
      return (immediates.set(field.part, word.immediates.get(name)! << BigInt(field.shift)), { part: field.part });
    if (holders.isChain(name)) return sourceOf(word.writes.find(({ file }) => file === name)!.from);
    if (core.parts.get(name)!.kind !== 'unit') return source;
    const meaning = meaningOf(name);
    const [operand] = meaning.kind === 'op' ? [] : issueTo(name).operands.values();
    if (meaning.kind === 'op') return { part: meaning.result.name };
    return meaning.kind === 'view read' ? { ...sourceOf(operand), part: meaning.view.name } : sourceOf(operand);
  };

  let condition: string | undefined;
  const issues = new Map<string, Issue>();
  for (const { unit, op, operands } of word.issues) {
    const meaning = meaningOf(unit, op);
    if (meaning.kind !== 'op') continue;
    const owner = real.parts.get(meaning.result.owner ?? meaning.result.name) as Unit;
    const free = [...operands.values()];
    const sources = inputsOf(meaning, owner).map(({ name }, at): [string, Source] => {
      const given = meaning.inputs[at];
      if (typeof given === 'number') return [name, sourceOf(free.shift()!)];
      if (given.constant !== undefined) immediates.set(given.source.part, given.constant);
      return [name, given.source];
    });
    condition ??= meaning.condition?.name;
    issues.set(owner.name, { unit: owner.name, op: meaning.op, operands: new Map(sources) });
  }

  const drives: Drive[] = word.drives.map(({ bus, from }) => ({ bus, from: sourceOf(from) }));
  const registerOf = ({ file, register }: Write): Source => sourceOf({ part: file, register });
  const writes = word.writes.flatMap((write): Write[] => {
    if (write.isDead || holders.isChain(write.file)) return [];
    const [{ part, register }, from] = [registerOf(write), sourceOf(write.from)];
    const meaning = core.parts.get(write.from.part)!.kind === 'unit' && meaningOf(write.from.part);
    if (!meaning || meaning.kind !== 'view write') return [{ file: part, register: register!, from }];
    const route = routeOf(real, from.part, meaning.view)!;
    if (route !== from.part) drives.push({ bus: route, from });
    return [{ file: meaning.view.name, register: register!, from: route === from.part ? from : { part: route } }];
  });
  const instruction: Instruction = {
    immediates,
    issues: [...issues.values()],
    accesses: word.accesses.map(({ address, data, ...access }) => ({
      ...access,
      address: sourceOf(address),
      ...(data && { data: sourceOf(data) }),
    })),
    receives: [...new Set(word.receives)],
    sends: word.sends.map(({ port, from }) => ({ port, from: sourceOf(from) })),
    drives,
    writes,
    ...(condition && { condition }),
    ...(word.control && { control: word.control }),
  };
  return { instruction, dead: word.writes.filter(({ isDead }) => isDead).map(registerOf) };
}
