// Checks that the bundled kernels, sample files and cores equal those in FOLDER/examples, byte for byte.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const [folder] = process.argv.slice(2);
if (folder === undefined || !existsSync(join(folder, 'examples'))) {
  console.error('usage: npm run check:examples -- FOLDER, where FOLDER holds examples/');
  process.exit(2);
}

// The library-*.yaml files are module libraries, not cores.
const names = readdirSync(join(folder, 'examples')).filter((name) => !name.startsWith('library-'));
const differing = names.filter((name) => {
  const bundled = new URL(`../${name.endsWith('.yaml') ? 'targets' : 'kernels'}/${name}`, import.meta.url);
  return !existsSync(bundled) || !readFileSync(bundled).equals(readFileSync(join(folder, 'examples', name)));
});
for (const name of differing) console.error(`${name}: the bundled copy is missing or differs`);
console.log(`${names.length - differing.length} of ${names.length} examples equal their bundled copies`);
process.exitCode = names.length > 0 && differing.length === 0 ? 0 : 1;
