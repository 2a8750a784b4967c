/**
 * The keys of a core and of each kind of entry, with their bounds and defaults. A key that is `nested` holds names,
 * types or further entries, which are read from the located tree.
 */
import * as z from 'zod/mini';
import { coreLimits as limits } from './limits.js';

export type Keys = Record<string, z.ZodMiniType>;

const count = (least: number, most: number): z.ZodMiniNumber<number> => z.number().check(z.gte(least), z.lte(most));

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the inferred type is the schema
export function coreSchema() {
  const nested = z.nonoptional(z.unknown());
  const optional = z.optional(z.unknown());
  const cycles = z._default(count(1, limits.latency), 1);
  return {
    core: {
      format: nested,
      name: nested,
      word: z.optional(count(1, limits.typeBits)),
      sequencer: optional,
      immediates: optional,
      registers: optional,
      buses: optional,
      units: optional,
      memories: optional,
      inputs: optional,
      outputs: optional,
      formats: optional,
      encoding: optional,
      conditions: optional,
      instructions: optional,
      host: optional,
    },
    sequencer: {
      words: z._default(count(1, limits.programWords), 1024),
      loops: z._default(count(0, limits.loops), 0),
      fixed: optional,
      distinctEnds: optional,
    },
    typed: { type: optional },
    file: {
      size: count(1, limits.registers),
      type: optional,
      from: nested,
      writes: z._default(count(1, limits.writes), 1),
      reads: z.optional(count(1, limits.registers)),
      views: optional,
    },
    view: { bits: nested, type: optional, from: optional, extend: optional },
    bus: { from: nested },
    unit: { inputs: optional, type: optional, latency: cycles, interval: cycles, ops: nested, results: optional },
    lateInput: { from: nested, cycle: z._default(count(0, limits.latency - 1), 0) },
    memory: {
      depth: count(1, limits.memoryDepth),
      type: optional,
      address: nested,
      data: optional,
      latency: cycles,
      ports: z._default(count(1, limits.memoryPorts), 1),
      rotates: optional,
    },
    output: { type: optional, from: nested },
    encoding: { width: count(1, limits.wordBits), fields: nested, fixed: optional, nop: optional },
    field: { bits: nested, idle: optional, codes: optional },
    fixed: { bits: nested, value: nested, formats: optional },
    instructions: { width: count(1, limits.wordBits), operands: optional, table: nested, nop: optional },
    operand: {
      bits: optional,
      codes: optional,
      conditions: optional,
      immediate: optional,
      shift: z._default(count(0, limits.typeBits), 0),
      offset: z._default(count(-limits.programWords, limits.programWords), 0),
      choices: optional,
    },
    instruction: { syntax: optional, bits: optional, does: optional, if: optional },
    host: {
      width: z._default(count(1, limits.wordBits), 32),
      memories: optional,
      readback: optional,
      shared: optional,
    },
  } satisfies Record<string, Keys>;
}

export type CoreSchema = ReturnType<typeof coreSchema>;
