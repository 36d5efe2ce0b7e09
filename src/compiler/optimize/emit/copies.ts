/** Puts back together a struct that was split into registers only to go from one place in memory to another. */
import type { Graph, Node, Of } from '../graph/graph.js'
import { createNode, isRemovable } from '../graph/nodes.js'
import { leavesOf, placeOf, type Place } from '../graph/places.js'

const FEWEST_FIELDS = 3
const MOST_FIELDS = 12

export function rejoinCopies({ blocks }: Graph): void {
  for (const block of blocks) {
    const { nodes } = block
    block.nodes = []
    // The loads since the last node that may have changed memory.
    const loads = new Set<Node>()
    for (let index = 0; index < nodes.length; index++) {
      let node = nodes[index]
      if (node.op === 'store' && loads.has(node.inputs[1])) {
        const whole = wholeCopy(nodes, index, loads)
        if (whole) [node, index] = [whole.copy, index + whole.count - 1]
        node.block = block
      }
      if (node.op === 'load') loads.add(node)
      else if (loads.size > 0 && !isRemovable(node) && node.op !== 'retain' && node.op !== 'element') loads.clear()
      block.nodes.push(node)
    }
  }
}

/** The structs that a scalar is the first of, the largest first. */
function structsStartingAt({ root, path }: Place): Place[] {
  const places: Place[] = []
  for (let length = path.length - 1; length >= 0 && path[length] === 0; length--)
    places.unshift(placeOf(root, path.slice(0, length)))
  return places
}

function wholeCopy(nodes: Node[], start: number, loads: Set<Node>): { copy: Node; count: number } | undefined {
  const first = nodes[start] as Of<'store'>
  const source = first.inputs[1] as Of<'load'>
  for (const to of structsStartingAt(first.detail)) {
    const from = structsStartingAt(source.detail).find(({ layout }) => layout === to.layout)
    const [targets, sources] = [leavesOf(to, MOST_FIELDS), from && leavesOf(from, MOST_FIELDS)]
    if (!from || !targets || !sources || targets.length < FEWEST_FIELDS) continue
    const isCopied = (target: Place, field: number) => {
      const store = nodes[start + field]
      if (store?.op !== 'store' || store.detail !== target || store.inputs[0] !== first.inputs[0]) return false
      const load = store.inputs[1]
      return loads.has(load) && load.detail === sources[field] && load.inputs[0] === source.inputs[0]
    }
    if (!targets.every(isCopied)) continue
    const copy = createNode('copyMemory', { to, from }, undefined, [first.inputs[0], source.inputs[0]], first.site)
    return { copy, count: targets.length }
  }
  return undefined
}
