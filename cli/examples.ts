/** The examples that `--help` shows. */
const examples: Readonly<Record<string, readonly string[]>> = {
  init: ['mydsp', 'cproject --c'],
  compile: [
    'filter.sfg --target voice --out build',
    'filter.sfg --target core.yaml --out build --budget 12 --format mif,c --html',
    'cdsp/filter.c --entry step --init setup -D TAPS=12 --target voice --out cdsp/build',
  ],
  run: ['filter.sfg --input filter.in', 'filter.sfg --input filter.in --output filtered.wav --target core.yaml'],
  verify: ['filter.sfg --target core.yaml', 'filter.sfg --target core.yaml --program build/program.lst'],
  describe: ['voice', 'core.yaml --encoding'],
  verilog: ['core.yaml --out rtl'],
  asm: ['build/program.lst --target core.yaml --out build'],
  disasm: ['build/program.bin --target core.yaml'],
  schedule: ['graph.dot --units mul=2,alu=3'],
  explore: ['area core.yaml', 'trim filter.sfg --target core.yaml --out cores --candidates 2'],
  system: ['h261', 'stereo --budget 40 --out rtl --html'],
  regress: ['--update', '--shard 1/2 --junit cycles.xml'],
};

export const listExamples = (lines: readonly string[]): string =>
  `\nExamples:${lines.map((line) => `\n  microfold ${line}`).join('')}`;

export const examplesOf = (command: string): string =>
  listExamples(examples[command].map((rest) => `${command} ${rest}`));

export const overview = (): string =>
  `\nKERNEL is a .sfg file, or one or more C files.\nCORE is the path of a YAML file, or the name of a bundled target.\n${listExamples(
    ['init', 'compile', 'run', 'verify', 'regress'].map((command) => `${command} ${examples[command][0]}`),
  )}`;
