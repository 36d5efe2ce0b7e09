/** Tells V8 which of the VM's own JavaScript to optimise. That is done only in a process that exists to run one program. */
import type { Machine } from './machine.js'

/** Sizes of functions, in V8's bytecode. The dispatch loop is the only one that is larger than the second. */
const SIZES = { none: 0, belowDispatch: 12_000, usual: 61_440 }

function optimizeUpTo({ ownsProcess, engine }: Machine, size: number, moreFlags = ''): void {
  if (ownsProcess) engine.v8?.flags().setFlagsFromString(`--max-optimized-bytecode-size=${size} ${moreFlags}`)
}

/** Optimising the dispatch loop takes a tenth of a second and megabytes, for nothing if the hot tier takes over. */
export const holdBackDispatch = (machine: Machine): void => optimizeUpTo(machine, SIZES.belowDispatch)

/** The loop returns often, so V8 need not also compile it for entry in the middle, which takes five times as long. */
export const optimizeDispatch = (machine: Machine): void => optimizeUpTo(machine, SIZES.usual, '--no-use-osr')

/** For work that will be over before V8's optimiser, on another thread, has anything ready. */
export const holdBackAll = (machine: Machine): void => optimizeUpTo(machine, SIZES.none)

export const resetOptimizer = (machine: Machine): void => optimizeUpTo(machine, SIZES.usual, '--use-osr')
