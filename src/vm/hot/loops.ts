/** Finds the loops of a procedure's bytecode, as ranges of positions that nest. */
import { targetsOf, type Instruction } from '../../bytecode/instructions.js'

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

/** Jumps that leave `instructions` make no loop. */
export function findLoops(instructions: Instruction[]): Loops {
  const first = instructions[0].position
  const byStart = new Map<number, Loop>()
  for (const { position, next, opcode, operands } of instructions) {
    // Only a switch has more than one target, and it never jumps backward.
    const start = opcode.targetIndex < 0 ? next : operands[opcode.targetIndex]
    if (start <= position && start >= first) byStart.set(start, { start, end: next, parent: undefined })
  }

  const sorted = [...byStart.values()].sort((a, b) => a.start - b.start)
  // Where two overlap, the earlier one grows to hold the later.
  const roots: Loop[] = []
  for (const loop of sorted.toReversed()) {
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

/** The positions that some instruction jumps to. */
export function jumpTargets(instructions: Instruction[]): Set<number> {
  const targets = new Set<number>()
  for (const instruction of instructions) for (const target of targetsOf(instruction)) targets.add(target)
  return targets
}
