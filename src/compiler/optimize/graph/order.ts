/** Puts a graph's blocks in order, and finds their dominators and loops. */
import { dominates, gather } from './blocks.js'
import type { BasicBlock, Graph, Loop } from './graph.js'
import { freshMark } from './nodes.js'

/**
 * Finds the blocks from the entry, so a pass need not list those it adds or remove those it cuts off. Gives false for
 * a graph with a cycle that has two ways in, which the passes cannot work on and never make.
 */
export function orderBlocks(graph: Graph): boolean {
  let blocks = search(graph.blocks[0])
  if (joinLoopEdges(blocks)) blocks = search(graph.blocks[0])
  graph.blocks = inDominatorOrder(blocks)
  for (let index = blocks.length - 1; index >= 0; index--) {
    const block = graph.blocks[index]
    block.loop = undefined
    let doomed = block.end.op !== 'return'
    for (let next = 0; doomed && next < block.successors.length; next++) {
      doomed = block.successors[next].index > index && block.successors[next].doomed
    }
    block.doomed = doomed
  }
  return findLoops(graph)
}

/** The reachable blocks in reverse postorder, which forget their other predecessors. */
function search(entry: BasicBlock): BasicBlock[] {
  const reached = freshMark()
  const blocks: BasicBlock[] = []
  const stack = [entry]
  entry.mark = reached
  entry.index = entry.successors.length
  while (stack.length > 0) {
    const block = stack[stack.length - 1]
    if (block.index === 0) {
      blocks.push(stack.pop()!)
      continue
    }
    const successor = block.successors[--block.index]
    if (successor.mark === reached) continue
    successor.mark = reached
    successor.index = successor.successors.length
    stack.push(successor)
  }
  blocks.reverse()
  for (let index = 0; index < blocks.length; index++) {
    const block = blocks[index]
    const { predecessors } = block
    block.index = index
    if (predecessors.length < 2 || predecessors.every((predecessor) => predecessor.mark === reached)) continue
    for (const phi of block.phis) phi.inputs = phi.inputs.filter((_, edge) => predecessors[edge].mark === reached)
    block.predecessors = predecessors.filter((predecessor) => predecessor.mark === reached)
  }
  return blocks
}

/** Leaves each loop's header with one edge from outside and then one from inside. Tells whether it added blocks. */
function joinLoopEdges(blocks: BasicBlock[]): boolean {
  let added = false
  for (let index = 0; index < blocks.length; index++) {
    const header = blocks[index]
    const { predecessors } = header
    if (predecessors.length < 2 || predecessors.every((predecessor) => predecessor.index < index)) continue
    if (predecessors.length === 2 && predecessors[0].index < index) continue
    const outside = predecessors.filter((predecessor) => predecessor.index < index)
    const inside = predecessors.filter((predecessor) => predecessor.index >= index)
    added ||= predecessors.length > 2
    const preheader = gather(header, outside)
    gather(header, inside)
    if (header.predecessors[0] === preheader) continue
    header.predecessors.reverse()
    for (const phi of header.phis) phi.inputs.reverse()
  }
  return added
}

/** Back edges cannot change a dominator, so one sweep finds them all. */
function inDominatorOrder(blocks: BasicBlock[]): BasicBlock[] {
  for (let index = 0; index < blocks.length; index++) {
    const block = blocks[index]
    const walked = freshMark()
    let dominator: BasicBlock | undefined
    for (let edge = 0; edge < block.predecessors.length; edge++) {
      let other = block.predecessors[edge]
      if (other.index >= index) continue
      dominator ??= other
      // What an earlier edge walked through is known to be below the dominator so far.
      while (other !== dominator && other.mark !== walked) {
        if (other.index > dominator.index) {
          other.mark = walked
          other = other.dominator!
        } else {
          dominator.mark = walked
          dominator = dominator.dominator!
        }
      }
    }
    block.dominator = dominator
    block.dominatesUntil = 1
  }
  for (let index = blocks.length - 1; index > 0; index--) {
    blocks[index].dominator!.dominatesUntil += blocks[index].dominatesUntil
  }
  // `dominatesUntil` holds the size of a subtree until its root is placed, and then the next free place in it.
  const ordered = blocks.slice()
  blocks[0].dominatesUntil = 1
  for (let index = 1; index < blocks.length; index++) {
    const block = blocks[index]
    block.index = block.dominator!.dominatesUntil
    block.dominator!.dominatesUntil += block.dominatesUntil
    block.dominatesUntil = block.index + 1
    ordered[block.index] = block
  }
  return ordered
}

function findLoops(graph: Graph): boolean {
  const loops: Loop[] = []
  for (let index = graph.blocks.length - 1; index > 0; index--) {
    const header = graph.blocks[index]
    if (header.predecessors.length !== 2 || header.predecessors[1].index < index) continue
    if (!dominates(header, header.predecessors[1])) return false
    const loop: Loop = { header, blocks: [], parent: undefined, depth: 1, innermost: true }
    loops.push(loop)
    header.loop = loop
    const pending = [header.predecessors[1]]
    while (pending.length > 0) {
      const block = pending.pop()!
      let inner = block.loop
      if (!inner) {
        block.loop = loop
        for (const predecessor of block.predecessors) pending.push(predecessor)
        continue
      }
      while (inner.parent) inner = inner.parent
      if (inner === loop) continue
      inner.parent = loop
      loop.innermost = false
      pending.push(inner.header.predecessors[0])
    }
  }
  graph.loops = loops.reverse()
  if (loops.length === 0) return true
  for (const loop of loops) if (loop.parent) loop.depth = loop.parent.depth + 1
  for (const block of graph.blocks) for (let loop = block.loop; loop; loop = loop.parent) loop.blocks.push(block)
  return true
}
