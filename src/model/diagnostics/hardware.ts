/** Faults in an area model, and in what `explore area`, `bind` and `stages` were asked to do. */
import type { Span } from '../source.js';
import type { Diagnostic } from './diagnostic.js';
import { nearestOrAll } from './suggest.js';

export const notAnArea = (span: Span, path: string): Diagnostic => ({
  code: 'MF830',
  message: `${path} must be a number, 0 or more`,
  span,
  hint: 'write it like 12, 0.35 or 1.5e3: with a decimal point, and with no unit or comma',
});

export const areaTooLarge = (span: Span, path: string, most: number): Diagnostic => ({
  code: 'MF831',
  message: `${path} is more than ${most.toExponential()}`,
  span,
  hint: 'give all areas in a larger unit',
});

export const emptyAreaModel = (span: Span): Diagnostic => ({
  code: 'MF832',
  message: 'this area model is empty',
  span,
  hint: 'write for example `coefficients: { ram: 0.2 }` or `units: { mult: 2500 }`',
});

export const noSuchUnit = (unit: string, core: string, units: readonly string[]): Diagnostic => ({
  code: 'MF835',
  message: `--unit: ${core} has no unit \`${unit}\``,
  hint: units.length > 0 ? nearestOrAll(unit, units, 'units') : 'it has no units at all',
});
