import { encodingYaml } from '../../codegen/encoding/notation.js';
import { loadCore } from '../../frontend/targets.js';
import { describe, type Description } from '../../driver/describe.js';
import { groupBy } from '../../model/group-by.js';
import { formatTable } from '../table.js';
import { tableInFull, tableOutline } from '../table-text.js';

type Rows = (string | number)[][];
type Template = Description['templates'][number];

const section = (title: string, rows: Rows): string => `${title}\n${rows.length > 0 ? formatTable(rows) : '  none'}`;

const destinationsText = ({ destinations, chained = [] }: Pick<Template, 'destinations' | 'chained'>): string =>
  [
    ...destinations.map(({ file, bus }) => (bus === undefined ? file : `${file}@${bus}`)),
    ...chained.map((part) => `${part} (chained)`),
  ].join(', ');

const operandsText = ({ inputs }: Template): string =>
  inputs
    .map(({ name, sources, cycle }) => `${name}: ${sources.join('|')}${cycle ? ` in cycle ${cycle}` : ''}`)
    .join(', ');

function templatesText({ templates, table }: Description): string {
  const title = `RT templates (${templates.length})`;
  if (!table) {
    const rows = templates.map((one) => [
      one.name,
      one.expression ?? '',
      operandsText(one),
      one.latency,
      one.interval,
      destinationsText(one),
    ]);
    return section(title, [['template', 'result', 'operands', 'latency', 'interval', 'destinations'], ...rows]);
  }
  // A real chip has long expressions and long lists of destinations, so each is the last column of a table.
  const [ops, others] = [true, false].map((isOp) =>
    templates.filter(({ expression }) => (expression !== undefined) === isOp),
  );
  return [
    `${title}, each of one cycle`,
    formatTable([
      ['op', 'operands', 'destinations', 'result'],
      ...ops.map((one) => [one.name, operandsText(one), destinationsText(one), one.expression!]),
    ]),
    '',
    formatTable([
      ['transfer', 'operands; destinations'],
      ...others.map((one) => [one.name, [operandsText(one), destinationsText(one)].filter(Boolean).join('; ')]),
    ]),
  ].join('\n');
}

/** A row for each op that has any, and a column for each result. */
function resultSections({ templates }: Description): string[] {
  const ops = templates.filter(({ results }) => results);
  return groupBy(ops, ({ name }) => name.split('.')[0]).map((own) => {
    const columns = groupBy(
      own.flatMap(({ results }) => results!),
      ({ name }) => name,
    ).map(([first]) => first);
    return section(`Further results of ${own[0].name.split('.')[0]}`, [
      ['template', ...columns.map((column) => `${column.name} > ${destinationsText(column) || 'nothing'}`)],
      ...own.map(({ name, results }) => [
        name,
        ...columns.map((column) => results!.find((one) => one.name === column.name)?.expression ?? ''),
      ]),
    ]);
  });
}

/** Only of the features that the core has. */
function featureSections({ views, conditions, rotating = [], fixedPass, distinctEnds }: Description): string[] {
  const viewRows = views?.map(({ name, file, bits, type, writable, extend }) => [
    name,
    file,
    bits,
    type,
    !writable ? 'none: it is only read' : extend ? 'fills the bits above too' : 'keeps the other bits',
  ]);
  const rules = [
    ...(fixedPass ? [`every pass runs through all ${fixedPass} words, and wraps round with no jump`] : []),
    ...(distinctEnds ? ['no two loops may end at the same word'] : []),
    ...rotating.map(
      ({ memory, direction }) =>
        `${memory} rotates ${direction}: a word written at a is read at a ${direction === 'down' ? '+' : '-'} 1 in the next pass`,
    ),
  ];
  return [
    ...(viewRows ? [section('Views', [['view', 'of', 'bits', 'type', 'a write'], ...viewRows])] : []),
    ...(conditions
      ? [
          section(
            'Conditions',
            conditions.map(({ name, expression }) => [name, expression]),
          ),
        ]
      : []),
    ...(rules.length > 0
      ? [
          section(
            'Sequencing',
            rules.map((rule) => [rule]),
          ),
        ]
      : []),
  ];
}

