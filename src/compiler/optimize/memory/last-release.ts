/**
 * A box that never leaves its procedure and gains no owner, as a closure does not once all that it was passed to has
 * been inlined, ends at its one `release`. With the code that ends it written out there, its fields can stay in
 * registers and the box need not be made.
 */
import type { Context } from '../context.js'
import { sizeOf } from '../graph/blocks.js'
import type { Graph, Node, Of } from '../graph/graph.js'
import { isBox, morph } from '../graph/nodes.js'

const LARGEST_END = 150

/** The nodes that use each of the pointers for more than a load or a store. */
function otherUsesOf({ blocks }: Graph, pointers: Node[]): Map<Node, Node[]> {
  const uses = new Map(pointers.map((pointer) => [pointer, [] as Node[]]))
  const note = (user: Node): void => {
    const first = user.op === 'load' || user.op === 'store' ? 1 : 0
    for (let position = first; position < user.inputs.length; position++) uses.get(user.inputs[position])?.push(user)
  }
  for (const { phis, nodes, end } of pointers.length > 0 ? blocks : []) {
    phis.forEach(note)
    nodes.forEach(note)
    note(end)
  }
  return uses
}

/** The code that a `release` runs, if that is short and only reads its box and frees it. */
function simpleEndOf(node: Node, { graphs, survey, allowance }: Context): Graph | undefined {
  const end = node.op === 'release' && node.detail.counter === 'owners' ? graphs.get(node.detail.end) : undefined
  if (!end || survey.profiles.get(end.procedure)!.recursive) return undefined
  if (sizeOf(end.blocks) > Math.min(LARGEST_END, allowance)) return undefined
  const [uses] = otherUsesOf(end, end.parameters).values()
  return uses.every(({ op }) => op === 'free') ? end : undefined
}

/** Turns such releases into calls, and gives those with the graphs to inline. */
export function callEndsOfBoxes(graph: Graph, context: Context): Map<Of<'call'>, Graph> {
  const calls = new Map<Of<'call'>, Graph>()
  const boxes = graph.blocks.flatMap(({ nodes }) => nodes.filter(isBox))
  for (const [box, uses] of otherUsesOf(graph, boxes)) {
    const ends = uses.map((use) => simpleEndOf(use, context))
    if (ends.includes(undefined)) continue
    for (const [index, release] of uses.entries()) {
      const end = ends[index]!
      context.allowance -= sizeOf(end.blocks)
      calls.set(morph(release, 'call', { callee: end.procedure, map: undefined }, [box]) as Of<'call'>, end)
    }
  }
  return calls
}
