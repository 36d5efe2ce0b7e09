/** Writes out the rounds of a short inner loop whose count is a constant. */
import { contains, sizeOf } from '../graph/blocks.js'
import { duplicate, finishDuplicating } from '../graph/duplicate.js'
import type { Graph, Loop } from '../graph/graph.js'
import { limitsOf, stepOf } from '../simplify/induction.js'
import { relationOfConstants } from '../simplify/relations.js'

const MOST_ROUNDS = 8
const LARGEST_RESULT = 160

/** The loops must test at their ends. `simplify` then finds that what is left of each loop is never reached. */
export function unrollLoops(graph: Graph): boolean {
  let changed = false
  for (const loop of graph.loops) {
    const rounds = loop.innermost && loop.parent ? roundsOf(loop) : 0
    if (rounds === 0 || rounds * sizeOf(loop.blocks) > LARGEST_RESULT) continue
    for (let round = 0; round < rounds; round++)
      duplicate(
        graph,
        loop.header.predecessors.find((from) => !contains(loop, from))!,
        loop.blocks,
        'once',
      )
    changed = true
  }
  if (changed) finishDuplicating(graph)
  return changed
}

/** The most rounds that the loop can have, or 0 if that is not a small number. */
function roundsOf(loop: Loop): number {
  for (const phi of loop.header.phis) {
    const step = stepOf(phi)
    const start = phi.inputs[0]
    if (step === 0 || start.op !== 'constant') continue
    for (const { bound, relation, isNext } of limitsOf(phi, loop)) {
      if (bound.op !== 'constant' || !isNext) continue
      for (let rounds = 1; rounds <= MOST_ROUNDS; rounds++) {
        const next = (start.low + rounds * step) | 0
        const standing = step > 0 ? relationOfConstants(next, bound.low) : relationOfConstants(bound.low, next)
        if (!(standing & relation)) return rounds
      }
    }
  }
  return 0
}
