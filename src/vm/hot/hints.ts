/**
 * Guesses which jumps are rarely taken. V8 keeps no register across a call, so it saves a value as soon as that is
 * made, unless every call that the value must outlast is known to be rare.
 */
import { encodeValue, IMMEDIATE, modeOf, REGISTER, type Instruction } from '../../bytecode/instructions.js'
import { isReturn, type Outline } from './outline.js'
import type { Hint } from './wasm/writer.js'

const NO_HINTS = (): Hint => undefined

const ZERO = encodeValue(IMMEDIATE, 0)

/**
 * The positions from which every way leads to an error or to a rare call. `error` is the operand that names the global
 * in which a thrown error waits.
 */
export function findRare(
  { instructions }: Outline,
  error: number,
  isRareCall?: (call: Instruction) => boolean,
): Set<number> {
  const rare = new Set<number>()
  for (let index = instructions.length - 1, leadsThere = false; index >= 0; index--) {
    const instruction = instructions[index]
    const { opcode, operands } = instruction
    if (opcode.targetIndex >= 0) {
      leadsThere = rare.has(operands[opcode.targetIndex]) && (opcode.continues ? leadsThere : !opcode.list)
    } else if (!opcode.continues) leadsThere = !isReturn(instruction)
    else if (opcode.result === 'call') leadsThere ||= isRareCall?.(instruction) === true
    else if (operands[0] === error) leadsThere ||= opcode.family === 'store' && modeOf(operands[2]) === REGISTER
    if (leadsThere) rare.add(instruction.position)
  }
  return rare
}

/** Gives the hint for the conditional jump with each index. */
export function guessHints(
  outline: Outline,
  error: number,
  isRare: (procedure: number) => boolean,
): (index: number) => Hint {
  const isRareCall = ({ opcode, operands }: Instruction) => opcode.family === 'call' && isRare(operands[1])
  if (!outline.canFail && !outline.touchesError && !outline.calls.some(isRareCall)) return NO_HINTS
  const rare = findRare(outline, error, isRareCall)
  return (index) => {
    const { next, opcode, operands } = outline.instructions[index]
    const before = outline.instructions[index - 1] as Instruction | undefined
    // The test that follows a call which may throw.
    if (before?.operands[0] === error && operands[0] === encodeValue(REGISTER, before.result) && operands[1] === ZERO) {
      return opcode.family === 'jumpIfEqual'
    }
    const target = operands[opcode.targetIndex]
    // What follows a loop may look rare only because the loop is still running.
    if (target < next || rare.has(target) === rare.has(next)) return undefined
    return rare.has(next)
  }
}
