/** The transfers of one iteration, as the page tells of them. */
import { printTransfer, registerName } from '../../codegen/report/forms.js';
import { reservedKey } from '../../codegen/schedule/dependences.js';
import type { Compilation } from '../compile.js';
import { positionAt, type SourceFile } from '../../model/source.js';
import type { Value } from '../../model/transfer.js';

export interface TransferView {
  /** `acc[0]@alu_bus = alu.add(acc[1], product[0])`. */
  readonly text: string;
  readonly note: string;
  readonly start: number;
  readonly latency: number;
  /** The line and column at which its expression begins, and the expression's length. Line 0 is no line. */
  readonly source: readonly [number, number, number];
  /** The transfers that write the registers it reads. */
  readonly reads: readonly number[];
}

/** The files that the page shows, the kernel's own first, each with the count of lines before it. */
export function shownFiles({ kernel, found }: Compilation): Map<SourceFile, number> {
  const others = found.body.block.transfers.map(({ span }) => span.file).filter(({ isIncluded }) => isIncluded);
  let before = 0;
  return new Map(
    [...new Set([kernel.span.file, ...others])].map((file) => {
      const lines = positionAt(file, file.text.length).line;
      return [file, (before += lines) - lines];
    }),
  );
}

export function transferViews(compilation: Compilation): TransferView[] {
  const [{ body }, files] = [compilation.found, shownFiles(compilation)];
  const { transfers } = body.block;
  const identity = (value: Value): Value | string => (value.reserved === undefined ? value : reservedKey(value));
  const writers = new Map(
    transfers.flatMap(({ destinations }, index) => destinations.map(({ value }) => [identity(value), index] as const)),
  );
  return transfers.map((transfer, index) => {
    const { span, note, template, operands } = transfer;
    const { line, column } = files.has(span.file) ? positionAt(span.file, span.start) : { line: 0, column: 0 };
    const reads = operands.flatMap((operand) =>
      operand.kind === 'register' ? (writers.get(identity(operand.value)) ?? []) : [],
    );
    return {
      text: printTransfer(transfer, (value) => registerName(body, value)),
      note,
      start: body.start[index],
      latency: template.latency,
      source: [line + (files.get(span.file) ?? 0), column, span.end - span.start],
      reads: [...new Set(reads)],
    };
  });
}
