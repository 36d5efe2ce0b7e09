/**
 * The order in which blocks are emitted. Each loop is one run of blocks that starts with its header, and every other
 * edge goes forward: the register allocator and the hot tier both rely on that.
 */
import { dominates, dominatorsOf, flowOf, loopsOf, type Dominators, type Flow, type Loop } from '../../ir/flow.js'
import type { Block, Procedure } from '../../ir/module.js'

/** A loop, by the places of its first and last block in the order. */
export interface Span {
  first: number
  last: number
  parent: Span | undefined
}

export interface BlockOrder {
  blocks: Block[]
  /** The innermost loop at each place. */
  spans: (Span | undefined)[]
  /** By place. */
  dominates(dominator: number, block: number): boolean
}

export function orderBlocks(procedure: Procedure): BlockOrder {
  if (procedure.blocks.length === 1) return { blocks: procedure.blocks, spans: [undefined], dominates: () => true }
  const flow = flowOf(procedure)
  const dominators = dominatorsOf(flow)
  const count = flow.blocks.length
  const searched = flow.blocks.map((_, number) => number)
  if (!goesForward(searched, flow, dominators)) {
    // A cycle with two entries: take the whole procedure for one loop, in which nothing dominates.
    const whole = { first: 0, last: count - 1, parent: undefined }
    return { blocks: flow.blocks, spans: flow.blocks.map(() => whole), dominates: () => false }
  }
  const written = procedure.blocks.map((block) => flow.numbers.get(block)).filter((number) => number !== undefined)
  const preferred = written.length === count && goesForward(written, flow, dominators) ? written : searched

  const { innermost } = loopsOf(flow, dominators)
  const members = new Map<Loop | undefined, number[]>([[undefined, []]])
  const failing: number[] = []
  for (const number of preferred) {
    const loop = innermost[number]
    const { op } = flow.blocks[number].terminator
    if (loop?.header === number) {
      members.get(loop.parent)!.push(number)
      members.set(loop, [])
    } else if (number > 0 && (op === 'fail' || op === 'unreachable')) failing.push(number)
    else members.get(loop)!.push(number)
  }

  const numbers: number[] = []
  const spans: (Span | undefined)[] = []
  const open: { list: number[]; next: number; span?: Span }[] = [
    { list: members.get(undefined)!.concat(failing), next: 0 },
  ]
  while (open.length > 0) {
    const top = open[open.length - 1]
    if (top.next === top.list.length) {
      if (top.span) top.span.last = numbers.length - 1
      open.pop()
      continue
    }
    const number = top.list[top.next++]
    const loop = innermost[number]
    if (loop?.header === number) {
      open.push({ list: members.get(loop)!, next: 0, span: { first: numbers.length, last: 0, parent: top.span } })
    }
    numbers.push(number)
    spans.push(open[open.length - 1].span)
  }
  return {
    blocks: numbers.map((number) => flow.blocks[number]),
    spans,
    dominates: (dominator, block) => dominates(dominators, numbers[dominator], numbers[block]),
  }
}

/** Whether, in this order, only the edges that close a loop go backward. */
function goesForward(order: number[], { successors }: Flow, dominators: Dominators): boolean {
  const places = new Int32Array(order.length)
  order.forEach((number, place) => (places[number] = place))
  return order.every((from) =>
    successors[from].every((to) => places[to] > places[from] || dominates(dominators, to, from)),
  )
}
