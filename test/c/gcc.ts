/** What gcc makes of C kernels. An entry function must have its inputs before its outputs, and no struct by value. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { groupBy } from '../../model/group-by.js';
import type { Kernel, PortWord, Samples } from '../../model/kernel.js';

export interface NativeRun {
  /** Only its name and its ports are used. */
  readonly kernel: Kernel;
  readonly init?: string;
  readonly rows: Samples;
}

const typeOf = ({ type }: PortWord) => (type.bits === 1 ? '_Bool' : `${type.signed ? '' : 'u'}int${type.bits}_t`);

function driverOf({ kernel, init, rows }: NativeRun): string {
  const [inputs, outputs] = [kernel.inputs, kernel.outputs].map((words) =>
    groupBy<PortWord>(words, ({ port }) => port),
  );
  const variable = ([{ port }]: PortWord[]) => `port_${port}`;
  const result = outputs.find(([{ name }]) => name === 'result');
  const args = [...inputs, ...outputs]
    .filter((words) => words !== result)
    .map((words) => (words[0].name.includes('[') ? `(void *)${variable(words)}` : `${variable(words)}[0]`));
  const each = (words: PortWord[], action: string) => `for (int i = 0; i < ${words.length}; i++) ${action}`;
  return [
    init ? `${init}();` : '',
    `for (int row = 0; row < ${rows.length}; row++) {`,
    ...[...inputs, ...outputs].map((words) => `${typeOf(words[0])} ${variable(words)}[${words.length}] = {0};`),
    ...inputs.map((words) => each(words, `${variable(words)}[i] = next_word();`)),
    `${result ? `${variable(result)}[0] = ` : ''}${kernel.name}(${args.join(', ')});`,
    ...outputs.map((words) =>
      each(words, `fprintf(results, "%ll${words[0].type.signed ? 'd' : 'u'} ", (long long)${variable(words)}[i]);`),
    ),
    `fputs("\\n", results); }`,
  ].join('\n');
}

/** The outputs of each run. `args` may name more files, and folders of headers. */
export function runInGcc(text: string, runs: readonly NativeRun[], args: readonly string[] = []): bigint[][][] {
  const folder = mkdtempSync(join(tmpdir(), 'microfold-gcc-'));
  try {
    const [source, program, results] = ['main.c', 'main', 'results'].map((name) => join(folder, name));
    const main = `#include <stdint.h>\n#include <stdio.h>
      static long long next_word(void) { unsigned long long word; scanf("%llu", &word); return word; }
      int main(int count, char **paths) { FILE *results = fopen(paths[1], "w");\n${runs.map(driverOf).join('\n')}\nreturn fclose(results); }`;
    writeFileSync(source, `${text}\n${main}\n`);
    execFileSync('gcc', ['-w', '-fwrapv', '-fsigned-char', '-ffp-contract=off', source, ...args, '-o', program, '-lm']);
    const input = runs.flatMap(({ rows }) => rows.flat().map((word) => BigInt.asUintN(64, word))).join('\n');
    execFileSync(program, [results], { input, stdio: ['pipe', 'ignore', 'inherit'] });
    const lines = readFileSync(results, 'utf8').split('\n');
    return runs.map(({ rows }) => lines.splice(0, rows.length).map((line) => line.trim().split(' ').map(BigInt)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
