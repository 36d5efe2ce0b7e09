/** Follows one count of a block from where it is gained to where it is given up. */
import type { BasicBlock, Node } from '../graph/graph.js'

/** What a node or an edge does to the count: nothing, gives it up, or makes it unsafe to leave out. */
export type Verdict = 'pass' | 'close' | 'fail'

export interface Judge {
  node(node: Node): Verdict
  edge?(from: BasicBlock, to: BasicBlock): Verdict
}

/** How many nodes and blocks one search may pass. */
const REACH = 1500

/** Whether every path from `start` in `home` is closed or ends the program, and no other path joins them before that. */
export function isClosedRegion(home: BasicBlock, start: number, judge: Judge): boolean {
  const entries = new Map<BasicBlock, number>()
  const pending = [home]
  let steps = 0
  while (pending.length > 0) {
    const block = pending.pop()!
    const { nodes } = block
    let verdict: Verdict = 'pass'
    for (let position = block === home ? start : 0; verdict === 'pass' && position < nodes.length; position++) {
      verdict = ++steps > REACH ? 'fail' : judge.node(nodes[position])
    }
    if (verdict === 'close') continue
    if (verdict === 'fail' || block.end.op === 'return' || ++steps > REACH) return false
    for (const successor of block.successors) {
      verdict = judge.edge?.(block, successor) ?? 'pass'
      if (verdict === 'close') continue
      if (verdict === 'fail' || successor === home) return false
      if (!entries.has(successor)) pending.push(successor)
      entries.set(successor, (entries.get(successor) ?? 0) + 1)
    }
  }
  for (const [block, count] of entries) if (count < block.predecessors.length) return false
  return true
}
