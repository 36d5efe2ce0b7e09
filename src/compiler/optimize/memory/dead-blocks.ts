/** Removes a heap block that is written and freed but never read, as a temporary object is once its loads are forwarded. */
import type { Procedure } from '../../ir/module.js'
import type { Context } from '../context.js'
import { removeMarked } from '../graph/blocks.js'
import type { Graph, Node } from '../graph/graph.js'
import { freshMark, isRemovable } from '../graph/nodes.js'
import { removeDeadCode } from '../graph/tidy.js'

/** A larger buffer might not fit in memory, which is a fault. */
const MOST_ELEMENTS = 64

export function removeDeadBlocks(graph: Graph, context: Context): void {
  // For each candidate, the nodes that go with it.
  const users = new Map<Node, Node[]>()
  const note = (node: Node) => {
    for (let position = 0; position < node.inputs.length; position++) {
      let block = node.inputs[position]
      while (block.op === 'addressOf' || block.op === 'element') block = block.inputs[0]
      if (position === 0 && onlyMaintains(node, context)) users.get(block)?.push(node)
      else users.delete(block)
    }
  }
  for (const { nodes } of graph.blocks) {
    for (const node of nodes) {
      const capacity = node.inputs[0]
      if (
        node.op === 'allocate' &&
        (!capacity || (capacity.op === 'constant' && capacity.low >>> 0 <= MOST_ELEMENTS))
      ) {
        users.set(node, [node])
      }
    }
  }
  for (const { phis, nodes, end } of graph.blocks) {
    if (users.size === 0) return
    phis.forEach(note)
    nodes.forEach(note)
    note(end)
  }
  const dead = freshMark()
  for (const nodes of users.values()) {
    // One that is never freed stays, for the report of leaks.
    if (nodes.some(({ op }) => op === 'release' || op === 'free')) for (const node of nodes) node.mark = dead
  }
  removeMarked(graph, dead)
  removeDeadCode(graph)
}

function onlyMaintains(node: Node, context: Context): boolean {
  switch (node.op) {
    case 'store':
    case 'clearMemory':
    case 'addressOf':
    case 'writeHeader':
    case 'free':
      return true
    case 'element':
      return node.inputs.length === 2
    case 'release':
      return onlyFrees(node.detail.end, context)
    default:
      return false
  }
}

/** Whether the procedure does nothing but free its block, for a block that is not pinned. */
function onlyFrees(end: Procedure, { graphs }: Context): boolean {
  const graph = graphs.get(end)
  if (!graph || graph.loops.length > 0) return false
  return graph.blocks.every(
    ({ nodes, end }) =>
      (end.site.library || end.op === 'switch' || end.op === 'jump') &&
      nodes.every((node) => isRemovable(node) || (node.site.library && node.op === 'free')) &&
      (end.op !== 'fail' || end.detail === 'changed while in use'),
  )
}
