/** The order in which blocks are written out: each loop in one piece, and what seldom runs out of the way. */
import { isHeader } from '../graph/blocks.js'
import type { BasicBlock, Graph, Loop } from '../graph/graph.js'

export function arrangeBlocks({ blocks }: Graph): BasicBlock[] {
  const arranged: BasicBlock[] = []
  const doomed: BasicBlock[] = []
  const waiting = blocks.map((block) => (isHeader(block) ? 1 : block.predecessors.length))
  const ready = new Map<Loop | undefined, BasicBlock[]>([[undefined, [blocks[0]]]])
  let loop: Loop | undefined
  for (;;) {
    const block = ready.get(loop)!.pop()
    if (!block) {
      if (!loop) return [...arranged, ...doomed]
      loop = loop.parent
      continue
    }
    if (isHeader(block)) ready.set((loop = block.loop), [])
    if (block.doomed && !blocks[0].doomed) doomed.push(block)
    else arranged.push(block)
    for (let index = block.successors.length - 1; index >= 0; index--) {
      const next = block.successors[index]
      if (next.index <= block.index || --waiting[next.index] > 0) continue
      ready.get(isHeader(next) ? next.loop!.parent : next.loop)!.push(next)
    }
  }
}
