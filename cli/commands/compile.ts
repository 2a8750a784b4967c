import { join, relative } from 'node:path';
import { unusableParts } from '../../codegen/machine/unreachable.js';
import { standardFiles } from '../../driver/standard-files.js';
import { refuseToOverwrite, writeFiles } from '../../driver/write-files.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { inputNeedsTestbench } from '../../model/diagnostics/handover.js';
import { isCPath } from '../../model/kernel-source.js';
import type { PassName } from '../../model/passes.js';
import { compileWith, loadBoth } from '../compile-files.js';
import { summary } from '../compile-summary.js';
import type { CompileFlags } from '../flags.js';

interface CompileCommandFlags extends CompileFlags {
  readonly target: string;
  readonly out: string;
  readonly format?: string;
  readonly testbench?: boolean;
  readonly input?: string;
  readonly html?: string | true;
  readonly dump?: PassName;
}

export async function compileCommand(paths: readonly string[], flags: CompileCommandFlags): Promise<void> {
  const { format, testbench, input, html, dump } = flags;
  if (input !== undefined && !testbench) throw badInput(inputNeedsTestbench());
  // A plain compile loads none of the code for formats and test benches.
  const extras = format !== undefined || testbench ? await import('../../driver/artefacts.js') : undefined;
  const formats = format === undefined ? [] : extras!.parseFormats([format]);
  const { kernel, core } = loadBoth(paths, flags.target, flags);
  const samples =
    input === undefined
      ? undefined
      : (await import('../../frontend/samples/index.js')).readSamples(input, kernel.inputs);
  const compilation = compileWith(kernel, core, flags);
  const files = new Map(
    extras?.compiledFiles(compilation, { formats, testbench: samples ?? testbench }) ?? standardFiles(compilation),
  );
  if (html !== undefined) {
    const { PAGE_NAME, reportPage } = await import('../../driver/html/index.js');
    const name = html === true ? PAGE_NAME : relative(flags.out, html);
    files.set(name, await reportPage(compilation));
  }
  const kept = [input, ...paths.filter(isCPath)].filter((path) => path !== undefined);
  if (kept.length > 0) for (const name of files.keys()) refuseToOverwrite(join(flags.out, name), kept);
  writeFiles(flags.out, files);
  if (!dump) console.log(flags.json ? JSON.stringify(compilation.report) : summary(compilation.report, core));
  else
    console.log(
      compilation.forms[dump]?.().trimEnd() ?? `// The code has no loops, so it did not go through \`${dump}\`.`,
    );
  for (const { part, reason } of unusableParts(core)) console.error(`note: \`${part}\` cannot be used: ${reason}`);
  if (!flags.json) console.error(`\nWrote ${[...files.keys()].join(', ')} to ${flags.out}`);
}
