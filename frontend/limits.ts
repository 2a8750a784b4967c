/** How large an input may be. Anything beyond is refused with a coded error, before it can exhaust time or stack. */
export const limits = {
  /** Bytes of a text file. */
  textBytes: 64 << 20,
  /** Bytes of a WAV file. */
  wavBytes: 64 << 20,
  /** Lines of a sample or coefficient file. */
  tableLines: 4_000_000,
  /** Values and inner arrays between the brackets of such a file. */
  bracketedValues: 4_000_000,
  /** Frames of a WAV file. */
  wavFrames: 8_000_000,
  /** Names, numbers and symbols in a kernel file. */
  tokens: 400_000,
  /** Brackets, braces and `?` that are open at once. */
  nesting: 100,
  /** Function calls in progress at once. */
  callDepth: 100,
  /** Expressions and blocks in progress at once, through all calls. */
  evaluationDepth: 600,
  /** Expressions, statements, loop passes and array elements evaluated while unrolling. */
  steps: 6_000_000,
  /** Nodes of the unrolled dataflow graph. */
  operations: 1_000_000,
  /** Elements of one array, over all its dimensions. */
  arrayLength: 1 << 18,
  /** The `k` of `s@k`. */
  delayDistance: 1 << 22,
  /** Width of a declared type. */
  typeBits: 1024,
  /** Width, and fraction bits, of a run-time intermediate. A shift by any `u16` stays below it. */
  valueBits: 1 << 17,
  /** Width of the numerator and of the denominator of a compile-time number. */
  numberBits: 8192,
  /** Operators and operands in one op of a core. */
  opSize: 1000,
  /** Seconds that clang may take over one C file. */
  clangSeconds: 60,
  /** Instructions of clang's IR in one call of a C entry or set-up function. */
  cSteps: 12_000_000,
  /** Bytes of all the variables and allocations of a C program. */
  cBytes: 8 << 20,
  /** Passes of a C loop that may each be its last. */
  undecidedPasses: 2048,
  /** Errors reported by one run. */
  diagnostics: 20,
} as const;
