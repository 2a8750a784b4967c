/** The lines of a listing that are written in the syntax of the core's instruction table. */
import type { Core } from '../../model/core.js';
import { badInput } from '../../model/diagnostics/diagnostic.js';
import * as report from '../../model/diagnostics/listings.js';
import { isCoded, operandType, type TableOperand } from '../../model/instruction-table.js';
import { typeName } from '../../model/integers.js';
import { MnemonicReader, sourceText, syntaxText, type Reading } from '../../model/mnemonics.js';
import type { SourceFile, Span } from '../../model/source.js';
import type { Labels } from './layout.js';
import type { Mnemonic } from './tree.js';

const LONGEST = 4096;

export class Mnemonics {
  private readonly reader: MnemonicReader;

  constructor(private readonly core: Core) {
    this.reader = new MnemonicReader(core);
  }

  /** What follows a line's address and labels, unless that is a directive, a row of numbers or nothing. */
  find(file: SourceFile, start: number, line: string): Mnemonic | undefined {
    const [code] = line.slice(0, LONGEST).split('//', 1);
    const first = /^(?:\s*(?:\w+\s*)?:)*\s*/.exec(code)![0].length;
    const text = code.slice(first).trimEnd().replace(/;$/, '');
    if (text === '' || /^[-+.\d]/.test(text)) return undefined;
    return { mnemonic: text, span: { file, start: start + first, end: start + first + text.length } };
  }

  fits({ mnemonic }: Mnemonic): boolean {
    return 'word' in this.reader.read(mnemonic, () => 0);
  }

  wordOf({ mnemonic, span }: Mnemonic, labels: Labels): bigint {
    const reading = this.reader.read(mnemonic, (label) => labels.get(label)?.address);
    if ('word' in reading) return reading.word;
    throw badInput(this.mistake(span, reading));
  }

  private mistake(
    span: Span,
    { nearest, fitting, token, wanted }: Extract<Reading, { fitting: number }>,
  ): ReturnType<typeof report.noInstruction> {
    const { core } = this;
    const describe = (operand: TableOperand): string => {
      if (!isCoded(operand))
        return operand.kind === 'number' ? 'a label or a number' : `a number of type ${typeName(operandType(operand))}`;
      const names = [...operand.codes.values()].map((source) => sourceText(core, source));
      return `one of ${(names.length > 12 ? [...names.slice(0, 8), '...', ...names.slice(-3)] : names).join(', ')}`;
    };
    const detail = wanted && `<${wanted.name}> is ${describe(wanted)}${token ? `, and not \`${token}\`` : ''}`;
    return report.noInstruction(span, core.name, fitting > 0 ? syntaxText(nearest) : undefined, detail);
  }
}
