/** V8's settings while the compiler runs in a process of its own. */
import { NODE_ENGINE } from '../vm/node-engine.js'

/** Node 20's V8. Later ones have other flags, and a quicker compiler that comes before the optimising one. */
const VERSION = '11.3.'
const USUAL_BUDGET = 67_584
const PATIENT_BUDGET = 20 * USUAL_BUDGET

/**
 * Left alone, V8 starts optimising a hundred of the compiler's functions on other threads, which then compete with this
 * one for the cores, and has few of them ready before the compiler is done. So it is told to wait for real heat.
 */
export function withPatientOptimizer<Result>(action: () => Result): Result {
  const v8 = process.versions.v8.startsWith(VERSION) ? NODE_ENGINE.v8?.flags() : undefined
  v8?.setFlagsFromString(`--interrupt-budget=${PATIENT_BUDGET}`)
  try {
    return action()
  } finally {
    v8?.setFlagsFromString(`--interrupt-budget=${USUAL_BUDGET}`)
  }
}
