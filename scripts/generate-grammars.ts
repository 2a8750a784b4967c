/** Compiles each nearley grammar into a grammar.ts beside it, so that neither the build nor the product needs nearley's compiler. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';

export const GRAMMARS = ['frontend/listing/listing.ne', 'frontend/c/llvm/llvm.ne'];

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
export const generatedFrom = (grammar: string): string => inProject(join(dirname(grammar), 'grammar.ts'));

export async function generateGrammar(grammar: string): Promise<string> {
  const compiler = createRequire(import.meta.url).resolve('nearley/bin/nearleyc.js');
  const code = execFileSync(process.execPath, [compiler, inProject(grammar)], { encoding: 'utf8' });
  const heading = `// Generated from ${basename(grammar)} by scripts/generate-grammars.ts. Do not edit.\n/* eslint-disable */`;
  const filepath = generatedFrom(grammar);
  return format(`${heading}\n${code.replace(/^\/\/.*\n/gm, '')}`, { ...(await resolveConfig(filepath)), filepath });
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  for (const grammar of GRAMMARS) writeFileSync(generatedFrom(grammar), await generateGrammar(grammar));
