/** Decides which calls are worth inlining. */
import type { Procedure, Slot } from '../../ir/module.js'
import type { Context } from '../context.js'
import { isInvariant, sizeOf } from '../graph/blocks.js'
import type { BasicBlock, Graph, Loop, Node, Of } from '../graph/graph.js'
import { isBox } from '../graph/nodes.js'
import { leavesOf, placeOf } from '../graph/places.js'

/** The largest body that is inlined, by how often the call runs. */
const LARGEST = { anywhere: 2, once: 24, repeated: 48, inLoop: 90, onlyCall: 300, asked: 2000 }
/**
 * A procedure may grow to `often`, or to twice its size, and by `once` for calls that run once. Every frame of a
 * recursion pays for the registers and slots of what is inlined into it. `#inline` may go past these by `asked`.
 */
const FULL = { often: 2500, once: 300, recursive: 500, asked: 50_000 }
const DEEPEST = 16
const MOST_SCALARS = 64

interface Shape {
  size: number
  /** The scalars in its slots, or Infinity if one slot is large. */
  scalars: number
}

const shapes = new WeakMap<Graph, Shape>()

function shapeOf(graph: Graph): Shape {
  let shape = shapes.get(graph)
  if (shape) return shape
  const slots = new Set<Slot>()
  shapes.set(graph, (shape = { size: sizeOf(graph.blocks), scalars: 0 }))
  for (const { nodes } of graph.blocks) {
    for (const { inputs } of nodes) for (const input of inputs) if (input.op === 'slot') slots.add(input.detail)
  }
  for (const { layout } of slots) shape.scalars += leavesOf(placeOf(layout), MOST_SCALARS)?.length ?? Infinity
  return shape
}

export function forgetShape(graph: Graph): void {
  shapes.delete(graph)
}

function runsOften(caller: Graph, block: BasicBlock, { survey, options }: Context): boolean {
  return block.loop !== undefined || options.everything || survey.profiles.get(caller.procedure)!.heat === 'repeated'
}

/** A call that runs once is inlined only for what that tells a later loop about a buffer or an object. */
function isBeforeLoop({ loops }: Graph, block: BasicBlock): boolean {
  return loops.length === 0 || block.index < loops[loops.length - 1].header.index
}

/** Whether the callee starts by choosing on a field of its last argument, as a generator does, and that is made before the loop. */
function resumesNewBox({ inputs }: Node, { blocks: [{ end }], parameters }: Graph, loop: Loop): boolean {
  const isResumed = end.op === 'switch' && end.inputs[0].op === 'load' && end.inputs[0].inputs[0] === parameters.at(-1)
  return isResumed && isBox(inputs.at(-1)!) && isInvariant(inputs.at(-1)!, loop)
}

/** As the procedure that makes a generator does. A later loop can gain much from seeing that, however little room is left. */
const makesBox = ({ blocks }: Graph) => blocks.length === 1 && isBox(blocks[0].end.inputs[0] ?? blocks[0].end)

const isAskedFor = ({ inline, site }: Procedure) => inline === 'always' && !site.library

/** The callee's graph, if this call of it should be inlined, given room. */
export function inlinable(callee: Procedure, caller: Graph, call: Node, context: Context): Graph | undefined {
  const block = call.block!
  const { target, inline } = context.options
  const graph = context.graphs.get(callee)
  if (!graph || callee.inline === 'never' || graph.inlineDepth >= DEEPEST) return undefined
  if (inline === false && !callee.site.library) return undefined
  const { size, scalars } = shapeOf(graph)
  if (graph === caller && (target === 'native' || graph.loops.length > 0)) return undefined
  if (isAskedFor(callee) && graph !== caller) return size <= LARGEST.asked ? graph : undefined
  if (scalars > MOST_SCALARS) return undefined
  const { callerCount, recursive } = context.survey.profiles.get(callee)!
  const hasLoop = graph.loops.length > 0
  let largest = LARGEST.anywhere
  if (block.doomed) return size <= largest ? graph : undefined
  // A generator that walks another one is recursive through their table. Inlined where both are made, it no longer is.
  if (recursive && graph !== caller && block.loop && resumesNewBox(call, graph, block.loop)) {
    return size <= LARGEST.onlyCall ? graph : undefined
  }
  if (!runsOften(caller, block, context)) {
    if (isBeforeLoop(caller, block) && (!hasLoop || callee.result === 'ptr')) largest = LARGEST.once
  } else if (callee.inline === 'always') {
    largest = LARGEST.asked
  } else if (callerCount === 1 && target === 'vm' && (!hasLoop || (block.loop && !callee.site.library))) {
    largest = LARGEST.onlyCall
  } else {
    // A call costs little beside a loop.
    largest = block.loop && !hasLoop ? LARGEST.inLoop : LARGEST.repeated
  }
  return size <= (recursive ? Math.min(largest, LARGEST.once) : largest) ? graph : undefined
}

export function chooseCalls(graph: Graph, context: Context): Map<Of<'call'>, Graph> {
  const { size, recursive } = context.survey.profiles.get(graph.procedure)!
  const candidates: { call: Of<'call'>; callee: Graph; depth: number }[] = []
  for (const block of graph.blocks) {
    for (const call of block.nodes) {
      if (call.op !== 'call') continue
      const callee = inlinable(call.detail.callee, graph, call, context)
      if (callee) candidates.push({ call, callee, depth: block.loop?.depth ?? 0 })
    }
  }
  const chosen = new Map<Of<'call'>, Graph>()
  if (candidates.length === 0) return chosen
  const present = sizeOf(graph.blocks)
  let room = Math.max(recursive ? FULL.recursive : FULL.often, 2 * size) - present
  let roomInFrame = recursive ? MOST_SCALARS / 2 : Infinity
  let roomForOnce = size + FULL.once - present
  for (const { call, callee } of candidates.sort((a, b) => b.depth - a.depth)) {
    const shape = shapeOf(callee)
    const growth = Math.max(shape.size - 1, 0)
    const isOnce = !runsOften(graph, call.block!, context) && !makesBox(callee)
    const fits = growth <= Math.max(isOnce ? Math.min(room, roomForOnce) : room, 0) && shape.scalars <= roomInFrame
    if (!fits && !(isAskedFor(callee.procedure) && growth <= room + FULL.asked)) continue
    if (growth > Math.max(context.allowance, 0)) continue
    context.allowance -= growth
    if (recursive) roomInFrame = Math.max(roomInFrame - shape.scalars, 0)
    room -= growth
    if (isOnce) roomForOnce -= growth
    chosen.set(call, callee)
  }
  return chosen
}
