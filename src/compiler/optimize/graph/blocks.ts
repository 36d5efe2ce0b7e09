/** The blocks of a graph: filling them, changing the edges between them, and asking about dominators and loops. */
import type { ValueType } from '../../ir/layout.js'
import type { BasicBlock, Graph, Loop, Node } from './graph.js'
import { createJump, createNode } from './nodes.js'

export function createBlock(end: Node): BasicBlock {
  const block: BasicBlock = {
    phis: [],
    nodes: [],
    end,
    predecessors: [],
    successors: [],

    mark: 0,
    index: -1,
    dominatesUntil: -1,
    dominator: undefined,
    loop: undefined,
    doomed: false,
  }
  end.block = block
  return block
}

export function setEnd(block: BasicBlock, end: Node): void {
  block.end = end
  end.block = block
}

export function append(block: BasicBlock, node: Node): Node {
  node.block = block
  block.nodes.push(node)
  return node
}

/** Drops the nodes that have the mark. */
export function removeMarked({ blocks }: Graph, mark: number): void {
  for (const block of blocks) block.nodes = block.nodes.filter((node) => node.mark !== mark)
}

export function addPhi(block: BasicBlock, type: ValueType, inputs: Node[]): Node {
  const phi = createNode('phi', undefined, type, inputs, block.end.site)
  phi.block = block
  block.phis.push(phi)
  return phi
}

export function connect(from: BasicBlock, to: BasicBlock): void {
  from.successors.push(to)
  to.predecessors.push(from)
}

/** Forgets an edge at its end, with the inputs that phis have for it. */
export function removePredecessor(block: BasicBlock, predecessor: BasicBlock): void {
  const position = block.predecessors.indexOf(predecessor)
  block.predecessors.splice(position, 1)
  for (const phi of block.phis) phi.inputs.splice(position, 1)
}

/** Puts an empty block on an edge. */
export function splitEdge(from: BasicBlock, to: BasicBlock): BasicBlock {
  const middle = createBlock(createJump(from.end.site))
  middle.predecessors.push(from)
  middle.successors.push(to)
  from.successors[from.successors.indexOf(to)] = middle
  to.predecessors[to.predecessors.indexOf(from)] = middle
  return middle
}

/** Makes some of the edges into a block meet in a new block first. Gives the one predecessor that stands for them. */
export function gather(block: BasicBlock, sources: BasicBlock[]): BasicBlock {
  if (sources.length === 1) return sources[0]
  const { predecessors } = block
  const meeting = createBlock(createJump(block.end.site))
  const isMoved = new Set(sources)
  meeting.predecessors = predecessors.filter((predecessor) => isMoved.has(predecessor))
  for (const source of sources) source.successors = [meeting]
  for (const phi of block.phis) {
    const moved = phi.inputs.filter((_, edge) => isMoved.has(predecessors[edge]))
    phi.inputs = phi.inputs.filter((_, edge) => !isMoved.has(predecessors[edge]))
    phi.inputs.push(addPhi(meeting, phi.type!, moved))
  }
  block.predecessors = predecessors.filter((predecessor) => !isMoved.has(predecessor))
  connect(meeting, block)
  return meeting
}

/** Gives `heir` the terminator and the successors of `block`. */
export function handOverEnd(block: BasicBlock, heir: BasicBlock): void {
  setEnd(heir, block.end)
  heir.successors = block.successors
  block.successors = []
  for (const { predecessors } of heir.successors) predecessors[predecessors.indexOf(block)] = heir
}

/** Makes a block go to one of its successors only, or nowhere. */
export function keepOnlySuccessor(block: BasicBlock, kept: BasicBlock | undefined): void {
  for (const successor of block.successors) if (successor !== kept) removePredecessor(successor, block)
  block.successors = kept ? [kept] : []
  setEnd(block, createNode(kept ? 'jump' : 'unreachable', undefined, undefined, [], block.end.site))
}

export function dominates(dominator: BasicBlock, block: BasicBlock): boolean {
  return dominator.index <= block.index && block.index < dominator.dominatesUntil
}

export function isHeader(block: BasicBlock): boolean {
  return block.loop?.header === block
}

export function contains(loop: Loop, block: BasicBlock | undefined): boolean {
  let inner = block?.loop
  while (inner && inner.depth > loop.depth) inner = inner.parent
  return inner === loop
}

export function isInvariant(node: Node, loop: Loop): boolean {
  return !contains(loop, node.block)
}

/** Roughly how many instructions the blocks become, leaving out those that only report an error. */
export function sizeOf(blocks: readonly BasicBlock[]): number {
  let size = 0
  for (const block of blocks) {
    if (block.doomed) size += block.nodes.length >> 2
    else size += block.nodes.length + (block.successors.length >> 1)
  }
  return size
}
