/** Removes a store that a later one in the same block overwrites before anything can read it. */
import { freshMark, isRemovable, removeMarked, type Graph } from '../graph/graph.js'
import { isSame, overlaps, scalarAccess, type Access } from './access.js'

const MOST_PENDING = 24

export function removeDeadStores(graph: Graph): void {
  const dead = freshMark()
  let found = false
  for (const { nodes } of graph.blocks) {
    let overwritten: Access[] = []
    for (let index = nodes.length - 1; index >= 0; index--) {
      const node = nodes[index]
      if (node.op === 'store') {
        const access = scalarAccess(node.inputs[0], node.detail)
        if (overwritten.some((later) => isSame(later, access))) {
          node.mark = dead
          found = true
        } else if (overwritten.length < MOST_PENDING) {
          overwritten.push(access)
        }
      } else if (overwritten.length === 0) {
        continue
      } else if (node.op === 'load') {
        const access = scalarAccess(node.inputs[0], node.detail)
        overwritten = overwritten.filter((later) => !overlaps(later, access))
      } else if (node.op === 'primitive' || !(isRemovable(node) || node.op === 'retain')) {
        // A host can still read memory after a fault, so a check counts as a reader too.
        overwritten = []
      }
    }
  }
  if (found) removeMarked(graph, dead)
}
