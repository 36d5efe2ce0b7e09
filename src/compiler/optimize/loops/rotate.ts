/**
 * Moves each loop's test from its top to its bottom, with a copy before the loop. That saves a jump in every round, and
 * makes the preheader a place that is only reached if the body runs.
 */
import { contains } from '../graph/blocks.js'
import { duplicate, finishDuplicating } from '../graph/duplicate.js'
import type { BasicBlock, Graph, Loop } from '../graph/graph.js'

const LARGEST_TEST = 12

export function rotateLoops(graph: Graph): boolean {
  const headers = graph.loops.filter(testsAtTop).map(({ header }) => header)
  for (const header of headers) duplicate(graph, header.predecessors[0], [header])
  if (headers.length > 0) finishDuplicating(graph)
  return headers.length > 0
}

function leaves(loop: Loop, { end, successors }: BasicBlock): boolean {
  return end.op === 'branch' && successors.some((next) => !contains(loop, next))
}

function testsAtTop(loop: Loop): boolean {
  const { header } = loop
  const latch = header.predecessors[1]
  if (header.nodes.length > LARGEST_TEST || !leaves(loop, header)) return false
  return latch.nodes.length > 0 || latch.predecessors.length > 1 || !leaves(loop, latch.predecessors[0])
}
