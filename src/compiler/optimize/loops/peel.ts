/** Writes out the first round of a loop that starts by asking whether it is the first, as an inlined generator does. */
import { sizeOf } from '../graph/blocks.js'
import { duplicate, finishDuplicating } from '../graph/duplicate.js'
import type { Graph, Loop } from '../graph/graph.js'

const LARGEST_LOOP = 200

function settlesAfterOneRound({ header, blocks }: Loop): boolean {
  const [state] = header.end.inputs
  const isCarried = header.end.op === 'switch' && state.op === 'phi' && state.block === header
  return isCarried && state.inputs[1].op === 'constant' && sizeOf(blocks) <= LARGEST_LOOP
}

/** Peels one loop. The graph needs simplifying again if this gives true. */
export function peelLoop(graph: Graph): boolean {
  const loop = graph.loops.findLast(settlesAfterOneRound)
  if (!loop) return false
  duplicate(graph, loop.header.predecessors[0], loop.blocks, 'once')
  finishDuplicating(graph)
  return true
}
