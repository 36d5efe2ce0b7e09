/** The cycles among the blocks that are still allocated, found through the `links` of their heap types. */
import { HEADER, HEADER_SIZE, type HeapType } from '../bytecode/program.js'

export interface AllocatedBlock {
  type: HeapType
  /** Header included. */
  size: number
}

/** Blocks that all own each other. */
export interface Cycle {
  /** The type of one of them. */
  type: string
  /** The fields and captured variables by which they do, sorted. */
  fields: string[]
}

/** No program nests fixed arrays so deeply, so only damaged bytecode has more. */
const MOST_REPEATS = 512

interface Edge {
  name: string
  to: number
}

function edgesOf(words: Int32Array, blocks: Map<number, AllocatedBlock>, block: number): Edge[] {
  const { type, size } = blocks.get(block)!
  const edges: Edge[] = []
  // A box that has ended owns nothing, though observers keep its memory.
  if (!type.isBuffer && words[(block + HEADER.owners) >> 2] <= 0) return edges
  const payload = size - HEADER_SIZE
  // Damaged bytecode may describe more pointers than the block has room for.
  let room = payload / 4
  const visit = (name: string, offset: number, [count, stride, ...inner]: number[]): void => {
    if (count === undefined) {
      room--
      const to = words[(block + offset) >> 2]
      if (blocks.has(to)) edges.push({ name, to })
    }
    for (let index = 0; index < count && room > 0 && offset < payload; index++, offset += stride)
      visit(name, offset, inner)
  }
  const elements = type.isBuffer ? [words[(block + HEADER.length) >> 2], type.size] : [1, 0]
  for (const { name, offset, repeats, when } of type.links!) {
    if (when && !when.values.includes(words[(block + when.offset) >> 2])) continue
    if (!repeats.includes(0) && repeats.length <= MOST_REPEATS) visit(name, offset, [...elements, ...repeats])
  }
  return edges
}

/** The strongly connected parts of the graph, by Tarjan's method, on a stack of its own because chains are long. */
export function findCycles(words: Int32Array, blocks: Map<number, AllocatedBlock>): Cycle[] {
  const cycles: Cycle[] = []
  const visits = new Map<number, { order: number; lowest: number; edges: Edge[]; next: number; isOpen: boolean }>()
  const [path, open]: number[][] = [[], []]
  const enter = (block: number): void => {
    const order = visits.size
    visits.set(block, { order, lowest: order, edges: edgesOf(words, blocks, block), next: 0, isOpen: true })
    path.push(block)
    open.push(block)
  }
  const close = (root: number): void => {
    const members = new Set(open.splice(open.lastIndexOf(root)))
    const names = new Set<string>()
    for (const member of members) {
      const visit = visits.get(member)!
      for (const { name, to } of visit.edges.splice(0)) if (members.has(to)) names.add(name)
      visit.isOpen = false
    }
    if (names.size > 0) cycles.push({ type: blocks.get(root)!.type.name, fields: [...names].filter(Boolean).sort() })
  }
  for (const start of blocks.keys()) {
    if (!visits.has(start)) enter(start)
    while (path.length > 0) {
      const block = path.at(-1)!
      const visit = visits.get(block)!
      const edge = visit.edges[visit.next]
      const target = edge && visits.get(edge.to)
      if (!edge) {
        path.pop()
        if (visit.lowest === visit.order) close(block)
      } else if (!target) enter(edge.to)
      else {
        visit.next++
        if (target.isOpen) visit.lowest = Math.min(visit.lowest, target.lowest)
      }
    }
  }
  return cycles
}
