/**
 * Guesses which jumps are rarely taken. V8 keeps no register across a call, and saves a value at its definition unless
 * every call that it crosses is known to be rare.
 */
import type { Instruction } from '../../bytecode/instructions.js'
import type { Surroundings } from './translation.js'
import type { Hint } from './wasm/writer.js'

/** Gives the hint for each conditional jump. */
export function guessHints({ hasRun }: Surroundings, instructions: Instruction[]): (jump: Instruction) => Hint {
  // The positions that lead straight to an error, or to a procedure that has never run.
  const rare = new Set<number>()
  for (let index = instructions.length - 1; index >= 0; index--) {
    const { position, next, opcode, operands } = instructions[index]
    const { family, targetIndex } = opcode
    const ends = family === 'fail' || family === 'unreachable' || (family === 'call' && !hasRun(operands[1]))
    const leads = targetIndex < 0 ? opcode.continues && rare.has(next) : rare.has(operands[targetIndex])
    const branches = targetIndex >= 0 && family !== 'jump'
    if (ends || (leads && (!branches || (family !== 'switch' && rare.has(next))))) rare.add(position)
  }
  return ({ next, opcode, operands }) => {
    const target = operands[opcode.targetIndex]
    // What follows a loop has not run yet because the loop is still running.
    if (target < next || rare.has(target) === rare.has(next)) return undefined
    return rare.has(next)
  }
}
