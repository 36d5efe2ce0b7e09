/** Splits into registers the slots whose address is not needed: value objects, and variables once passed by reference. */
import { valueTypeOf, type ScalarLayout } from '../../ir/layout.js'
import { foldAddresses, hasCount, placeAt, placeInObject } from '../graph/addresses.js'
import { append } from '../graph/blocks.js'
import type { BasicBlock, Graph, Node, Of } from '../graph/graph.js'
import { createNode, integer, morph, resolveInputs } from '../graph/nodes.js'
import { descend, leavesOf, placeOf, type Place } from '../graph/places.js'
import { removeDeadCode, tidy } from '../graph/tidy.js'
import { assign, createVariable, resolveVariables } from '../graph/variables.js'

const MOST_SCALARS = 40
/** One copy of a longer struct is cheaper than a load and a store for each of its fields. */
const MOST_COPIED = 12

/** For each slot that can be split, the variables of its scalars. */
type Splits = Map<Node, Map<Place, Node>>

/** Tells whether it changed anything. */
export function promoteSlots(graph: Graph): boolean {
  let hasSlots = false
  for (const { nodes } of graph.blocks) {
    for (let index = 0; index < nodes.length; index++) {
      resolveInputs(nodes[index])
      foldAddresses(nodes[index])
      hasSlots ||= nodes[index].inputs.some(isSlot)
    }
  }
  if (!hasSlots) return false
  removeDeadCode(graph)
  const splits = findSplits(graph)
  if (splits.size === 0) return false
  for (const block of graph.blocks) {
    const { nodes } = block
    block.nodes = []
    for (let index = 0; index < nodes.length; index++) rewrite(graph, splits, block, nodes[index])
  }
  resolveVariables(graph)
  tidy(graph)
  return true
}

const isSlot = (node: Node): node is Of<'slot'> => node.op === 'slot'

function findSplits({ blocks }: Graph): Splits {
  const verdicts = new Map<Of<'slot'>, boolean>()
  const judge = (node: Node) => {
    for (let position = 0; position < node.inputs.length; position++) {
      const slot = node.inputs[position]
      if (!isSlot(slot) || verdicts.get(slot) === false) continue
      const place = node.op === 'addressOf' || hasCount(node) ? undefined : placeAt(node, position)
      const fits = place && placeInObject(slot, place) && (node.op !== 'copyMemory' || leavesOf(place, MOST_COPIED))
      verdicts.set(slot, Boolean(fits))
    }
  }
  for (const { phis, nodes, end } of blocks) {
    phis.forEach(judge)
    nodes.forEach(judge)
    judge(end)
  }
  const splits: Splits = new Map()
  for (const [slot, fits] of verdicts) {
    if (fits && leavesOf(placeOf(slot.detail.layout), MOST_SCALARS)) splits.set(slot, new Map())
  }
  return splits
}

const typeOf = ({ layout }: Place) => valueTypeOf(layout as ScalarLayout)

function variableAt(graph: Graph, splits: Splits, base: Node, place: Place): Node | undefined {
  const variables = splits.get(base)
  if (!variables) return undefined
  const scalar = placeInObject(base, place)!
  if (!variables.has(scalar))
    variables.set(scalar, createVariable(graph, typeOf(scalar), nameOf(base as Of<'slot'>, scalar)))
  return variables.get(scalar)
}

function nameOf({ detail: { name } }: Of<'slot'>, { field }: Place): string | undefined {
  return name && field?.root.kind === 'struct' ? `${name}_${field.root.fields[field.path[0]].name}` : name
}

function rewrite(graph: Graph, splits: Splits, block: BasicBlock, node: Node): void {
  const { inputs, site } = node
  if (!inputs.some(isSlot)) return void block.nodes.push(node)
  const read = (base: Node, place: Place) => {
    const variable = variableAt(graph, splits, base, place)
    const type = typeOf(place)
    return append(
      block,
      variable ? createNode('move', undefined, type, [variable]) : createNode('load', place, type, [base], site),
    )
  }
  const write = (base: Node, place: Place, value: Node) => {
    const variable = variableAt(graph, splits, base, place)
    if (!variable) return append(block, createNode('store', place, undefined, [base, value], site))
    return append(block, assign(variable, createNode('move', undefined, value.type, [value])))
  }
  const isSplit = splits.has(inputs[0])

  if (node.op === 'load' && isSplit) {
    morph(node, 'move', undefined, [variableAt(graph, splits, inputs[0], node.detail)!])
    block.nodes.push(node)
  } else if (node.op === 'store' && isSplit) {
    write(inputs[0], node.detail, narrowed(graph, block, node))
  } else if (node.op === 'clearMemory' && isSplit) {
    for (const leaf of leavesOf(node.detail, MOST_SCALARS)!)
      write(inputs[0], leaf, integer(graph.pool, typeOf(leaf), 0))
  } else if (node.op === 'copyMemory' && (isSplit || splits.has(inputs[1]))) {
    const { to, from } = node.detail
    const leaves = leavesOf(to, MOST_COPIED)!
    const values = leaves.map((leaf) => read(inputs[1], descend(from, leaf.path.slice(to.path.length))))
    leaves.forEach((leaf, index) => write(inputs[0], leaf, values[index]))
  } else {
    block.nodes.push(node)
    if (node.op !== 'unique' || !node.detail.writeBack || !splits.has(inputs[inputs.length - 1])) return
    write(inputs.pop()!, node.detail.writeBack, node)
    node.detail = { ...node.detail, writeBack: undefined }
  }
}

/** The value as a load would give it back. */
export function narrowed({ pool }: Graph, block: BasicBlock, { detail, inputs, site }: Of<'store'>): Node {
  const { storage } = detail.layout as ScalarLayout
  if (storage === 'i8' || storage === 'i16') {
    return append(block, createNode('unary', storage === 'i8' ? 'extend8' : 'extend16', 'i32', [inputs[1]], site))
  }
  if (storage !== 'u8' && storage !== 'u16') return inputs[1]
  const mask = integer(pool, 'i32', storage === 'u8' ? 0xff : 0xffff)
  return append(block, createNode('binary', 'and', 'i32', [inputs[1], mask], site))
}
