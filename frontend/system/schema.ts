/** The keys of a system and of each kind of entry, with their bounds and defaults. */
import * as z from 'zod/mini';
import { cKeys } from '../kernel-keys.js';
import type { Keys } from '../core/schema.js';

/** The largest system that is accepted. docs/system.md lists the same figures. */
export const systemLimits = {
  fileCharacters: 4_194_304,
  values: 500_000,
  resources: 1000,
  tasks: 2000,
  messages: 10_000,
  /** A time, a period or a deadline. */
  cycles: 100_000_000,
  cost: 500_000,
  /** Of `hop`, `words` and `delay`. */
  count: 10_000,
} as const;

const [nested, optional] = [z.nonoptional(z.unknown()), z.optional(z.unknown())];
const between = (least: number, most: number): z.ZodMiniNumber<number> => z.number().check(z.gte(least), z.lte(most));

export const systemSchema = {
  system: {
    format: nested,
    name: nested,
    resources: nested,
    links: optional,
    'one-way': optional,
    inputs: optional,
    outputs: optional,
    applications: nested,
  },
  resource: {
    cost: z._default(between(0, systemLimits.cost), 0),
    hop: z.optional(between(0, systemLimits.count)),
    core: optional,
  },
  application: {
    period: z.optional(between(1, systemLimits.cycles)),
    deadline: z.optional(between(0, systemLimits.cycles)),
    tasks: nested,
    messages: optional,
  },
  task: { time: optional, kernel: optional, ...cKeys },
  message: {
    from: nested,
    to: nested,
    words: z._default(between(0, systemLimits.count), 1),
    delay: z._default(between(0, systemLimits.count), 0),
  },
} satisfies Record<string, Keys>;
