/**
 * What a transfer occupies: resources, each in a mode and at an offset from the cycle of issue. Two transfers conflict
 * when they want a resource in more modes than it has copies.
 */
import type { Core } from '../../model/core.js';
import type { Operand, Template, Transfer, Value } from '../../model/transfer.js';
import { ALL_FORMATS, ANY_ADDRESS, formatMask } from './templates.js';

export interface Claim {
  /** A part's name, `<file>.write` or `<file>.read`. */
  readonly resource: string;
  readonly copies: number;
  readonly at: number;
  readonly cycles: number;
  /** Claims with the same mode share a copy; one with none shares with nobody. */
  readonly mode?: Value | bigint;
}

const claim = (resource: string, { copies = 1, at = 0, cycles = 1, mode }: Partial<Claim>): Claim => ({
  resource,
  copies,
  at,
  cycles,
  mode,
});

/** The unit, memory or port itself. A move needs only its operand and its wires. */
export function issueClaims(template: Template): Claim[] {
  if (template.kind === 'move') return [];
  if (template.part.kind === 'memory') return [claim(template.part.name, { copies: template.part.ports })];
  const own = claim(template.resource ?? template.part.name, {
    cycles: template.kind === 'op' ? template.part.interval : 1,
  });
  return [own, ...(template.occupies ?? []).map((name) => claim(name, {}))];
}

function operandClaims(operand: Operand, settled: boolean, at = 0): Claim[] {
  if (operand.kind === 'immediate' && operand.part === ANY_ADDRESS) return [];
  if (operand.kind === 'immediate') return [claim(operand.part.name, { mode: settled ? operand.constant : undefined })];
  const { file } = operand.value;
  if (file.reads === undefined || file.reads >= file.size) return [];
  return [claim(`${file.name}.read`, { copies: file.reads, at, mode: operand.value })];
}

export function claimsOf({
  template,
  operands,
  destinations,
  pointerStep,
  isImplied,
  occupies = [],
}: Transfer): Claim[] {
  const at = template.latency - 1;
  const claims = isImplied ? [] : issueClaims(template);
  for (const name of occupies) claims.push(claim(name, {}));
  const add = (next: Claim): void => {
    if (
      !claims.some(({ resource, mode, at: own }) => resource === next.resource && mode === next.mode && own === next.at)
    )
      claims.push(next);
  };
  operands.forEach((operand, input) =>
    operandClaims(operand, pointerStep === undefined, template.inputs[input].cycle).forEach(add),
  );
  for (const { value, bus } of destinations) {
    if (!value.file.isChain) claims.push(claim(`${value.file.name}.write`, { copies: value.file.writes, at }));
    if (bus !== undefined) add(claim(bus, { at }));
  }
  return claims;
}

/** The formats that can issue a template together with the immediates that it reads. */
export function formatsFor(core: Core, template: Template, operands: readonly Operand[]): bigint {
  let mask = template.formats;
  for (const operand of operands) if (operand.kind === 'immediate') mask &= formatMask(core, operand.part.name);
  return mask;
}

export const formatsOfTransfer = (core: Core, { formats, template, operands }: Transfer): bigint =>
  formats ?? formatsFor(core, template, operands);

/**
 * The smallest sets of format masks that no one format satisfies. A set of two is an edge of the conflict graph. A
 * larger one is a conflict that no edge can express: any k - 1 of its k members go together. Either way it is a
 * resource with k - 1 copies and a mode for each member, and a cycle that respects them all has a format.
 */
export function formatClashes(masks: Iterable<bigint>): bigint[][] {
  const classes = [...new Set(masks)].filter((mask) => mask !== ALL_FORMATS);
  const common = (set: readonly bigint[]): bigint => set.reduce((all, mask) => all & mask, ALL_FORMATS);
  const clashes: bigint[][] = [];
  const grow = (chosen: bigint[], from: number): void => {
    for (let next = from; next < classes.length; next++) {
      const set = [...chosen, classes[next]];
      const left = common(set);
      if (set.some((_, skip) => common(set.toSpliced(skip, 1)) === left)) continue;
      if (left === 0n) clashes.push(set);
      else grow(set, next + 1);
    }
  };
  grow([], 0);
  return clashes;
}

/** The formats of a clash, by name: `format compute|literal`. */
export function clashName(core: Core, clash: readonly bigint[]): string {
  const names = (mask: bigint): string =>
    core.formats
      .filter((_, index) => (mask >> BigInt(index)) & 1n)
      .map(({ name }) => name)
      .join('+');
  // A table has too many instructions to name.
  return `format ${clash.map(core.flattened?.hasTable ? (mask) => mask.toString(36) : names).join('|')}`;
}

export const isClash = (resource: string): boolean => resource.startsWith('format ') && resource.includes('|');
