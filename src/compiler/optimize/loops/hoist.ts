/** Moves what is the same in every round of a loop to its preheader. */
import type { Context } from '../context.js'
import { append } from '../graph/blocks.js'
import type { Graph } from '../graph/graph.js'
import { copyNode } from '../graph/nodes.js'
import { findExposedSlots } from '../memory/exposure.js'
import { findInvariants } from './invariants.js'

/** Tells whether it moved anything that `simplify` can make use of. */
export function hoistInvariants(graph: Graph, context: Context): boolean {
  let changed = false
  findExposedSlots(graph, context)
  for (let index = graph.loops.length - 1; index >= 0; index--) {
    const loop = graph.loops[index]
    const preheader = loop.header.predecessors[0]
    const { nodes, carried } = findInvariants(loop, context, false)
    const homes = new Set(Array.from(nodes, (node) => node.block!))
    for (const block of homes) block.nodes = block.nodes.filter((node) => !nodes.has(node))
    for (const node of nodes) append(preheader, node)
    for (const load of carried) append(preheader, copyNode(load))
    changed ||= nodes.size + carried.length > 0
  }
  return changed
}
