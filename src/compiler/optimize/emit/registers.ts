/** Decides which values share a register, so that phis and `unique` need as few moves as possible. */
import type { BasicBlock, Graph, Node } from '../graph/graph.js'
import { freshMark } from '../graph/nodes.js'

/** Values that share a register, and when it is in use: the starts and ends of half-open spans, in order. */
interface Group {
  members: Node[]
  spans: number[]
}

interface Use {
  block: BasicBlock
  until: number
}

interface Lifetime {
  start: number
  uses: Use[]
}

export interface Sharing {
  /** For each value that shares its register, the first of those that do: a parameter if there is one. */
  leaders: Map<Node, Node>
  /** Whether a phi's register is free from the comparison that ends a block, on into one of its successors. */
  isFree(phi: Node, block: BasicBlock, successor: BasicBlock): boolean
}

export function coalesce(graph: Graph): Sharing {
  const wishes: { target: Node; value: Node; weight: number }[] = []
  const lifetimes = new Map<Node, Lifetime>()
  const wish = (target: Node, value: Node, block: BasicBlock) => {
    if (!value.block && value.op !== 'parameter') return
    wishes.push({ target, value, weight: block.doomed ? -1 : (block.loop?.depth ?? 0) })
    for (const node of [target, value]) if (!lifetimes.has(node)) lifetimes.set(node, { start: 0, uses: [] })
  }
  for (const block of graph.blocks) {
    for (const phi of block.phis) phi.inputs.forEach((input, edge) => wish(phi, input, block.predecessors[edge]))
    for (const node of block.nodes) if (node.op === 'unique') wish(node, node.inputs[0], block)
  }
  for (const { header } of graph.loops) {
    for (const phi of header.phis) if (!lifetimes.has(phi)) lifetimes.set(phi, { start: 0, uses: [] })
  }
  const leaders = new Map<Node, Node>()

  if (lifetimes.size === 0) return { leaders, isFree: () => false }

  const bounds = measure(graph, lifetimes)
  const groups = new Map<Node, Group>()
  for (const [node, lifetime] of lifetimes) {
    groups.set(node, { members: [node], spans: spansOf(node.block ?? graph.blocks[0], lifetime, bounds) })
  }
  for (const { target, value } of wishes.sort((a, b) => b.weight - a.weight)) {
    let [kept, added] = [groups.get(target)!, groups.get(value)!]
    const spans = kept !== added && interleave(kept.spans, added.spans)
    if (!spans) continue
    if (kept.members.length < added.members.length) [kept, added] = [added, kept]
    kept.spans = spans
    for (const member of added.members) {
      kept.members.push(member)
      groups.set(member, kept)
    }
  }
  for (const { members } of new Set(groups.values())) {
    const leader = members.find(({ op }) => op === 'parameter') ?? members.find(({ name }) => name) ?? members[0]
    if (members.length > 1) for (const member of members) leaders.set(member, leader)
  }
  const isFree: Sharing['isFree'] = (phi, block, successor) => {
    const { spans, members } = groups.get(phi)!
    const condition = block.end.inputs[0]
    if (members.includes(condition) || condition.inputs.some((input) => members.includes(input))) return false
    const start = bounds[successor.index]
    return !spans.some((from, index) => index % 2 === 0 && from <= start && start < spans[index + 1])
  }
  return { leaders, isFree }
}

/**
 * Numbers the instructions. One reads just before its number and writes at it, so its target may take the register of
 * an operand that it uses last. Gives where each block starts, and where the last one ends.
 */
function measure({ blocks }: Graph, lifetimes: Map<Node, Lifetime>): number[] {
  const wanted = freshMark()
  for (const node of lifetimes.keys()) node.mark = wanted
  const bounds: number[] = []
  let position = 0
  for (const block of blocks) {
    bounds.push(position)
    for (const phi of block.phis) if (phi.mark === wanted) lifetimes.get(phi)!.start = position
    for (let index = 0; index <= block.nodes.length; index++) {
      const node = index < block.nodes.length ? block.nodes[index] : block.end
      position++
      for (let operand = 0; operand < node.inputs.length; operand++) {
        if (node.inputs[operand].mark === wanted)
          lifetimes.get(node.inputs[operand])!.uses.push({ block, until: position })
      }
      if (node.mark === wanted) lifetimes.get(node)!.start = position
    }
    position++
  }
  bounds.push(position)
  for (const { phis, predecessors } of blocks) {
    for (const { inputs } of phis) {
      inputs.forEach((input, edge) => {
        const block = predecessors[edge]
        lifetimes.get(input)?.uses.push({ block, until: bounds[block.index + 1] })
      })
    }
  }
  return bounds
}

function spansOf(home: BasicBlock, { start, uses }: Lifetime, bounds: number[]): number[] {
  const ends = new Map([[home.index, start + 1]])
  while (uses.length > 0) {
    const { block, until } = uses.pop()!
    const known = ends.get(block.index)
    if (known === undefined || until > known) ends.set(block.index, until)
    if (known !== undefined) continue
    for (const predecessor of block.predecessors)
      uses.push({ block: predecessor, until: bounds[predecessor.index + 1] })
  }
  const spans: number[] = []
  for (const index of Int32Array.from(ends.keys()).sort()) {
    addSpan(spans, index === home.index ? start : bounds[index], ends.get(index)!)
  }
  return spans
}

function addSpan(spans: number[], start: number, end: number): void {
  if (spans.at(-1) === start) spans[spans.length - 1] = end
  else spans.push(start, end)
}

/** Both lists as one, unless they overlap. */
function interleave(a: number[], b: number[]): number[] | undefined {
  const spans: number[] = []
  for (let inA = 0, inB = 0; inA < a.length || inB < b.length;) {
    const fromA = inB === b.length || (inA < a.length && a[inA] < b[inB])
    const start = fromA ? a[inA++] : b[inB++]
    if (spans.length > 0 && start < spans[spans.length - 1]) return undefined
    addSpan(spans, start, fromA ? a[inA++] : b[inB++])
  }
  return spans
}

/** Orders moves that are meant to happen at once. `spare` gives a new register with which to break a cycle. */
export function sequenceMoves<Value>(moves: Map<Value, Value>, spare: (like: Value) => Value): [Value, Value][] {
  const sequence: [Value, Value][] = []
  const readers = new Map<Value, number>()
  for (const source of moves.values()) readers.set(source, (readers.get(source) ?? 0) + 1)
  const saved = new Map<Value, Value>()
  const drain = (first: Value) => {
    for (let target = first; moves.has(target) && !readers.get(target);) {
      const source = moves.get(target)!
      moves.delete(target)
      sequence.push([target, saved.get(source) ?? source])
      readers.set(source, readers.get(source)! - 1)
      target = source
    }
  }
  for (const target of moves.keys()) drain(target)
  for (const target of moves.keys()) {
    saved.set(target, spare(target))
    sequence.push([saved.get(target)!, target])
    readers.set(target, 0)
    drain(target)
  }
  return sequence
}
