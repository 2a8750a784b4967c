# One line of the IR that clang writes at -O0. The lexer has dropped flags and attributes.
@preprocessor typescript
@{%
import { feeding } from './lexer.js';
import { list, POINTER, simpleType, statement, VOID } from './syntax.js';

const lexer: any = feeding([]);
%}
@lexer lexer

list[item] -> $item ("," $item):* {% (d: any) => list(d) %}

line -> instruction {% id %}
      | %local "=" instruction {% ([name, , made]) => ({ ...made, result: name.text }) %}
      | %local "=" "type" type {% ([, , , type]) => statement('type', type, []) %}
      | %global "=" ("global" | "constant") type value:?
          {% ([, , [op], type, value]) => statement(op.text, type, value ? [{ type, value }] : []) %}
      | "define" type %global "(" list[parameter]:? ")" "{"
          {% ([, type, , , args]) => statement('define', type, (args ?? []).filter(Boolean)) %}

parameter -> argument {% id %} | "..." {% () => null %}

instruction -> %binary typed "," value {% ([op, a, , value]) => statement(op.text, a.type, [a, { type: a.type, value }]) %}
  | ("icmp" | "fcmp") %predicate typed "," value
      {% ([[op], test, a, , value]) => statement(op.text, simpleType('i1'), [a, { type: a.type, value }], { predicate: test.text }) %}
  | %cast typed "to" type {% ([op, a, , type]) => statement(op.text, type, [a]) %}
  | ("alloca" | "load" | "getelementptr") type ("," typed):*
      {% ([[op], type, args]) => statement(op.text, type, args.map((d: any) => d[1])) %}
  | ("store" | "select" | "fneg" | "ret") list[typed] {% ([[op], args]) => statement(op.text, args[op.text === 'select' ? args.length - 1 : 0].type, args) %}
  | "extractvalue" typed "," %number
      {% ([, a, , at]) => statement('extractvalue', a.type, [a, { type: simpleType('i32'), value: { kind: 'number', text: at.text } }]) %}
  | "phi" type list[incoming]
      {% ([, type, all]) => statement('phi', type, all.map((d: any) => ({ type, value: d[1] })), { labels: all.map((d: any) => d[3].text) }) %}
  | "call" type signature:? value "(" list[argument]:? ")"
      {% ([, type, , value, , args]) => statement('call', type, [{ type: POINTER, value }, ...(args ?? [])]) %}
  | "br" label {% ([, to]) => statement('br', VOID, [], { labels: [to] }) %}
  | "br" typed "," label "," label {% ([, test, , yes, , no]) => statement('br', VOID, [test], { labels: [yes, no] }) %}
  | "switch" typed "," label "[" (typed "," label):* "]"
      {% ([, a, , other, , cases]) => statement('switch', a.type, [a, ...cases.map((d: any) => d[0])], { labels: [other, ...cases.map((d: any) => d[2])] }) %}
  | ("ret" %simple | "unreachable") {% ([[op]]) => statement(op.text, VOID, []) %}

incoming -> "[" value "," %local "]"
label -> "label" %local {% ([, name]) => name.text %}
signature -> "(" list[(type | "...")]:? ")"
argument -> typed {% id %} | type "byval" "(" type ")" value {% ([type, , , copied, , value]) => ({ type, value, copied }) %}
typed -> type value {% ([type, value]) => ({ type, value }) %}

type -> %simple {% ([name]) => simpleType(name.text) %}
      | %local {% ([name]) => ({ kind: 'named', name: name.text }) %}
      | "[" %number "x" type "]" {% ([, length, , element]) => ({ kind: 'array', length: Number(length.text), element }) %}
      | "{" list[type]:? "}" {% ([, fields]) => ({ kind: 'struct', fields: fields ?? [], isPacked: false }) %}
      | "<{" list[type]:? "}>" {% ([, fields]) => ({ kind: 'struct', fields: fields ?? [], isPacked: true }) %}

value -> (%local | %global | %number | %numbers | %bytes | %zero) {% ([[token]]) => ({ kind: token.type, text: token.text }) %}
       | ("[" list[typed] "]" | "{" list[typed] "}" | "<{" list[typed] "}>") {% ([[, items]]) => ({ kind: 'aggregate', items }) %}
       | expression {% ([statement]) => ({ kind: 'expression', statement }) %}

expression -> "getelementptr" "(" type "," list[typed] ")" {% ([, , type, , args]) => statement('getelementptr', type, args) %}
            | %cast "(" typed "to" type ")" {% ([op, , a, , type]) => statement(op.text, type, [a]) %}
            | %binary "(" list[typed] ")" {% ([op, , args]) => statement(op.text, args[0].type, args) %}
