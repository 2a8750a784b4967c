/** Finds a core: a file of the user's, or one of the targets that come with the package. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Core } from '../model/core.js';
import { unknownTarget } from '../model/diagnostics/cores.js';
import { badInput } from '../model/diagnostics/diagnostic.js';
import { parseCore } from './core/index.js';
import { readSource } from './text.js';

/** This module may run from src/, dist/ or a bundle, each at its own depth below the package. */
function targetsFolder(): string | undefined {
  for (let folder = dirname(fileURLToPath(import.meta.url)); ; folder = dirname(folder)) {
    if (existsSync(join(folder, 'package.json')) && existsSync(join(folder, 'targets'))) return join(folder, 'targets');
    if (dirname(folder) === folder) return undefined;
  }
}

/** The path of each bundled target, by name and in order of name. */
export function bundledTargets(): Map<string, string> {
  const folder = targetsFolder();
  if (!folder) return new Map();
  const files = readdirSync(folder).filter((file) => file.endsWith('.yaml'));
  return new Map(files.sort().map((file) => [file.slice(0, -'.yaml'.length), join(folder, file)]));
}

/**
 * A bundled target's name always means that target, whatever the working folder holds (`./audio` is a path). Anything
 * else is a path.
 */
export function loadCore(nameOrPath: string): Core {
  if (/[./\\]/.test(nameOrPath)) return parseCore(readSource(nameOrPath));
  const bundled = bundledTargets();
  const path = bundled.get(nameOrPath) ?? nameOrPath;
  if (!existsSync(path) || statSync(path).isDirectory()) throw badInput(unknownTarget(nameOrPath, [...bundled.keys()]));
  return parseCore(readSource(path));
}
