/** Small changes to a file, of the kinds that slips, bad merges and damaged copies make. */
import fc from 'fast-check';

const words = [
  ...'0 1 -1 2 3 7 63 64 65 255 1024 65536 4294967296 9007199254740993 1e3 1e400 0.5 0,5 1.200 0x 0xffff 0b2 NaN'.split(
    ' ',
  ),
  ...'i1 u1 i64 u1024 q0 q63 q1.0 null true ~ __proto__ constructor toString program module format é 𝑥'.split(' '),
  ...'( ) [ ] { } [] {} , ; : = ? @ # . .. - * / % & | ! < << >> -> " "" \' \\ // /* &a *a <<: --- \t \n \u00a0'.split(
    ' ',
  ),
];

const position = fc.noBias(fc.nat(1 << 20));

export const edit = fc.record({
  kind: fc.noBias(
    fc.constantFrom(
      ...([
        'alike',
        'alike',
        'alike',
        'number',
        'number',
        'replace',
        'insert',
        'delete',
        'copyLine',
        'dropLine',
        'swapLines',
        'cut',
        'byte',
      ] as const),
    ),
  ),
  at: position,
  other: position,
});

export type Edit = typeof edit extends fc.Arbitrary<infer Value> ? Value : never;

const numbers = words.filter((word) => /^-?\d+$/.test(word));

/** `alike` and `number` keep to the syntax, so that many mutants get past the parser. */
function editTokens(text: string, { kind, at, other }: Edit): string {
  const all = [...text.matchAll(/\/\/.*|#\s.*|\w+|[^\w\s]/g)].filter(([token]) => !/^(\/\/|#\s)/.test(token));
  const classOf = (token: string): string =>
    /^\d/.test(token)
      ? 'number'
      : /^[iuq]\d/.test(token)
        ? 'type'
        : /^\w/.test(token)
          ? 'name'
          : /[-+*&|^<>]/.test(token)
            ? 'operator'
            : token;
  const tokens = kind === 'number' ? all.filter(([token]) => classOf(token) === 'number') : all;
  if (tokens.length === 0) return text;
  const { index, 0: old } = tokens[at % tokens.length];
  const alike = all.map(([token]) => token).filter((token) => classOf(token) === classOf(old));
  const choices = kind === 'alike' ? alike : kind === 'number' ? numbers : kind === 'delete' ? [''] : words;
  return (
    text.slice(0, index) + choices[other % choices.length] + text.slice(kind === 'insert' ? index : index + old.length)
  );
}

function editLines(text: string, { kind, at, other }: Edit): string {
  const lines = text.split('\n');
  const [a, b] = [at % lines.length, other % lines.length];
  if (kind === 'copyLine') lines.splice(b, 0, lines[a]);
  else if (kind === 'dropLine') lines.splice(a, 1);
  else [lines[a], lines[b]] = [lines[b], lines[a]];
  return lines.join('\n');
}

export function editBytes(bytes: Buffer, { kind, at, other }: Edit): Buffer {
  if (kind === 'cut' || bytes.length === 0) return bytes.subarray(0, at % (bytes.length + 1));
  const copy = Buffer.from(bytes);
  copy[at % copy.length] ^= kind === 'byte' ? other & 0xff : 1 << (other & 7);
  return copy;
}

export function editText(bytes: Buffer, change: Edit): Buffer {
  if (change.kind === 'cut' || change.kind === 'byte') return editBytes(bytes, change);
  return Buffer.from((/Lines?$/.test(change.kind) ? editLines : editTokens)(bytes.toString(), change));
}
