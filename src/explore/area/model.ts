/** What each piece of hardware costs. docs/hardware.md says what each coefficient counts. */

/** In cells of Yosys's generic library, fitted by bench/area.js. */
const defaults = {
  gate: 1,
  adder: 5.5,
  comparator: 4,
  multiplier: 6,
  shifter: 1,
  mux: 1.2,
  wire: 2,
  op: 3,
  pipeline: 1,
  register: 1,
  'write-port': 1,
  'read-port': 1,
  'read-mux': 1,
  ram: 1,
  'ram-port': 1,
  rom: 0.4,
  program: 0.4,
  field: 1,
  port: 2,
  sequencer: 6,
};

export type Coefficient = keyof typeof defaults;

export const COEFFICIENTS = Object.keys(defaults) as readonly Coefficient[];

export interface AreaModel {
  readonly coefficients: Readonly<Record<Coefficient, number>>;
  /** Areas that replace the estimate of a unit's logic and pipeline, by the unit's name. */
  readonly units: ReadonlyMap<string, number>;
}

export const DEFAULT_AREA_MODEL: AreaModel = { coefficients: defaults, units: new Map() };

/** How much of each kind of hardware something has. */
export type Tally = Partial<Record<Coefficient, number>>;

export function priceOf(tally: Tally, { coefficients }: AreaModel): number {
  let area = 0;
  for (const name in tally) area += tally[name as Coefficient]! * coefficients[name as Coefficient];
  return area;
}
