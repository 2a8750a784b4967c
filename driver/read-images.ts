/** Reads a `program.bin`, `program.hex` or `program.eeprom`, and the memory images beside it. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { decode, deriveEncoding } from '../codegen/encoding/index.js';
import { fileStem, imageNames } from '../codegen/encoding/images.js';
import { setUpFaults } from '../codegen/encoding/set-up.js';
import { limits } from '../frontend/limits.js';
import { readBinary, readHex } from '../frontend/listing/image-files.js';
import { Mistakes } from '../frontend/mistakes.js';
import { readBytes, readSource } from '../frontend/text.js';
import type { Core } from '../model/core.js';
import { badInput, MicrofoldError } from '../model/diagnostics/diagnostic.js';
import { badForever, illegalWord, noCount, noWords } from '../model/diagnostics/listings.js';
import { wrapTo } from '../model/integers.js';
import type { Control, Instruction, SetUp } from '../model/program.js';
import type { Span } from '../model/source.js';

export interface ImageFiles {
  readonly instructions: readonly Instruction[];
  /** Only those that were found, each as far as its file goes. */
  readonly memories: ReadonlyMap<string, readonly bigint[]>;
  /** The memory images beside the program that were read, and those that were not there. */
  readonly found: readonly string[];
  readonly missing: readonly string[];
}

export function readImages(path: string, core: Core): ImageFiles {
  const instructions = readProgram(path, core);
  const names = imageNames(core);
  const memories = new Map<string, bigint[]>();
  const [found, missing]: string[][] = [[], []];
  for (const { name, type, depth } of core.memories) {
    const { file } = names.get(name)!;
    // The image of a memory such as `aux` may also have the memory's bare name.
    const paths = [file, file.replace(fileStem(name), name)].map((each) => join(dirname(path), each));
    const beside = paths.find(existsSync) ?? paths[0];
    if (!existsSync(beside)) {
      missing.push(beside);
      continue;
    }
    const words = readHex(readSource(beside), { name, bits: type.bits, capacity: depth });
    memories.set(
      name,
      words.map((word) => wrapTo(word?.bits ?? 0n, type)),
    );
    found.push(beside);
  }
  return { instructions, memories, found, missing };
}

const addressIn = (order: Control | SetUp | undefined): number =>
  !order || order.kind === 'count' ? 0 : order.kind === 'jump' ? order.target : order.last;

function readProgram(path: string, core: Core): Instruction[] {
  const encoding = deriveEncoding(core);
  const shape = { name: 'program', bits: encoding.wordBits, capacity: core.sequencer.words };
  const [binary, isEeprom] = [/\.bin$/i.test(path), /\.eeprom$/i.test(path)];
  const inBinary = (): bigint[] => {
    const bytes = readBytes(path, limits.textBytes);
    // Backwards, big-endian words are little-endian ones.
    return isEeprom ? readBinary(path, bytes.toReversed(), shape).reverse() : readBinary(path, bytes, shape);
  };
  const words: { bits: bigint; span?: Span }[] =
    binary || isEeprom
      ? inBinary().map((bits) => ({ bits }))
      : readHex(readSource(path), shape).map((word) => word ?? { bits: encoding.nop });
  if (words.length === 0) throw badInput(noWords(path));

  const mistakes = new Mistakes();
  const known = new Map<bigint, Instruction>();
  for (const [address, { bits, span }] of words.entries()) {
    try {
      if (!known.has(bits)) known.set(bits, decode(encoding, bits));
    } catch (error) {
      if (!(error instanceof MicrofoldError)) throw error;
      mistakes.add(illegalWord(path, address, span, error.diagnostics[0]));
    }
  }
  mistakes.throwIfAny();
  const instructions = words.map(({ bits }) => known.get(bits)!);
  for (const { address, kind } of setUpFaults(instructions))
    mistakes.add((kind === 'count' ? noCount : badForever)(words[address].span, address));
  mistakes.throwIfAny();
  if (binary) return instructions;

  // Any other image is filled up with NOPs. Those that no jump or loop names are not part of the program.
  const last = instructions.reduce(
    (most, { setUp, control }) => Math.max(most, addressIn(setUp ?? control)),
    words.findLastIndex(({ bits }) => bits !== encoding.nop),
  );
  return instructions.slice(0, Math.max(0, last) + 1);
}
