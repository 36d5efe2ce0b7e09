/** Changes to the IR that keep its meaning, and that only a C++ compiler needs. */
import type { Module } from '../../../ir/module.js'
import { reachableProcedures } from '../../../ir/traverse.js'
import { splitIfHuge } from './split.js'
import { loopTailCalls } from './tail-calls.js'
import { dropUnusedGlobals } from './unused-globals.js'

/** Works in place. A second run finds nothing to change. */
export function reshape(module: Module): void {
  const procedures = [...reachableProcedures(module)]
  dropUnusedGlobals(procedures)
  for (const procedure of procedures) {
    loopTailCalls(procedure)
    for (const part of splitIfHuge(procedure)) module.procedures.push(part)
  }
}
