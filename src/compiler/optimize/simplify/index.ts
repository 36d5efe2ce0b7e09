/**
 * One walk over the blocks that folds constants and algebra, finds common subexpressions, forwards loads, and removes
 * the checks and branches whose outcome is known.
 */
import type { Context } from '../context.js'
import { foldAddresses } from '../graph/addresses.js'
import { isHeader, keepOnlySuccessor } from '../graph/blocks.js'
import { GREATEST, LEAST, type BasicBlock, type Graph, type Node, type Of } from '../graph/graph.js'
import { createNode, integer, isRemovable, objectNode, resolveInputs } from '../graph/nodes.js'
import { orderBlocks } from '../graph/order.js'
import { placeOf } from '../graph/places.js'
import { headerAccess, scalarAccess } from '../memory/access.js'
import { effectsOfLoop } from '../memory/changes.js'
import { soleInput, tidy } from '../graph/tidy.js'
import { findExposedSlots } from '../memory/exposure.js'
import { highOf, isNonZero, learn, learnCondition, lowOf } from './facts.js'
import { learnCounter } from './induction.js'
import { closeLoop, enterLoop, followBuffer, join, joinRanges, remember, type Known, type Memory } from './memory.js'
import { insert, simplifyNode, type Walk } from './nodes.js'
import { setRange } from './ranges.js'
import { EQUAL } from './relations.js'

export function simplify(graph: Graph, context: Context): void {
  findExposedSlots(graph, context)
  const { blocks, pool } = graph
  const walk: Walk = { context, pool, block: blocks[0], latest: new Map(), values: new Map(), memory: [], kept: [] }
  if (context.pendingError) {
    const place = placeOf(context.pendingError.layout)
    remember(walk.memory, scalarAccess(objectNode(pool, context.pendingError), place), integer(pool, 'ptr', 0), place)
  }
  let hasCutEdges = false
  const memories: Memory[] = []
  const carried = new Map<BasicBlock, Known[]>()
  for (let index = 0; index < blocks.length; index++) {
    const block = blocks[index]
    const { predecessors, nodes } = block
    walk.block = block
    if (index > 0 && (predecessors.length === 0 || predecessors[0].index >= index)) {
      keepOnlySuccessor(block, undefined)
      memories.push([])
      continue
    }
    walk.kept = []
    if (index > 0) enterBlock(walk, memories, carried)

    for (let position = 0; position < nodes.length; position++) {
      const node = nodes[position]
      if (node.replacement) continue
      resolveInputs(node)
      foldAddresses(node)
      const result = simplifyNode(walk, node)
      if (result === node) walk.kept.push(node)
      else node.replacement = result
    }
    block.nodes = walk.kept
    resolveInputs(block.end)
    if (block.successors.length > 1) {
      simplifyEnd(walk, block)
      hasCutEdges ||= block.successors.length === 1
    }

    const next = block.successors[0]
    if (next && next.index <= index) closeLoop(block, walk.memory, carried.get(next)!)
    memories.push(walk.memory)
  }
  if (hasCutEdges) orderBlocks(graph)
  tidy(graph)
}

function enterBlock(walk: Walk, memories: Memory[], carried: Map<BasicBlock, Known[]>): void {
  const { block, context } = walk
  const { predecessors, phis } = block
  const from = predecessors[0]
  for (let position = 0; position < phis.length; position++) {
    resolveInputs(phis[position])
    phis[position].replacement ??= soleInput(phis[position])
  }
  if (isHeader(block)) {
    const own = phis.filter((phi) => !phi.replacement)
    carried.set(block, [])
    const effects = memories[from.index].length > 0 ? effectsOfLoop(block.loop!, context) : []
    walk.memory = enterLoop(block.loop!, memories[from.index], effects, carried.get(block)!)
    for (const phi of own) setRange(phi, LEAST, GREATEST)
    for (const phi of own) if (phi.type === 'i32') learnCounter(walk, phi, block.loop!)
    for (const phi of own) if (phi.type === 'ptr') followBuffer(phi, walk.memory, effects)
  } else if (predecessors.length > 1) {
    for (const phi of phis) if (phi.type === 'i32') joinRanges(phi)
    for (const phi of phis) phi.replacement ??= conditionBehind(walk, phi)
    walk.memory = join(
      block,
      predecessors.map(({ index }) => memories[index]),
    )
  } else {
    const isLast =
      from.successors.length === 1 ||
      (from.successors.length === 2 && from.successors[0].index + from.successors[1].index < 2 * block.index)
    walk.memory = isLast ? memories[from.index] : memories[from.index].slice()
    const { end } = from
    if (end.op === 'branch') learnBranch(walk, end.inputs[0], from.successors[0] === block)
    else if (end.op === 'switch' && end.detail.cases.size <= MOST_CASES)
      learnCase(walk, end, from.successors.indexOf(block))
  }
}

