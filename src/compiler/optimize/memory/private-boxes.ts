/**
 * Keeps in registers the fields of a box that no other code can reach, as a generator is once it has been inlined into
 * the loop that walks it. The stores stay, since ending the box reads them; `dead-blocks.ts` removes them if it does not.
 */
import { valueTypeOf, type ScalarLayout } from '../../ir/layout.js'
import { foldAddresses } from '../graph/addresses.js'
import { append } from '../graph/blocks.js'
import type { Graph, Node, Of } from '../graph/graph.js'
import { createNode, isBox, morph, resolveInputs } from '../graph/nodes.js'
import { placeOf, within, type Place } from '../graph/places.js'
import { removeDeadCode, tidy } from '../graph/tidy.js'
import { assign, createVariable, resolveVariables } from '../graph/variables.js'
import { narrowed } from './promote.js'

type Access = Of<'load'> | Of<'store'>

const isAccess = (node: Node): node is Access => node.op === 'load' || node.op === 'store'

const fieldOf = ({ inputs, detail }: Access): Place | undefined =>
  within(placeOf((inputs[0] as Of<'allocate'>).detail.heapType.layout), detail)

/** The boxes that are read, and that are used for nothing but loads, stores, counting and freeing. */
function findPrivate({ blocks }: Graph): Set<Node> {
  const [read, escaped] = [new Set<Node>(), new Set<Node>()]
  const judge = (node: Node): void =>
    node.inputs.forEach((box, position) => {
      if (!isBox(box)) return
      const isKnown =
        position === 0 && (isAccess(node) ? fieldOf(node) : ['retain', 'release', 'free'].includes(node.op))
      if (!isKnown) escaped.add(box)
      else if (node.op === 'load') read.add(box)
    })
  for (const { phis, nodes, end } of blocks) {
    phis.forEach(judge)
    nodes.forEach(judge)
    judge(end)
  }
  for (const box of escaped) read.delete(box)
  return read
}

/** Tells whether it changed anything. */
export function promotePrivateBoxes(graph: Graph): boolean {
  if (!graph.blocks.some(({ nodes }) => nodes.some(isBox))) return false
  for (const { phis, nodes, end } of graph.blocks) {
    phis.forEach(resolveInputs)
    nodes.forEach(resolveInputs)
    nodes.forEach(foldAddresses)
    resolveInputs(end)
  }
  removeDeadCode(graph)
  const variables = new Map([...findPrivate(graph)].map((box) => [box, new Map<Place, Node>()]))
  if (variables.size === 0) return false
  for (const block of graph.blocks) {
    const { nodes } = block
    block.nodes = []
    for (const node of nodes) {
      block.nodes.push(node)
      const fields = variables.get(node.inputs[0])
      if (!fields || !isAccess(node)) continue
      const field = fieldOf(node)!
      const type = valueTypeOf(field.layout as ScalarLayout)
      if (!fields.has(field)) fields.set(field, createVariable(graph, type))
      const variable = fields.get(field)!
      if (node.op === 'load') morph(node, 'move', undefined, [variable])
      else append(block, assign(variable, createNode('move', undefined, type, [narrowed(graph, block, node)])))
    }
  }
  resolveVariables(graph)
  tidy(graph)
  return true
}
