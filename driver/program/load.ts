/** Reads a program that was written elsewhere, to stand in for the compiler's. */
import { deriveEncoding, encode } from '../../codegen/encoding/index.js';
import { bindPorts } from '../../codegen/legalise/ports.js';
import { readListing } from '../../frontend/listing/index.js';
import { Mistakes } from '../../frontend/mistakes.js';
import { readSource } from '../../frontend/text.js';
import type { Core } from '../../model/core.js';
import type { Kernel } from '../../model/kernel.js';
import type { SourceFile, Span } from '../../model/source.js';
import { assemble } from '../assemble.js';
import { readImages, type ImageFiles } from '../read-images.js';
import type { Executable } from '../streams.js';

export interface GivenProgram extends Executable, Pick<ImageFiles, 'found' | 'missing'> {
  readonly path: string;
  /** The statement of a listing by which a word uses a port or the sequencer. A binary has none. */
  readonly statementAt: (address: number, resource: string) => Span | undefined;
}

type Contents = Omit<GivenProgram, 'kernel' | 'core' | 'ports'>;

const IMAGE_NAME = /\.(bin|hex|mem|eeprom)$/i;

export function loadProgram(kernel: Kernel, core: Core, source: string | SourceFile): GivenProgram {
  const contents =
    typeof source === 'string' && IMAGE_NAME.test(source)
      ? fromImages(source, core)
      : fromListing(typeof source === 'string' ? readSource(source) : source, core);
  return { kernel, core, ports: bindPorts(kernel, core), ...contents };
}

function fromListing(file: SourceFile, core: Core): Contents {
  // Only an error asks for a place, so the statements are read again and not kept through a long run.
  const statementAt: Contents['statementAt'] = (address, resource) =>
    readListing(file, core, new Mistakes()).words[address]?.word.claimant(resource);
  return { path: file.path, images: assemble(file, core), found: [], missing: [], statementAt };
}

function fromImages(path: string, core: Core): Contents {
  const { instructions, memories, found, missing } = readImages(path, core);
  const encoding = deriveEncoding(core);
  const filled = core.memories.map(({ name, depth }): [string, bigint[]] => {
    const words = memories.get(name) ?? [];
    return [name, Array.from({ length: depth }, (_, address) => words[address] ?? 0n)];
  });
  const images = { program: instructions.map((each) => encode(encoding, each)), memories: new Map(filled) };
  return { path, images, found, missing, statementAt: () => undefined };
}
