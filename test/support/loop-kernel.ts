/** Seeded kernels that are one counted loop, whose trip count is anything from 2 up. */
import { Dice } from './dice.js';

export function loopKernelText(seed: number, bits: number): string {
  const dice = new Dice(seed);
  const trips = dice.pick([dice.between(2, 8), dice.between(8, 16), dice.between(16, 40)]);
  const type = `i${bits}`;
  const values = Array.from({ length: trips }, () => dice.value({ bits, signed: true })).join(', ');
  const table = `${dice.pick(['const', 'param'])} h: ${type}[${trips}] = [${values}];`;
  const total = (term: string): string => `y = sat(sum(i in 0..${trips}: ${term}) >> ${bits - 1}, ${type});`;
  const body = dice.pick([
    [table, total('h[i] * x@i')],
    [table, total('h[i] * x@i')],
    [table, total('h[i] * y@(i + 1) + x')],
    [total('x@i * x@(i + 1)')],
    [table, `var t: ${type} = x;`, `for i in 0..${trips} { t = wrap((t >> 1) + h[i], ${type}); }`, 'y = t;'],
    [
      `state w: ${type}[${trips}] = [${values}];`,
      total('w[i] * x@i'),
      `for i in 0..${trips} { w[i] = wrap(w[i] + x@i, ${type}); }`,
    ],
  ]);
  return `kernel k${seed}(in x: ${type}, out y: ${type}) {\n${body.map((line) => `  ${line}\n`).join('')}}\n`;
}