function conflictRows({ conflicts }: Description): (string | number)[][] {
  return conflicts.vertices.map(({ name, offset }) => {
    const edges = conflicts.edges.filter(({ between }) => between.includes(name));
    return [name, offset, edges.length, [...new Set(edges.flatMap(({ over }) => over))].join(', ')];
  });
}

/** What each field is for goes in a comment, so that the text can be pasted into a core as it stands. */
function wordYaml({ encoding, fields }: Description): string {
  const notes = fields.map(({ name, meaning, formats }): [string, string] => [
    name,
    formats ? `${meaning}, in ${formats.join(', ')}` : meaning,
  ]);
  return encodingYaml(encoding, new Map(notes));
}

function hostRows({ regions }: NonNullable<Description['host']>): (string | number)[][] {
  const rows = regions.map(({ memory, base, words, wordBits, slices, stride }) => [
    memory,
    `0x${base.toString(16)}`,
    words,
    wordBits,
    slices,
    stride,
  ]);
  return [['memory', 'base', 'words', 'bits', 'slices', 'stride'], ...rows];
}

function memoriesText({ memories }: Description): string {
  const rows = memories.map(({ memory, words, wordBits, ports, writePorts, read, fpga, asic }) => [
    memory,
    words,
    wordBits,
    ports,
    writePorts,
    read,
    fpga,
    asic,
  ]);
  return [
    'Memories, and what synthesis can make of them',
    formatTable([['memory', 'words', 'bits', 'ports', 'writing', 'read', 'FPGA', 'ASIC'], ...rows]),
    ...memories.flatMap(({ memory, advice }) => (advice.length > 0 ? `  ${memory}: ${advice.join('; ')}` : [])),
  ].join('\n');
}

function asText(description: Description): string {
  const { name, conflicts, cliques, wordBits, table, host, unreachable } = description;
  return [
    `Core ${name}`,
    templatesText(description),
    ...resultSections(description),
    ...featureSections(description),
    section(`Conflict graph (${conflicts.vertices.length} vertices, ${conflicts.edges.length} edges)`, [
      ['vertex', 'offset', 'edges', 'over'],
      ...conflictRows(description),
    ]),
    section(
      `Cliques (${cliques.length}): one of each in a cycle`,
      cliques.map((members) => [members.join(', ')]),
    ),
    ...(table
      ? [tableOutline(table, wordBits)]
      : [
          section(
            'Limits that are not pairwise',
            conflicts.limits.map(({ resource, copies }) => [resource, `at most ${copies} in a cycle`]),
          ),
          `Instruction word (${wordBits} bits)\n${wordYaml(description)}`,
        ]),
    memoriesText(description),
    ...(host
      ? [section(`Host port (${host.addressBits} address bits, ${host.dataBits} data bits)`, hostRows(host))]
      : []),
    section(
      'Unreachable parts',
      unreachable.map(({ part, reason }) => [part, reason]),
    ),
  ].join('\n\n');
}

/** Issues are boxes and deliveries ellipses. An edge that only the formats or the table make is dashed. */
function asDot({ name, conflicts, table }: Description): string {
  const dashed = table ? 'table' : 'format';
  const quoted = JSON.stringify;
  const vertices = conflicts.vertices.map((vertex) => {
    const label = vertex.offset > 0 ? `${vertex.name} (+${vertex.offset})` : vertex.name;
    return `  ${quoted(vertex.name)} [label=${quoted(label)}, shape=${vertex.name.includes('>') ? 'ellipse' : 'box'}];`;
  });
  const edges = conflicts.edges.map(
    ({ between: [a, b], over }) =>
      `  ${quoted(a)} -- ${quoted(b)} [tooltip=${quoted(over.join(', '))}${over[0] === dashed ? ', style=dashed' : ''}];`,
  );
  return [`graph ${quoted(name)} {`, ...vertices, ...edges, '}'].join('\n');
}

export function describeCommand(
  target: string,
  { json, dot, encoding }: { json?: boolean; dot?: boolean; encoding?: boolean },
): void {
  const description = describe(loadCore(target));
  const { table, wordBits } = description;
  if (encoding && json) console.log(JSON.stringify({ encoding: description.encoding, table }));
  else if (encoding) console.log(table ? tableInFull(table, wordBits) : wordYaml(description));
  else console.log(json ? JSON.stringify(description) : dot ? asDot(description) : asText(description));
}
