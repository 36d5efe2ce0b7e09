/**
 * Removes a count that goes up and comes down again with nothing in between that could tell: the block is borrowed, or
 * its owner moves. The same goes for a `pin` and its `unpin`.
 */
import type { Callable, Profile } from '../calls/call-graph.js'
import type { Context } from '../context.js'
import { SCALARS } from '../../ir/layout.js'

import { removeMarked } from '../graph/blocks.js'
import type { BasicBlock, Graph, Node, Of } from '../graph/graph.js'
import { freshMark, resolve } from '../graph/nodes.js'
import { removeDeadCode } from '../graph/tidy.js'
import { familyCell, headerAccess, kindsIn, overlaps, vagueAccess, type Access } from './access.js'
import { forEachEffect, summarize } from './changes.js'
import { isClosedRegion } from './regions.js'

type Opener = Of<'retain' | 'share' | 'pin'>

interface Search {
  paired: number
  /** Whether the procedure pins anything. */
  pins: boolean
  context: Context | undefined
}

/** Tells whether it changed anything. */
export function removeCounts(graph: Graph, context: Context): boolean {
  const paired = freshMark()
  const pairs = findPairs(graph, paired, context)
  if (pairs.length === 0) return false
  for (const node of pairs) if (node.op === 'share') node.replacement = node.inputs[0]
  removeMarked(graph, paired)
  removeDeadCode(graph)
  return true
}

/**
 * Summarises procedures that call each other. A release that follows its own retain ends nothing unless some other
 * release in the group does, so it is left out, which lets `removeCounts` see that the pairs are needless.
 */
export function summarizeRecursion(group: Profile[], graphs: Map<Callable, Graph>, context: Context): void {
  const harmless = new Set<Node>()
  for (const graph of graphs.values()) {
    for (const node of findPairs(graph, freshMark())) if (node.op === 'release') harmless.add(node)
  }
  for (let count = -1; count !== harmless.size;) {
    count = harmless.size
    const summary = summarize(group, graphs, context, harmless)
    for (const node of harmless as Set<Of<'release'>>) {
      const loss = vagueAccess('loss', familyCell(node.detail.family), undefined, true)
      if (summary.some(({ access }) => overlaps(access, loss))) harmless.delete(node)
    }
  }
}

/** Marks the nodes of the pairs, inner pairs first, and gives them. With no context, nothing counts as a hazard. */
function findPairs(graph: Graph, paired: number, context?: Context): Node[] {
  const pairs: Node[] = []
  const closed = new Set<Node>()
  for (const { nodes } of graph.blocks) {
    for (const node of nodes) if (node.op === 'release' || node.op === 'unpin') closed.add(node.inputs[0])
  }
  if (closed.size === 0) return pairs
  const search = { paired, context, pins: graph.blocks.some(({ nodes }) => nodes.some(({ op }) => op === 'pin')) }

  const pair = (block: BasicBlock, position: number): void => {
    const node = block.nodes[position]
    if ((node.op !== 'retain' && node.op !== 'share' && node.op !== 'pin') || node.mark === paired) return
    if (!closed.has(node) && !closed.has(node.inputs[0])) return
    for (const member of findClosers(node, block, position, search) ?? []) {
      member.mark = paired
      pairs.push(member)
    }
  }
  for (let index = graph.blocks.length - 1; index >= 0; index--) {
    const block = graph.blocks[index]
    for (let position = block.nodes.length - 1; position >= 0; position--) pair(block, position)
  }
  // Moving a node between lists makes pairs that overlap, and each stands in the way of the next until it has gone.
  for (const block of pairs.length > 0 && context ? graph.blocks : []) {
    for (let position = 0; position < block.nodes.length; position++) pair(block, position)
  }
  return pairs
}

/** The opener and the nodes that undo it, if every path meets one and no other path does. */
function findClosers(
  opener: Opener,
  home: BasicBlock,
  start: number,
  { paired, pins, context }: Search,
): Node[] | undefined {
  const members: Node[] = [opener]
  const sensitive = context ? sensitivitiesOf(opener) : []
  let isExposed = false
  const check = (effect: Access) => void (isExposed ||= sensitive.some((access) => overlaps(effect, access)))
  const isClosed = isClosedRegion(home, start + 1, {
    node(node) {
      if (node.mark === paired) return 'pass'
      if (closes(opener, node, pins)) {
        members.push(node)
        return 'close'
      }
      const isGain = node.op === 'retain' || node.op === 'share'
      if (isGain && (node.inputs[0] === opener || node.inputs[0] === opener.inputs[0])) return 'fail'
      if (context) forEachEffect(node, context, check)
      return isExposed ? 'fail' : 'pass'
    },
  })
  return isClosed ? members : undefined
}

/**
 * Whether the buffer is sure not to be pinned, so that removing its `release` removes no fault. One that this
 * procedure has made can only have been pinned here.
 */
function isOwnBuffer(buffer: Node, pins: boolean): boolean {
  return !pins && (buffer.op === 'unique' ? buffer.detail.grows : ['allocate', 'share', 'call'].includes(buffer.op))
}

function closes(opener: Opener, node: Node, pins: boolean): boolean {
  const block = opener.inputs[0]
  if (opener.op === 'pin') return node.op === 'unpin' && node.inputs[0] === block
  if (node.op !== 'release') return false
  const { counter, skip } = node.detail
  if (opener.op === 'share') return node.inputs[0] === opener || (node.inputs[0] === block && isOwnBuffer(block, pins))

  const skipsAlike = (skip === 'pinned') === (opener.detail.skip === 'pinned')
  return node.inputs[0] === block && counter === opener.detail.counter && skipsAlike
}

/** What must not happen while the pair is open. */
function sensitivitiesOf(opener: Opener): Access[] {
  const block = resolve(opener.inputs[0])
  const { family } = opener.detail
  const sensitive = [headerAccess(block, 'test', family)]
  const isHeld = block.op === 'static' || (block.op === 'parameter' && block.detail.borrowed)
  if (!isHeld || opener.op === 'pin' || (opener.op === 'retain' && opener.detail.counter === 'observers')) {
    sensitive.push(headerAccess(block, 'loss', family))
  }
  if (opener.op === 'pin') sensitive.push(headerAccess(block, 'gain', family))
  if (opener.op !== 'share') return sensitive
  // A pinned buffer is changed through its references, which the copy that `share` makes of it would not see.
  if (!family) return [...sensitive, ...Object.values(SCALARS).map(({ storage }) => vagueAccess(storage))]
  for (const { storage, field } of kindsIn(family)) sensitive.push(vagueAccess(storage, field ?? 'bare', block, true))
  return sensitive
}
