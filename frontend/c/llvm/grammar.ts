// Generated from llvm.ne by scripts/generate-grammars.ts. Do not edit.
/* eslint-disable */
function id(d: any[]): any {
  return d[0];
}
declare var local: any;
declare var global: any;
declare var binary: any;
declare var predicate: any;
declare var cast: any;
declare var number: any;
declare var simple: any;
declare var numbers: any;
declare var bytes: any;
declare var zero: any;

import { feeding } from './lexer.js';
import { list, POINTER, simpleType, statement, VOID } from './syntax.js';

const lexer: any = feeding([]);

interface NearleyToken {
  value: any;
  [key: string]: any;
}

interface NearleyLexer {
  reset: (chunk: string, info: any) => void;
  next: () => NearleyToken | undefined;
  save: () => any;
  formatError: (token: never) => string;
  has: (tokenType: string) => boolean;
}

interface NearleyRule {
  name: string;
  symbols: NearleySymbol[];
  postprocess?: (d: any[], loc?: number, reject?: {}) => any;
}

type NearleySymbol = string | { literal: any } | { test: (token: any) => boolean };

interface Grammar {
  Lexer: NearleyLexer | undefined;
  ParserRules: NearleyRule[];
  ParserStart: string;
}

const grammar: Grammar = {
  Lexer: lexer,
  ParserRules: [
    { name: 'line', symbols: ['instruction'], postprocess: id },
    {
      name: 'line',
      symbols: [lexer.has('local') ? { type: 'local' } : local, { literal: '=' }, 'instruction'],
      postprocess: ([name, , made]) => ({ ...made, result: name.text }),
    },
    {
      name: 'line',
      symbols: [lexer.has('local') ? { type: 'local' } : local, { literal: '=' }, { literal: 'type' }, 'type'],
      postprocess: ([, , , type]) => statement('type', type, []),
    },
    { name: 'line$subexpression$1', symbols: [{ literal: 'global' }] },
    { name: 'line$subexpression$1', symbols: [{ literal: 'constant' }] },
    { name: 'line$ebnf$1', symbols: ['value'], postprocess: id },
    { name: 'line$ebnf$1', symbols: [], postprocess: () => null },
    {
      name: 'line',
      symbols: [
        lexer.has('global') ? { type: 'global' } : global,
        { literal: '=' },
        'line$subexpression$1',
        'type',
        'line$ebnf$1',
      ],
      postprocess: ([, , [op], type, value]) => statement(op.text, type, value ? [{ type, value }] : []),
    },
    { name: 'line$ebnf$2$macrocall$2', symbols: ['parameter'] },
    { name: 'line$ebnf$2$macrocall$1$ebnf$1', symbols: [] },
    { name: 'line$ebnf$2$macrocall$1$ebnf$1$subexpression$1', symbols: [{ literal: ',' }, 'line$ebnf$2$macrocall$2'] },
    {
      name: 'line$ebnf$2$macrocall$1$ebnf$1',
      symbols: ['line$ebnf$2$macrocall$1$ebnf$1', 'line$ebnf$2$macrocall$1$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'line$ebnf$2$macrocall$1',
      symbols: ['line$ebnf$2$macrocall$2', 'line$ebnf$2$macrocall$1$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    { name: 'line$ebnf$2', symbols: ['line$ebnf$2$macrocall$1'], postprocess: id },
    { name: 'line$ebnf$2', symbols: [], postprocess: () => null },
    {
      name: 'line',
      symbols: [
        { literal: 'define' },
        'type',
        lexer.has('global') ? { type: 'global' } : global,
        { literal: '(' },
        'line$ebnf$2',
        { literal: ')' },
        { literal: '{' },
      ],
      postprocess: ([, type, , , args]) => statement('define', type, (args ?? []).filter(Boolean)),
    },
    { name: 'parameter', symbols: ['argument'], postprocess: id },
    { name: 'parameter', symbols: [{ literal: '...' }], postprocess: () => null },
    {
      name: 'instruction',
      symbols: [lexer.has('binary') ? { type: 'binary' } : binary, 'typed', { literal: ',' }, 'value'],
      postprocess: ([op, a, , value]) => statement(op.text, a.type, [a, { type: a.type, value }]),
    },
    { name: 'instruction$subexpression$1', symbols: [{ literal: 'icmp' }] },
    { name: 'instruction$subexpression$1', symbols: [{ literal: 'fcmp' }] },
    {
      name: 'instruction',
      symbols: [
        'instruction$subexpression$1',
        lexer.has('predicate') ? { type: 'predicate' } : predicate,
        'typed',
        { literal: ',' },
        'value',
      ],
      postprocess: ([[op], test, a, , value]) =>
        statement(op.text, simpleType('i1'), [a, { type: a.type, value }], { predicate: test.text }),
    },
    {
      name: 'instruction',
      symbols: [lexer.has('cast') ? { type: 'cast' } : cast, 'typed', { literal: 'to' }, 'type'],
      postprocess: ([op, a, , type]) => statement(op.text, type, [a]),
    },
    { name: 'instruction$subexpression$2', symbols: [{ literal: 'alloca' }] },
    { name: 'instruction$subexpression$2', symbols: [{ literal: 'load' }] },
    { name: 'instruction$subexpression$2', symbols: [{ literal: 'getelementptr' }] },
    { name: 'instruction$ebnf$1', symbols: [] },
    { name: 'instruction$ebnf$1$subexpression$1', symbols: [{ literal: ',' }, 'typed'] },
    {
      name: 'instruction$ebnf$1',
      symbols: ['instruction$ebnf$1', 'instruction$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'instruction',
      symbols: ['instruction$subexpression$2', 'type', 'instruction$ebnf$1'],
      postprocess: ([[op], type, args]) =>
        statement(
          op.text,
          type,
          args.map((d: any) => d[1]),
        ),
    },
    { name: 'instruction$subexpression$3', symbols: [{ literal: 'store' }] },
    { name: 'instruction$subexpression$3', symbols: [{ literal: 'select' }] },
    { name: 'instruction$subexpression$3', symbols: [{ literal: 'fneg' }] },
    { name: 'instruction$subexpression$3', symbols: [{ literal: 'ret' }] },
    { name: 'instruction$macrocall$2', symbols: ['typed'] },
    { name: 'instruction$macrocall$1$ebnf$1', symbols: [] },
    { name: 'instruction$macrocall$1$ebnf$1$subexpression$1', symbols: [{ literal: ',' }, 'instruction$macrocall$2'] },
    {
      name: 'instruction$macrocall$1$ebnf$1',
      symbols: ['instruction$macrocall$1$ebnf$1', 'instruction$macrocall$1$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'instruction$macrocall$1',
      symbols: ['instruction$macrocall$2', 'instruction$macrocall$1$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    {
      name: 'instruction',
      symbols: ['instruction$subexpression$3', 'instruction$macrocall$1'],
      postprocess: ([[op], args]) => statement(op.text, args[op.text === 'select' ? args.length - 1 : 0].type, args),
    },
    {
      name: 'instruction',
      symbols: [
        { literal: 'extractvalue' },
        'typed',
        { literal: ',' },
        lexer.has('number') ? { type: 'number' } : number,
      ],
      postprocess: ([, a, , at]) =>
        statement('extractvalue', a.type, [a, { type: simpleType('i32'), value: { kind: 'number', text: at.text } }]),
    },
    { name: 'instruction$macrocall$4', symbols: ['incoming'] },
    { name: 'instruction$macrocall$3$ebnf$1', symbols: [] },
    { name: 'instruction$macrocall$3$ebnf$1$subexpression$1', symbols: [{ literal: ',' }, 'instruction$macrocall$4'] },
    {
      name: 'instruction$macrocall$3$ebnf$1',
      symbols: ['instruction$macrocall$3$ebnf$1', 'instruction$macrocall$3$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'instruction$macrocall$3',
      symbols: ['instruction$macrocall$4', 'instruction$macrocall$3$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    {
      name: 'instruction',
      symbols: [{ literal: 'phi' }, 'type', 'instruction$macrocall$3'],
      postprocess: ([, type, all]) =>
        statement(
          'phi',
          type,
          all.map((d: any) => ({ type, value: d[1] })),
          { labels: all.map((d: any) => d[3].text) },
        ),
    },
    { name: 'instruction$ebnf$2', symbols: ['signature'], postprocess: id },
    { name: 'instruction$ebnf$2', symbols: [], postprocess: () => null },
    { name: 'instruction$ebnf$3$macrocall$2', symbols: ['argument'] },
    { name: 'instruction$ebnf$3$macrocall$1$ebnf$1', symbols: [] },
    {
      name: 'instruction$ebnf$3$macrocall$1$ebnf$1$subexpression$1',
      symbols: [{ literal: ',' }, 'instruction$ebnf$3$macrocall$2'],
    },
    {
      name: 'instruction$ebnf$3$macrocall$1$ebnf$1',
      symbols: ['instruction$ebnf$3$macrocall$1$ebnf$1', 'instruction$ebnf$3$macrocall$1$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'instruction$ebnf$3$macrocall$1',
      symbols: ['instruction$ebnf$3$macrocall$2', 'instruction$ebnf$3$macrocall$1$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    { name: 'instruction$ebnf$3', symbols: ['instruction$ebnf$3$macrocall$1'], postprocess: id },
    { name: 'instruction$ebnf$3', symbols: [], postprocess: () => null },
    {
      name: 'instruction',
      symbols: [
        { literal: 'call' },
        'type',
        'instruction$ebnf$2',
        'value',
        { literal: '(' },
        'instruction$ebnf$3',
        { literal: ')' },
      ],
      postprocess: ([, type, , value, , args]) => statement('call', type, [{ type: POINTER, value }, ...(args ?? [])]),
    },
    {
      name: 'instruction',
      symbols: [{ literal: 'br' }, 'label'],
      postprocess: ([, to]) => statement('br', VOID, [], { labels: [to] }),
    },
    {
      name: 'instruction',
      symbols: [{ literal: 'br' }, 'typed', { literal: ',' }, 'label', { literal: ',' }, 'label'],
      postprocess: ([, test, , yes, , no]) => statement('br', VOID, [test], { labels: [yes, no] }),
    },
    { name: 'instruction$ebnf$4', symbols: [] },
    { name: 'instruction$ebnf$4$subexpression$1', symbols: ['typed', { literal: ',' }, 'label'] },
    {
      name: 'instruction$ebnf$4',
      symbols: ['instruction$ebnf$4', 'instruction$ebnf$4$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'instruction',
      symbols: [
        { literal: 'switch' },
        'typed',
        { literal: ',' },
        'label',
        { literal: '[' },
        'instruction$ebnf$4',
        { literal: ']' },
      ],
      postprocess: ([, a, , other, , cases]) =>
        statement('switch', a.type, [a, ...cases.map((d: any) => d[0])], {
          labels: [other, ...cases.map((d: any) => d[2])],
        }),
    },
    {
      name: 'instruction$subexpression$4',
      symbols: [{ literal: 'ret' }, lexer.has('simple') ? { type: 'simple' } : simple],
    },
    { name: 'instruction$subexpression$4', symbols: [{ literal: 'unreachable' }] },
    {
      name: 'instruction',
      symbols: ['instruction$subexpression$4'],
      postprocess: ([[op]]) => statement(op.text, VOID, []),
    },
    {
      name: 'incoming',
      symbols: [
        { literal: '[' },
        'value',
        { literal: ',' },
        lexer.has('local') ? { type: 'local' } : local,
        { literal: ']' },
      ],
    },
    {
      name: 'label',
      symbols: [{ literal: 'label' }, lexer.has('local') ? { type: 'local' } : local],
      postprocess: ([, name]) => name.text,
    },
    { name: 'signature$ebnf$1$macrocall$2$subexpression$1', symbols: ['type'] },
    { name: 'signature$ebnf$1$macrocall$2$subexpression$1', symbols: [{ literal: '...' }] },
    { name: 'signature$ebnf$1$macrocall$2', symbols: ['signature$ebnf$1$macrocall$2$subexpression$1'] },
    { name: 'signature$ebnf$1$macrocall$1$ebnf$1', symbols: [] },
    {
      name: 'signature$ebnf$1$macrocall$1$ebnf$1$subexpression$1',
      symbols: [{ literal: ',' }, 'signature$ebnf$1$macrocall$2'],
    },
    {
      name: 'signature$ebnf$1$macrocall$1$ebnf$1',
      symbols: ['signature$ebnf$1$macrocall$1$ebnf$1', 'signature$ebnf$1$macrocall$1$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'signature$ebnf$1$macrocall$1',
      symbols: ['signature$ebnf$1$macrocall$2', 'signature$ebnf$1$macrocall$1$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    { name: 'signature$ebnf$1', symbols: ['signature$ebnf$1$macrocall$1'], postprocess: id },
    { name: 'signature$ebnf$1', symbols: [], postprocess: () => null },
    { name: 'signature', symbols: [{ literal: '(' }, 'signature$ebnf$1', { literal: ')' }] },
    { name: 'argument', symbols: ['typed'], postprocess: id },
    {
      name: 'argument',
      symbols: ['type', { literal: 'byval' }, { literal: '(' }, 'type', { literal: ')' }, 'value'],
      postprocess: ([type, , , copied, , value]) => ({ type, value, copied }),
    },
    { name: 'typed', symbols: ['type', 'value'], postprocess: ([type, value]) => ({ type, value }) },
    {
      name: 'type',
      symbols: [lexer.has('simple') ? { type: 'simple' } : simple],
      postprocess: ([name]) => simpleType(name.text),
    },
    {
      name: 'type',
      symbols: [lexer.has('local') ? { type: 'local' } : local],
      postprocess: ([name]) => ({ kind: 'named', name: name.text }),
    },
    {
      name: 'type',
      symbols: [
        { literal: '[' },
        lexer.has('number') ? { type: 'number' } : number,
        { literal: 'x' },
        'type',
        { literal: ']' },
      ],
      postprocess: ([, length, , element]) => ({ kind: 'array', length: Number(length.text), element }),
    },
    { name: 'type$ebnf$1$macrocall$2', symbols: ['type'] },
    { name: 'type$ebnf$1$macrocall$1$ebnf$1', symbols: [] },
    { name: 'type$ebnf$1$macrocall$1$ebnf$1$subexpression$1', symbols: [{ literal: ',' }, 'type$ebnf$1$macrocall$2'] },
    {
      name: 'type$ebnf$1$macrocall$1$ebnf$1',
      symbols: ['type$ebnf$1$macrocall$1$ebnf$1', 'type$ebnf$1$macrocall$1$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'type$ebnf$1$macrocall$1',
      symbols: ['type$ebnf$1$macrocall$2', 'type$ebnf$1$macrocall$1$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    { name: 'type$ebnf$1', symbols: ['type$ebnf$1$macrocall$1'], postprocess: id },
    { name: 'type$ebnf$1', symbols: [], postprocess: () => null },
    {
      name: 'type',
      symbols: [{ literal: '{' }, 'type$ebnf$1', { literal: '}' }],
      postprocess: ([, fields]) => ({ kind: 'struct', fields: fields ?? [], isPacked: false }),
    },
    { name: 'type$ebnf$2$macrocall$2', symbols: ['type'] },
    { name: 'type$ebnf$2$macrocall$1$ebnf$1', symbols: [] },
    { name: 'type$ebnf$2$macrocall$1$ebnf$1$subexpression$1', symbols: [{ literal: ',' }, 'type$ebnf$2$macrocall$2'] },
    {
      name: 'type$ebnf$2$macrocall$1$ebnf$1',
      symbols: ['type$ebnf$2$macrocall$1$ebnf$1', 'type$ebnf$2$macrocall$1$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'type$ebnf$2$macrocall$1',
      symbols: ['type$ebnf$2$macrocall$2', 'type$ebnf$2$macrocall$1$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    { name: 'type$ebnf$2', symbols: ['type$ebnf$2$macrocall$1'], postprocess: id },
    { name: 'type$ebnf$2', symbols: [], postprocess: () => null },
    {
      name: 'type',
      symbols: [{ literal: '<{' }, 'type$ebnf$2', { literal: '}>' }],
      postprocess: ([, fields]) => ({ kind: 'struct', fields: fields ?? [], isPacked: true }),
    },
    { name: 'value$subexpression$1', symbols: [lexer.has('local') ? { type: 'local' } : local] },
    { name: 'value$subexpression$1', symbols: [lexer.has('global') ? { type: 'global' } : global] },
    { name: 'value$subexpression$1', symbols: [lexer.has('number') ? { type: 'number' } : number] },
    { name: 'value$subexpression$1', symbols: [lexer.has('numbers') ? { type: 'numbers' } : numbers] },
    { name: 'value$subexpression$1', symbols: [lexer.has('bytes') ? { type: 'bytes' } : bytes] },
    { name: 'value$subexpression$1', symbols: [lexer.has('zero') ? { type: 'zero' } : zero] },
    {
      name: 'value',
      symbols: ['value$subexpression$1'],
      postprocess: ([[token]]) => ({ kind: token.type, text: token.text }),
    },
    { name: 'value$subexpression$2$macrocall$2', symbols: ['typed'] },
    { name: 'value$subexpression$2$macrocall$1$ebnf$1', symbols: [] },
    {
      name: 'value$subexpression$2$macrocall$1$ebnf$1$subexpression$1',
      symbols: [{ literal: ',' }, 'value$subexpression$2$macrocall$2'],
    },
    {
      name: 'value$subexpression$2$macrocall$1$ebnf$1',
      symbols: ['value$subexpression$2$macrocall$1$ebnf$1', 'value$subexpression$2$macrocall$1$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'value$subexpression$2$macrocall$1',
      symbols: ['value$subexpression$2$macrocall$2', 'value$subexpression$2$macrocall$1$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    {
      name: 'value$subexpression$2',
      symbols: [{ literal: '[' }, 'value$subexpression$2$macrocall$1', { literal: ']' }],
    },
    { name: 'value$subexpression$2$macrocall$4', symbols: ['typed'] },
    { name: 'value$subexpression$2$macrocall$3$ebnf$1', symbols: [] },
    {
      name: 'value$subexpression$2$macrocall$3$ebnf$1$subexpression$1',
      symbols: [{ literal: ',' }, 'value$subexpression$2$macrocall$4'],
    },
    {
      name: 'value$subexpression$2$macrocall$3$ebnf$1',
      symbols: ['value$subexpression$2$macrocall$3$ebnf$1', 'value$subexpression$2$macrocall$3$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'value$subexpression$2$macrocall$3',
      symbols: ['value$subexpression$2$macrocall$4', 'value$subexpression$2$macrocall$3$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    {
      name: 'value$subexpression$2',
      symbols: [{ literal: '{' }, 'value$subexpression$2$macrocall$3', { literal: '}' }],
    },
    { name: 'value$subexpression$2$macrocall$6', symbols: ['typed'] },
    { name: 'value$subexpression$2$macrocall$5$ebnf$1', symbols: [] },
    {
      name: 'value$subexpression$2$macrocall$5$ebnf$1$subexpression$1',
      symbols: [{ literal: ',' }, 'value$subexpression$2$macrocall$6'],
    },
    {
      name: 'value$subexpression$2$macrocall$5$ebnf$1',
      symbols: ['value$subexpression$2$macrocall$5$ebnf$1', 'value$subexpression$2$macrocall$5$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'value$subexpression$2$macrocall$5',
      symbols: ['value$subexpression$2$macrocall$6', 'value$subexpression$2$macrocall$5$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    {
      name: 'value$subexpression$2',
      symbols: [{ literal: '<{' }, 'value$subexpression$2$macrocall$5', { literal: '}>' }],
    },
    { name: 'value', symbols: ['value$subexpression$2'], postprocess: ([[, items]]) => ({ kind: 'aggregate', items }) },
    { name: 'value', symbols: ['expression'], postprocess: ([statement]) => ({ kind: 'expression', statement }) },
    { name: 'expression$macrocall$2', symbols: ['typed'] },
    { name: 'expression$macrocall$1$ebnf$1', symbols: [] },
    { name: 'expression$macrocall$1$ebnf$1$subexpression$1', symbols: [{ literal: ',' }, 'expression$macrocall$2'] },
    {
      name: 'expression$macrocall$1$ebnf$1',
      symbols: ['expression$macrocall$1$ebnf$1', 'expression$macrocall$1$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'expression$macrocall$1',
      symbols: ['expression$macrocall$2', 'expression$macrocall$1$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    {
      name: 'expression',
      symbols: [
        { literal: 'getelementptr' },
        { literal: '(' },
        'type',
        { literal: ',' },
        'expression$macrocall$1',
        { literal: ')' },
      ],
      postprocess: ([, , type, , args]) => statement('getelementptr', type, args),
    },
    {
      name: 'expression',
      symbols: [
        lexer.has('cast') ? { type: 'cast' } : cast,
        { literal: '(' },
        'typed',
        { literal: 'to' },
        'type',
        { literal: ')' },
      ],
      postprocess: ([op, , a, , type]) => statement(op.text, type, [a]),
    },
    { name: 'expression$macrocall$4', symbols: ['typed'] },
    { name: 'expression$macrocall$3$ebnf$1', symbols: [] },
    { name: 'expression$macrocall$3$ebnf$1$subexpression$1', symbols: [{ literal: ',' }, 'expression$macrocall$4'] },
    {
      name: 'expression$macrocall$3$ebnf$1',
      symbols: ['expression$macrocall$3$ebnf$1', 'expression$macrocall$3$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'expression$macrocall$3',
      symbols: ['expression$macrocall$4', 'expression$macrocall$3$ebnf$1'],
      postprocess: (d: any) => list(d),
    },
    {
      name: 'expression',
      symbols: [
        lexer.has('binary') ? { type: 'binary' } : binary,
        { literal: '(' },
        'expression$macrocall$3',
        { literal: ')' },
      ],
      postprocess: ([op, , args]) => statement(op.text, args[0].type, args),
    },
  ],
  ParserStart: 'line',
};

export default grammar;
