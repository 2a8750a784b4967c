import { writeStarter } from '../../driver/starter.js';

export function initCommand(folder: string | undefined, { json, c }: { json?: boolean; c?: boolean }): void {
  const files = writeStarter(folder ?? '.', c);
  const kernel = c ? 'filter.c --init setup' : 'filter.sfg';
  if (json) return console.log(JSON.stringify({ format: 1, files }));
  console.log(files.join('\n'));
  console.error(`
Next${folder === undefined ? '' : `, in ${folder}`}:
  microfold compile ${kernel} --target core.yaml --out build --html
  microfold run ${kernel} --input filter.in
  microfold regress --update`);
}
