/**
 * Seeded cores that can run any kernel whose values fit their word: each has an adder, logic, a shifter, a source of
 * constants and a RAM, and a path from every unit to every other. All else is left to chance.
 */
import { stringify } from 'yaml';
import { Dice } from './dice.js';

export function ableCoreText(seed: number, word: number): string {
  const dice = new Dice(seed);
  const some = (entries, chance) => Object.fromEntries(Object.entries(entries).filter(() => dice.chance(chance)));
  const size = () => dice.pick([1, 2, 2, 3, 4, 8]);
  const timing = () => ({ latency: dice.pick([1, 1, 1, 2, 3]), interval: dice.pick([1, 1, 1, 2]) });
  const shared = dice.chance(0.5);
  const [left, right] = shared ? ['r', 'r'] : ['a', 'b'];
  const buses = dice.chance(0.5) ? ['bus'] : ['bus', 'reg'];
  const immediates = { k: `${dice.pick(['i', 'u'])}${dice.pick([4, 6, 8, word])}`, at: 'u8' };
  const files = shared
    ? { r: { size: dice.pick([3, 4, 8, 16]), reads: dice.pick([2, 3, undefined]), writes: dice.pick([1, 2]) } }
    : { a: { size: size() }, b: { size: size() } };
  const operands = { a: left, b: dice.chance(0.7) ? [right, 'k'] : right };
  const ops = {
    add: 'a + b',
    sub: 'a - b',
    and: 'a & b',
    shr: 'a >> (b & 63)',
    ...some(
      { pass: 'b', or: 'a | b', xor: 'a ^ b', shl: 'a << (b & 63)', min: 'min(a, b)', max: 'max(a, b)', abs: 'abs(a)' },
      0.6,
    ),
    ...some(
      { lt: 'a < b', ge: 'a >= b', eq: 'a == b', not: '~a', adds: `sat(a + b, i${word >> 1})`, clz: `clz(a, ${word})` },
      0.4,
    ),
  };
  const units = { alu: { inputs: operands, ops, ...timing() } };
  if (dice.chance(0.3))
    units.signed = { inputs: operands, ops: { add: 'a + b', sub: 'a - b', ...some(ops, 0.5) }, ...timing() };
  if (dice.chance(0.8)) units.mul = { inputs: { a: left, b: right }, ops: { mul: 'a * b' }, ...timing() };
  const memories = { ram: { depth: 256, address: [left, 'at'], data: right, latency: dice.pick([1, 1, 2]) } };
  if (dice.chance(0.6)) memories.rom = { depth: 256, address: dice.chance(0.5) ? 'at' : ['at', right] };
  const producers = [...Object.keys(units), ...Object.keys(memories), 'input', 'k'];
  const registers = Object.fromEntries(Object.entries(files).map(([name, file]) => [name, { ...file, from: buses }]));
  const drivers = Object.fromEntries(
    buses.map((bus, at) => [
      bus,
      { from: producers.filter((_, index) => index % buses.length === at || dice.chance(0.3)) },
    ]),
  );
  if (dice.chance(0.5)) drivers.bus.from.push(left);
  if (dice.chance(0.4)) {
    registers.ptr = { size: dice.pick([2, 4]), type: 'u8', from: ['agu', 'bus'] };
    units.agu = { type: 'u8', inputs: { p: 'ptr', n: 'at' }, ops: { step: 'p + n' } };
    memories.ram.address.push('ptr');
  }
  const formats = dice.pick([
    undefined,
    undefined,
    { compute: ['alu', 'k'], move: ['ram', 'input', 'output', 'k'] },
    { one: ['alu', 'ram'], two: ['ram', 'input'], three: ['input', 'alu'] },
  ]);
  const ports = { inputs: { input: {} }, outputs: { output: { from: dice.pick([left, right]) } } };
  ports.inputs.input = { type: `i${word}` };
  return stringify(
    {
      format: 1,
      name: `core${seed}`,
      word,
      sequencer: { words: 4096 },
      immediates,
      ...ports,
      registers,
      buses: drivers,
      memories,
      units,
      formats,
    },
    { aliasDuplicateObjects: false },
  );
}
