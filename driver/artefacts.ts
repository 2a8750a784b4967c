/** The files that `compile`, `asm` and `verilog` write, by name. */
import { deriveEncoding } from '../codegen/encoding/index.js';
import type { KernelFacts } from './formats/c-header.js';
import { formatFiles } from './formats/index.js';
import { imageFiles } from '../codegen/encoding/images.js';
import type { Core } from '../model/core.js';
import type { Samples } from '../model/kernel.js';
import type { Images } from '../model/program.js';
import { passCycles, type Compilation } from './compile.js';
import { standardFiles, type Files } from './standard-files.js';
import { testBenchFiles } from './test-bench-files.js';

export { imageFormats, parseFormats, type ImageFormat } from './formats/names.js';
export { verilogFiles, type Files } from './standard-files.js';

export interface FileOptions {
  /** More image formats, by any of their names. */
  readonly formats?: readonly string[];
  /** Add a self-checking Verilog test bench: for these samples, or with `true` for corner and random ones. */
  readonly testbench?: boolean | Samples;
}

export function compiledFiles(compilation: Compilation, { formats = [], testbench }: FileOptions = {}): Files {
  const { core, images } = compilation;
  return new Map([
    ...standardFiles(compilation),
    ...formatFiles(deriveEncoding(core), images, formats, factsOf(compilation)),
    ...(testbench ? testBenchFiles(compilation, testbench === true ? undefined : testbench) : []),
  ]);
}

export function assembledFiles(core: Core, images: Images, { formats = [] }: Pick<FileOptions, 'formats'> = {}): Files {
  const encoding = deriveEncoding(core);
  return new Map([...imageFiles(core, encoding, images), ...formatFiles(encoding, images, formats)]);
}

const factsOf = ({ core, report, params }: Compilation): KernelFacts => ({
  name: report.kernel,
  cycles: passCycles(core, report),
  params: params.map(({ array: { name, type, shape }, memory, address }) => ({
    name,
    memory: memory.name,
    address,
    type,
    shape,
  })),
});
