/**
 * Keeps in registers the fields of a box that no other code can reach, as a generator is once it has been inlined into
 * the loop that walks it. The stores stay, since ending the box reads them; `dead-blocks.ts` removes them if it does not.
 */
import { valueTypeOf, type ScalarLayout } from '../../ir/layout.js'
import { foldAddresses, hasCount } from '../graph/addresses.js'
import { append } from '../graph/blocks.js'
import type { BasicBlock, Graph, Node, Of } from '../graph/graph.js'
import { createNode, integer, isBox, morph, resolveInputs } from '../graph/nodes.js'
import { leavesOf, placeOf, within, type Place } from '../graph/places.js'
import { removeDeadCode, tidy } from '../graph/tidy.js'
import { assign, createVariable, resolveVariables } from '../graph/variables.js'
import { narrowed } from './promote.js'

type Access = Of<'load' | 'store' | 'clearMemory'>

const MOST_CLEARED = 12

const isAccess = (node: Node): node is Access => node.op === 'load' || node.op === 'store' || node.op === 'clearMemory'

/** The scalars of its box that an access reaches, if they are known. */
function fieldsOf(access: Access): Place[] | undefined {
  const place = within(placeOf((access.inputs[0] as Of<'allocate'>).detail.heapType.layout), access.detail)
  if (access.op !== 'clearMemory') return place && [place]
  return place && !hasCount(access) ? leavesOf(place, MOST_CLEARED) : undefined
}

interface Uses {
  /** Whether it is used for anything but loads, stores, counting, freeing, and being stored in another box. */
  escapes: boolean
  loads: Node[]
  releases: Node[]
  /** The boxes that it is stored in. */
  holders: Set<Node>
}

function usesOfBoxes({ blocks }: Graph): Map<Node, Uses> {
  const all = new Map<Node, Uses>()
  const judge = (node: Node): void =>
    node.inputs.forEach((box, position) => {
      if (!isBox(box)) return
      if (!all.has(box)) all.set(box, { escapes: false, loads: [], releases: [], holders: new Set() })
      const uses = all.get(box)!
      if (position > 0 && node.op === 'store' && isBox(node.inputs[0])) uses.holders.add(node.inputs[0])
      else if (position > 0 || (isAccess(node) && !fieldsOf(node))) uses.escapes = true
      else if (node.op === 'load') uses.loads.push(node)
      else if (node.op === 'release') uses.releases.push(node)
      else if (!isAccess(node) && node.op !== 'retain' && node.op !== 'free') uses.escapes = true
    })
  for (const { phis, nodes, end } of blocks) {
    phis.forEach(judge)
    nodes.forEach(judge)
    judge(end)
  }
  return all
}

/**
 * A box that is stored in another is still private if nothing takes it out again before its last load. Only the code
 * that ends the holder could, as here, where the `print` must load the field anew:
 *
 *     class Holder { Counter@ counter; release { counter.count++ } }
 *     var holder := new Holder(counter)
 *     holder := null; print(counter.count)
 */
function isPrivate(box: Node, all: Map<Node, Uses>): boolean {
  const { escapes, loads, holders } = all.get(box)!
  if (escapes || loads.length === 0) return false
  const around = new Set(holders)
  // The loop also meets the holders that it adds.
  for (const holder of around) {
    const uses = all.get(holder)!
    if (uses.escapes || uses.loads.some(({ type }) => type === 'ptr')) return false
    if (uses.releases.some((release) => isLoadedAfter(release, box))) return false
    uses.holders.forEach((outer) => around.add(outer))
  }
  return true
}

/** Whether the box can be loaded from after `node`, without having been made anew in between. */
function isLoadedAfter(node: Node, box: Node): boolean {
  const ahead = new Set<BasicBlock>()
  const loadsIn = ({ nodes, successors }: BasicBlock, from: number): boolean => {
    const first = nodes.slice(from).find((each) => each === box || (each.op === 'load' && each.inputs[0] === box))
    if (!first) successors.forEach((successor) => ahead.add(successor))
    return first !== undefined && first !== box
  }
  if (loadsIn(node.block!, node.block!.nodes.indexOf(node))) return true
  for (const block of ahead) if (loadsIn(block, 0)) return true
  return false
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
  const uses = usesOfBoxes(graph)
  const variables = new Map<Node, Map<Place, Node>>()
  for (const box of uses.keys()) if (isPrivate(box, uses)) variables.set(box, new Map())
  if (variables.size === 0) return false
  for (const block of graph.blocks) {
    const { nodes } = block
    block.nodes = []
    for (const node of nodes) {
      block.nodes.push(node)
      const fields = variables.get(node.inputs[0])
      if (!fields || !isAccess(node)) continue
      for (const field of fieldsOf(node)!) {
        const type = valueTypeOf(field.layout as ScalarLayout)
        if (!fields.has(field)) fields.set(field, createVariable(graph, type))
        const variable = fields.get(field)!
        if (node.op === 'load') morph(node, 'move', undefined, [variable])
        else {
          const value = node.op === 'store' ? narrowed(graph, block, node) : integer(graph.pool, type, 0)
          append(block, assign(variable, createNode('move', undefined, type, [value])))
        }
      }
    }
  }
  resolveVariables(graph)
  tidy(graph)
  return true
}
