/**
 * Clang drops a pragma that it does not know. So ours are rewritten as hints that it passes on, and it evaluates their
 * arguments. Lines keep their numbers.
 */

/** The name in the IR of the hint that carries a loop's bound. */
export const LOOP_BOUND_HINT = 'llvm.loop.pipeline.initiationinterval';

const loopHint = (bound: string): string => `clang loop pipeline_initiation_interval(${bound})`;

/** Ours, and TACLeBench's. */
const BOUNDS = [/^microfold\s+bound\s*\((.*)\)/, /^loopbound\s+min\s+\S+\s+max\s+(\w+)/];

const boundIn = (pragma: string): string | undefined => BOUNDS.map((form) => form.exec(pragma)?.[1]).find(Boolean);

function rewritten(pragma: string): string | undefined {
  const text = pragma.replace(/\/\/.*|\/\*.*?\*\//g, '').trim();
  const [bound, depth] = [boundIn(text), /^microfold\s+depth\s*\((.*)\)/.exec(text)?.[1]];
  if (bound) return `#pragma ${loopHint(bound)}`;
  if (depth) return `__attribute__((annotate("microfold depth", (int)(${depth}))))`;
  return /^microfold\b/.test(text) ? '#error the pragmas are `microfold bound(N)` and `microfold depth(N)`' : undefined;
}

export const withPragmasRewritten = (text: string): string =>
  text
    .replace(/^[ \t]*#[ \t]*pragma[ \t]+(.*)/gm, (line, pragma: string) => rewritten(pragma) ?? line)
    .replace(/_Pragma\s*\(\s*"([^"\n]*)"\s*\)/g, (operator, pragma: string) => {
      const bound = boundIn(pragma.trim());
      return bound ? `_Pragma("${loopHint(bound)}")` : operator;
    });
