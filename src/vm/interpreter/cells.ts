/** How much memory the interpreter's registers take. */
import type { BytecodeProgram, Procedure } from '../../bytecode/program.js'

/** The bytes of a register or a constant. */
export const CELL = 8

/** A procedure that is not recursive keeps frame memory up to this size beside its registers. */
export const MAX_FIXED_FRAME = 1024

/** Its registers, then one for its frame's address, then room for a fixed frame. */
export function cellsOf({ registers, memory }: Procedure): number {
  return registers.length + 1 + (memory <= MAX_FIXED_FRAME ? memory / CELL : 0)
}

/** An argument may pass through two cells on its way to a parameter. */
export function scratchSize({ procedures, tables, foreigns }: BytecodeProgram): number {
  let most = 0
  for (const list of [procedures, tables, foreigns]) {
    for (const { parameters } of list) most = Math.max(most, parameters.length)
  }
  return 2 * most + 64
}

/** At most: each word of the code may name a new constant. */
export function cellsOfProgram(program: BytecodeProgram): number {
  let count = scratchSize(program) + program.code.length + 64
  for (const procedure of program.procedures) count += cellsOf(procedure)
  return count
}
