/** A pair as two files, `NAME.sfg` and `NAME.yaml`. The kernel's first line is a comment that holds the options. */
import { readFileSync, writeFileSync } from 'node:fs';
import type { Pair } from './pairs.js';

export function writePair(stem: string, { kernel, core, options, refusal }: Pair): void {
  writeFileSync(`${stem}.sfg`, `// ${JSON.stringify({ ...options, refusal })}\n${kernel}`);
  writeFileSync(`${stem}.yaml`, core);
}

export function readPair(stem: string): Pair {
  const [first, ...rest] = readFileSync(`${stem}.sfg`, 'utf8').split('\n');
  const { refusal, ...options } = JSON.parse(first.slice('//'.length));
  return { kernel: rest.join('\n'), core: readFileSync(`${stem}.yaml`, 'utf8'), options, refusal };
}
