/** Sends an edge past a branch whose outcome that edge decides, as after `and`, `or` and inlined searches. */
import { gather, isHeader } from './graph/blocks.js'
import { duplicate, finishDuplicating } from './graph/duplicate.js'
import type { BasicBlock, Graph, Node } from './graph/graph.js'
import type { Facts } from './simplify/facts.js'
import { relationBetween } from './simplify/facts.js'
import { implies, relationOf } from './simplify/relations.js'

const LARGEST_BLOCK = 6
const MOST_COMPARISONS = 6

/** The graph must be freshly simplified, and needs simplifying again if this gives true. */
export function threadJumps(graph: Graph): boolean {
  const facts: Facts = { pool: graph.pool, block: graph.blocks[0], latest: new Map() }
  const plans: { block: BasicBlock; groups: BasicBlock[][] }[] = []
  for (const block of graph.blocks) {
    const { end, predecessors } = block
    if (end.op !== 'branch' || predecessors.length < 2 || block.nodes.length > LARGEST_BLOCK || isHeader(block))
      continue
    const outcomes = predecessors.map((_, edge) => outcomeOf(facts, block, edge))
    const groups = [true, false].map((outcome) => predecessors.filter((_, edge) => outcomes[edge] === outcome))
    // A comparison that goes straight to a branch is fused with it.
    const condition = end.inputs[0]
    if (
      condition.op === 'phi' &&
      condition.block === block &&
      block.nodes.length === 0 &&
      predecessors.length <= MOST_COMPARISONS
    ) {
      groups.push(
        ...predecessors
          .filter((from, edge) => condition.inputs[edge].op === 'compare' && condition.inputs[edge].block === from)
          .map((from) => [from]),
      )
    }
    if (groups.some((group) => group.length > 0)) plans.push({ block, groups })
  }
  // Later blocks first, so that the edges that a copy adds lead to blocks that are done with.
  for (const { block, groups } of plans.reverse()) {
    for (const group of groups) if (group.length > 0) duplicate(graph, gather(block, group), [block])
  }
  if (plans.length > 0) finishDuplicating(graph)
  return plans.length > 0
}

function outcomeOf(facts: Facts, block: BasicBlock, edge: number): boolean | undefined {
  const onEdge = (node: Node) => (node.op === 'phi' && node.block === block ? node.inputs[edge] : node)
  const condition = onEdge(block.end.inputs[0])
  if (condition.op === 'constant') return condition.detail !== 0
  if (condition.op !== 'compare' || condition.block !== block) return undefined
  const [left, right] = condition.inputs.map(onEdge)
  if (left === condition.inputs[0] && right === condition.inputs[1]) return undefined
  const known = relationBetween(facts, left, right)
  const tested = relationOf(condition.detail, left.type, true)
  return implies(known, tested) ? true : known & tested ? undefined : false
}
