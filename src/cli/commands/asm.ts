import { join } from 'node:path';
import { deriveEncoding } from '../../codegen/encoding/index.js';
import { imageFiles } from '../../codegen/images.js';
import { loadCore } from '../../frontend/targets.js';
import { readSource } from '../../frontend/text.js';
import { assemble } from '../../library/assemble.js';
import { writeFiles } from '../../library/write-files.js';

export function asmCommand(path: string, { target, out, json }: { target: string; out: string; json?: boolean }): void {
  const core = loadCore(target);
  const encoding = deriveEncoding(core);
  const images = assemble(readSource(path), core);
  const files = imageFiles(core, encoding, images);
  writeFiles(out, files);
  const [programWords, { wordBits }, names] = [images.program.length, encoding, [...files.keys()]];
  if (json) {
    const paths = names.map((name) => join(out, name));
    console.log(JSON.stringify({ format: 1, target: core.name, programWords, wordBits, files: paths }));
  } else {
    console.log(`${programWords} word${programWords === 1 ? '' : 's'} of ${wordBits} bits for ${core.name}`);
    console.error(`Wrote ${names.join(', ')} to ${out}`);
  }
}
