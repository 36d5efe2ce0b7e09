/** Finds the loops of a procedure's bytecode, as ranges of positions that nest. */
import type { Instruction } from '../../bytecode/instructions.js'

/** From the target of a backward jump up to the position after the last such jump. */
export interface Loop {
  start: number
  end: number
  parent: Loop | undefined
}

export interface Loops {
  byStart: Map<number, Loop>
  /** The innermost loop that holds a position. */
  around(position: number): Loop | undefined
}

export const holds = ({ start, end }: Loop, position: number): boolean => position >= start && position < end

const NO_LOOPS: Loops = { byStart: new Map(), around: () => undefined }

/** Takes the backward jumps, in their order. */
export function findLoops(jumps: Instruction[]): Loops {
  if (jumps.length === 0) return NO_LOOPS
  const byStart = new Map<number, Loop>()
  jumps.forEach(({ next, opcode, operands }) => {
    const start = operands[opcode.targetIndex]
    byStart.set(start, { start, end: next, parent: undefined })
  })

  const sorted = [...byStart.values()].sort((a, b) => a.start - b.start)
  // Where two overlap, the earlier one grows to hold the later.
  const roots: Loop[] = []
  for (let index = sorted.length - 1; index >= 0; index--) {
    const loop = sorted[index]
    while (roots.length > 0 && roots.at(-1)!.start < loop.end) {
      const inner = roots.pop()!
      inner.parent = loop
      loop.end = Math.max(loop.end, inner.end)
    }
    roots.push(loop)
  }

  function around(position: number): Loop | undefined {
    let low = -1
    for (let high = sorted.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1
      if (sorted[middle].start <= position) low = middle
      else high = middle - 1
    }
    let loop = low < 0 ? undefined : sorted[low]
    while (loop && !holds(loop, position)) loop = loop.parent
    return loop
  }
  return { byStart, around }
}
