/** Gives one edge a private copy of the blocks that it leads to. */
import { connect, createBlock, isHeader, removePredecessor, splitEdge } from './blocks.js'
import type { BasicBlock, Graph, Node } from './graph.js'
import { copyNode, createJump } from './nodes.js'
import { orderBlocks } from './order.js'
import { tidy } from './tidy.js'
import { resolveVariables } from './variables.js'

/**
 * `from` jumps to the first of `blocks`, which are one block or a whole loop. The copy of a loop runs `all` its
 * rounds, or runs `once` and goes on in the original. Each value and its copy
 * become one variable, so `finishDuplicating` must follow, once for any number of calls.
 */
export function duplicate(
  graph: Graph,
  from: BasicBlock,
  blocks: readonly BasicBlock[],
  rounds: 'once' | 'all' = 'all',
): void {
  const first = blocks[0]
  const copies = new Map<BasicBlock, BasicBlock>()
  for (const block of blocks) {
    const copy = createBlock(copyNode(block.end))
    const copyInto = (node: Node) => {
      if (node.type && node.variable < 0) node.variable = graph.variableCount++
      const twin = copyNode(node)
      twin.variable = node.variable
      twin.block = copy
      return twin
    }
    copy.phis = block.phis.map(copyInto)
    copy.nodes = block.nodes.map(copyInto)
    copies.set(block, copy)
  }

  const start = copies.get(first)!
  const entering = [from, ...first.predecessors.filter((predecessor) => rounds === 'all' && copies.has(predecessor))]
  const edges = entering.map((predecessor) => first.predecessors.indexOf(predecessor))
  for (const phi of start.phis) phi.inputs = edges.map((edge) => phi.inputs[edge])
  start.predecessors = entering.map((predecessor) => copies.get(predecessor) ?? from)
  removePredecessor(first, from)
  from.successors = [start]

  for (const block of blocks) {
    const copy = copies.get(block)!
    if (block !== first) copy.predecessors = block.predecessors.map((predecessor) => copies.get(predecessor)!)
    for (const successor of block.successors.slice()) {
      const inside = (successor !== first || rounds === 'all') && copies.get(successor)
      if (inside) copy.successors.push(inside)
      else leave(block, copy, successor)
    }
  }
}

/** Gives `copy` the edge that `block` has to `successor`. */
function leave(block: BasicBlock, copy: BasicBlock, successor: BasicBlock): void {
  if (block.successors.length === 1) {
    const edge = successor.predecessors.indexOf(block)
    for (const { inputs } of successor.phis) inputs.push(inputs[edge])
    return connect(copy, successor)
  }
  // An earlier copy has made a join of what follows.
  const isLink = successor.nodes.length === 0 && successor.phis.length === 0 && successor.end.op === 'jump'
  const join = successor.successors[0]
  const link = isLink && join.predecessors.length > 1 && !isHeader(join) ? successor : splitEdge(block, successor)
  const twin = createBlock(createJump(block.end.site))
  connect(copy, twin)
  leave(link, twin, link.successors[0])
}

export function finishDuplicating(graph: Graph): void {
  orderBlocks(graph)
  resolveVariables(graph)
  tidy(graph)
}
