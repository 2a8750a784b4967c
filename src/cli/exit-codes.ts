import type { Fault } from '../model/diagnostics/diagnostic.js';

export const exitCodes: Readonly<Record<Fault | 'interrupted', number>> = {
  goal: 1,
  input: 2,
  bug: 3,
  interrupted: 130,
};
