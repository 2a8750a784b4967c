/** The places in a core where one of several sources is chosen. */
import type { Core } from '../../model/core.js';
import { bitsToChoose } from '../../model/integers.js';

export interface Socket {
  /** `acc`, `alu.a`, `ram.address`. */
  readonly name: string;
  readonly sources: readonly string[];
  /** One for each write port of a file, and for each port of a memory. */
  readonly copies: number;
  /** The most bits of a source that it passes on. */
  readonly bits: number;
}

export function socketsOf(core: Core): Socket[] {
  const socket = (name: string, sources: readonly string[], bits = Infinity, copies = 1): Socket => {
    return { name, sources, copies, bits };
  };
  return [
    ...core.files.map(({ name, from, type, writes }) => socket(name, from, type.bits, writes)),
    ...core.views.map(({ name, from, type }) => socket(name, from, type.bits)),
    ...core.buses.map(({ name, from }) => socket(name, from)),
    ...core.units.flatMap(({ name, inputs }) => inputs.map((input) => socket(`${name}.${input.name}`, input.sources))),
    ...core.memories.flatMap(({ name, address, data, depth, type, ports }) => [
      socket(`${name}.address`, address, bitsToChoose(depth), ports),
      socket(`${name}.data`, data, type.bits, ports),
    ]),
    ...core.outputs.map(({ name, from, type }) => socket(name, from, type.bits)),
  ];
}

/** The sources of every socket that has more than one, as the YAML lists them: ports do not multiply them. */
export const muxInputsOf = (core: Core): number =>
  socketsOf(core).reduce((sum, { sources }) => sum + (sources.length > 1 ? sources.length : 0), 0);
