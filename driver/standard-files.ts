/** The files that every `compile` writes, by name. */
import { decode, deriveEncoding } from '../codegen/encoding/index.js';
import { fileStem, imageFiles } from '../codegen/encoding/images.js';
import { flatteningOf } from '../codegen/flatten/index.js';
import { formatListing } from '../codegen/report/listing/index.js';
import { loopName } from '../codegen/report/report.js';
import { verdictOf } from '../codegen/report/verdict.js';
import { generateVerilog } from '../hardware/verilog/index.js';
import type { Core } from '../model/core.js';
import type { Compilation } from './compile.js';

export type Files = ReadonlyMap<string, string | Uint8Array>;

export const verilogFiles = (core: Core): Files => new Map([[`${fileStem(core.name)}.v`, generateVerilog(core)]]);

export function standardFiles({ core, images, microcode, report }: Compilation): Files {
  const heading = [
    `${report.kernel} on ${report.target}: ${report.cycles} cycles an iteration (${verdictOf(report)}), latency ${report.latency}`,
    ...report.loops.map(
      (loop) =>
        `loop ${loopName(loop)}: ${loop.trips} trips, period ${loop.period}, bound ${loop.lowerBound}; ${loop.limit.reason}`,
    ),
    ...report.params.map(({ name, type, memory, address }) => `param ${name}: ${type} is at ${memory}(${address})`),
  ];
  const encoding = deriveEncoding(core);
  const instructions = flatteningOf(core)
    ? images.program.map((word) => decode(encoding, word))
    : microcode.instructions;
  return new Map([
    ...imageFiles(core, encoding, images),
    ['program.lst', formatListing(core, { ...microcode, instructions }, images.memories, heading)],
    ...verilogFiles(core),
    ['report.json', `${JSON.stringify(report, undefined, 2)}\n`],
  ]);
}
