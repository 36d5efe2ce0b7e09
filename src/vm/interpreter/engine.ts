/** V8's settings for the dispatch loop. They are changed only in a process that exists to run one program. */
import type { Machine } from '../machine.js'

/** The dispatch loop is the only function that is larger than this, in V8's bytecode. */
const BELOW_DISPATCH = 12_000
const DEFAULT_SIZE_LIMIT = 61_440

function setFlag({ ownsProcess, engine }: Machine, flag: string): void {
  if (ownsProcess) engine.v8?.flags().setFlagsFromString(flag)
}

/** Optimising the loop takes a tenth of a second and megabytes, for nothing if the hot tier takes the program over. */
export function holdOptimizer(machine: Machine): void {
  setFlag(machine, `--max-optimized-bytecode-size=${BELOW_DISPATCH}`)
}

/** The loop returns often, so V8 need not also compile it for entry in the middle, which takes five times as long. */
export function releaseOptimizer(machine: Machine): void {
  setFlag(machine, `--max-optimized-bytecode-size=${DEFAULT_SIZE_LIMIT} --no-use-osr`)
}

/** V8 takes saved machine code only under the flags that it was saved with, and the next run starts with these. */
export function resetOptimizer(machine: Machine): void {
  setFlag(machine, `--max-optimized-bytecode-size=${DEFAULT_SIZE_LIMIT} --use-osr`)
}
