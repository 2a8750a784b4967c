/** The listing: every control of every word, and the memory images. Comments say where each transfer comes from. */
import type { Core } from '../model/core.js';
import { portName, type Images, type Instruction, type Source } from '../model/program.js';
import { lineOf, type Span } from '../model/source.js';
import type { Microcode, Slot } from './fold.js';

/** One line of a word: what is issued or moved, and the registers that take the result in this same cycle. */
interface Line {
  readonly part: string;
  readonly text: string;
  readonly targets: string[];
}

function linesOf(core: Core, instruction: Instruction): Line[] {
  const source = ({ part, register, port }: Source): string =>
    register !== undefined
      ? `${part}[${register}]`
      : instruction.immediates.has(part)
        ? `${part}#${instruction.immediates.get(part)}`
        : portName(part, port);
  const line = (part: string, text: string): Line => ({ part, text, targets: [] });
  const lines = [
    ...instruction.receives.map((port) => line(port, port)),
    ...instruction.issues.map(({ unit, op, operands }) => {
      const { inputs } = core.units.find(({ name }) => name === unit)!;
      return line(
        unit,
        `${unit}.${op}(${inputs
          .flatMap(({ name }) => operands.get(name) ?? [])
          .map(source)
          .join(', ')})`,
      );
    }),
    ...instruction.accesses.map(({ memory, port, address, data }) =>
      line(portName(memory, port), `${portName(memory, port)}(${source(address)})${data ? ` = ${source(data)}` : ''}`),
    ),
    ...instruction.sends.map(({ port, from }) => line(port, `${port} = ${source(from)}`)),
  ];
  const writing = new Set(
    instruction.accesses.filter(({ data }) => data).map(({ memory, port }) => portName(memory, port)),
  );
  const take = (from: Source, target: string): void => {
    const part = core.parts.get(from.part)!;
    const name = portName(from.part, from.port);
    const atOnce = part.kind === 'input' || ('latency' in part && part.latency === 1 && !writing.has(name));
    let carrier = lines.find((one) => (atOnce ? one.part === name : one.text === source(from)));
    if (!carrier) lines.push((carrier = line('', source(from))));
    carrier.targets.push(target);
  };
  for (const { file, register, from } of instruction.writes) {
    const drive = instruction.drives.find(({ bus }) => bus === from.part);
    take(drive?.from ?? from, `${file}[${register}]${drive ? `@${drive.bus}` : ''}`);
  }
  for (const { bus, from } of instruction.drives)
    if (!instruction.writes.some((write) => write.from.part === bus)) take(from, `@${bus}`);
  return lines;
}

function excerpt({ file, start, end }: Span): string {
  const text = file.text.slice(start, Math.min(end, start + 400)).replace(/\s+/g, ' ');
  return text.length > 56
    ? `${text.slice(0, 26)} ... ${file.text
        .slice(Math.max(start, end - 100), end)
        .replace(/\s+/g, ' ')
        .slice(-25)}`
    : text;
}

function commentOn(line: Line, slots: Slot[], folded: boolean): string {
  const at = slots.findIndex(({ transfer: { template }, port }) =>
    template.kind === 'move'
      ? line.part === '' && line.text.split(/[[#]/)[0] === template.part.name
      : line.part === portName(template.part.name, port),
  );
  if (at < 0) return '';
  const [{ transfer, stage }] = slots.splice(at, 1);
  const { span, note } = transfer;
  return `// ${folded ? `stage ${stage}, ` : ''}line ${lineOf(span)}: ${note === '' ? excerpt(span) : `${note}  (${excerpt(span)})`}`;
}

function imageLines(name: string, words: readonly bigint[]): string[] {
  const rows: string[] = [];
  for (let address = 0; address < words.length; address += 8) {
    const row = words.slice(address, address + 8);
    if (row.some((word) => word !== 0n)) rows.push(`${String(address).padStart(4)}: ${row.join(' ')}`);
  }
  return rows.length > 0 ? ['', `.image ${name}`, ...rows] : [];
}

export function formatListing(
  core: Core,
  microcode: Microcode,
  memories: Images['memories'],
  heading: readonly string[],
): string {
  const { instructions, slots, prologueStart, loopStart } = microcode;
  const folded = slots.some((word) => word.some(({ stage }) => stage > 0));
  const words = instructions.map((instruction, address) => {
    const left = [...slots[address]];
    const lines = linesOf(core, instruction).map((line) => [
      line.targets.length > 0 ? `${line.targets.join(', ')} = ${line.text}` : line.text,
      commentOn(line, left, folded),
    ]);
    const { control } = instruction;
    if (control)
      lines.push([control.kind === 'jump' ? `.jump ${control.target}` : `.loop ${control.count}, ${control.last}`, '']);
    return lines.length > 0 ? lines : [['', '']];
  });
  const width = Math.min(
    64,
    words.flat().reduce((widest, [code]) => Math.max(widest, code.length), 0),
  );
  const sections = new Map([
    [0, 'start-up'],
    [prologueStart, 'prologue'],
    [loopStart, 'loop'],
  ]);
  const program = words.flatMap((lines, address) => [
    ...(sections.has(address) ? ['', `// ${sections.get(address)}`] : []),
    ...lines.map(([code, comment], at) =>
      `${(at === 0 ? `${address}:` : '').padStart(5)} ${code.padEnd(width)}  ${comment}`.trimEnd(),
    ),
  ]);
  const images = [...memories].flatMap(([name, image]) => imageLines(name, image));
  return [
    ...heading.map((line) => `// ${line}`),
    '.format 1',
    `.target ${core.name}`,
    '',
    '.program',
    ...program,
    ...images,
    '',
  ].join('\n');
}
