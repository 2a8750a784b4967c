// Generated from listing.ne by scripts/generate-grammars.ts. Do not edit.
/* eslint-disable */
function id(d: any[]): any {
  return d[0];
}

import { name, number } from './lexer.js';
import * as make from './tree.js';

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
  Lexer: undefined,
  ParserRules: [
    { name: 'line$ebnf$1', symbols: [] },
    { name: 'line$ebnf$1', symbols: ['line$ebnf$1', 'opener'], postprocess: (d) => d[0].concat([d[1]]) },
    { name: 'line$ebnf$2', symbols: ['body'], postprocess: id },
    { name: 'line$ebnf$2', symbols: [], postprocess: () => null },
    { name: 'line', symbols: ['line$ebnf$1', 'line$ebnf$2'], postprocess: make.line },
    { name: 'opener$ebnf$1$subexpression$1', symbols: [number] },
    { name: 'opener$ebnf$1$subexpression$1', symbols: [name] },
    { name: 'opener$ebnf$1', symbols: ['opener$ebnf$1$subexpression$1'], postprocess: id },
    { name: 'opener$ebnf$1', symbols: [], postprocess: () => null },
    { name: 'opener', symbols: ['opener$ebnf$1', { literal: ':' }], postprocess: make.opener },
    { name: 'body$ebnf$1', symbols: [] },
    { name: 'body$ebnf$1$subexpression$1', symbols: [{ literal: ';' }, 'statement'] },
    {
      name: 'body$ebnf$1',
      symbols: ['body$ebnf$1', 'body$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    { name: 'body$ebnf$2', symbols: [{ literal: ';' }], postprocess: id },
    { name: 'body$ebnf$2', symbols: [], postprocess: () => null },
    { name: 'body', symbols: ['statement', 'body$ebnf$1', 'body$ebnf$2'], postprocess: make.statements },
    { name: 'body$ebnf$3', symbols: [number] },
    { name: 'body$ebnf$3', symbols: ['body$ebnf$3', number], postprocess: (d) => d[0].concat([d[1]]) },
    { name: 'body', symbols: ['body$ebnf$3'], postprocess: make.row },
    { name: 'statement', symbols: ['term'], postprocess: make.action },
    { name: 'statement$macrocall$2', symbols: ['target'] },
    { name: 'statement$macrocall$1$ebnf$1', symbols: [] },
    { name: 'statement$macrocall$1$ebnf$1$subexpression$1', symbols: [{ literal: ',' }, 'statement$macrocall$2'] },
    {
      name: 'statement$macrocall$1$ebnf$1',
      symbols: ['statement$macrocall$1$ebnf$1', 'statement$macrocall$1$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'statement$macrocall$1',
      symbols: ['statement$macrocall$2', 'statement$macrocall$1$ebnf$1'],
      postprocess: make.list,
    },
    { name: 'statement', symbols: ['statement$macrocall$1', { literal: '=' }, 'term'], postprocess: make.assignment },
    { name: 'statement$ebnf$1$macrocall$2', symbols: ['argument'] },
    { name: 'statement$ebnf$1$macrocall$1$ebnf$1', symbols: [] },
    {
      name: 'statement$ebnf$1$macrocall$1$ebnf$1$subexpression$1',
      symbols: [{ literal: ',' }, 'statement$ebnf$1$macrocall$2'],
    },
    {
      name: 'statement$ebnf$1$macrocall$1$ebnf$1',
      symbols: ['statement$ebnf$1$macrocall$1$ebnf$1', 'statement$ebnf$1$macrocall$1$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'statement$ebnf$1$macrocall$1',
      symbols: ['statement$ebnf$1$macrocall$2', 'statement$ebnf$1$macrocall$1$ebnf$1'],
      postprocess: make.list,
    },
    { name: 'statement$ebnf$1', symbols: ['statement$ebnf$1$macrocall$1'], postprocess: id },
    { name: 'statement$ebnf$1', symbols: [], postprocess: () => null },
    { name: 'statement', symbols: [{ literal: '.' }, name, 'statement$ebnf$1'], postprocess: make.directive },
    { name: 'argument', symbols: [number], postprocess: id },
    { name: 'argument', symbols: [name], postprocess: id },
    { name: 'target', symbols: ['term'], postprocess: id },
    { name: 'target$ebnf$1', symbols: ['term'], postprocess: id },
    { name: 'target$ebnf$1', symbols: [], postprocess: () => null },
    { name: 'target', symbols: ['target$ebnf$1', { literal: '@' }, name], postprocess: make.overBus },
    { name: 'term', symbols: ['operand'], postprocess: id },
    { name: 'term$ebnf$1$macrocall$2', symbols: ['operand'] },
    { name: 'term$ebnf$1$macrocall$1$ebnf$1', symbols: [] },
    { name: 'term$ebnf$1$macrocall$1$ebnf$1$subexpression$1', symbols: [{ literal: ',' }, 'term$ebnf$1$macrocall$2'] },
    {
      name: 'term$ebnf$1$macrocall$1$ebnf$1',
      symbols: ['term$ebnf$1$macrocall$1$ebnf$1', 'term$ebnf$1$macrocall$1$ebnf$1$subexpression$1'],
      postprocess: (d) => d[0].concat([d[1]]),
    },
    {
      name: 'term$ebnf$1$macrocall$1',
      symbols: ['term$ebnf$1$macrocall$2', 'term$ebnf$1$macrocall$1$ebnf$1'],
      postprocess: make.list,
    },
    { name: 'term$ebnf$1', symbols: ['term$ebnf$1$macrocall$1'], postprocess: id },
    { name: 'term$ebnf$1', symbols: [], postprocess: () => null },
    { name: 'term', symbols: ['path', { literal: '(' }, 'term$ebnf$1', { literal: ')' }], postprocess: make.call },
    { name: 'operand', symbols: ['path'], postprocess: id },
    { name: 'operand', symbols: ['path', { literal: '[' }, number, { literal: ']' }], postprocess: make.register },
    { name: 'operand', symbols: ['path', { literal: '#' }, number], postprocess: make.constant },
    { name: 'path$ebnf$1$subexpression$1', symbols: [{ literal: '.' }, 'argument'] },
    { name: 'path$ebnf$1', symbols: ['path$ebnf$1$subexpression$1'], postprocess: id },
    { name: 'path$ebnf$1', symbols: [], postprocess: () => null },
    { name: 'path', symbols: [name, 'path$ebnf$1'], postprocess: make.path },
  ],
  ParserStart: 'line',
};

export default grammar;