/** For a phi that a branch makes 1 or 0: the branch's condition, or its opposite. */
function conditionBehind(walk: Walk, { inputs, block, type, site }: Node): Node | undefined {
  if (inputs.length !== 2 || type !== 'i32' || inputs[0].op !== 'constant' || inputs[1].op !== 'constant')
    return undefined
  const { predecessors, dominator } = block!
  const { end, successors } = dominator!
  if (end.op !== 'branch') return undefined
  const [ifTrue, ifFalse] = successors.map((side) => inputs[predecessors.indexOf(side)]?.low)
  if (ifTrue === 1 && ifFalse === 0) return end.inputs[0]
  if (ifTrue !== 0 || ifFalse !== 1) return undefined
  return insert(walk, createNode('binary', 'xor', 'i32', [end.inputs[0], integer(walk.pool, 'i32', 1)], site))
}

function learnBranch(walk: Walk, condition: Node, holds: boolean): void {
  learnCondition(walk, condition, holds)
  const pointer = condition.inputs[0]
  const other = condition.inputs[1]
  if (condition.op === 'compare' && pointer.op === 'readHeader') learnAlive(walk, pointer)

  if (condition.op !== 'compare' || pointer.type !== 'ptr' || other.op !== 'constant') return
  if ((condition.detail === 'equal') !== holds) return
  walk.memory = walk.memory.map((known) => (known.value === pointer ? { ...known, value: other } : known))
}

/** After `valid p`, the target of `p` needs no check. */
function learnAlive(walk: Walk, owners: Of<'readHeader'>): void {
  const { nodes } = walk.block.predecessors[0]
  if (owners.detail.field !== 'owners' || nodes[nodes.length - 2] !== owners || !isRemovable(nodes[nodes.length - 1]))
    return
  if (isNonZero(walk, owners)) remember(walk.memory, headerAccess(owners.inputs[0], 'loss', owners.detail.family))
}

const MOST_CASES = 16

function learnCase(walk: Walk, { detail, inputs }: Extract<Node, { op: 'switch' }>, number: number): void {
  const values = [...detail.cases].filter(([, to]) => to === number)
  if (values.length !== 1 || number === detail.otherwise) return
  learn(walk, inputs[0], EQUAL, integer(walk.pool, 'i32', values[0][0]))
}

function simplifyEnd(walk: Walk, block: BasicBlock): void {
  const { end, successors } = block
  if (end.op === 'branch') {
    for (let flipped = negatedValue(end.inputs[0]); flipped; flipped = negatedValue(flipped)) {
      end.inputs[0] = flipped
      successors.reverse()
    }
    if (highOf(walk, end.inputs[0]) <= 0) keepOnlySuccessor(block, successors[1])
    else if (isNonZero(walk, end.inputs[0])) keepOnlySuccessor(block, successors[0])
  } else if (end.op === 'switch') {
    const value = lowOf(walk, end.inputs[0])
    if (value !== highOf(walk, end.inputs[0])) return
    keepOnlySuccessor(block, successors[end.detail.cases.get(value) ?? end.detail.otherwise])
  }
}

/** The condition that this one is the opposite of. */
function negatedValue({ op, detail, inputs }: Node): Node | undefined {
  const value = inputs[0]
  if (inputs.length !== 2 || inputs[1].op !== 'constant' || value.type !== 'i32') return undefined
  if (op === 'binary') return detail === 'xor' && inputs[1].detail === 1 ? value : undefined
  return op === 'compare' && detail === 'equal' && inputs[1].detail === 0 && value.low >= 0 && value.high <= 1
    ? value
    : undefined
}
