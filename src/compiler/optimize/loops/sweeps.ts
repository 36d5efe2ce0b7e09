/** Finds the checked elements whose index goes through a run of numbers that is known before the loop. */
import { isInvariant } from '../graph/blocks.js'
import type { Loop, Node } from '../graph/graph.js'
import { limitsOf, stepOf } from '../simplify/induction.js'
import { EQUAL, implies, LESS } from '../simplify/relations.js'

/** The index is `offset` plus a counter that moves by `step`, 1 or -1, until it meets `bound`. */
export interface Sweep {
  element: Node
  offset: Node | undefined
  counter: Node
  step: number
  bound: Node
  /** Whether there is a round in which the counter is the bound. */
  isInclusive: boolean
}

/** `invariants` are the nodes of the loop that do not change. */
export function findSweeps(loop: Loop, invariants: Set<Node>): Sweep[] {
  const sweeps: Sweep[] = []
  const isFixed = (node: Node) => invariants.has(node) || isInvariant(node, loop)
  for (const element of loop.blocks.flatMap(({ nodes }) => nodes)) {
    const [, index, limit] = element.inputs
    if (element.op !== 'element' || !limit || !isFixed(limit)) continue
    const terms = index.op === 'binary' && index.detail === 'add' ? index.inputs : [index]
    const counter = terms.find((term) => term.op === 'phi' && term.block === loop.header)
    const offset = terms.length === 1 ? undefined : terms[terms[0] === counter ? 1 : 0]
    if (!counter || Math.abs(stepOf(counter)) !== 1 || (offset && !isFixed(offset))) continue
    const end = limitsOf(counter, loop).find(
      ({ bound, relation, isNext }) =>
        isNext && isFixed(bound) && (implies(relation, LESS | EQUAL) || !(relation & EQUAL)),
    )
    if (!end) continue
    const isInclusive = (end.relation & EQUAL) !== 0
    sweeps.push({ element, offset, counter, step: stepOf(counter), bound: end.bound, isInclusive })
  }
  return sweeps
}
