/** The cycles among the blocks that are still allocated, found through the `links` of their heap types. */
import { HEADER, HEADER_SIZE, type HeapType } from '../bytecode/program.js'
import { componentsOf } from '../portable/components.js'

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

/** One for each group of blocks that keep each other alive. */
export function findCycles(words: Int32Array, blocks: Map<number, AllocatedBlock>): Cycle[] {
  const edgesFrom = (block: number) => edgesOf(words, blocks, block)
  return componentsOf(blocks.keys(), (block) => edgesFrom(block).map(({ to }) => to)).flatMap((component) => {
    const members = new Set(component)
    const inside = component.flatMap(edgesFrom).filter(({ to }) => members.has(to))
    const fields = [...new Set(inside.map(({ name }) => name))].filter(Boolean).sort()
    return inside.length > 0 ? { type: blocks.get(component[0])!.type.name, fields } : []
  })
}
