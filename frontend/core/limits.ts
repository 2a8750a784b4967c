/** The largest core that is accepted. docs/cores.md lists the same figures. */
export const coreLimits = {
  fileCharacters: 262_144,
  /** YAML values, counting an alias as all that it stands for. */
  values: 100_000,
  /** Of YAML values, and of choices within choices. */
  nesting: 32,
  nameCharacters: 200,
  parts: 1024,
  formats: 256,
  /** Of a table, with every choice written out. */
  instructions: 4096,
  typeBits: 1024,
  programWords: 262_144,
  /** Of a pinned instruction word. */
  wordBits: 4096,
  loops: 16,
  registers: 4096,
  writes: 64,
  memoryPorts: 8,
  latency: 256,
  memoryDepth: 1_048_576,
  /** All memories together. */
  memoryWords: 4_194_304,
} as const;
