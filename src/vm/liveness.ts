/** Which registers hold a value that may still be read. */
import { forEachRegisterRead, NONE, targetsOf, type Instruction } from '../bytecode/instructions.js'

/** A set of registers for each instruction, and one more for the end: what is live before it. */
export interface Liveness {
  width: number
  bits: Int32Array
}

/** Past these, the answer would cost more than it saves. */
const MAX_WORDS = 1 << 22
const MAX_PASSES = 24

/** `indices` gives each jump target's place in `instructions`. Gives nothing for a procedure that is too large. */
export function livenessOf(
  instructions: Instruction[],
  indices: Map<number, number>,
  registerCount: number,
): Liveness | undefined {
  const width = (registerCount + 31) >> 5
  if (width * instructions.length > MAX_WORDS) return undefined
  const bits = new Int32Array(width * (instructions.length + 1))
  const live = new Int32Array(width)
  const read = (register: number) => (live[register >> 5] |= 1 << register)
  const join = (index: number) => {
    for (let word = 0; word < width; word++) live[word] |= bits[index * width + word]
  }
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    let changed = false
    let loops = false
    for (let index = instructions.length - 1; index >= 0; index--) {
      const instruction = instructions[index]
      const { opcode, result, position } = instruction
      if (!opcode.continues) live.fill(0)
      if (opcode.targetIndex >= 0) {
        for (const target of targetsOf(instruction)) {
          loops ||= target <= position
          join(indices.get(target)!)
        }
      }
      if (result !== NONE) live[result >> 5] &= ~(1 << result)
      forEachRegisterRead(instruction, read)
      for (let word = 0; word < width; word++) {
        changed ||= bits[index * width + word] !== live[word]
        bits[index * width + word] = live[word]
      }
    }
    if (!changed || !loops) return { width, bits }
  }
  return undefined
}

export function isLiveBefore({ width, bits }: Liveness, index: number, register: number): boolean {
  return (bits[index * width + (register >> 5)] & (1 << register)) !== 0
}

/** Gives nothing if there are more than `most`. */
export function liveBefore({ width, bits }: Liveness, index: number, most: number): number[] | undefined {
  const registers: number[] = []
  for (let word = 0; word < width; word++) {
    for (let rest = bits[index * width + word]; rest !== 0; rest &= rest - 1) {
      if (registers.push(32 * word + 31 - Math.clz32(rest & -rest)) > most) return undefined
    }
  }
  return registers
}
