/** `npm run fuzz:c`: compares many random C programs with gcc, and writes each that differs or is refused to a folder. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { judge, roomy } from './judge.js';
import { HEADERS, randomProgram } from './program.js';

const BATCH = 50;

const { values } = parseArgs({
  options: {
    programs: { type: 'string', default: '1000' },
    seed: { type: 'string', default: '1' },
    target: { type: 'string' },
    out: { type: 'string', default: 'build/fuzz' },
  },
});
const [first, count] = [Number(values.seed), Number(values.programs)];
const core = values.target === undefined ? undefined : roomy(values.target);
const features = new Map<string, number>();
let faults = 0;
for (let done = 0; done < count; done += BATCH) {
  const programs = Array.from({ length: Math.min(BATCH, count - done) }, (_, at) => randomProgram(first + done + at));
  for (const { program, fault } of judge(programs, core)) {
    for (const feature of program.features) features.set(feature, (features.get(feature) ?? 0) + 1);
    if (fault === undefined) continue;
    const path = join(values.out, `random-${program.seed}.c`);
    mkdirSync(values.out, { recursive: true });
    writeFileSync(path, HEADERS + program.text);
    console.log(`${path}: ${fault}`);
    faults++;
  }
}
for (const [feature, uses] of [...features].sort()) console.log(`${String(uses).padStart(7)}  use: ${feature}`);
console.log(
  `seeds ${first} to ${first + count - 1}: ${count - faults} of ${count} equal gcc, on ${values.target ?? 'the reference'}`,
);
process.exitCode = faults > 0 ? 1 : 0;
