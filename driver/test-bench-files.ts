/** A test bench for a compiled kernel. The words that it expects are the reference interpreter's. */
import { decodeProgram, deriveEncoding } from '../codegen/encoding/index.js';
import { selfCheckFiles, type PortVectors } from '../hardware/verilog/self-check.js';
import { badInput } from '../model/diagnostics/diagnostic.js';
import { badSampleRow, nothingToCheck } from '../model/diagnostics/handover.js';
import { typeName, wrapTo } from '../model/integers.js';
import type { Kernel, PortWord, Samples } from '../model/kernel.js';
import { interpret } from '../sim/interpreter.js';
import { patience } from '../sim/run.js';
import { longestDelay, passCycles, type Compilation } from './compile.js';
import { stimulus } from './differences.js';

export function testBenchFiles(compilation: Compilation, samples?: Samples): Map<string, string> {
  const { kernel, core, ports, images, report } = compilation;
  const rows = samples ?? stimulus(kernel, 256 + 2 * longestDelay(kernel), 1);
  checkRows(kernel, rows);
  const encoding = deriveEncoding(core);
  const controls = decodeProgram(encoding, images.program).map(({ control }) => control);
  return selfCheckFiles(core, {
    kernel: kernel.name,
    iterations: rows.length,
    cycles: passCycles(core, report),
    longestSilence: patience(core, controls),
    vectors: new Map([
      ...byPort(ports.inputs, kernel.inputs, rows),
      ...byPort(ports.outputs, kernel.outputs, interpret(kernel, rows)),
    ]),
  });
}

function checkRows({ inputs, outputs }: Kernel, rows: Samples): void {
  if (outputs.length === 0) throw badInput(nothingToCheck('outputs'));
  if (rows.length === 0) throw badInput(nothingToCheck('samples'));
  rows.forEach((row, at) => {
    if (row.length !== inputs.length)
      throw badInput(badSampleRow(at, `has ${row.length} values, and the kernel takes ${inputs.length}`));
    const misfit = inputs.find(({ type }, column) => wrapTo(row[column], type) !== row[column]);
    if (misfit) throw badInput(badSampleRow(at, `is out of range for \`${misfit.name}\`: ${typeName(misfit.type)}`));
  });
}

function byPort(
  ports: readonly { name: string }[],
  columns: readonly PortWord[],
  rows: Samples,
): [string, PortVectors][] {
  return [...new Set(ports)].map((port): [string, PortVectors] => {
    const sharing = ports.flatMap((other, column) => (other === port ? [column] : []));
    const turns = sharing.map((column) => ({ name: columns[column].name, signed: columns[column].type.signed }));
    return [port.name, { turns, words: rows.flatMap((row) => sharing.map((column) => row[column])) }];
  });
}
