/** Removes a store that a later one in the same block overwrites before anything can read it. */
import { removeMarked } from '../graph/blocks.js'
import type { Graph, Of } from '../graph/graph.js'
import { freshMark, isRemovable } from '../graph/nodes.js'
import { headerAccess, isSame, overlaps, scalarAccess, type Access } from './access.js'

const MOST_PENDING = 24

function accessOf({ op, detail, inputs }: Of<'load' | 'store' | 'readHeader' | 'writeHeader'>): Access {
  return op === 'load' || op === 'store'
    ? scalarAccess(inputs[0], detail)
    : headerAccess(inputs[0], 'length', detail.family)
}

export function removeDeadStores(graph: Graph): void {
  const dead = freshMark()
  let found = false
  for (const { nodes } of graph.blocks) {
    let overwritten: Access[] = []
    for (let index = nodes.length - 1; index >= 0; index--) {
      const node = nodes[index]
      if (node.op === 'store' || (node.op === 'writeHeader' && node.detail.field === 'length')) {
        const access = accessOf(node)
        if (overwritten.some((later) => isSame(later, access))) {
          node.mark = dead
          found = true
        } else if (overwritten.length < MOST_PENDING) {
          overwritten.push(access)
        }
      } else if (overwritten.length === 0) {
        continue
      } else if (node.op === 'load' || (node.op === 'readHeader' && node.detail.field === 'length')) {
        const access = accessOf(node)
        overwritten = overwritten.filter((later) => !overlaps(later, access))
      } else if (node.op === 'copyMemory') {
        overwritten = overwritten.filter(({ aspect }) => aspect === 'length')
      } else if (node.op === 'primitive' || !(isRemovable(node) || node.op === 'retain')) {
        // A host can still read memory after a fault, so a check counts as a reader too.
        overwritten = []
      }
    }
  }
  if (found) removeMarked(graph, dead)
}
