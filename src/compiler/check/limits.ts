/** Past one of these a program gets a clear refusal instead of a slow or failed compilation. */
export const LIMITS = {
  parameters: 1024,
  instantiationDepth: 64,
  instantiations: 100_000,
  inheritanceDepth: 256,
  /** Rounds of an `#unroll` loop, multiplied by those of the unrolled loops around it. */
  unrolledRounds: 4096,
  /** What a program may grow by, in the parts that `budget.ts` counts. */
  expansion: 500_000,
  /** Of one string that is worked out when compiling. */
  constantBytes: 1 << 24,
  /** Of one class or fixed array, counting 8 bytes for a pointer. */
  valueBytes: 1 << 30,
} as const
