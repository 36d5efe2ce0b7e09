/** Simplifies `unique` by what is known of a buffer's owners and room. */
import { SCALARS, type Layout } from '../../ir/layout.js'
import type { Node, Of } from '../graph/graph.js'
import { createNode, integer, isRemovable } from '../graph/nodes.js'
import { headerAccess, scalarAccess } from '../memory/access.js'
import { isAtMost, lowOf } from './facts.js'
import { recall, remember } from './memory.js'
import { applyEffects, insert, type Walk } from './nodes.js'

const FARTHEST_RETAIN = 12
const FIRST_BYTES = 16

export function simplifyUnique(walk: Walk, node: Of<'unique'>): Node {
  const { memory } = walk
  const { inputs } = node
  const { grows, writeBack, source } = node.detail
  if (recall(memory, inputs[0], 'gain') && (!grows || hasRoom(walk, inputs[0], inputs[1]))) return inputs[0]
  if (grows && takeEmptyLiteral(walk, node)) return startBuffer(walk, node)
  const length = recall(memory, inputs[0], 'length')?.value

  applyEffects(walk, node)
  carryElements(walk, node)
  rememberUnique(walk, node, source.family, length, grows ? inputs[1] : undefined)
  if (writeBack) remember(memory, scalarAccess(inputs[inputs.length - 1], writeBack), node, writeBack)
  return node
}

/** The buffer that `unique` gives has the pointers of the old one, so a `retain` of one can meet its `release`. */
function carryElements({ memory }: Walk, node: Of<'unique'>): void {
  for (const { access, value } of memory.slice()) {
    const { base, aspect } = access
    if (aspect !== 'ptr' || base?.op !== 'element' || base.inputs[0] !== node.inputs[0]) continue
    if (base.detail.inBuffer && base.detail.layout.kind === 'scalar')
      remember(memory, { ...access, root: node, base: node, place: undefined }, value).key = base.inputs[1]
  }
}

/** What `carryElements` has noted of the element, if nothing has been stored since. */
export function carriedElement({ memory }: Walk, element: Node): Node | undefined {
  const [buffer, index] = element.inputs
  if (element.op !== 'element' || buffer.op !== 'unique') return undefined
  return memory.find(({ access, key }) => access.base === buffer && access.aspect === 'ptr' && key === index)?.value
}

/** If the buffer is an empty literal that has only just gained its owner, removes that `retain`. */
function takeEmptyLiteral({ kept, context }: Walk, { inputs: [buffer], detail }: Of<'unique'>): boolean {
  if (buffer.op !== 'static' || buffer.detail.values.length > 0) return false
  if (!context.survey.profiles.get(detail.source.separate)!.allocates) return false
  for (let index = kept.length - 1; index >= Math.max(0, kept.length - FARTHEST_RETAIN); index--) {
    const node = kept[index]
    if (node.op === 'retain' && node.inputs[0] === buffer) return kept.splice(index, 1).length > 0
    if (!isRemovable(node) && node.op !== 'store' && node.op !== 'retain') break
  }
  return false
}

/** Allocates where an empty literal would have grown. */
function startBuffer(walk: Walk, { inputs, detail: { source, writeBack }, site }: Of<'unique'>): Node {
  const allocation = walk.context.survey.profiles.get(source.separate)!.allocates!
  const least = allocation.heapType.layout === SCALARS.u8 ? FIRST_BYTES : 1
  const capacity =
    inputs[1].op === 'constant' && inputs[1].low >= 0 && inputs[1].low < least
      ? integer(walk.pool, 'i32', least)
      : inputs[1]
  const buffer = insert(walk, createNode('allocate', allocation, 'ptr', [capacity], site))
  if (writeBack) insert(walk, createNode('store', writeBack, undefined, [inputs[2], buffer], site))
  return buffer
}

export function rememberUnique(
  { memory }: Walk,
  buffer: Node,
  family: Layout | undefined,
  length?: Node,
  room?: Node,
): void {
  remember(memory, headerAccess(buffer, 'gain', family))
  if (length) remember(memory, headerAccess(buffer, 'length', family), length)
  if (room) remember(memory, headerAccess(buffer, 'pin', family), room)
}

function hasRoom(walk: Walk, buffer: Node, wanted: Node): boolean {
  const room = recall(walk.memory, buffer, 'pin')?.value
  if (!room) return false
  if (wanted === room || wanted === recall(walk.memory, buffer, 'length')?.value) return true
  return lowOf(walk, wanted) >= 0 && isAtMost(walk, wanted, 0, room)
}
