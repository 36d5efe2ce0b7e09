/** Clears up after a pass: replaced and unused nodes, needless phis, and blocks that only lead to other blocks. */
import { handOverEnd, isHeader, keepOnlySuccessor, removePredecessor } from './blocks.js'
import type { BasicBlock, Graph, Node } from './graph.js'
import { freshMark, isRemovable, resolve } from './nodes.js'
import { orderBlocks } from './order.js'

/** The blocks must be in order. */
export function tidy(graph: Graph): void {
  replaceNeedlessPhis(graph)
  removeDeadCode(graph)
  if (graph.blocks.length > 1 && mergeBlocks(graph)) orderBlocks(graph)
}

/** The one value that a phi can have, if there is only one. */
export function soleInput(phi: Node): Node | undefined {
  let sole: Node | undefined
  for (let index = 0; index < phi.inputs.length; index++) {
    const input = resolve(phi.inputs[index])
    if (input === phi || input === sole) continue
    if (sole) return undefined
    sole = input
  }
  return sole
}

function replaceNeedlessPhis({ blocks, loops }: Graph): void {
  // Only a loop lets a later phi decide about an earlier one.
  for (let again = true, round = 0; again && round < 8; round++) {
    again = false
    for (let index = 0; index < blocks.length; index++) {
      const { phis } = blocks[index]
      for (let position = 0; position < phis.length; position++) {
        const phi = phis[position]
        if (!phi.replacement && (phi.replacement = soleInput(phi))) again = loops.length > 0
      }
    }
  }
}

/** Also puts each replacement in its place. */
export function removeDeadCode({ blocks }: Graph): void {
  const live = freshMark()
  const pending: Node[] = []
  for (let index = 0; index < blocks.length; index++) {
    const { nodes, end } = blocks[index]
    pending.push(end)
    for (let position = 0; position < nodes.length; position++) {
      const node = nodes[position]
      if (node.replacement || isRemovable(node)) continue
      node.mark = live
      pending.push(node)
    }
  }
  while (pending.length > 0) {
    const { inputs } = pending.pop()!
    for (let index = 0; index < inputs.length; index++) {
      let input = inputs[index]
      if (input.replacement) input = inputs[index] = resolve(input)
      if (input.mark === live) continue
      input.mark = live
      pending.push(input)
    }
  }
  for (let index = 0; index < blocks.length; index++) {
    keepMarked(blocks[index].phis, live)
    keepMarked(blocks[index].nodes, live)
  }
}

function keepMarked(nodes: Node[], mark: number): void {
  let kept = 0
  for (let index = 0; index < nodes.length; index++) if (nodes[index].mark === mark) nodes[kept++] = nodes[index]
  if (kept < nodes.length) nodes.length = kept
}

function mergeBlocks({ blocks }: Graph): boolean {
  let changed = false
  const gone = freshMark()
  for (let index = blocks.length - 1; index >= 0; index--) {
    const block = blocks[index]
    if (block.end.op === 'branch' ? removeIdleBranch(block) : bypass(block)) changed = true
  }
  for (let index = 0; index < blocks.length; index++) {
    const block = blocks[index]
    if (block.mark === gone) continue
    while (block.end.op === 'jump' && block.successors.length === 1) {
      const next = block.successors[0]
      if (next.predecessors.length > 1 || next.phis.length > 0) break
      for (const node of next.nodes) {
        node.block = block
        block.nodes.push(node)
      }
      handOverEnd(next, block)
      next.mark = gone
      changed = true
    }
  }
  return changed
}

/** A branch whose two sides do nothing and meet again. */
function removeIdleBranch(block: BasicBlock): boolean {
  const [first, second] = block.successors
  if (!isEmpty(first) || !isEmpty(second) || first.successors[0] !== second.successors[0]) return false
  const join = first.successors[0]
  const [firstEdge, secondEdge] = [join.predecessors.indexOf(first), join.predecessors.indexOf(second)]
  if (join.phis.some(({ inputs }) => inputs[firstEdge] !== inputs[secondEdge])) return false
  keepOnlySuccessor(block, first)
  removePredecessor(join, second)
  second.successors = []
  return true
}

function isEmpty(block: BasicBlock): boolean {
  return block.nodes.length === 0 && block.end.op === 'jump'
}

/** Sends the edges that meet in an empty block straight on to the next meeting. */
function bypass(block: BasicBlock): boolean {
  if (block.predecessors.length < 2 || !isEmpty(block) || isHeader(block)) return false
  const next = block.successors[0]
  // With other edges into `next` the block dominates nothing, so only the phis of `next` can use its own.
  if (next.predecessors.length < 2 || isHeader(next) || block.dominatesUntil > block.index + 1) return false
  const edge = next.predecessors.indexOf(block)
  for (const phi of next.phis) {
    const value = phi.inputs[edge]
    block.predecessors.forEach((_, from) => phi.inputs.push(value.block === block ? value.inputs[from] : value))
  }
  for (const predecessor of block.predecessors) {
    predecessor.successors = [next]
    next.predecessors.push(predecessor)
  }
  removePredecessor(next, block)
  block.predecessors = []
  block.successors = []
  return true
}
