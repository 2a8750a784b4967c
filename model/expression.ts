/** What an op of a core computes: a tree of operators over the unit's inputs. */
import { typeName, type IntType } from './integers.js';
import { operators, readsLowBits, type OperatorName } from './operators.js';

export type Expression =
  | { readonly kind: 'operand'; readonly name: string }
  | { readonly kind: 'const'; readonly value: bigint }
  | {
      readonly kind: 'apply';
      readonly op: OperatorName;
      readonly args: readonly Expression[];
      readonly type?: IntType;
    };

/** The inputs that an expression reads, each once, in order of appearance. */
export function operandsOf(expression: Expression): string[] {
  if (expression.kind === 'operand') return [expression.name];
  return expression.kind === 'const' ? [] : [...new Set(expression.args.flatMap(operandsOf))];
}

export function evaluateExpression(expression: Expression, valueOf: (operand: string) => bigint): bigint {
  if (expression.kind !== 'apply') return expression.kind === 'const' ? expression.value : valueOf(expression.name);
  const args = expression.args.map((arg) => evaluateExpression(arg, valueOf));
  return operators[expression.op].evaluate(args, expression.type);
}

/** An operator and its operands in kernel syntax. `bracketed` is `args` with brackets round the compound ones. */
export function formatApplication(
  op: OperatorName,
  args: readonly string[],
  bracketed: readonly string[],
  type?: IntType,
): string {
  const { symbol, arity } = operators[op];
  if (type) return `${symbol}(${args[0]}, ${readsLowBits(op) ? type.bits : typeName(type)})`;
  if (isCall(op)) return `${symbol}(${args.join(', ')})`;
  if (arity === 3) return `${bracketed[0]} ? ${bracketed[1]} : ${bracketed[2]}`;
  return arity === 1 ? symbol + bracketed[0] : bracketed.join(` ${symbol} `);
}

/** Whether the operator is written like a function. */
export const isCall = (op: OperatorName): boolean => /^\w/.test(operators[op].symbol);

/** The expression in kernel syntax, with `rename` giving each operand's text. */
export function formatExpression(expression: Expression, rename = (name: string): string => name): string {
  if (expression.kind === 'operand') return rename(expression.name);
  if (expression.kind === 'const') return String(expression.value);
  const args = expression.args.map((arg) => formatExpression(arg, rename));
  const bracketed = expression.args.map((arg, i) =>
    arg.kind === 'apply' && !isCall(arg.op) ? `(${args[i]})` : args[i],
  );
  return formatApplication(expression.op, args, bracketed, expression.type);
}
