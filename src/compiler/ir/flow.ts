/** The control-flow graph of a procedure: block order, dominators and loops. Nothing here recurses. */
import type { Block, Procedure } from './module.js'
import { successorsOf } from './traverse.js'

/** A block's number is its place in `blocks`. Every list of edges names a block at most once. */
export interface Flow {
  /** The reachable blocks in reverse postorder: an edge goes to a higher number unless it closes a cycle. */
  blocks: Block[]
  numbers: Map<Block, number>
  successors: number[][]
  /** In ascending order. */
  predecessors: number[][]
  /** The blocks in the order that the depth-first search met them, and the block that each was reached from. */
  preorder: number[]
  searchParents: number[]
}

/** A branch's `ifTrue` comes before its `ifFalse` wherever the graph allows. */
export function flowOf(procedure: Procedure): Flow {
  const numbers = new Map<Block, number>([[procedure.blocks[0], 0]])
  const met = [procedure.blocks[0]]
  const targets = [successorsOf(met[0].terminator)]
  const remaining = [targets[0].length]
  const parents = [0]
  const postorder: number[] = []
  for (let current = 0; remaining[0] >= 0;) {
    const next = --remaining[current]
    if (next < 0) {
      postorder.push(current)
      current = parents[current]
      continue
    }
    const block = targets[current][next]
    if (numbers.has(block)) continue
    parents.push(current)
    current = met.length
    numbers.set(block, current)
    met.push(block)
    targets.push(successorsOf(block.terminator))
    remaining.push(targets[current].length)
  }

  const count = met.length
  const blocks: Block[] = []
  const predecessors: number[][] = []
  const preorder = remaining
  for (let number = 0; number < count; number++) {
    const found = postorder[count - 1 - number]
    blocks.push(met[found])
    numbers.set(met[found], number)
    preorder[found] = number
    predecessors.push([])
  }
  const successors: number[][] = []
  const searchParents: number[] = []
  for (let number = 0; number < count; number++) {
    const found = postorder[count - 1 - number]
    const list: number[] = []
    for (let index = 0; index < targets[found].length; index++) {
      const successor = numbers.get(targets[found][index])!
      list.push(successor)
      predecessors[successor].push(number)
    }
    successors.push(list)
    searchParents.push(preorder[parents[found]])
  }
  return { blocks, numbers, successors, predecessors, preorder, searchParents }
}

export interface Dominators {
  /** Each block's immediate dominator. The entry's is itself. */
  parents: Int32Array
  /** A block dominates those whose `enter` is at least its own and below its `leave`. */
  enter: Int32Array
  leave: Int32Array
}

/** By semidominators and nearest common ancestors, which stays near linear where thousands of edges meet. */
export function dominatorsOf({ predecessors, preorder, searchParents }: Flow): Dominators {
  const count = preorder.length
  const rank = new Int32Array(count)
  for (let index = 0; index < count; index++) rank[preorder[index]] = index

  // These are indexed by rank in the search.
  const ancestor = new Int32Array(count)
  const semi = new Int32Array(count)
  const lowest = new Int32Array(count)
  for (let index = 0; index < count; index++) ancestor[index] = rank[searchParents[preorder[index]]]
  const immediate = ancestor.slice()
  const path: number[] = []
  for (let index = count - 1; index > 0; index--) {
    let best = index
    for (const predecessor of predecessors[preorder[index]]) {
      let candidate = rank[predecessor]
      if (candidate > index) {
        for (let node = candidate; ancestor[node] > index; node = ancestor[node]) path.push(node)
        while (path.length > 0) {
          const node = path.pop()!
          lowest[node] = Math.min(lowest[node], lowest[ancestor[node]])
          ancestor[node] = ancestor[ancestor[node]]
        }
        candidate = lowest[candidate]
      }
      if (candidate < best) best = candidate
    }
    semi[index] = lowest[index] = best
  }
  const parents = new Int32Array(count)
  for (let index = 1; index < count; index++) {
    while (immediate[index] > semi[index]) immediate[index] = immediate[immediate[index]]
    parents[preorder[index]] = preorder[immediate[index]]
  }

  // A dominator has a lower number than the blocks below it, so two sweeps number the tree.
  const sizes = semi.fill(1)
  for (let block = count - 1; block > 0; block--) sizes[parents[block]] += sizes[block]
  const enter = new Int32Array(count)
  const leave = new Int32Array(count)
  leave[0] = 1
  for (let block = 1; block < count; block++) {
    enter[block] = leave[parents[block]]
    leave[parents[block]] += sizes[block]
    leave[block] = enter[block] + 1
  }
  return { parents, enter, leave }
}

/** Whether every path from the entry to `block` passes `dominator`. A block dominates itself. */
export function dominates({ enter, leave }: Dominators, dominator: number, block: number): boolean {
  return enter[dominator] <= enter[block] && enter[block] < leave[dominator]
}

/** A header with all the blocks that it dominates and that lead back to it. */
export interface Loop {
  header: number
  /** The blocks that jump back to the header. */
  latches: number[]
  parent?: Loop
  /** 1 for an outermost loop. */
  depth: number
}

export interface Loops {
  /** Inner loops come before the loops that hold them. */
  all: Loop[]
  /** The innermost loop of each block. */
  innermost: (Loop | undefined)[]
}

export function loopsOf({ predecessors }: Flow, dominators: Dominators): Loops {
  const count = predecessors.length
  const all: Loop[] = []
  const innermost = new Array<Loop | undefined>(count).fill(undefined)
  for (let header = count - 1; header > 0; header--) {
    if (predecessors[header].at(-1)! < header) continue
    const latches = predecessors[header].filter((predecessor) => dominates(dominators, header, predecessor))
    if (latches.length === 0) continue
    const loop: Loop = { header, latches, parent: undefined, depth: 1 }
    all.push(loop)
    innermost[header] = loop
    const pending = [...latches]
    while (pending.length > 0) {
      let block = pending.pop()!
      let inner = innermost[block]
      if (inner) {
        while (inner.parent) inner = inner.parent
        if (inner === loop) continue
        inner.parent = loop
        block = inner.header
      } else {
        innermost[block] = loop
      }
      for (const predecessor of predecessors[block]) pending.push(predecessor)
    }
  }
  for (let index = all.length - 1; index >= 0; index--) all[index].depth = (all[index].parent?.depth ?? 0) + 1
  return { all, innermost }
}
