/** The image formats, and what users may call them. */
import { badInput } from '../../model/diagnostics/diagnostic.js';
import { unknownFormat } from '../../model/diagnostics/handover.js';
import { didYouMean } from '../../model/diagnostics/suggest.js';

const aliases = {
  ihex: ['intel-hex', 'intelhex', 'intel', 'ihx', 'ihex-byte', 'intel-hex-byte'],
  'ihex-word': ['ihexword', 'intel-hex-word', 'intel-word', 'quartus-hex'],
  mif: ['quartus-mif', 'altera-mif'],
  coe: ['xilinx', 'xilinx-coe', 'vivado'],
  c: ['h', 'header', 'c-header', 'cheader'],
  eeprom: ['eprom', 'e2prom', 'eep', 'prom', 'eeprom-bin', 'big-endian', 'bin-be', 'be-bin'],
} as const satisfies Record<string, readonly string[]>;

export type ImageFormat = keyof typeof aliases;

export const imageFormats = Object.keys(aliases) as readonly ImageFormat[];

const bySpelling = new Map(
  imageFormats.flatMap((format) => [format, ...aliases[format]].map((name): [string, ImageFormat] => [name, format])),
);

/** Each format once, in a fixed order. An entry may itself be a list with commas. */
export function parseFormats(names: readonly string[]): ImageFormat[] {
  const given = names.flatMap((list) => list.split(',')).map((name) => name.trim());
  const spelling = (name: string): string => name.toLowerCase().replace(/^\./, '').replace(/[_ ]/g, '-');
  const named = given.some((name) => name !== '') ? given.filter((name) => name !== '') : given.slice(0, 1);
  const unknown = named.filter((name) => !bySpelling.has(spelling(name)));
  if (unknown.length > 0)
    throw badInput(...unknown.map((name) => unknownFormat(name, imageFormats, didYouMean(name, bySpelling.keys()))));
  return imageFormats.filter((format) => named.some((name) => bySpelling.get(spelling(name)) === format));
}
