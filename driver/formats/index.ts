/** The images in the formats that other tools load. docs/handover.md describes each. */
import type { Images } from '../../model/program.js';
import type { Encoding } from '../../codegen/encoding/index.js';
import { cHeader, type KernelFacts } from './c-header.js';
import { eeprom } from './eeprom.js';
import { coe, mif } from './fpga.js';
import { fullImages, type FullImage } from './full-image.js';
import { byteAddressedHex, wordAddressedHex } from './intel-hex.js';
import { parseFormats, type ImageFormat } from './names.js';

/** A stem has no dot but before a number, so no ending here can give another image's name. */
const writers: Record<Exclude<ImageFormat, 'c' | 'eeprom'>, [ending: string, write: (image: FullImage) => string]> = {
  ihex: ['.ihex', byteAddressedHex],
  'ihex-word': ['.word.hex', wordAddressedHex],
  mif: ['.mif', mif],
  coe: ['.coe', coe],
};

/** Contents by file name. `formats` are as users spell them. */
export function formatFiles(
  encoding: Encoding,
  images: Images,
  formats: readonly string[],
  kernel?: KernelFacts,
): Map<string, string | Uint8Array> {
  const chosen = parseFormats(formats);
  const full = chosen.length > 0 ? fullImages(encoding, images) : [];
  return new Map(
    chosen.flatMap((format): [string, string | Uint8Array][] => {
      if (format === 'eeprom') return [['program.eeprom', eeprom(full[0])]];
      if (format === 'c') return [['program.h', cHeader(encoding, full, images.program.length, kernel)]];
      const [ending, write] = writers[format];
      return full.map((image) => [image.stem + ending, write(image)]);
    }),
  );
}
