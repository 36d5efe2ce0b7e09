/** Decides which calls are worth inlining. */
import type { Procedure } from '../../module.js'
import type { Context } from '../context.js'
import { sizeOf, type BasicBlock, type Graph, type Of } from '../graph/graph.js'
import { leavesOf, placeOf } from '../graph/places.js'

/** The largest body that is inlined, by how often the call runs. */
const LARGEST = { failing: 2, once: 24, repeated: 48, inLoop: 90, onlyCall: 300, asked: 2000 }
/** A procedure takes no more bodies once it has grown past the larger of this and twice its own size. */
const FULL = 2500
/** Every frame of a recursion pays for the registers and slots of what is inlined into it. */
const FULL_RECURSIVE = 500
const DEEPEST = 16
const LARGEST_SLOT = 64
const LARGEST_UNROLLED = 24

interface Shape {
  size: number
  hasLargeSlot: boolean
}

const shapes = new WeakMap<Graph, Shape>()

function shapeOf(graph: Graph): Shape {
  let shape = shapes.get(graph)
  if (!shape) {
    const hasLargeSlot = graph.procedure.slots.some(({ layout }) => !leavesOf(placeOf(layout), LARGEST_SLOT))
    shapes.set(graph, (shape = { size: sizeOf(graph.blocks), hasLargeSlot }))
  }
  return shape
}

/** The callee's graph, if a call of it in `block` should be inlined, given room. */
export function inlinable(callee: Procedure, caller: Graph, block: BasicBlock, context: Context): Graph | undefined {
  const graph = context.graphs.get(callee)
  if (!graph || callee.inline === 'never' || graph.inlineDepth >= DEEPEST) return undefined
  if (context.options.inline === false && !callee.site.library) return undefined
  const { size, hasLargeSlot } = shapeOf(graph)
  const { callerCount, recursive } = context.survey.profiles.get(callee)!
  if (callee.inline === 'always' && !(block.doomed && callee.site.library))
    return size <= LARGEST.asked ? graph : undefined
  let largest = graph.loops.length > 0 && !callee.result ? LARGEST.failing : LARGEST.once
  if (block.doomed) largest = LARGEST.failing
  else if (block.loop || context.survey.profiles.get(caller.procedure)!.heat === 'repeated') {
    // A call costs little beside a loop.
    largest = block.loop && graph.loops.length === 0 ? LARGEST.inLoop : LARGEST.repeated
    const gains = graph.loops.length === 0 || (block.loop && !callee.site.library)
    if (callerCount === 1 && gains && context.options.target === 'vm') largest = LARGEST.onlyCall
  }
  if (recursive) largest = Math.min(largest, LARGEST.once)
  return size <= largest && !hasLargeSlot ? graph : undefined
}

export function chooseCalls(graph: Graph, context: Context): Map<Of<'call'>, Graph> {
  const { size, recursive } = context.survey.profiles.get(graph.procedure)!
  const candidates: { call: Of<'call'>; callee: Graph; depth: number }[] = []
  for (const block of graph.blocks) {
    for (const call of block.nodes) {
      if (call.op !== 'call') continue
      const callee = inlinable(call.detail.callee, graph, block, context)
      if (callee) candidates.push({ call, callee, depth: block.loop?.depth ?? 0 })
    }
  }
  const chosen = new Map<Of<'call'>, Graph>()
  if (candidates.length === 0) return chosen
  let room = Math.max(recursive ? FULL_RECURSIVE : FULL, 2 * size) - sizeOf(graph.blocks)
  for (const { call, callee } of candidates.sort((a, b) => b.depth - a.depth)) {
    const growth = shapeOf(callee).size - 1
    const isAsked = callee.procedure.inline === 'always' && !callee.procedure.site.library
    if (growth > Math.max(room, 0) && !isAsked) continue
    room -= growth
    chosen.set(call, callee)
  }
  return chosen
}

/** A small procedure that calls itself takes one copy of its own body at each call, which halves the calls made. */
export function chooseOwnCalls(graph: Graph, { options }: Context): Map<Of<'call'>, Graph> {
  const chosen = new Map<Of<'call'>, Graph>()
  const { procedure } = graph
  const { size, hasLargeSlot } = shapeOf(graph)
  if (procedure.inline === 'never' || options.inline === false || options.target === 'native') return chosen
  if (size > LARGEST_UNROLLED || hasLargeSlot || graph.loops.length > 0) return chosen
  for (const { nodes } of graph.blocks) {
    for (const node of nodes) if (node.op === 'call' && node.detail.callee === procedure) chosen.set(node, graph)
  }
  if (chosen.size > 0) shapes.delete(graph)
  return chosen
}
