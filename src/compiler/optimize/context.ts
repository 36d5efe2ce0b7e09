/** What the passes know about the whole module. */
import type { Global, Procedure } from '../ir/module.js'
import type { Callable, Survey } from './calls/call-graph.js'
import type { Graph, Pool } from './graph/graph.js'
import type { Summary } from './memory/changes.js'

export interface OptimizeOptions {
  target: 'vm' | 'native'
  /** False keeps every call of the program's own procedures, as the profiler needs. */
  inline?: boolean
  /** Also optimises code that runs once, so that small test programs meet every pass. */
  everything?: boolean
}

export interface Context {
  options: OptimizeOptions
  survey: Survey
  pool: Pool
  pendingError: Global | undefined
  /** How many more nodes building graphs, inlining and copying loops may make, in the whole module. */
  allowance: number
  /** The procedures that are ready to be inlined. */
  graphs: Map<Procedure, Graph>
  /** A procedure with no summary may do anything. */
  summaries: Map<Callable, Summary>
}
