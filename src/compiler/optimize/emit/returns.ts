/** Gives each edge into a short returning block its own copy, which saves a jump and the moves of its phis. */
import { append, setEnd } from '../graph/blocks.js'
import type { Graph, Node } from '../graph/graph.js'
import { copyNode } from '../graph/nodes.js'
import { orderBlocks } from '../graph/order.js'

const LARGEST_BLOCK = 3

export function spreadReturns(graph: Graph): void {
  let changed = false
  for (let index = graph.blocks.length - 1; index > 0; index--) {
    const { end, nodes, phis, predecessors } = graph.blocks[index]
    if (end.op !== 'return' || predecessors.length < 2 || nodes.length > LARGEST_BLOCK) continue
    changed = true
    predecessors.forEach((predecessor, edge) => {
      const values = new Map(phis.map((phi) => [phi, phi.inputs[edge]]))
      const copyOf = (node: Node) => {
        const copy = copyNode(node)
        copy.inputs = copy.inputs.map((input) => values.get(input) ?? input)
        values.set(node, copy)
        return copy
      }
      for (const node of nodes) append(predecessor, copyOf(node))
      setEnd(predecessor, copyOf(end))
      predecessor.successors = []
    })
  }
  if (changed) orderBlocks(graph)
}
