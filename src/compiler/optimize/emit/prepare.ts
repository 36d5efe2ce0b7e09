/** Reshapes a graph so that each node is one instruction, in the order that the back ends do best with. */
import type { OptimizeOptions } from '../context.js'
import { placeAt, placeInObject, setPlaceAt } from '../graph/addresses.js'
import { append, dominates } from '../graph/blocks.js'
import type { BasicBlock, Graph, Node } from '../graph/graph.js'
import { copyNode, createNode, integer, isConstant, morph } from '../graph/nodes.js'
import { placeOf } from '../graph/places.js'
import { removeDeadCode } from '../graph/tidy.js'
import { isObject } from '../memory/access.js'

const LONGEST_DELAY = 200

/** Gives the limits of the checked elements, which are no longer their inputs. */
export function prepare(graph: Graph, target: OptimizeOptions['target']): Map<Node, number | 'length'> {
  const checked = new Map<Node, number | 'length'>()
  const addresses = new Map<Node, Node>()
  for (const { header } of graph.loops) for (const phi of header.phis) delayStep(phi)

  for (const block of graph.blocks) {
    const { nodes, phis, predecessors, end } = block
    for (const { inputs } of phis) {
      inputs.forEach((input, edge) => {
        if (isObject(input)) inputs[edge] = addressFor(addresses, input, predecessors[edge])
      })
    }
    block.nodes = []
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index]
      nameObjects(addresses, node, block)
      if (node.op === 'isUnique') {
        const owners = append(
          block,
          createNode('readHeader', { ...node.detail, field: 'owners' }, 'i32', node.inputs, node.site),
        )
        morph(node, 'compare', 'lessOrEqual', [owners, integer(graph.pool, 'i32', 1)])
      } else if (node.op === 'element' && node.inputs.length === 3) {
        checked.set(node, node.detail.inBuffer ? 'length' : node.inputs[2].low)
        // Any third input keeps the element from being dropped, and this one needs no computing.
        node.inputs[2] = integer(graph.pool, 'i32', 0)
      } else if (node.op === 'element' && target === 'vm' && isConstant(node.inputs[1], 0)) {
        node.replacement = node.inputs[0]
      }
      block.nodes.push(node)
    }
    nameObjects(addresses, end, block)
    // A comparison that stands just before its branch is fused with it.
    if (end.op === 'branch' && end.inputs[0].op === 'compare') end.inputs[0] = append(block, copyNode(end.inputs[0]))
  }
  for (const address of addresses.values()) {
    while (address.block!.loop) address.block = address.block!.loop.header.predecessors[0]
  }
  placeFirst([...addresses.values()])
  removeDeadCode(graph)
  return checked
}

/** Computes a phi's next value as late as its block allows, so that the two can share a register. */
function delayStep(phi: Node): void {
  const next = phi.inputs[1]
  if (next.op !== 'binary' || !next.inputs.includes(phi) || next.block!.nodes.length > LONGEST_DELAY) return
  const { nodes } = next.block!
  const start = nodes.indexOf(next)
  let lastUse = start
  for (let index = start + 1; index < nodes.length && !nodes[index].inputs.includes(next); index++) {
    if (nodes[index].inputs.includes(phi)) lastUse = index
  }
  nodes.splice(lastUse, 0, ...nodes.splice(start, 1))
}

/** A slot or a global stays an input only as the root of an address. */
function nameObjects(addresses: Map<Node, Node>, node: Node, block: BasicBlock): void {
  const { inputs } = node
  for (let position = 0; position < inputs.length; position++) {
    const object = inputs[position]
    if (!isObject(object)) continue
    const given = placeAt(node, position)
    const place = given && placeInObject(object, given)
    if (place) setPlaceAt(node, position, place)
    else inputs[position] = addressFor(addresses, object, block)
  }
}

/** One node for each object, in a block that dominates all its uses. */
function addressFor(
  addresses: Map<Node, Node>,
  object: Extract<Node, { op: 'slot' | 'global' }>,
  user: BasicBlock,
): Node {
  let address = addresses.get(object)
  if (!address) {
    addresses.set(
      object,
      (address = createNode('addressOf', placeOf(object.detail.layout), 'ptr', [object], user.end.site)),
    )
    address.block = user
  }
  while (!dominates(address.block!, user)) address.block = address.block!.dominator
  return address
}

/** Puts each node just before its first use in its block, or at the block's end. */
function placeFirst(unplaced: Node[]): void {
  const waiting = new Set(unplaced)
  for (const block of new Set(unplaced.map((node) => node.block!))) {
    const { nodes } = block
    block.nodes = []
    for (const node of nodes) {
      for (const input of node.inputs) if (input.block === block && waiting.delete(input)) block.nodes.push(input)
      block.nodes.push(node)
    }
  }
  for (const node of waiting) {
    const { nodes, end } = node.block!
    nodes.splice(nodes.at(-1) === end.inputs[0] && nodes.length > 0 ? nodes.length - 1 : nodes.length, 0, node)
  }
}
