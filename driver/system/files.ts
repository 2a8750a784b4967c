/** The files that `system --out` writes, by name. */
import { imageFiles } from '../../codegen/encoding/images.js';
import { decodeProgram, deriveEncoding } from '../../codegen/encoding/index.js';
import { formatListing } from '../../codegen/report/listing/index.js';
import { fileOf, generateSystemVerilog } from '../../hardware/system/index.js';
import type { System } from '../../model/system.js';
import type { BuiltPoint } from '../../system/index.js';

export function systemFiles(system: System, { design, programs }: BuiltPoint): Map<string, string | Uint8Array> {
  const files = new Map<string, string | Uint8Array>([[`${design.name}.v`, generateSystemVerilog(design)]]);
  design.cores.forEach((instance, at) => {
    const { core, images, tasks, report } = programs[at];
    const encoding = deriveEncoding(core);
    const names = tasks.map((task) => system.tasks[task].name).join(', ');
    const heading = [
      `${names} on ${instance.name}: ${report.cycles} cycles an iteration (${report.status})`,
      ...report.params.map(({ name, type, memory, address }) => `param ${name}: ${type} is at ${memory}(${address})`),
    ].map((line) => line.replace(/\s/g, ' '));
    const instructions = decodeProgram(encoding, images.program);
    files.set(fileOf(design, instance, 'program.lst'), formatListing(core, { instructions }, images.memories, heading));
    for (const [name, contents] of imageFiles(core, encoding, images))
      files.set(fileOf(design, instance, name), contents);
  });
  return files;
}
