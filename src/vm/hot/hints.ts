/**
 * Guesses which jumps are rarely taken. V8 keeps no register across a call, so it saves a value as soon as that is
 * made, unless every call that the value must outlast is known to be rare.
 */
import type { Instruction } from '../../bytecode/instructions.js'
import { isReturn, type Outline } from './outline.js'
import type { Hint } from './wasm/writer.js'

const NO_HINTS = (): Hint => undefined

/** Gives the hint for each conditional jump. */
export function guessHints(outline: Outline, isRare: (procedure: number) => boolean): (jump: Instruction) => Hint {
  const isRareCall = ({ opcode, operands }: Instruction) => opcode.family === 'call' && isRare(operands[1])
  if (!outline.canFail && !outline.calls.some(isRareCall)) return NO_HINTS

  // The positions from which every way leads to an error or to a rare call.
  const rare = new Set<number>()
  for (let index = outline.instructions.length - 1, leadsThere = false; index >= 0; index--) {
    const instruction = outline.instructions[index]
    const { opcode } = instruction
    if (opcode.targetIndex >= 0) {
      const goesThere = rare.has(instruction.operands[opcode.targetIndex])
      leadsThere = goesThere && (opcode.continues ? leadsThere : !opcode.list)
    } else if (!opcode.continues) leadsThere = !isReturn(instruction)
    else if (opcode.result === 'call') leadsThere ||= isRareCall(instruction)
    if (leadsThere) rare.add(instruction.position)
  }
  return ({ next, opcode, operands }) => {
    const target = operands[opcode.targetIndex]
    // What follows a loop may look rare only because the loop is still running.
    if (target < next || rare.has(target) === rare.has(next)) return undefined
    return rare.has(next)
  }
}
