/** Why `explore` can offer no core. */
import type { Span } from '../source.js';
import type { Diagnostic } from './diagnostic.js';

export const budgetOutOfReach = (span: Span, budget: number, cycles: number, limit: string): Diagnostic => ({
  code: 'MF860',
  message: `no core that was tried meets the budget of ${budget}; on the best, ${limit}`,
  span,
  hint: `the smallest budget that was met is ${cycles}`,
});

export const requiredOutOfReach = (span: Span, kernel: string, core: string): Diagnostic => ({
  code: 'MF861',
  message: `\`${kernel}\` is required, and no edits of \`${core}\` that were tried run it within its budget`,
  span,
  hint: '`microfold explore wire` adds wires, and `microfold explore design` starts afresh',
});

export const cannotEdit = (span: Span, core: string, feature: string): Diagnostic => ({
  code: 'MF862',
  message: `\`explore\` cannot edit \`${core}\`, which has ${feature}`,
  span,
  hint: 'edit a copy by hand, and compare the two with `microfold compile` and `microfold explore area`',
});
