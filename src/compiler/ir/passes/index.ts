/** The optimiser's entry point. */
import type { Module } from '../module.js'
import { reachableProcedures } from '../traverse.js'

export interface OptimizeOptions {
  target: 'vm' | 'native'
  /** False keeps every call of the program's own procedures, as the profiler needs. */
  inline?: boolean
}

/** Rewrites the module in place into one that means the same. */
export const optimize: (module: Module, options: OptimizeOptions) => void = (module) => {
  const reached = reachableProcedures(module)
  module.procedures = module.procedures.filter((procedure) => reached.has(procedure))
}
